"""The order of the machines, from the order of each job's operations."""

from graphlib import CycleError, TopologicalSorter
from itertools import compress, groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings
from brils.io.grid import Grid
from brils.io.request import Request
from brils.model import summary

JOB_SHOP = "this is a job shop, and brils needs every job to visit the machines in one order"


def route(
    body: Grid,
    job: NDArray[np.int64],
    names: list[str],
    machines: list[str],
    steps: NDArray[np.float64] | None,
    request: Request,
) -> list[str]:
    """The order of the machines: by the steps' numbers, or else as each job lists them."""
    order = np.lexsort((np.arange(len(job)) if steps is None else steps, job))
    visits = list(map(machines.__getitem__, order.tolist()))
    _check_visits(body, job, names, machines, order, steps, request)
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(machines, ()))
    is_next = (np.diff(job[order]) == 0).tolist()
    for before, after in dict.fromkeys(compress(pairwise(visits), is_next)):
        sorter.add(after, *[before] * (before != after))
    by_number = headings.by_number(list(dict.fromkeys(machines)))
    try:
        found = list(sorter.static_order())
    except CycleError as error:
        is_shuffled = steps is None and len(list(groupby(job.tolist()))) > len(names)
        if not (is_shuffled and by_number):
            circle = summary.listing(error.args[1][1:], 5)
            message = f"the jobs disagree on the order of {circle}: {JOB_SHOP}"
            hint = " (if the rows are only unsorted, sort them, or add a column 'Step')"
            raise InputError(message + hint * (steps is None)) from None
    else:
        if steps is not None or not by_number or found == by_number or found != sorted(found):
            return found
    request.notes.append(
        f"the machines are taken in the order of their numbers: {summary.listing(by_number, 12)}"
    )
    return by_number


def _check_visits(
    body: Grid,
    job: NDArray[np.int64],
    names: list[str],
    machines: list[str],
    order: NDArray[np.intp],
    steps: NDArray[np.float64] | None,
    request: Request,
) -> None:
    """A job visits a machine once, but it may stay there for several steps."""
    codes = {name: code for code, name in enumerate(set(machines))}
    visits = (job * len(codes) + np.fromiter(map(codes.__getitem__, machines), np.int64))[order]
    by_visit = np.argsort(visits, kind="stable")
    for at in np.flatnonzero(np.diff(visits[by_visit]) == 0).tolist():
        first, row = order[by_visit[at : at + 2]]
        if steps is None or steps[first] == steps[row] or by_visit[at + 1] != by_visit[at] + 1:
            raise InputError(
                f"{body.row_place(row)}: job {names[job[row]]!r} is already on machine "
                f"{machines[row]!r} at {body.row_place(first)}, and a job visits each machine once"
            )
        request.notes.append("steps that follow each other on one machine are added up")
