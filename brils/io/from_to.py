"""Changeovers as people keep them: a table with a row and a column for each family, or a list."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings, machine_fields, values
from brils.io.grid import BLANK, Grid
from brils.io.request import Request
from brils.io.roles import Role
from brils.io.uses import Families, Found
from brils.model import changeovers, checks, summary
from brils.model.changeovers import Changeovers

_MOST_TITLES = 20  # rows above the headings


class _Entries(NamedTuple):
    """Cells with times. The numbers of each one's families and machine broadcast to their shape."""

    cells: Grid
    title: str  # which may give the unit
    labels: list[str]
    before: NDArray[np.int64]
    after: NDArray[np.int64]
    machines: NDArray[np.int64] | None  # -1 for one that is not in use


def says_from_to(grid: Grid) -> bool:
    """Whether its headings do."""
    return _list_header(grid) is not None or any(
        headings.direction(text) in ("from to", "to from")
        for row in range(min(grid.height, _MOST_TITLES))
        for text in grid.row_texts(row)[:_MOST_TITLES]
    )


def is_timetable(grid: Grid) -> bool:
    """Whether it says when each changeover starts and ends."""
    rows = map(grid.row_texts, range(min(grid.height, _MOST_TITLES)))
    return any({"Start", "End"} <= {text.partition(" ")[0] for text in row} for row in rows)


def is_square(grid: Grid) -> bool:
    """Whether its rows and columns have the same names."""
    if not grid.numbers.any():
        return False
    table = _table(grid, None)
    across = set(table.row_texts(0)[1:])
    return len(across) > 1 and across == set(table.column_texts(0)[1:])


def read(grid: Grid, found: Found, families: Families | None, request: Request) -> Changeovers:
    if not grid.numbers.any():
        raise InputError("there are no changeovers: no cell holds a number")
    header, shop = _list_header(grid), found.shop
    table = _table(grid, header)
    if families is None and table.numbers.all() and table.codes.shape == (shop.n_jobs,) * 2:
        return Changeovers(_times(table, "", found, request))  # by job, without names
    entries = (_of_table if header is None else _of_list)(table, found, request)
    labels = entries.labels
    if families is not None:
        families = families._replace(names=_spelled(list(map(str, families.names)), labels))
    used = _rows_in_use(labels, families, found)
    times = _filled_in(entries, found, request)
    if np.isnan(times).any():  # which is no fault between families that no job has
        times, labels = times[:, used][:, :, used], [labels[row] for row in used]
    for machine, before, after in np.argwhere(np.isnan(times))[:1]:
        where = f" on {shop.machine_names[machine]!r}" * (entries.machines is not None)
        raise InputError(
            f"no row gives the changeover from {labels[before]!r} to {labels[after]!r}{where}: "
            "add one, with 0 if it takes no time"
        )
    return changeovers.labelled(
        times[0] if entries.machines is None else times,
        labels,
        families=None if families is None else families.names,
    )


def _list_header(grid: Grid) -> int | None:
    """A table may have the captions "From" and "To" too, but then its empty corner follows."""
    rows = np.flatnonzero((grid.codes != BLANK).sum(axis=1) > 1)[:_MOST_TITLES].tolist()
    for row, below in pairwise(rows):
        words = list(map(headings.direction, grid.row_texts(row)[:_MOST_TITLES]))
        if "from" in words and "to" in words and grid.codes[below, words.index("from")] != BLANK:
            return int(row)
    return None


def _table(grid: Grid, header: int | None) -> Grid:
    """From the headings down, without titles, notes and empty rows or columns."""
    sizes = (grid.codes != BLANK).sum(axis=1)
    if header is None:  # its corner may be empty
        usual = int(np.median(sizes[grid.numbers.any(axis=1)]))
        header = int((sizes >= min(max(usual - 1, 2), usual)).argmax())
    below = np.flatnonzero((sizes > 1) | grid.numbers.any(axis=1))
    grid = grid.rows([header, *below[below > header]])
    grid = grid.columns(np.flatnonzero((grid.codes != BLANK).any(axis=0)))
    has_caption = [text.casefold() for text in grid.column_texts(0) if text] == ["from"]
    return grid.columns(range(has_caption, grid.width))


