"""A rectangle of cells that remembers where in its file each one stands."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brils.errors import TooLarge
from brils.io.cells import Cell, Kind, as_text, kind_of
from brils.model.instance import MAX_JOBS

BLANK = 0  # the code of ""
MAX_CELLS = 20_000_000
MAX_COLUMNS = 2 * MAX_JOBS


@dataclass(frozen=True)
class Grid:
    """Most cells repeat, so each content is kept, and looked at, only once."""

    contents: Sequence[Cell]
    codes: NDArray[np.int32]  # [row, column] indices of contents
    kinds: NDArray[np.int8]  # [row, column] values of Kind
    row_numbers: NDArray[np.int64]  # from 1, as in the file
    column_numbers: NDArray[np.int64]
    in_workbook: bool = False
    usual_mark: str | None = None  # for decimals
    is_turned: bool = False
    hidden_rows: frozenset[int] = frozenset()  # by their numbers
    hidden_columns: frozenset[int] = frozenset()

    @cached_property
    def numbers(self) -> NDArray[np.bool_]:
        return np.asarray(self.kinds == Kind.NUMBER.value)

    @cached_property
    def texts(self) -> NDArray[np.bool_]:
        return np.asarray(self.kinds == Kind.TEXT.value)

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        return np.asarray(self.kinds != Kind.EMPTY.value)

    @property
    def height(self) -> int:
        return len(self.row_numbers)

    @property
    def width(self) -> int:
        return len(self.column_numbers)

    def rows(self, chosen: Iterable[int]) -> "Grid":
        index = chosen if isinstance(chosen, np.ndarray) else np.fromiter(chosen, int)
        return replace(
            self,
            codes=self.codes[index],
            kinds=self.kinds[index],
            row_numbers=self.row_numbers[index],
        )

    def columns(self, chosen: Iterable[int]) -> "Grid":
        return self.turned().rows(chosen).turned()

    def turned(self) -> "Grid":
        return replace(
            self,
            codes=self.codes.T,
            kinds=self.kinds.T,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            is_turned=not self.is_turned,
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
        )

    def trimmed(self) -> "Grid":
        """Without empty rows and columns."""
        rows, columns = self.filled.any(axis=1), self.filled.any(axis=0)
        grid = self if rows.all() else self.rows(np.flatnonzero(rows))
        return grid if columns.all() else grid.columns(np.flatnonzero(columns))

    def reread(self, change: Callable[[str], Cell]) -> "Grid":
        """With another content for each text."""
        if not self.texts.any():
            return self
        contents, kinds = list(self.contents), np.zeros(len(self.contents), np.int8)
        for code in np.unique(self.codes[self.texts]).tolist():
            contents[code] = change(str(contents[code]))
            kinds[code] = kind_of(contents[code]).value
        kinds = np.where(self.texts, kinds[self.codes], self.kinds)
        return replace(self, contents=contents, kinds=kinds)

    def cell(self, row: int, column: int) -> Cell:
        return self.contents[int(self.codes[row, column])]

    def row_texts(self, row: int) -> list[str]:
        return self._texts(self.codes[row].tolist())

    def column_texts(self, column: int) -> list[str]:
        return self._texts(self.codes[:, column].tolist())

    def label(self, row: int) -> str:
        """A row's first cell that is not empty."""
        return as_text(self.cell(row, int(self.filled[row].argmax())))

    def _texts(self, codes: list[int]) -> list[str]:
        texts = {code: as_text(self.contents[code]) for code in set(codes)}
        return list(map(texts.__getitem__, codes))

    def row_place(self, row: int) -> str:
        number = int(self.row_numbers[row])
        if self.is_turned:
            return f"column {letters(number) if self.in_workbook else number}"
        return f"{'row' if self.in_workbook else 'line'} {number}"

    def column_place(self, column: int) -> str:
        return self.turned().row_place(column)

    def place(self, row: int, column: int) -> str:
        parts = [self.row_place(row), self.column_place(column)]
        return ", ".join(parts[::-1] if self.is_turned else parts)

    def column_aliases(self) -> list[list[str]]:
        numbers = self.column_numbers.tolist()
        return [[str(number), *[letters(number)] * (not self.is_turned)] for number in numbers]


def grid_of(
    rows: Iterable[tuple[int, Iterable[Cell]]],
    *,
    in_workbook: bool = False,
    usual_mark: str | None = None,
) -> Grid:
    """From rows, each with its number in the file. Short ones are filled up with empty cells."""
    code_of: dict[Cell, int] = defaultdict(count(1).__next__, {"": BLANK})
    flat, ends, numbers, width = array("i"), array("q", [0]), array("q"), 0
    for number, row in rows:
        flat.extend(map(code_of.__getitem__, row))
        numbers.append(number)
        if len(flat) - ends[-1] > width or len(numbers) * width > MAX_CELLS:
            width = max(width, len(flat) - ends[-1])
            check_cells(len(numbers), width)
        ends.append(len(flat))
    codes = np.zeros((len(numbers), width), dtype=np.int32)
    codes[np.arange(width) < np.diff(ends)[:, None]] = flat
    kinds = np.array([kind_of(cell).value for cell in code_of], dtype=np.int8)[codes]
    places = np.asarray(numbers), np.arange(1, width + 1)
    return Grid(list(code_of), codes, kinds, *places, in_workbook, usual_mark)


def without_repeated_gaps(
    rows: Iterable[tuple[int, list[Any]]],
) -> Iterator[tuple[int, list[Any]]]:
    """One empty row stands for many."""
    follows_content = False
    for number, row in rows:
        if (has_content := row.count("") < len(row)) or follows_content:
            yield number, row
        follows_content = has_content


def check_cells(height: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise TooLarge(f"it spans {width:,} columns, and the limit is {MAX_COLUMNS:,}")
    if height * width > MAX_CELLS:
        raise TooLarge(
            f"it spans {height:,} rows and {width:,} columns, and the limit is {MAX_CELLS:,} cells"
        )


def letters(number: int) -> str:
    return "" if number == 0 else letters((number - 1) // 26) + chr(65 + (number - 1) % 26)
