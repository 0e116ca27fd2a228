"""A day that goes wrong: a shop changes while its plan runs, and the oracle checks the next."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import product

import numpy as np
import oracle
from cases import Case, instance_of
from plants import full_case, random_case
from shops import frozen
from timetables import faults, queues, timetable

import brils

EVENTS = ["rush", "cancelled", "stopped", "times", "due", "family", "down", "first"]
BY_JOB = "times", "release", "due", "priority", "families"


def part_of(plant, jobs):
    """The plant with only these of its jobs."""
    lists = {name: getattr(plant, name) for name in BY_JOB}
    changes = {name: tuple(values[j] for j in jobs) for name, values in lists.items() if values}
    if plant.changeovers and not plant.families:
        changes["families"] = tuple(jobs)
    pairs = [(jobs.index(a), jobs.index(b)) for a, b in plant.before if {a, b} <= set(jobs)]
    return replace(plant, **changes, before=tuple(pairs))


def with_value(plant, name, job, value):
    values = getattr(plant, name)
    return replace(plant, **{name: (*values[:job], value, *values[job + 1 :])}) if values else plant


@dataclass(frozen=True)
class Past:
    now: Fraction = 0
    begun: dict = field(default_factory=dict)  # (job, machine): start and unit
    set_ups: dict = field(default_factory=dict)  # (machine, unit, family): when that one began

    def changeover_from(self, machine, unit, family):
        return self.set_ups.get((machine, unit, family), self.now)


@dataclass(frozen=True, eq=False)
class Day:
    """`world` has every job that there ever is. The plan has `jobs`, and then the `gone`."""

    world: Case
    jobs: list
    options: dict
    old: "Day | None" = None
    now: Fraction = 0
    gone: tuple = ()
    first: tuple = ()

    @property
    def names(self):
        return [f"J{job}" for job in (*self.jobs, *self.gone)]

    @cached_property
    def instance(self):
        names = self.names[: len(self.jobs)]
        return instance_of(part_of(self.world.plant, self.jobs), names=names)

    @cached_property
    def result(self):
        if self.old is None:
            return brils.solve(self.instance, **self.world.settings, **self.options)
        options = {"objective": self.world.objective, "first": self.first, **self.options}
        return brils.replan(self.old.result, self.instance, now=float(self.now), **options)

    @cached_property
    def case(self):
        """Of the plan."""
        plant = part_of(self.world.plant, [*self.jobs, *self.gone])
        plant = replace(plant, skips=self.result.schedule.instance.skips)
        return replace(self.world, plant=plant)

    @cached_property
    def rows(self):
        schedule = self.result.schedule
        return self.case.audit(schedule.sequence, schedule.start, schedule.unit)

    def operations(self):
        """Job of the world, machine, unit, start, and when its changeover began, unit by unit."""
        plant, jobs = self.case.plant, [*self.jobs, *self.gone]
        for k in range(self.case.n_machines):
            for unit, queue in enumerate(queues(plant, self.result.sequence, self.rows, k)):
                free = 0
                for job, row in queue:
                    if (job, k) not in self.past.begun:
                        free = max(free, self.past.changeover_from(k, unit, plant.family(job)))
                        assert (
                            plant.hours(k).after_changeover(free, row.changeover[k]) <= row.start[k]
                        )
                    yield jobs[job], k, unit, row.start[k], free
                    free = row.departure(k)

    @cached_property
    def past(self):
        past, jobs, seen = Past(self.now), [*self.jobs, *self.gone], set()
        for job, k, unit, start, set_up in self.old.operations() if self.old else ():
            if start < self.now and k in self.case.plant.route(jobs.index(job)):
                past.begun[jobs.index(job), k] = start, unit
            elif start >= self.now and (k, unit) not in seen:
                seen.add((k, unit))
                past.set_ups[k, unit, self.old.world.plant.family(job)] = min(set_up, self.now)
        return past

    def check(self):
        """That the plan is feasible, costed rightly, and true to the past."""
        self.case.check(self.result)
        jobs, found = [*self.jobs, *self.gone], {}
        for job, k, unit, start, _ in self.operations():
            if start < self.now:
                found[jobs.index(job), k] = start, unit
        assert found == self.past.begun
        started = {job for job, _ in found}
        waiting = [self.names[job] for job in self.result.sequence if job not in started]
        assert waiting[: len(self.first)] == list(self.first)
        if not self.options["plan_breaks"]:
            assert self.result.schedule.breaks == ()

    def least(self):
        """Of the plans in which each job goes through the shop in turn."""
        case, costs = self.case, []
        for sequence in case.sequences:
            rows = timetable(case.plant, sequence, case.rests(), past=self.past)
            by_job = [rows[sequence.index(job)] for job in range(case.n_jobs)]
            starts, units = [row.start for row in by_job], [row.unit for row in by_job]
            if not faults(case.plant, sequence, starts, units):
                costs.append(
                    oracle.cost(case.plant, sequence, case.model, case.objective, rows=rows)
                )
        return float(min(costs, default=np.inf))

    def moment(self, seed):
        """By turns 0, a start, a time between ticks, and one after the end."""
        rng, starts = np.random.default_rng(seed), [one[3] for one in self.operations()] or [0]
        start = starts[rng.integers(len(starts))]
        choices = [0, start, start + 1, start + Fraction(1, 4), int(self.result.makespan) + 2]
        return max(self.now, choices[rng.choice(5, p=[0.05, 0.25, 0.35, 0.3, 0.05])])

    def then(self, now, events=(), seed=0):
        """None of the events contradicts the begun work."""
        rng, plant, jobs = np.random.default_rng(seed), self.world.plant, list(self.jobs)
        begun = {(job, k) for job, k, _, start, _ in self.operations() if start < now}
        started, machines = {job for job, _ in begun}, range(self.world.n_machines)
        waiting = rng.permutation([job for job in jobs if job not in started]).tolist()
        gone, first = list(self.gone), ()
        if "rush" in events:
            held = {a for a, b in plant.before if b in started}
            known = {*jobs, *gone, *held}
            jobs = [job for job in range(self.world.n_jobs) if job not in known][:1] + jobs
        if "cancelled" in events and waiting and len(jobs) > 1:
            jobs.remove(waiting.pop())
        if "stopped" in events and not plant.changeovers and len(jobs) > 1:
            for job in sorted(started.intersection(jobs))[-1:]:
                jobs.remove(job)
                gone.append(job)
                times = tuple(plant.times[job][k] * ((job, k) in begun) for k in machines)
                plant = replace(plant, priority=plant.priority or (1,) * self.world.n_jobs)
                plant = replace(plant, before=tuple(one for one in plant.before if job not in one))
                for name, value in zip(BY_JOB, [times, 0, None, 0], strict=False):
                    plant = with_value(plant, name, job, value)
        if "times" in events:
            times = [list(row) for row in plant.times]
            for job, k in product(jobs, machines):
                if (
                    times[job][k]
                    and (job, k) not in begun
                    and not (plant.flow == "no-wait" and job in started)
                ):
                    times[job][k] = int(rng.integers(1, times[job][k] + 1))
            plant = replace(plant, times=frozen(times))
        for job in waiting[:1] * ("due" in events):
            plant = with_value(plant, "due", job, now)
        for job in waiting * ("family" in events and bool(plant.changeovers)):
            plant = with_value(plant, "families", job, int(rng.integers(len(plant.changeovers[0]))))
        if "down" in events and plant.flow != "no-wait":
            calendar, k = [plant.hours(k) for k in machines], rng.choice(machines)
            if calendar[k].pauses:
                calendar[k] = replace(calendar[k], closed=(*calendar[k].closed, (now, now + 7)))
            plant = replace(plant, calendar=tuple(calendar))
        if "first" in events and not any(a in waiting and b in started for a, b in plant.before):
            first = tuple(f"J{j}" for j in waiting if all(j != b for _, b in plant.before))[:2]
        order = sorted(gone, key=[*self.jobs, *self.gone].index)
        return Day(
            replace(self.world, plant=plant), jobs, self.options, self, now, tuple(order), first
        )


def morning(n, m, seed, iterations=1):
    """The first plan, for all jobs but two."""
    case = (full_case if seed % 4 else random_case)(n + 2, m, seed)
    case = case.with_breaks(seed) if seed % 3 == 0 else case
    tau = case.model.tau or max(1, *map(max, case.plant.times))
    case = replace(case, model=replace(case.model, tau=tau))
    plans = seed % 3 == 0 or case.model.max_run is not None
    return Day(case, list(range(n)), {"plan_breaks": plans, "iterations": iterations, "seed": seed})


def eventful(day, seed):
    events = [
        name for name in EVENTS if np.random.default_rng([seed, *name.encode()]).random() < 0.3
    ]
    return day.then(day.moment(seed), events, seed)
