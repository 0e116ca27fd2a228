"""What a table tells of its jobs and machines beside their times: dates, families, units."""

from typing import Any

import numpy as np

from brils.errors import InputError
from brils.io import dates
from brils.io.cells import Minutes
from brils.io.grid import Grid, Indices
from brils.io.roles import Role, flag
from brils.io.tables import labels, values
from brils.io.tables.table import Column
from brils.io.uses import Families, Found, start_of
from brils.model import checks, shifts

_NOUNS = {Role.DUE: "due date", Role.RELEASE: "release date"}
_IF_EMPTY = {Role.DUE: None, Role.RELEASE: 0, Role.PRIORITY: 1}


def _row_of_each(owners: Indices, given: list[Any], cells: Grid, fault: str) -> dict[int, int]:
    """That which has a job's or a machine's value. Its other rows repeat that, or have None."""
    rows: dict[int, int] = {}
    for row, owner in enumerate(owners.tolist()):
        first = rows.setdefault(owner, row)
        if given[first] is None and given[row] is not None:
            rows[owner] = row
        elif given[row] not in (None, given[first]) and owner >= 0:
            raise InputError(f"{cells.place(row, 0)}: {fault} in {cells.row_place(first)}")
    return rows


def _texts(cells: Grid) -> list[str | None]:
    pairs = zip(cells.column_texts(0), cells.filled[:, 0].tolist(), strict=True)
    return [text if is_filled else None for text, is_filled in pairs]


def of_machines(role: Role, cells: Grid, machines: Indices, found: Found) -> Any:
    """Their units or their shifts. `machines` has each row's, or -1 for one that is not in use."""
    texts, given = _texts(cells), list[Any]([None] * found.shop.n_machines)
    for at, row in _row_of_each(machines, texts, cells, "it differs from the machine's").items():
        if at < 0 or (text := texts[row]) is None:
            continue
        given[at], place = text, cells.place(row, 0)
        if role == Role.CALENDAR:
            shifts.parse(text, place)
        elif labels.count_in(text) < 1:
            raise InputError(f"{place}: the count of machines must be 1 or more, not {text[:40]!r}")
    if role == Role.CALENDAR:
        return {"shifts": given}
    return [labels.count_in(text or "1") for text in given]


def of_jobs(column: Column, jobs: Indices, found: Found) -> Any:
    """Their dates, priorities or families. `jobs` has each row's."""
    cells, noun = column.cells, _NOUNS.get(column.role, column.role)
    given: list[Any] = [text or None for text in column.texts]
    if column.role != Role.FAMILY:
        given = _dates(column, found) or _numbers(column, noun, found)
    rows = list(_row_of_each(jobs, given, cells, f"the job has another {noun}").values())
    if column.role != Role.FAMILY:
        return [_IF_EMPTY[column.role] if given[row] is None else given[row] for row in rows]
    for job in (job for job, row in enumerate(rows) if given[row] is None):
        name = found.shop.job_names[job]
        raise InputError(f"{cells.place(rows[job], 0)}: job {name!r} has no family")
    return Families([given[row] for row in rows], lambda job: cells.place(rows[job], 0))


def _numbers(column: Column, noun: str, found: Found) -> list[Any]:
    cells, is_date = column.cells, column.role in _NOUNS
    for row in np.flatnonzero(cells.texts)[:1]:
        hint = " or a date" if is_date else " (a weight: 2 counts twice as much as 1)"
        raise InputError(
            f"{cells.place(row, 0)}: the {noun} must be a number{hint}, not "
            f"{checks.describe(cells.cell(row, 0))}; {flag(column.handle, Role.NOTE)} leaves "
            "them all out"
        )
    own, seconds = column.measure.seconds * is_date, found.seconds * is_date
    figures = values.in_time_unit(cells, noun, own, seconds, column.place, column.table.request)
    return list(np.where(cells.filled, figures.astype(object), np.array(None))[:, 0])


def _dates(column: Column, found: Found) -> list[Any] | None:
    """None unless it has dates, or times of day that the heading does not make durations."""
    if column.role not in _NOUNS:
        return None
    cells, request, is_timed = column.cells, column.table.request, bool(column.measure.seconds)
    texts, figures = [text or "" for text in _texts(cells)], values.figures(cells)[:, 0]
    low, high = max(dates.SERIALS[0], found.shop.times.sum()), dates.SERIALS[1]
    are_serial = ((low < figures) & (figures < high))[column.numbers].all() and not is_timed
    for row in np.flatnonzero(column.numbers).tolist():
        if isinstance(cell := cells.cell(row, 0), Minutes):
            texts[row] = "{:.0f}:{:02.0f}".format(*divmod(cell.count, 60))
        elif are_serial:
            texts[row] = dates.of_serial(figures[row])
    shown = (text for text in dict.fromkeys(texts) if len(text) > 5 * is_timed)
    if (first := next(filter(dates.looks_like, shown), None)) is None:
        return None
    example = f"{first[:40]!r} in {cells.row_place(texts.index(first))}"
    given, assumed = dates.read(
        texts,
        lambda row: cells.place(row, 0),
        start_of(found, request, f"{column.place} has calendar dates ({example})"),
        column.detail,
        lambda order: flag(column.handle, f"{column.role} ({order})"),
    )
    request.notes += [f"{column.place}: {text}" for text in sorted(assumed)]
    return given


def remarks(column: Column, jobs: Indices) -> tuple[str, ...]:
    """One for each job. None at all if they tell of operations, unless they are remarks."""
    by_job: list[list[str]] = [[] for _ in range(jobs.max() + 1)]
    for job, text in dict.fromkeys(zip(jobs.tolist(), column.texts, strict=True)):
        by_job[job] += [text] * bool(text)
    is_kept = column.heading.has("remark") or column.role == Role.QUANTITY
    return tuple(map("; ".join, by_job)) if is_kept or max(map(len, by_job)) < 2 else ()
