"""Finds the first table of a grid, among titles, notes and other tables."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.grid import Grid
from brils.io.request import Request

_MOST_TABLES = 100  # that are looked at


class NoTable(InputError):
    """There are no times here at all, so another sheet may be tried."""


class Table(NamedTuple):
    """No row or column of `grid` is empty. Its first row is the header, if it has one."""

    grid: Grid
    has_header: bool

    @property
    def body(self) -> Grid:
        return self.grid.rows(range(self.has_header, self.grid.height))

    @property
    def titles(self) -> list[str]:
        return self.grid.row_texts(0) if self.has_header else [""] * self.grid.width


def first_table(whole: Grid, request: Request) -> Table:
    if not whole.filled.any():
        raise NoTable("the table has only empty cells")
    if not whole.numbers.any():
        raise NoTable("there are no jobs: no cell holds a number")
    grid = whole if request.columns else _first_columns(whole)
    aside = _rows_of_jobs_facts(grid, request)
    others = np.delete(np.arange(grid.height), aside)
    rows, header = _first_rows(grid.rows(others) if aside else grid)
    header = None if header is None else int(others[header])
    rows = _with_adjacent(others[rows].tolist(), header, aside)
    if header is not None and request.use:
        _check_units(grid.rows(range(header + 1, rows[0])[:3]))
    grid = grid.rows(rows if header is None else [header, *rows])
    if not request.columns:
        grid = _first_columns(grid)  # again, for a table below may have spanned the gap
    grid = grid.rows(np.flatnonzero(grid.filled.any(axis=1)))
    grid = grid.columns(np.flatnonzero(grid.filled.any(axis=0)))
    _tell_omissions(whole, grid, request)
    return Table(grid, header is not None or _starts_with_header(grid))


def _rows_of_jobs_facts(grid: Grid, request: Request) -> list[int]:
    """Where machines are rows: those of text, such as "Family", that must not end a table."""
    first = int(grid.filled.any(axis=0).argmax())
    top = grid.rows(range(min(grid.height, 10))).column_texts(first)
    is_turned = request.jobs_in == "columns" or any(
        "machine" in (headings.leading_kind(text), headings.numbered_kind(text)) for text in top
    )
    wordy = np.flatnonzero(~grid.numbers.any(axis=1)).tolist() if is_turned else []
    return [
        row for row in wordy if headings.kind_of(str(grid.cell(row, first))) in headings.OF_JOBS
    ]


def _check_units(below_header: Grid) -> None:
    """A row of units is left out, so dates in another unit than the times would be misread."""
    for row in range(below_header.height):
        texts = below_header.row_texts(row)
        if headings.are_units(texts) and len(set(map(headings.unit_in, texts)) - {None}) > 1:
            raise InputError(
                f"{below_header.row_place(row)} has several units: put each in its heading, "
                "as in 'Due (h)'"
            )


def _with_adjacent(rows: list[int], header: int | None, aside: list[int]) -> list[int]:
    top, joined = rows[0] if header is None else header, list(rows)
    for row in aside:
        if top < row <= max(joined) + 1:
            joined.append(row)
    return sorted(joined)


def below_sizes(grid: Grid) -> tuple[Grid, str] | None:
    """If a line "jobs, machines" heads a bare matrix: the matrix, and where its jobs are."""
    rows = np.flatnonzero(grid.filled.any(axis=1))
    if len(rows) < 2 or grid.width < 3 or not grid.numbers[rows[1:]].all():
        return None
    sizes = [text for text in grid.row_texts(rows[0]) if text]
    shape = [str(len(rows) - 1), str(grid.width)]
    if sorted(sizes) != sorted(shape) or shape[0] == shape[1]:
        return None
    return grid.rows(rows[1:]), "rows" if sizes == shape else "columns"


def _first_columns(grid: Grid) -> Grid:
    """Up to the empty column after the first block of numbers."""
    used = np.flatnonzero(grid.filled.any(axis=0))
    blocks = np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)
    weights = [int(grid.numbers[:, block].sum(axis=1).max()) for block in blocks]
    chosen = first = _first_weighty(weights)
    while first > 0 and _holds_labels(grid, blocks[first - 1], blocks[chosen]):
        first -= 1
    return grid.columns(np.concatenate(blocks[first : chosen + 1]))


def _holds_labels(grid: Grid, block: np.ndarray, body: np.ndarray) -> bool:
    """Whether a block of text to the left names most rows of the body."""
    rows = np.flatnonzero(grid.numbers[:, body].any(axis=1))
    beside = grid.filled[np.ix_(rows, block)].any(axis=1)
    return not grid.numbers[:, block].any() and bool(beside.mean() > 0.5)


def _first_weighty(weights: list[int]) -> int:
    """One number a row is a list of facts such as "Week, 12", unless there is nothing else."""
    return next(index for index, weight in enumerate(weights) if weight >= min(max(weights), 2))


def _first_rows(grid: Grid) -> tuple[list[int], int | None]:
    """The body, and the row of headings above it."""
    bodies = list(islice(_bodies(grid), _MOST_TABLES))

    def weight(rows: list[int]) -> int:
        """A lone line with more below it is a title, such as "Week, 12, Shift, 2"."""
        is_title = len(rows) == 1 and rows is not bodies[-1] and _header_above(grid, rows) is None
        return 1 if is_title else int(grid.numbers[rows].sum(axis=1).max())

    rows = bodies[_first_weighty(list(map(weight, bodies)))]
    for skipped, row in enumerate(rows[:10]):  # facts may stand right above a header with numbers
        if _heads(grid.rows(rows[skipped : skipped + 2])):
            return rows[skipped:], None
        if grid.filled[row].sum() > 2:
            break
    header = _header_above(grid, rows)
    if header is None:
        return rows, None
    faulty = [*range(header + 1, rows[0])]
    if rows is bodies[-1] and rows[-1] + 1 < grid.height:
        faulty.append(rows[-1] + 1)
    return sorted(rows + [row for row in faulty if _is_a_job(grid, header, row)]), header


def _bodies(grid: Grid) -> Iterator[list[int]]:
    """Runs of rows with numbers. They go on across empty rows and subtitles if the shape does."""
    sizes = grid.filled.sum(axis=1).tolist()
    first, *others = np.flatnonzero(grid.numbers.any(axis=1)).tolist()
    body = [first]
    for row in others:
        if row == body[-1] + 1:
            body.append(row)
            continue
        between = range(body[-1] + 1, row)
        wordy = [other for other in between if sizes[other] > 1]
        if (
            wordy == [*between] == [row - 1]
            and body[0] > 0
            and _is_a_job(grid, body[0] - 1, row - 1)
        ):
            body.append(row - 1)
        elif wordy or not _alike(grid, body[-1], row):
            yield body
            body = []
        body.append(row)
    yield body


def _alike(grid: Grid, first: int, second: int) -> bool:
    """Whether two rows fill mostly the same columns."""
    above, below = grid.filled[first], grid.filled[second]
    return bool(2 * (above & below).sum() > (above | below).sum())


def _is_a_job(grid: Grid, header: int, row: int) -> bool:
    """Whether a row of text is a job with faulty times, and no header, subtitle or note."""
    titles, texts = grid.row_texts(header), grid.row_texts(row)
    if not any(texts):
        return False
    corner, *cells = (text for title, text in zip(titles, texts, strict=True) if title or text)
    is_heading = texts == titles or headings.is_corner(corner) or headings.are_units(cells)
    return all((corner, *cells)) and not is_heading


def _header_above(grid: Grid, body: list[int]) -> int | None:
    """The nearest row of text that heads most of the numbers, and is no row of units."""
    columns = np.flatnonzero(grid.numbers[body].any(axis=0))
    first_column = grid.filled[body].any(axis=0).argmax()
    has_one_column = grid.filled[body].any(axis=0).sum() == 1
    candidates = []
    for row in np.flatnonzero(grid.filled[: body[0]].any(axis=1))[::-1][:3].tolist():
        if grid.numbers[row].any():
            break
        is_title = grid.filled[row].sum() == 1 and grid.filled[row, first_column]
        if 2 * grid.texts[row, columns].sum() >= len(columns) and (has_one_column or not is_title):
            candidates.append(row)

    def merit(row: int) -> tuple[bool, bool]:
        corner = grid.row_texts(row)[first_column]
        is_units = headings.are_units(grid.rows([row]).columns(columns).row_texts(0))
        return not is_units, not corner or headings.is_corner(corner)

    return max(candidates, key=merit, default=None)


def _heads(grid: Grid) -> bool:
    """Whether a first row with numbers in it is plainly a header, as "Job, 10, 20" is."""
    corner = grid.row_texts(0)[grid.filled[:2].any(axis=0).argmax()]
    is_full = grid.height > 1 and grid.filled[0].sum() >= grid.filled[1].sum()
    return bool(is_full) and headings.is_corner(corner)


def _starts_with_header(grid: Grid) -> bool:
    if grid.height < 2 or grid.width < 2:
        return False
    corner, *across = grid.row_texts(0)
    if not corner and grid.filled[1:, 0].all() and all(across):
        has_text = grid.texts[0].any() or grid.texts[:, 0].any()
        return bool(has_text) or any(map(headings.count_up, (across, grid.column_texts(0)[1:])))
    below = grid.numbers[1:].any(axis=0)
    is_wordy = bool(2 * grid.texts[0, below].sum() > below.sum())
    has_own_corner = bool(grid.texts[0, 0]) and headings.family(corner) is None
    return (
        _heads(grid)
        or is_wordy
        or (has_own_corner and len(across) > 2 and headings.count_up(across))
    )


def _tell_omissions(whole: Grid, table: Grid, request: Request) -> None:
    """Titles go unmentioned, but no number does, nor a name below the first row."""
    rows = np.isin(whole.row_numbers, table.row_numbers)
    columns = np.isin(whole.column_numbers, table.column_numbers)
    has_text_alone = whole.texts[:, columns].any(axis=1) & ~whole.numbers[:, columns].any(axis=1)
    is_below = whole.row_numbers > table.row_numbers[0]
    outside = np.argwhere(whole.numbers & ~np.outer(rows, columns))
    for row in np.flatnonzero(has_text_alone & is_below & ~rows)[:5]:
        text = str(whole.cell(row, (columns & whole.texts[row]).argmax()))
        request.notes.append(f"left out {whole.row_place(row)} ({text[:40]!r}): no times")
    if len(outside):
        request.notes.append(
            f"took the first table, from {table.place(0, 0)} to {table.place(-1, -1)}, and left "
            f"out the numbers outside it ({len(outside)}, the first at {whole.place(*outside[0])})"
        )
