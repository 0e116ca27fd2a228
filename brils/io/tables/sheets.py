"""Which sheets of a workbook hold the shop, its changeovers, and what is known of its machines."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from brils.errors import InputError, TooLarge
from brils.io import dates, headings
from brils.io.grid import Grid, Indices
from brils.io.request import Request
from brils.io.roles import OF_MACHINES, Role
from brils.io.tables import building, fields, from_to, labels, values
from brils.io.tables.table import Column, NoTable, Table
from brils.io.uses import Found, Offer, start_of
from brils.io.workbook import Workbook
from brils.model import summary


def from_workbook(book: Workbook, request: Request) -> Found:
    names = book.visible if request.sheet is None else [book.find(request.sheet)]
    name, found, notes = _sheet_of_jobs(book, names, request)
    if book.has_errors and (notes or found.offers or not found.shop.times.all()):
        notes.append("it has error values such as #DIV/0!, which count as empty cells")
    if "visible" in request.use and not book.is_zipped:
        fault = "an xls file's hidden rows can't be told from the others: save it as xlsx"
        if "visible" in request.use.names:
            raise InputError(f"--use visible: {fault}")
        notes.append(fault)
    offered = {other: _offers_in(book, other, request) for other in book.visible if other != name}
    if others := [other for other in names if other != name and not offered[other]]:
        left_out = summary.listing(others, 8)
        notes.insert(0, f"took sheet {name!r}, and left out {left_out}; --sheet chooses")
    request.notes += notes
    found.offers = [
        offer._replace(read=request.within(f"sheet {sheet!r}")(offer.read))
        for sheet, offers in ({name: found.offers} | offered).items()
        for offer in offers
    ]
    return found


def _sheet_of_jobs(
    book: Workbook, names: list[str], request: Request
) -> tuple[str, Found, list[str]]:
    """The first with times, but one that seems to list machines or results gives way."""
    refusals, doubtful, told = [], [], len(request.notes)
    for name in sorted(names, key=lambda name: headings.of(name).has("closed shift")):
        heading = headings.of(name)
        try:
            grid = book.grid(name)
            if len(names) > 1 and from_to.recognises(grid, may_be_bare=heading.has("setup")):
                raise NoTable("it holds changeovers, and no jobs")
            found = building.from_grid(grid, request)
            if not found.is_doubtful:
                return name, found, request.notes[told:]
            doubtful.append((name, found, request.notes[told:]))
        except InputError as error:
            is_aside = len(names) > 1 and heading.is_made_of("machine|closed|shift")
            if not (isinstance(error, NoTable) or is_aside):
                hint = " (--sheet chooses another)" * (len(names) > 1)
                raise InputError(f"sheet {name!r}: {error}{hint}") from None
            refusals.append(f"sheet {name!r}: {error}")
        finally:
            del request.notes[told:]
    if not doubtful:
        raise InputError("; ".join(refusals[:4]) or "the workbook has no visible sheet")
    return doubtful[0]


def sheet_of_changeovers(book: Workbook, request: Request) -> str:
    """Of a workbook that is there for them."""
    names = [name for name in book.visible if _has_changeovers(book, name, request)] or book.visible
    if len(names) != 1:
        raise InputError(f"one sheet must hold the changeovers, not {summary.listing(names, 8)}")
    return names[0]


def _has_changeovers(book: Workbook, name: str, request: Request) -> bool:
    """By its name, and if they are wanted, by its content too. A plan's list of them is none."""
    heading = headings.of(name)
    if heading.has("setup") or ("changeovers" in request.use and not heading.has("closed shift")):
        with suppress(TooLarge):
            grid = book.grid(name)
            has_them = "changeover" in name.casefold() or from_to.recognises(grid, may_be_bare=True)
            return has_them and not from_to.is_timetable(grid)
    return False


def _offers_in(book: Workbook, name: str, request: Request) -> list[Offer]:
    is_wanted = "units" in request.use or "calendar" in request.use
    with suppress(TooLarge):
        if _has_changeovers(book, name, request):
            read = partial(from_to.read, book.grid(name), request)
            return [Offer("changeovers", f"sheet {name!r}", read)]
        if is_wanted or headings.of(name).has("machine closed shift"):
            return list(_of_machines(name, book.grid(name).trimmed(), request))
    return []


def _of_machines(name: str, grid: Grid, request: Request) -> Iterator[Offer]:
    """A list of machines with their counts or shifts, or one of the times when they are closed."""
    if not len(wordy := np.flatnonzero(grid.texts[:10].sum(axis=1) > 1)):
        return
    table = Table.headed(grid.below(int(wordy[0]) - 1), request)
    named = table.having(Role.MACHINE)
    if not named or any(column.heading.has("job product") for column in table.columns):
        return

    def machines(found: Found) -> Indices:
        options = (found.machine_numbers(column.texts) for column in named)
        numbers = max(options, key=lambda numbers: int((numbers >= 0).sum()))
        for row in np.flatnonzero(numbers < 0)[:3]:
            place = table.rows.row_place(row, titled=True)
            request.notes.append(f"left out {place}: the shop has no such machine")
        return numbers

    def read(role: Role, column: Column, found: Found) -> Any:
        return fields.of_machines(role, column.cells, machines(found), found)

    def closed(cells: Grid, found: Found) -> dict[str, Any]:
        windows: list[list[Any]] = [[] for _ in range(found.shop.n_machines + 1)]
        for machine, window in zip(machines(found), _windows(cells, found, request), strict=True):
            windows[machine].append(window)
        return {"closed": windows[:-1]}

    for column in (column for column in table.columns if column is not named[0]):
        if (role := labels.role_of(column.title)) in OF_MACHINES and labels.fits(
            column.texts, role
        ):
            yield Offer(role, f"sheet {name!r}, {column.place}", partial(read, role, column))
    edges = [headings.direction(one.title) or one.title.casefold() for one in table.columns]
    for pair in (("from", "to"), ("start", "end")) * headings.of(name).has("closed"):
        if set(pair) <= set(edges):
            cells = table.rows.columns(map(edges.index, pair))
            yield Offer("calendar", f"sheet {name!r}", partial(closed, cells))


def _windows(cells: Grid, found: Found, request: Request) -> list[Any]:
    for row, column in np.argwhere(~cells.filled)[:1]:
        raise InputError(f"{cells.place(row, column)} is empty")
    if not cells.texts.any():
        return list(values.in_time_unit(cells, "time", 0, found.seconds, "it", request).tolist())
    edges, assumed = dates.read(
        [text for row in range(cells.height) for text in cells.row_texts(row)],
        lambda at: cells.place(*divmod(at, 2)),
        start_of(found, request, "it has calendar dates"),
    )
    request.notes += sorted(assumed)
    return [edges[at : at + 2] for at in range(0, len(edges), 2)]
