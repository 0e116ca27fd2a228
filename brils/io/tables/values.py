"""The numbers in a table's cells."""

import re
from dataclasses import replace

import numpy as np

from brils.errors import InputError
from brils.io.cells import Numbers, measure_of
from brils.io.grid import Floats, Grid
from brils.io.headings import NAME_OF_SECONDS
from brils.io.request import Request
from brils.io.roles import flag
from brils.model import checks


def figures(grid: Grid, request: Request | None = None, *, has_time_unit: bool = False) -> Floats:
    """The number in each cell that has one, and 0 elsewhere. With a request, guesses are told."""
    numbers = Numbers(grid.distinct(grid.numbers).values(), grid.usual_mark)
    found = grid.each(numbers.value, grid.numbers)
    if request is not None:
        numbers.tell(request, has_time_unit=has_time_unit)
    return found


def amounts(
    grid: Grid, noun: str, request: Request, *, has_time_unit: bool = False, is_signed: bool = False
) -> Floats:
    """Text is refused, and so is a number out of range. An empty cell is 0."""
    for row, column in np.argwhere(grid.texts)[:1]:
        checks.amount(grid.cell(row, column), f"{grid.place(row, column)}: the {noun}")
    found = figures(grid, request, has_time_unit=has_time_unit)
    sizes = abs(found) if is_signed else found
    for row, column in np.argwhere(~checks.usable(sizes))[:1]:
        checks.amount(sizes[row, column], f"{grid.place(row, column)}: the {noun}")
    return found


def own_measures(grid: Grid) -> tuple[Floats, Floats] | None:
    """The seconds and the pieces that cells name themselves, as "2 min/pc" does. None if none."""
    said = {cell: one for cell in grid.distinct(grid.numbers).values() if (one := measure_of(cell))}
    if not any(measure.seconds for measure in said.values()):
        return None
    seconds = grid.each(lambda cell: 60 * bool(said[cell].seconds), grid.numbers)
    return seconds, grid.each(lambda cell: said[cell].pieces, grid.numbers)


def as_counts(grid: Grid) -> Grid:
    """They may say what they count, as "500 pcs" does. In 1.250 of them, the mark groups."""
    grid = grid.reread(lambda text: re.sub(r"(?<=[0-9]) ?[^\W\d_kKM][^\W\d_]*\.?$| ?kg$", "", text))
    texts = (cell for cell in grid.distinct(grid.numbers).values() if isinstance(cell, str))
    marks = {text[-4] for text in texts if re.fullmatch("[1-9][0-9]{0,2}[.,][0-9]{3}", text)}
    if len(marks) == 1 and grid.usual_mark is None:
        return replace(grid, usual_mark="." if marks == {","} else ",")
    return grid


def in_time_unit(
    cells: Grid, noun: str, own: Floats | float, seconds: float, place: str, request: Request
) -> Floats:
    """Dates, setups or changeovers, whose headings name `own`, in the time unit of the times."""
    has_time_unit, is_signed = bool(np.all(own)), noun == "due date"  # a job may be late already
    numbers = amounts(cells, noun, request, has_time_unit=has_time_unit, is_signed=is_signed)
    said = own_measures(cells)
    sources = np.broadcast_to(own, numbers.shape) if said is None else np.where(said[0], 60, own)
    for source in set(np.unique(sources[cells.numbers]).tolist()) - {0, seconds or 60}:
        if NAME_OF_SECONDS[source] in ("days", "weeks") and request.start is None:
            raise InputError(
                f"{place} is in {NAME_OF_SECONDS[source]}, which can't be converted without a "
                "calendar: give --start, and they count 24 hours a day from then"
            )
        if not seconds:
            raise InputError(
                f"{place} is in {NAME_OF_SECONDS[source]}, and the processing times name no time "
                "unit: add theirs to the headings, as in 'Saw (min)', or give "
                + flag("Saw", "time (min)")
            )
        numbers[sources == source] = numbers[sources == source] * source / seconds
    return numbers
