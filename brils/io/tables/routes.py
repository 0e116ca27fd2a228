"""The order of the machines, from the order of each job's operations."""

from graphlib import CycleError, TopologicalSorter

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.grid import Indices
from brils.io.request import JOB_SHOP
from brils.io.roles import Role
from brils.io.tables.table import Table
from brils.model import summary


def route(
    table: Table, job: Indices, names: list[str], machine: Indices, machines: list[str]
) -> list[str]:
    """By the steps' numbers, or else as each job lists them. A row without a machine is no step."""
    used = np.flatnonzero(np.array(list(map(bool, machines)))[machine])
    steps = [column for column in table.having(Role.STEP) if column.numbers[used].all()]
    order = used[np.lexsort((steps[0].figures[used] if steps else used, job[used]))]
    visits = (job * len(machines) + machine)[order]
    by_visit = np.argsort(visits, kind="stable")
    parts = table.cells(steps + table.having(Role.KIND)).codes  # that tell a visit's rows apart
    for at in np.flatnonzero(np.diff(visits[by_visit]) == 0).tolist():
        first, row = order[by_visit[at : at + 2]]
        if (parts[first] == parts[row]).all() or by_visit[at + 1] != by_visit[at] + 1:
            raise InputError(
                f"{table.rows.row_place(row)}: job {names[job[row]]!r} is already on machine "
                f"{machines[machine[row]]!r} at {table.rows.row_place(first)}, and a job visits "
                "each machine once"
            )
        table.request.notes.append("steps that follow each other on one machine are added up")
    listed = list(filter(None, machines))
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(listed, ()))
    moves = machine[order][:-1] * len(machines) + machine[order][1:]
    for move in dict.fromkeys(moves[(np.diff(job[order]) == 0) & (np.diff(visits) != 0)].tolist()):
        sorter.add(machines[move % len(machines)], machines[move // len(machines)])
    by_number = headings.by_number(listed)
    try:
        found = list(sorter.static_order())
    except CycleError as error:
        is_shuffled = not steps and np.count_nonzero(np.diff(job[used])) >= len(names)
        if not (is_shuffled and by_number):
            circle = summary.listing(error.args[1][1:], 5)
            message = f"the jobs disagree on the order of {circle}: {JOB_SHOP}"
            hint = " (if the rows are only unsorted, sort them, or add a column 'Step')"
            raise InputError(message + hint * (not steps)) from None
    else:
        if steps or not by_number or found == by_number or found != sorted(found):
            return found
    table.request.notes.append(
        f"the machines are taken in the order of their numbers: {summary.listing(by_number, 12)}"
    )
    return by_number
