"""The orchestrator: construct, then perturb, improve and accept until the run stops."""

from dataclasses import dataclass, fields

from brils._core.walk import Walk
from brils.model import checks
from brils.model.checks import Jobs
from brils.search import parts
from brils.search.parts import CompiledAcceptance, CompiledStep
from brils.search.run import SLICE, Run


@dataclass(frozen=True, kw_only=True)
class IteratedLocalSearch:
    """An algorithm to give `solve`. Parts left out are those of the published BRILS.

    construct(evaluator, rng) -> sequence
    perturb(sequence, evaluator, rng) -> sequence
    improve(sequence, evaluator, rng) -> sequence
    accept(candidate_cost, current_cost, rng) -> bool
    cost(sequence) -> float, in place of the objective in accepting and in choosing the best

    A part gets a list of its own, and the run's `numpy.random.Generator`.
    """

    construct: parts.Construct | CompiledStep = parts.BIASED_NEH
    perturb: parts.Change | CompiledStep = parts.ENHANCED_SWAP
    improve: parts.Change | CompiledStep = parts.INSERTION_SEARCH
    accept: parts.Accept | CompiledAcceptance = parts.DEMON
    cost: parts.Cost | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            part = getattr(self, field.name)
            if not isinstance(part, type(field.default)):
                checks.function(part, field.name)

    def _search(self, run: Run, initial: Jobs | None) -> None:
        improve = parts.bind_change(self.improve, run, "improve")
        start = parts.construct(self.construct, run) if initial is None else initial
        run.offer(start)
        current = improve(start)
        current_score = run.offer(current)

        walk = self._compiled_walk(run, current)
        if walk is not None:
            return _run_in_slices(walk, run)

        perturb = parts.bind_change(self.perturb, run, "perturb")
        accept = parts.bind_accept(self.accept, run)
        while run.keeps_going():
            candidate = improve(perturb(current))
            run.iterations += 1
            score = run.offer(candidate)
            if accept(score, current_score):
                current, current_score = candidate, score

    def _compiled_walk(self, run: Run, start: Jobs) -> Walk | None:
        """The same loop in the core, if no part of it is written in Python."""
        if (
            isinstance(self.perturb, CompiledStep)
            and isinstance(self.improve, CompiledStep)
            and isinstance(self.accept, CompiledAcceptance)
            and self.cost is None
        ):
            steps = self.perturb.start(run), self.improve.start(run)
            return Walk(run.problem.shop, start, *steps, self.accept.start(run))
        return None


def _run_in_slices(walk: Walk, run: Run) -> None:
    with run.salvaging(walk.candidate):
        while run.keeps_going():
            has_new_best = walk.advance(SLICE, run.limits.iterations, run.best_score)
            run.iterations = walk.iterations
            if has_new_best:
                run.offer(walk.candidate, walk.candidate_score)
