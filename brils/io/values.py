"""The times and the names in a table's cells."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings
from brils.io.cells import Numbers, is_duration
from brils.io.grid import Grid
from brils.io.request import Request
from brils.model import checks

QUEUES = "; the job still queues there, unless you give --use skips"
_SECONDS_IN = {"s": 1, "min": 60, "h": 3600}


def figures(grid: Grid, request: Request | None = None) -> NDArray[np.float64]:
    """The number in each cell that has one, and 0 elsewhere. With a request, guesses are told."""
    is_used = np.zeros(len(grid.contents), dtype=bool)
    is_used[grid.codes[grid.numbers]] = True
    cells = [grid.contents[code] for code in np.flatnonzero(is_used).tolist()]
    numbers, values = Numbers(cells, grid.usual_mark), np.zeros(len(grid.contents))
    values[is_used] = list(map(numbers.value, cells))
    if request is not None:
        numbers.tell(request)
    return values[grid.codes]


def times(grid: Grid, request: Request) -> NDArray[np.float64]:
    for row, column in np.argwhere(grid.texts)[:1]:
        raise InputError(
            f"{grid.place(row, column)}: the time must be a number, not "
            f"{checks.describe(grid.cell(row, column))} (--columns chooses the machines)"
        )
    values = figures(grid, request)
    for row, column in np.argwhere(~checks.usable(values))[:1]:
        checks.amount(values[row, column], f"{grid.place(row, column)}: the time")
    if len(empty := np.argwhere(~grid.filled)) and "skips" not in request.use:
        others = f" and {len(empty) - 1} more" * (len(empty) > 1)
        request.notes.append(
            f"the empty cell at {grid.place(*empty[0])}{others}: read as 0" + QUEUES
        )
    return values


def unit_of(cells: Grid, titles: list[str], request: Request) -> str | None:
    """That of a shop's times, if the table tells, and anything else is to be read."""
    if not request.use:
        return None
    if _durations(cells).any():
        return "min"
    shared = set(map(headings.unit_in, titles))  # a machine "H" among others names no unit
    return next(
        filter(None, map(headings.unit, titles)), shared.pop() if len(shared) == 1 else None
    )


def in_unit(
    cells: Grid, title: str, unit: str | None, place: str, request: Request
) -> NDArray[np.float64]:
    """Dates or changeovers in the unit of the times. Times that name none may be minutes."""
    numbers, durations = figures(cells, request), _durations(cells)
    own = headings.unit_in(title)
    for source, chosen in (own, cells.numbers & ~durations), ("min", durations):
        if source in (None, unit or "min") or not chosen.any():
            continue
        if "d" in (source, unit):
            raise InputError(
                f"{place}: days and weeks can't be converted without a calendar, which is not "
                "supported yet: use the unit of the processing times"
            )
        if unit is None:
            raise InputError(
                f"{place} is in {source}, and the processing times name no unit: add theirs to "
                "the headings, as in 'Saw (min)'"
            )
        with np.errstate(over="ignore"):
            numbers[chosen] = numbers[chosen] * _SECONDS_IN[source or ""] / _SECONDS_IN[unit]
    return numbers


def _durations(grid: Grid) -> NDArray[np.bool_]:
    found = np.zeros(len(grid.contents), dtype=bool)
    found[grid.codes[grid.numbers]] = True
    found[found] = [is_duration(grid.contents[code]) for code in np.flatnonzero(found).tolist()]
    return found[grid.codes]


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
