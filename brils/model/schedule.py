"""A sequence with its start times, its work periods and its cost."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils._core import audit
from brils.errors import InputError
from brils.model import checks, given_starts, holds, precedence, timetables, whole
from brils.model.instance import Instance, in_notebook
from brils.model.problem import Problem
from brils.model.risk import RiskModel
from brils.model.timetables import Timetable


class _Period(NamedTuple):
    machine: int
    start: float
    end: float
    work: float
    cost: float


class Period(_Period):
    """A run of work on one unit with no break in it.

    It is the tuple of `machine`, `start`, `end`, `work` and `cost`, with `unit` as an attribute.
    """

    unit = 0


class _Break(NamedTuple):
    machine: int
    start: float
    end: float
    job: int


class Break(_Break):
    """A planned break: a unit rests although `job`, its next, could start earlier.

    It is the tuple of `machine`, `start`, `end` and `job`, with `unit` as an attribute.
    """

    unit = 0


OnUnit = TypeVar("OnUnit", Period, Break)


class Schedule:
    """When and where each operation runs, and what that costs. Made by `evaluate` and `solve`.

    Its arrays are read-only, and have a row for each job, by job number.
    """

    _now = 0.0  # at which it was planned again

    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        self._instance, self._risk_model = problem.instance, problem.risk_model
        self._timetable, self._ticks = timetable, problem.ticks
        self._thresholds = problem.exact_thresholds
        self._jobs, self._starts, self._ends = timetable.jobs, timetable.starts, timetable.ends
        self._periods = timetable.periods(problem)
        given_starts.check_runs(problem, self._periods)
        risk = float(self._periods[:, -1].sum())
        self._periods[:, -1] = problem.costs(self._periods[:, -1])
        self._completions = self._ends[:, -1]
        makespan, unit = float(self._completions.max()), problem.ticks.unit
        self._makespan = makespan * float(unit.numerator) / float(unit.denominator)
        self._risk_cost = problem.cost(risk)
        late = self._weighted(self._lateness) if problem.instance.due else 0.0
        self._tardiness = late and self._in_time(late)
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
        """The risk model, with tau and the weights filled in."""
        return self._risk_model

    @property
    def sequence(self) -> list[int]:
        """Job numbers, counted from 0, in the order that they enter the shop."""
        return list(self._jobs.tolist())

    @property
    def job_order(self) -> list[str]:
        """The sequence by name."""
        names = self._instance.job_names
        return [names[job] for job in self.sequence]

    @property
    def start(self) -> NDArray[np.float64]:
        """Jobs x machines: when each operation starts."""
        return checks.read_only(self._times[0])

    @property
    def end(self) -> NDArray[np.float64]:
        """Jobs x machines: when each operation ends. A pause makes that later."""
        return checks.read_only(self._times[1])

    @property
    def unit(self) -> NDArray[np.int64]:
        """Jobs x machines: which of the machine's units does the work, counted from 0."""
        return np.broadcast_to(self._timetable.units, self._starts.shape)  # a read-only view

    @property
    def makespan(self) -> float:
        """When the last job is done."""
        return self._makespan

    @property
    def risk_cost(self) -> float:
        """The sum of the costs of all work periods."""
        return self._risk_cost

    @property
    def completion(self) -> NDArray[np.float64]:
        """When each job ends on the last machine that it visits, by job number."""
        return checks.read_only(self._ticks.to_time(self._completions))

    @property
    def changeover(self) -> NDArray[np.float64]:
        """Jobs x machines: the length of the changeover before each operation."""
        return checks.read_only(self._ticks.to_time(self._tables[audit.CHANGEOVER]))

    @property
    def blocked(self) -> NDArray[np.float64]:
        """Jobs x machines: how long each job stays on a machine after its operation there."""
        stays = self._tables[audit.DEPARTURE] - self._ends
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
        """The sum of makespan, risk cost and tardiness."""
        return self._total_cost

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        """The work periods: by machine, then by unit, then by time."""
        table = self._period_table
        return _on_units(map(Period._make, table[list(Period._fields)].tolist()), table["unit"])

    @cached_property
    def breaks(self) -> tuple[Break, ...]:
        """The planned breaks, ordered like `periods`. Other gaps are not listed."""
        machines, positions, starts, ends = self._planned_breaks
        columns = machines, starts, ends, self._jobs[positions]
        found = map(Break, *(column.tolist() for column in columns))
        return _on_units(found, self.unit[self._jobs[positions], machines])

    def operations(self) -> dict[str, Any]:
        """Columns for a pandas or polars DataFrame, with a row for each visit to a machine.

        They are job, position, machine, unit, start, end, time, changeover and blocked. A calendar
        with a start adds start_date and end_date.
        """
        from brils.model import columns

        return columns.operations(self)

    def jobs(self) -> dict[str, Any]:
        """Columns for a pandas or polars DataFrame, with a row for each job, in sequence.

        They are job, position, start, completion, release, due (NaN for none), priority, late_by
        and family, each as far as the shop has it. A calendar with a start adds start_date and
        completion_date.
        """
        from brils.model import columns

        return columns.jobs(self)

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
        """Those of `audit.limits`, in ticks."""
        problem = Problem(self._instance, self._risk_model, "makespan", ticks=self._ticks)
        return self._timetable.limits(problem, float(self._ticks.measure(self._now)))

    def _closed(self, machine: int, until: float) -> NDArray[np.float64]:
        """A machine's closed windows that begin before a time, as rows of from and to."""
        ticks, calendar = self._instance._ticks, self._instance._whole_fields["windows"]
        if calendar is None or calendar[machine] is None:
            return np.zeros((0, 2))
        return ticks.to_time(calendar[machine].until(float(ticks.measure(until))))

    def _open_by(self, machine: int, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """How long a machine has been open at each of these times."""
        ticks, calendar = self._instance._ticks, self._instance._whole_fields["windows"]
        if calendar is None or calendar[machine] is None:
            return times
        return ticks.to_time(calendar[machine].open_by(ticks.measure(times)))

    @cached_property
    def _period_table(self) -> NDArray[np.void]:
        """The fields of `Period`, its first position, and its band: the thresholds it exceeds."""
        machine, unit, start, end, work, job, cost = self._periods.T
        kinds = dict.fromkeys(Period._fields, "f8") | dict.fromkeys(
            ["machine", "unit", "position", "band"], "i4"
        )
        table = np.zeros(len(machine), list(kinds.items()))
        table["machine"], table["unit"], table["cost"] = machine, unit, cost
        table["position"] = self._timetable.positions[job.astype(int)]
        table["start"], table["end"], table["work"] = map(self._ticks.to_time, (start, end, work))
        for thresholds in self._thresholds.T:
            table["band"] += timetables.exceed(self._periods, thresholds, self._ticks)
        return table

    @property
    def _opens_with_operation(self) -> NDArray[np.bool_]:
        """For each period: false if it takes up an operation that had paused."""
        table = self._period_table
        starts = self._starts[self._jobs[table["position"]], table["machine"]]
        return np.asarray(self._periods[:, 2] == starts)

    @cached_property
    def _planned_breaks(self) -> holds.Gaps:
        return holds.planned_breaks(self)

    @cached_property
    def _times(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return self._ticks.to_time(self._starts), self._ticks.to_time(self._ends)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Schedule)
            and (self.instance, self.risk_model) == (other.instance, other.risk_model)
            and self.sequence == other.sequence
            and np.array_equal(self.unit, other.unit)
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

    def _repr_html_(self) -> str:
        return in_notebook(self)


def evaluate(
    instance: Instance,
    sequence: Iterable[int | str],
    *,
    risk_model: RiskModel | None = None,
    start: ArrayLike | None = None,
    unit: ArrayLike | None = None,
) -> Schedule:
    """Cost a sequence, or check and cost a timetable of your own.

    Without `start`, each job goes through the shop in turn. Each operation starts as early as it
    can, on the unit where it ends first.

    Args:
        instance: The shop.
        sequence: All the jobs, by number or by name.
        risk_model: What wears the machines. Default: the paper's model.
        start: Start times as jobs x machines, with rows by job number. They are checked against
            every rule of the shop. Durations among them are taken as minutes.
        unit: With `start`, if machines stand in parallel: the unit of each operation, from 0.
    """
    problem = Problem(instance, risk_model, "total")
    jobs = instance._permutation(sequence, "the sequence")
    precedence.check_order(instance, jobs, "the sequence")
    if start is not None:
        return Schedule(problem, given_starts.checked(problem, jobs, start, unit))
    if unit is not None:
        raise InputError("unit needs start beside it")
    return Schedule(problem, timetables.earliest(problem, jobs))


def _on_units(spans: Iterable[OnUnit], units: NDArray[Any]) -> tuple[OnUnit, ...]:
    found = tuple(spans)
    for index in np.flatnonzero(units):
        found[index].unit = int(units[index])
    return found
