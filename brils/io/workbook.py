"""From xlsx, xls and ods to a grid for each sheet."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from brils import extras
from brils.errors import InputError
from brils.io import archive
from brils.io.cells import cell_of
from brils.io.grid import Grid, check_cells, grid_of, without_repeated_gaps
from brils.model import summary

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def recognises(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


class Workbook:
    def __init__(self, data: bytes, most_bytes: int) -> None:
        extras.require("excel", "reading a workbook")
        import python_calamine

        with _explained():
            self.is_zipped = data.startswith(_ZIP)  # else its hidden rows can't be seen
            self.has_errors, self._hidden = (
                archive.inspect(data, most_bytes) if self.is_zipped else (False, {})
            )
            self._book = python_calamine.load_workbook(io.BytesIO(data))
        self.names = self._book.sheet_names
        self.visible = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.visible == python_calamine.SheetVisibleEnum.Visible
            and sheet.typ == python_calamine.SheetTypeEnum.WorkSheet
        ]

    def find(self, wanted: str | int) -> str:
        """A sheet by its name, or by its number counted from 1."""
        by_number = {str(number): name for number, name in enumerate(self.names, 1)}
        by_name = {name.casefold(): name for name in self.names if isinstance(wanted, str)}
        if (name := (by_number | by_name).get(str(wanted).casefold())) is None:
            raise InputError(
                f"--sheet: there is no {wanted!r} among {summary.listing(self.names, 12)}"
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
        grid = grid_of(((number, map(cell_of, row)) for number, row in rows), in_workbook=True)
        spans = self._hidden.get(name, ([], []))
        hidden_rows, hidden_columns = map(_within, spans, (grid.row_numbers, grid.column_numbers))
        return replace(grid, hidden_rows=hidden_rows, hidden_columns=hidden_columns)


def _within(spans: list[range], numbers: NDArray[np.int64]) -> frozenset[int]:
    edges = np.searchsorted(numbers, [(span.start, span.stop) for span in spans]).tolist()
    return frozenset(number for first, end in edges for number in numbers[first:end].tolist())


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
