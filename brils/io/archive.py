"""A look into an xlsx or ods file before calamine opens it.

calamine fills in the whole rectangle that a sheet's cells span, and ends the process if memory runs
out. It also shows a cell with an error value as an empty one.
"""

import io
import re
import zipfile
from functools import reduce

from brils.errors import InputError, TooLarge
from brils.io.grid import MAX_CELLS, check_cells

_XLSX_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})([0-9]{1,12})["'][^<>]*(?<!/)>"""
)
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^<>]*)")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["']\+?([0-9]{1,20})""")
_ERROR = re.compile(rb""" (?:t=["']e["']|calcext:value-type=["']error)""")
_HIDDEN = re.compile(
    rb"""<row [^<>]{0,300}hidden=["'][1t]|<table:table-row [^<>]{0,300}visibility=["'][cf]"""
)


def inspect(data: bytes, most_bytes: int) -> tuple[bool, bool]:
    """Refuse a workbook that is too large. Returns whether it has error values, and hidden rows."""
    has_errors = has_hidden_rows = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("this is a binary workbook (xlsb): save it as xlsx")
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise TooLarge(f"unpacked, it is larger than the limit of {most_bytes // 10**6} MB")
        for member in archive.infolist():
            content = archive.read(member)  # which also checks the size that it claims
            _check_xlsx(content)
            _check_ods(content)
            has_errors |= _ERROR.search(content) is not None
            has_hidden_rows |= _HIDDEN.search(content) is not None
    return has_errors, has_hidden_rows


def _check_xlsx(content: bytes) -> None:
    if places := _XLSX_CELL.findall(content):
        columns = {column.upper() for column, _ in places}
        letters = max(columns, key=lambda text: (len(text), text))
        width = reduce(lambda number, letter: 26 * number + letter - 64, letters, 0)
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
