"""From xlsx, xls and ods to a grid for each sheet."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import Any

from brils import extras
from brils.errors import InputError
from brils.io import archive
from brils.io.cells import Cell, Minutes
from brils.io.grid import Grid, check_cells, grid_of, without_repeated_gaps
from brils.model import summary

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ISO_DURATION = re.compile(r"PT([0-9]{1,9})H([0-9]{1,2})M([0-9]{1,2}(?:\.[0-9]+)?)S")
_EPOCHS = datetime(1899, 12, 31), datetime(1904, 1, 1)  # day 0 of Excel's two calendars


def recognises(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


class Workbook:
    def __init__(self, data: bytes, most_bytes: int) -> None:
        extras.require("excel", "reading a workbook")
        import python_calamine

        with _explained():
            seen = archive.inspect(data, most_bytes) if data.startswith(_ZIP) else (False, False)
            self.has_errors, self.has_hidden_rows = seen
            self._book = python_calamine.load_workbook(io.BytesIO(data))
        self._names = self._book.sheet_names
        self.visible = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.visible == python_calamine.SheetVisibleEnum.Visible
            and sheet.typ == python_calamine.SheetTypeEnum.WorkSheet
        ]

    def find(self, wanted: str | int) -> str:
        """A sheet by its name, or by its number counted from 1."""
        by_number = {str(number): name for number, name in enumerate(self._names, 1)}
        by_name = {name.casefold(): name for name in self._names if isinstance(wanted, str)}
        if (name := (by_number | by_name).get(str(wanted).casefold())) is None:
            raise InputError(
                f"--sheet: there is no {wanted!r} among {summary.listing(self._names, 12)}"
            )
        return name

    def grid(self, name: str) -> Grid:
        with _explained():
            sheet = self._book.get_sheet_by_name(name)
            height, width = (last + 1 for last in sheet.end or (0, 0))
            check_cells(height, width)
            # These start at the first row, but only at the first column in use.
            found = without_repeated_gaps(enumerate(sheet.iter_rows() if sheet.end else (), 1))
            rows = [(number, [""] * (width - len(row)) + row) for number, row in found]
        return grid_of(((number, map(_cell, row)) for number, row in rows), in_workbook=True)


def _cell(value: Any) -> Cell:
    if type(value) in (int, float):
        return float(value)
    if (duration := _duration(value)) is not None:
        return Minutes(round(duration.total_seconds(), 3) / 60)
    return str(value).strip()


def _duration(value: object) -> timedelta | None:
    """From 24:00 on, one comes as an early date, or out of an ods file as text."""
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        return next((moment - day for day in _EPOCHS if 0 <= (moment - day).days < 60), None)
    if isinstance(value, str) and (iso := _ISO_DURATION.fullmatch(value)):
        return timedelta(hours=int(iso[1]), minutes=int(iso[2]), seconds=float(iso[3]))
    return value if isinstance(value, timedelta) else None


@contextmanager
def _explained() -> Iterator[None]:
    """From bytes, calamine tells a password from no other damage. A Rust panic is no Exception."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"this workbook is damaged, has a password, or is none: {error}") from None
