"""Finds the first table of a grid, among titles, notes and other tables."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from brils.io import headings
from brils.io.grid import Grid, Indices, Mask
from brils.io.request import Request
from brils.io.roles import OF_JOBS, OF_MACHINES, Role, flag
from brils.io.tables import labels
from brils.io.tables.table import NoTable

_MOST_TABLES = 100  # that are looked at
_SAMPLE = 500  # rows or columns, by which headings are judged
_MOST_CAPTIONS = 10  # rows of text above a table, and below it


class Block(NamedTuple):
    """No row or column of `grid` is empty. Its first row is the header, if it has one."""

    grid: Grid
    has_header: bool
    above: list[str]  # the row above the header
    captions: list[str]  # titles and notes

    @property
    def body(self) -> Grid:
        return self.grid.below(self.has_header - 1)

    def turned(self) -> "Block":
        """The names that stood down the side become the header."""
        corner, side = self.grid.row_texts(0)[0], self.body.texts[:, 0]
        has_corner = self.has_header and (not corner or headings.is_corner(corner))
        has_names = bool(has_corner or 2 * side.sum() > len(side))
        return Block(self.grid.turned(), has_names, [""] * self.grid.height, self.captions)


def first_block(whole: Grid, request: Request) -> Block:
    if not whole.filled.any():
        raise NoTable("the table has only empty cells")
    if not whole.numbers.any():
        raise NoTable("there are no jobs: no cell holds a number")
    grid = _first_columns(whole, request)
    given = {row: request.roles[key].role for row, key in given_rows(grid, request).items()}
    header, body = _first_rows(grid, given)
    grid = grid.rows(body if header is None else [header, *body])
    grid = _first_columns(grid, request).trimmed()  # again, for a table below may span the gap
    columns = np.flatnonzero(np.isin(whole.column_numbers, grid.column_numbers))
    top = int(np.searchsorted(whole.row_numbers, grid.row_numbers[0]))
    above = whole.rows([top - 1]).columns(columns).row_texts(0) if top else [""] * grid.width
    _tell_omissions(whole, grid, request)
    is_wordy = np.asarray(whole.texts.any(axis=1) & ~whole.numbers.any(axis=1))
    is_wordy[:top][-1:] &= bool(above[0]) or not any(above)  # else it heads some of the columns
    wordy = np.flatnonzero(is_wordy & ~np.isin(whole.row_numbers, grid.row_numbers))
    around = [*wordy[wordy < top][-_MOST_CAPTIONS:], *wordy[wordy > top][-_MOST_CAPTIONS:]]
    captions = [" ".join(whole.row_texts(row)).strip() for row in around]
    return Block(grid, header is not None or _starts_with_header(grid), above, captions)


def below_sizes(grid: Grid) -> tuple[Grid, str] | None:
    """If a line "jobs, machines" heads a bare matrix: the matrix, and where its jobs are."""
    used = np.flatnonzero(grid.filled.any(axis=1))
    if len(used) < 2 or grid.width < 3 or not grid.numbers[used[1:]].all():
        return None
    sizes = [text for text in grid.row_texts(used[0]) if text]
    shape = [str(len(used) - 1), str(grid.width)]
    if sorted(sizes) != sorted(shape) or shape[0] == shape[1]:
        return None
    return grid.rows(used[1:]), "rows" if sizes == shape else "columns"


def given_rows(grid: Grid, request: Request) -> dict[int, str]:
    """With their keys in the caller's roles."""
    used = np.flatnonzero(grid.filled.any(axis=1)).tolist() if request.roles else []
    return {
        row: key for row in used if (key := request.given(grid.label(row), grid.row_place(row)))
    }


def _first_columns(grid: Grid, request: Request) -> Grid:
    """The first block of numbers between empty columns, and those that go on with its rows."""
    used = np.flatnonzero(grid.filled.any(axis=0))
    blocks = np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)
    if request.columns or len(blocks) == 1:
        return grid
    weights = [int(grid.numbers[:, block].sum(axis=1).max()) for block in blocks]
    first = last = _first_weighty(weights)
    while first > 0 and _goes_on(grid, blocks[first - 1], blocks[first], request):
        first -= 1
    while last + 1 < len(blocks):
        if not _goes_on(grid, np.concatenate(blocks[first : last + 1]), blocks[last + 1], request):
            break
        last += 1
    return grid.columns(np.concatenate(blocks[first : last + 1]))


