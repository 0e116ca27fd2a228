"""When each operation runs, in plain Python, slow and exact. It shares nothing with the core."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple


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

    def route(self, job):
        return [k for k, time in enumerate(self.times[job]) if time or not self.skips]

    def released(self, job):
        return self.release[job] if self.release else 0

    def changeover(self, machine, previous, job):
        if self.changeovers is None:
            return 0
        row = self.families or range(len(self.times))
        origin = row[previous] if previous is not None else self.current and self.current[machine]
        return 0 if origin is None else self.changeovers[machine][origin][row[job]]


class Row(NamedTuple):
    """A job's way through the shop, with a value for each machine."""

    start: list[Fraction]
    end: list[Fraction]
    changeover: list[Fraction]
    blocked: list[Fraction]


class Rests:
    """A break wherever a period would pass `limits[machine][position]`. 0 always asks for one."""

    def __init__(self, limits, min_break):
        self.limits, self.min_break = limits, min_break

    def __call__(self, position, machine, period, time):
        return self.min_break if period + time > self.limits[machine][position] else 0

    def is_break(self, gap):
        return gap >= self.min_break


def as_plant(shop):
    return shop if isinstance(shop, Plant) else Plant(shop)


def timetable(shop, sequence, rest=None, delays=None):
    """A Row per position, with each operation as early as it can be.

    rest(position, machine, period, time): the break to plan ahead of an operation.
    delays[job][machine]: how much longer it waits for no reason.
    """
    plant = as_plant(shop)
    m = len(plant.times[0])
    rows, free, previous, worked_until, period = [], [0] * m, [None] * m, [None] * m, [0] * m
    for position, job in enumerate(sequence):
        times, route, ready = plant.times[job], plant.route(job), plant.released(job)
        row, available = Row([], [], [0] * m, [0] * m), {}
        for k in route:
            row.changeover[k] = plant.changeover(k, previous[k], job)
            available[k] = free[k] + row.changeover[k]
            if rest and times[k] and worked_until[k] is not None:
                rested = worked_until[k] + rest(position, k, period[k], times[k])
                available[k] = max(available[k], rested)
            if delays is not None:
                available[k] += delays[job][k]
        if plant.flow == "no-wait" and route:
            offsets = [0, *accumulate(times)]
            available[route[0]] = max(available[k] - offsets[k] for k in route)
        for k, time in enumerate(times):
            row.start.append(max(ready, available.get(k, ready)))
            row.end.append(ready := row.start[k] + time)
        if plant.flow == "blocking":
            for k, following in pairwise(route):
                row.blocked[k] = row.start[following] - row.end[k]
        for k in route:
            free[k], previous[k] = row.end[k] + row.blocked[k], job
            if rest and times[k]:
                if worked_until[k] is not None and rest.is_break(row.start[k] - worked_until[k]):
                    period[k] = 0
                worked_until[k], period[k] = row.end[k], period[k] + times[k]
        rows.append(row)
    return rows


def faults(plant, sequence, start):
    """Every (job, machine, rule) that these start times break. `start` has rows by job number."""
    found = set()
    for job in sequence:
        route, times = plant.route(job), plant.times[job]
        found |= {(job, k, "release") for k in route if start[job][k] < plant.released(job)}
        for before, k in pairwise(route):
            wait = start[job][k] - start[job][before] - times[before]
            if wait < 0 or (wait > 0 and plant.flow == "no-wait"):
                found.add((job, k, "route" if wait < 0 else "wait"))
    for k in range(len(plant.times[0])):
        for previous, job in pairwise([None, *(j for j in sequence if k in plant.route(j))]):
            end = leaves = 0 if previous is None else start[previous][k] + plant.times[previous][k]
            if previous is not None and plant.flow == "blocking":
                leaves = next((start[previous][i] for i in plant.route(previous) if i > k), end)
            set_up = leaves + plant.changeover(k, previous, job)
            limits = {"busy": end, "blocked": leaves, "changeover": set_up}
            broken = [rule for rule, limit in limits.items() if start[job][k] < limit]
            found |= {(job, k, rule) for rule in broken[:1]}
    return found
