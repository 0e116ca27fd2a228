"""Cells of an xlsx file that calamine shows as empty, though a planner does not see them so."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import TypeAlias

from brils.io import archive
from brils.io.grid import column_number

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>(.*?)(?=</?(?:\w+:)?c[\s>]|\Z)", re.DOTALL)
_SUSPECT = re.compile(rb"""[<:]f[\s/>]|t=["']e["']""")
_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})([0-9]{1,7})["']""")
_FORMULA, _VALUE = re.compile(rb"<(?:\w+:)?f[\s/>]"), re.compile(rb"<(?:\w+:)?v[^<>]*>([^<]+)")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})""")
_MOST_MERGED = 100  # rows that are named of each range


class Fault(str):
    """In place of a cell's content: what is wrong with it."""


Faults: TypeAlias = dict[tuple[int, int], Fault]  # by row and column, from 1


def faults_in(data: bytes, sheet: str) -> Faults:
    if zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            for member, name in archive.xlsx_sheets(book).items():
                if name == sheet and member in book.namelist():
                    return dict(_faults(book.read(member)))
    return {}


def _faults(content: bytes) -> Iterator[tuple[tuple[int, int], Fault]]:
    for tag, inside in _CELL.findall(content) if _SUSPECT.search(content) else ():
        if (place := _PLACE.search(tag)) is None:
            continue
        at, value = (int(place[2]), column_number(place[1])), _VALUE.search(inside)
        if re.search(rb"""\bt=["']e["']""", tag):
            error = value[1][:20].decode(errors="replace") if value else "an error"
            yield at, Fault(f"its formula gives {error!r}")
        elif value is None and _FORMULA.search(inside) and not re.search(rb"t=.str", tag):
            yield at, Fault("its formula has no value yet: open the workbook, and save it")
    for column, first, last in _MERGED.findall(content):
        for row in range(int(first) + 1, int(last) + 1)[:_MOST_MERGED]:
            yield (
                (row, column_number(column)),
                Fault("it is merged with the cell above: fill in each"),
            )
