"""The template as an xlsx file."""

import io
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from typing import Any

from brils import extras
from brils.io.grid import letters
from brils.io.plant import example, layout
from brils.io.plant.layout import Column, Kind, Sheet
from brils.model.clock import TIME_UNITS
from brils.model.fields import FLOWS

_HINTS, _HEADINGS, _FIRST = 2, 3, 4  # rows, from 0
_LAST = 2000  # down to which cells offer their choices
_INK, _GREY, _PALE = "#1F3A5F", "#5F6B7A", "#DCE4EE"
_DAY = "ddd yyyy-mm-dd"
_LOOKS: dict[Kind, dict[str, Any]] = {
    Kind.DATE: {"num_format": f"{_DAY} hh:mm"},
    Kind.TIME_OF_DAY: {"num_format": "hh:mm"},
}
_NUMERIC = Kind.NUMBER, Kind.COUNT, Kind.SHARED


def as_xlsx(rows: Mapping[Sheet, Sequence[Sequence[Any]]] = example.ROWS) -> bytes:
    extras.require("excel", "writing a workbook")
    import xlsxwriter

    data = io.BytesIO()
    book = xlsxwriter.Workbook(data, {"in_memory": True})
    book.set_properties({"title": layout.FORMAT, "created": datetime(2027, 1, 1)})
    for sheet in layout.SHEETS:
        page = book.add_worksheet(sheet.name)
        _write_heading(book, page, sheet)
        for at, column in enumerate(sheet.columns):
            look = book.add_format(_look(column))
            page.set_column(at, at, column.width, look)
            _guide(book, page, at, column)
        for row, cells in enumerate(rows[sheet], _FIRST):
            for at, cell in enumerate(cells):
                if isinstance(cell, date | time):
                    kind = Kind.DATE if isinstance(cell, date) else Kind.TIME_OF_DAY
                    look = book.add_format(_look(sheet.columns[at]._replace(kind=kind)))
                    page.write_datetime(row, at, cell, look)
                elif cell is not None:
                    page.write(row, at, cell)
        if sheet is layout.PLAN:
            for row, choices in enumerate(([*TIME_UNITS], [*FLOWS]), _FIRST + 1):
                page.data_validation(row, 1, row, 1, {"validate": "list", "source": choices})
        else:
            page.autofilter(_HEADINGS, 0, _HEADINGS + len(rows[sheet]), len(sheet.columns) - 1)
    book.close()
    return data.getvalue()


def _look(column: Column) -> dict[str, Any]:
    """With room on the right of a number, for the heading's button is there."""
    if column.kind in _NUMERIC:
        return {"align": "right", "num_format": "General_W_W;-General_W_W;General_W_W;@_W_W"}
    return {"align": "left", "indent": 1} | _LOOKS.get(column.kind, {})


def _write_heading(book: Any, page: Any, sheet: Sheet) -> None:
    page.set_row(0, 30)
    page.write(0, 0, sheet.name, book.add_format({"bold": True, "size": 16, "color": _INK}))
    page.set_row(1, 21)
    page.write(1, 0, sheet.purpose, book.add_format({"valign": "top"}))
    page.set_row(_HINTS, 40 if any(column.hint for column in sheet.columns) else 8)
    page.set_row(_HEADINGS, 21)
    for at, column in enumerate(sheet.columns):
        hint = {"size": 9, "color": _GREY, "text_wrap": True, "valign": "bottom"}
        page.write(_HINTS, at, column.hint, book.add_format(_look(column) | hint))
        ground, ink = (_INK, "white") if column.is_needed else (_PALE, _INK)
        heading = {"bold": True, "bg_color": ground, "color": ink, "valign": "vcenter"}
        page.write(_HEADINGS, at, column.heading, book.add_format(_look(column) | heading))
    page.freeze_panes(_FIRST, 0)
    page.set_selection(_FIRST, 0, _FIRST, 0)
    page.set_tab_color(_INK if sheet.is_needed else _PALE)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(_HEADINGS)


def _guide(book: Any, page: Any, at: int, column: Column) -> None:
    """What a column offers, and what it turns down as it is typed."""
    span, cell = (_FIRST, at, _LAST, at), f"{letters(at + 1)}{_FIRST + 1}"
    if column.kind == Kind.DATE:  # midnight is read as a date alone, so it is shown as one
        rule = {"type": "formula", "criteria": f"={cell}=INT({cell})"}
        page.conditional_format(*span, rule | {"format": book.add_format({"num_format": _DAY})})
    machines = {"validate": "list", "source": _range_of(layout.MACHINES, "Machine")}
    rules = {
        Kind.NUMBER: {"validate": "decimal", "criteria": ">=", "value": 0},
        Kind.COUNT: {"validate": "integer", "criteria": ">=", "value": 1},
        Kind.YES_OR_NO: {"validate": "list", "source": ["yes", "no"]},
        Kind.MACHINE: machines | {"show_error": False},
        Kind.MACHINES: machines | {"show_error": False},
        Kind.PRODUCT: {
            "validate": "list",
            "source": _range_of(layout.TIMES, "Product"),
            "show_error": False,
        },
        Kind.SHARED: {
            "validate": "any",
            "input_title": "One value for all machines",
            "input_message": "Fill in one row, or the same in each.",
        },
    }
    if column.kind in rules:
        page.data_validation(*span, rules[column.kind])


def _range_of(sheet: Sheet, heading: str) -> str:
    letter = letters([column.heading for column in sheet.columns].index(heading) + 1)
    return f"={sheet.name}!${letter}${_FIRST + 1}:${letter}${_LAST + 1}"
