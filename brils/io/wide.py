"""A table with a job in each row, or a machine in each: which cells are times, and whose."""

from collections import Counter

import numpy as np

from brils.errors import InputError
from brils.io import headings, job_fields, values
from brils.io.columns import Columns, is_total
from brils.io.grid import Grid
from brils.io.locate import Table
from brils.io.request import Request
from brils.io.uses import Found
from brils.model.instance import MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS, Instance, check_size


def read(table: Table, request: Request) -> Found:
    shorter, longer = sorted(table.grid.codes.shape)
    if longer > 2 * MAX_JOBS or shorter > 2 * MAX_MACHINES or shorter * longer > 2 * MAX_OPERATIONS:
        check_size(table.grid.height - table.has_header, table.grid.width)  # whatever is left out
    kind_of_rows = _kind_of_rows(table)
    jobs_in = request.jobs_in or {"machine": "columns"}.get(kind_of_rows or "", "rows")
    table = _turned(table) if jobs_in == "columns" else table
    body = table.body
    columns = Columns(body, _titles(table), request)
    labels = [""] * body.height if columns.names is None else body.column_texts(columns.names)
    jobs = _job_rows(body, columns, labels, request)
    times = body.rows(jobs).columns(columns.machines)
    check_size(times.height, times.width)

    job_names = machine_names = None
    if columns.names is not None:
        job_names = values.names([labels[row] for row in jobs], "job", times.row_place, request)
    if table.has_header:
        titles = [columns.titles[column] for column in columns.machines]
        _check_titles(titles, request)
        machine_names = values.names(titles, "machine", times.column_place, request)
    is_doubtful = times.width > times.height or not (job_names or machine_names)
    if is_doubtful and not (request.jobs_in or kind_of_rows or request.columns):
        request.notes.append("each row is read as a job; if not, give --jobs-in columns")
    figures = values.times(times, request)
    shop = Instance(figures, job_names=job_names, machine_names=machine_names, name=request.name)
    others = columns.others(request)
    offers = job_fields.offers(
        body.rows(jobs), columns.titles, others, np.arange(len(jobs)), request
    )
    return Found(shop, offers, values.unit_of(times, machine_names or [], request), is_table=True)


def _check_titles(titles: list[str], request: Request) -> None:
    if len(units := set(filter(None, map(headings.unit, titles)))) > 1:
        raise InputError(f"the headings mix units ({', '.join(sorted(units))}): use one")
    if not request.columns and headings.by_number(titles) not in ([], titles):
        request.notes.append(
            "the machines are taken as they stand, not by their numbers; --columns sets their order"
        )


def _kind_of_rows(table: Table) -> str | None:
    """By names such as "M1" or "Job 2", and else by the corner. It is "job", "machine" or None."""
    grid, has_header = table
    across = _majority(grid.row_texts(0)[1:]) if has_header else None
    down = _majority(grid.rows(range(has_header, min(grid.height, 50))).column_texts(0))
    corner = headings.leading_kind(grid.row_texts(0)[0]) if has_header else None
    if across == "machine" or (across is None and corner == "job"):
        return "job"
    return down or corner or (across and "machine")


def _majority(names: list[str]) -> str | None:
    kinds = Counter(map(headings.numbered_kind, names))
    return next((kind for kind, count in kinds.items() if 2 * count > len(names)), None)


def _turned(table: Table) -> Table:
    """The names that stood down the side become the header."""
    grid, has_header = table
    corner = grid.row_texts(0)[0]
    side = table.body
    has_names = 2 * side.texts[:, 0].sum() > side.height or (
        has_header and (not corner or headings.is_corner(corner))
    )
    return Table(grid.turned(), bool(has_names))


def _titles(table: Table) -> list[str]:
    grid, titles = table.grid, table.titles
    is_short = all(titles[:-1]) and not titles[-1] and grid.numbers[1:, -1].all()
    if is_short and grid.texts[:, 0].all() and headings.numbered_kind(titles[0]) == "machine":
        return ["", *titles[:-1]]  # R writes no heading above the names
    return titles


def _job_rows(body: Grid, columns: Columns, labels: list[str], request: Request) -> list[int]:
    """All but rows without any time, and totals. Below the jobs, also means and the like."""
    has_times = np.asarray(body.filled[:, columns.machines].any(axis=1))
    before = range(min(columns.machines))
    rows: list[int] = []
    omitted: dict[int, str] = {}  # with the reason
    for row in reversed(range(body.height)):
        words = [str(body.cell(row, column)) for column in before if body.texts[row, column]]
        if not has_times[row]:
            omitted[row] = "no times"
        elif any(map(headings.is_total if rows else headings.is_summary, words)):
            omitted[row] = "by its name"
        else:
            rows.append(row)
    figures, (last, *others) = columns.figures[:, columns.machines], rows or [0]
    if is_total(figures[last], figures[others].T, labels[last], [labels[row] for row in others]):
        omitted[rows.pop(0)] = "the sum of the others"
    for row, why in sorted(omitted.items()):
        name = f" ({labels[row][:40]!r})" if labels[row] else ""
        request.notes.append(f"left out {body.row_place(row)}{name}: {why}")
    return rows[::-1]
