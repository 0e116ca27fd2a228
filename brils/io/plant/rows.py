"""The rows of the template's sheets, wherever they stand, and the mistakes in them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any, NamedTuple, TypeAlias, TypeVar

from brils.errors import InputError
from brils.io.cells import Cell, as_text
from brils.io.grid import Grid, letters
from brils.io.plant import entries, layout
from brils.io.plant.layout import Column, Kind, Sheet
from brils.io.plant.unseen import Fault, Faults

T = TypeVar("T")
Cells: TypeAlias = dict[int, Cell]  # of a row that are not empty, by column from 1

_MOST_ABOVE = 30  # rows with content, above the headings


class Place(NamedTuple):
    sheet: str
    row: int = 0
    column: int = 0
    heading: str = ""

    @property
    def address(self) -> str:
        return f"{letters(self.column)}{self.row}" if self.column else f"{self.row}:{self.row}"


class Mistakes:
    """The first of each cell is kept, for any other follows from it."""

    def __init__(self) -> None:
        self._found: dict[tuple[Place, str], str] = {}

    def add(self, place: Place, fault: str) -> None:
        self._found.setdefault((place, "" if place.row else fault), fault)

    def check(self) -> None:
        """Raise them all. Cells with the same fault share a line."""
        order = [sheet.name for sheet in layout.SHEETS]
        places: dict[tuple[str, str, str], list[Place]] = {}
        for one in sorted(self._found, key=lambda one: (order.index(one[0].sheet), one[0])):
            places.setdefault((one[0].sheet, one[0].heading, self._found[one]), []).append(one[0])
        lines = [
            f"{sheet}!{', '.join(place.address for place in cells)} ({heading}): {fault}"
            if cells[0].row
            else f"sheet {sheet}: {fault}"
            for (sheet, heading, fault), cells in places.items()
        ]
        if len(self._found) > 1:
            raise InputError("\n  - ".join([f"{len(self._found):,} mistakes:", *lines]))
        if lines:
            raise InputError(lines[0])


@dataclass
class Table:
    sheet: Sheet
    mistakes: Mistakes
    columns: dict[str, int] = field(default_factory=dict)  # those of the layout, by heading
    others: dict[int, str] = field(default_factory=dict)  # the headings of all the rest
    rows: list["Row"] = field(default_factory=list)
    hidden: frozenset[int] = frozenset()  # the numbers of such rows
    is_usable: bool = False  # it is there, with the columns that it needs


@dataclass
class Row:
    table: Table
    number: int
    cells: Cells

    def __getitem__(self, heading: str) -> Cell:
        return self.cells.get(self.table.columns.get(heading, 0), "")

    def place(self, heading: str) -> Place:
        column = self.table.columns.get(heading, 0)
        return Place(self.table.sheet.name, self.number, column, heading)

    def refuse(self, heading: str, fault: str) -> None:
        self.table.mistakes.add(self.place(heading), fault)

    def get(self, heading: str, read: Callable[..., T], *more: Any, **named: Any) -> T | None:
        """None if the cell is empty, or at fault."""
        cell = self[heading]
        try:
            if isinstance(cell, Fault):
                raise InputError(cell)
            if cell != "":
                return read(cell, *more, **named)
            if any(one.is_needed and one.heading == heading for one in self.table.sheet.columns):
                raise InputError("it is empty")
        except InputError as error:
            self.refuse(heading, str(error))
        return None

    def agrees(self, heading: str, earlier: "Row", is_same: bool, fault: str) -> None:
        if not is_same:
            self.refuse(heading, fault.format(earlier.place(heading).address))


def cells_of(grid: Grid, faults: Faults) -> dict[int, Cells]:
    """By row, from 1."""
    rows: dict[int, Cells] = {}
    contents, columns = list(map(_content, grid.contents)), grid.column_numbers.tolist()
    for row, codes in zip(grid.row_numbers.tolist(), grid.codes.tolist(), strict=True):
        cells = zip(columns, map(contents.__getitem__, codes), strict=True)
        if filled := {column: cell for column, cell in cells if cell != ""}:
            rows[row] = filled
    for (row, column), fault in faults.items():
        rows.setdefault(row, {})[column] = fault
    return dict(sorted(rows.items()))


def _content(cell: Cell) -> Cell:
    """A dash counts as empty."""
    if isinstance(cell, str) and re.fullmatch("#[A-Z/0]+[!?]|#N/A", cell):
        return Fault(f"its formula gives {cell!r}")
    return cell if as_text(cell).strip("-\u2013\u2014") else ""


def headings_in(cells: Cells, sheet: Sheet) -> dict[int, Column]:
    known = {_spelling(column.heading): column for column in sheet.columns}
    return {at: known[_spelling(cell)] for at, cell in cells.items() if _spelling(cell) in known}


def row_of_headings(rows: dict[int, Cells], sheet: Sheet) -> int:
    """The first that has most of them, or 0."""
    counts = {at: len(headings_in(rows[at], sheet)) for at in list(rows)[:_MOST_ABOVE]}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else 0


def table_of(sheet: Sheet, rows: dict[int, Cells], mistakes: Mistakes, notes: list[str]) -> Table:
    table, top = Table(sheet, mistakes), row_of_headings(rows, sheet)
    own = {sheet.name, sheet.purpose, *(column.hint for column in sheet.columns)}
    if not top:
        if sheet.is_needed or any(not own.issuperset(cells.values()) for cells in rows.values()):
            headings = ", ".join(column.heading for column in sheet.columns)
            mistakes.add(Place(sheet.name), f"it has no row of headings: {headings}")
        return table
    for at, column in headings_in(rows[top], sheet).items():
        if table.columns.setdefault(column.heading, at) != at and column.kind != Kind.NOTE:
            mistakes.add(Place(sheet.name, top, at, column.heading), "that heading stands twice")
    below = {at: cells for at, cells in rows.items() if at > top and cells != rows[top]}
    read = {table.columns.get(one.heading) for one in sheet.columns if one.kind != Kind.NOTE}
    for at in sorted({at for cells in below.values() for at in cells} - read):
        table.others[at] = as_text(rows[top].get(at, ""))
    table.rows = [Row(table, at, cells) for at, cells in below.items() if read & cells.keys()]
    for at, cells in rows.items():
        entered = [cell for column, cell in cells.items() if column in read and cell not in own]
        if at < top and len(entered) >= max(sum(one.is_needed for one in sheet.columns), 3):
            mistakes.add(Place(sheet.name, at, 0, "row"), "it stands above the headings")
    faults = list(_missing_columns(table, top, notes)) if below or sheet.is_needed else []
    for place, fault in faults:
        mistakes.add(place, fault)
    table.is_usable = all(one.heading in table.columns for one in sheet.columns if one.is_needed)
    table.rows *= table.is_usable
    return table


def _missing_columns(table: Table, top: int, notes: list[str]) -> Iterator[tuple[Place, str]]:
    """An optional one may be deleted. If it was only renamed, its content must not get lost."""
    name = table.sheet.name
    added = {at: text for at, text in table.others.items() if at not in table.columns.values()}
    for column in table.sheet.columns:
        if column.heading in table.columns or column.kind == Kind.NOTE:
            continue
        like = [at for at, text in added.items() if _is_like(text, column.heading)]
        if like:
            fault = f"if {entries.shown(added[like[0]])} is this column, head it {column.heading!r}"
            yield Place(name, top, like[0], column.heading), f"{fault}; if not, add that column"
        elif column.is_needed:
            yield Place(name), f"row {top} has no heading {column.heading!r}"
        elif added:
            others = ", ".join(f"column {letters(at)}" for at in added)
            notes.append(f"sheet {name} has no column {column.heading!r}; not planned by: {others}")


def _spelling(cell: Cell) -> str:
    return re.sub(r"[\W_]", "", entries.key(cell))


def _is_like(text: str, heading: str) -> bool:
    text, heading = _spelling(text), _spelling(heading)
    return text.startswith(heading) or SequenceMatcher(None, text[:40], heading).ratio() > 0.7
