"""What a table's times are for: a whole job or a piece, and in which time unit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings, values
from brils.io.grid import Grid
from brils.io.header import Column, having
from brils.io.headings import RATE, WHOLE_JOB, Measure
from brils.io.locate import NoTable
from brils.io.request import Request
from brils.io.roles import Role, flag


class Amounts(NamedTuple):
    """Both broadcast to the cells that they were read from."""

    times: NDArray[np.float64]  # for one piece, or else for the job
    pieces: NDArray[np.float64]  # as in a Measure, but a rate has become 1
    seconds: float  # of their time unit, or 0
    is_converted: bool


def settle(
    jobs: Grid, columns: list[Column], timed: list[Column], captions: list[str], request: Request
) -> list[Column]:
    """From the titles and notes too. Returns the timed columns, as one may be the quantity."""
    said = next(filter(None, map(_of_caption, captions)), Measure())
    for column in timed:
        own = column.measure
        if column.role == Role.TIME and own.pieces == 0 and said.pieces:
            column.role = {RATE: Role.RATE, WHOLE_JOB: Role.TIME}.get(said.pieces, Role.PER_PIECE)
            own = said._replace(seconds=own.seconds or said.seconds)
            request.notes.append(f"by a title or note, the numbers are read as {column.role}")
        elif column.role == Role.RATE:
            own = own._replace(pieces=RATE)
        column.measure = own._replace(seconds=own.seconds or said.seconds)
    quantity = _quantity(jobs, columns, timed, request)
    for column in timed * bool(quantity):
        is_cycle = column.heading.has("cycle") and (column.heading.has("time") or len(timed) == 1)
        if (is_cycle or having(columns, Role.BASE)) and not column.measure.pieces:
            column.role, column.measure = Role.PER_PIECE, column.measure._replace(pieces=1)
            request.notes += [
                f"{column.place} is read as a time per piece; if it is the whole job's, give "
                + flag(column.handle, Role.TIME)
            ] * is_cycle
    return [column for column in timed if column is not quantity]


def _of_caption(text: str) -> Measure | None:
    """Such as "All times in minutes per piece", but not "Shift: 8 hours"."""
    for part in re.split(r"[;,:.] | [-\u2013] ", text[:400]):
        heading = headings.of(part)
        measure = heading.measure
        is_of_times = heading.has("time") or (heading.is_measure and not heading.has("setup"))
        if re.search(r"(?<!per )(?<!/)\b[0-9]+ ?(s|min|h)", part) or heading.has("money setup"):
            continue
        if (measure.seconds and measure.pieces) or (is_of_times and any(measure)):
            return measure
    return None


def _quantity(
    jobs: Grid, columns: list[Column], timed: list[Column], request: Request
) -> Column | None:
    """It leaves at most one column with that role: "Sheets" if the times are per sheet."""
    counted = {column.measure.counted for column in timed if column.measure.pieces} - {""}
    by_piece = [column for column in timed if column.role != Role.TIME]
    plain = [one for one in [*having(columns, Role.UNKNOWN), *timed] if not any(one.measure)]
    plain = [one for one in plain if one.key is None and jobs.numbers[:, one.at].all()]

    def is_counted(column: Column) -> bool:
        """The plural of "loaf" begins with only three of its letters."""
        words = re.findall(r"[^\W\d_]+", column.title.casefold())
        return not (column.is_name or column.measure.seconds or column.key) and any(
            word.startswith(thing[: max(len(thing) - 1, 3)])
            and len(word) <= len(thing) + 3
            and jobs.numbers[:, column.at].any()
            for word in words
            for thing in counted
        )

    named = [one for one in having(columns, Role.QUANTITY) if jobs.filled[:, one.at].any()]
    named.sort(
        key=lambda one: (one.key is None, not is_counted(one), not one.heading.has("quantity"))
    )
    if not any(one.key or is_counted(one) for one in named):
        others = [one for one in columns if one not in by_piece and is_counted(one)]
        named = others[:1] + named
    if not named and by_piece and len(plain) == 1:
        named = plain
        request.notes.append(
            f"{plain[0].place} is read as the quantity; if it is none, give "
            + flag(plain[0].handle, Role.NOTE)
        )
    for column in having(columns, Role.QUANTITY):
        column.role, column.why = Role.NOTE, "another column is read in its place"
    if not named:
        return None
    if by_piece and len(named) > 1 and named[0].key is None:
        request.notes.append(
            f"the quantities are those of {named[0].place}; for {named[1].place}, give "
            + flag(named[1].handle, Role.QUANTITY)
        )
    named[0].role = Role.QUANTITY
    return named[0]


def amounts(
    jobs: Grid,
    columns: list[Column],
    chosen: Sequence[Column],
    request: Request,
    *,
    into: float = 0,
) -> Amounts:
    """In the time unit that they share, or else in minutes. Plain numbers are in `into`."""
    cells = values.timed(jobs.columns(column.at for column in chosen), chosen, request)
    seconds = np.array([[column.measure.seconds for column in chosen]], dtype=float)
    pieces = np.array([[column.measure.pieces for column in chosen]], dtype=float)
    if marks := having(columns, Role.TIME_UNIT):
        by_row = np.stack([_marked(jobs, marks, column) for column in chosen], axis=1)
        seconds = np.where(by_row[..., 0] > 0, by_row[..., 0], seconds)
        pieces = np.where(by_row[..., 1] != 0, by_row[..., 1], pieces)
    for base in having(columns, Role.BASE)[:1]:
        sizes = values.counts(jobs.columns([base.at]), "base quantity", request)
        pieces = np.where((sizes > 0) & (pieces > 0), sizes, pieces)
    times = values.times(cells, request, has_time_unit=bool(seconds.all()))
    is_converted = False
    if (own := values.measures(cells)) is not None:  # durations, which are minutes by now
        is_converted = bool((seconds[seconds > 0] != 60).any())
        seconds = np.where(own[..., 0] > 0, 60, seconds)
        pieces = np.where(own[..., 1] != 0, own[..., 1], pieces)
    used = set(np.unique(seconds if len(seconds) == 1 else seconds[times > 0]).tolist()) - {0}
    is_rate = np.broadcast_to(pieces == RATE, times.shape)
    if is_rate.any():
        _check_rates(is_rate & (seconds != 1) & (seconds != 60) & (seconds != 3600), chosen)
        times = np.divide(1, times, out=times, where=is_rate & (times > 0))
        pieces = np.where(pieces == RATE, 1, pieces)
    is_shared = len(used) < 2 and own is None and not is_rate.any()
    target = into or (max(used, default=0) if is_shared else 60)
    if used - {target}:
        if len(used) > 1 and not seconds.all() and (times * (seconds == 0)).any():
            request.notes.append("times that name no time unit are read as minutes")
        times, is_converted = times * np.where(seconds > 0, seconds, target) / target, True
    if (pieces > 1).any():
        times = times / np.maximum(pieces, 1)
    return Amounts(times, pieces, target, is_converted)


def _marked(jobs: Grid, marks: list[Column], column: Column) -> NDArray[np.float64]:
    """[row] the seconds and pieces that the next column of time units gives, or else the last."""
    mark = next((mark for mark in marks if mark.at > column.at), marks[-1])
    texts = jobs.column_texts(mark.at)
    if column.measure.seconds and mark.at != column.at + 1:
        return np.zeros((len(texts), 2))
    known = {text: headings.measure_in(text.strip("()[]")) or Measure() for text in set(texts)}
    for text in (text for text, measure in known.items() if text.strip("-") and not any(measure)):
        if text.casefold() != "m":
            raise InputError(
                f"{jobs.place(texts.index(text), mark.at)}: {text[:40]!r} is no time unit"
            )
        known[text] = Measure(60)
    return np.array([known[text][:2] for text in texts], dtype=float)


def _check_rates(lack_time_unit: NDArray[np.bool_], chosen: Sequence[Column]) -> None:
    for at in np.flatnonzero(lack_time_unit.any(axis=0))[:1]:
        column = chosen[at]
        raise NoTable(
            f"{column.place} holds rates, but not per second, minute or hour: give "
            f"{flag(column.handle, 'rate (h)')} if it is pieces an hour, or "
            f"{flag(column.handle, Role.NOTE)}"
        )