def _of_table(table: Grid, found: Found, request: Request) -> _Entries:
    """A first column "Machine" makes it a table for each machine, one below the other."""
    side = int(table.width > 2 and headings.of(table.row_texts(0)[0]).role == Role.MACHINE)
    corner = table.row_texts(0)[side]
    body, titles = table.rows(range(1, table.height)), table.row_texts(0)
    down = _names(body, side)
    timed = list(range(side + 1, table.width))
    last = timed[-1] if len(timed) > 1 and not body.numbers[:, -1].any() else None
    if last is not None and _spelled([titles[last]], down)[0] not in down:
        request.notes.append(f"left out {table.column_place(timed.pop())}: no times")
    head = table.rows([0]).columns(timed)
    across = _spelled(_names(head.turned(), 0), down)
    for kind, other, names, others, place in (
        ("column", "row", across, set(down), head.column_place),
        ("row", "column", down, set(across), body.row_place),
    ):
        for at in (at for at, name in enumerate(names) if name not in others):
            raise InputError(
                f"{place(at)}: the table is not square: family {names[at]!r} has a {kind}, "
                f"but no {other}"
            )
    labels = list(dict.fromkeys(down))
    ends = [_numbers(down, labels)[:, None], _numbers(across, labels)[None]]
    if headings.direction(corner) == "to from":
        ends.reverse()
        request.notes.append(f"by its corner {corner!r}, a changeover goes from column to row")
    machines = _machines(body, 0, found, request)[:, None] if side else None
    return _Entries(body.columns(timed), corner, labels, ends[0], ends[1], machines)


def _of_list(table: Grid, found: Found, request: Request) -> _Entries:
    """With a column of times and perhaps one of machines, or a column for each machine."""
    titles, body = table.row_texts(0), table.rows(range(1, table.height))
    start, end = (list(map(headings.direction, titles)).index(word) for word in ("from", "to"))
    before = _names(body, start)
    after = _spelled(_names(body, end), before)
    others = [at for at in range(table.width) if at not in (start, end)]
    machine = next((at for at in others if headings.of(titles[at]).role == Role.MACHINE), None)
    timed = [at for at in others if at != machine and body.numbers[:, at].any()]
    names = {headings.bare(name) for name in found.shop.machine_names}
    machines = None
    if machine is None and any(headings.bare(titles[at]) in names for at in timed):
        machines = _machines(table.rows([0]).columns(timed).turned(), 0, found, request)[None]
        if len({headings.of(titles[at]).measure.seconds for at in timed}) > 1:
            raise InputError(f"{table.row_place(0)}: the headings mix units: use one")
    else:
        timed = [
            at for at in timed if headings.of(titles[at]).role in (Role.TIME, Role.SETUP)
        ] or timed
        if len(timed) != 1:
            raise InputError(
                f"{table.row_place(0)}: a list needs one column of times, such as 'Time', or one "
                f"for each machine, and has {len(timed)}"
            )
        if machine is not None:
            machines = _machines(body, machine, found, request)[:, None]
    if unused := [titles[at] for at in others if at != machine and at not in timed]:
        request.notes.append(f"left out {summary.listing(unused, 12)}")
    labels = list(dict.fromkeys(before + after))
    starts, ends = (_numbers(side, labels)[:, None] for side in (before, after))
    title = titles[timed[0]]
    is_name = title.casefold() in names  # of a machine, which is no unit even if it is "H"
    return _Entries(body.columns(timed), "" if is_name else title, labels, starts, ends, machines)


def _names(grid: Grid, column: int, noun: str = "family") -> list[str]:
    names = grid.column_texts(column)
    if "" in names:
        raise InputError(f"{grid.place(names.index(''), column)}: the {noun}'s name is missing")
    return names


