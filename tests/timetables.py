"""When each operation runs, in plain Python, slow and exact. It shares nothing with the core."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from hours import Hours

ALWAYS_OPEN = Hours()


@dataclass(frozen=True)
class Plant:
    """An instance's fields, as tuples of exact numbers."""

    times: tuple
    release: tuple | None = None
    due: tuple | None = None
    priority: tuple | None = None
    skips: bool = False
    changeovers: tuple | None = None  # a table for each machine
    families: tuple | None = None
    current: tuple | None = None  # for each machine, the row that it is set up for, or None
    flow: str = "buffered"
    calendar: tuple | None = None  # Hours for each machine
    units: tuple | None = None
    before: tuple = ()

    def hours(self, machine):
        return self.calendar[machine] if self.calendar else ALWAYS_OPEN

    def n_units(self, machine):
        return self.units[machine] if self.units else 1

    @property
    def has_units(self):
        return max(self.units or [1]) > 1

    def allows(self, sequence):
        place = {job: i for i, job in enumerate(sequence)}
        return all(place.get(a, -1) < place.get(b, math.inf) for a, b in self.before)

    def route(self, job):
        return [k for k, time in enumerate(self.times[job]) if time or not self.skips]

    def released(self, job):
        return self.release[job] if self.release else 0

    def changeover(self, machine, previous, job):
        if self.changeovers is None:
            return 0
        origin = self.current and self.current[machine]
        origin = origin if previous is None else self.family(previous)
        return 0 if origin is None else self.changeovers[machine][origin][self.family(job)]

    def family(self, job):
        return self.families[job] if self.families else job


class Row(NamedTuple):
    """A job's way through the shop, with a value for each machine."""

    start: list[Fraction]
    end: list[Fraction]
    changeover: list[Fraction]
    blocked: list[Fraction]
    unit: list[int]

    def departure(self, k):
        return self.end[k] + self.blocked[k] if self.blocked[k] else self.end[k]


class Rests:
    """A break wherever a period would pass `limits[machine][position]`. 0 always asks for one."""

    def __init__(self, limits, min_break):
        self.limits, self.min_break = limits, min_break

    def __call__(self, position, machine, period, time):
        return self.min_break if period + time > self.limits[machine][position] else 0

    def is_break(self, gap):
        return gap > 0 and gap >= self.min_break


def as_plant(shop):
    return shop if isinstance(shop, Plant) else Plant(shop)


@dataclass
class Unit:
    free: Fraction = 0
    previous: int | None = None  # its last job
    worked_until: Fraction | None = None
    period: Fraction = 0  # the work since its last break

    def stretches(self, hours, start, time, rest, position, machine):
        """Of an operation that could start then, but for a break that `rest` asks for."""
        if rest and time and self.worked_until is not None:
            added = self.growth(hours.stretches(start, time), rest.is_break)
            start = max(start, self.worked_until + rest(position, machine, self.period, added))
        return hours.stretches(start, time)

    def growth(self, stretches, is_break):
        """The work that these stretches would add to its open period."""
        added, until = 0, self.worked_until
        for start, end in stretches:
            if is_break(start - until):
                break
            added, until = added + end - start, end
        return added

    def work(self, stretches, is_break):
        for start, end in stretches:
            if self.worked_until is not None and is_break(start - self.worked_until):
                self.period = 0
            self.worked_until, self.period = end, self.period + end - start


