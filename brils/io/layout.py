"""The one step in which each column and each row of a table gets its role."""

from dataclasses import dataclass, replace

import numpy as np

from brils.errors import InputError
from brils.io import columns, header, measures, operations, rows, values
from brils.io.grid import Grid
from brils.io.header import Column, having
from brils.io.locate import NoTable, Table, below_sizes, first_table
from brils.io.request import Request
from brils.io.roles import LEFT_OUT, TIMES, Role, flag
from brils.io.rows import Aside
from brils.model import summary
from brils.model.instance import MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS, check_size


@dataclass
class Layout:
    """Where machines are rows in the file, it is turned, so that they are columns here."""

    body: Grid  # below the headings
    columns: list[Column]
    asides: dict[int, Aside]  # all other rows are jobs, or operations
    timed: list[Column]  # the machines in their order, or the one column of the operations' times
    is_long: bool  # each row is an operation

    @property
    def jobs(self) -> Grid:
        return _without(self.body, self.asides)

    @property
    def names(self) -> Column | None:
        return next((column for column in self.columns if column.is_name), None)

    def aside_place(self, row: int) -> str:
        label = self.body.row_texts(row)[self.body.texts[row].argmax()][:40]
        return self.body.row_place(row) + f" ({label!r})" * bool(self.body.texts[row].any())


def of(grid: Grid, request: Request) -> Layout:
    if sized := below_sizes(grid):
        grid, request = sized[0], replace(request, jobs_in=request.jobs_in or sized[1])
    table, told = first_table(grid, request), len(request.notes)
    is_narrow = table.grid.width <= 2 * MAX_MACHINES  # else its columns can only be jobs
    body, found = _columns(table, request) if is_narrow else (table.body, [])
    if is_narrow and operations.recognise(body, found, request):
        layout = _long(body, found, request)
    else:
        _check_size(table)
        kind = header.kind_of_rows(table)
        if (request.jobs_in or ("columns" if kind == "machine" else "rows")) == "columns":
            del request.notes[told:]
            body, found = _columns(header.turned(table), request)
        elif not is_narrow:
            check_size(body.height, body.width)
        layout = _wide(body, found, request)
        is_bare = layout.names is None and not table.has_header
        is_doubtful = is_bare or len(layout.timed) > body.height - len(layout.asides)
        is_doubtful |= layout.names is not None and layout.names.heading.role == Role.MACHINE
        if is_doubtful and not (request.jobs_in or kind or request.columns):
            request.notes.append("each row is read as a job; if not, give --jobs-in columns")
    layout.timed = measures.settle(layout.jobs, found, layout.timed, table.captions, request)
    _check_keys(grid, layout, request)
    _hide(layout, request)
    _tell(layout, request)
    return layout


def _columns(table: Table, request: Request) -> tuple[Grid, list[Column]]:
    body, found = header.columns_of(table, request)
    columns.confirm(body, found)
    return body, found


def _check_size(table: Table) -> None:
    """Before any more work, and whatever may be left out."""
    shorter, longer = sorted(table.grid.codes.shape)
    if longer > 2 * MAX_JOBS or shorter > 2 * MAX_MACHINES or shorter * longer > 2 * MAX_OPERATIONS:
        check_size(table.grid.height - table.has_header, table.grid.width)


def _without(body: Grid, asides: dict[int, Aside]) -> Grid:
    others = [row for row, aside in asides.items() if aside.role != Role.JOB]
    return body.rows(np.delete(np.arange(body.height), others)) if others else body


def _jobs(body: Grid, asides: dict[int, Aside]) -> Grid:
    if not (jobs := _without(body, asides)).height:
        raise NoTable("there are no jobs: every row has another role")
    return jobs


def _by_label(
    body: Grid, found: list[Column], request: Request, *, is_long: bool
) -> dict[int, Aside]:
    """A name that both a column and a row have means the column."""
    taken = {column.key for column in found}
    others = replace(
        request, roles={key: one for key, one in request.roles.items() if key not in taken}
    )
    return rows.by_label(body, [column.title for column in found], others, is_long=is_long)


def _long(body: Grid, found: list[Column], request: Request) -> Layout:
    timed = having(found, *TIMES)
    figures = values.to_judge_by(body.columns([timed[0].at]))[:, 0]
    asides = operations.other_rows(body, found, figures)
    asides |= _by_label(body, found, request, is_long=True)
    _jobs(body, asides)
    return Layout(body, found, asides, timed, is_long=True)


