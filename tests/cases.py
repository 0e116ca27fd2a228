"""A plant with a risk model and an objective, as the oracle sees it and as brils does."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import permutations, product

import numpy as np
import oracle
from hours import DAY
from shops import frozen, shuffled
from timetables import Plant, Rests, faults, rows_from, timetable

import brils
from brils import Objective
from brils.model import planning, solutions
from brils.model.problem import Problem

MONDAY = datetime(2027, 3, 1)
TIME_UNITS = {1: "hours", 24: "days", Fraction(1, 60): "minutes", Fraction(1, 3600): "seconds"}


@dataclass(frozen=True, eq=False)
class Case:
    plant: Plant
    model: brils.RiskModel
    objective: str | Objective = "total"

    @property
    def n_jobs(self):
        return len(self.plant.times)

    @property
    def n_machines(self):
        return len(self.plant.times[0])

    @cached_property
    def instance(self):
        return instance_of(self.plant)

    @property
    def settings(self):
        return {"objective": self.objective, "risk_model": self.model}

    @property
    def options(self):
        """Those of `solve`."""
        return self.settings | {"plan_breaks": self.model.max_run is not None}

    @cached_property
    def problem(self):
        return Problem(self.instance, self.model, self.objective)

    @cached_property
    def planned(self):
        return planning.planned(self.problem, self.objective)

    @cached_property
    def max_runs(self):
        return oracle.max_runs(self.model, self.n_machines)

    @cached_property
    def _costs(self):
        return {}

    def rests(self, limits=None):
        """The breaks that `max_run` forces, and those that some limits of `Rests` ask for."""
        if limits is None and self.model.max_run is None:
            return None
        limits = limits or [[math.inf] * self.n_jobs] * self.n_machines
        capped = [
            [min(one, cap) for one in own] for own, cap in zip(limits, self.max_runs, strict=True)
        ]
        return Rests(capped, oracle.exact(self.model.min_break))

    def timetable(self, sequence, delays=None):
        return timetable(self.plant, sequence, self.rests(), delays)

    def cost(self, sequence, limits=None):
        """The oracle's, which is kept for the next build."""
        if (key := (tuple(sequence), limits)) not in self._costs:
            rests = self.rests(limits)
            self._costs[key] = oracle.cost(self.plant, key[0], self.model, self.objective, rests)
        return self._costs[key]

    def cost_if_allowed(self, sequence):
        return self.cost(sequence) if self.plant.allows(sequence) else math.inf

    def audit(self, sequence, start, unit):
        """The rows of a timetable in floats, which must keep every rule."""
        start = [[oracle.exact(round(time, 6)) for time in row] for row in start.tolist()]
        assert sorted(sequence) == list(range(self.n_jobs))
        assert self.plant.allows(sequence), self
        assert not faults(self.plant, sequence, start, unit), self
        rows = rows_from(self.plant, sequence, start, unit)
        for k, *_, work, _ in oracle.priced_periods(self.plant, sequence, self.model, rows):
            assert work <= self.max_runs[k], self
        return rows

    def audited_cost(self, sequence, start, unit):
        rows = self.audit(sequence, start, unit)
        return float(oracle.cost(self.plant, sequence, self.model, self.objective, rows=rows))

    def check(self, result):
        """That it is feasible, and that all it says of its cost is true."""
        schedule = result.schedule
        cost = self.audited_cost(schedule.sequence, schedule.start, schedule.unit)
        for claim in result.objective_value, result.history[-1].cost:
            assert math.isclose(claim, cost, rel_tol=1e-11, abs_tol=1e-11), (claim, cost, self)
        assert result.lower_bound <= result.objective_value, self

    def limits(self, plan):
        """What the triggers of a plan stand for."""
        problem, n, limits = self.planned, self.n_jobs, []
        for k, tau in enumerate(np.broadcast_to(problem.risk_model.tau, self.n_machines).tolist()):
            thresholds = [oracle.exact(t) * oracle.exact(tau) for t in self.model.thresholds]
            top = max(np.extract(problem.prices[k] > 0, thresholds), default=0)
            by_trigger = [math.inf, 0, *(min(threshold, top) for threshold in thresholds)]
            limits.append([by_trigger[trigger] for trigger in plan[n + k * n :][:n]])
        return frozen(limits)

    def plan_cost(self, plan):
        return self.cost(plan[: self.n_jobs].tolist(), self.limits(plan))

    def plan_schedule(self, plan):
        return solutions.schedule_of(self.planned, plan)

    def shuffled(self, seed):
        """A sequence that breaks no pair."""
        waiting, sequence = shuffled(self.n_jobs, seed), []
        while waiting:
            held = {later for earlier, later in self.plant.before if earlier in waiting}
            sequence.append(next(job for job in waiting if job not in held))
            waiting.remove(sequence[-1])
        return sequence

    def random_plan(self, seed):
        size, kinds = self.n_jobs * self.n_machines, 2 + len(self.model.thresholds)
        triggers = np.random.default_rng(seed).integers(kinds, size=size)
        return np.int32([*self.shuffled(seed), *triggers])

    @cached_property
    def sequences(self):
        return list(filter(self.plant.allows, permutations(range(self.n_jobs))))

    @cached_property
    def least(self):
        return float(min(map(self.cost, self.sequences)))

    @cached_property
    def least_with_breaks(self):
        choices = [(math.inf, *rest) for rest in product([0, math.inf], repeat=self.n_jobs - 1)]
        plans = product(self.sequences, product(choices, repeat=self.n_machines))
        return float(min(self.cost(*plan) for plan in plans))

    def model_in(self, unit):
        tau = self.model.tau and np.divide(self.model.tau, float(unit))
        max_run = self.model.max_run and [float(limit / unit) for limit in self.max_runs]
        min_break = self.model.min_break / float(unit)
        return replace(self.model, tau=tau, min_break=min_break, max_run=max_run)

    def with_breaks(self, seed):
        """Breaks are short enough to pay, and by turns no whole number of ticks."""
        min_break = max(map(max, self.plant.times)) // 8 + 1 + seed % 2 / 2
        return replace(self, model=replace(self.model, min_break=min_break))