def _goes_on(grid: Grid, left: Indices, right: Indices, request: Request) -> bool:
    """Whether two blocks are one table: they share a header, and the right has no names of rows."""
    timed = np.flatnonzero(grid.numbers[:, right].any(axis=1))
    if not grid.numbers[:, left].any():  # it may hold the names
        return len(timed) > 0 and bool(grid.filled[np.ix_(timed, left)].any(axis=1).mean() > 0.5)
    header = int(grid.filled[:, right].all(axis=1).argmax())
    ours, theirs = (grid.rows([header]).columns(block).row_texts(0) for block in (left, right))
    if any(map(request.given, theirs, map(grid.column_place, right))):
        return True
    is_headed = grid.texts[header, right].all() and grid.texts[header, left[-1]]
    if not is_headed or set(ours) & set(theirs):
        return False
    if headings.of(theirs[0]).role in OF_JOBS:
        return True
    own = np.flatnonzero(grid.numbers[header:, left].any(axis=1)) + header
    has_names = grid.texts[timed, right[0]].any() or headings.is_corner(theirs[0])
    return not has_names and 2 * len(timed) > len(own) and bool(np.isin(timed, own).all())


def _first_weighty(weights: list[int]) -> int:
    """One number a row is a list of facts such as "Week, 12", unless there is nothing else."""
    return next(index for index, weight in enumerate(weights) if weight >= min(max(weights), 2))


def _first_rows(grid: Grid, given: dict[int, Role]) -> tuple[int | None, list[int]]:
    """The row of headings, and those below it."""
    header = next((row for row, role in given.items() if role == Role.HEADING), None)
    bodies = list(islice(_bodies(grid, given, -1 if header is None else header), _MOST_TABLES))

    def weight(body: list[int]) -> int:
        """A lone line with more below it is a title, such as "Week, 12, Shift, 2"."""
        above = _header_above(grid, body)
        if above is None and len(body) == 1 and body is not bodies[-1]:
            return 1
        titles = [] if above is None else grid.row_texts(above)
        is_list = sum(map(headings.is_corner, titles[:20])) > 1  # of operations
        return int(grid.numbers[body].sum(axis=1).max()) + is_list

    body = bodies[0 if header is not None else _first_weighty(list(map(weight, bodies)))]
    if header is None:
        header = _header_above(grid, body)
        for row in body[:10]:  # facts may stand right above a header with numbers
            is_count = header is not None and labels.role_of(grid.label(row)) == Role.UNITS
            if row < body[-1] and _heads(grid.rows([row, row + 1])) and not is_count:
                header = row
            if header == row or grid.filled[row].sum() > 2:
                break
    first, end = body[0] if header is None else header + 1, body[-1] + 1
    while header is not None and end < grid.height and _is_attached(grid, header, end):
        end += 1
    forced = (row for row, role in given.items() if row >= end and role == Role.JOB)
    return header, [*range(first, end), *forced]


def _is_attached(grid: Grid, header: int, row: int) -> bool:
    """Whether a row of text right below the numbers is a job, or tells of jobs or machines."""
    if grid.numbers[row].any() or not grid.filled[row].any():
        return False
    heads_more = grid.numbers[row + 1 : row + 2].any()
    return _is_known(grid.label(row)) or (
        not heads_more and labels.is_faulty_job(grid.row_texts(header), grid.row_texts(row))
    )


def _is_known(label: str) -> bool:
    return headings.of(label).role in (*OF_JOBS, *OF_MACHINES)


