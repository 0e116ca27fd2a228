"""Which job and which machine each time in a table belongs to, and what they are called."""

from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.cells import as_text
from brils.io.grid import BLANK, Floats, Grid, Indices, count_distinct
from brils.io.request import own_names, pick
from brils.io.roles import Role
from brils.io.tables import operations, routes
from brils.io.tables.table import Column, Table
from brils.model.instance import check_size


class Placing(NamedTuple):
    """Times of one job on one machine add up."""

    job: Indices  # of each row
    machine: Indices  # [row, 1] or [1, timed column]; -1 for one that is not in use
    job_names: list[str] | None
    machine_names: list[str]

    def spread(self, cells: Floats) -> Floats:
        """From [row, timed column] to [job, machine]."""
        width = len(self.machine_names) + 1
        places, sizes = np.broadcast_arrays(self.job[:, None] * width + self.machine + 1, cells)
        sums = np.bincount(places.ravel(), sizes.ravel(), (self.job.max() + 1) * width)
        return sums.astype(float, copy=False).reshape(-1, width)[:, 1:]


def of(table: Table, is_converted: bool) -> Placing:
    if table.names and table.stations:
        return _of_operations(table, table.names, table.stations)
    rows, job, names = table.rows, np.arange(table.rows.height), None
    if table.names and table.kinds:
        labels = table.names.cells
        if table.names is table.kinds:
            labels = labels.reread(lambda text: headings.of(as_text(text)).subject or text)
        names, job = _numbered(labels, table.kinds.cells)
        _, firsts = np.unique(job << 32 | table.kinds.cells.codes[:, 0], return_index=True)
        for row in np.delete(np.arange(rows.height), firsts)[:1]:
            kind = table.kinds.texts[row]
            raise InputError(f"{rows.row_place(row)}: job {names[job[row]]!r} has {kind!r} twice")
    elif table.kinds:
        raise InputError(f"{table.kinds.place} splits jobs over rows, but no column names the jobs")
    elif table.names:
        names = own_names(table.names.texts, "job", rows.row_place, table.request)
    check_size(int(job.max()) + 1, len(table.timed))
    return Placing(job, np.arange(len(table.timed))[None], names, _headings(table, is_converted))


def _headings(table: Table, is_converted: bool) -> list[str]:
    """A heading loses what is no longer true of the times, such as "run" or "per piece"."""
    if not any(column.title for column in table.columns):
        return [f"M{number}" for number in range(1, len(table.timed) + 1)]
    paired, request = [column.machine for column in table.columns], table.request
    names = [
        ((is_converted or one.role != Role.TIME or one in paired) and one.heading.subject)
        or one.title
        for one in table.timed
    ]
    if not request.columns and headings.by_number(names) not in ([], names):
        request.notes.append(
            "the machines are taken as they stand, not by their numbers; --columns sets their order"
        )
    return own_names(names, "machine", table.cells(table.timed).column_place, request)


def _of_operations(table: Table, jobs: Column, stations: Column) -> Placing:
    """A job's name is carried down over merged or empty cells."""
    rows, request, labels = table.rows, table.request, jobs.cells.carried_down(0)
    is_faulty = (stations.cells.codes == BLANK) & table.timed[0].cells.filled
    for row in np.flatnonzero(is_faulty | (labels.codes == BLANK))[:1]:
        raise InputError(f"{rows.row_place(row)}: the job or the machine is missing")
    if (jobs.cells.codes == BLANK).any():
        request.notes.append("a row without a job is read as one of the job above")
    names, job = _numbered(labels, stations.cells)
    machines, machine = _numbered(stations.cells, labels)
    check_size(len(names), len(set(machines) - {""}))
    route = routes.route(table, job, names, machine, machines)
    if request.columns and not operations.named_columns(table):
        route = [route[at] for at in pick(request.columns, route, [[]] * len(route))]
    order = {name: at for at, name in enumerate(route)}
    return Placing(
        job, np.array([order.get(one, -1) for one in machines])[machine, None], names, route
    )


def _numbered(cells: Grid, others: Grid) -> tuple[list[str], Indices]:
    """Each name in a column once, and each row's number.

    "SHAFT" and "Shaft." are one name, unless their rows would then share one of `others`.
    """
    codes = cells.codes[:, 0]
    uses, first = np.bincount(codes), np.full(codes.max() + 1, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    used = np.argsort(first)[: np.count_nonzero(uses)].tolist()
    texts = {code: as_text(cells.contents[code]) for code in used}
    keys = {text: normalize("NFKC", text).casefold().rstrip(".") or text for text in texts.values()}
    usual: dict[str, str] = {}
    for code in sorted(used, key=lambda code: -uses[code]):
        usual.setdefault(keys[texts[code]], texts[code])

    def numbers_by(names: list[str]) -> tuple[list[str], Indices]:
        numbers = {name: at for at, name in enumerate(dict.fromkeys(names))}
        by_code = np.zeros(len(uses), np.int64)
        by_code[used] = [numbers[name] for name in names]
        return list(numbers), by_code[codes]

    apart = numbers_by(list(texts.values()))
    if len(usual) == len(apart[0]):
        return apart
    joined = numbers_by([usual[keys[text]] for text in texts.values()])
    pairs = {count_distinct(numbers << 32 | others.codes[:, 0]) for _, numbers in (apart, joined)}
    return joined if len(pairs) == 1 else apart
