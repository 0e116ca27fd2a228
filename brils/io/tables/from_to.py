"""Changeovers as people keep them: a table with a row and a column for each family, or a list."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.grid import BLANK, Floats, Grid, Indices
from brils.io.request import Request
from brils.io.roles import Role
from brils.io.tables import values
from brils.io.tables.table import Table
from brils.io.uses import Families, Found
from brils.model import changeovers, summary
from brils.model.changeovers import Changeovers

_MOST_TITLES = 20  # rows above the headings


class _Entries(NamedTuple):
    """Cells with times. The numbers of each one's families and machine broadcast to their shape."""

    cells: Grid
    titles: list[str]  # which may give the time unit: of all cells, or of each column
    labels: list[str]
    before: Indices
    after: Indices
    machines: Indices | None  # -1 for one that is not in use


def recognises(grid: Grid, *, may_be_bare: bool) -> bool:
    """By "From" and "To". A bare table has only the same names across and down."""
    says_so = any(headings.direction(text) in ("from to", "to from") for text in _titles(grid))
    if says_so or _list_header(grid) is not None:
        return True
    if not (may_be_bare and grid.numbers.any()):
        return False
    table = _trimmed(grid, None)
    across = set(table.row_texts(0)[1:])
    return len(across) > 1 and across == set(table.column_texts(0)[1:])


def is_timetable(grid: Grid) -> bool:
    """Whether it says when each changeover starts and ends."""
    return {"Start", "End"} <= {text.partition(" ")[0] for text in _titles(grid)}


def _titles(grid: Grid) -> list[str]:
    rows = map(grid.row_texts, range(min(grid.height, _MOST_TITLES)))
    return [text for row in rows for text in row[:_MOST_TITLES]]


def read(grid: Grid, request: Request, found: Found) -> Changeovers:
    if not grid.numbers.any():
        raise InputError("there are no changeovers: no cell holds a number")
    header, shop, families = _list_header(grid), found.shop, found.families
    grid = _trimmed(grid, header)
    if families is None and grid.numbers.all() and grid.codes.shape == (shop.n_jobs,) * 2:
        return Changeovers(_times(grid, [""], found, request))  # by job, without names
    entries = (_of_table if header is None else _of_list)(grid, found, request)
    labels = entries.labels
    names = _spelled(list(map(str, families.names)), labels) if families else shop.job_names
    _check_known(list(names), labels, families, found)
    times = _filled_in(entries, found, request)
    if np.isnan(times).any():  # which is no fault between families that no job has
        used = np.unique(_numbers(list(names), labels)).tolist()
        times, labels = times[:, used][:, :, used], [labels[row] for row in used]
    for machine, before, after in np.argwhere(np.isnan(times))[:1]:
        where = f" on {shop.machine_names[machine]!r}" * (entries.machines is not None)
        raise InputError(
            f"no row gives the changeover from {labels[before]!r} to {labels[after]!r}{where}: "
            "add one, with 0 if it takes no time"
        )
    times = times[0] if entries.machines is None else times
    return changeovers.labelled(times, labels, families=names if families else None)


def _list_header(grid: Grid) -> int | None:
    """A table may have the captions "From" and "To" too, but then its empty corner follows."""
    rows = np.flatnonzero((grid.codes != BLANK).sum(axis=1) > 1)[:_MOST_TITLES].tolist()
    for row, below in pairwise(rows):
        words = list(map(headings.direction, grid.row_texts(row)[:_MOST_TITLES]))
        if "from" in words and "to" in words and grid.codes[below, words.index("from")] != BLANK:
            return int(row)
    return None


def _trimmed(grid: Grid, header: int | None) -> Grid:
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


def _of_table(grid: Grid, found: Found, request: Request) -> _Entries:
    """A first column "Machine" makes it a table for each machine, one below the other."""
    body, titles = grid.below(0), grid.row_texts(0)
    side = int(grid.width > 2 and headings.of(titles[0]).role == Role.MACHINE)
    corner, down, timed = titles[side], _names(body, side), list(range(side + 1, grid.width))
    is_remark = len(timed) > 1 and not body.numbers[:, -1].any()
    if is_remark and _spelled(titles[-1:], down)[0] not in down:
        request.notes.append(f"left out {grid.column_place(timed.pop())}: no times")
    head = grid.rows([0]).columns(timed).turned()
    across = _spelled(_names(head, 0), down)
    for names, others, lines, fault in (
        (across, set(down), head, "a column, but no row"),
        (down, set(across), body, "a row, but no column"),
    ):
        for at in (at for at, name in enumerate(names) if name not in others):
            place = lines.row_place(at)
            raise InputError(f"{place}: the table is not square: family {names[at]!r} has {fault}")
    labels = list(dict.fromkeys(down))
    before, after = _numbers(down, labels), _numbers(across, labels).T
    if headings.direction(corner) == "to from":
        before, after = after, before
        request.notes.append(f"by its corner {corner!r}, a changeover goes from column to row")
    machines = _machines(body, found, request) if side else None
    return _Entries(body.columns(timed), [corner], labels, before, after, machines)


