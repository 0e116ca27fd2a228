"""The columns of a table that tell of the job itself: its dates, priority and family."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings, values
from brils.io.cells import Minutes
from brils.io.grid import Grid
from brils.io.request import Request
from brils.io.uses import Families, Found, Offer
from brils.model import checks

_NOUNS = {"due": "due date", "release": "release date", "priority": "priority"}
_IF_EMPTY = {"due": None, "release": 0, "priority": 1}
_DATE = re.compile(
    r"[0-9]{1,4}([-/.])[0-9]{1,2}\1|[0-9]/[0-9]|[0-9]:[0-9]{2}|^20[0-9]{2}[01][0-9][0-3][0-9]$"
    r"|^0[1-9]\.[01][0-9]$|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    r"|mon|tue|wed|thu|fri|sat|sun)",
    re.IGNORECASE,
)
_DAY_NUMBERS = 40_000, 60_000  # a spreadsheet's, for the years 2009 to 2064


def offers(
    body: Grid, titles: list[str], columns: Iterable[int], jobs: NDArray[np.int64], request: Request
) -> list[Offer]:
    """Of those columns whose headings are known. `jobs` has the job of each row."""
    found = []
    for at in columns:
        if kind := headings.kind_of(titles[at]):
            column = _Column(kind, titles[at], body.columns([at]), jobs, request)
            read = column.families if kind == "family" else column.numbers
            found.append(Offer(kind, column.place, read, headings.is_sure(titles[at])))
    return found


@dataclass
class _Column:
    kind: str
    title: str
    cells: Grid
    jobs: NDArray[np.int64]
    request: Request

    @property
    def place(self) -> str:
        return f"{self.cells.column_place(0)} ({self.title[:40]!r})"

    def families(self, found: Found) -> Families:
        texts = self.cells.column_texts(0)
        rows = self._row_of_each_job([text or None for text in texts])
        for job, row in enumerate(rows):
            if not texts[row]:
                name = found.shop.job_names[job]
                raise InputError(f"{self.cells.place(row, 0)}: job {name!r} has no family")
        return Families([texts[row] for row in rows], lambda job: self.cells.place(rows[job], 0))

    def numbers(self, found: Found) -> list[float | None]:
        cells, noun = self.cells, _NOUNS[self.kind]
        is_date = self.kind != "priority"
        if is_date:
            self._refuse_calendar_dates(found)
        for row in np.flatnonzero(cells.texts)[:1]:
            hint = "" if is_date else " (a weight: 2 counts twice as much as 1)"
            raise InputError(
                f"{cells.place(row, 0)}: the {noun} must be a number{hint}, not "
                f"{checks.describe(cells.cell(row, 0))}"
            )
        if is_date:
            figures = values.in_unit(cells, self.title, found.unit, self.place, self.request)[:, 0]
        else:
            figures = values.figures(cells, self.request)[:, 0]
        sizes = abs(figures) if self.kind == "due" else figures  # a job may be late already
        for row in np.flatnonzero(~checks.usable(sizes))[:1]:
            checks.amount(sizes[row], f"{cells.place(row, 0)}: the {noun}")
        given = np.where(cells.filled[:, 0], figures.astype(object), np.array(None)).tolist()
        by_job = (given[row] for row in self._row_of_each_job(given))
        return [_IF_EMPTY[self.kind] if value is None else value for value in by_job]

    def _refuse_calendar_dates(self, found: Found) -> None:
        """And times of day, which a duration such as 14:00 cannot be told from."""
        cells, texts = self.cells, self.cells.column_texts(0)
        dates = {text for text in set(texts) if _DATE.search(text)}
        figures = values.figures(cells)[cells.numbers]
        low, high = max(_DAY_NUMBERS[0], found.shop.times.sum()), _DAY_NUMBERS[1]
        is_serial = ((low < figures) & (figures < high)).all() and not headings.unit_in(self.title)
        for row in np.flatnonzero(cells.filled).tolist():
            is_clock = isinstance(cells.cell(row, 0), Minutes)
            if is_clock or texts[row] in dates or (is_serial and cells.numbers[row, 0]):
                shown = "a time" if is_clock else repr(texts[row][:40])
                raise InputError(
                    f"{self.place} has calendar dates or times of day ({shown} in "
                    f"{cells.row_place(row)}), which are not supported yet: give each "
                    f"{_NOUNS[self.kind]} as the time from the start of the plan, such as 480"
                )

    def _row_of_each_job(self, given: list[Any]) -> list[int]:
        """That which has its value. If a job has several rows, the others repeat it or are None."""
        rows: dict[int, int] = {}
        for row, job in enumerate(self.jobs.tolist()):
            first = rows.setdefault(job, row)
            if given[first] is None and given[row] is not None:
                rows[job] = row
            elif given[row] not in (None, given[first]):
                raise InputError(
                    f"{self.cells.place(row, 0)}: the job has another "
                    f"{_NOUNS.get(self.kind, self.kind)} in {self.cells.row_place(first)}"
                )
        return list(rows.values())
