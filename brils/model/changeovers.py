"""The time to clean or retool a machine, which depends on what ran before."""

import math
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError, TooLarge
from brils.model import checks, durations

Family: TypeAlias = int | str

MAX_CHANGEOVERS = 16_000_000  # times, in all tables together
_SAME_NAME = "a table of changeovers has two rows or columns of one name"


class Changeovers:
    """The times to clean or retool a machine between two jobs.

    The tables, and `current`, may be dicts by machine name. A machine that is left out has no
    changeovers, or is set up for nothing. Each argument is an attribute too.

    Args:
        times: One square table `times[from][to]` for all machines, or `times[machine][from][to]`.
            A table is lists or an array; or for families with names, a dict of dicts or a
            DataFrame. A dict may leave out the diagonal, which is then 0.
        families: Each job's, as a row number or a name. Without it, a table has a row per job.
        current: What the machines are set up for at the start: one family, or one for each.
            With None, the first job needs no changeover.
    """

    # The machines that `_times` and `_current` are of, until a shop puts those in its order.
    _table_names: tuple[str, ...] | None = None
    _current_names: tuple[str, ...] | None = None

    def __init__(
        self,
        times: Any,
        *,
        families: Iterable[Family] | None = None,
        current: Family | Iterable[Family | None] | Mapping[str, Family | None] | None = None,
    ) -> None:
        if isinstance(times, Mapping) and times and all(map(_is_table, times.values())):
            self._table_names, times = tuple(map(str, times)), list(times.values())
        if isinstance(current, Mapping):
            self._current_names, current = tuple(map(str, current)), list(current.values())
        self._labels, cells = _tables(times)
        self._has_durations = durations.holds_any(times)
        self._times = np.add(durations.times(cells, self._place), 0.0, order="C")
        self._families = None if families is None else _families(families, "families")
        if isinstance(current, Iterable) and not isinstance(current, str):
            self._current: Any = _families(current, "current", allows_none=True)
        else:
            self._current = None if current is None else _family(current, "current")
        if self._families is not None:
            self._labels = self._labels or _implied_labels(self._families, len(self._times.T))
            self._rows(self._families, "job {} is of")
            self._rows(self._currents(1), "current has")

    @property
    def times(self) -> NDArray[np.float64]:
        """[from, to] or [machine, from, to]. Rows with names are in the order of `labels`."""
        return checks.read_only(self._times)

    @property
    def labels(self) -> tuple[Family, ...] | None:
        """The names of the rows, if they have any."""
        return self._labels

    @property
    def families(self) -> tuple[Family, ...] | None:
        return self._families

    @property
    def current(self) -> Family | tuple[Family | None, ...] | None:
        return self._current  # type: ignore[no-any-return]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Changeovers) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        rows = f"{len(self._times.T)} {'jobs' if self._families is None else 'families'}"
        return f"<Changeovers between {rows}{', by machine' * (self._times.ndim == 3)}>"

    def _identity(self) -> tuple[object, ...]:
        names = self._labels, self._table_names, self._current_names
        return self._times.shape, self._times.tobytes(), *names, self.families, self.current

    def _in_order(self, machine_names: Sequence[str]) -> "Changeovers":
        """With what was given by machine name in the order of those machines."""
        if self._table_names is None and self._current_names is None:
            return self
        ordered = copy(self)
        if self._table_names is not None:
            tables = dict(zip(self._table_names, self._times, strict=True))
            none = np.zeros(self._times.shape[1:])
            check_size(len(machine_names) * none.size)
            ordered._times = np.stack(checks.by_machine(tables, machine_names, "changeovers", none))
        if self._current_names is not None:
            current = dict(zip(self._current_names, self._current, strict=True))
            ordered._current = tuple(checks.by_machine(current, machine_names, "current", None))
        ordered._table_names = ordered._current_names = None
        return ordered

    def _of_jobs(self, jobs: list[int], job_names: Sequence[str]) -> "Changeovers":
        """The same tables, for a shop of those jobs alone."""
        part, families = copy(self), self._families_of(job_names)
        part._families = tuple([families[job] for job in jobs])
        return part

    def _families_of(self, job_names: Sequence[str]) -> Sequence[Family]:
        """Without families, each job is one."""
        return self._families or (job_names if self._labels else range(len(job_names)))

    def _rows_in(self, job_names: Sequence[str], n_machines: int) -> tuple[list[int], list[int]]:
        """The row of each job, and that which each machine starts from, or -1."""
        n_jobs, size, families = len(job_names), len(self._times.T), self._families
        if self._times.ndim == 3 and len(self._times) != n_machines:
            raise InputError(f"changeovers has {len(self._times)} tables for {n_machines} machines")
        if len(currents := self._currents(n_machines)) != n_machines:
            raise InputError(f"current has {len(currents)} values for {n_machines} machines")
        if families is not None and len(families) != n_jobs:
            raise InputError(f"families has {len(families)} values for {n_jobs} jobs")
        if families is None and self._labels is None and size != n_jobs:
            raise InputError(
                f"changeovers has {size} rows for {n_jobs} jobs: if those are families, "
                "give each job's in `families`"
            )
        rows = self._rows(self._families_of(job_names), "job {} is of")
        return rows, self._rows(currents, "current has")

    def _currents(self, n_machines: int) -> tuple[Family | None, ...]:
        return self._current if isinstance(self._current, tuple) else (self._current,) * n_machines

    def _rows(self, families: Iterable[Family | None], subject: str) -> list[int]:
        labels = self._labels or range(len(self._times.T))
        rows = {None: -1} | {str(label): row for row, label in enumerate(labels)}
        found = [rows.get(None if family is None else str(family)) for family in families]
        for number, family in enumerate(families):
            if found[number] is None:
                raise InputError(
                    f"{subject.format(number)} family {family!r}, which has no row in the table of "
                    f"changeovers: its rows are {checks.describe(list(labels))}"
                )
        return found  # type: ignore[return-value]

    def _place(self, *index: int) -> str:
        before, after = (self._labels[i] if self._labels else int(i) for i in index[-2:])
        table = self._table_names[index[0]] if self._table_names else index[0]
        return f"the changeover from {before!r} to {after!r}" + (
            f" in table {table}" if len(index) == 3 else ""
        )


