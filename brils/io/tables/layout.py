"""The one step in which each column and each row of a table gets its role."""

from collections import Counter
from dataclasses import replace

import numpy as np

from brils.errors import InputError
from brils.io import dates, headings
from brils.io.grid import Grid
from brils.io.request import Request
from brils.io.roles import LEFT_OUT, OF_JOBS, TIMES, Role, flag
from brils.io.tables import columns, header, locate, machines, operations, quantities, rows
from brils.io.tables.locate import Block
from brils.io.tables.table import Column, NoTable, Table
from brils.model import summary
from brils.model.instance import MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS, check_size


def of(grid: Grid, request: Request) -> Table:
    if sized := locate.below_sizes(grid):
        grid, request = sized[0], replace(request, jobs_in=request.jobs_in or sized[1])
    block = locate.first_block(grid, request)
    kind = _kind_of_rows(block)
    table = _oriented(block, kind, request)
    rows.by_caller(table)
    rows.by_label(table)
    if table.names and table.stations:
        rows.among_operations(table, table.names, table.stations)
    else:
        _find_machines(table)
        rows.among_jobs(table)
    quantities.settle(table, block.captions)
    if not (table.stations or request.columns):  # the caller's choice is not questioned
        machines.tell_doubts(table)
        if not (request.jobs_in or kind) and _may_be_turned(table, block):
            request.notes.append("each row is read as a job; if not, give --jobs-in columns")
    _check_keys(grid, table)
    _hide(table)
    _tell_left_out(table)
    return table


def _oriented(block: Block, kind: str | None, request: Request) -> Table:
    """With an operation or a job in each row."""
    told, (height, width) = len(request.notes), block.body.codes.shape
    is_turned = request.jobs_in == "columns" if request.jobs_in else kind == "machine"
    if width <= 2 * MAX_MACHINES:  # else its columns can only be jobs
        table = header.table_of(block, request)
        columns.confirm(table)
        operations.recognise(table)
        if table.stations:
            return table
    n_jobs, n_machines = (width, height) if is_turned else (height, width)
    if (
        n_jobs > 2 * MAX_JOBS
        or n_machines > 2 * MAX_MACHINES
        or height * width > 2 * MAX_OPERATIONS
    ):
        check_size(n_jobs, n_machines)  # before any more work, and whatever may be left out
    if is_turned:
        del request.notes[told:]
        table = header.table_of(block.turned(), request)
        columns.confirm(table)
    return table


def _kind_of_rows(block: Block) -> str | None:
    """By names such as "M1" or "Job 2", and else by the corner. It is "job", "machine" or None."""
    titles = block.grid.row_texts(0) if block.has_header else [""]
    across, corner = _majority(titles[1:1000]), headings.leading_kind(titles[0])
    side = block.body.rows(range(min(block.body.height, 50))).column_texts(0)
    down, at_top, at_side = _majority(side), _of_jobs(titles[1:50]), _of_jobs(side)
    if across != "machine" and not at_top and 2 * at_side >= max(len(side), 4):
        return "machine"
    if at_top > 1 and not down and headings.of(titles[0]).role == Role.STEP:
        return "job"  # "OP" is an order in some languages
    if across == "machine" or (across is None and corner == "job"):
        return "machine" if down == "machine" and headings.count_up(titles[1:]) else "job"
    return down or corner or (across and "machine")


def _of_jobs(labels: list[str]) -> int:
    """How many say what is known of each job, as "Due" and "Cut (min/pc)" do."""
    parts = [headings.of(label) for label in labels if not any(map(str.isdigit, label))]
    return sum(one.role in OF_JOBS or bool(one.measure.seconds and one.subject) for one in parts)


def _majority(names: list[str]) -> str | None:
    kinds = Counter(map(headings.numbered_kind, names))
    return next((kind for kind, count in kinds.items() if 2 * count > kinds.total()), None)


def _may_be_turned(table: Table, block: Block) -> bool:
    is_open = table.names.heading.role == Role.MACHINE if table.names else not block.has_header
    return is_open or len(table.timed) > table.rows.height


def _find_machines(table: Table) -> None:
    columns.sort_out(table)
    if not table.request.columns:
        machines.drop_strangers(table)
    machines.pair_setups(table)
    table.timed = columns.chosen(table) or table.having(*TIMES)
    if table.kinds and table.names:
        table.rows = table.rows.carried_down(table.names.at)


def _check_keys(grid: Grid, table: Table) -> None:
    """A heading or a note may also be a row that the table begins with, or goes on after."""
    roles = table.request.roles
    outside = locate.given_rows(grid, table.request).values()
    taken = {key for key in outside if roles[key].role in (Role.HEADING, Role.NOTE)}
    for key in roles.keys() - taken - {*table.given.values(), *(one.key for one in table.columns)}:
        known = summary.listing([column.handle for column in table.columns], 12)
        raise NoTable(
            f"--role: no column or row {key!r} can be {roles[key].role.value!r}; "
            f"the columns are {known}"
        )


def _hide(table: Table) -> None:
    grid, request = table.rows, table.request
    hidden = np.flatnonzero(np.isin(grid.row_numbers, list(grid.hidden_rows - table.given.keys())))
    unseen = [one for one in table.timed if grid.column_numbers[one.at] in grid.hidden_columns]
    unseen = [one for one in unseen if not (one.key or table.stations or request.columns)]
    places = [*map(grid.row_place, hidden[:13]), *(column.place for column in unseen)]
    if places and "visible" not in request.use:
        listed = summary.listing(places, 12)
        request.notes.append(f"{listed}: hidden, but read; --use visible leaves out what is hidden")
    elif len(hidden) == grid.height or unseen == table.timed:
        raise InputError("all times are hidden, and --use visible leaves those out")
    else:
        table.set_aside(dict.fromkeys(hidden.tolist(), (Role.NOTE, "hidden")))
        for column in unseen:
            column.guess(Role.NOTE, "hidden")
            table.timed.remove(column)


def _tell_left_out(table: Table) -> None:
    """All that is left out on a guess, but text under a heading that is known."""
    unsure = [one for one in table.columns if one.role == Role.UNKNOWN or one.has_numbers]
    if not (table.having(Role.DUE) or table.is_plan):
        is_wanted = "due" in table.request.use
        for column in filter(_has_dates, table.having(*LEFT_OUT) if is_wanted else unsure):
            table.request.notes.append(
                f"left out {column.place}: if it holds due dates, give "
                + flag(column.handle, Role.DUE)
                + " --use due" * (not is_wanted)
            )
            unsure = [other for other in unsure if other is not column]
    for lines, hint in (table.asides, ""), (unsure, '. --role "HEADING=ROLE" sets another role'):
        left: dict[str, list[str]] = {}
        for line in (line for line in lines if line.role in LEFT_OUT and line.key is None):
            left.setdefault(line.why, []).append(line.place)
        for why, places in left.items():
            more = f" ({len(places)} in all)" * (len(places) > 12)
            table.request.notes.append(f"left out {summary.listing(places, 12)}{more}: {why}{hint}")


def _has_dates(column: Column) -> bool:
    if column.key or column.role not in LEFT_OUT:
        return False
    if not column.has_text:
        return column.role == Role.UNKNOWN and column.has_serials
    texts = list(filter(None, column.texts))[:20]
    return 2 * sum(len(text) > 4 and dates.looks_like(text) for text in texts) > len(texts)
