"""A look into an xlsx or ods file before calamine opens it.

calamine fills in the whole rectangle that a sheet's cells span, and ends the process if memory runs
out. It also shows a cell with an error value as an empty one, and a hidden one like any other.
"""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import TypeAlias

from brils.errors import InputError, TooLarge
from brils.io.grid import MAX_CELLS, check_cells, column_number

_XLSX_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})([0-9]{1,12})["'][^<>]*(?<!/)>"""
)
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^<>]*)")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["']\+?([0-9]{1,20})""")
_ERROR = re.compile(rb""" (?:t=["']e["']|calcext:value-type=["']error)""")
_XLSX_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col) ([^<>]{0,300}?hidden=["'][1t][^<>]{0,300})""")
_ODS_LINE = re.compile(rb"<table:table(-row|-column|)(?=[\s/>])([^<>]*)")
_ATTRIBUTE = re.compile(r"""([\w-]{1,40})\s*=\s*(?:"([^"]*)"|'([^']*)')""")

Hidden: TypeAlias = dict[str, tuple[list[range], list[range]]]  # rows and columns, by sheet


def inspect(data: bytes, most_bytes: int) -> tuple[bool, Hidden]:
    """Refuse one that is too large. Returns whether it has error values, and what it hides."""
    has_errors = False
    hidden: Hidden = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("this is a binary workbook (xlsb): save it as xlsx")
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise TooLarge(f"unpacked, it is larger than the limit of {most_bytes // 10**6} MB")
        sheets = xlsx_sheets(archive)
        for member in archive.infolist():
            content = archive.read(member)  # which also checks the size that it claims
            _check_xlsx(content)
            _check_ods(content)
            has_errors |= _ERROR.search(content) is not None
            if (sheet := sheets.get(member.filename)) and b"hidden" in content:
                hidden[sheet] = _hidden_in_xlsx(content)
            elif member.filename == "content.xml" and b"visibility" in content:
                hidden |= _hidden_in_ods(content)
    return has_errors, hidden


def _attributes(tag: bytes) -> dict[str, str]:
    """Without their namespaces."""
    found = _ATTRIBUTE.findall(tag.decode(errors="replace"))
    return {name: html.unescape(double or single) for name, double, single in found}


def xlsx_sheets(archive: zipfile.ZipFile) -> dict[str, str]:
    """Their names, by the members that hold them."""

    def tags(member: str, name: bytes) -> Iterator[dict[str, str]]:
        content = archive.read(member) if member in archive.namelist() else b""
        return map(_attributes, re.findall(rb"<(?:\w+:)?%b\s([^<]*)" % name, content))

    names = {tag.get("id"): tag.get("name", "") for tag in tags("xl/workbook.xml", b"sheet")}
    return {
        posixpath.join("/xl", tag.get("Target", ""))[1:]: names.get(tag.get("Id"), "")
        for tag in tags("xl/_rels/workbook.xml.rels", b"Relationship")
    }


def _hidden_in_xlsx(content: bytes) -> tuple[list[range], list[range]]:
    found: tuple[list[range], list[range]] = [], []
    for kind, tag in _XLSX_HIDDEN.findall(content):
        given = _attributes(tag)
        first, last = (int(given.get("r", given.get(end, "0"))[:9]) for end in ("min", "max"))
        found[kind == b"col"].append(range(first, last + 1))
    return found


def _hidden_in_ods(content: bytes) -> Hidden:
    hidden: Hidden = {}
    sheet, reached = "", [1, 1]
    for kind, tag in _ODS_LINE.findall(content):
        if not kind:
            sheet, reached = _attributes(tag).get("name", ""), [1, 1]
            continue
        axis, repeat = kind == b"-column", _ODS_REPEAT.search(tag)
        span = range(reached[axis], reached[axis] + (int(repeat[1][:9]) if repeat else 1))
        if re.search(rb"""visibility=["'][cf]""", tag):
            hidden.setdefault(sheet, ([], []))[axis].append(span)
        reached[axis] = span.stop
    return hidden


def _check_xlsx(content: bytes) -> None:
    if places := _XLSX_CELL.findall(content):
        columns = {column.upper() for column, _ in places}
        letters = max(columns, key=lambda text: (len(text), text))
        width = column_number(letters)
        check_cells(max(int(row) for _, row in places), width)


def _check_ods(content: bytes) -> None:
    """Here a row or a cell may stand for many, and all sheets are opened at once."""
    earlier_sheets = height = width = row = column = 0
    for tag in _ODS_TAG.finditer(content):
        kind, attributes = tag.groups()
        count = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        if kind == b"-row":
            row, column = row + count, 0
        elif kind == b"-cell":
            column += count
            if b"value" in attributes or b"formula" in attributes:
                height, width = row, max(width, column)
                check_cells(height, width)
        else:
            earlier_sheets += height * width
            height = width = row = 0
    if earlier_sheets + height * width > MAX_CELLS:
        raise TooLarge(f"its sheets together span more than the limit of {MAX_CELLS:,} cells")
