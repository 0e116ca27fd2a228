"""What happens at each station, and when. A station is a machine, or one of its units."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils._core import audit
from brils.model import summary
from brils.model.instance import Instance
from brils.model.schedule import Schedule

Times = NDArray[np.float64]


class Spans(NamedTuple):
    """Stretches of time that each belong to a job. They go by station, and then by time."""

    station: NDArray[np.int64]
    job: NDArray[np.int64]
    start: Times
    end: Times

    def at(self, index: Any) -> "Spans":
        return Spans(self.station[index], self.job[index], self.start[index], self.end[index])

    def edges(self, n_stations: int) -> NDArray[np.int64]:
        """Where those of each station begin, and then their number."""
        return self.station.searchsorted(np.arange(n_stations + 1))

    def by_station(self, n_stations: int) -> list["Spans"]:
        return [self.at(slice(*pair)) for pair in pairwise(self.edges(n_stations))]


class Closure(NamedTuple):
    """Machines that keep the same hours, and their closed windows as rows of from and to."""

    machines: list[int]
    windows: Times


def machines(instance: Instance) -> NDArray[np.int64]:
    """That of each station."""
    return np.arange(instance.n_machines).repeat(instance.units or 1)


def operations(schedule: Schedule) -> Spans:
    """Those that take time. Their pauses are within them."""
    return _spans(schedule, schedule.start, schedule.end, schedule.instance.times > 0)


def periods(schedule: Schedule) -> Spans:
    """In the order of the schedule's, each with its first job."""
    table = schedule._period_table
    station = schedule.instance._first_stations[table["machine"]] + table["unit"]
    return Spans(station, schedule._jobs[table["position"]], table["start"], table["end"])


def gaps(schedule: Schedule) -> dict[str, Spans]:
    """By the kinds of `style.GAPS`, if the plan has any. A changeover may lie within a break."""
    lost, found = summary.lost_times(schedule), {}
    if "changeover" in lost:
        tables = schedule._tables[[audit.CHANGEOVER_START, audit.FREE]]
        starts, ends = schedule._ticks.to_time(tables)
        found["changeover"] = _spans(schedule, starts, ends, lost["changeover"] > 0)
    machine, position, starts, ends = schedule._planned_breaks
    job = schedule._jobs[position].astype(np.int64)
    found["planned break"] = Spans(summary.stations_of(schedule)[job, machine], job, starts, ends)
    if (stays := lost.get("blocked")) is not None:
        found["blocked"] = _spans(schedule, schedule.end, schedule.end + stays, stays > 0)
    return {kind: spans for kind, spans in found.items() if len(spans.job)}


def _spans(schedule: Schedule, starts: Times, ends: Times, counts: NDArray[np.bool_]) -> Spans:
    machine, job = np.nonzero(counts.T)
    at = job, machine
    spans = Spans(summary.stations_of(schedule)[at], job, starts[at], ends[at])
    return spans.at(np.lexsort([spans.start, spans.station]))


def closures(schedule: Schedule) -> list[Closure]:
    """Up to the makespan. A machine that is never closed by then is in none."""
    groups: dict[object, list[int]] = {}
    for machine, windows in enumerate(schedule.instance._whole_fields["windows"] or ()):
        groups.setdefault(windows, []).append(machine)
    found = (Closure(own, schedule._closed(own[0], schedule.makespan)) for own in groups.values())
    return [closure for closure in found if len(closure.windows)]


def open_parts(schedule: Schedule, spans: Spans) -> Spans:
    """The spans with the closed windows cut out of them."""
    machine, parts = machines(schedule.instance)[spans.station], []
    is_whole = np.ones(len(machine), dtype=bool)
    for own, windows in closures(schedule):
        is_own = np.isin(machine, own)
        some, is_whole = spans.at(is_own), is_whole & ~is_own
        opens, closes = np.append(0, windows[:, 1]), np.append(windows[:, 0], np.inf)
        firsts = closes.searchsorted(some.start, "right")
        counts = opens.searchsorted(some.end, "left") - firsts
        index = np.arange(len(counts)).repeat(counts)
        stretch = np.arange(len(index)) + (firsts - counts.cumsum() + counts)[index]
        station, job, start, end = some.at(index)
        start, end = np.maximum(start, opens[stretch]), np.minimum(end, closes[stretch])
        parts.append(Spans(station, job, start, end))
    joined = Spans(*map(np.concatenate, zip(spans.at(is_whole), *parts, strict=True)))
    return joined.at(np.lexsort([joined.start, joined.station]))


def open_times(schedule: Schedule) -> Times:
    """By machine: how long it is open up to the makespan, over all its units."""
    times = np.full(schedule.instance.n_machines, schedule.makespan)
    for own, _ in closures(schedule):
        times[own] = schedule._open_by(own[0], np.array([schedule.makespan]))
    return np.asarray(times * (schedule.instance.units or 1))


def loads(schedule: Schedule) -> Times:
    """By machine: the share of its open time that goes to work and changeovers."""
    instance, open_for = schedule.instance, open_times(schedule)
    busy = instance.times + schedule.changeover if instance.changeovers else instance.times
    return np.asarray(busy.sum(axis=0) / np.where(open_for > 0, open_for, np.inf))
