"""What differs between a plain search, one that plans breaks, and one under uncertain times."""

import math
from collections.abc import Iterable
from dataclasses import astuple, replace
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING

import numpy as np

from brils.errors import InputError
from brils.model import checks, planning, precedence, solutions, uncertainty
from brils.model.checks import Jobs
from brils.model.objective import value_of, weights_of
from brils.model.problem import FEATURES, Problem
from brils.model.result import Improvement, Result
from brils.model.schedule import Schedule
from brils.model.simulation import simulate
from brils.model.uncertainty import LogNormal, UncertainProblem, Uncertainty
from brils.search import tidying
from brils.search.run import RunState

if TYPE_CHECKING:
    from numpy.random import Generator

_SETTLING_SECONDS = 4e-7  # for each operation
_CHECKING_SECONDS = 1.5e-6  # the same, to work out and check a timetable unit by unit
_SLIGHT = 2**-20  # a weight of the risk at which no break is worth any other cost
_SAMPLING_SECONDS = 4e-8  # for each time drawn
_SAMPLING_SHARE = 0.04  # of the time limit: once for the search, and once for the report
_REPORT_TO_DRAW = 3  # a sample takes this much longer to simulate than only to draw
_MOST_CLOSING_SHARE = 0.2  # of the time limit, so that a stall in the draw costs the search little
_MOST_TIMES = 2**22
_MOST_SEARCH_SAMPLES, _LEAST_SAMPLES = 512, 4
_SEARCH_TICKS = 400  # in the mean operation; fine enough, and often within 16-bit lanes


class Variant:
    """The `problem` to search, and how its best solution becomes a result."""

    plans_breaks = False

    def __init__(self, problem: Problem, seconds: float, *, tidies: bool = False) -> None:
        self.problem = problem
        self._given: Schedule | None = None
        self._tidies = tidies or problem.shop.has_past
        self._tidying_seconds = tidying.SHARE * min(seconds, 1e6) * self._tidies
        self.closing_seconds = self._tidying_seconds  # which the search must leave
        if problem.shop.by_unit:
            checking = _CHECKING_SECONDS * (1 + problem.shop.has_past)
            self.closing_seconds += checking * problem.instance.times.size

    def start(self, initial: Iterable[int] | Schedule | None) -> Jobs:
        """The warm start as a solution, or else the shop's own order."""
        problem, begun = self.problem, self.problem.opening.begun
        schedule = initial if isinstance(initial, Schedule) else None
        jobs = np.arange(problem.shop.n_jobs, dtype=np.int32) if begun is None else begun.order
        if initial is not None and begun is None:
            jobs = checks.permutation(
                schedule.sequence if schedule else initial, len(jobs), "initial"
            )
            precedence.check_order(problem.instance, jobs, "initial")
            if schedule is not None and not schedule.instance._runs_like(problem.instance):
                schedule = None
        solution = solutions.solution_of(problem, jobs, schedule)
        if schedule is not None and problem.shop.by_unit and problem.scenarios is None:
            self._given = solutions.kept(problem, jobs, schedule, may_hold=self.plans_breaks)
        if begun is not None:
            whole = value_of(problem.objective, solutions.schedule_of(problem, solution))
            problem.fixed_cost = whole - problem.cost(problem.score(solution))
        return solution

    def schedule(self, run: RunState) -> Schedule:
        best = run.best
        if self._tidies:
            best = tidying.tidied(run, self.problem, best, self._tidying_seconds)
            run.salvage(best)
        return solutions.schedule_of(self.problem, best)

    def result(self, run: RunState, algorithm: str, seed: int, reason: str) -> Result:
        schedule, history = self.schedule(run), tuple(run.history)
        reached = value_of(self.problem.objective, schedule)
        if self._given is not None:  # no solution may stand for it, so it is compared only now
            cost = value_of(self.problem.objective, self._given)
            gains = (best for best in history if best.cost < cost * (1 - 1e-12))
            history = (Improvement(0.0, 0, cost), *gains)
            if cost <= reached * (1 + 1e-12):
                schedule, reached = self._given, cost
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
            history=history,
            plan_breaks=self.plans_breaks,
            first=tuple(self.problem.opening.wanted.tolist()),
        )


class WithBreaks(Variant):
    """Under an objective without risk, the search is the plain one, and breaks must be free."""

    plans_breaks = True

    def __init__(self, plain: Problem, seconds: float) -> None:
        objective, weights, shop = plain.objective, weights_of(plain.objective), plain.shop
        if not weights.risk and shop.by_unit:
            objective = replace(weights, risk=_SLIGHT * max(astuple(weights)))
        elif not weights.risk:  # they must not add to any other cost either
            objective = replace(weights, makespan=1, risk=1, tardiness=1)
        plain.takes_placements = False  # only a plan can have breaks added
        self._planned = searched = planning.planned(plain, objective)
        if not weights.risk:
            searched = planning.planned(plain, plain.objective) if shop.has_max_run else plain
        super().__init__(searched, seconds, tidies=shop.by_unit and self._planned.shop.rest > 0)
        if not shop.by_unit:
            settling = _SETTLING_SECONDS * plain.instance.times.size
            self.closing_seconds += settling * (1 if shop.is_plain else 5)

    def schedule(self, run: RunState) -> Schedule:
        problem, shop = self._planned, self._planned.shop
        if not shop.rest or (shop.by_unit and problem is self.problem):
            return super().schedule(run)
        if not shop.by_unit:
            plan = planning.settled(problem, run.best)
            if problem is self.problem:
                run.salvage(plan)
            return solutions.schedule_of(problem, plan)
        bare = solutions.with_triggers(shop, run.best)
        tidy = solutions.schedule_of(
            problem, tidying.tidied(run, problem, bare, self._tidying_seconds)
        )
        found, value = (
            solutions.schedule_of(self.problem, run.best),
            partial(value_of, run.problem.objective),
        )
        if value(tidy) < value(found) * (1 - 1e-12):
            run.history.append(Improvement(run.elapsed, run.iterations, value(tidy)))
        return min(tidy, found, key=value)


class WithForcedBreaks(Variant):
    """Only those of `max_run`, which any sequence's timetable has."""

    plans_breaks = True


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
        self._seed = int(rng.integers(2**63))
        super().__init__(UncertainProblem(plain, scenarios), seconds)
        self.closing_seconds += min(per_sample * self._samples, _MOST_CLOSING_SHARE * seconds)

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
    has_max_run = plain.risk_model.max_run is not None
    if has_max_run and not plan_breaks:
        raise InputError("max_run forces breaks, so it needs plan_breaks (--plan-breaks)")
    if algorithm not in ("auto", "neh"):
        ordered = {"before", "first", "past", "max_run"}
        plain.require(FEATURES.keys() - ordered, f'the algorithm "{algorithm}"', 'use "auto"')
    if given is not None:
        plain.require(FEATURES.keys() - {"past"}, "uncertainty", "`simulate` takes the new plan")
    if not plan_breaks and given is None:
        return Variant(plain, seconds)
    if plan_breaks and given is not None:
        raise InputError(
            "breaks can't be planned under uncertain times, for a plan is fitted to exact ones: "
            "plan the breaks, and then use `simulate` to see how the schedule holds"
        )
    if algorithm == "neh" and has_max_run:
        return WithForcedBreaks(plain, seconds)
    if algorithm != "auto":
        what = "plan breaks" if plan_breaks else "allow for uncertain times"
        raise InputError(f'only the algorithm "auto" can {what}: "{algorithm}" has no moves for it')
    return (
        WithBreaks(plain, seconds) if given is None else WithUncertainty(plain, given, seconds, rng)
    )
