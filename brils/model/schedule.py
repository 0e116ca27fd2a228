"""A sequence with its start times, its work periods and its cost."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils.errors import InputError
from brils.model import checks
from brils.model.instance import Instance, read_only
from brils.model.problem import Problem
from brils.model.risk import RiskModel


class Period(NamedTuple):
    """A run of operations on one machine with no break between them."""

    machine: int
    start: float
    end: float
    work: float
    cost: float


class Schedule:
    """Made by `evaluate` and `solve`. Its cost is computed from its start times."""

    def __init__(self, problem: Problem, jobs: checks.Jobs, starts: NDArray[np.float64]) -> None:
        """`starts` is in ticks, as [machine, position]."""
        ticks = problem.ticks
        lengths = ticks.counts[jobs].T
        ends = starts + lengths
        self._instance, self._risk_model, self._jobs = problem.instance, problem.risk_model, jobs
        positions = np.argsort(jobs)
        self._start = ticks.to_time(starts.T[positions])
        self._end = ticks.to_time(ends.T[positions])

        working = lengths > 0
        machines, begun, done = np.nonzero(working)[0], starts[working], ends[working]
        gaps, noise = begun - np.roll(done, 1), _noise(problem, begun)
        is_break = (gaps > noise) & (gaps >= problem.min_break - noise)
        first = np.flatnonzero(is_break | (np.diff(machines, prepend=-1) > 0))
        last = np.roll(first, -1) - 1
        work = np.add.reduceat(lengths[working], first)
        risks = problem.risk_scores(machines[first], work)
        times = (ticks.to_time(column) for column in (begun[first], done[last], work))
        self._period_columns = (machines[first], *times, problem.costs(risks))

        self._makespan = float(self._end.max())
        self._risk_cost = problem.cost(float(risks.sum()))
        self._total_cost = problem.cost(float(risks.sum() + ends.max() * problem.scale))

    @property
    def instance(self) -> Instance:
        return self._instance

    @property
    def risk_model(self) -> RiskModel:
        """With tau and the weights filled in."""
        return self._risk_model

    @property
    def sequence(self) -> list[int]:
        """Job numbers, counted from 0, in the order that they run."""
        return list(self._jobs.tolist())

    @property
    def start(self) -> NDArray[np.float64]:
        """Jobs x machines, with rows by job number."""
        return read_only(self._start)

    @property
    def end(self) -> NDArray[np.float64]:
        """Jobs x machines, with rows by job number."""
        return read_only(self._end)

    @property
    def makespan(self) -> float:
        return self._makespan

    @property
    def risk_cost(self) -> float:
        return self._risk_cost

    @property
    def total_cost(self) -> float:
        return self._total_cost

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        """By machine, then by time."""
        return tuple(map(Period, *(column.tolist() for column in self._period_columns)))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Schedule)
            and (self.instance, self.risk_model) == (other.instance, other.risk_model)
            and self.sequence == other.sequence
            and np.array_equal(self._start, other._start)
        )

    def __hash__(self) -> int:
        return hash((self.instance, self._jobs.tobytes()))

    def __repr__(self) -> str:
        return (
            f"<Schedule: makespan {self.makespan:.10g} + risk {self.risk_cost:.10g}"
            f" = {self.total_cost:.10g}>"
        )


def evaluate(
    instance: Instance,
    sequence: Iterable[int],
    *,
    risk_model: RiskModel | None = None,
    start: ArrayLike | None = None,
) -> Schedule:
    """Cost a sequence of all the jobs.

    Each operation starts as early as it can, unless `start` (jobs x machines, rows by job number)
    gives the times. Those are checked: no overlap on a machine, and none within a job.
    """
    problem = Problem(instance, risk_model, "total")
    jobs = checks.permutation(sequence, instance.n_jobs, "the sequence")
    if start is None:
        starts = problem.shop.earliest_ends(jobs) - problem.ticks.counts[jobs].T
        return Schedule(problem, jobs, starts.astype(np.float64))
    return Schedule(problem, jobs, _given_starts(problem, jobs, start))


def _noise(problem: Problem, ticks: NDArray[np.float64]) -> NDArray[np.float64]:
    """How far rounding may have moved these times. Given starts can fall between ticks."""
    return np.minimum(ticks * problem.ticks.tolerance, 0.25)


def _given_starts(problem: Problem, jobs: checks.Jobs, start: ArrayLike) -> NDArray[np.float64]:
    instance = problem.instance
    try:
        given = np.array(start, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("start must be a table of numbers, jobs x machines") from None
    if given.shape != instance.times.shape:
        raise InputError(f"start has shape {given.shape}, but the shop {instance.times.shape}")

    def place(job: int, machine: int) -> str:
        return f"job {instance.job_names[job]} on machine {instance.machine_names[machine]}"

    for job, machine in np.argwhere(~((given >= 0) & (given <= checks.LARGEST * 1e7)))[:1]:
        checks.amount(given[job, machine], f"the start of {place(job, machine)}")
    starts = problem.ticks.measure(given[jobs].T)
    ends = starts + problem.ticks.counts[jobs].T
    latest = starts + _noise(problem, starts)
    for up, back in ((1, 0), (0, 1)):  # the job's previous machine; the machine's previous job
        overlaps = latest[up:, back:] < ends[: len(ends) - up, : len(jobs) - back]
        for machine, position in np.argwhere(overlaps)[:1]:
            job, earlier = jobs[position + back], jobs[position]
            raise InputError(
                f"{place(job, machine + up)} starts at {given[job, machine + up]:.10g}, before "
                f"{place(earlier, machine)} ends at "
                f"{given[earlier, machine] + instance.times[earlier, machine]:.10g}"
            )
    return starts