def instance_of(plant, unit=1, names=None):
    """With so many of the plant's time units in one of its own."""

    def scaled(values):
        return values and [None if value is None else float(value / unit) for value in values]

    changeovers, current = None, plant.current or (None,)
    if plant.changeovers:
        tables = [list(map(scaled, table)) for table in plant.changeovers]
        changeovers = brils.Changeovers(
            tables if len(set(plant.changeovers)) > 1 else tables[0],
            families=plant.families,
            current=current if len(set(current)) > 1 else current[0],
        )
    return brils.Instance(
        list(map(scaled, plant.times)),
        release=scaled(plant.release),
        due=scaled(plant.due),
        priority=plant.priority and list(map(float, plant.priority)),
        skips=plant.skips,
        changeovers=changeovers,
        flow=plant.flow,
        calendar=plant.calendar and calendar_of(plant.calendar, unit),
        units=plant.units,
        before=plant.before or None,
        job_names=names,
    )


def calendar_of(machines, unit):
    def text(day, begins, ends):
        return f"{MONDAY + timedelta(day):%a} {begins}:00-{ends % DAY}:00"

    closed = [[[float(edge / unit) for edge in one] for one in own.closed] for own in machines]
    pauses, weekly = [own.pauses for own in machines], {}
    if any(own.shifts or own.holidays for own in machines):
        weekly = {
            "start": MONDAY + timedelta(hours=machines[0].clock),
            "time_unit": TIME_UNITS[unit],
            "shifts": ["; ".join(text(*shift) for shift in own.shifts) or None for own in machines],
            "holidays": [MONDAY + timedelta(day) for day in machines[0].holidays],
        }
    return brils.Calendar(closed, pauses=pauses, **weekly)
