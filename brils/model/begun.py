"""The work that began before a plan is made again, and the shop that it leaves to the search."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils._core import audit
from brils.errors import InputError
from brils.model import given_starts, timetables
from brils.model.checks import Jobs
from brils.model.problem import Problem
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
        return ticks.dividing(np.append(self.starts[self.has_begun], self.now))

    def left_of(self, ticks: Ticks) -> dict[str, Any]:
        """The fields of a Shop that differ, once the begun operations are taken out."""
        instance, has_begun = self.problem.instance, self.has_begun
        problem = Problem(instance, self.problem.risk_model, "makespan", ticks=ticks)
        timetable, now = self._timetable(problem), int(ticks.whole(np.array(self.now), np.ceil))
        jobs, entries = np.arange(instance.n_jobs), _count_up_to_last(has_begun)
        release = problem.shop.fields["release"]
        ready = np.where(
            entries, timetable.ends[jobs, entries - 1], 0 if release is None else release
        )
        ready = np.maximum(ready, now * (instance._visits & ~has_begun).any(axis=1))
        states, next_families = self._states(problem, timetable)
        return {
            "times": ticks.counts * ~has_begun,
            "release": np.ceil(ready).astype(np.int64),
            "past": Past(now, states, next_families, entries, self.units[jobs, entries - 1]),
        }

    def joined(self, starts: Table, units: NDArray[np.int64]) -> tuple[Table, NDArray[np.int64]]:
        """With those of the operations that were left."""
        return np.where(self.has_begun, self.starts, starts), np.where(
            self.has_begun, self.units, units
        )

    def _timetable(self, problem: Problem) -> Timetable:
        """The operations that have not begun lie in the far future."""
        begun = problem.ticks.measure(np.where(self.has_begun, self.starts, 0))
        starts, units = np.where(self.has_begun, begun, EXACT / 2), self.units * self.has_begun
        timetable = timetables.from_starts(problem, self.order, starts, units)
        return replace(timetable, keeps_sequence=False)

    def _states(
        self, problem: Problem, timetable: Timetable
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        instance, fields = problem.instance, problem.shop.fields
        counts = np.array(instance.units or [1] * instance.n_machines)
        firsts = counts.cumsum() - counts
        families = np.zeros(instance.n_jobs) if fields["families"] is None else fields["families"]
        ends, worked_until, periods, set_up, next_up = np.zeros((5, counts.sum()))
        if fields["families"] is not None:
            set_up[:] = fields["first_families"].repeat(counts)
        departures = timetable.limits(problem)[audit.DEPARTURE]
        departures = np.where(departures < EXACT / 2, departures, timetable.ends)  # the core blocks
        for k, order in enumerate(timetable.orders):  # of a repeated index, the last counts
            done = order[self.has_begun[order, k]]
            units = firsts[k] + self.units[done, k]
            ends[units], set_up[units] = departures[done, k], families[done]
            planned = np.argsort(-self.starts[:, k])
            is_next = (
                ~self.has_begun[:, k]
                & np.isfinite(self.starts[:, k])
                & (self.units[:, k] < counts[k])
            )
            planned = planned[is_next[planned]]
            next_up[firsts[k] + self.units[planned, k]] = families[planned]
        rows = timetable.periods(problem, self.has_begun)
        units = firsts[rows[:, 0].astype(int)] + rows[:, 1].astype(int)
        worked_until[units], periods[units] = rows[:, 3], rows[:, 4]
        rested = np.floor(np.ceil(ends) - worked_until)
        states = np.column_stack([np.ceil(ends), rested, np.ceil(periods), set_up])
        return states.astype(np.int64), next_up.astype(np.int64)


def contradiction(what: str) -> InputError:
    return InputError(f"the new data contradict work that has begun: {what}")


def _count_up_to_last(flags: NDArray[np.bool_]) -> NDArray[np.int64]:
    return np.asarray((flags * np.arange(1, flags.shape[1] + 1)).max(axis=1))
