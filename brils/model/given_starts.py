"""Start times that a caller gives: in ticks if they are feasible, or else why they are not."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils._core import timetable
from brils.errors import InputError
from brils.model import checks, durations
from brils.model.problem import Problem


def checked_starts(problem: Problem, jobs: checks.Jobs, start: ArrayLike) -> NDArray[np.float64]:
    """Where a job skips a machine, the time at which it is ready replaces the one given."""
    instance, ticks = problem.instance, problem.ticks
    cells = durations.cells_of(start, 2, "start")
    if cells.ndim != 2:
        raise InputError("start must be a table of numbers, jobs x machines")
    if cells.shape != instance.times.shape:
        raise InputError(f"start has shape {cells.shape}, but the shop {instance.times.shape}")
    given = durations.unchecked_times(cells)
    for job, machine in np.argwhere(~((given >= 0) & (given <= checks.LARGEST * 1e7)))[:1]:
        durations.time(cells[job, machine], f"the start of {instance._place(job, machine)}")
    tables = timetable.run(problem.shop, jobs, np.ascontiguousarray(ticks.measure(given)))
    starts, ends = tables[timetable.START], tables[timetable.START] + ticks.counts
    visits = (ticks.counts > 0) | (not instance.skips)
    has_begun = np.logical_or.accumulate(visits, axis=1)
    if instance.flow == "no-wait":
        waits = (starts[:, 1:] > (ends + ticks.noise(ends))[:, :-1]) & has_begun[:, :-1]
        for job, machine in np.argwhere(waits)[:1]:
            raise InputError(
                f"{instance._place(job, machine + 1)} starts at {given[job, machine + 1]:.10g}, "
                f"but in a no-wait shop it must at {ticks.to_time(ends[job, machine]):.10g}"
            )
    is_early = starts + ticks.noise(starts) < tables[timetable.EARLIEST]
    for position in np.flatnonzero(is_early[jobs].any(axis=1))[:1]:
        # Under no-wait, a later machine that is busy makes the first operation early too.
        job = jobs[position]
        machine = np.flatnonzero(is_early[job])[-1 if instance.flow == "no-wait" else 0]
        cause = _cause(problem, jobs[: position + 1], machine, tables, visits)
        raise InputError(
            f"{instance._place(job, machine)} starts at {given[job, machine]:.10g}, before {cause}"
        )
    return np.array(starts)


def _cause(
    problem: Problem,
    jobs: checks.Jobs,
    machine: int,
    tables: NDArray[np.float64],
    visits: NDArray[np.bool_],
) -> str:
    """What the last of these jobs should have waited for on a machine."""
    instance, ticks, job = problem.instance, problem.ticks, jobs[-1]
    start, ends = tables[timetable.START, job, machine], tables[timetable.START] + ticks.counts
    events = [
        (ends[job, k], f"{instance._place(job, k)} ends")
        for k in np.flatnonzero(visits[job, :machine])[-1:]
    ]
    if instance.release:
        events.append((ticks.measure(instance.release[job]), "its release"))
    for other in jobs[:-1][visits[jobs[:-1], machine]][-1:]:
        events.append((ends[other, machine], f"{instance._place(other, machine)} ends"))
        departure = tables[timetable.DEPARTURE, other, machine]
        events.append((departure, f"job {instance.job_names[other]} leaves that machine"))
    events.append((tables[timetable.EARLIEST, job, machine], "its changeover can be done"))
    time, event = next(one for one in events if one[0] > start + ticks.noise(start))
    return f"{event} at {ticks.to_time(time):.10g}"