def labelled(times: Any, labels: Sequence[Family] | None, **others: Any) -> Changeovers:
    """From an array and the names of its rows, as they are saved."""
    if labels is None:
        return Changeovers(times, **others)
    cells = durations.cells_of(times, len(_shape(times)), "changeovers")
    if cells.shape[-2:] != (len(labels), len(labels)):
        raise InputError(f"changeovers has shape {cells.shape} and {len(labels)} labels")
    return Changeovers(_Labelled((_families(labels, "labels"), cells)), **others)


class _Labelled(tuple[tuple[Family, ...], NDArray[Any]]):
    pass


def check_size(count: int) -> None:
    if count > MAX_CHANGEOVERS:
        raise TooLarge(
            f"the changeovers have {count:,} times, and the limit is {MAX_CHANGEOVERS:,}: "
            "give them by family"
        )


def _tables(times: Any) -> tuple[tuple[Family, ...] | None, NDArray[Any]]:
    """The names of the rows, if any, and the cells."""
    if isinstance(times, _Labelled):
        return times[0], times[1]
    if _has_labels(times):
        return _named_table(times, None)
    if not hasattr(times, "__array__"):
        times = checks.items(times, "changeovers")
        if times and all(map(_has_labels, times)):
            labels, first = _named_table(times[0], None)
            check_size(len(times) * first.size)
            return labels, np.stack([_named_table(table, labels)[1] for table in times])
    shape = _shape(times)
    check_size(math.prod(shape))  # before any is copied
    depth = len(shape)
    cells = durations.cells_of(times, depth, "changeovers")
    if cells.ndim != depth or depth not in (2, 3) or not cells.size:
        raise InputError(
            "changeovers must be a table, or one for each machine, with rows of equal length"
        )
    if cells.shape[-2] != cells.shape[-1]:
        rows, columns = cells.shape[-2:]
        raise InputError(f"a table of changeovers must be square, not {rows} x {columns}")
    return None, cells


