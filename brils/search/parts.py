"""The parts of an iterated local search: the compiled ones, and how a Python one is called."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from brils._core import published
from brils._core.steps import Acceptance, Step
from brils.errors import InputError
from brils.model import checks
from brils.model.checks import Jobs
from brils.search.evaluator import Evaluator
from brils.search.run import Run

if TYPE_CHECKING:
    from numpy.random import Generator

Construct: TypeAlias = Callable[[Evaluator, "Generator"], Iterable[int]]
Change: TypeAlias = Callable[[list[int], Evaluator, "Generator"], Iterable[int]]
Accept: TypeAlias = Callable[[float, float, "Generator"], bool]
Cost: TypeAlias = Callable[[list[int]], float]


@dataclass(frozen=True)
class CompiledStep:
    """A recipe. Each run starts a step of its own from it, so runs share no state."""

    kind: type[published.InsertionStep]

    def start(self, run: Run) -> Step:
        return self.kind(run.inserter, run.rng)


@dataclass(frozen=True)
class CompiledAcceptance:
    kind: type[Acceptance]

    def start(self, run: Run) -> Acceptance:
        return self.kind()


NEH = CompiledStep(published.Neh)
BIASED_NEH = CompiledStep(published.BiasedNeh)
ENHANCED_SWAP = CompiledStep(published.EnhancedSwap)
INSERTION_SEARCH = CompiledStep(published.InsertionSearch)
DEMON = CompiledAcceptance(published.Demon)


def construct(part: Construct | CompiledStep, run: Run) -> Jobs:
    if isinstance(part, CompiledStep):
        return run.apply(part.start(run), run.best)
    return _returned(part(run.evaluator, run.rng), run, "construct")


def neh(run: Run, initial: Jobs | None) -> None:
    """Offer the warm start, if any, and then NEH's sequence."""
    if initial is not None:
        run.offer(initial)
    run.offer(construct(NEH, run))


def bind_change(part: Change | CompiledStep, run: Run, role: str) -> Callable[[Jobs], Jobs]:
    if isinstance(part, CompiledStep):
        return partial(run.apply, part.start(run))
    return lambda jobs: _returned(part(jobs.tolist(), run.evaluator, run.rng), run, role)


def bind_accept(part: Accept | CompiledAcceptance, run: Run) -> Callable[[float, float], bool]:
    """From scores; a Python part is shown them as costs."""
    if isinstance(part, CompiledAcceptance):
        return part.start(run)
    return lambda candidate, current: part(run.cost_of(candidate), run.cost_of(current), run.rng)


def custom_score(cost: Cost, jobs: Jobs) -> float:
    returned = cost(jobs.tolist())
    score = checks.as_float(returned)
    if score is None or math.isnan(score):
        raise InputError(f"cost must return a number, not {checks.describe(returned)}")
    return score


def _returned(sequence: Iterable[int], run: Run, role: str) -> Jobs:
    return checks.permutation(sequence, len(run.best), f"the sequence that {role} returned")
