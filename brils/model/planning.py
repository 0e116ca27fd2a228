"""The wider problem in which breaks may be planned. Its solutions are plans, as in src/shop."""

import math

import numpy as np
from numpy.typing import NDArray

from brils._core import breaks, timetable
from brils._core.shop import ALWAYS, NEVER
from brils.errors import InputError
from brils.model.checks import Jobs
from brils.model.instance import Instance
from brils.model.objective import Objective
from brils.model.problem import Problem
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule, evaluate
from brils.model.ticks import EXACT, divisions_for


def triggers_of(plan: Jobs, n_jobs: int) -> NDArray[np.int32]:
    """A view of them, as [machine, position]."""
    return plan[n_jobs:].reshape(-1, n_jobs)


class PlannedProblem(Problem):
    """`shop.rest` is 0 if no break could ever pay."""

    def __init__(
        self, instance: Instance, risk_model: RiskModel | None, objective: str | Objective = "total"
    ) -> None:
        plain = Problem(instance, risk_model, objective)
        if plain.min_break == 0:
            raise InputError(
                "planning breaks needs a min_break above zero (--min-break), "
                "for otherwise a break would take no time"
            )
        most_risk = (plain.prices.T * plain.ticks.counts.sum(axis=0)).sum()
        price = plain.shop.makespan_price
        if not plain.shop.has_risk or (plain.min_break - plain.shop.horizon) * price > most_risk:
            super().__init__(instance, risk_model, objective)
            return
        # A break must be a whole number of ticks too.
        finer = divisions_for(plain.min_break)
        slack = instance.n_jobs * math.ceil(finer * plain.min_break)
        if finer * plain.shop.horizon + slack >= EXACT:
            raise InputError("min_break is too long, or too fine, beside these times: round it")
        ticks = plain.ticks.finer(finer)
        super().__init__(instance, risk_model, objective, ticks=ticks, slack=slack, plans=True)

    def solution(self, jobs: Jobs, schedule: Schedule | None = None) -> Jobs:
        """A plan with no breaks, or with those of a schedule of these jobs."""
        n_jobs, n_machines = self.ticks.counts.shape
        triggers = np.full((n_machines, n_jobs), NEVER, dtype=np.int32)
        if schedule is not None and schedule.instance._runs_like(self.instance):
            mine = evaluate(self.instance, jobs, risk_model=self.risk_model, start=schedule.start)
            triggers[mine._period_table["machine"], mine._period_table["position"]] = ALWAYS
        return np.concatenate([jobs, triggers.ravel()])

    def settled(self, solution: Jobs) -> Jobs:
        """A plan that is no worse than this or than its bare sequence, with the slack used."""
        bare = self.solution(solution[: self.instance.n_jobs])
        plans = [bare, solution] if triggers_of(solution, self.instance.n_jobs).any() else [bare]
        return min(map(self._settle, plans), key=self.shop.score)

    def _settle(self, plan: Jobs) -> Jobs:
        settled = breaks.settle(self.shop, plan)
        may_slip = self.instance.flow == "blocking"
        return plan if may_slip and self._delays(plan, settled) else settled

    def _delays(self, plan: Jobs, other: Jobs) -> bool:
        """Whether the other plan ends later, or any job later where that has a cost."""
        shop, last = self.shop, self.ticks.counts[:, -1]
        old, new = (
            timetable.run(shop, one)[timetable.START, :, -1] + last for one in (plan, other)
        )
        if shop.has_job_costs:
            free_until = old if shop.flow_time_price else np.maximum(old, shop.fields["due"])
            if (new > free_until)[shop.fields["priority"] > 0].any():
                return True
        return bool(new.max() > old.max())

    def schedule(self, plan: Jobs) -> Schedule:
        starts = self.ticks.to_time(timetable.run(self.shop, plan)[timetable.START])
        jobs = plan[: self.instance.n_jobs]
        return evaluate(self.instance, jobs, risk_model=self.risk_model, start=starts)
