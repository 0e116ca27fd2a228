"""The times in a table's cells, and what they are in: by cell, else by row, else by heading."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.cells import in_parts
from brils.io.grid import Floats, Grid
from brils.io.headings import NAME_OF_SECONDS, RATE, WHOLE_JOB, Measure
from brils.io.roles import TIMES, Role, flag
from brils.io.tables import values
from brils.io.tables.table import Column, NoTable, Table
from brils.model import checks

_SKIPS = {"x", "\u00d7", "/", "---", "no", "skip", "nein", "non", "entfällt", "无", "なし"}


class Times(NamedTuple):
    """Both arrays broadcast to the cells that they were read from."""

    times: Floats  # for one piece, or else for the job
    pieces: Floats  # as in a Measure, but a rate has become 1
    seconds: float  # of their time unit, or 0
    is_converted: bool


def times_of(table: Table) -> Times:
    """In the time unit that they share, or else in minutes."""
    timed, request = table.timed, table.request
    cells = as_times(table.cells(timed), timed)
    if all(column.role == Role.RATE for column in timed):
        cells = values.as_counts(cells)
    seconds, pieces = said_of(table, timed)
    times = values.amounts(cells, "time", request, has_time_unit=bool(seconds.all()))
    is_converted, own = False, values.own_measures(cells)
    if own is not None:  # durations, which are minutes by now
        is_converted = bool((seconds[seconds > 0] != 60).any())
        seconds, pieces = np.where(own[0], own[0], seconds), np.where(own[1], own[1], pieces)
    used = set(np.unique(seconds if len(seconds) == 1 else seconds[times > 0]).tolist()) - {0}
    is_rate = pieces == RATE
    for at in np.flatnonzero((is_rate & ~np.isin(seconds, (1, 60, 3600))).any(axis=0))[:1]:
        raise NoTable(
            f"{timed[at].place} holds rates, but not per second, minute or hour: give "
            f"{flag(timed[at].handle, 'rate (h)')} if it is pieces an hour, or "
            f"{flag(timed[at].handle, Role.NOTE)}"
        )
    times = np.divide(1, times, out=times, where=is_rate & (times > 0))
    is_shared = len(used) < 2 and own is None and not is_rate.any()
    target = max(used, default=0) if is_shared else 60
    if used - {target}:
        if len(used) > 1 and (times * (seconds == 0)).any():
            request.notes.append("times that name no time unit are read as minutes")
        times, is_converted = times * np.where(seconds > 0, seconds, target) / target, True
    if len(mixed := {one.measure.seconds for one in timed if one.role != Role.RATE} - {0}) > 1:
        names = ", ".join(NAME_OF_SECONDS[size] for size in sorted(mixed))
        request.notes.append(f"the headings mix {names}: all times are turned into minutes")
    return Times(times / np.maximum(pieces, 1), np.where(is_rate, 1, pieces), target, is_converted)


def as_times(cells: Grid, columns: Sequence[Column]) -> Grid:
    """Cells that must be times, so that "45m" is one, and an x beside others means none."""
    cells = cells.reread(lambda text: in_parts(text, least=1) or text)
    if cells.texts.any() and all(column.title for column in columns):
        is_skip = cells.each(lambda text: str(text).casefold() in _SKIPS, cells.texts) > 0
        is_skip &= cells.numbers.any(axis=1, keepdims=True)
        for row, at in np.argwhere(is_skip)[:1]:
            mark = f"{cells.cell(row, at)!r}, as at {cells.place(row, at)}"
            columns[0].table.request.notes.append(f"{mark}, is read as an empty cell")
        cells = cells.reread(lambda _: "", is_skip)
    for row, at in np.argwhere(cells.texts)[:1]:
        raise InputError(
            f"{cells.place(row, at)}: the time must be a number, not "
            f"{checks.describe(cells.cell(row, at))} ({flag(columns[at].handle, Role.NOTE)} "
            "leaves them all out)"
        )
    is_short = [bool(re.search(r"\bm(m|in)?:s", f"{c.title} {c.detail}", re.I)) for c in columns]
    where = cells.numbers & np.array(is_short)  # below "mm:ss", 1:30 is a minute and a half
    return cells.reread(lambda text: re.sub(r"^([0-9]+):([0-9]+)$", r"\1m \2s", text), where)


def said_of(table: Table, columns: Sequence[Column]) -> tuple[Floats, Floats]:
    """The seconds and the pieces that the headings and the rows' other cells give."""
    seconds, pieces = np.array([column.measure[:2] for column in columns], float).T[:, None]
    if (marks := table.having(Role.TIME_UNIT)) or table.kinds:
        by_row = np.stack([_said_beside(column, marks) for column in columns], axis=1)
        seconds = np.where(by_row[..., 0], by_row[..., 0], seconds)
        pieces = np.where(by_row[..., 1], by_row[..., 1], pieces)
    for base in table.having(Role.BASE)[:1]:
        sizes = values.amounts(values.as_counts(base.cells), base.role, table.request)
        pieces = np.where((sizes > 0) & (pieces > 0), sizes, pieces)
    return seconds, pieces


def _said_beside(column: Column, units: list[Column]) -> Floats:
    """[row, 2]. Of several columns of time units, the next one counts, or else the last."""
    timed = column.table.having(Role.SETUP, *TIMES)
    if len(units) > 1 and [mark.at + 1 for mark in units] == [one.at for one in timed]:
        units = [mark for mark in units if mark.at < column.at]  # each stands before its time
    units = [mark for mark in units if mark.at > column.at][:1] or units[-1:]
    units = [mark for mark in units if mark.at == column.at + 1 or not column.measure.seconds]
    said = np.zeros((len(column.numbers), 2))
    for mark in [*units, *filter(None, [column.table.kinds])]:
        known = {text: _measure_in(text, mark)[:2] for text in dict.fromkeys(mark.texts)}
        more = np.array([known[text] for text in mark.texts])
        said = np.where(more, more, said)
    return said


def _measure_in(text: str, mark: Column) -> Measure:
    if mark is mark.table.kinds:
        heading = headings.of(text)
        return (
            heading.measure._replace(pieces=WHOLE_JOB) if heading.has("setup") else heading.measure
        )
    measure = Measure(60) if text.casefold() == "m" else headings.measure_in(text.strip("()[]"))
    if measure is None and text.strip("-"):
        place = mark.cells.place(mark.texts.index(text), 0)
        raise InputError(f"{place}: {text[:40]!r} is no time unit")
    return measure or Measure()
