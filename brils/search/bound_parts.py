"""Puts a part to work in a run, alike whether it is compiled or written in Python."""

from collections.abc import Callable, Iterable
from functools import partial

from brils._core import steps
from brils.model.checks import Jobs
from brils.search.parts import CompiledAcceptance, CompiledConstruction, CompiledMove
from brils.search.protocols import Acceptance, Construction, Move
from brils.search.run import RunState


def construct(part: Construction, run: RunState) -> Jobs:
    if isinstance(part, CompiledConstruction):
        return run.apply(part._start(run.inserter, run.rng), run.best)
    return _returned(part(run.evaluator, run.rng), run, "construct")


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
    return part._start(run.problem, run.rng, run.tick_score)


def _returned(sequence: Iterable[int | str], run: RunState, role: str) -> Jobs:
    return run.problem.instance._permutation(sequence, f"the sequence that {role} returned")
