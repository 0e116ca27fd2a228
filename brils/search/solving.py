"""`solve`: checks the request, runs the algorithm, and reports."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import Any

from numpy.random import default_rng  # numpy would load it on first use, within the time limit

from brils.model import checks, units
from brils.model.instance import Instance
from brils.model.objective import Objective
from brils.model.opening import opening_for
from brils.model.problem import Problem
from brils.model.result import Result
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule
from brils.model.uncertainty import Uncertainty
from brils.search import binding, parts
from brils.search.auto import team
from brils.search.ils import IteratedLocalSearch
from brils.search.run import ENDLESS, Limits, Observer, RunState, Search, Stop
from brils.search.threads import check_workers, independently
from brils.search.variants import variant_for


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is what it would have returned, as far as it got."""

    result: Any

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        if isinstance(self.result, Result):
            return f"the best total cost so far is {self.result.total_cost:.10g}"
        return f"the front so far has {len(self.result)} schedules"


def _rival(perturb: parts.CompiledMove, t: float) -> IteratedLocalSearch:
    return IteratedLocalSearch(construct=parts.Neh(), perturb=perturb, accept=parts.Metropolis(t))


def _milp(run: RunState, initial: checks.Jobs | None) -> None:
    from brils.search.milp import solver

    solver.search(run, initial)


PUBLISHED = {  # the four that the paper compares
    "brils": IteratedLocalSearch(),
    "ig": _rival(parts.DestroyRebuild(4), t=0.4),
    "ig-d2t03": _rival(parts.DestroyRebuild(2), t=0.3),
    "ils98": _rival(parts.SmallSwaps(), t=0.4),
}
ALGORITHMS: dict[str, Search] = {
    "auto": team.search,
    **{name: partial(independently, search._search) for name, search in PUBLISHED.items()},
    "neh": binding.neh,
    "milp": _milp,
}
_ONE_THREAD = ("neh", "milp")


def solve(
    instance: Instance,
    *,
    objective: str | Objective = "total",
    risk_model: RiskModel | None = None,
    algorithm: str | IteratedLocalSearch = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    stop: Observer | Iterable[Observer] | None = None,
    seed: int | None = None,
    initial: Iterable[int] | Schedule | None = None,
    workers: int = 1,
    callback: Observer | None = None,
    plan_breaks: bool = False,
    uncertainty: Uncertainty | None = None,
    first: Iterable[int | str] | None = None,
) -> Result:
    """Search for the sequence of least cost.

    objective: "total" (makespan, risk and tardiness), "makespan", "tardiness", "flow_time", or an
        Objective with weights of your own.
    algorithm: "auto"; the paper's "brils", "ig", "ig-d2t03" and "ils98"; "neh"; "milp"; or a
        configured IteratedLocalSearch.
    time_limit, iterations, stop: the first that is reached ends the run. Seconds count from this
        call; `stop(progress)`, or each of a list, is asked between slices of work. With none of
        the three, the run lasts 0.01 s per operation, and 60 s at most.
    seed: with an iteration limit alone, it fixes the result. None draws one.
    initial: a start, which the result is never worse than.
    workers: threads. An iteration limit applies to each.
    callback: called with the progress at each new best. Returning True stops the run.
    plan_breaks: operations may be held back, to give a machine a break of `min_break`.
    uncertainty: a LogNormal, or samples x jobs x machines. The expected cost is then minimised.
    first: the jobs with which the sequence must begin, by number or name.

    A value that is almost surely in the wrong unit gets an `InputWarning`.
    Ctrl-C raises `Interrupted`, which holds the best result so far.
    """
    started = perf_counter()
    opening = opening_for(checks.of_type(instance, Instance, "instance"), first)
    started = opening.since or started
    overtakes = isinstance(algorithm, str) and algorithm == "auto" and uncertainty is None
    plain = Problem(instance, risk_model, objective, opening=opening, overtakes=overtakes)
    limits = _limits(started, instance, time_limit, iterations, stop)
    seed, workers = checks.seed(seed), check_workers(workers)
    if callback is not None:
        checks.function(callback, "callback")
    name, search, score = _algorithm(algorithm)
    rng = default_rng(seed)
    variant = variant_for(plain, name, plan_breaks, uncertainty, limits.seconds, rng)
    limits = replace(limits, seconds=limits.seconds - variant.closing_seconds)

    run = RunState(
        variant.problem, limits, rng, 1 if name in _ONE_THREAD else workers, callback, score
    )
    run.best = variant.start(initial)
    units.warn([instance], risk_model, uncertainty)
    try:
        search(run, None if initial is None else run.best)
        reason = "completed"
    except Stop as stopped:
        reason = stopped.args[0]
    except KeyboardInterrupt:
        raise Interrupted(variant.result(run, name, seed, "interrupted")) from None
    return variant.result(run, name, seed, reason)


def _algorithm(given: object) -> tuple[str, Search, Callable[[checks.Jobs], float] | None]:
    """Its name, its search, and any cost of its own."""
    if not isinstance(given, IteratedLocalSearch):
        name = checks.one_of(given, ALGORITHMS, "algorithm")
        return name, ALGORITHMS[name], None
    score = None if given.cost is None else partial(binding.custom_score, given.cost)
    return "custom", partial(independently, given._search), score


def default_time_limit(instance: Instance) -> float:
    return min(0.01 * instance.n_jobs * instance.n_machines, 60)


def _limits(
    started: float,
    instance: Instance,
    seconds: float | None,
    iterations: int | None,
    stop: Observer | Iterable[Observer] | None,
) -> Limits:
    rules = [] if stop is None else [stop] if callable(stop) else checks.items(stop, "stop")
    if seconds is None and iterations is None and not rules:
        seconds = default_time_limit(instance)
    return Limits(
        started,
        math.inf if seconds is None else checks.amount(seconds, "time_limit", positive=True),
        ENDLESS if iterations is None else min(checks.count(iterations, "iterations"), ENDLESS),
        [checks.function(rule, "each stopping rule") for rule in rules],
    )
