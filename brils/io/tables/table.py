"""A table: its columns, and its rows that hold no job, each with a role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import dates, headings
from brils.io.grid import Floats, Grid
from brils.io.request import Request
from brils.io.roles import Role, flag
from brils.io.tables import values
from brils.model import checks

Verdicts = Mapping[int, tuple[Role, str]]  # by row: its role, and why


class NoTable(InputError):
    """There are no times here at all, so another sheet may be tried."""


@dataclass(eq=False)
class Aside:
    """A row that holds no job."""

    cells: Grid
    role: Role
    why: str
    key: str | None  # in the caller's roles

    @cached_property
    def place(self) -> str:
        return self.cells.row_place(0, titled=True)


class Column:
    def __init__(self, table: "Table", at: int, title: str, meaning: str) -> None:
        self.table, self.at, self.title = table, at, title
        self.place = table.rows.column_place(at) + f" ({title[:40]!r})" * bool(title)
        self.handle = title or self.place  # what --role calls it
        self.heading = headings.of(meaning)
        self.role, self.measure = self.heading.role, self.heading.measure
        self.why = "by its heading"  # it is left out
        self.key: str | None = None  # in the caller's roles, which no guess overrules
        self.detail = ""  # what the caller put in brackets
        self.machine: Column | None = None  # of a setup

    @property
    def cells(self) -> Grid:
        return self.table.rows.columns([self.at])

    @property
    def texts(self) -> list[str]:
        return self.table.rows.column_texts(self.at)

    @property
    def numbers(self) -> NDArray[np.bool_]:
        return self.table.rows.numbers[:, self.at]

    @property
    def has_numbers(self) -> bool:
        return bool(self.numbers.any())

    @property
    def has_text(self) -> bool:
        return bool(self.table.rows.texts[:, self.at].any())

    @property
    def figures(self) -> Floats:
        return self.table.figures[:, self.at]

    @property
    def has_serials(self) -> bool:
        """Whether its numbers may be a spreadsheet's dates."""
        if not self.has_numbers or any(self.measure):
            return False
        own = values.figures(self.cells)[self.numbers]
        return bool(dates.SERIALS[0] < own.min() and own.max() < dates.SERIALS[1])

    def guess(self, role: Role, why: str = "by its heading") -> None:
        if self.key is None:
            self.role, self.why = role, why

    def doubt(self, reading: str, unless: str, role: str) -> None:
        """Says how it is read, and which flag gives the other reading."""
        self.table.request.notes.append(
            f"{self.place} is read as {reading}; if {unless}, give {flag(self.handle, role)}"
        )


@dataclass
class Table:
    """Where machines are rows in the file, it is turned, so that they are columns here."""

    rows: Grid  # below the headings, and without the asides
    request: Request
    columns: list[Column] = field(default_factory=list)
    asides: list[Aside] = field(default_factory=list)
    given: dict[int, str] = field(default_factory=dict)  # keys of the caller's roles, by row number
    names: Column | None = None  # of the jobs, which a column of families may be too
    stations: Column | None = None  # the machines, if each row is an operation
    kinds: Column | None = None  # "Setup" or "Run", if a time is split over rows
    timed: list[Column] = field(default_factory=list)  # the machines, or the operations' times

    @classmethod
    def headed(cls, grid: Grid, request: Request) -> "Table":
        """By its first row."""
        table = cls(grid.below(0), request)
        table.columns = [Column(table, at, one, one) for at, one in enumerate(grid.row_texts(0))]
        return table

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def cells(self, columns: Sequence[Column]) -> Grid:
        return self.rows.columns(column.at for column in columns)

    @cached_property
    def figures(self) -> Floats:
        """To judge by. A number out of range is refused later, if it is a time."""
        figures = np.nan_to_num(values.figures(self.rows), copy=False)
        return figures.clip(-checks.LARGEST, checks.LARGEST)

    @property
    def is_plan(self) -> bool:
        """A schedule, whose times and changeovers have been worked out already."""
        words = {word.text for column in self.columns for word in column.heading.words[:1]}
        return {"start", "end"} <= words and bool(words & {"position", "completion", "risk"})

    def set_aside(self, verdicts: Verdicts) -> None:
        """What the caller says of a row goes before any verdict."""
        is_job = np.ones(self.rows.height, dtype=bool)
        for row, (role, why) in verdicts.items():
            if key := self.given.get(int(self.rows.row_numbers[row])):
                role, why = self.request.roles[key].role, "as --role says"
            if role != Role.JOB:
                self.asides.append(Aside(self.rows.rows([row]), role, why, key))
                is_job[row] = False
        if not is_job.any():
            raise NoTable("there are no jobs: every row has another role")
        if not is_job.all():
            self.asides.sort(key=lambda aside: int(aside.cells.row_numbers[0]))
            self.rows = self.rows.rows(np.flatnonzero(is_job))
            vars(self).pop("figures", None)


def given_first(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.key] or columns
