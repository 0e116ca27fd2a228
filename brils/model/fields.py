"""What a shop may have beyond its times. Copies, digests, records and the core follow this list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from brils._core.shop import BLOCKING, BUFFERED, NO_WAIT
from brils.errors import InputError
from brils.model import checks, durations
from brils.model.changeovers import Changeovers, labelled

FLOWS = {"buffered": BUFFERED, "blocking": BLOCKING, "no-wait": NO_WAIT}


def _same(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Field:
    """`check(value, job_names, n_machines)` returns the immutable value that an Instance keeps."""

    check: Callable[[Any, Sequence[str], int], Any]
    default: Any = None
    to_record: Callable[[Any], Any] = _same  # as JSON has it
    from_record: Callable[[Any], Any] = _same


def _by_job(name: str, noun: str, check: Callable[[object, str], float | None]) -> Field:
    def check_all(values: Any, job_names: Sequence[str], _: int) -> tuple[float | None, ...]:
        cells = durations.cells_of(values, 1, name)
        if cells.ndim != 1:
            raise InputError(
                f"{name} must have a value for each job, not {checks.describe(values)}"
            )
        if len(cells) != len(job_names):
            raise InputError(f"{name} has {len(cells)} values for {len(job_names)} jobs")
        if hasattr(values, "__array__") and np.asarray(values).dtype.kind == "m":
            cells = np.asarray(values)  # not yet minutes, for a priority is no duration
        pairs = zip(cells, job_names, strict=True)
        return tuple(check(cell, f"the {noun} of job {job}") for cell, job in pairs)

    return Field(check_all)


def _due_date(value: object, what: str) -> float | None:
    """It may lie in the past."""
    if value is None:
        return None
    date = float(durations.unchecked_times(np.fromiter([value], object))[0])
    if not np.isfinite(date):
        raise InputError(
            f"{what} must be a finite number, or None for no due date, not {checks.describe(value)}"
        )
    checks.amount(abs(date), what)
    return date + 0.0


def _skips(value: object, *_: object) -> bool:
    return checks.flag(value, "skips")


def _flow(value: object, *_: object) -> str:
    return checks.one_of(value, FLOWS, "flow")


def _changeovers(value: object, job_names: Sequence[str], n_machines: int) -> Changeovers:
    changeovers = checks.of_type(value, Changeovers, "changeovers")
    changeovers._rows_in(job_names, n_machines)
    return changeovers


def _changeovers_to_record(changeovers: Changeovers) -> dict[str, Any]:
    others = {name: getattr(changeovers, name) for name in ("labels", "families", "current")}
    return {"times": changeovers.times.tolist(), **others}


FIELDS = {
    "release": _by_job("release", "release date", lambda *given: durations.time(*given) + 0.0),
    "due": _by_job("due", "due date", _due_date),
    "priority": _by_job("priority", "priority", lambda *given: checks.amount(*given) + 0.0),
    "skips": Field(_skips, default=False),
    "changeovers": Field(
        _changeovers,
        to_record=_changeovers_to_record,
        from_record=lambda record: labelled(**record),
    ),
    "flow": Field(_flow, default="buffered"),
}


def checked(given: dict[str, Any], job_names: Sequence[str], n_machines: int) -> dict[str, Any]:
    """Those of the given fields that differ from their defaults."""
    fields = {
        name: field.check(given[name], job_names, n_machines)
        for name, field in FIELDS.items()
        if given[name] is not field.default
    }
    return {name: value for name, value in fields.items() if value != FIELDS[name].default}


def to_record(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: FIELDS[name].to_record(value) for name, value in fields.items()}


def from_record(record: dict[str, Any]) -> dict[str, Any]:
    """It takes what it knows from an instance's whole record."""
    names = (name for name in FIELDS if record.get(name) is not None)
    return {name: FIELDS[name].from_record(record[name]) for name in names}
