"""A list for each station: what it does, in the order of time."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from brils.model import summary
from brils.model.schedule import Schedule
from brils.report import dates, facts, jobs, stations
from brils.report.stations import Spans
from brils.report.worksheets import Aside, Entry

_OPERATION, _CHANGEOVER, _BREAK, _BOTH = "Operation", "Changeover", "Break", "Changeover, break"
_MOST_PAUSES = 2  # of one row, that are told one by one


class Lists:
    """Operations are rows, and changeovers and planned breaks are asides among them."""

    def __init__(self, outcome: facts.Outcome) -> None:
        self._schedule = schedule = facts.schedule_of(outcome)
        self._instance = instance = schedule.instance
        self._wording, self._now = dates.Wording(instance), facts.replanned_at(outcome)
        self.names = summary.station_names(instance)
        self._machines = stations.machines(instance)
        self._windows = {k: closed for own, closed in stations.closures(schedule) for k in own}

        self._spans, self._kinds = _entries(schedule)
        self._edges = self._spans.edges(len(self.names))
        self.lengths: list[int] = np.diff(self._edges).tolist()

        self._lost = summary.lost_times(schedule)
        self._from, self._to = jobs.changed_from(schedule), jobs.families(instance)
        self._is_late = schedule._late_by > 0
        given = jobs.given(instance)
        columns: jobs.Columns = {name: given[name] for name in ("Family", "Due") if name in given}
        self._has_remarks = bool(self._windows or self._lost or self._is_late.any() or self._now)
        own = ["Start", "End", "No.", "Job", "Time", *["Remark"] * self._has_remarks]
        columns |= jobs.changes(outcome)
        self._columns = columns | jobs.carried(instance, [*own, *columns])
        self.headings: list[Entry] = [*own, *self._columns]

    def rows(self, station: int, most: int | None = None) -> Iterator[list[Entry]]:
        instance, machine = self._instance, int(self._machines[station])
        index = np.arange(self._edges[station], self._edges[station + 1])[:most]
        spans, positions = self._spans.at(index), self._schedule._timetable.positions
        times, lengths = np.column_stack([spans.start, spans.end]), instance.times[:, machine]
        shown = dates.moments(instance, times).tolist()
        for kind, job, (start, end), moments in zip(
            self._kinds[index], spans.job.tolist(), times.tolist(), shown, strict=True
        ):
            others: list[Entry] = [None] * len(self._columns)
            if kind == _OPERATION:
                what = [int(positions[job]) + 1, instance.job_names[job], lengths.item(job)]
                remarks = self._pauses(machine, start, end) + self._remarks(
                    job, machine, moments[0]
                )
                others = [column[job] for column in self._columns.values()]
            elif kind == _BREAK:
                what, remarks = [None, kind, end - start], []
            else:
                length = self._lost["changeover"].item(job, machine)
                change = f"{self._from[job, machine]} to {(self._to or instance.job_names)[job]}"
                what, remarks = [None, kind, length], [change, *self._pauses(machine, start, end)]
                if kind == _BOTH:
                    what[2], remarks = (
                        end - start,
                        [f"{change} takes {self._wording.length(length)}"],
                    )
            row = [*moments, *what, *["; ".join(remarks) or None] * self._has_remarks, *others]
            yield row if kind == _OPERATION else Aside(row)

    def _pauses(self, machine: int, start: float, end: float) -> list[str]:
        if (windows := self._windows.get(machine)) is None:
            return []
        first, stop = windows[:, 0].searchsorted([start, end])
        if first == stop or stop - first > _MOST_PAUSES:
            return [f"pauses {stop - first} times"] * int(first < stop)
        since, *edges = dates.moments(self._instance, [start, *windows[first:stop].flat]).tolist()
        texts = [self._wording.text(edge, since) for edge in edges]
        pauses = (
            f"{closes}\u2013{opens}" for closes, opens in zip(*[iter(texts)] * 2, strict=True)
        )
        return [f"pauses {', '.join(pauses)}"]

    def _remarks(self, job: int, machine: int, since: Entry) -> list[str]:
        remarks = []
        if "blocked" in self._lost and (stay := self._lost["blocked"][job, machine]):
            leaves = dates.moments(self._instance, self._schedule.end[job, machine] + stay).item()
            remarks.append(f"stays until {self._wording.text(leaves, since)}")
        if self._now and self._schedule.start[job, machine] < self._now:
            remarks.append("begun")
        return remarks + ["late"] * bool(self._is_late[job])


def _entries(schedule: Schedule) -> tuple[Spans, NDArray[np.object_]]:
    """All stations' rows, and their kinds. A break that begins with a changeover is one row."""
    gaps = stations.gaps(schedule)
    found = {_BREAK: gaps.get("planned break"), _CHANGEOVER: gaps.get("changeover")}
    by_kind = {kind: spans for kind, spans in found.items() if spans}
    by_kind[_OPERATION] = stations.operations(schedule)
    spans = Spans(*map(np.concatenate, zip(*by_kind.values(), strict=True)))
    kinds = np.array(list(by_kind), dtype=object).repeat([len(one.job) for one in by_kind.values()])
    order = np.lexsort([spans.start, spans.station])
    spans, kinds = spans.at(order), kinds[order]
    is_same = np.all([column[1:] == column[:-1] for column in spans[:3]], axis=0)
    pairs = np.flatnonzero(is_same & (kinds[:-1] == _BREAK) & (kinds[1:] == _CHANGEOVER))
    kinds[pairs] = _BOTH
    kept = np.delete(np.arange(len(kinds)), pairs + 1)
    return spans.at(kept), kinds[kept]
