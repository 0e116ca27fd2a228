"""The orchestrator: construct, then perturb, improve and accept until the run stops."""

from dataclasses import dataclass, field

from brils._core.steps import SLICE
from brils._core.walk import Walk
from brils.errors import InputError
from brils.model import checks
from brils.model.checks import Jobs
from brils.search import binding, parts
from brils.search.protocols import Acceptance, Construction, Cost, Move
from brils.search.run import RunState

_COMPILED: dict[str, type] = {
    "construct": parts.CompiledConstruction,
    "perturb": parts.CompiledMove,
    "improve": parts.CompiledMove,
    "accept": parts.CompiledAcceptance,
    "cost": type(None),
}


@dataclass(frozen=True, kw_only=True)
class IteratedLocalSearch:
    """An algorithm to give `solve`. Parts left out are those of the published BRILS.

    construct(evaluator, rng) -> sequence
    perturb(sequence, evaluator, rng) -> sequence
    improve(sequence, evaluator, rng) -> sequence
    accept(candidate_cost, current_cost, rng) -> bool
    cost(sequence) -> float, in place of the objective in accepting and in choosing the best

    A part gets a list of its own, and the run's `numpy.random.Generator`. `brils.parts` has the
    compiled ones.
    """

    construct: Construction = field(default_factory=parts.BiasedNeh)
    perturb: Move = field(default_factory=parts.EnhancedSwap)
    improve: Move = field(default_factory=parts.InsertionSearch)
    accept: Acceptance | parts.CompiledAcceptance = field(default_factory=parts.Demon)
    cost: Cost | None = None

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

    def _search(self, run: RunState, initial: Jobs | None) -> None:
        improve = binding.move(self.improve, run, "improve")
        start = binding.construct(self.construct, run) if initial is None else initial
        run.offer(start)
        current = improve(start)
        current_score = run.offer(current)

        walk = self._compiled_walk(run, current)
        if walk is not None:
            return _run_in_slices(walk, run)

        perturb = binding.move(self.perturb, run, "perturb")
        accept = binding.acceptance(self.accept, run)
        while run.keeps_going():
            candidate = improve(perturb(current))
            run.iterations += 1
            score = run.offer(candidate)
            if accept(score, current_score):
                current, current_score = candidate, score

    def _compiled_walk(self, run: RunState, start: Jobs) -> Walk | None:
        """The same loop in the core, if no part of it is written in Python."""
        if (
            isinstance(self.perturb, parts.CompiledMove)
            and isinstance(self.improve, parts.CompiledMove)
            and isinstance(self.accept, parts.CompiledAcceptance)
            and self.cost is None
        ):
            perturb = self.perturb._start(run.inserter, run.rng)
            improve = self.improve._start(run.inserter, run.rng)
            accept = binding.compiled_acceptance(self.accept, run)
            return Walk(run.problem.shop, start, perturb, improve, accept)
        return None


def _run_in_slices(walk: Walk, run: RunState) -> None:
    with run.salvaging(walk.candidate):
        while run.keeps_going():
            has_new_best = walk.advance(SLICE, run.limits.iterations, run.best_score)
            run.iterations = walk.iterations
            if has_new_best:
                run.offer(walk.candidate, walk.candidate_score)
