"""Start times and units, with what follows from them. Times are in ticks, as jobs x machines."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from brils._core import audit, timetable
from brils.errors import TooLarge
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.model.ticks import Ticks

MAX_PERIODS = 8_000_000

Table = NDArray[np.float64]


class Timetable:
    def __init__(
        self, jobs: Jobs, starts: Table, ends: Table, units: NDArray[np.int64], keeps_sequence: bool
    ) -> None:
        self.jobs, self.starts, self.ends, self.units = jobs, starts, ends, units
        self.keeps_sequence = keeps_sequence  # on every machine, so the starts need not tell it

    @cached_property
    def orders(self) -> NDArray[np.int32]:
        """[machine, turn] the jobs unit by unit, in the order that each takes them."""
        if self.keeps_sequence:
            return self.jobs[None].repeat(self.starts.shape[1], axis=0)
        keys = [table[self.jobs].T for table in (self.ends, self.starts, self.units)]
        return self.jobs[np.lexsort(keys)]

    @cached_property
    def positions(self) -> NDArray[np.int64]:
        """By job."""
        return self.jobs.argsort()

    @property
    def placements(self) -> NDArray[np.int32]:
        """A row of position, machine and unit for each operation, in the turns of `orders`."""
        jobs, machines = self.orders.ravel(), np.arange(len(self.orders)).repeat(len(self.jobs))
        columns = self.positions[jobs], machines, self.units[jobs, machines]
        return np.column_stack(columns).astype(np.int32)

    def limits(self, problem: Problem, now: float = 0) -> NDArray[np.float64]:
        """The tables of `audit.limits`."""
        return audit.limits(problem.shop, self.orders, self.units, self.starts, self.ends, now)

    def periods(self, problem: Problem, counts: NDArray[np.bool_] | None = None) -> Table:
        """The rows of `audit.find_periods`: of all operations, or of those that `counts`."""
        shop = problem.shop
        shop = shop if counts is None else shop.replace(times=problem.ticks.counts * counts)
        facts = self.orders, self.units, self.starts, problem.min_break, problem.ticks.tolerance
        for most in (self.starts.size * (1 + shop.has_windows) + 10_000, MAX_PERIODS):
            if (found := audit.find_periods(shop, *facts, most)) is not None:
                return _priced_between_ticks(found, problem) if shop.has_windows else found
        raise TooLarge(f"the calendar splits the work into over {MAX_PERIODS:,} periods")


def exceed(periods: Table, limits: Table, ticks: Ticks) -> NDArray[np.bool_]:
    """Whether each period has more work than its machine's limit, by more than rounding."""
    machines, _, _, ends, work, *_ = periods.T
    noise = ticks.noise(ends) * (work != np.floor(work))
    return np.asarray(work - noise > limits[machines.astype(int)])


def _priced_between_ticks(periods: Table, problem: Problem) -> Table:
    """A window may split an operation there, and the core knows only whole thresholds."""
    is_split = periods[:, 4] != np.floor(periods[:, 4])
    if len(split := periods[is_split]):
        bands = zip(problem.exact_thresholds.T, problem.prices.T, strict=True)
        periods[is_split, -1] = split[:, 4] * sum(
            prices[split[:, 0].astype(int)] * exceed(split, limits, problem.ticks)
            for limits, prices in bands
        )
    return periods


def from_starts(problem: Problem, jobs: Jobs, starts: Table, units: NDArray[np.int64]) -> Timetable:
    """A start within a closed window moves to its end, and a skip to when its job is ready."""
    starts, ends = audit.spans(problem.shop, np.ascontiguousarray(starts))
    return Timetable(jobs, starts, ends, units, problem.shop.n_units == problem.shop.n_machines)


def earliest(problem: Problem, solution: Jobs) -> Timetable:
    """A sequence's own, or a plan's."""
    jobs = solution[: problem.shop.n_jobs]
    return from_starts(problem, jobs, *timetable.run(problem.shop, solution))
