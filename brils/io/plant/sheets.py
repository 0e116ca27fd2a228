"""Whether a workbook is a template, where its sheets are, and what the sheet Plan says."""

import re
from datetime import datetime
from typing import NamedTuple

from brils._version import __version__
from brils.errors import InputError
from brils.io.cells import Cell, as_text
from brils.io.plant import entries, layout, rows, unseen
from brils.io.plant.layout import Sheet
from brils.io.plant.rows import Mistakes, Place, Row, Table
from brils.io.workbook import Workbook
from brils.model import clock, summary
from brils.model.fields import FLOWS

_MARK = re.compile(f"{layout.FORMAT} ([0-9]{{1,9}})")


class Settings(NamedTuple):
    start: datetime | None
    time_unit: str
    flow: str
    rows: dict[str, Row]


def names_in(book: Workbook) -> dict[Sheet, str]:
    """Hidden ones count too."""
    names = {entries.key(name): name for name in book.names}
    return {one: names[key] for one in layout.SHEETS if (key := entries.key(one.name)) in names}


def is_template(book: Workbook) -> bool:
    """By its mark. If that was deleted, by the headings of the sheet Times."""
    names = names_in(book)
    if sum(sheet.is_needed for sheet in names) < 2:
        return False
    for cell in book.grid(names[layout.PLAN]).contents if layout.PLAN in names else ():
        if mark := _MARK.fullmatch(entries.key(cell)):
            if int(mark[1]) > layout.FORMAT_VERSION:
                raise InputError(
                    f"its format is {mark[0]!r}, and brils {__version__} reads up to "
                    f"{layout.FORMAT_VERSION}: upgrade brils"
                )
            return True
    texts = set(book.grid(names[layout.TIMES]).contents) if layout.TIMES in names else set()
    return texts >= {column.heading for column in layout.TIMES.columns[:4]}


def tables_in(
    book: Workbook, data: bytes, mistakes: Mistakes, notes: list[str]
) -> dict[Sheet, Table]:
    names, tables = names_in(book), {}
    others = [name for name in book.visible if name not in names.values()]
    for sheet in layout.SHEETS:
        if sheet in names:
            grid = book.grid(names[sheet])
            cells = rows.cells_of(grid, unseen.faults_in(data, names[sheet]))
            tables[sheet] = rows.table_of(sheet, cells, mistakes, notes)
            tables[sheet].hidden = grid.hidden_rows
            continue
        tables[sheet] = Table(sheet, mistakes)
        renamed = [name for name in others if sheet.purpose in book.grid(name).contents]
        if renamed:
            mistakes.add(
                Place(sheet.name), f"it is now named {renamed[0]!r}: give it its name back"
            )
        elif sheet.is_needed:
            mistakes.add(Place(sheet.name), "it is missing; `brils template` writes one")
    if others := [name for name in others if book.grid(name).filled.any()]:
        notes.append(f"left out sheets that are not the template's: {summary.listing(others, 8)}")
    if book.has_errors and not data.count(b"xl/workbook"):
        notes.append("it has error values such as #DIV/0!, which may count as empty cells")
    return tables


def settings_of(table: Table) -> Settings:
    known = {entries.key(name): name for name in layout.SETTINGS}
    given: dict[str, Row] = {}
    for row in table.rows:
        if row["Value"] != "" or entries.key(row["Setting"]) in known:
            name = row.get("Setting", entries.one_of, known, "setting", list(layout.SETTINGS))
            if name is not None:
                first = given.setdefault(name, row)
                row.agrees("Setting", first, first is row, "{} has that setting too")
    filled = {name: row for name, row in given.items() if row["Value"] != ""}
    start = filled["Start"].get("Value", entries.moment) if "Start" in filled else None
    flow = filled["Flow"].get("Value", entries.choice, FLOWS, "flow") if "Flow" in filled else None
    time_unit = given["Time unit"].get("Value", _time_unit) if "Time unit" in given else None
    if table.is_usable and "Time unit" not in given:
        table.mistakes.add(Place(table.sheet.name), "it has no row 'Time unit'")
    start = None if start is None else clock.beginning(start)
    return Settings(start, time_unit or "minutes", flow or "buffered", given)


def _time_unit(cell: Cell) -> str:
    """It may be cut short, as in "min"."""
    names = [name for name in clock.TIME_UNITS if name.startswith(entries.key(cell))]
    return entries.choice(names[0] if names else as_text(cell), clock.TIME_UNITS, "time unit")
