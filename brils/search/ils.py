"""The orchestrator: construct, then perturb, improve and accept until the run stops."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from brils._core.steps import SLICE
from brils._core.walk import Walk
from brils.errors import InputError
from brils.model import checks
from brils.model.checks import Jobs
from brils.search import bound_parts, parts
from brils.search.protocols import Acceptance, Construction, Cost, Move
from brils.search.run import RunState

if TYPE_CHECKING:
    from brils.search.custom.costs import BatchCost, CompiledCost

_COMPILED: dict[str, type] = {
    "construct": parts.CompiledConstruction,
    "perturb": parts.CompiledMove,
    "improve": parts.CompiledMove,
    "accept": parts.CompiledAcceptance,
}


@dataclass(frozen=True, kw_only=True)
class IteratedLocalSearch:
    """An algorithm to give `solve`. Parts left out are those of the published BRILS.

    A part gets a list of its own, and the run's `numpy.random.Generator`. `brils.parts` has the
    compiled ones.

    Args:
        construct: `(evaluator, rng) -> sequence` makes the first sequence.
        perturb: `(sequence, evaluator, rng) -> sequence` begins each iteration.
        improve: `(sequence, evaluator, rng) -> sequence` is the local search.
        accept: `(candidate_cost, current_cost, rng) -> bool` says whether to go on from there.
        cost: `(sequence) -> float`, a `BatchCost` or a `CompiledCost`. Our parts go by it, and the
            run minimises it, in place of the objective.
    """

    construct: Construction = field(default_factory=parts.BiasedNeh)
    perturb: Move = field(default_factory=parts.EnhancedSwap)
    improve: Move = field(default_factory=parts.InsertionSearch)
    accept: Acceptance | parts.CompiledAcceptance = field(default_factory=parts.Demon)
    cost: "Cost | BatchCost | CompiledCost | None" = None

    def __post_init__(self) -> None:
        for role, compiled in _COMPILED.items():
            part = getattr(self, role)
            kind = part if isinstance(part, type) else type(part)
            if isinstance(part, compiled):
                continue
            if issubclass(kind, parts.CompiledStep | parts.CompiledAcceptance):
                hint = f": write {kind.__name__}()" if kind is part else ""
                raise InputError(f"{role} can't be {kind.__name__}{hint}")
            checks.function(part, role)
        if self.cost is not None:
            from brils.search.custom.costs import meters_for

            meters_for(self.cost)

    def _search(self, run: RunState, initial: Jobs | None) -> None:
        improve = bound_parts.move(self.improve, run, "improve")
        start = bound_parts.construct(self.construct, run) if initial is None else initial
        run.offer(start)
        current = improve(start)
        current_score = run.offer(current)

        walk = self._compiled_walk(run, current)
        if walk is not None:
            return _run_in_slices(walk, run)

        perturb = bound_parts.move(self.perturb, run, "perturb")
        accept = bound_parts.acceptance(self.accept, run)
        # Demon leaves no deep minimum, and a caller's cost may have many. So the search restarts.
        restarts = run.is_custom and isinstance(self.accept, parts.Demon)
        low, deadline = current_score, (patience := len(start) ** 2 // 2)
        while run.keeps_going():
            if restarts and run.iterations > deadline:
                current = improve(bound_parts.construct(self.construct, run))
                low = current_score = run.offer(current)
                deadline = run.iterations + patience
            if not run.history:  # all was forbidden so far, so nothing tells the parts where to go
                current = run.rng.permutation(current)
            candidate = improve(perturb(current))
            run.iterations += 1
            score = run.offer(candidate)
            is_forbidden = math.inf in (score, current_score)  # then no difference means anything
            if score <= current_score if is_forbidden else accept(score, current_score):
                current, current_score = candidate, score
            if current_score < low:
                low, deadline = current_score, run.iterations + patience

    def _compiled_walk(self, run: RunState, start: Jobs) -> Walk | None:
        """The same loop in the core, if no part of it is written in Python."""
        if (
            isinstance(self.perturb, parts.CompiledMove)
            and isinstance(self.improve, parts.CompiledMove)
            and isinstance(self.accept, parts.CompiledAcceptance)
            and not run.is_custom
        ):
            perturb = self.perturb._start(run.inserter, run.rng)
            improve = self.improve._start(run.inserter, run.rng)
            accept = bound_parts.compiled_acceptance(self.accept, run)
            return Walk(run.problem.shop, start, perturb, improve, accept)
        return None


def published(name: str) -> IteratedLocalSearch:
    """One of the four that the paper compares."""
    if name == "brils":
        return IteratedLocalSearch()
    perturb, t = {
        "ig": (parts.DestroyRebuild(4), 0.4),
        "ig-d2t03": (parts.DestroyRebuild(2), 0.3),
        "ils98": (parts.SmallSwaps(), 0.4),
    }[name]
    return IteratedLocalSearch(construct=parts.Neh(), perturb=perturb, accept=parts.Metropolis(t))


def _run_in_slices(walk: Walk, run: RunState) -> None:
    with run.salvaging(walk.candidate):
        while run.keeps_going():
            has_new_best = walk.advance(SLICE, run.limits.iterations, run.best_score)
            run.iterations = walk.iterations
            if has_new_best:
                run.offer(walk.candidate, walk.candidate_score)
