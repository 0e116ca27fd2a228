"""From the roles of a table's columns and rows to a shop, and to what else the table offers."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial

import numpy as np

from brils.io import headings
from brils.io.grid import Floats, Grid
from brils.io.request import Request
from brils.io.roles import OF_JOBS, OF_MACHINES, Role, flag
from brils.io.tables import fields, layout, measures, placing, quantities, values
from brils.io.tables.measures import Times
from brils.io.tables.placing import Placing
from brils.io.tables.table import Aside, Column, NoTable, Table
from brils.io.uses import Found, Offer, Shown, Taken
from brils.model.instance import Instance

_QUEUES = "; the job still queues there, unless you give --use skips"


def from_grid(grid: Grid, request: Request) -> Found:
    table = layout.of(grid, request)
    times = measures.times_of(table)
    places = placing.of(table, times.is_converted)
    if "skips" not in request.use:
        _tell_zeros(table, places)
    shop = Instance(
        places.spread(times.times),
        job_names=places.job_names,
        machine_names=places.machine_names,
        name=request.name,
    )
    found = Found(shop, seconds=times.seconds, is_table=True)
    is_plan = table.is_plan
    if is_plan and request.start is None and ("due" in request.use or "release" in request.use):
        found.start = _first_start(table)
    found.is_doubtful = not table.stations and (is_plan or _lists_machines(table))
    if not is_plan or (times.pieces > 0).any():
        found.offers += _quantities(table, places, times)
    if not is_plan:
        found.offers += _setups(table, places, times)
    found.offers += _fields(table, places)
    for column in table.columns:  # an old plan's results would mislead beside the jobs
        is_old = is_plan and column.heading.has("outcome setup uom")
        is_note = column.role in (*OF_JOBS, Role.NOTE, Role.UNKNOWN) and column is not table.names
        texts = fields.remarks(column, places.job) if is_note and not is_old else ()
        found.shown.append(Shown(column.place, column.handle, column.role, texts))
    found.shown += [Shown(aside.place, aside.place, aside.role) for aside in table.asides]
    return found


def _tell_zeros(table: Table, places: Placing) -> None:
    cells, notes = table.cells(table.timed), table.request.notes
    if len(empty := np.argwhere(~cells.filled & (places.machine >= 0))):
        more = f" and {len(empty) - 1} more" * (len(empty) > 1)
        notes.append(f"the empty cell at {cells.place(*empty[0])}{more}: read as 0{_QUEUES}")
    if table.stations and len(absent := np.argwhere(places.spread(np.ones(1)) == 0)):
        job, machine = (places.job_names or [])[absent[0, 0]], places.machine_names[absent[0, 1]]
        more = f", and likewise {len(absent) - 1} more" * (len(absent) > 1)
        notes.append(f"job {job!r} has no row for {machine!r}: read as 0{more}{_QUEUES}")


def _first_start(table: Table) -> datetime | None:
    """Of a plan that shows dates."""
    starts = [column for column in table.columns if column.title.casefold().startswith("start")]
    texts = {text for column in starts for text in column.texts if "-" in text}
    with suppress(ValueError):
        start = min(datetime.fromisoformat(text).replace(tzinfo=None) for text in texts)
        table.request.notes.append(
            f"time 0 is the plan's first start, {start}; --start sets another"
        )
        return start
    return None


def _lists_machines(table: Table) -> bool:
    """Such a sheet has numbers too: rates, ages and the like."""
    if table.rows.is_turned:
        names = table.names.texts[:20] if table.names else []
        return any(headings.of(name).role not in (Role.UNKNOWN, Role.NAME) for name in names)
    others = [column.heading for column in table.columns if column not in table.timed]
    is_of_jobs = any(heading.has("job product") for heading in others)
    return any(heading.has("machine") for heading in others) and not is_of_jobs


def _quantities(table: Table, places: Placing, times: Times) -> Iterator[Offer]:
    """Times per piece are always multiplied. Those that do not say so are only on request."""
    is_by_piece, hint = bool((times.pieces > 0).any()), flag("HEADING", Role.QUANTITY)
    if (quantity := next(iter(table.having(Role.QUANTITY)), None)) is None:
        for rate in table.having(Role.RATE)[:1]:
            raise NoTable(
                f"{rate.place} holds rates, not times, and no column has the quantities that would "
                f"make times of them ({hint} names one)"
            )
        if is_by_piece:
            table.request.notes.append(
                "the times are per piece, but no column has quantities, so each job is read as one "
                f"piece; {hint} names that column"
            )
        return
    is_scaled = times.pieces > 0 if is_by_piece else times.pieces == 0
    for at in np.flatnonzero((times.pieces == 0).any(axis=0) & is_by_piece)[:1]:
        table.timed[at].doubt("the whole job's time", "it is per piece", Role.PER_PIECE)

    def read(_: Found) -> Floats:
        counts = quantities.of_rows(quantity, places.job, is_scaled * times.times)
        return places.spread(times.times * np.where(is_scaled, counts, 1))

    if is_scaled.any():
        taken = Taken.ALWAYS if is_by_piece else Taken.BY_NAME
        yield Offer("quantity", quantity.place, read, taken)


def _setups(table: Table, places: Placing, times: Times) -> Iterator[Offer]:
    """Each gives times to add. One that names no machine counts at each that a job visits."""

    def of_column(column: Column, found: Found) -> Floats:
        cells, own = measures.as_times(column.cells, [column]), measures.said_of(table, [column])[0]
        setups = values.in_time_unit(cells, "time", own, found.seconds, column.place, table.request)
        if column.machine:
            return places.spread(setups * [one is column.machine for one in table.timed])
        return places.spread(setups if table.stations else setups * (times.times > 0))

    def of_row(row: Aside, found: Found) -> Floats:
        cells = measures.as_times(row.cells.columns(one.at for one in table.timed), table.timed)
        above = np.array([[one.measure.seconds * (one.role != Role.RATE) for one in table.timed]])
        own = headings.of(row.cells.label(0)).measure.seconds or above
        setups = values.in_time_unit(cells, "time", own, found.seconds, row.place, table.request)
        return setups * (found.shop.times > 0)

    for column in (column for column in table.having(Role.SETUP) if column.has_numbers):
        is_clear = len(table.timed) == 1 or column.key
        taken = Taken.ALWAYS if column.machine else Taken.WITH_ALL if is_clear else Taken.BY_NAME
        yield Offer("setup", column.place, partial(of_column, column), taken)
    for row in (row for row in table.asides if row.role == Role.SETUP):
        yield Offer("setup", row.place, partial(of_row, row))


def _fields(table: Table, places: Placing) -> Iterator[Offer]:
    """Those of machines are rows in a table of jobs, and columns in one of operations."""
    for column in table.having(Role.DUE, Role.RELEASE, Role.PRIORITY, Role.FAMILY):
        may_be_mass = column.key is None and column.heading.is_made_of("weight", "job")
        taken = Taken.BY_NAME if may_be_mass else Taken.WITH_ALL
        read = partial(fields.of_jobs, column, places.job)
        yield Offer(column.role, column.place, read, taken, is_given=column.key is not None)
    timed = [column.at for column in table.timed]
    for line in table.columns if table.stations else table.asides:
        if line.role in OF_MACHINES:
            cells = line.cells if table.stations else line.cells.columns(timed).turned()
            read = partial(fields.of_machines, line.role, cells, places.machine.ravel())
            yield Offer(line.role, line.place, read)
    names = places.machine_names if table.stations else [column.title for column in table.timed]
    counts = {name: count for name in names if (count := headings.units_in(name))}
    units = [counts.get(name, 1) for name in names]
    for first in list(counts)[:1]:
        yield Offer("units", f"the count in {first!r}", lambda _: units, Taken.IF_ALONE)
