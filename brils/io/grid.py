"""A rectangle of cells that remembers where in its file each one stands."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import TooLarge
from brils.io.cells import Cell, Kind, as_text, kind_of
from brils.model.instance import MAX_JOBS

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

BLANK = 0  # the code of ""
MAX_CELLS = 20_000_000
MAX_COLUMNS = 2 * MAX_JOBS


@dataclass(frozen=True)
class Grid:
    """Most cells repeat, so each content is kept, and looked at, only once."""

    contents: Sequence[Cell]
    codes: NDArray[np.int32]  # [row, column] indices of contents
    kinds: NDArray[np.int8]  # [row, column] values of Kind
    row_numbers: Indices  # from 1, as in the file
    column_numbers: Indices
    in_workbook: bool = False
    usual_mark: str | None = None  # for decimals
    is_turned: bool = False
    hidden_rows: frozenset[int] = frozenset()  # by their numbers
    hidden_columns: frozenset[int] = frozenset()

    @cached_property
    def numbers(self) -> Mask:
        return np.asarray(self.kinds == Kind.NUMBER.value)

    @cached_property
    def texts(self) -> Mask:
        return np.asarray(self.kinds == Kind.TEXT.value)

    @cached_property
    def filled(self) -> Mask:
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

    def below(self, row: int) -> "Grid":
        return self.rows(np.arange(row + 1, self.height))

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

    def distinct(self, where: Mask) -> dict[int, Cell]:
        """The contents of some cells, by their codes."""
        is_used = np.zeros(len(self.contents), dtype=bool)
        is_used[self.codes[where]] = True
        return {code: self.contents[code] for code in np.flatnonzero(is_used).tolist()}

    def each(self, function: Callable[[Cell], float], where: Mask) -> Floats:
        """Its value for the contents of some cells, wherever they stand, and 0 for others."""
        cells, values = self.distinct(where), np.zeros(len(self.contents))
        values[list(cells)] = list(map(function, cells.values()))
        return values[self.codes]

    def reread(self, change: Callable[[str], Cell], where: Mask | None = None) -> "Grid":
        """With another content for each text, or for the cells that are chosen."""
        where = self.texts if where is None else where
        if not where.any():
            return self
        contents, codes, kinds = list(self.contents), self.codes.copy(), self.kinds.copy()
        old, inverse = np.unique(self.codes[where], return_inverse=True)
        new = [change(one) if isinstance(one, str) else one for one in (contents[at] for at in old)]
        codes[where] = len(contents) + inverse
        kinds[where] = np.array([kind_of(cell).value for cell in new])[inverse]
        return replace(self, contents=contents + new, codes=codes, kinds=kinds)

    def carried_down(self, column: int) -> "Grid":
        """With the nearest content above in each empty cell of a column."""
        source = np.maximum.accumulate(np.arange(self.height) * (self.codes[:, column] != BLANK))
        codes, kinds = self.codes.copy(), self.kinds.copy()
        codes[:, column], kinds[:, column] = codes[source, column], kinds[source, column]
        return replace(self, codes=codes, kinds=kinds)

    def cell(self, row: int, column: int) -> Cell:
        return self.contents[int(self.codes[row, column])]

    def row_texts(self, row: int) -> list[str]:
        return self._texts(self.codes[row].tolist())

    def column_texts(self, column: int) -> list[str]:
        if column not in self._columns:
            self._columns[column] = self._texts(self.codes[:, column].tolist())
        return list(self._columns[column])

    @cached_property
    def _columns(self) -> dict[int, list[str]]:
        """The jobs' names are asked for several times."""
        return {}

    def label(self, row: int) -> str:
        """A row's first cell that is not empty."""
        return as_text(self.cell(row, int(self.filled[row].argmax())))

    def _texts(self, codes: list[int]) -> list[str]:
        texts = {code: as_text(self.contents[code]) for code in set(codes)}
        return list(map(texts.__getitem__, codes))

    def row_place(self, row: int, *, titled: bool = False) -> str:
        number, title = int(self.row_numbers[row]), ""
        if titled and self.texts[row].any():
            title = f" ({as_text(self.cell(row, int(self.texts[row].argmax())))[:40]!r})"
        if self.is_turned:
            return f"column {letters(number) if self.in_workbook else number}{title}"
        return f"{'row' if self.in_workbook else 'line'} {number}{title}"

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


def grid_of_values(rows: list[Any], cell: Callable[[Any], Cell]) -> Grid:
    """Of JSON or a DataFrame."""
    return grid_of(enumerate((map(cell, row) for row in rows), 1), in_workbook=True, usual_mark=".")


def without_repeated_gaps(
    rows: Iterable[tuple[int, list[Any]]],
) -> Iterator[tuple[int, list[Any]]]:
    """One empty row stands for many."""
    follows_content = False
    for number, row in rows:
        if (has_content := row.count("") < len(row)) or follows_content:
            yield number, row
        follows_content = has_content


def count_distinct(codes: NDArray[np.integer]) -> int:
    return int(np.count_nonzero(np.diff(np.sort(codes), prepend=-1)))


def check_cells(height: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise TooLarge(f"it spans {width:,} columns, and the limit is {MAX_COLUMNS:,}")
    if height * width > MAX_CELLS:
        raise TooLarge(
            f"it spans {height:,} rows and {width:,} columns, and the limit is {MAX_CELLS:,} cells"
        )


def letters(number: int) -> str:
    return "" if number == 0 else letters((number - 1) // 26) + chr(65 + (number - 1) % 26)


def column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - 64, letters, 0)
