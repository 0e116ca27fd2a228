"""Puts a part to work in a run, alike whether it is compiled or written in Python."""

from collections.abc import Callable, Iterable
from functools import partial

from brils._core import steps
from brils.model import checks
from brils.model.checks import Jobs
from brils.search.parts import CompiledAcceptance, CompiledConstruction, CompiledMove, Neh
from brils.search.protocols import Acceptance, Construction, Cost, Move
from brils.search.run import RunState


def construct(part: Construction, run: RunState) -> Jobs:
    if isinstance(part, CompiledConstruction):
        return run.apply(part._start(run.inserter, run.rng), run.best)
    return _returned(part(run.evaluator, run.rng), run, "construct")


def neh(run: RunState, initial: Jobs | None) -> None:
    """Offer the warm start, if any, and then NEH's sequence."""
    if initial is not None:
        run.offer(initial)
    run.offer(construct(Neh(), run))


def move(part: Move, run: RunState, role: str) -> Callable[[Jobs], Jobs]:
    if isinstance(part, CompiledMove):
        return partial(run.apply, part._start(run.inserter, run.rng))
    return lambda jobs: _returned(part(jobs.tolist(), run.evaluator, run.rng), run, role)


def acceptance(
    part: Acceptance | CompiledAcceptance, run: RunState
) -> Callable[[float, float], bool]:
    """From scores; a Python part is shown them as costs."""
    if isinstance(part, CompiledAcceptance):
        return compiled_acceptance(part, run)
    return lambda candidate, current: part(run.cost_of(candidate), run.cost_of(current), run.rng)


def compiled_acceptance(part: CompiledAcceptance, run: RunState) -> steps.Acceptance:
    problem = run.problem
    unit = float(problem.ticks.unit) if run.has_custom_cost else problem.shop.tick_price
    return part._start(problem, run.rng, unit)


def custom_score(cost: Cost, jobs: Jobs) -> float:
    return checks.real(cost(jobs.tolist()), "what cost returns")


def _returned(sequence: Iterable[int], run: RunState, role: str) -> Jobs:
    return checks.permutation(sequence, len(run.best), f"the sequence that {role} returned")
