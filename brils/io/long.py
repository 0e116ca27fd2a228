"""A table with one operation in each row: its job, its machine and its time."""

from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter
from itertools import compress, groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings, job_fields, values
from brils.io.grid import BLANK, Grid
from brils.io.locate import Table
from brils.io.request import Request, pick
from brils.io.uses import Found
from brils.model import summary
from brils.model.instance import Instance, check_size

JOB_SHOP = "this is a job shop, and brils needs every job to visit the machines in one order"


class Layout(NamedTuple):
    """Which column is which."""

    job: int
    machine: int
    time: int
    step: int | None = None  # the operation's number within its job


def layout_of(table: Table, request: Request) -> Layout | None:
    """None if the table has a job or a machine in each row."""
    if request.jobs_in is not None or table.grid.width < 3:
        return None
    body, titles = table.body, table.titles
    if len(picked := _picked(table, request)) == 3:
        chosen = Layout(*picked)
        if body.texts[:, chosen.machine].all() or headings.names_machines(titles[chosen.machine]):
            return chosen

    def first(test: Callable[[str], bool], *taken: int | None) -> int | None:
        return next((i for i, title in enumerate(titles) if test(title) and i not in taken), None)

    machine, step = first(headings.names_machines), first(headings.names_steps)
    if machine is None:
        machine, step = step, first(headings.names_steps, step)
    job = first(headings.names_jobs, machine)
    job = first(headings.names_rows, machine, step) if job is None else job
    time = first(headings.names_times, job, machine, step)
    if job is not None and machine is not None and time is not None:
        has_steps = step is not None and body.numbers[:, step].all()
        return Layout(job, machine, time, step if has_steps else None)
    return Layout(0, 1, body.width - 1) if _looks_long(body) else None


def _looks_long(body: Grid) -> bool:
    """By content alone: the first two columns repeat, and together tell the rows apart."""
    if body.numbers[:, 2:-1].any() or not body.numbers[:, -1].any():
        return False
    jobs, machines = body.column_texts(0), body.column_texts(1)
    n, m, pairs = len(set(jobs)), len(set(machines)), len(set(zip(jobs, machines, strict=True)))
    if body.texts[:, 1].all():
        return max(n, m) < body.height and 2 * pairs > body.height and 4 * pairs > n * m
    return min(n, m) > 1 and pairs == body.height == n * m and n * m > 4


def read(table: Table, layout: Layout, request: Request) -> Found:
    body = _operations(table.body, layout, request)
    jobs, machines = body.column_texts(layout.job), body.column_texts(layout.machine)
    names = list(dict.fromkeys(jobs))
    check_size(len(names), len(set(machines)))
    rows = _row_of_each(body, jobs, machines)
    route = _route(body, layout, request)
    if request.columns and layout[:3] != _picked(table, request):
        route = [route[i] for i in pick(request.columns, route, [[]] * len(route))]
    columns = {machine: column for column, machine in enumerate(dict.fromkeys(machines))}
    rows = rows[:, [columns[machine] for machine in route]]
    times = np.where(rows < 0, 0, values.times(body.columns([layout.time]), request)[rows, 0])
    if len(absent := np.argwhere(rows < 0)) and "skips" not in request.use:
        job, machine = names[absent[0, 0]], route[absent[0, 1]]
        others = f", and likewise {len(absent) - 1} more" * (len(absent) > 1)
        request.notes.append(
            f"job {job!r} has no row for {machine!r}: read as 0{others}{values.QUEUES}"
        )
    if not table.has_header:
        request.notes.append("each row is read as an operation; --jobs-in rows makes it a job")
    titles = [title or body.column_place(column) for column, title in enumerate(table.titles)]
    rest = [column for column in range(body.width) if column not in layout]
    if unused := summary.listing([titles[c] for c in rest if not headings.kind_of(titles[c])], 12):
        request.notes.append(f"each row is read as an operation; left out {unused}")
    if request.use.is_all and not request.columns:
        rest.append(layout.time)  # which may be a quantity, taken for lack of times
    return Found(
        Instance(times, job_names=names, machine_names=route, name=request.name),
        job_fields.offers(body, titles, rest, _numbered(jobs), request),
        values.unit_of(body.columns([layout.time]), [titles[layout.time]], request),
        is_table=True,
    )


