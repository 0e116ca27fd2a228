"""The columns of a table that tell of the job itself: its dates, priority, family and notes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import dates, values
from brils.io.cells import Minutes
from brils.io.grid import Grid
from brils.io.header import Column
from brils.io.request import Request
from brils.io.roles import OF_JOBS, Role, flag
from brils.io.uses import Families, Found, Note, Offer, Taken, start_of
from brils.model import checks

_NOUNS = {Role.DUE: "due date", Role.RELEASE: "release date"}
_IF_EMPTY = {Role.DUE: None, Role.RELEASE: 0, Role.PRIORITY: 1}


@dataclass
class JobColumn:
    column: Column
    rows: Grid
    jobs: NDArray[np.int64]  # of each row
    request: Request

    @cached_property
    def cells(self) -> Grid:
        return self.rows.columns([self.column.at])

    @property
    def noun(self) -> str:
        return _NOUNS.get(self.column.role, self.column.role)

    def families(self, found: Found) -> Families:
        texts = self.cells.column_texts(0)
        rows = self._row_of_each_job([text or None for text in texts])
        for job, row in enumerate(rows):
            if not texts[row]:
                name = found.shop.job_names[job]
                raise InputError(f"{self.cells.place(row, 0)}: job {name!r} has no family")
        return Families([texts[row] for row in rows], lambda job: self.cells.place(rows[job], 0))

    def quantities(self, is_needed: NDArray[np.bool_]) -> NDArray[np.float64]:
        """[row, 1]. An operation that has none has its job's."""
        numbers, is_given = (
            values.counts(self.cells, self.noun, self.request),
            self.cells.filled[:, 0],
        )
        first = np.full(self.jobs.max() + 1, len(numbers))
        np.minimum.at(first, self.jobs[is_given], np.flatnonzero(is_given))
        source = np.where(is_given, np.arange(len(numbers)), first[self.jobs])
        for row in np.flatnonzero(is_needed & (source == len(numbers)))[:1]:
            raise InputError(f"{self.cells.place(row, 0)}: the quantity is missing")
        return np.append(numbers, 0)[source, None]

    def fields(self, found: Found) -> list[Any]:
        given = self._dates(found) if self._has_dates(found) else self._numbers(found)
        by_job = (given[row] for row in self._row_of_each_job(given))
        return [_IF_EMPTY[self.column.role] if value is None else value for value in by_job]

    def _numbers(self, found: Found) -> list[Any]:
        cells, column = self.cells, self.column
        is_date = column.role in _NOUNS
        for row in np.flatnonzero(cells.texts)[:1]:
            hint = " or a date" if is_date else " (a weight: 2 counts twice as much as 1)"
            raise InputError(
                f"{cells.place(row, 0)}: the {self.noun} must be a number{hint}, not "
                f"{checks.describe(cells.cell(row, 0))}; {flag(column.handle, Role.NOTE)} leaves "
                "them all out"
            )
        own, seconds = column.measure.seconds * is_date, found.seconds * is_date
        figures = values.in_time_unit(cells, own, seconds, column.place, self.request)[:, 0]
        sizes = abs(figures) if column.role == Role.DUE else figures  # a job may be late already
        for row in np.flatnonzero(~checks.usable(sizes))[:1]:
            checks.amount(sizes[row], f"{cells.place(row, 0)}: the {self.noun}")
        return list(np.where(cells.filled[:, 0], figures.astype(object), np.array(None)))

    def _has_dates(self, found: Found) -> bool:
        """Or times of day, such as 14:00, unless the heading makes those durations."""
        if self.column.role not in _NOUNS:
            return False
        texts = set(self._date_texts(found)) - {""}
        is_timed = bool(self.column.measure.seconds)
        return any(dates.looks_like(text) and not (is_timed and len(text) < 6) for text in texts)

    def _date_texts(self, found: Found) -> list[str]:
        """With a spreadsheet's numbers for days, and its times of day, spelled out."""
        cells, texts = self.cells, self.cells.column_texts(0)
        figures = values.figures(cells)[:, 0]
        low, high = max(dates.SERIALS[0], found.shop.times.sum()), dates.SERIALS[1]
        are_serial = ((low < figures) & (figures < high))[cells.numbers[:, 0]].all()
        for row in np.flatnonzero(cells.numbers).tolist():
            if isinstance(cell := cells.cell(row, 0), Minutes):
                texts[row] = "{:.0f}:{:02.0f}".format(*divmod(cell.count, 60))
            elif are_serial and not self.column.measure.seconds:
                texts[row] = dates.of_serial(figures[row])
        return [
            text * is_filled
            for text, is_filled in zip(texts, cells.filled[:, 0].tolist(), strict=True)
        ]

    def _dates(self, found: Found) -> list[Any]:
        cells, column, texts = self.cells, self.column, self._date_texts(found)
        row = next(row for row, text in enumerate(texts) if text and dates.looks_like(text))
        subject = (
            f"{column.place} has calendar dates ({texts[row][:40]!r} in {cells.row_place(row)})"
        )
        given, assumed = dates.read(
            texts,
            lambda row: cells.place(row, 0),
            start_of(found, self.request, subject),
            column.detail,
            lambda order: flag(column.handle, f"{column.role} ({order})"),
        )
        self.request.notes += [f"{column.place}: {text}" for text in sorted(assumed)]
        return given

    def _row_of_each_job(self, given: list[Any]) -> list[int]:
        """That which has its value. If a job has several rows, the others repeat it or are None."""
        rows: dict[int, int] = {}
        for row, job in enumerate(self.jobs.tolist()):
            first = rows.setdefault(job, row)
            if given[first] is None and given[row] is not None:
                rows[job] = row
            elif given[row] not in (None, given[first]):
                raise InputError(
                    f"{self.cells.place(row, 0)}: the job has another {self.noun} in "
                    f"{self.cells.row_place(first)}"
                )
        return list(rows.values())

    def texts(self) -> tuple[str, ...] | None:
        """One for each job. None if they tell of operations, unless they are remarks."""
        texts = self.cells.column_texts(0)
        if len(texts) == self.jobs.max() + 1:
            return tuple(texts)
        pairs = dict.fromkeys(zip(self.jobs.tolist(), texts, strict=True))
        by_job: list[list[str]] = [[] for _ in range(self.jobs.max() + 1)]
        for job, text in pairs:
            by_job[job] += [text] * bool(text)
        is_kept = self.column.heading.has("remark") or self.column.role == Role.QUANTITY
        return tuple(map("; ".join, by_job)) if is_kept or max(map(len, by_job)) < 2 else None


def offers(columns: list[JobColumn]) -> list[Offer]:
    """A weight may be a priority, or a mass."""
    return [
        Offer(
            one.column.role,
            one.column.place,
            one.families if one.column.role == Role.FAMILY else one.fields,
            Taken.BY_NAME if _is_weight(one.column) else Taken.WITH_ALL,
            is_given=one.column.key is not None,
        )
        for one in columns
        if one.column.role in OF_JOBS and one.column.role != Role.QUANTITY
    ]


def _is_weight(column: Column) -> bool:
    return column.key is None and column.heading.is_made_of("weight", "job")


def notes(columns: list[JobColumn], *, is_plan: bool) -> list[Note]:
    """What a report may show beside a job. An old plan's results would mislead there."""
    return [
        Note(one.column.place, one.column.handle, texts)
        for one in columns
        if one.column.role in (*OF_JOBS, Role.NOTE, Role.UNKNOWN)
        and not (one.column.is_name or (is_plan and one.column.heading.has("outcome setup uom")))
        and any(texts := one.texts() or ())
    ]