def _of_list(grid: Grid, found: Found, request: Request) -> _Entries:
    """With a column of times and perhaps one of machines, or a column for each machine."""
    table, words = Table.headed(grid, request), list(map(headings.direction, grid.row_texts(0)))
    ends = words.index("from"), words.index("to")
    before = _names(table.rows, ends[0])
    after = _spelled(_names(table.rows, ends[1]), before)
    stations = [column for column in table.having(Role.MACHINE) if column.at not in ends][:1]
    others = [one for one in table.columns if one.at not in ends and one not in stations]
    timed = [column for column in others if column.has_numbers]
    if not stations and (found.machine_numbers([column.title for column in timed]) >= 0).any():
        head = grid.rows([0]).columns(column.at for column in timed).turned()
        machines: Indices | None = _machines(head, found, request).T
    else:
        timed = [column for column in timed if column.role in (Role.TIME, Role.SETUP)] or timed
        if len(timed) != 1:
            raise InputError(
                f"{grid.row_place(0)}: a list needs one column of times, such as 'Time', or one "
                f"for each machine, and has {len(timed)}"
            )
        machines = _machines(stations[0].cells, found, request) if stations else None
    if unused := [column.title for column in others if column not in timed]:
        request.notes.append(f"left out {summary.listing(unused, 12)}")
    labels, titles = list(dict.fromkeys(before + after)), [column.title for column in timed]
    starts, finishes = _numbers(before, labels), _numbers(after, labels)
    return _Entries(table.cells(timed), titles, labels, starts, finishes, machines)


def _names(grid: Grid, column: int, noun: str = "family") -> list[str]:
    names = grid.column_texts(column)
    if "" in names:
        raise InputError(f"{grid.place(names.index(''), column)}: the {noun}'s name is missing")
    return names


def _spelled(names: list[str], labels: list[str]) -> list[str]:
    """As the labels are, where only the case differs."""
    known = {label.casefold(): label for label in labels} | {label: label for label in labels}
    return [known.get(name) or known.get(name.casefold(), name) for name in names]


def _numbers(names: list[str], labels: list[str]) -> Indices:
    """[name, 1]"""
    numbers = {label: number for number, label in enumerate(labels)}
    return np.fromiter(map(numbers.__getitem__, names), np.int64)[:, None]


def _machines(grid: Grid, found: Found, request: Request) -> Indices:
    """[row, 1], by its first column."""
    machines = found.machine_numbers(names := _names(grid, 0, "machine"))
    for row in np.flatnonzero(machines < 0)[:1]:
        known = summary.listing(found.shop.machine_names, 12)
        fault = f"{grid.place(row, 0)}: there is no machine {names[row]!r} among {known}"
        if request.columns is None:
            raise InputError(fault)
        request.notes.append(fault)
    return machines[:, None]


def _check_known(
    names: list[str], labels: list[str], families: Families | None, found: Found
) -> None:
    jobs, known = found.shop.job_names, set(labels)
    for job in (job for job, name in enumerate(names) if name not in known):
        among = f"has no row among {summary.listing(labels, 8)}"
        raise InputError(
            f"job {jobs[job]!r} {among}: if those are families, give the jobs a column 'Family'"
            if families is None
            else f"family {names[job]!r} (of job {jobs[job]!r}, at {families.place(job)}) {among}"
        )


def _times(cells: Grid, titles: list[str], found: Found, request: Request) -> Floats:
    own = np.array([headings.of(title).measure.seconds for title in titles])
    place = f"the heading {titles[own.argmax()]!r}"
    return values.in_time_unit(cells, "changeover", own, found.seconds, place, request)


def _filled_in(entries: _Entries, found: Found, request: Request) -> Floats:
    """[machine, from, to], with NaN for a pair that is not given."""
    cells, titles, labels, *ends, machines = entries
    shape = 1 if machines is None else found.shop.n_machines, len(labels), len(labels)
    changeovers.check_size(shape[0] * len(labels) ** 2)
    machine, before, after, given = np.broadcast_arrays(
        0 if machines is None else machines, *ends, _times(cells, titles, found, request)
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
        hint = "; a column 'Machine' sets tables apart" * (machines is None)
        raise fault(row, column, f"is given twice{hint}")
    times = np.full(shape, np.nan)
    times[:, np.arange(len(labels)), np.arange(len(labels))] = 0
    times.flat[index] = given[is_used]
    if absent := np.setdiff1d(range(shape[0]), machine).tolist():
        times[absent] = 0
        names = summary.listing([found.shop.machine_names[at] for at in absent], 12)
        request.notes.append(f"no changeovers are given for {names}: read as 0")
    return times
