"""The work that began before a plan is made again, and the shop that it leaves to the search."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils._core import audit
from brils.errors import InputError
from brils.model import given_starts, holds, timetables
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.model.schedule import Schedule
from brils.model.set_ups import SetUps
from brils.model.ticks import EXACT, Ticks
from brils.model.timetables import Table, Timetable


class Past(NamedTuple):
    """As the core takes it, in ticks."""

    now: int
    states: NDArray[np.int64]  # [unit] its end, rest, open period and family
    next_families: NDArray[np.int64]  # [unit] that for which a changeover may be under way
    entries: NDArray[np.int64]  # [job] the first machine that is left to it
    held: NDArray[np.int64]  # [job] its unit at the machine before that


@dataclass(frozen=True, eq=False)
class Begun:
    """Tables are jobs x machines of the new shop. Times are in the user's unit."""

    problem: Problem  # of the whole new shop
    now: float
    order: Jobs  # the old sequence, with the new jobs in plausible places
    places: NDArray[np.int32]  # [job] in the old sequence, or -1
    has_begun: NDArray[np.bool_]
    starts: Table  # as they were planned, or infinity
    units: NDArray[np.int64]
    set_ups: SetUps
    _left: dict[Fraction, dict[str, Any]] = field(default_factory=dict)  # by the length of a tick

    @property
    def is_started(self) -> NDArray[np.bool_]:
        """By job."""
        return np.asarray(self.has_begun.any(axis=1))

    def check(self) -> None:
        """That the new shop allows what has happened."""
        problem, timetable = self.problem, self._timetable(self.problem)
        given = problem.ticks.measure(np.where(self.has_begun, self.starts, 0))
        try:
            given_starts.Audit(problem, timetable, given, self.has_begun).check()
            given_starts.check_runs(problem, timetable.periods(problem, self.has_begun))
        except InputError as fault:
            raise contradiction(str(fault)) from None

    def ticks(self, ticks: Ticks) -> Ticks:
        """Fine enough for its times."""
        return ticks.dividing(
            np.hstack([self.starts[self.has_begun], self.set_ups.starts, self.now])
        )

    def left_of(self, ticks: Ticks) -> dict[str, Any]:
        """The fields of a Shop that differ, once the begun operations are taken out."""
        if ticks.unit not in self._left:
            self._left[ticks.unit] = self._fields_left(ticks)
        return self._left[ticks.unit]

    def _fields_left(self, ticks: Ticks) -> dict[str, Any]:
        instance, has_begun = self.problem.instance, self.has_begun
        problem = Problem(instance, self.problem.risk_model, "makespan", ticks=ticks)
        timetable, now = self._timetable(problem), int(ticks.whole(np.array(self.now), np.ceil))
        jobs, entries = np.arange(instance.n_jobs), _count_up_to_last(has_begun)
        release = problem.shop.fields["release"]
        ready = np.where(
            entries, timetable.ends[jobs, entries - 1], 0 if release is None else release
        )
        ready = np.maximum(ready, now * (instance._visits & ~has_begun).any(axis=1))
        families, next_jobs = problem.shop.fields["families"], self.set_ups.jobs
        next_families = (
            0 * next_jobs if families is None else families[next_jobs] * (next_jobs >= 0)
        )
        states = self._states(problem, timetable)
        return {
            "times": ticks.counts * ~has_begun,
            "release": np.ceil(ready).astype(np.int64),
            "past": Past(now, states, next_families, entries, self.units[jobs, entries - 1]),
        }

    def joined(self, starts: Table, units: NDArray[np.int64]) -> tuple[Table, NDArray[np.int64]]:
        """With those of the operations that were left."""
        starts = np.where(self.has_begun, self.starts, starts)
        return starts, np.where(self.has_begun, self.units, units)

    def leaves_time_for_changeovers(self, schedule: Schedule) -> bool:
        """Whether those that it needs in the past did begin in time."""
        families = self.problem.shop.fields["families"]
        is_ahead = self.problem.instance._visits & ~self.has_begun
        for job, k in np.argwhere(is_ahead & holds.is_under_way(schedule)):
            unit = self.problem.instance._first_stations[k] + self.units[job, k]
            began, other = self.set_ups.starts[unit], self.set_ups.jobs[unit]
            since, until = schedule._open_by(k, np.array([began, self.starts[job, k]]))
            is_done = since + schedule.changeover[job, k] <= until * (1 + 1e-12)
            if not (is_done and other >= 0 and families[other] == families[job]):
                return False
        return True

    def _timetable(self, problem: Problem) -> Timetable:
        """The operations that have not begun lie in the far future."""
        begun = problem.ticks.measure(np.where(self.has_begun, self.starts, 0))
        starts, units = np.where(self.has_begun, begun, EXACT / 2), self.units * self.has_begun
        timetable = timetables.from_starts(problem, self.order, starts, units)
        timetable.keeps_sequence = False
        return timetable

    def _states(self, problem: Problem, timetable: Timetable) -> NDArray[np.int64]:
        fields, firsts = problem.shop.fields, self.problem.instance._first_stations
        free, worked_until, periods, families = np.zeros((4, firsts[-1]))
        if fields["families"] is not None:
            families[:] = fields["first_families"].repeat(np.diff(firsts))
        departures = timetable.limits(problem)[audit.DEPARTURE]
        departures = np.where(departures < EXACT / 2, departures, timetable.ends)  # the core blocks
        for k, order in enumerate(timetable.orders):  # of a repeated index, the last counts
            done = order[self.has_begun[order, k]]
            units = firsts[k] + self.units[done, k]
            free[units] = departures[done, k]
            families[units] = 0 if fields["families"] is None else fields["families"][done]
        free = np.ceil(np.maximum(free, problem.ticks.measure(self.set_ups.starts)))
        machines, own, _, ends, work, *_ = timetable.periods(problem, self.has_begun).T
        units = firsts[machines.astype(int)] + own.astype(int)
        worked_until[units], periods[units] = ends, work
        rested = np.floor(free - worked_until)
        return np.column_stack([free, rested, np.ceil(periods), families]).astype(np.int64)


def contradiction(what: str) -> InputError:
    return InputError(f"the new data contradict work that has begun: {what}")


def _count_up_to_last(flags: NDArray[np.bool_]) -> NDArray[np.int64]:
    return np.asarray((flags * np.arange(1, flags.shape[1] + 1)).max(axis=1))
