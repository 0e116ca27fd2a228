"""A flow shop: the processing time of every job on every machine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils.errors import InputError, TooLarge
from brils.model import checks, durations, fields, whole
from brils.model.durations import Time
from brils.model.fields import Flow
from brils.model.provenance import Reading
from brils.model.ticks import Ticks

if TYPE_CHECKING:
    from brils.model.calendar import Calendar
    from brils.model.changeovers import Changeovers
    from brils.model.clock import Clock, Date

MAX_JOBS = 20_000
MAX_MACHINES = 1_000
MAX_OPERATIONS = 2_000_000


class Instance:
    """A shop: its jobs, its machines and its rules. It is immutable.

    Each argument is an attribute too, and so are `n_jobs` and `n_machines`.

    Args:
        times: A row per job and a column per machine: nested lists, a numpy array, or a DataFrame
            of pandas or polars, whose labels become the names. Durations are taken as minutes.
        job_names: Default: J1, J2 and so on.
        machine_names: Default: M1, M2 and so on.
        name: Of the shop, for summaries and reports.
        release: For each job, the time before which it may not start.
        due: For each job, the time by which it should be done, or None.
        priority: For each job, the weight of its tardiness and flow time. Default: 1.
        skips: A job does not visit a machine where its time is 0. Otherwise it queues there.
        before: Pairs (a, b) of job numbers or names: a comes before b in the sequence.
        changeovers: The time to set a machine up for a job, by what ran before.
        flow: "buffered"; "blocking", where a job holds its machine until it starts on the next; or
            "no-wait", where each of a job's operations starts as the one before ends.
        calendar: When the machines are closed. If it has a start, `release` and `due` may be dates.
        units: For each machine, how many identical ones stand in parallel. Default: 1.
    """

    _reading = Reading()
    _finer_fields: tuple[Fraction | None, dict[str, Any]] = None, {}

    def __init__(
        self,
        times: ArrayLike,
        *,
        job_names: Iterable[object] | None = None,
        machine_names: Iterable[object] | None = None,
        name: str | None = None,
        release: Iterable[Time | Date] | None = None,
        due: Iterable[Time | Date | None] | None = None,
        priority: Iterable[float] | None = None,
        skips: bool = False,
        before: Iterable[Sequence[int | str]] | None = None,
        changeovers: Changeovers | None = None,
        flow: Flow = "buffered",
        calendar: Calendar | None = None,
        units: int | Iterable[int] | Mapping[str, int] | None = None,
    ) -> None:
        given = dict(locals())
        cells = _rectangle(times)
        advice: AbstractContextManager[None] = nullcontext()
        if hasattr(times, "columns"):
            from brils.model import frames

            advice = frames.advised(times, cells)
            job_names = _labels(times, "index") if job_names is None else job_names
            machine_names = _labels(times, "columns") if machine_names is None else machine_names
        self._job_names = _names(job_names, cells.shape[0], "job")
        self._machine_names = _names(machine_names, cells.shape[1], "machine")
        self._name = None if name is None else str(name)
        self._best_known_makespan: float | None = None
        with advice:
            numbers = durations.times(cells, lambda *index: f"the time of {self._place(*index)}")
        self._times = np.add(numbers, 0.0, order="C")  # a copy, with no negative zero
        self._fields: dict[str, Any] = {}
        fields.fill_in(self, given)
        self._ticks = whole.ticks_of(self)
        self._whole_fields = whole.fields_of(self, self._ticks)

    @property
    def times(self) -> NDArray[np.float64]:
        return checks.read_only(self._times)

    @property
    def n_jobs(self) -> int:
        return len(self._job_names)

    @property
    def n_machines(self) -> int:
        return len(self._machine_names)

    @property
    def job_names(self) -> tuple[str, ...]:
        return self._job_names

    @property
    def machine_names(self) -> tuple[str, ...]:
        return self._machine_names

    @property
    def name(self) -> str | None:
        return self._name

    @property
    def release(self) -> tuple[float, ...] | None:
        return self._fields.get("release")

    @property
    def due(self) -> tuple[float | None, ...] | None:
        return self._fields.get("due")

    @property
    def priority(self) -> tuple[float, ...] | None:
        return self._fields.get("priority")

    @property
    def skips(self) -> bool:
        return bool(self._fields.get("skips", False))

    @property
    def changeovers(self) -> Changeovers | None:
        return self._fields.get("changeovers")

    @property
    def flow(self) -> str:
        return str(self._fields.get("flow", "buffered"))

    @property
    def before(self) -> tuple[tuple[int, int], ...] | None:
        return self._fields.get("before")

    @property
    def calendar(self) -> Calendar | None:
        return self._fields.get("calendar")

    @property
    def units(self) -> tuple[int, ...] | None:
        return self._fields.get("units")

    @property
    def best_known_makespan(self) -> float | None:
        """From the literature, for Taillard's instances. The solver never reads it."""
        return self._best_known_makespan

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        more = f", with {', '.join(self._fields)}" if self._fields else ""
        return f"<Instance{name}: {self.n_jobs} jobs x {self.n_machines} machines{more}>"

    def _repr_html_(self) -> str:
        return in_notebook(self)

    def _identity(self) -> tuple[object, ...]:
        names = self.name, self.job_names, self.machine_names
        return *names, self._times.tobytes(), *self._fields.items()

    def _replace(self, **changes: Any) -> Instance:
        """A copy with other arguments. A best-known makespan holds only while the rule stays."""
        names = {
            "job_names": self.job_names,
            "machine_names": self.machine_names,
            "name": self.name,
        }
        arguments: dict[str, Any] = {"times": self._times} | names | self._fields | changes
        copy = Instance(**arguments)
        if copy.n_jobs == self.n_jobs:
            copy._reading = self._reading
        if copy._fields == self._fields and "times" not in changes:
            copy._best_known_makespan = self._best_known_makespan
        return copy

    def _subset(self, jobs: checks.Jobs) -> Instance:
        """The shop of those jobs, in that order and in the same ticks. Nothing is checked again."""
        part, listed = object.__new__(Instance), jobs.tolist()
        part._job_names = tuple([self._job_names[job] for job in listed])
        part._machine_names, part._name = self._machine_names, self._name
        part._best_known_makespan, part._times = None, self._times[jobs]
        part._ticks = Ticks(self._ticks.counts[jobs], self._ticks.unit, self._ticks.tolerance)
        part._fields = fields.of_jobs(self, listed)
        part._whole_fields = whole.of_jobs(self._whole_fields, jobs, part.before)
        return part

    @cached_property
    def _job_numbers(self) -> dict[str, int]:
        return {name: job for job, name in enumerate(self._job_names)}

    def _sequence(self, jobs: object, what: str) -> checks.Jobs:
        """Distinct jobs, given by number or by name, as a new array."""
        return checks.partial_sequence(jobs, self.n_jobs, what, self._job_numbers)

    def _permutation(self, jobs: object, what: str) -> checks.Jobs:
        """The same, of every job."""
        sequence, n_jobs = self._sequence(jobs, what), self.n_jobs
        if len(sequence) < n_jobs:
            missing = min(set(range(n_jobs)) - set(sequence.tolist()))
            raise InputError(
                f"{what} has {len(sequence)} of the {n_jobs} jobs: job {missing} is missing"
            )
        return sequence

    def _runs_like(self, other: Instance) -> bool:
        """Whether the two differ at most in names, and in none that a field may go by."""
        return (
            np.array_equal(self._times, other._times)
            and self._fields == other._fields
            and (not self.calendar or self.machine_names == other.machine_names)
            and (not self.changeovers or self.job_names == other.job_names)
        )

    @property
    def _first_stations(self) -> NDArray[np.int64]:
        """Each machine's first unit, counted through the shop; and then the number of units."""
        return np.cumsum([0, *(self.units or [1] * self.n_machines)])

    @property
    def _clock(self) -> Clock | None:
        return None if self.calendar is None else self.calendar._clock

    def _whole_fields_in(self, ticks: Ticks) -> dict[str, Any]:
        """A search may need finer ticks than its own, and asks for those several times."""
        if ticks.unit == self._ticks.unit:
            return self._whole_fields
        unit, found = self._finer_fields
        if unit != ticks.unit:
            found = whole.fields_of(self, ticks)
            self._finer_fields = ticks.unit, found
        return found

    @cached_property
    def _priorities(self) -> tuple[NDArray[np.int64], Fraction]:
        return whole.priorities_of(self)

    @property
    def _visits(self) -> NDArray[np.bool_]:
        """Jobs x machines: false where a job skips a machine."""
        return (self._times > 0) | (not self.skips)

    def _moment(self, time: float) -> str:
        """For a message: a date if the shop has a clock."""
        return f"{time:.10g}" if self._clock is None else self._clock.text_of(time)

    def _place(self, job: int, machine: int) -> str:
        return f"job {self.job_names[job]} on machine {self.machine_names[machine]}"