def _spelled(names: list[str], labels: list[str]) -> list[str]:
    """As the labels are, where only the case differs."""
    known = {label.casefold(): label for label in labels} | {label: label for label in labels}
    return [known.get(name) or known.get(name.casefold(), name) for name in names]


def _numbers(names: list[str], labels: list[str]) -> NDArray[np.int64]:
    numbers = {label: number for number, label in enumerate(labels)}
    return np.fromiter(map(numbers.__getitem__, names), np.int64)


def _machines(grid: Grid, column: int, found: Found, request: Request) -> NDArray[np.int64]:
    known, names = found.shop.machine_names, _names(grid, column, "machine")
    machines = machine_fields.numbers_of(names, found)
    for row in np.flatnonzero(machines < 0)[:1]:
        fault = (
            f"{grid.place(row, column)}: there is no machine {names[row]!r} among "
            + summary.listing(known, 12)
        )
        if request.columns is None:
            raise InputError(fault)
        request.notes.append(fault)
    return machines


def _rows_in_use(labels: list[str], families: Families | None, found: Found) -> list[int]:
    jobs, rows = found.shop.job_names, {label: row for row, label in enumerate(labels)}
    names = jobs if families is None else families.names
    for job in (job for job, name in enumerate(names) if name not in rows):
        among = f"has no row among {summary.listing(labels, 8)}"
        raise InputError(
            f"job {jobs[job]!r} {among}: if those are families, give the jobs a column 'Family'"
            if families is None
            else f"family {names[job]!r} (of job {jobs[job]!r}, at {families.place(job)}) {among}"
        )
    return sorted({rows[name] for name in names})


def _times(cells: Grid, title: str, found: Found, request: Request) -> NDArray[np.float64]:
    for row, column in np.argwhere(cells.texts)[:1]:
        checks.amount(cells.cell(row, column), f"{cells.place(row, column)}: the changeover")
    own = headings.of(title).measure.seconds
    times = values.in_time_unit(cells, own, found.seconds, f"the heading {title!r}", request)
    for row, column in np.argwhere(~checks.usable(times))[:1]:
        checks.amount(times[row, column], f"{cells.place(row, column)}: the changeover")
    return times


def _filled_in(entries: _Entries, found: Found, request: Request) -> NDArray[np.float64]:
    """[machine, from, to], with NaN for a pair that is not given."""
    cells, title, labels, *ends, machines = entries
    shape = 1 if machines is None else found.shop.n_machines, len(labels), len(labels)
    changeovers.check_size(shape[0] * len(labels) ** 2)
    machine, before, after, given = np.broadcast_arrays(
        0 if machines is None else machines, *ends, _times(cells, title, found, request)
    )

    def fault(row: int, column: int, cause: str) -> InputError:
        pair = f"from {labels[before[row, column]]!r} to {labels[after[row, column]]!r}"
        return InputError(f"{cells.place(row, column)}: the changeover {pair} {cause}")

    is_used = machine >= 0
    for row, column in np.argwhere(~cells.filled & (before != after) & is_used)[:1]:
        raise fault(row, column, "is missing: write 0 if it takes no time")
    index = np.ravel_multi_index((machine[is_used], before[is_used], after[is_used]), shape)
    order = np.argsort(index, kind="stable")
    for at in np.sort(order[1:][np.diff(index[order]) == 0])[:1]:
        row, column = np.argwhere(is_used)[at]
        raise fault(
            row,
            column,
            "is given twice" + "; a column 'Machine' sets tables apart" * (machines is None),
        )
    times = np.full(shape, np.nan)
    times[:, np.arange(len(labels)), np.arange(len(labels))] = 0
    times.flat[index] = given[is_used]
    if absent := np.setdiff1d(range(shape[0]), machine).tolist():
        times[absent] = 0
        names = summary.listing([found.shop.machine_names[at] for at in absent], 12)
        request.notes.append(f"no changeovers are given for {names}: read as 0")
    return times
