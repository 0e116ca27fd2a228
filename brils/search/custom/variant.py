"""What a cost of the caller's own may be combined with, and the result of a search by it."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from brils.errors import InputError
from brils.model.checks import Jobs
from brils.model.objective import CUSTOM
from brils.model.problem import FEATURES, Problem
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.search.custom.costs import CostError, meters_for
from brils.search.custom.run import CustomRun
from brils.search.run import Limits, Observer, RunState
from brils.search.variants import Variant, check_request

if TYPE_CHECKING:
    from numpy.random import Generator

_WHO, _WHY = "a cost of your own", "it is shown only the sequence"


class WithCustomCost(Variant):
    """The schedule is the sequence's own timetable: no job overtakes, and no break is planned.

    The cost is the objective, or else that of an IteratedLocalSearch.
    """

    def __init__(
        self,
        plain: Problem,
        cost: object,
        is_objective: bool,
        algorithm: str,
        plan_breaks: bool,
        uncertainty: object,
    ) -> None:
        plain.require(FEATURES.keys() - {"past"}, _WHO, f"{_WHY}. Use solve, with first")
        if algorithm not in ("auto", "custom"):
            raise InputError(
                f'the algorithm "{algorithm}" can\'t go by {_WHO}: '
                'use "auto" or an IteratedLocalSearch'
            )
        if uncertainty is not None:
            raise InputError(f"{_WHO} can't allow for uncertainty: average the scenarios in it")
        self.plans_breaks = check_request(plain, algorithm, plan_breaks)
        if self.plans_breaks and plain.risk_model.max_run is None:
            raise InputError(f"{_WHO} can't go with plan_breaks: {_WHY}")
        plain.takes_placements = False
        super().__init__(plain, math.inf)
        self._meters, self._is_objective = meters_for(cost), is_objective

    def run(
        self, limits: Limits, rng: "Generator", workers: int, callback: Observer | None
    ) -> RunState:
        return CustomRun(self.problem, limits, rng, workers, callback, self._meters)

    def start(self, initial: Iterable[int | str] | Schedule | None) -> Jobs:
        return super().start(initial.sequence if isinstance(initial, Schedule) else initial)

    def result(self, run: RunState, algorithm: str, seed: int, reason: str) -> Result:
        if self._is_objective and not run.history and reason != "interrupted":
            raise CostError(
                "the cost is infinity for every sequence"
                if reason == "optimal"
                else "the cost was infinity for every sequence tried: give an allowed one as "
                "initial, or return a large cost for each rule that is broken"
            )
        schedule, history = self.schedule(run), tuple(run.history)
        return self._report(run, algorithm, seed, reason, schedule, history, CUSTOM, run.bound)

    def failed(self, error: InputError, run: RunState, algorithm: str, seed: int) -> None:
        if not isinstance(error, CostError):
            return
        if error.__cause__ and not self._is_objective:  # like an exception in any other part
            raise error.__cause__ from error.__cause__.__cause__
        error.result = self.result(run, algorithm, seed, "error") if run.history else None
