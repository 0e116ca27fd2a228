"""A run in which a caller's cost ranks the sequences, and what it reports."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from brils._core.custom_costs import PointerMeter
from brils._core.custom_search import CustomInserter
from brils._core.interfaces import Inserter
from brils.model import checks
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.search.custom import swallowed
from brils.search.custom.costs import CostError, Meters
from brils.search.run import Limits, Observer, RunState

if TYPE_CHECKING:
    from numpy.random import Generator


class CustomRun(RunState):
    """Its scores are the caller's costs. Every call goes through `meter`, which keeps the best."""

    is_custom = True

    def __init__(
        self,
        problem: Problem,
        limits: Limits,
        rng: "Generator",
        workers: int,
        callback: Observer | None,
        meters: Meters,
    ) -> None:
        super().__init__(problem, limits, rng, workers, callback)
        self.meter = meters(problem.shop.n_jobs, limits.started + limits.seconds)
        self.bound = -math.inf
        self._meters = meters

    @cached_property
    def inserter(self) -> Inserter:
        return CustomInserter(self.problem.shop, self.meter)

    @property
    def tick_score(self) -> float:
        return float(self.problem.ticks.unit)

    def score(self, sequence: Jobs) -> float:
        cost = self.meter.cost(sequence)
        if self.meter.has_ended:
            self.check()
        return cost

    def cost_of(self, score: float) -> float:
        return score

    def check(self) -> None:
        meter = self.meter
        if meter.failure is not None:
            self._raise(meter.failure, meter.culprit)
        if meter.best_cost < self.best_score:
            self.offer(meter.best, meter.best_cost)
        if meter.has_ended:
            self.stop("time_limit")
        super().check()
        meter.wake()

    def salvage(self, sequence: Jobs) -> None:
        """With no further call, which might be slow or fail again."""
        self._keep(self.meter.best, self.meter.best_cost)

    def absorb(self, other: RunState) -> None:
        assert isinstance(other, CustomRun)
        self.meter.adopt(other.meter.best, other.meter.best_cost)
        self.salvage(self.best)

    def sibling(self, rng: "Generator", rule: Observer) -> "CustomRun":
        limits = self.limits._replace(rules=[rule])
        other = CustomRun(self.problem, limits, rng, 1, None, self._meters)
        other.best = self.best
        return other

    @contextmanager
    def working(self) -> Iterator[None]:
        with ExitStack() as stack:
            if isinstance(self.meter, PointerMeter):
                stack.enter_context(swallowed.watched(self.meter))
            stack.callback(self.salvage, self.best)
            yield

    def _unranked_cost(self) -> float:
        return math.inf

    def _raise(self, failure: BaseException | float, culprit: list[int] | None) -> None:
        place = "" if culprit is None else f", for the sequence {checks.describe(culprit)}"
        if isinstance(failure, float):
            hint = "a number" if math.isnan(failure) else "above minus infinity"
            raise CostError(f"what cost returns must be {hint}, not {failure}{place}")
        if type(failure) is CostError:
            raise CostError(f"{failure}{place}") from failure.__cause__
        if isinstance(failure, Exception):
            raise CostError(f"cost raised {failure!r}{place}") from failure
        raise failure