def _wide(body: Grid, found: list[Column], request: Request) -> Layout:
    asides = _by_label(body, found, request, is_long=False)
    jobs = _jobs(body, asides)
    figures = values.to_judge_by(jobs)
    columns.sort_out(jobs, found, figures, request)
    layout = Layout(body, found, asides, columns.in_order(jobs, found, request), is_long=False)
    timed = [column.at for column in layout.timed]
    has_times = jobs.filled[:, timed].any(axis=1)
    guesses = dict.fromkeys(np.flatnonzero(~has_times).tolist(), Aside(Role.NOTE, "no times"))
    names = jobs.column_texts(layout.names.at) if layout.names else [""] * jobs.height
    labels = [at for at in range(min(timed, default=0)) if jobs.texts[:, at].any()]
    guesses |= rows.subtotals(jobs, labels, figures[:, timed], names, request)
    first, others = figures[0, timed], figures[1:, timed]
    are_counts = len(others) > 2 and len(timed) > 1 and set(first.tolist()) <= {1, 2, 3, 4, 5}
    if are_counts and others.min() > first.max() and 0 not in asides:
        request.notes.append(
            f"{jobs.row_place(0)} is read as a job, though its numbers are the smallest; if they "
            f"count machines, give {flag(jobs.row_place(0), Role.UNITS)}"
        )
    in_body = np.searchsorted(body.row_numbers, jobs.row_numbers).tolist()
    layout.asides = {in_body[row]: aside for row, aside in guesses.items()} | asides
    return layout


def _check_keys(grid: Grid, layout: Layout, request: Request) -> None:
    taken = {column.key for column in layout.columns} | {one.key for one in layout.asides.values()}
    for key in request.roles.keys() - taken:
        own = replace(request, roles={key: request.roles[key]})
        is_row = request.roles[key].role in (Role.HEADING, Role.NOTE) and any(
            own.given(grid.label(row), grid.row_place(row)) for row in range(grid.height)
        )
        if not is_row:  # which the table begins with, or goes on after
            known = summary.listing([column.handle for column in layout.columns], 12)
            raise NoTable(
                f"--role: no column or row {key!r} can be {request.roles[key].role.value!r}; "
                f"the columns are {known}"
            )


def _hide(layout: Layout, request: Request) -> None:
    body = layout.body
    hidden = np.flatnonzero(np.isin(body.row_numbers, list(body.hidden_rows))).tolist()
    hidden = [row for row in hidden if row not in layout.asides]
    unseen = [one for one in layout.timed if body.column_numbers[one.at] in body.hidden_columns]
    unseen = [one for one in unseen if not (one.key or layout.is_long or request.columns)]
    places = [*map(body.row_place, hidden[:13]), *(column.place for column in unseen)]
    if places and "visible" not in request.use:
        listed = summary.listing(places, 12)
        request.notes.append(f"{listed}: hidden, but read; --use visible leaves out what is hidden")
    elif places:
        layout.asides |= dict.fromkeys(hidden, Aside(Role.NOTE, "hidden"))
        layout.timed = [column for column in layout.timed if column not in unseen]
        for column in unseen:
            column.guess(Role.NOTE, "hidden")
        if not layout.timed or not layout.jobs.height:
            raise InputError("all times are hidden, and --use visible leaves those out")


def _tell(layout: Layout, request: Request) -> None:
    """Of all that is left out on a guess, but text under a heading that is known."""
    left: dict[str, list[str]] = {}
    for row, aside in sorted(layout.asides.items()):
        if aside.role in LEFT_OUT and aside.key is None:
            left.setdefault(aside.why, []).append(layout.aside_place(row))
    for why, places in left.items():
        more = f" ({len(places)} in all)" * (len(places) > 5)
        request.notes.append(f"left out {summary.listing(places, 5)}{more}: {why}")
    parts = [
        f"{column.place}: {column.why}"
        for column in having(layout.columns, *LEFT_OUT)
        if column.key is None
        and (column.role == Role.UNKNOWN or layout.body.numbers[:, column.at].any())
    ]
    if parts:
        listed = "; ".join(parts[:12] + ["..."] * (len(parts) > 12))
        request.notes.append(f'left out {listed}. --role "HEADING=ROLE" sets another role')
