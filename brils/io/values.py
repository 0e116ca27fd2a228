"""The numbers and the names in a table's cells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io.cells import Cell, Kind, Minutes, Numbers, in_parts, measure_of
from brils.io.grid import BLANK, Grid
from brils.io.header import Column
from brils.io.lexicon import SECONDS_IN
from brils.io.request import Request
from brils.io.roles import Role, flag
from brils.model import checks

QUEUES = "; the job still queues there, unless you give --use skips"
TIME_UNITS = {seconds: name for name, seconds in SECONDS_IN.items()}

_SKIPS = {"x", "\u00d7", "/", "---", "no", "skip", "nein", "non", "entfällt", "无", "なし"}


def _used(grid: Grid) -> tuple[NDArray[np.intp], list[Cell]]:
    """The codes and contents of its numbers."""
    is_used = np.zeros(len(grid.contents), dtype=bool)
    is_used[grid.codes[grid.numbers]] = True
    codes = np.flatnonzero(is_used)
    return codes, [grid.contents[code] for code in codes.tolist()]


def figures(
    grid: Grid, request: Request | None = None, *, has_time_unit: bool = False
) -> NDArray[np.float64]:
    """The number in each cell that has one, and 0 elsewhere. With a request, guesses are told."""
    codes, cells = _used(grid)
    numbers, values = Numbers(cells, grid.usual_mark), np.zeros(len(grid.contents))
    values[codes] = list(map(numbers.value, cells))
    if request is not None:
        numbers.tell(request, has_time_unit=has_time_unit)
    return values[grid.codes]


def to_judge_by(grid: Grid) -> NDArray[np.float64]:
    """A number out of range is refused later, if it is a time."""
    return np.nan_to_num(figures(grid), copy=False).clip(-checks.LARGEST, checks.LARGEST)


def measures(grid: Grid) -> NDArray[np.float64] | None:
    """[row, column] the seconds and pieces that each cell names itself. None if none does."""
    codes, cells = _used(grid)
    found = np.zeros((len(grid.contents), 2))
    for code, measure in zip(codes.tolist(), map(measure_of, cells), strict=True):
        if measure and measure.seconds:
            found[code] = measure[:2]
    return found[grid.codes] if found.any() else None


def timed(cells: Grid, columns: Sequence[Column], request: Request) -> Grid:
    """Cells that must be times, so that "45m" is one, and an x beside others means none."""
    cells = cells.reread(lambda text: in_parts(text, least=1) or text)
    if cells.texts.any() and all(column.title for column in columns):
        blanked = cells.reread(lambda text: "" if text.casefold() in _SKIPS else text)
        is_skip = cells.texts & ~blanked.texts & cells.numbers.any(axis=1, keepdims=True)
        for row, column in np.argwhere(is_skip)[:1]:
            place, mark = cells.place(row, column), cells.cell(row, column)
            request.notes.append(f"{mark!r}, as at {place}, is read as an empty cell")
        kinds = np.where(is_skip, np.int8(Kind.EMPTY.value), cells.kinds)
        cells = replace(cells, kinds=kinds, codes=np.where(is_skip, BLANK, cells.codes))
    for row, at in np.argwhere(cells.texts)[:1]:
        raise InputError(
            f"{cells.place(row, at)}: the time must be a number, not "
            f"{checks.describe(cells.cell(row, at))} ({flag(columns[at].handle, Role.NOTE)} "
            "leaves them all out)"
        )
    is_short = [re.search(r"\bm(m|in)?:s", f"{one.title} {one.detail}", re.I) for one in columns]
    return _in_minutes_and_seconds(cells, is_short) if any(is_short) else cells


def _in_minutes_and_seconds(cells: Grid, chosen: Sequence[object]) -> Grid:
    """Below "mm:ss", 1:30 is a minute and a half."""
    contents, codes = list(cells.contents), cells.codes.copy()
    for at in (at for at, is_chosen in enumerate(chosen) if is_chosen):
        for code in np.unique(codes[:, at]).tolist():
            if isinstance(text := contents[code], str) and text.count(":") == 1:
                codes[codes[:, at] == code, at] = len(contents)
                contents.append(Minutes(float(in_parts(text, least=1) or 0) / 60))
    return replace(cells, contents=contents, codes=codes)


def times(
    grid: Grid, request: Request, noun: str = "time", *, has_time_unit: bool = False
) -> NDArray[np.float64]:
    """Numbers that are not negative. An empty cell is 0."""
    for row, column in np.argwhere(grid.texts)[:1]:
        checks.amount(grid.cell(row, column), f"{grid.place(row, column)}: the {noun}")
    values = figures(grid, request, has_time_unit=has_time_unit)
    if not (usable := checks.usable(values)).all():
        row, column = np.argwhere(~usable)[0]
        checks.amount(values[row, column], f"{grid.place(row, column)}: the {noun}")
    return values


def counts(grid: Grid, noun: str, request: Request) -> NDArray[np.float64]:
    """They may say what they count, as "500 pcs" does. In 1.250 of them, the mark groups."""
    grid = grid.reread(lambda text: re.sub(r"(?<=[0-9]) ?[^\W\d_kKM][^\W\d_]*\.?$| ?kg$", "", text))
    texts = [cell for cell in _used(grid)[1] if isinstance(cell, str)]
    grouped = {text[-4] for text in texts if re.fullmatch("[1-9][0-9]{0,2}[.,][0-9]{3}", text)}
    if len(grouped) == 1 and grid.usual_mark is None:
        grid = replace(grid, usual_mark=",."[grouped == {","}])
    return times(grid, request, noun)


def in_time_unit(
    cells: Grid, own: float, seconds: float, place: str, request: Request
) -> NDArray[np.float64]:
    """Dates or changeovers, whose heading names `own`, in the time unit of the processing times."""
    numbers, said = figures(cells, request, has_time_unit=bool(own)), measures(cells)
    sources = np.full(numbers.shape, own) if said is None else np.where(said[..., 0] > 0, 60, own)
    for source in set(np.unique(sources[cells.numbers]).tolist()) - {0, seconds or 60}:
        check_convertible(source, seconds, place, request)
        with np.errstate(over="ignore"):
            numbers[sources == source] = numbers[sources == source] * source / seconds
    return numbers


def check_convertible(source: float, seconds: float, place: str, request: Request) -> None:
    if source >= SECONDS_IN["days"] and request.start is None:
        raise InputError(
            f"{place} is in {TIME_UNITS[int(source)]}, which can't be converted without a "
            "calendar: give --start, and they count 24 hours a day from then"
        )
    if not seconds:
        raise InputError(
            f"{place} is in {TIME_UNITS[int(source)]}, and the processing times name no time unit: "
            f"add theirs to the headings, as in 'Saw (min)', or give {flag('Saw', 'time (min)')}"
        )


def names(given: list[str], kind: str, place: Callable[[int], str], request: Request) -> list[str]:
    """A name of its own for each job or machine."""
    taken, uses, result, changes = set(given), dict.fromkeys(given, 0), [], []
    for index, name in enumerate(given):
        new = name
        if not name or uses[name]:
            stem = name or f"{kind[0].upper()}{index + 1}"
            new = stem
            while new in taken:
                uses[name] += 1
                new = f"{stem} ({uses[name]})"
            taken.add(new)
            fault = f"repeats the name {name!r}" if name else "has no name"
            changes.append(f"{place(index)} {fault}: read as a {kind} of its own, {new!r}")
        uses[name] = max(uses[name], 1)
        result.append(new)
    if changes:
        request.notes.append(
            changes[0] + f", and likewise {len(changes) - 1} more" * (len(changes) > 1)
        )
    return result
