"""The wider problem in which breaks may be planned. Its solutions are plans, as in src/shop."""

import math

import numpy as np
from numpy.typing import NDArray

from brils._core import breaks, timetable
from brils._core.shop import ALWAYS, NEVER
from brils.errors import InputError
from brils.model.checks import Jobs
from brils.model.instance import Instance
from brils.model.problem import Problem
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule, evaluate
from brils.model.ticks import EXACT, divisions_for


def triggers_of(plan: Jobs, n_jobs: int) -> NDArray[np.int32]:
    """A view of them, as [machine, position]."""
    return plan[n_jobs:].reshape(-1, n_jobs)


class PlannedProblem(Problem):
    """`shop.rest` is 0 if no break could ever pay."""

    def __init__(self, instance: Instance, risk_model: RiskModel | None) -> None:
        plain = Problem(instance, risk_model, "total")
        if plain.min_break == 0:
            raise InputError(
                "planning breaks needs a min_break above zero (--min-break), "
                "for otherwise a break would take no time"
            )
        worst = (
            plain.shop.horizon
            + (plain.prices.T * plain.ticks.counts.sum(axis=0)).sum() / plain.scale
        )
        if not plain.shop.has_risk or plain.min_break > worst:
            super().__init__(instance, risk_model, "total")
            return
        # A break must be a whole number of ticks too.
        finer = divisions_for(plain.min_break)
        horizon = finer * plain.shop.horizon + instance.n_jobs * math.ceil(finer * plain.min_break)
        if horizon >= EXACT:
            raise InputError("min_break is too long, or too fine, beside these times: round it")
        ticks = plain.ticks.finer(finer)
        super().__init__(instance, risk_model, "total", ticks=ticks, horizon=horizon, plans=True)

    def solution(self, jobs: Jobs, schedule: Schedule | None = None) -> Jobs:
        """A plan with no breaks, or with those of a schedule of these jobs."""
        n_jobs, n_machines = self.ticks.counts.shape
        triggers = np.full((n_machines, n_jobs), NEVER, dtype=np.int32)
        if schedule is not None and np.array_equal(schedule.instance.times, self.instance.times):
            mine = evaluate(self.instance, jobs, risk_model=self.risk_model, start=schedule.start)
            triggers[mine._period_table["machine"], mine._period_table["position"]] = ALWAYS
        return np.concatenate([jobs, triggers.ravel()])

    def settled(self, solution: Jobs) -> Jobs:
        """A plan that is no worse than this or than its bare sequence, with the slack used."""
        bare = self.solution(solution[: self.instance.n_jobs])
        plans = [bare, solution] if triggers_of(solution, self.instance.n_jobs).any() else [bare]
        return min((breaks.settle(self.shop, plan) for plan in plans), key=self.shop.score)

    def schedule(self, plan: Jobs) -> Schedule:
        starts = self.ticks.to_time(timetable.earliest_starts(self.shop, plan))
        jobs = plan[: self.instance.n_jobs]
        return evaluate(self.instance, jobs, risk_model=self.risk_model, start=starts)
