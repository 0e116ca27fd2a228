"""A table as a worksheet that is fit to print: one page wide, with its headings on each page."""

import re
import textwrap
from collections.abc import Container, Iterable, Sequence
from datetime import date, datetime
from itertools import chain, count, islice
from typing import Any, TypeAlias

from brils.model.summary import printable

Entry: TypeAlias = str | float | date | None

FONT = {"font_size": 10}
_WIDEST, _WIDEST_OF_TWO = 32, 90  # in letters. Longer text is wrapped
_UPRIGHT, _ACROSS = (108, 52), (150, 37)  # a page at full size: its letters and its rows
_SMALLEST = 0.72  # the scale to which a sheet shrinks rather than take another page
_LINE, _MOST_LINES = 13.5, 30  # the height of one in points, and how many a row may have
_LONGEST_NAME = 31
_FIRST_YEAR = 1901  # spreadsheets count the days before it in different ways, or not at all


class Aside(list[Entry]):
    """A row that is set off from the others, as a break is among operations."""


def free_name(wanted: str, taken: Container[str]) -> str:
    """`wanted`, or else that with a number. What is `taken` is in lower case."""
    names = chain([wanted], (f"{wanted} ({number})" for number in count(2)))
    return next(name for name in names if name.lower() not in taken)


class Writer:
    """Adds sheets to one of XlsxWriter's workbooks."""

    def __init__(self, book: Any, caption: str, seconds: bool) -> None:
        self._book, self._caption = book, caption
        self._moment = "ddd dd mmm hh:mm" + ":ss" * seconds
        self._looks: dict[tuple[str, str], object] = {}
        self._names = {"history"}  # which Excel keeps for itself

    def add(self, name: str, rows: Iterable[Sequence[Entry]], printed: int | None = None) -> None:
        """The first row is bold, and stays in view.

        A sheet for reference may have only its first columns `printed`, and those small.
        """
        sheet, rows = self._book.add_worksheet(self._tab(name)), iter(rows)
        sheet.set_default_row(_LINE)
        headings, *sample = islice(rows, 500)
        widest = _WIDEST_OF_TWO if len(headings) == 2 else _WIDEST
        widths, height = self._write_headings(sheet, headings, sample, widest)
        last = 0
        for last, row in enumerate(chain(sample, rows), 1):
            kind, lines = "aside" if isinstance(row, Aside) else "row", 1
            for column, entry in enumerate(row):
                if (width := self._write(sheet, last, column, entry, kind)) > widest:
                    width, lines = widest, max(lines, _lines(entry, widest))
                if width > widths[column]:
                    widths[column] = width
            if lines > 1:  # LibreOffice would not make room by itself
                sheet.set_row(last, _LINE * lines)
            height += lines
        widths = [width + 2 for width in widths]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)
        if printed and printed < len(widths):
            sheet.print_area(0, 0, last, printed - 1)
        self._set_up_pages(sheet, name, sum(widths[:printed]), height * (0.7 if printed else 1))

    def _write_headings(
        self, sheet: Any, headings: Sequence[Entry], sample: list[Sequence[Entry]], widest: int
    ) -> tuple[list[int], int]:
        """Returns the widths that they need, and their height in lines."""
        widths, lines = [], 1
        for column, heading in enumerate(headings):
            entries = [row[column] for row in sample if isinstance(row[column], str | date)]
            self._write(sheet, 0, column, heading, "heading" if entries else "right heading")
            texts = [
                *str(heading).split(),
                str(heading)[:9],
                *(e for e in entries if isinstance(e, str)),
            ]
            widths.append(min(max(map(len, texts)), widest))
            lines = max(lines, _lines(heading, widths[-1] or 1))
        sheet.set_row(0, _LINE * lines + 2)
        return widths, lines

    def _tab(self, name: str) -> str:
        """The nearest name that a spreadsheet allows."""
        plain = re.sub(r"[\[\]:*?/\\\ufffe-\U0010ffff]", "_", printable(name)).strip("' ") or "_"
        tab = free_name(plain[:_LONGEST_NAME].rstrip("' "), self._names)
        if len(tab) > _LONGEST_NAME:
            tab = free_name(plain[: _LONGEST_NAME - 6], self._names)
        self._names.add(tab.lower())
        return tab

    def _write(self, sheet: Any, row: int, column: int, entry: Entry, kind: str) -> int:
        """Returns about how many letters it takes."""
        if entry is None:
            if kind == "aside":
                sheet.write_blank(row, column, None, self._look(kind, "General"))
            return 0
        if isinstance(entry, date) and entry.year >= _FIRST_YEAR:
            form = self._moment if isinstance(entry, datetime) else "ddd dd mmm"
            sheet.write_datetime(row, column, entry, self._look(kind, form))
            return len(form)
        if isinstance(entry, str | date):
            text = str(entry).encode(errors="backslashreplace").decode()
            # XlsxWriter passes text of the form <r>...</r> on as raw XML, unless it ends otherwise.
            is_like_xml = text.startswith("<r>") and text.endswith("</r>")
            sheet.write_string(row, column, text + " " * is_like_xml, self._look(kind, "@"))
            return len(text)
        is_rounded = entry % 1 and abs(entry) >= 1
        sheet.write_number(
            row, column, entry, self._look(kind, "0.0#" if is_rounded else "General")
        )
        return len(f"{entry:.2f}" if is_rounded else f"{entry:.9g}")

    def _look(self, kind: str, form: str) -> object:
        if (kind, form) not in self._looks:
            is_left = form[0] in "@d" and kind != "right heading"
            look = {
                "align": "left" if is_left else "right",
                "indent": int(is_left),
                "valign": "top",
            }
            look |= {"num_format": form, "text_wrap": form == "@"}
            if kind == "aside":
                look |= {"italic": True, "font_color": "#444444", "bg_color": "#F0F0F0"}
            elif kind != "row":
                look |= {"bold": True, "bottom": 1, "bg_color": "#DDE6F0", "valign": "bottom"}
            self._looks[kind, form] = self._book.add_format(look)
        return self._looks[kind, form]

    def _set_up_pages(self, sheet: Any, name: str, width: int, height: float) -> None:
        is_upright = width * _SMALLEST <= _UPRIGHT[0]
        if not is_upright:
            sheet.set_landscape()
        pages = height / (_UPRIGHT if is_upright else _ACROSS)[1]
        sheet.fit_to_pages(1, next((n for n in (1, 2) if pages * _SMALLEST <= n), 0))
        sheet.repeat_rows(0)
        sheet.hide_gridlines(0)  # which has them printed
        sheet.set_margins(left=0.4, right=0.4, top=0.8, bottom=0.6)
        sheet.set_header(f"&L&16&B{_in_margin(name, 60)}", {"scale_with_doc": False})
        footer = f"&L&9 {_in_margin(self._caption, 180)}&R&9Page &P"
        sheet.set_footer(footer, {"scale_with_doc": False})


def _lines(entry: Entry, width: int) -> int:
    return len(textwrap.wrap(str(entry)[: _MOST_LINES * width], width)[:_MOST_LINES])


def _in_margin(text: str, most: int) -> str:
    """There an ampersand starts a command, so its full-width twin stands in for it."""
    return re.sub("[\ufffe\uffff]", "_", printable(text))[:most].replace("&", "\uff06")