def timetable(shop, sequence, rest=None, delays=None, past=None):
    """A Row per position, with each operation as early as it can be, where it ends first.

    rest(position, machine, period, time): the break to plan ahead of an operation.
    delays[job][machine]: how much longer it waits for no reason.
    past: the work that has begun, as in days.py.
    """
    plant, rows = as_plant(shop), []
    m = len(plant.times[0])
    machines = [[Unit() for _ in range(plant.n_units(k))] for k in range(m)]

    def stretches_on(u, k, ready):
        unit, hours, time = machines[k][u], plant.hours(k), plant.times[job][k]
        free = unit.free
        if past and (job, k) in past.begun:
            start, own = past.begun[job, k]
            return hours.stretches(start, time) if u == own else [(math.inf, math.inf)]
        if past:
            free = max(free, past.changeover_from(k, u, plant.family(job)))
            ready = max(ready, past.now)
        free = hours.after_changeover(free, plant.changeover(k, unit.previous, job))
        start = max(ready, free if delays is None else free + delays[job][k])
        return unit.stretches(hours, start, time, rest, len(rows), k)

    for job in sequence:
        times, route, ready = plant.times[job], plant.route(job), plant.released(job)
        row = Row([], [], [0] * m, [0] * m, [0] * m)
        if plant.flow == "no-wait" and route:
            offsets = [0, *accumulate(times)]
            ready = max(ready, *(stretches_on(0, k, 0)[0][0] - offsets[k] for k in route))
        for k in range(m):
            stretches = [(row.end[-1] if k else plant.released(job),) * 2]
            if k in route:
                choices = [stretches_on(u, k, ready) for u in range(plant.n_units(k))]
                stretches = min(choices, key=lambda choice: choice[-1][1])
                row.unit[k], ready = choices.index(stretches), stretches[-1][1]
                unit = machines[k][row.unit[k]]
                row.changeover[k] = plant.changeover(k, unit.previous, job)
                if rest and times[k]:
                    unit.work(stretches, rest.is_break)
            row.start.append(stretches[0][0])
            row.end.append(stretches[-1][1])
        _block(plant, route, row)
        for k in route:
            unit = machines[k][row.unit[k]]
            unit.free, unit.previous = row.departure(k), job
        rows.append(row)
    return rows


def _block(plant, route, row):
    for k, following in pairwise(route if plant.flow == "blocking" else ()):
        row.blocked[k] = max(row.start[following] - row.end[k], 0)


def queues(plant, sequence, rows, machine):
    """For each unit, its jobs and their rows in turn. Only parallel units let jobs overtake."""
    visits = [pair for pair in zip(sequence, rows, strict=True) if machine in plant.route(pair[0])]
    if plant.has_units:
        visits.sort(key=lambda pair: (pair[1].start[machine], pair[1].end[machine]))
    units = range(plant.n_units(machine))
    return [[(job, row) for job, row in visits if row.unit[machine] == unit] for unit in units]


def rows_from(plant, sequence, start, unit=None):
    """The Rows of given starts and units, which are by job number."""
    m, rows = len(plant.times[0]), []
    for job in sequence:
        row, route = Row([], [], [0] * m, [0] * m, [0] * m), plant.route(job)
        for k, time in enumerate(plant.times[job]):
            ready = row.end[-1] if k else plant.released(job)
            row.start.append(start[job][k] if k in route else ready)
            row.end.append(plant.hours(k).stretches(row.start[k], time)[-1][1])
            row.unit[k] = int(unit[job][k]) if k in route and unit is not None else 0
        _block(plant, route, row)
        rows.append(row)
    for k in range(m):
        for queue in queues(plant, sequence, rows, k):
            for (previous, _), (job, row) in pairwise([(None, None), *queue]):
                row.changeover[k] = plant.changeover(k, previous, job)
    return rows


def faults(plant, sequence, start, unit=None):
    """Every (job, machine, rule) that these starts and units break."""
    rows, found = rows_from(plant, sequence, start, unit), set()
    for job, row in zip(sequence, rows, strict=True):
        route = plant.route(job)
        for k in route:
            real_start = plant.hours(k).stretches(row.start[k], plant.times[job][k])[0][0]
            is_broken = {
                "release": row.start[k] < plant.released(job),
                "closed": row.start[k] < real_start,
                "unit": not 0 <= row.unit[k] < plant.n_units(k),
            }
            found |= {(job, k, rule) for rule in is_broken if is_broken[rule]}
        for before, k in pairwise(route):
            wait = row.start[k] - row.end[before]
            if wait < 0 or (wait > 0 and plant.flow == "no-wait"):
                found.add((job, k, "route" if wait < 0 else "wait"))
    for k in range(len(plant.times[0])):
        for queue in queues(plant, sequence, rows, k):
            end = leaves = 0
            for job, row in queue:
                set_up = plant.hours(k).after_changeover(leaves, row.changeover[k])
                limits = {"busy": end, "blocked": leaves, "changeover": set_up}
                broken = [rule for rule, limit in limits.items() if row.start[k] < limit]
                found |= {(job, k, rule) for rule in broken[:1]}
                end, leaves = row.end[k], row.departure(k)
    return found
