"""A sequence with its start times, its work periods and its cost."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils._core import timetable
from brils.errors import InputError
from brils.model import checks, durations
from brils.model.instance import Instance, read_only
from brils.model.problem import Problem
from brils.model.risk import RiskModel


class Period(NamedTuple):
    """A run of operations on one machine with no break between them."""

    machine: int
    start: float
    end: float
    work: float
    cost: float


class Break(NamedTuple):
    """A planned break: the machine rests although `job`, its next, could start earlier."""

    machine: int
    start: float
    end: float
    job: int


class Schedule:
    """Made by `evaluate` and `solve`. Its cost is computed from its start times."""

    def __init__(self, problem: Problem, jobs: checks.Jobs, starts: NDArray[np.float64]) -> None:
        """`starts` is in ticks, as jobs x machines."""
        self._instance, self._risk_model = problem.instance, problem.risk_model
        self._jobs, self._starts, self._ticks = jobs, starts, problem.ticks
        self._thresholds = problem.thresholds
        self._periods = timetable.find_periods(
            problem.shop, jobs, starts, problem.min_break, problem.ticks.tolerance
        )
        risk = float(self._periods[:, -1].sum())
        self._periods[:, -1] = problem.costs(self._periods[:, -1])
        makespan = starts[jobs[-1], -1] + problem.ticks.counts[jobs[-1], -1]
        self._makespan = float(problem.ticks.to_time(makespan))
        self._risk_cost = problem.cost(risk)
        self._total_cost = problem.cost(risk + float(makespan) * problem.scale)

    @property
    def instance(self) -> Instance:
        return self._instance

    @property
    def risk_model(self) -> RiskModel:
        """With tau and the weights filled in."""
        return self._risk_model

    @property
    def sequence(self) -> list[int]:
        """Job numbers, counted from 0, in the order that they run."""
        return list(self._jobs.tolist())

    @property
    def start(self) -> NDArray[np.float64]:
        """Jobs x machines, with rows by job number."""
        return read_only(self._times[0])

    @property
    def end(self) -> NDArray[np.float64]:
        """Jobs x machines, with rows by job number."""
        return read_only(self._times[1])

    @property
    def makespan(self) -> float:
        return self._makespan

    @property
    def risk_cost(self) -> float:
        return self._risk_cost

    @property
    def total_cost(self) -> float:
        return self._total_cost

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        """By machine, then by time."""
        return tuple(map(Period._make, self._period_table[list(Period._fields)].tolist()))

    @cached_property
    def breaks(self) -> tuple[Break, ...]:
        """The planned ones, by machine and then by time. Other gaps lie between the periods."""
        machines, positions, starts, ends = self._planned_breaks
        columns = machines, starts, ends, self._jobs[positions]
        return tuple(map(Break, *(column.tolist() for column in columns)))

    @property
    def _job_order(self) -> list[str]:
        return [self._instance.job_names[job] for job in self.sequence]

    @cached_property
    def _period_table(self) -> NDArray[np.void]:
        """The fields of `Period`, its first position, and its band: the thresholds it exceeds."""
        machine, start, end, work, position, cost = self._periods.T
        kinds = dict.fromkeys(Period._fields, "f8") | dict.fromkeys(
            ["machine", "position", "band"], "i4"
        )
        table = np.zeros(len(machine), list(kinds.items()))
        table["machine"], table["position"], table["cost"] = machine, position, cost
        table["start"], table["end"], table["work"] = map(self._ticks.to_time, (start, end, work))
        for thresholds in self._thresholds.T:
            table["band"] += work > thresholds[table["machine"]]
        return table

    @cached_property
    def _planned_breaks(self) -> tuple[NDArray[Any], ...]:
        """Their machines, positions, starts and ends."""
        starts = self._starts[self._jobs]
        ends = np.pad(starts + self._ticks.counts[self._jobs], ((1, 0), (1, 0)))
        delays = starts - np.maximum(ends[:-1, 1:], ends[1:, :-1])
        is_held = delays > np.minimum(starts * self._ticks.tolerance, 0.25)
        before, after = self._period_table[:-1], self._period_table[1:]
        kept = (before["machine"] == after["machine"]) & is_held[
            after["position"], after["machine"]
        ]
        before, after = before[kept], after[kept]
        return after["machine"], after["position"], before["end"], after["start"]

    @cached_property
    def _times(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        ticks = self._ticks
        return ticks.to_time(self._starts), ticks.to_time(self._starts + ticks.counts)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Schedule)
            and (self.instance, self.risk_model) == (other.instance, other.risk_model)
            and self.sequence == other.sequence
            # A start between two ticks may move by a rounding when it is saved.
            and np.allclose(self._starts, other._starts, rtol=4e-15, atol=0)
        )

    def __hash__(self) -> int:
        return hash((self.instance, self._jobs.tobytes()))

    def __repr__(self) -> str:
        return (
            f"<Schedule: makespan {self.makespan:.10g} + risk {self.risk_cost:.10g}"
            f" = {self.total_cost:.10g}>"
        )


def evaluate(
    instance: Instance,
    sequence: Iterable[int],
    *,
    risk_model: RiskModel | None = None,
    start: ArrayLike | None = None,
) -> Schedule:
    """Cost a sequence of all the jobs.

    Each operation starts as early as it can, unless `start` (jobs x machines, rows by job number)
    gives the times. Those are checked: no overlap on a machine, and none within a job.
    Durations among them are taken as minutes.
    """
    problem = Problem(instance, risk_model, "total")
    jobs = checks.permutation(sequence, instance.n_jobs, "the sequence")
    if start is None:
        return Schedule(problem, jobs, timetable.earliest_starts(problem.shop, jobs))
    return Schedule(problem, jobs, _given_starts(problem, jobs, start))


def _given_starts(problem: Problem, jobs: checks.Jobs, start: ArrayLike) -> NDArray[np.float64]:
    instance, place = problem.instance, problem.instance._place
    cells = durations.cells_of(start, 2, "start")
    if cells.ndim != 2:
        raise InputError("start must be a table of numbers, jobs x machines")
    if cells.shape != instance.times.shape:
        raise InputError(f"start has shape {cells.shape}, but the shop {instance.times.shape}")
    given = durations.unchecked_times(cells)
    for job, machine in np.argwhere(~((given >= 0) & (given <= checks.LARGEST * 1e7)))[:1]:
        durations.time(cells[job, machine], f"the start of {place(job, machine)}")
    by_job = np.ascontiguousarray(problem.ticks.measure(given))
    starts = by_job[jobs].T
    ends = starts + problem.ticks.counts[jobs].T
    latest = starts + np.minimum(starts * problem.ticks.tolerance, 0.25)  # as `find_periods` allows
    for up, back in ((1, 0), (0, 1)):  # the job's previous machine; the machine's previous job
        overlaps = latest[up:, back:] < ends[: len(ends) - up, : len(jobs) - back]
        for machine, position in np.argwhere(overlaps)[:1]:
            job, earlier = jobs[position + back], jobs[position]
            raise InputError(
                f"{place(job, machine + up)} starts at {given[job, machine + up]:.10g}, before "
                f"{place(earlier, machine)} ends at "
                f"{given[earlier, machine] + instance.times[earlier, machine]:.10g}"
            )
    return by_job