def _shape(values: Any) -> tuple[int, ...]:
    """Going by the first member at each level."""
    shape: tuple[int, ...] = ()
    while len(shape) < 4 and hasattr(values, "__len__") and not isinstance(values, str | Mapping):
        if hasattr(values, "shape"):
            return (*shape, *values.shape)
        shape, values = (*shape, len(values)), next(iter(values), None)
    return shape


def _is_table(value: Any) -> bool:
    """As against a row."""
    if isinstance(value, Mapping):
        return bool(value) and all(isinstance(row, Mapping) for row in value.values())
    return len(_shape(value)) == 2


def _has_labels(table: Any) -> bool:
    if hasattr(type(table), "iloc") and table.ndim == 2:
        return any(list(axis) != list(range(len(axis))) for axis in table.axes)
    return isinstance(table, Mapping)


def _named_table(
    table: Any, labels: tuple[Family, ...] | None
) -> tuple[tuple[Family, ...], NDArray[Any]]:
    """With rows and columns in the order of the labels, which by default are the table's own."""
    if not isinstance(table, Mapping):
        if table.index.has_duplicates or table.columns.has_duplicates:
            raise InputError(_SAME_NAME)
        table = table.to_dict("index")
    labels = labels or _families(list(table), "the rows of changeovers")
    check_size(len(labels) ** 2)
    names, rows = list(map(str, labels)), {str(before): row for before, row in table.items()}
    if not rows:
        raise InputError("the table of changeovers is empty")
    if len(rows) < len(table):  # such as 1 and "1"
        raise InputError(_SAME_NAME)
    for name in sorted(rows.keys() ^ set(names)):
        raise InputError(f"family {name!r} has a row in only some of the tables of changeovers")
    cells = np.zeros((len(names), len(names)), dtype=object)
    for i, before in enumerate(names):
        if not isinstance(rows[before], Mapping):
            raise InputError(f"the changeovers from {before!r} must be a dict of families to times")
        row = {before: 0} | {str(after): time for after, time in rows[before].items()}
        for after in sorted(row.keys() - rows.keys()):
            raise InputError(f"family {after!r} has a column in the changeovers, but no row")
        for after in sorted(rows.keys() - row.keys()):
            raise InputError(f"the changeover from {before!r} to {after!r} is missing")
        cells[i] = [row[after] for after in names]
    return labels, cells


def _implied_labels(families: tuple[Family, ...], size: int) -> tuple[Family, ...] | None:
    """For names beside a table without any, if only one order of its rows is plausible."""
    names = tuple(dict.fromkeys(families))
    if all(isinstance(name, int) for name in names):
        return None
    if len(names) > size:
        raise InputError(
            f"family {names[size]!r} has no row: there are {len(names)} families, and the table "
            f"of changeovers has {size} rows"
        )
    if len(names) < size or list(names) != sorted(names, key=str):
        raise InputError(
            "the families have names, so the table of changeovers must say which row is which: "
            f"give a DataFrame, or a dict such as {{{names[0]!r}: {{{names[-1]!r}: 10}}, ...}}"
        )
    return names


def _families(values: object, what: str, *, allows_none: bool = False) -> tuple[Any, ...]:
    return tuple(
        None if value is None and allows_none else _family(value, f"value {number} of {what}")
        for number, value in enumerate(checks.items(values, what), 1)
    )


def _family(value: object, what: str) -> Family:
    if isinstance(value, str):
        return str(value)
    number = checks.as_float(value)
    if number is None or not number.is_integer():
        raise InputError(f"{what} must be a whole number or a name, not {checks.describe(value)}")
    return int(value) if isinstance(value, Integral) else int(number)
