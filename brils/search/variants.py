"""What differs between a plain search, one that plans breaks, and one under uncertain times."""

import math
from dataclasses import replace
from time import perf_counter
from typing import TYPE_CHECKING

from brils.errors import InputError
from brils.model import checks, uncertainty
from brils.model.checks import Jobs
from brils.model.objective import value_of, weights_of
from brils.model.planning import PlannedProblem
from brils.model.problem import Problem
from brils.model.result import Result
from brils.model.schedule import Schedule, evaluate
from brils.model.simulation import simulate
from brils.model.uncertainty import LogNormal, UncertainProblem, Uncertainty
from brils.search.run import RunState

if TYPE_CHECKING:
    from numpy.random import Generator

_SETTLING_SECONDS = 4e-7  # for each operation
_SAMPLING_SECONDS = 4e-8  # for each time drawn
_SAMPLING_SHARE = 0.04  # of the time limit: once for the search, and once for the report
_REPORT_TO_DRAW = 3  # a sample takes this much longer to simulate than only to draw
_MOST_CLOSING_SHARE = 0.2  # of the time limit, so that a stall in the draw costs the search little
_MOST_TIMES = 2**22
_MOST_SEARCH_SAMPLES, _LEAST_SAMPLES = 512, 4
_SEARCH_TICKS = 400  # in the mean operation; fine enough, and often within 16-bit lanes


class Variant:
    """The `problem` to search, and how its best solution becomes a result."""

    closing_seconds = 0.0  # which the search must leave for that

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def start(self, jobs: Jobs, schedule: Schedule | None = None) -> Jobs:
        return jobs

    def schedule(self, run: RunState) -> Schedule:
        return evaluate(self.problem.instance, run.best, risk_model=self.problem.risk_model)

    def result(self, run: RunState, algorithm: str, seed: int, reason: str) -> Result:
        schedule = self.schedule(run)
        reached = value_of(self.problem.objective, schedule)
        return Result(
            schedule=schedule,
            lower_bound=reached if run.optimal else min(self.problem.cost(run.bound), reached),
            optimal=run.optimal,
            iterations=run.iterations,
            runtime=run.elapsed,
            seed=seed,
            algorithm=algorithm,
            objective=self.problem.objective,
            workers=run.workers,
            stop_reason=reason,
            history=tuple(run.history),
        )


class WithBreaks(Variant):
    """Under an objective without risk, the search is the plain one, and breaks must be free."""

    def __init__(self, plain: Problem) -> None:
        objective, weights = plain.objective, weights_of(plain.objective)
        if not weights.risk:  # they must not add to any other cost either
            objective = replace(weights, makespan=1, risk=1, tardiness=1)
        self._planned = PlannedProblem(plain.instance, plain.risk_model, objective)
        self._searches_plans = weights.risk > 0 and self._planned.shop.rest > 0
        self.closing_seconds = _SETTLING_SECONDS * plain.instance.times.size
        self.closing_seconds *= 1 if plain.shop.is_plain else 5
        super().__init__(self._planned if self._searches_plans else plain)

    def start(self, jobs: Jobs, schedule: Schedule | None = None) -> Jobs:
        return self._planned.solution(jobs, schedule) if self._searches_plans else jobs

    def schedule(self, run: RunState) -> Schedule:
        if not self._planned.shop.rest:
            return super().schedule(run)
        plan = self._planned.settled(run.best)
        if self._searches_plans:
            run.salvage(plan)
        return self._planned.schedule(plan)

    def result(self, run: RunState, algorithm: str, seed: int, reason: str) -> Result:
        return replace(super().result(run, algorithm, seed, reason), plan_breaks=True)


class WithUncertainty(Variant):
    """The search and the report have samples of their own: of given scenarios, half each.

    The time left for the report follows from how fast this machine drew those of the search.
    """

    def __init__(
        self, plain: Problem, given: Uncertainty, seconds: float, rng: "Generator"
    ) -> None:
        instance, size = plain.instance, plain.instance.times.size
        source = uncertainty.checked(given, instance)
        times = min(seconds * _SAMPLING_SHARE / _SAMPLING_SECONDS, _MOST_TIMES)
        self._samples = max(min(math.floor(times / size), 10_000), _LEAST_SAMPLES)
        for_search = min(self._samples, _MOST_SEARCH_SAMPLES)
        self._described: LogNormal | dict[str, int]
        started = perf_counter()
        if isinstance(source, LogNormal):
            scenarios = uncertainty.draw(source, instance, for_search, rng, _SEARCH_TICKS)
            self._fresh: uncertainty.Source = source
            self._described = source
        elif len(source) < 2 * _LEAST_SAMPLES:
            raise InputError(
                f"solve needs {2 * _LEAST_SAMPLES} scenarios at least, for it keeps half of them "
                f"to report on, and there are {len(source)}"
            )
        else:
            order = rng.permutation(len(source))
            scenarios = uncertainty.given(source[order[::2][:for_search]], instance)
            self._fresh = source[order[1::2][: self._samples]]
            self._described = {"scenarios": len(source)}
        per_sample = _REPORT_TO_DRAW * (perf_counter() - started) / len(scenarios.counts)
        self.closing_seconds = min(per_sample * self._samples, _MOST_CLOSING_SHARE * seconds)
        self._seed = int(rng.integers(2**63))
        super().__init__(UncertainProblem(instance, plain.risk_model, plain.objective, scenarios))

    def result(self, run: RunState, algorithm: str, seed: int, reason: str) -> Result:
        result = super().result(run, algorithm, seed, reason)
        outcome = simulate(result.schedule, self._fresh, samples=self._samples, seed=self._seed)
        return replace(
            result,
            uncertainty=self._described,
            expected_total_cost=outcome.mean,
            confidence_interval=outcome.confidence_interval,
            runtime=run.elapsed,
        )


def variant_for(
    plain: Problem,
    algorithm: str,
    plan_breaks: bool,
    given: Uncertainty | None,
    seconds: float,
    rng: "Generator",
) -> Variant:
    plan_breaks = checks.flag(plan_breaks, "plan_breaks")
    if not plan_breaks and given is None:
        return Variant(plain)
    if plan_breaks and given is not None:
        raise InputError(
            "breaks can't be planned under uncertain times, for a plan is fitted to exact ones: "
            "plan the breaks, and then use `simulate` to see how the schedule holds"
        )
    if algorithm != "auto":
        what = "plan breaks" if plan_breaks else "allow for uncertain times"
        raise InputError(f'only the algorithm "auto" can {what}: "{algorithm}" has no moves for it')
    return WithBreaks(plain) if given is None else WithUncertainty(plain, given, seconds, rng)
