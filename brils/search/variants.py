"""What differs between a plain search and others, such as one that plans breaks."""

from collections.abc import Iterable
from dataclasses import astuple, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from brils.errors import InputError
from brils.model import checks, planning, precedence, solutions
from brils.model.checks import Jobs
from brils.model.objective import Objective, value_of, weights_of
from brils.model.problem import FEATURES, Problem
from brils.model.result import Improvement, Result
from brils.model.schedule import Schedule
from brils.search import tidying
from brils.search.run import Limits, Observer, RunState

if TYPE_CHECKING:
    from numpy.random import Generator

    from brils.model.uncertainty import Uncertainty

# Seconds for each operation:
_COSTING_SECONDS = 8e-8  # to make a schedule of a sequence
_SETTLING_SECONDS = 3.2e-7  # to settle the breaks of one plan, and again to check its timetable
_CHECKING_SECONDS = 1.5e-6  # to work out and check a timetable unit by unit
_GRACE = 0.015  # seconds past the time limit that a last step may count on
_SLIGHT = 2**-20  # a weight of the risk at which no break is worth any other cost


class Variant:
    """The `problem` to search, and how its best solution becomes a result."""

    plans_breaks = False

    def __init__(self, problem: Problem, seconds: float, *, tidies: bool = False) -> None:
        self.problem = problem
        self._given: Schedule | None = None
        self._started: tuple[Jobs, Schedule] | None = None  # the start, if it had to be costed
        self._tidies = tidies or problem.shop.has_past
        self._tidying_seconds = tidying.SHARE * min(seconds, 1e6) * self._tidies
        self.closing_seconds = self._tidying_seconds  # which the search must leave
        if problem.shop.by_unit:
            checking = _CHECKING_SECONDS * (1 + problem.shop.has_past)
            self.closing_seconds += checking * problem.instance.times.size
        else:
            self.closing_seconds += _COSTING_SECONDS * problem.instance.times.size

    def run(
        self, limits: Limits, rng: "Generator", workers: int, callback: Observer | None
    ) -> RunState:
        return RunState(self.problem, limits, rng, workers, callback)

    def start(self, initial: Iterable[int | str] | Schedule | None) -> Jobs:
        """The warm start as a solution, or else the shop's own order."""
        problem, begun = self.problem, self.problem.opening.begun
        schedule = initial if isinstance(initial, Schedule) else None
        jobs = np.arange(problem.shop.n_jobs, dtype=np.int32) if begun is None else begun.order
        if initial is not None and begun is None:
            jobs = problem.instance._permutation(schedule._jobs if schedule else initial, "initial")
            precedence.check_order(problem.instance, jobs, "initial")
            if schedule is not None and not schedule.instance._runs_like(problem.instance):
                schedule = None
        solution = solutions.solution_of(problem, jobs, schedule)
        if schedule is not None and problem.shop.by_unit and problem.scenarios is None:
            self._given = solutions.kept(problem, jobs, schedule, may_hold=self.plans_breaks)
        if begun is not None:
            self._started = solution.copy(), solutions.schedule_of(problem, solution)
            whole = value_of(problem.objective, self._started[1])
            problem.fixed_cost = whole - problem.cost(problem.score(solution))
        return solution

    def schedule(self, run: RunState) -> Schedule:
        best = run.best
        if self._tidies:
            best = tidying.tidied(run, self.problem, best, self._tidying_seconds)
            if not run.history or not np.array_equal(best, run.best):
                run.salvage(best)
        if self._started is not None and np.array_equal(best, self._started[0]):
            return self._started[1]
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
        bound = reached if run.optimal else min(self.problem.cost(run.bound), reached)
        objective = self.problem.objective
        return self._report(run, algorithm, seed, reason, schedule, history, objective, bound)

    def failed(self, error: InputError, run: RunState, algorithm: str, seed: int) -> None:
        """The search has raised that error, which is about to come out."""

    def _report(
        self,
        run: RunState,
        algorithm: str,
        seed: int,
        reason: str,
        schedule: Schedule,
        history: tuple[Improvement, ...],
        objective: str | Objective,
        bound: float,
    ) -> Result:
        return Result(
            schedule=schedule,
            lower_bound=bound,
            optimal=run.optimal,
            iterations=run.iterations,
            runtime=run.elapsed,
            seed=seed,
            algorithm=algorithm,
            objective=objective,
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
        if not shop.by_unit:  # a short limit on a large shop leaves time for fewer plans, or none
            each = _SETTLING_SECONDS * plain.instance.times.size * (1 if shop.is_plain else 2)
            self._settles = sum(seconds + _GRACE >= steps * each for steps in (2.5, 6))
            self.closing_seconds += each * (1 + self._settles)

    def schedule(self, run: RunState) -> Schedule:
        problem, shop = self._planned, self._planned.shop
        if not shop.rest or (shop.by_unit and problem is self.problem):
            return super().schedule(run)
        if not shop.by_unit:
            if not self._settles:
                return super().schedule(run)
            plan = planning.settled(problem, run.best, tries_bare=self._settles > 1)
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


def check_request(plain: Problem, algorithm: str, plan_breaks: bool) -> bool:
    """That the algorithm suits the problem. Returns `plan_breaks`, checked."""
    plan_breaks = checks.flag(plan_breaks, "plan_breaks")
    if plain.risk_model.max_run is not None and not plan_breaks:
        raise InputError("max_run forces breaks, so it needs plan_breaks (--plan-breaks)")
    if algorithm not in ("auto", "neh"):
        ordered = {"before", "first", "past", "max_run"}
        plain.require(FEATURES.keys() - ordered, f'the algorithm "{algorithm}"', 'use "auto"')
    return plan_breaks


def variant_for(
    plain: Problem,
    algorithm: str,
    plan_breaks: bool,
    given: "Uncertainty | None",
    seconds: float,
    rng: "Generator",
) -> Variant:
    plan_breaks = check_request(plain, algorithm, plan_breaks)
    if given is not None:
        plain.require(FEATURES.keys() - {"past"}, "uncertainty", "`simulate` takes the new plan")
    if not plan_breaks and given is None:
        return Variant(plain, seconds)
    if plan_breaks and given is not None:
        raise InputError(
            "breaks can't be planned under uncertain times, for a plan is fitted to exact ones: "
            "plan the breaks, and then use `simulate` to see how the schedule holds"
        )
    if algorithm == "neh" and plain.risk_model.max_run is not None:
        return WithForcedBreaks(plain, seconds)
    if algorithm != "auto":
        what = "plan breaks" if plan_breaks else "allow for uncertain times"
        raise InputError(f'only the algorithm "auto" can {what}: "{algorithm}" has no moves for it')
    if given is None:
        return WithBreaks(plain, seconds)
    from brils.search.uncertain import WithUncertainty

    return WithUncertainty(plain, given, seconds, rng)
