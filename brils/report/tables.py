"""Tables as CSV, xlsx, Markdown and LaTeX, in each of which a user's text stays text."""

import csv
import io
import math
import re
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import TypeAlias

from brils.model.summary import printable
from brils.report import worksheets
from brils.report.worksheets import Entry

Cell: TypeAlias = str | float | None

_LATEX = {mark: "\\" + mark for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's end, these two would be read as its options
    "*": "{*}",
}


@dataclass(frozen=True)
class Table:
    """`formats` has a format specification for each column of numbers, and "" for one of text."""

    title: str
    headings: Sequence[str]
    formats: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def as_texts(table: Table) -> list[list[str]]:
    """The headings, and then the rows."""
    rows = [list(map(_text, row, table.formats)) for row in table.rows]
    return [list(map(printable, table.headings)), *rows]


def as_markdown(table: Table) -> str:
    headings, *rows = ([_markdown(cell) for cell in row] for row in as_texts(table))
    rule = ["--:" if spec else "---" for spec in table.formats]
    lines = [f"| {' | '.join(row)} |" for row in (headings, rule, *rows)]
    return "\n".join([f"**{_markdown(printable(table.title))}**", "", *lines, ""])


def as_latex(table: Table) -> str:
    headings, *rows = (" & ".join(map(_latex, row)) + r" \\" for row in as_texts(table))
    alignment = "".join("r" if spec else "l" for spec in table.formats)
    lines = [
        r"\begin{table}",
        rf"\caption{{{_latex(printable(table.title))}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        *(r"\hline", headings, r"\hline", *rows, r"\hline"),
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def as_csv(rows: Iterable[Sequence[Entry]]) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_spreadsheet_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def as_xlsx(
    sheets: Mapping[str, Iterable[Sequence[Entry]]],
    caption: str = "",
    *,
    seconds: bool = False,
    printed: Mapping[str, int] | None = None,
) -> bytes:
    """By way of temporary files, which keep its memory small. If those fail, it raises OSError.

    Each printed page has its sheet's name and the `caption`. Dates show their `seconds` if asked.
    `printed` limits the columns that some sheets print.
    """
    import xlsxwriter

    data = io.BytesIO()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = {"constant_memory": True, "tmpdir": folder}
        book = xlsxwriter.Workbook(data, options | {"default_format_properties": worksheets.FONT})
        writer = worksheets.Writer(book, caption, seconds)
        try:
            for name, rows in sheets.items():
                writer.add(name, rows, (printed or {}).get(name))
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
        finally:  # after a failure, XlsxWriter leaves its temporary files open
            for sheet in book.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()
    return data.getvalue()


def _spreadsheet_cell(cell: Entry) -> str | None:
    """An apostrophe keeps a spreadsheet from taking text for a formula."""
    if isinstance(cell, str):
        return "'" + cell if re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell
    if isinstance(cell, date):
        return str(cell)
    return None if cell is None or math.isnan(cell) else f"{cell:.15g}"


def _text(cell: Cell, spec: str) -> str:
    if isinstance(cell, str):
        return printable(cell)
    return "" if cell is None or math.isnan(cell) else format(cell, spec)


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$&~]", r"\\\g<0>", text)


def _latex(text: str) -> str:
    return text.translate(str.maketrans(_LATEX))
