"""The compiled parts of an iterated local search.

In a shop that is not plain, "makespan" below stands for the objective. In a search with a cost of
the caller's own, it stands for that cost.

Each is a recipe. A run starts a step of its own from it, so runs share no state.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from brils._core import published, rivals, steps
from brils._core.interfaces import Inserter
from brils.errors import InputError
from brils.model import checks
from brils.model.instance import MAX_JOBS
from brils.model.problem import Problem
from brils.search.evaluator import Evaluator

if TYPE_CHECKING:
    from numpy.random import Generator


@dataclass(frozen=True)
class CompiledStep:
    _kind: ClassVar[type[published.InsertionStep]]

    def _start(self, inserter: Inserter, rng: "Generator") -> steps.Step:
        return self._kind(inserter, rng)

    def _apply(
        self, sequence: list[int] | None, evaluator: Evaluator, rng: "Generator"
    ) -> list[int]:
        """On its own, as a part written in Python may call it."""
        shop = checks.of_type(evaluator, Evaluator, "evaluator").instance
        if not isinstance(rng, np.random.Generator):
            raise InputError(f"rng must be a numpy Generator, not {checks.describe(rng)}")
        jobs = shop._permutation(range(shop.n_jobs) if sequence is None else sequence, "sequence")
        inserter = evaluator._inserters.take()
        with rng.bit_generator.lock:  # the step draws without the GIL, and threads may share `rng`
            steps.finish(self._start(inserter, rng), jobs)
        evaluator._inserters.give_back(inserter)
        return list(jobs.tolist())


class CompiledConstruction(CompiledStep):
    def __call__(self, evaluator: Evaluator, rng: "Generator", /) -> list[int]:
        return self._apply(None, evaluator, rng)


class CompiledMove(CompiledStep):
    def __call__(self, sequence: list[int], evaluator: Evaluator, rng: "Generator", /) -> list[int]:
        return self._apply(sequence, evaluator, rng)


@dataclass(frozen=True)
class CompiledAcceptance:
    """For `accept=` only. It is no `Acceptance`, whose call carries neither a run nor a shop."""

    def _start(self, problem: Problem, rng: "Generator", unit: float) -> steps.Acceptance:
        """`unit` is the score of one tick."""
        raise NotImplementedError


class Neh(CompiledConstruction):
    """Takes jobs by falling total time, and inserts each where the makespan is least."""

    _kind = published.Neh


class BiasedNeh(CompiledConstruction):
    """NEH that draws each next job, favouring the longer ones."""

    _kind = published.BiasedNeh


class EnhancedSwap(CompiledMove):
    """Exchanges two jobs, then shifts each to its best place among those before it."""

    _kind = published.EnhancedSwap


@dataclass(frozen=True)
class DestroyRebuild(CompiledMove):
    """Takes out `d` jobs at random, and puts each back where the makespan is least."""

    d: int = 4

    def __post_init__(self) -> None:
        if checks.count(self.d, "d") == 0:
            raise InputError("d must be at least 1")

    def _start(self, inserter: Inserter, rng: "Generator") -> steps.Step:
        return rivals.DestroyRebuild(inserter, rng, min(self.d, MAX_JOBS))


class SmallSwaps(CompiledMove):
    """Two swaps of neighbours, and one of jobs that are at most max(n / 5, 30) apart."""

    _kind = rivals.SmallSwaps


class InsertionSearch(CompiledMove):
    """Reinserts every job where the makespan is least, for as long as a pass shortens it."""

    _kind = published.InsertionSearch


class Demon(CompiledAcceptance):
    """An improvement earns a credit of its size, which one worsening may spend.

    Give it as `accept=`. It cannot be called, since the credit belongs to a run.
    """

    def _start(self, problem: Problem, rng: "Generator", unit: float) -> steps.Acceptance:
        return published.Demon()


@dataclass(frozen=True)
class Metropolis(CompiledAcceptance):
    """Takes a worsening d with probability exp(-d / (t * the mean operation's time / 10)).

    Give it as `accept=`. It cannot be called, since the temperature depends on the shop.
    """

    t: float = 0.4

    def __post_init__(self) -> None:
        checks.amount(self.t, "t")

    def _start(self, problem: Problem, rng: "Generator", unit: float) -> steps.Acceptance:
        return rivals.Metropolis(rng, float(self.t) * problem.ticks.counts.mean() / 10 * unit)