def _bodies(grid: Grid, given: dict[int, Role], header: int) -> Iterator[list[int]]:
    """The rows with numbers of each table. Only new headings or another shape end one."""
    timed = np.flatnonzero(grid.numbers.any(axis=1))
    if not len(timed := timed[timed > header]):
        raise NoTable("there are no jobs: no cell below the headings holds a number")
    first, *runs = np.split(timed, np.flatnonzero(np.diff(timed) > 1) + 1)
    body, used, numeric = first.tolist(), grid.filled[first].any(0), grid.numbers[first].any(0)
    for run in runs:
        between = [row for row in range(body[-1] + 1, run[0]) if row not in given]
        its_used, its_numeric = (np.asarray(one[run].any(0)) for one in (grid.filled, grid.numbers))
        is_alike = 2 * (used & its_used).sum() > (used | its_used).sum()
        is_sparse = (  # as a job that skips most machines is, and a fact beside its name is not
            len(body) > 1
            and (its_used <= used).all()
            and its_used[used.argmax()]
            and not grid.numbers[run[0], : numeric.argmax() + 1].any()
        )
        above = _header_above(grid, body) if len(body) == 1 else None  # an order, before its steps
        is_sparse |= above is not None and (its_used <= grid.filled[above]).all()
        is_new = any(_heads_anew(grid, body, row, its_numeric) for row in between)
        if is_new or not (is_alike or is_sparse or grid.filled[between].any(axis=1).all()):
            yield body
            body, used, numeric = [], its_used, its_numeric
        body += run.tolist()
        used, numeric = used | its_used, numeric | its_numeric
    yield body


def _heads_anew(grid: Grid, body: list[int], row: int, numeric: Mask) -> bool:
    """Whether a row of text starts another table. Headings repeated on a new page do not."""
    if grid.filled[row].sum() < 2 or 2 * grid.texts[row, numeric].sum() < numeric.sum():
        return False
    if not (grid.texts[row, numeric].all() or headings.is_corner(grid.label(row))):
        return False  # a job with a remark among its times
    texts, header = grid.row_texts(row), _header_above(grid, body)
    if header is None or _is_known(grid.label(row)):
        return not _is_known(grid.label(row))
    titles = grid.row_texts(header)
    if texts != titles:
        return not (row == body[-1] + 1 and labels.is_faulty_job(titles, texts))
    gap = " ".join(" ".join(grid.row_texts(other)) for other in range(body[-1] + 1, row))
    is_page = row == body[-1] + 1 or any(word in gap.lower() for word in ("page", "seite", "gina"))
    return not is_page or (row + 1 < grid.height and grid.label(row + 1) == grid.label(body[0]))


def _header_above(grid: Grid, body: list[int]) -> int | None:
    """The nearest row of text that heads most of the numbers, and is no row of time units."""
    body = body[:_SAMPLE]
    columns = np.flatnonzero(grid.numbers[body].any(axis=0))
    used = grid.filled[body].any(axis=0)
    candidates = []
    for row in np.flatnonzero(grid.filled[: body[0]].any(axis=1))[::-1][:4].tolist():
        if grid.numbers[row].any():
            break
        is_title = grid.filled[row].sum() == 1 and grid.filled[row, used.argmax()]
        if 2 * grid.texts[row, columns].sum() >= len(columns) and (used.sum() == 1 or not is_title):
            candidates.append(row)

    def merit(row: int) -> tuple[bool, bool]:
        texts = grid.row_texts(row)[used.argmax() :][:_SAMPLE]
        return not labels.are_measures(texts), not texts[0] or headings.is_corner(texts[0])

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
    has_own_corner = bool(grid.texts[0, 0]) and headings.stem(corner) is None
    return (
        _heads(grid)
        or is_wordy
        or (has_own_corner and len(across) > 2 and headings.count_up(across))
    )


def _tell_omissions(whole: Grid, table: Grid, request: Request) -> None:
    """Titles go unmentioned, but no number does, nor a name below the first row."""
    inside = np.isin(whole.row_numbers, table.row_numbers)
    columns = np.isin(whole.column_numbers, table.column_numbers)
    is_below = ~inside & (whole.row_numbers > table.row_numbers[0])
    below = whole.rows(np.flatnonzero(is_below)).columns(np.flatnonzero(columns))
    for row in np.flatnonzero(below.texts.any(axis=1) & ~below.numbers.any(axis=1))[:5]:
        request.notes.append(f"left out {below.row_place(row, titled=True)}: no times")
    if len(outside := np.argwhere(whole.numbers & ~np.outer(inside, columns))):
        row, column = outside[0]
        hint = f"; {flag(whole.row_place(row), Role.JOB)} takes a row in" * bool(is_below[row])
        request.notes.append(
            f"took the first table, from {table.place(0, 0)} to {table.place(-1, -1)}, and left "
            f"out the numbers outside it ({len(outside)}, the first at {whole.place(row, column)})"
            + hint
        )