def in_notebook(thing: object) -> str:
    """HTML. It is a report, which lies above the model, and so is looked up only now."""
    return str(import_module("brils.report.notebook").as_html(thing))


def check_size(n_jobs: int, n_machines: int) -> None:
    if n_jobs == 0 or n_machines == 0:
        raise InputError(f"the shop is empty: it has no {'machines' if n_jobs else 'jobs'}")
    for size, limit, what in (
        (n_jobs, MAX_JOBS, "jobs"),
        (n_machines, MAX_MACHINES, "machines"),
        (n_jobs * n_machines, MAX_OPERATIONS, "operations"),
    ):
        if size > limit:
            raise TooLarge(f"the shop has {size:,} {what}, and the limit is {limit:,}")


def _labels(frame: object, axis: str) -> list[object] | None:
    """A DataFrame's labels, unless they are only the default 0, 1, 2, ..."""
    labels = list(getattr(frame, axis, ()))
    return None if labels == list(range(len(labels))) else labels


def _rectangle(times: Any) -> NDArray[Any]:
    """The cells as a matrix of allowed size, whatever they hold."""
    if hasattr(times, "__array__") or hasattr(type(times), "columns"):
        cells = durations.cells_of(times, 2, "times")
        if cells.ndim != 2:
            raise InputError(f"times must be jobs x machines, but its shape is {cells.shape}")
        check_size(*cells.shape)
        return cells
    rows = [
        checks.items(row, f"times[{job}], a job's times on each machine,")
        for job, row in enumerate(checks.items(times, "times"))
    ]
    width = len(rows[0]) if rows else 0
    for job, row in enumerate(rows):
        if len(row) != width:
            raise InputError(f"times is ragged: times[{job}] has {len(row)} values, not {width}")
    check_size(len(rows), width)
    return durations.cells_of(rows, 2, "times")


def _names(given: Iterable[object] | None, size: int, kind: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{kind[0].upper()}{number}" for number in range(1, size + 1))
    names = tuple(map(str, checks.items(given, f"{kind}_names")))
    if len(names) != size:
        raise InputError(f"{kind}_names has {len(names)} names for {size} {kind}s")
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        raise InputError(f"{uses} {kind}s are named {name!r}: each needs its own name")
    return names
