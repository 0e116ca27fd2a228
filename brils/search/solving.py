"""`solve`: checks the request, runs the algorithm, and reports."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from numpy.random import default_rng  # numpy would load it on first use, within the time limit

from brils.errors import InputError
from brils.model import checks, units
from brils.model.checks import Jobs
from brils.model.instance import Instance
from brils.model.objective import CUSTOM, Objective, ObjectiveName, is_custom
from brils.model.opening import opening_for
from brils.model.problem import Problem
from brils.model.result import Result
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule
from brils.search import binding
from brils.search.auto import team
from brils.search.run import Observer, RunState, Search, Stop, limits_for
from brils.search.threads import check_workers, independently
from brils.search.variants import Variant, variant_for

if TYPE_CHECKING:  # what a plain search does without is loaded where it is used
    from brils.model.uncertainty import Uncertainty
    from brils.search.custom.costs import BatchCost, CompiledCost
    from brils.search.ils import IteratedLocalSearch
    from brils.search.protocols import Cost


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is what it would have returned, as far as it got."""

    result: Any

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        if isinstance(self.result, Result):
            if self.result.objective == CUSTOM:
                return f"the best cost so far is {self.result.objective_value:.10g}"
            return f"the best total cost so far is {self.result.total_cost:.10g}"
        return f"the front so far has {len(self.result)} schedules"


def _published(name: str, run: RunState, initial: Jobs | None) -> None:
    from brils.search import ils

    independently(ils.published(name)._search, run, initial)


def _milp(run: RunState, initial: Jobs | None) -> None:
    from brils.search.milp import solver

    solver.search(run, initial)


AlgorithmName: TypeAlias = Literal["auto", "brils", "ig", "ig-d2t03", "ils98", "neh", "milp"]
PUBLISHED = "brils", "ig", "ig-d2t03", "ils98"  # the four that the paper compares
ALGORITHMS: dict[str, Search] = {
    "auto": team.search,
    **{name: partial(_published, name) for name in PUBLISHED},
    "neh": binding.neh,
    "milp": _milp,
}
_ONE_THREAD = ("neh", "milp")


def solve(
    instance: Instance,
    *,
    objective: ObjectiveName | Objective | Cost | BatchCost | CompiledCost = "total",
    risk_model: RiskModel | None = None,
    algorithm: AlgorithmName | IteratedLocalSearch = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    stop: Observer | Iterable[Observer] | None = None,
    seed: int | None = None,
    initial: Iterable[int | str] | Schedule | None = None,
    workers: int = 1,
    callback: Observer | None = None,
    plan_breaks: bool = False,
    uncertainty: Uncertainty | None = None,
    first: Iterable[int | str] | None = None,
    progress: bool = False,
) -> Result:
    """Search for the schedule of least cost.

    The run ends at the first of `time_limit`, `iterations` and `stop`, or once its result is proved
    optimal. With none of the three, it lasts 0.01 s per operation, and 60 s at most. A value that
    is almost surely in the wrong unit gets an `InputWarning`.

    Args:
        instance: The shop.
        objective: "total" (makespan, risk and tardiness), "makespan", "tardiness", "flow_time", or
            an `Objective` with weights. Or a cost of your own: `function(sequence) -> float`, a
            `BatchCost` or a `CompiledCost`. Infinity forbids a sequence.
        risk_model: What wears the machines. Default: the paper's model.
        algorithm: "auto"; the paper's "brils", "ig", "ig-d2t03" and "ils98"; "neh"; "milp"; or an
            `IteratedLocalSearch`.
        time_limit: Seconds, counted from this call. A whole schedule is always returned, so a
            limit of a few milliseconds is overrun on a large shop.
        iterations: For each worker. One of "auto" is about a millisecond's work.
        stop: A rule `stop(progress) -> bool`, or a list of them, asked between slices of work.
        seed: With an iteration limit alone, it fixes the result. None draws one.
        initial: A sequence or a `Schedule`, which the result is never worse than. A schedule's
            planned breaks count only with `plan_breaks`, or where jobs may overtake.
        workers: Threads, 256 at most.
        callback: Called with a `Progress` at each new best. Returning True stops the run.
        plan_breaks: Operations may be held back, to give a machine a break of `min_break`.
        uncertainty: A `LogNormal`, or an array of samples x jobs x machines. The expected cost is
            then minimised.
        first: The jobs with which the sequence must begin, by number or name.
        progress: Show a bar on stderr. Outside a terminal or a notebook, it is a line every five
            seconds.

    Raises:
        Interrupted: On Ctrl-C. It holds the best result so far.
        CostError: On a fault in a cost of your own. It holds that result too.
    """
    started = perf_counter()
    opening = opening_for(checks.of_type(instance, Instance, "instance"), first)
    started = opening.since or started
    name, search = _algorithm(algorithm)
    cost = _custom_cost(objective, algorithm)
    overtakes = name == "auto" and uncertainty is None and cost is None
    own: Any = "total" if is_custom(objective) else objective
    plain = Problem(instance, risk_model, own, opening=opening, overtakes=overtakes)
    limits = limits_for(started, instance, time_limit, iterations, stop)
    seed, workers = checks.seed(seed), check_workers(workers)
    workers = 1 if name in _ONE_THREAD else workers
    if callback is not None:
        checks.function(callback, "callback")
    rng = default_rng(seed)
    if cost is None:
        variant = variant_for(plain, name, plan_breaks, uncertainty, limits.seconds, rng)
    else:
        from brils.search.custom import annealing
        from brils.search.custom.variant import WithCustomCost

        variant = WithCustomCost(plain, cost, cost is objective, name, plan_breaks, uncertainty)
        search = annealing.search if name == "auto" else search
    limits = limits._replace(seconds=limits.seconds - variant.closing_seconds)

    with ExitStack() as stack:
        start = variant.start(initial)
        units.warn([instance], risk_model, uncertainty)
        if checks.flag(progress, "progress"):
            from brils.search.meters import watching

            limits = limits._replace(rules=[stack.enter_context(watching(limits)), *limits.rules])
        run = variant.run(limits, rng, workers, callback)
        run.best = start
        return _finished(variant, search, run, None if initial is None else start, name, seed)


def _finished(
    variant: Variant, search: Search, run: RunState, initial: Jobs | None, name: str, seed: int
) -> Result:
    try:
        with run.working():
            search(run, initial)
        reason = "completed"
    except Stop as stopped:
        reason = stopped.args[0]
    except KeyboardInterrupt:
        raise Interrupted(variant.result(run, name, seed, "interrupted")) from None
    except InputError as error:
        variant.failed(error, run, name, seed)
        raise
    return variant.result(run, name, seed, reason)


def _algorithm(given: object) -> tuple[str, Search]:
    """Its name and its search."""
    if not isinstance(given, str):
        from brils.search.ils import IteratedLocalSearch

        if isinstance(given, IteratedLocalSearch):
            return "custom", partial(independently, given._search)
    name = checks.one_of(given, ALGORITHMS, "algorithm")
    return name, ALGORITHMS[name]


def _custom_cost(objective: object, algorithm: object) -> object:
    """The caller's own, if either has one."""
    of_algorithm = getattr(algorithm, "cost", None)
    if not is_custom(objective):
        return of_algorithm
    if of_algorithm is not None:
        raise InputError("both objective and the algorithm's cost are costs of your own: give one")
    return objective
