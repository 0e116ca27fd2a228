"""One run of a search: its limits, its best sequence so far, and who is told of it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple, NoReturn, TypeAlias

import numpy as np

from brils._core import dispatch
from brils._core.bounds import lower_bound
from brils._core.interfaces import Inserter
from brils._core.steps import SLICE, Step
from brils.model import checks
from brils.model.checks import Jobs
from brils.model.instance import Instance
from brils.model.objective import weights_of
from brils.model.problem import BOUNDED, Problem
from brils.model.result import Improvement

if TYPE_CHECKING:
    from numpy.random import Generator

    from brils.search.evaluator import Evaluator

ENDLESS = 2**63 - 1


@dataclass(frozen=True)
class Progress:
    """What a callback or a stopping rule is shown.

    Attributes:
        elapsed: Seconds since the run began.
        iterations: How many it has made.
        best_cost: Under the objective.
        best_sequence: Job numbers, counted from 0.
        best_elapsed: When the best was found.
        best_iteration: In which iteration it was found.
    """

    elapsed: float
    iterations: int
    best_cost: float
    best_sequence: list[int]
    best_elapsed: float
    best_iteration: int


Observer: TypeAlias = Callable[[Progress], object]


class Limits(NamedTuple):
    started: float  # by perf_counter
    seconds: float
    iterations: int
    rules: Sequence[Observer]


def default_time_limit(instance: Instance) -> float:
    return min(0.01 * instance.n_jobs * instance.n_machines, 60)


def limits_for(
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


class Stop(BaseException):
    """Unwinds a search from wherever its end is noticed. The argument is the reason."""


class RunState:
    """A search offers its sequences here, and calls `check` between slices of work.

    Where breaks are planned, each "sequence" is a plan.
    """

    is_custom = False  # whether a caller's cost ranks the sequences

    def __init__(
        self,
        problem: Problem,
        limits: Limits,
        rng: "Generator",
        workers: int,
        callback: Observer | None,
    ) -> None:
        self.problem = problem
        self.limits = limits
        self.rng = rng
        self.workers = workers
        self.bound: float = lower_bound(problem.shop) if problem.features <= BOUNDED else 0
        self.iterations = 0
        self.best = np.arange(problem.instance.n_jobs, dtype=np.int32)  # until one is offered
        self.best_score = math.inf
        self.history: list[Improvement] = []
        self._callback = callback

    @cached_property
    def evaluator(self) -> "Evaluator":
        from brils.search.evaluator import Evaluator

        problem = self.problem
        weights = weights_of(problem.objective)
        return Evaluator(problem.instance, objective=weights, risk_model=problem.risk_model)

    @cached_property
    def inserter(self) -> Inserter:
        """Shared by the run's steps, which take turns."""
        return dispatch.inserter_for(self.problem.shop)

    @property
    def elapsed(self) -> float:
        return perf_counter() - self.limits.started

    @property
    def optimal(self) -> bool:
        return self.problem.can_prove and self.best_score <= self.bound

    @property
    def tick_score(self) -> float:
        return self.problem.shop.tick_price

    def score(self, sequence: Jobs) -> float:
        return self.problem.score(sequence)

    def cost_of(self, score: float) -> float:
        return self.problem.cost(score)

    def offer(self, sequence: Jobs, score: float | None = None) -> float:
        """Keep the sequence if it is the best yet, and return its score."""
        score = self.score(sequence) if score is None else score
        called_off = self._keep(sequence, score)
        if self.optimal:
            self.stop("optimal")
        if called_off:
            self.stop("callback")
        return score

    def check(self) -> None:
        """Stop if the time is up or a rule says so."""
        if self.elapsed >= self.limits.seconds:
            self.stop("time_limit")
        if self.limits.rules:
            progress = self._progress()
            if any(rule(progress) for rule in self.limits.rules):
                self.stop("stop")

    def keeps_going(self) -> bool:
        """The test between iterations. It stops the run where it would be false."""
        if self.iterations >= self.limits.iterations:
            self.stop("iterations")
        self.check()
        return True

    def stop(self, reason: str) -> NoReturn:
        raise Stop(reason)

    def apply(self, step: Step, sequence: Jobs) -> Jobs:
        """What a compiled step makes of a sequence."""
        sequence = sequence.copy()
        if not step.advance(sequence, SLICE):
            with self.salvaging(sequence):
                self.check()
                while not step.advance(sequence, SLICE):
                    self.check()
        return sequence

    @contextmanager
    def salvaging(self, unfinished: Jobs) -> Iterator[None]:
        """If the run ends in here, the half-improved sequence may still be its best."""
        try:
            yield
        except (Stop, KeyboardInterrupt):
            self.salvage(unfinished)
            raise

    def salvage(self, sequence: Jobs) -> None:
        """Like `offer`, for a run that is ending anyway."""
        self._keep(sequence, self.score(sequence))

    def absorb(self, other: "RunState") -> None:
        """Salvage the best of a sibling that has ended."""
        self.salvage(other.best)

    def working(self) -> AbstractContextManager[None]:
        """Around all that a thread does for this run."""
        return nullcontext()

    def sibling(self, rng: "Generator", rule: Observer) -> "RunState":
        """A run of one worker on the same problem and clock, that only `rule` watches."""
        return RunState(self.problem, self.limits._replace(rules=[rule]), rng, 1, None)

    def _keep(self, sequence: Jobs, score: float) -> bool:
        """Returns whether the callback, if this was a new best, asks to stop."""
        if score >= self.best_score:
            return False
        self.best, self.best_score = sequence.copy(), score
        self.history.append(Improvement(self.elapsed, self.iterations, self.cost_of(score)))
        return self._callback is not None and bool(self._callback(self._progress()))

    def _progress(self) -> Progress:
        now = self.elapsed
        if self.history:
            seconds, iteration, cost = self.history[-1]
        else:
            seconds, iteration, cost = now, self.iterations, self._unranked_cost()
        sequence = self.best[: self.problem.instance.n_jobs].tolist()
        return Progress(now, self.iterations, cost, sequence, seconds, iteration)

    def _unranked_cost(self) -> float:
        """That of `best`, while no sequence has been kept."""
        return self.cost_of(self.score(self.best))


# An algorithm. It is given the warm start, if any, and runs until its run stops it.
Search: TypeAlias = Callable[[RunState, Jobs | None], None]
