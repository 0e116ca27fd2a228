"""What a shop may have beyond its times. Copies, digests, records and the core follow this list."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np

from brils._core.shop import BLOCKING, BUFFERED, MOST_UNITS, NO_WAIT
from brils.errors import InputError, TooLarge
from brils.model import checks, durations, precedence

if TYPE_CHECKING:  # a shop that has neither does without their modules
    from brils.model.calendar import Calendar
    from brils.model.changeovers import Changeovers
    from brils.model.instance import Instance

Flow: TypeAlias = Literal["buffered", "blocking", "no-wait"]
FLOWS = {"buffered": BUFFERED, "blocking": BLOCKING, "no-wait": NO_WAIT}
MAX_UNITS_IN_ALL = 2_000


def _same(value: Any) -> Any:
    return value


class Field(NamedTuple):
    """`check(value, shop)` returns the immutable value that an Instance keeps.

    The shop has its names by then, and the fields that stand before this one in `FIELDS`.
    """

    check: Callable[[Any, "Instance"], Any]
    default: Any = None
    to_record: Callable[[Any], Any] = _same  # as JSON has it
    from_record: Callable[[Any], Any] = _same
    of_jobs: Callable[[Any, list[int], "Instance"], Any] | None = None  # if it differs for those


def _by_job(name: str, noun: str, check: Callable[[object, str, "Instance"], Any]) -> Field:
    def check_all(values: Any, shop: "Instance") -> tuple[float | None, ...]:
        cells = durations.cells_of(values, 1, name)
        if cells.ndim != 1:
            raise InputError(
                f"{name} must have a value for each job, not {checks.describe(values)}"
            )
        if len(cells) != shop.n_jobs:
            raise InputError(f"{name} has {len(cells)} values for {shop.n_jobs} jobs")
        if hasattr(values, "__array__") and np.asarray(values).dtype.kind == "m":
            cells = np.asarray(values)  # not yet minutes, for a priority is no duration
        pairs = zip(cells, shop.job_names, strict=True)
        return tuple(check(cell, f"the {noun} of job {job}", shop) for cell, job in pairs)

    return Field(check_all, of_jobs=lambda values, jobs, _: tuple([values[job] for job in jobs]))


def time_of(value: object, what: str, shop: "Instance", *, is_deadline: bool = False) -> object:
    """A date as the shop's number. Anything else is returned as it is."""
    if shop._clock and checks.is_date(value):
        return shop._clock.time_of(value, what, is_deadline=is_deadline)
    if checks.is_date(value) and not isinstance(value, str):
        raise InputError(
            f"{what} must be a number, not {checks.describe(value)}, unless the shop has a "
            "Calendar(start=...)"
        )
    return value


def _release_date(value: object, what: str, shop: "Instance") -> float:
    """A date before the start holds nothing back."""
    if shop._clock and checks.is_date(value):
        return 0.0 if value != value else max(shop._clock.time_of(value, what), 0.0)  # NaT
    return durations.time(time_of(value, what, shop), what) + 0.0


def _due_date(value: object, what: str, shop: "Instance") -> float | None:
    """It may lie in the past."""
    if value is None or (checks.is_date(value) and value != value):  # NaT
        return None
    number = time_of(value, what, shop, is_deadline=True)
    date = float(durations.unchecked_times(np.fromiter([number], object))[0])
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


def _calendar(value: object, shop: "Instance") -> "Calendar":
    from brils.model.calendar import Calendar

    calendar = checks.of_type(value, Calendar, "calendar")
    calendar._hours_of(shop.machine_names)
    calendar._pauses_of(shop.machine_names)
    return calendar


def _calendar_from_record(record: dict[str, Any]) -> "Calendar":
    from brils.model.calendar import Calendar

    return Calendar(**record)


