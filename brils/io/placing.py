"""Which job and which machine each cell of a table belongs to, and what they are called."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings, operations, routes, values
from brils.io.grid import BLANK, Grid
from brils.io.header import Column, having
from brils.io.layout import Layout
from brils.io.request import Request, pick
from brils.io.roles import Role
from brils.model.instance import check_size

Array = NDArray[np.float64]


@dataclass
class Placing:
    """Where the cells of the jobs' rows go in the shop."""

    rows: Grid
    job: NDArray[np.int64]  # of each row
    job_names: list[str] | None
    route: list[str] | None  # if rows are operations
    spread: Callable[[Array], Array]  # from [row, timed column] to [job, machine]
    machine: NDArray[np.int64] | None = None  # of each row, or -1, if rows are operations


def placing_of(layout: Layout, request: Request) -> Placing:
    if layout.is_long:
        return _of_operations(layout, request)
    rows, names = layout.jobs, None
    check_size(rows.height, len(layout.timed))
    if layout.names is not None:
        names = values.names(rows.column_texts(layout.names.at), "job", rows.row_place, request)
    return Placing(rows, np.arange(rows.height), names, None, lambda cells: cells)


def machine_names(layout: Layout, is_converted: bool, request: Request) -> list[str] | None:
    """A heading loses what is no longer true of the times, such as "run" or "per piece"."""
    if is_converted:
        _check_time_units(layout.timed, request)
    paired = [column.machine for column in layout.columns]

    def name(column: Column) -> str:
        is_changed = is_converted or column.role != Role.TIME or column in paired
        return (is_changed and column.heading.subject) or column.title

    titles = list(map(name, layout.timed))
    if not any(column.title for column in layout.columns):
        return None
    if not request.columns and headings.by_number(titles) not in ([], titles):
        request.notes.append(
            "the machines are taken as they stand, not by their numbers; --columns sets their order"
        )
    places = [layout.body.column_place(column.at) for column in layout.timed]
    return values.names(titles, "machine", places.__getitem__, request)


def _check_time_units(timed: list[Column], request: Request) -> None:
    """The times alone are given in the file's own time unit, so it must have one."""
    plain = {column.measure.seconds for column in timed if column.role != Role.RATE} - {0}
    if len(plain) > 1:
        names = ", ".join(values.TIME_UNITS[int(seconds)] for seconds in sorted(plain))
        if not (request.use or request.roles or any(column.measure.pieces for column in timed)):
            raise InputError(
                f"the headings mix units ({names}): use one, or --use all reads them as minutes"
            )
        request.notes.append(f"the headings mix {names}: all times are turned into minutes")


def _of_operations(layout: Layout, request: Request) -> Placing:
    """A job's name is carried down over merged or empty cells."""
    rows, (stations,) = layout.jobs, having(layout.columns, Role.MACHINE)
    assert layout.names is not None
    is_operation = rows.codes[:, stations.at] != BLANK
    source = operations.carried_down(rows, layout.names.at)
    is_faulty = rows.codes[source, layout.names.at] == BLANK
    for row in np.flatnonzero(is_faulty | (~is_operation & rows.filled[:, layout.timed[0].at]))[:1]:
        raise InputError(f"{rows.row_place(row)}: the job or the machine is missing")
    if (source != np.arange(rows.height)).any():
        request.notes.append("a row without a job is read as one of the job above")
    labels, places = rows.columns([layout.names.at]).rows(source), rows.columns([stations.at])
    names, job = operations.numbered(labels, places.codes[:, 0])
    machines, machine = operations.numbered(places, labels.codes[:, 0])
    check_size(len(names), len(set(machines) - {""}))
    used = np.flatnonzero(is_operation)
    steps = next(
        (rows.rows(used).columns([one.at]) for one in having(layout.columns, Role.STEP)), None
    )
    route = routes.route(
        rows.rows(used),
        job[used],
        names,
        list(map(machines.__getitem__, machine[used].tolist())),
        values.figures(steps)[:, 0] if steps and steps.numbers.all() else None,
        request,
    )
    if request.columns and len(operations.picked(rows, layout.columns, request)) != 3:
        route = [route[at] for at in pick(request.columns, route, [[]] * len(route))]
    order = {name: at for at, name in enumerate(route)}
    machine = np.array([order.get(name, -1) for name in machines])[machine]

    def spread(cells: Array) -> Array:
        places = (job * len(route) + machine)[machine >= 0]
        sums = np.bincount(places, cells[machine >= 0, 0], len(names) * len(route))
        return sums.astype(float).reshape(len(names), -1)

    absent = np.argwhere(spread(np.ones((rows.height, 1))) == 0)
    if len(absent) and "skips" not in request.use:
        others = f", and likewise {len(absent) - 1} more" * (len(absent) > 1)
        request.notes.append(
            f"job {names[absent[0, 0]]!r} has no row for {route[absent[0, 1]]!r}: read as 0"
            f"{others}{values.QUEUES}"
        )
    return Placing(rows, job, names, route, spread, machine)


def tell_empty(placing: Placing, timed: list[Column], request: Request) -> None:
    is_empty = ~placing.rows.filled[:, [column.at for column in timed]]
    if placing.machine is not None:
        is_empty &= (placing.machine >= 0)[:, None]
    if is_empty.any() and "skips" not in request.use:
        row, at = divmod(int(is_empty.argmax()), len(timed))
        more = f" and {is_empty.sum() - 1} more" * bool(is_empty.sum() > 1)
        place = placing.rows.place(row, timed[at].at)
        request.notes.append(f"the empty cell at {place}{more}: read as 0{values.QUEUES}")
