"""What a simulation keeps of a schedule: its planned breaks, and perhaps its units and turns."""

from graphlib import TopologicalSorter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model import holds
from brils.model.instance import Instance
from brils.model.schedule import Schedule, evaluate


def rests_of(schedule: Schedule) -> NDArray[np.float64]:
    """[machine, position] their lengths. Closed time that only drew one out is not part of it."""
    instance = schedule.instance
    rests = np.zeros((instance.n_machines, instance.n_jobs))
    machines, positions, starts, ends = holds.gaps(schedule)
    for k in set(machines.tolist()):
        own = machines == k
        while_open = schedule._open_by(k, ends[own]) - schedule._open_by(k, starts[own])
        rests[k, positions[own]] = np.maximum(while_open, schedule.risk_model.min_break)
    return rests


def operations_of(schedule: Schedule) -> NDArray[np.int32] | None:
    """Rows of position, machine and unit, each after those that it waits for.

    None if the sequence alone says as much.
    """
    instance, timetable = schedule.instance, schedule._timetable
    if timetable.keeps_sequence:
        return None
    own = evaluate(instance, schedule._jobs, risk_model=schedule.risk_model)
    if schedule == own and not schedule.breaks:  # a break belongs to one unit
        return None
    rows = timetable.placements
    rows = rows[instance._visits[timetable.jobs[rows[:, 0]], rows[:, 1]]]
    return _unblocked(rows) if instance.flow == "blocking" else rows


def check_visits(instance: Instance, scenarios: NDArray[np.float64]) -> None:
    """An operation that was skipped has no unit to keep."""
    differs = ((scenarios > 0) != instance._visits) & instance.skips
    for sample, job, machine in np.argwhere(differs)[:1]:
        raise InputError(
            f"in scenario {sample}, {instance._place(job, machine)} is skipped and in the schedule "
            "not, or the other way round: with parallel units (units), they must agree"
        )


def _unblocked(rows: NDArray[np.int32]) -> NDArray[np.int32]:
    """From rows by machine, unit and turn. An operation waits for the job before it to move on."""
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(rows)), ()))
    moves_on = list(range(len(rows)))
    for row, following in pairwise(rows[:, 0].argsort(kind="stable").tolist()):
        if rows[row, 0] == rows[following, 0]:
            sorter.add(following, row)
            moves_on[row] = following
    for row in np.flatnonzero((rows[1:, 1:] == rows[:-1, 1:]).all(axis=1)).tolist():
        sorter.add(row + 1, moves_on[row])
    return rows[list(sorter.static_order())]
