"""What a schedule costs when the times vary."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils._core import dispatch
from brils.errors import InputError
from brils.model import checks, replay, summary
from brils.model import uncertainty as sources
from brils.model.problem import Problem
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.model.uncertainty import LogNormal, Scenarios, Uncertainty

MAX_SAMPLES = 10_000_000
_AT_ONCE = 2**19  # times
_TICKS = 100_000  # in the mean operation


class Simulation:
    """Made by `simulate`. Its four costs are arrays, with a value for each sample.

    `seed` is the one that was used for a `LogNormal`.
    """

    seed: int | None

    def __init__(self, costs: NDArray[np.float64], seed: int | None) -> None:
        self._costs, self.seed = costs, seed

    @property
    def makespan(self) -> NDArray[np.float64]:
        return checks.read_only(self._costs[0])

    @property
    def risk_cost(self) -> NDArray[np.float64]:
        return checks.read_only(self._costs[1])

    @property
    def tardiness(self) -> NDArray[np.float64]:
        return checks.read_only(self._costs[2])

    @property
    def total_cost(self) -> NDArray[np.float64]:
        return checks.read_only(self._costs[3])

    @property
    def mean(self) -> float:
        """The mean of the total cost."""
        first = self.total_cost[0]
        return float(first + (self.total_cost - first).mean())

    @property
    def std(self) -> float:
        """The standard deviation of the total cost."""
        spread = self.total_cost - self.total_cost[0]
        return float(spread.std(ddof=1)) if len(spread) > 1 else 0.0

    def quantile(self, q: ArrayLike) -> Any:
        """The total cost that this share of the samples stays within. Several give an array."""
        try:
            shares = np.asarray(q)
            if shares.dtype.kind in "mM":
                raise TypeError
            values = np.quantile(self.total_cost, shares.astype(np.float64))
        except (ValueError, TypeError):
            raise InputError(f"q must be from 0 to 1, not {checks.describe(q)}") from None
        return values if np.ndim(values) else float(values)

    @property
    def confidence_interval(self) -> tuple[float, float]:
        """For the mean, at 95%. One sample tells nothing of the spread, so it has no bounds."""
        count = len(self.total_cost)
        margin = _student(count - 1) * self.std / math.sqrt(count) if count > 1 else math.inf
        return self.mean - margin, self.mean + margin

    def __repr__(self) -> str:
        mean, std = summary.number(self.mean), summary.number(self.std)
        return f"<Simulation of {len(self.total_cost):,} samples: total cost {mean}, std {std}>"


def simulate(
    schedule: Schedule | Result,
    uncertainty: Uncertainty,
    *,
    samples: int = 10_000,
    seed: int | None = None,
) -> Simulation:
    """Run a schedule many times with other processing times, to see how its costs spread.

    The sequence is kept, and each planned break as a rest of its length before the same operation.
    Otherwise each operation starts as early as it can. Tau, dates and changeovers do not vary. If
    jobs overtake on parallel units, or breaks are planned there, then each operation also keeps its
    unit and its turn there.

    Args:
        schedule: A `Schedule` or a `Result`.
        uncertainty: A `LogNormal`, or an array of samples x jobs x machines, which is used whole.
        samples: How many to draw from a `LogNormal`.
        seed: Of those samples. None draws one.
    """
    schedule = schedule.schedule if isinstance(schedule, Result) else schedule
    instance = checks.of_type(schedule, Schedule, "schedule").instance
    source = sources.checked(uncertainty, instance)
    if not 1 <= checks.count(samples, "samples") <= MAX_SAMPLES:
        raise InputError(f"samples must be from 1 to {MAX_SAMPLES:,}, not {samples}")
    seed = checks.seed(seed)
    rests, operations = replay.rests_of(schedule), replay.operations_of(schedule)
    if operations is not None and not isinstance(source, LogNormal):
        replay.check_visits(instance, source)
    return simulated(schedule, source, samples, seed, rests, operations)


def simulated(
    schedule: Schedule,
    source: sources.Source,
    samples: int,
    seed: int,
    rests: NDArray[np.float64],
    operations: NDArray[np.int32] | None,
) -> Simulation:
    """With all checked, and with what `replay` finds in the schedule."""
    instance = schedule.instance

    def batches() -> Iterator[Scenarios]:
        size, rng = max(_AT_ONCE // instance.times.size, 1), np.random.default_rng(seed)
        for first in range(0, samples if isinstance(source, LogNormal) else len(source), size):
            if isinstance(source, LogNormal):
                yield sources.draw(source, instance, min(size, samples - first), rng, _TICKS)
            else:
                yield sources.given(source[first : first + size], instance)

    costs = np.hstack([_costs(schedule, scenarios, rests, operations) for scenarios in batches()])
    return Simulation(costs, seed if isinstance(source, LogNormal) else None)


def _student(freedom: int) -> float:
    """The 97.5% point of Student's t. The series holds from three degrees of freedom on."""
    if freedom < 3:
        return (12.706, 4.303)[freedom - 1]
    return 1.96 + 2.372 / freedom + 2.823 / freedom**2 + 2.556 / freedom**3 + 1.59 / freedom**4


def _costs(
    schedule: Schedule,
    scenarios: Scenarios,
    rests: NDArray[np.float64],
    operations: NDArray[np.int32] | None,
) -> NDArray[np.float64]:
    """Rows of makespan, risk, tardiness and total."""
    scenarios = scenarios.fitting(float(rests.max()))
    if schedule.risk_model.max_run:
        scenarios = scenarios.fitting(schedule.risk_model.min_break)
    whole_rests = np.ceil(scenarios.nominal.measure(rests) - 1e-4).clip(0)
    problem = Problem(
        schedule.instance,
        schedule.risk_model,
        "total",
        ticks=scenarios.nominal,
        scenarios=scenarios.counts,
        rest=int(whole_rests.max()),
        replays=operations is not None,
    )
    scorer = dispatch.kernels_for(problem.shop).ScenarioScorer(problem.shop, scenarios.counts)
    scores = scorer.score(
        schedule._jobs, whole_rests.astype(np.int64) if rests.any() else None, operations
    )
    return problem.costs(np.vstack([scores, scores.sum(axis=0)]))
