"""What a table tells of the machines: how many there are of each, and when they work."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import dates, headings, rows, values
from brils.io.grid import Grid
from brils.io.request import Request
from brils.io.roles import Role
from brils.io.uses import Found, Offer, start_of
from brils.model import shifts

_Numbers = NDArray[np.int64]


def offer(role: Role, place: str, cells: Grid, machines: Callable[[Found], _Numbers]) -> Offer:
    """Of one column of cells. `machines` gives each row's, or -1 for one that is not in use."""

    def read(found: Found) -> Any:
        numbers = machines(found)
        first: dict[int, int] = {}
        texts = cells.column_texts(0)
        for row in np.flatnonzero(cells.filled[:, 0] & (numbers >= 0)).tolist():
            if texts[earlier := first.setdefault(int(numbers[row]), row)] != texts[row]:
                raise InputError(
                    f"{cells.place(row, 0)}: it differs from {cells.place(earlier, 0)}"
                )
        check = _count if role == Role.UNITS else _pattern
        given = {at: check(texts[row], cells.place(row, 0)) for at, row in first.items()}
        if role == Role.UNITS:
            return [given.get(at, 1) for at in range(found.shop.n_machines)]
        return {"shifts": list(map(given.get, range(found.shop.n_machines)))}

    return Offer(role, place, read)


def _count(text: str, place: str) -> int:
    if (count := rows.count_in(text)) < 1:
        raise InputError(f"{place}: the count of machines must be 1 or more, not {text[:40]!r}")
    return count


def _pattern(text: str, place: str) -> str:
    shifts.parse(text, place)
    return text


def in_sheet(name: str, grid: Grid, request: Request) -> list[Offer]:
    """A list of machines with their counts or shifts, or one of the times when they are closed."""
    grid = grid.trimmed()
    header = next((row for row in range(min(grid.height, 10)) if grid.texts[row].sum() > 1), None)
    if header is None:
        return []
    titles, body = grid.row_texts(header), grid.rows(range(header + 1, grid.height))
    named = [at for at, title in enumerate(titles) if headings.of(title).role == Role.MACHINE]
    if not named or any(headings.of(title).has("job product") for title in titles):
        return []

    def machines(found: Found) -> _Numbers:
        options = (numbers_of(body.column_texts(at), found) for at in named)
        numbers = max(options, key=lambda numbers: int((numbers >= 0).sum()))
        for row in np.flatnonzero(numbers < 0)[:3]:
            request.notes.append(
                f"sheet {name!r}: left out {body.row_place(row)} ({body.label(row)[:40]!r}): the "
                "shop has no such machine"
            )
        return numbers

    offers = [
        offer(
            role,
            f"sheet {name!r}, {grid.column_place(at)} ({title[:40]!r})",
            body.columns([at]),
            machines,
        )
        for at, title in enumerate(titles)
        if at not in named or rows.fits(body.column_texts(at), Role.UNITS)
        if (role := rows.role_of(title)) in (Role.UNITS, Role.CALENDAR) and at != named[0]
        if rows.fits([text for text in body.column_texts(at) if text], role)
    ]
    edges = [headings.direction(title) or title.casefold() for title in titles]
    for pair in (("from", "to"), ("start", "end")) * headings.of(name).has("closed"):
        if set(pair) <= set(edges):
            cells = body.columns(map(edges.index, pair))
            offers.append(_closed(f"sheet {name!r}", cells, machines, request))
    return offers


def numbers_of(names: list[str], found: Found) -> _Numbers:
    """Of the shop's machines, or -1."""
    known = found.shop.machine_names
    numbers = {headings.bare(name): number for number, name in enumerate(known)}
    numbers |= {name: number for number, name in enumerate(known)}
    return np.array([numbers.get(n, numbers.get(headings.bare(n), -1)) for n in names], np.int64)


def _closed(
    place: str, cells: Grid, machines: Callable[[Found], _Numbers], request: Request
) -> Offer:
    def read(found: Found) -> dict[str, Any]:
        for row, column in np.argwhere(~cells.filled)[:1]:
            raise InputError(f"{cells.place(row, column)} is empty")
        edges: list[Any]
        if cells.texts.any():
            edges, assumed = dates.read(
                [text for row in range(cells.height) for text in cells.row_texts(row)],
                lambda at: cells.place(*divmod(at, 2)),
                start_of(found, request, "it has calendar dates"),
            )
            request.notes += [f"{place}: {text}" for text in sorted(assumed)]
        else:
            edges = values.in_time_unit(cells, 0, found.seconds, place, request).ravel().tolist()
        closed: list[list[Any]] = [[] for _ in range(found.shop.n_machines + 1)]
        for row, machine in enumerate(machines(found).tolist()):
            closed[machine].append(edges[2 * row : 2 * row + 2])
        return {"closed": closed[:-1]}

    return Offer("calendar", place, read)
