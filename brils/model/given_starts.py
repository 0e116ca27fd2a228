"""Start times and units that a caller gives: a timetable if they are feasible, or else why not."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils._core import audit
from brils.errors import InputError
from brils.model import checks, durations, fields, timetables
from brils.model.instance import Instance
from brils.model.problem import Problem
from brils.model.ticks import EXACT
from brils.model.timetables import Table, Timetable


def checked(
    problem: Problem, jobs: checks.Jobs, start: ArrayLike, unit: ArrayLike | None
) -> Timetable:
    """Where a job skips a machine, the time at which it is ready replaces the one given."""
    instance, ticks = problem.instance, problem.ticks
    fields.check_durations(instance, "start", start)
    cells = _table(start, instance, "start")
    given = durations.unchecked_times(cells)
    latest = float(EXACT * ticks.unit) if problem.shop.has_windows else checks.LARGEST * 1e7
    for job, machine in np.argwhere(~((given >= 0) & (given <= latest)))[:1]:
        durations.time(cells[job, machine], f"the start of {instance._place(job, machine)}")
        raise InputError(f"the start of {instance._place(job, machine)} is too far off")
    starts = ticks.measure(given)
    timetable = timetables.from_starts(problem, jobs, starts, _units(unit, instance))
    Audit(problem, timetable, starts, instance._visits).check()
    return timetable


def _table(values: ArrayLike, instance: Instance, what: str) -> NDArray[np.generic]:
    cells = durations.cells_of(values, 2, what)
    if cells.ndim != 2:
        raise InputError(f"{what} must be a table of numbers, jobs x machines")
    if cells.shape != instance.times.shape:
        raise InputError(f"{what} has shape {cells.shape}, but the shop {instance.times.shape}")
    return cells


def _units(unit: ArrayLike | None, instance: Instance) -> NDArray[np.int64]:
    counts = np.array(instance.units or [1] * instance.n_machines)
    if unit is None:
        if counts.max() > 1:
            raise InputError("the shop has parallel units, so start needs unit beside it")
        return np.broadcast_to(np.int64(0), instance.times.shape)
    cells = _table(unit, instance, "unit")
    units = np.where(instance._visits, durations.unchecked_times(cells), 0)
    for job, k in np.argwhere(~((units >= 0) & (units < counts) & (units == units.round())))[:1]:
        raise InputError(
            f"the unit of {instance._place(job, k)} is {checks.describe(cells[job, k])}, "
            f"but that machine's are numbered 0 to {counts[k] - 1}"
        )
    return units.astype(np.int64)


class Audit(NamedTuple):
    """Of the operations that `counts`, the first to break a rule is named."""

    problem: Problem
    timetable: Timetable
    given: Table  # the starts in ticks
    counts: NDArray[np.bool_]

    def check(self) -> None:
        problem, timetable, noise = self.problem, self.timetable, self.problem.ticks.noise
        starts, ends = timetable.starts, timetable.ends
        for job, machine in np.argwhere((starts > self.given) & self.counts)[:1]:
            raise self._fault(job, machine, self._closure(job, machine))
        if problem.instance.flow == "no-wait":
            is_under_way = np.logical_or.accumulate(self.counts, axis=1)[:, :-1]
            waits = (starts[:, 1:] > (ends + noise(ends))[:, :-1]) & is_under_way
            for job, machine in np.argwhere(waits & self.counts[:, 1:])[:1]:
                must = f"but in a no-wait shop it must at {self._time(ends[job, machine])}"
                raise self._fault(job, machine + 1, must)
        limits = timetable.limits(problem)
        is_early = (starts + noise(starts) < limits[audit.EARLIEST]) & self.counts
        for position, machine in np.argwhere(is_early[timetable.jobs])[:1]:
            job = timetable.jobs[position]
            raise self._fault(job, machine, f"before {self._cause(job, machine, limits)}")

    def _fault(self, job: int, machine: int, why: str) -> InputError:
        place = self.problem.instance._place(job, machine)
        return InputError(f"{place} starts at {self._time(self.given[job, machine])}, {why}")

    def _time(self, ticks: float) -> str:
        return self.problem.instance._moment(float(self.problem.ticks.to_time(np.asarray(ticks))))

    def _closure(self, job: int, machine: int) -> str:
        start = self.given[job, machine]
        closes, opens = self.problem.shop.fields["windows"][machine].after(start)
        window = f"closed from {self._time(closes)} to {self._time(opens)}"
        if closes <= start:
            return f"but that machine is {window}"
        return f"but may not pause, and that machine is {window}"

    def _cause(self, job: int, machine: int, limits: NDArray[np.float64]) -> str:
        """What it should have waited for."""
        instance, timetable = self.problem.instance, self.timetable
        visits, ends, order = instance._visits, timetable.ends, timetable.orders[machine]
        events = [
            (ends[job, k], f"{instance._place(job, k)} ends")
            for k in np.flatnonzero(visits[job, :machine])[-1:]
        ]
        if instance.release:
            events.append((self.problem.ticks.measure(instance.release[job]), "its release"))
        others = order[: np.flatnonzero(order == job)[0]]
        shares_unit = timetable.units[others, machine] == timetable.units[job, machine]
        for other in others[visits[others, machine] & shares_unit][-1:]:
            events.append((ends[other, machine], f"{instance._place(other, machine)} ends"))
            leaves = f"job {instance.job_names[other]} leaves that machine"
            events.append((limits[audit.DEPARTURE, other, machine], leaves))
        events.append((limits[audit.FREE, job, machine], "its changeover can be done"))
        events.append((limits[audit.EARLIEST, job, machine], "it can start"))
        start = timetable.starts[job, machine]
        time, event = next(
            one for one in events if one[0] > start + self.problem.ticks.noise(start)
        )
        return f"{event} at {self._time(time)}" if time < EXACT / 2 else event


def check_runs(problem: Problem, periods: Table) -> None:
    """That none of the rows of `Timetable.periods` is longer than `max_run`."""
    if not problem.shop.has_max_run:
        return
    instance, to_time = problem.instance, problem.ticks.to_time
    for period in periods[timetables.exceed(periods, problem.max_run, problem.ticks)][:1]:
        machine, _, start, _, work, job, _ = period
        longest = problem.max_run[int(machine)]
        raise InputError(
            f"from {instance._moment(float(to_time(start)))}, with "
            f"{instance._place(int(job), int(machine))}, that machine works for "
            f"{to_time(work):.10g} without a break, and its max_run is {to_time(longest):.10g}"
        )
