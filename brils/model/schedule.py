"""A sequence with its start times, its work periods and its cost."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils._core import timetable
from brils.model import checks, whole
from brils.model.given_starts import checked_starts
from brils.model.instance import Instance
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
        self._completions = starts[:, -1] + problem.ticks.counts[:, -1]
        makespan = float(self._completions.max())
        self._makespan = float(problem.ticks.to_time(np.asarray(makespan)))
        self._risk_cost = problem.cost(risk)
        late = self._weighted(self._lateness) if problem.instance.due else 0.0
        self._tardiness = self._in_time(late)
        self._total_cost = problem.cost(
            risk + makespan * problem.shop.makespan_price + late * problem.shop.tardiness_price
        )
        if late and not problem.shop.tardiness_price:  # given starts, past the shop's horizon
            self._total_cost += self._tardiness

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
        return checks.read_only(self._times[0])

    @property
    def end(self) -> NDArray[np.float64]:
        """Jobs x machines, with rows by job number."""
        return checks.read_only(self._times[1])

    @property
    def makespan(self) -> float:
        return self._makespan

    @property
    def risk_cost(self) -> float:
        return self._risk_cost

    @property
    def completion(self) -> NDArray[np.float64]:
        """When each job ends on the last machine that it visits, by job number."""
        return checks.read_only(self._ticks.to_time(self._completions))

    @property
    def changeover(self) -> NDArray[np.float64]:
        """Jobs x machines: the length of the changeover before each operation."""
        return checks.read_only(self._ticks.to_time(self._tables[timetable.CHANGEOVER]))

    @property
    def blocked(self) -> NDArray[np.float64]:
        """Jobs x machines: how long each job stays on a machine after its operation there."""
        stays = self._tables[timetable.DEPARTURE] - (self._starts + self._ticks.counts)
        is_real = stays > self._ticks.noise(self._starts)
        return checks.read_only(self._ticks.to_time(stays * is_real))

    @property
    def tardiness(self) -> float:
        """The sum of priority times the time by which a job is late."""
        return self._tardiness

    @property
    def flow_time(self) -> float:
        """The sum of priority times the time from a job's release to its completion."""
        release = self._ticks.whole(np.array(self._instance.release or 0.0), np.ceil)
        return self._in_time(self._weighted(self._completions - release))

    @property
    def total_cost(self) -> float:
        """Makespan, risk cost and tardiness."""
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

    @property
    def _lateness(self) -> NDArray[np.float64]:
        """In ticks, by job number: 0 for a job that is on time."""
        due = whole.due_of(self._instance, self._ticks)
        late = np.where(due == whole.NEVER_DUE, 0, self._completions - due)
        return np.where(late > self._ticks.noise(self._completions), late, 0)

    @property
    def _late_by(self) -> NDArray[np.float64]:
        """The same in the user's unit."""
        return self._ticks.to_time(self._lateness)

    def _weighted(self, ticks: NDArray[np.float64]) -> float:
        """Their sum by whole priorities."""
        return math.fsum((ticks * self._instance._priorities[0]).tolist())

    def _in_time(self, weighted: float) -> float:
        unit = self._ticks.unit * self._instance._priorities[1]
        return float(Fraction(weighted) * unit)

    @cached_property
    def _tables(self) -> NDArray[np.float64]:
        shop = Problem(self._instance, self._risk_model, "makespan").shop
        return timetable.run(shop, self._jobs, self._starts)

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
        delays = self._starts - self._tables[timetable.EARLIEST]
        is_held = (delays > self._ticks.noise(self._starts))[self._jobs]
        before, after = self._period_table[:-1], self._period_table[1:]
        follows = before["machine"] == after["machine"]
        before, after = before[follows], after[follows]
        if self._instance.flow == "no-wait":  # a whole job is held, for its shortest break
            gaps, shortest = after["start"] - before["end"], np.full(len(is_held), np.inf)
            np.minimum.at(shortest, after["position"], gaps)
            is_shortest = gaps <= shortest[after["position"]] + 1e-13 * after["start"]
            kept = is_held.any(axis=1)[after["position"]] & is_shortest
        else:
            kept = is_held[after["position"], after["machine"]]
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
        late = f" + tardiness {self.tardiness:.10g}" if self._instance.due else ""
        return (
            f"<Schedule: makespan {self.makespan:.10g} + risk {self.risk_cost:.10g}{late}"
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
    gives the times. Those are checked against every rule of the shop.
    Durations among them are taken as minutes.
    """
    problem = Problem(instance, risk_model, "total")
    jobs = checks.permutation(sequence, instance.n_jobs, "the sequence")
    if start is None:
        return Schedule(problem, jobs, timetable.run(problem.shop, jobs)[timetable.START])
    return Schedule(problem, jobs, checked_starts(problem, jobs, start))
