"""`pareto`: the trade-off between makespan and risk.

`solve` finds a few points, under several weights of the risk. A local search on the front fills in
the rest, also where no weighted sum would lead.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from time import perf_counter

import numpy as np

from brils._core import dispatch
from brils._core.front import Front
from brils._core.steps import SLICE, finish
from brils.model import checks, units
from brils.model.checks import Jobs
from brils.model.instance import Instance
from brils.model.problem import FEATURES, Problem
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule, evaluate
from brils.search.run import default_time_limit
from brils.search.solving import Interrupted, solve
from brils.search.threads import check_workers

_MOST_POINTS, _MOST_OPERATIONS = 1000, 5_000_000  # of all schedules together
_SECONDS_PER_OPERATION = 4e-9  # of all sequences, to try them all on a slow day
_USUAL_RATE = 0.5  # under the paper's model, the most risk that a unit of time can bring
# Weights of the risk, in multiples of that rate, with their shares of the time. The plain sum
# always comes second. What time is left over goes to the local search.
_STAGES = [(0.0, 0.2), (0.35, 0.08), (1.0, 0.1), (3.0, 0.1), (12.0, 0.1)]
_SUM_SHARE = 0.28


def pareto(
    instance: Instance,
    *,
    risk_model: RiskModel | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int = 1,
) -> list[Schedule]:
    """List the schedules of which none is beaten in both makespan and risk, by rising makespan.

    A shop of about nine jobs or fewer is enumerated.

    Args:
        instance: The shop.
        risk_model: What wears the machines. Default: the paper's model.
        time_limit: Seconds. Default: 0.01 per operation, and 60 at most.
        seed: Of the random numbers. None draws one.
        workers: Threads.

    Raises:
        Interrupted: On Ctrl-C. Its `result` is the list so far.
    """
    started = perf_counter()
    problem = Problem(instance, risk_model, "total")
    advice = "the front is of makespan against risk alone. Use solve, with an Objective"
    problem.require(FEATURES.keys() - {"due"}, "pareto", advice)
    problem.require(FEATURES.keys() - {"units", "before", "max_run"}, "pareto", "use solve")
    seconds = default_time_limit(instance) if time_limit is None else time_limit
    deadline = started + checks.amount(seconds, "time_limit", positive=True)
    search = _Search(
        problem, np.random.default_rng(checks.seed(seed)), check_workers(workers), deadline
    )
    units.warn([instance], risk_model)
    try:
        with units.quiet():
            search.run()
    except KeyboardInterrupt:
        raise Interrupted(search.schedules()) from None
    return search.schedules()


class _Search:
    def __init__(
        self, problem: Problem, rng: np.random.Generator, workers: int, deadline: float
    ) -> None:
        self._problem, self._rng, self._workers, self._deadline = problem, rng, workers, deadline
        instance = problem.instance
        n, size = instance.n_jobs, instance.times.size
        self._room = min(max(_MOST_OPERATIONS // size, 3), _MOST_POINTS)
        self._is_tiny = n <= 7 or (
            n <= 12
            and math.factorial(n) * (size + 30) * _SECONDS_PER_OPERATION < deadline - perf_counter()
        )
        shops = Problem(instance, problem.risk_model, "makespan").shop, problem.shop.risk_alone()
        makespans, risks = map(dispatch.scorer_for, shops)
        self._front = Front(makespans, risks, rng, self._room, self._is_tiny)
        self._current = np.arange(n, dtype=np.int32)
        self._front.offer(self._current)
        before = perf_counter()
        self._schedule(self._current)
        self._seconds_per_schedule = perf_counter() - before

    def run(self) -> None:
        if self._is_tiny:
            return finish(self._front, self._current)
        top_rate = float(self._problem.prices.sum()) / self._problem.scale
        stages = [(factor * _USUAL_RATE / (top_rate or 1), share) for factor, share in _STAGES]
        stages = [stage for stage in stages if abs(stage[0] - 1) > 0.3]
        stages.insert(1, (1.0, _SUM_SHARE))
        if not self._problem.shop.has_risk:
            return self._solve(0, self._deadline - perf_counter())
        seconds = 0.95 * (self._deadline - perf_counter())
        for weight, share in stages:
            if perf_counter() + 4 * self._seconds_per_schedule < self._deadline or weight == 0:
                self._solve(weight, min(share * seconds, self._deadline - perf_counter()))
                self._explore(perf_counter() + 0.01 * seconds)
        self._explore(self._deadline)

    def schedules(self) -> list[Schedule]:
        """If time runs out, then the two ends, the least sum, and an even spread of the rest."""
        members = self._front.members()
        least_sum = self._best_under(1.0)
        chosen: dict[int, Schedule] = {}
        for index in dict.fromkeys([least_sum, 0, len(members) - 1, *_spread(len(members))]):
            if len(chosen) < 3 or self._is_tiny or perf_counter() < self._deadline + 0.02:
                chosen[index] = self._schedule(members[index][2])
        front: list[Schedule] = []
        for _, schedule in sorted(chosen.items()):  # where prices aren't whole, equals may differ
            if not front or schedule.risk_cost < front[-1].risk_cost * (1 - 1e-12):
                front.append(schedule)
        return front

    def _solve(self, weight: float, seconds: float) -> None:
        model = self._problem.risk_model
        weights = np.multiply(model.weights or (), weight).clip(max=checks.LARGEST)
        weights = np.where(checks.usable(weights), weights, 0)
        result = solve(  # with no max_run, since one that can be reached has been refused
            self._problem.instance,
            risk_model=replace(model, weights=weights, max_run=None),  # type: ignore[arg-type]
            time_limit=max(seconds, 1e-4),
            seed=int(self._rng.integers(2**63)),
            initial=self._front.members()[self._best_under(weight)][2],
            workers=self._workers,
            callback=lambda progress: self._front.offer(np.array(progress.best_sequence, np.int32)),
        )
        self._front.offer(np.array(result.sequence, np.int32))

    def _explore(self, until: float) -> None:
        """It leaves time to make the schedules. One step on a very large shop would overrun."""
        n, size = self._problem.instance.n_jobs, self._problem.instance.times.size
        until -= n * size * 1e-9
        while perf_counter() < min(until, self._deadline - self._closing_seconds()):
            if self._front.advance(self._current, SLICE):
                return

    def _closing_seconds(self) -> float:
        return self._seconds_per_schedule * self._front.size

    def _best_under(self, weight: float) -> int:
        scale = self._problem.scale
        return int(
            np.argmin([time + weight * risk / scale for time, risk, _ in self._front.members()])
        )

    def _schedule(self, jobs: Jobs) -> Schedule:
        return evaluate(self._problem.instance, jobs, risk_model=self._problem.risk_model)


def _spread(count: int) -> Iterator[int]:
    """0 to count - 1, such that every beginning is spread evenly."""
    spans = deque([range(count)])
    while spans:
        if span := spans.popleft():
            middle = len(span) // 2
            yield span[middle]
            spans += [span[:middle], span[middle + 1 :]]