def _numbered(names: list[str]) -> NDArray[np.int64]:
    """From 0, in the order that they first appear."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    return np.fromiter(map(numbers.__getitem__, names), np.int64)


def _row_of_each(body: Grid, jobs: list[str], machines: list[str]) -> NDArray[np.int64]:
    """[job, machine] the row of that operation, or -1."""
    job, machine, every = _numbered(jobs), _numbered(machines), np.arange(body.height)
    rows = np.full((job.max() + 1, machine.max() + 1), body.height)
    np.minimum.at(rows, (job, machine), every)
    for row in np.flatnonzero(rows[job, machine] != every)[:1]:
        raise InputError(
            f"{body.row_place(row)}: job {jobs[row]!r} is already on machine {machines[row]!r} at "
            f"{body.row_place(rows[job[row], machine[row]])}, and a job visits each machine once"
        )
    return np.where(rows < body.height, rows, -1)


def _picked(table: Table, request: Request) -> tuple[int, ...]:
    """The columns that --columns names. It may name machines instead."""
    try:
        return tuple(pick(request.columns or [], table.titles, table.grid.column_aliases()))
    except InputError:
        return ()


def _operations(body: Grid, layout: Layout, request: Request) -> Grid:
    """Without totals, and with each job's name carried down over merged or empty cells."""
    jobs, machines = body.column_texts(layout.job), body.column_texts(layout.machine)
    totals = set(filter(headings.is_total, {*jobs, *machines}))
    kept = [
        row for row in range(body.height) if jobs[row] not in totals and machines[row] not in totals
    ]
    if len(kept) < body.height:
        request.notes.append(f"left out the rows named {summary.listing(sorted(totals), 5)}")
    body = body.rows(kept)
    for row in np.nonzero(body.codes[:, [layout.job, layout.machine]] == BLANK)[0].tolist():
        if body.codes[row, layout.machine] == BLANK or row == 0:
            raise InputError(f"{body.row_place(row)}: the job or the machine is missing")
        body.codes[row, layout.job] = body.codes[row - 1, layout.job]
        request.notes.append("a row without a job is read as one of the job above")
    return body


def _route(body: Grid, layout: Layout, request: Request) -> list[str]:
    """The order of the machines: by the steps' numbers, or else as each job lists them."""
    jobs, machines = body.column_texts(layout.job), body.column_texts(layout.machine)
    steps = np.arange(body.height, dtype=float)
    if layout.step is not None:
        steps = values.figures(body.columns([layout.step]))[:, 0]
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(machines, ()))
    job = _numbered(jobs)
    order = np.lexsort((steps, job))
    visits = pairwise(map(machines.__getitem__, order.tolist()))
    for before, after in dict.fromkeys(compress(visits, (np.diff(job[order]) == 0).tolist())):
        sorter.add(after, before)
    by_number = headings.by_number(list(dict.fromkeys(machines)))
    try:
        route = list(sorter.static_order())
    except CycleError as error:
        is_shuffled = layout.step is None and len(list(groupby(jobs))) > len(set(jobs))
        if not (is_shuffled and by_number):
            circle = summary.listing(error.args[1][1:], 5)
            message = f"the jobs disagree on the order of {circle}: {JOB_SHOP}"
            hint = " (if the rows are only unsorted, sort them, or add a column 'Step')"
            raise InputError(message + hint * (layout.step is None)) from None
    else:
        if layout.step is not None or not by_number or route == by_number or route != sorted(route):
            return route
    request.notes.append(
        f"the machines are taken in the order of their numbers: {summary.listing(by_number, 12)}"
    )
    return by_number
