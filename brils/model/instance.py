"""A flow shop: the processing time of every job on every machine."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils.errors import InputError, TooLarge
from brils.model import checks, durations
from brils.model.ticks import to_ticks

MAX_JOBS = 20_000
MAX_MACHINES = 1_000
MAX_OPERATIONS = 2_000_000


class Instance:
    """An immutable shop.

    `times` has a row per job and a column per machine: nested lists, a numpy array, or a
    DataFrame, whose labels become the names. Durations are taken as minutes.
    """

    def __init__(
        self,
        times: ArrayLike,
        *,
        job_names: Iterable[object] | None = None,
        machine_names: Iterable[object] | None = None,
        name: str | None = None,
    ) -> None:
        cells = _rectangle(times)
        if hasattr(times, "columns"):
            job_names = _labels(times, "index") if job_names is None else job_names
            machine_names = _labels(times, "columns") if machine_names is None else machine_names
        self._job_names = _names(job_names, cells.shape[0], "job")
        self._machine_names = _names(machine_names, cells.shape[1], "machine")
        self._name = None if name is None else str(name)
        self._best_known_makespan: float | None = None
        numbers = durations.times(cells, lambda *index: f"the time of {self._place(*index)}")
        self._times = np.add(numbers, 0.0, order="C")  # a copy, with no negative zero
        self._ticks = to_ticks(self._times)

    @property
    def times(self) -> NDArray[np.float64]:
        return read_only(self._times)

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
    def best_known_makespan(self) -> float | None:
        """From the literature, for Taillard's instances. The solver never reads it."""
        return self._best_known_makespan

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"<Instance{name}: {self.n_jobs} jobs x {self.n_machines} machines>"

    def _identity(self) -> tuple[object, ...]:
        return self.name, self.job_names, self.machine_names, self._times.tobytes()

    def _place(self, job: int, machine: int) -> str:
        return f"job {self.job_names[job]} on machine {self.machine_names[machine]}"


def read_only(array: NDArray[np.float64]) -> NDArray[np.float64]:
    """A view that cannot be made writeable again."""
    array.flags.writeable = False
    return array.view()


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