def _units(value: object, shop: "Instance") -> tuple[int, ...]:
    values = value if isinstance(value, Iterable) else [value] * shop.n_machines
    units = checks.by_machine(checks.each(values, "units", _count), shop.machine_names, "units", 1)
    if max(units) > MOST_UNITS or sum(units) > MAX_UNITS_IN_ALL:
        raise TooLarge(
            f"units has up to {max(units):,} at a machine and {sum(units):,} in all, and the "
            f"limits are {MOST_UNITS} and {MAX_UNITS_IN_ALL:,}"
        )
    return tuple(units)


def _count(value: object, what: str) -> int:
    number = checks.as_float(value)
    if number is None or not number.is_integer() or number < 1:
        raise InputError(f"{what} must be a whole number, 1 or more, not {checks.describe(value)}")
    return int(number)


def _changeovers(value: object, shop: "Instance") -> "Changeovers":
    from brils.model.changeovers import Changeovers

    changeovers = checks.of_type(value, Changeovers, "changeovers")._in_order(shop.machine_names)
    check_time_unit(shop, "the table of changeovers", changeovers._has_durations)
    changeovers._rows_in(shop.job_names, shop.n_machines)
    return changeovers


def _changeovers_to_record(changeovers: "Changeovers") -> dict[str, Any]:
    others = {name: getattr(changeovers, name) for name in ("labels", "families", "current")}
    return {"times": changeovers.times.tolist(), **others}


def _changeovers_from_record(record: dict[str, Any]) -> "Changeovers":
    from brils.model.changeovers import labelled

    return labelled(**record)


FIELDS = {
    "calendar": Field(
        _calendar, to_record=lambda value: value._to_record(), from_record=_calendar_from_record
    ),
    "release": _by_job("release", "release date", _release_date),
    "due": _by_job("due", "due date", _due_date),
    "priority": _by_job(
        "priority", "priority", lambda value, what, _: checks.amount(value, what) + 0.0
    ),
    "skips": Field(_skips, default=False),
    "changeovers": Field(
        _changeovers,
        to_record=_changeovers_to_record,
        from_record=_changeovers_from_record,
        of_jobs=lambda changeovers, jobs, shop: changeovers._of_jobs(jobs, shop.job_names),
    ),
    "flow": Field(_flow, default="buffered"),
    "units": Field(_units),
    "before": Field(
        lambda value, shop: precedence.checked(value, shop.job_names),
        of_jobs=lambda pairs, jobs, _: precedence.among(pairs, jobs),
    ),
}


def fill_in(shop: "Instance", given: dict[str, Any]) -> None:
    """Those of the given fields that differ from their defaults."""
    for name, field in FIELDS.items():
        if given[name] is not field.default:
            value = field.check(given[name], shop)
            shop._fields |= {} if value == field.default else {name: value}
    for name in ("times", "release", "due"):
        check_durations(shop, name, given[name])


def of_jobs(shop: "Instance", jobs: list[int]) -> dict[str, Any]:
    """Its fields, for a shop of those jobs alone."""
    return {
        name: value if (narrow := FIELDS[name].of_jobs) is None else narrow(value, jobs, shop)
        for name, value in shop._fields.items()
    }


def check_durations(shop: "Instance", what: str, values: object) -> None:
    check_time_unit(shop, what, shop.calendar is not None and durations.holds_any(values))


def check_time_unit(shop: "Instance", what: str, has_durations: bool) -> None:
    if has_durations and shop.calendar and shop.calendar.time_unit != "minutes":
        raise InputError(
            f"{what} has durations, which are taken as minutes, but the calendar's time_unit is "
            f"{shop.calendar.time_unit!r}: give numbers, or count in minutes"
        )


def to_record(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: FIELDS[name].to_record(value) for name, value in fields.items()}


def from_record(record: dict[str, Any]) -> dict[str, Any]:
    """It takes what it knows from an instance's whole record."""
    names = (name for name in FIELDS if record.get(name) is not None)
    return {name: FIELDS[name].from_record(record[name]) for name in names}
