"""When the machines are closed, and what date it is."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple, TypeAlias

from brils.errors import InputError, TooLarge
from brils.model import checks, clock, shifts
from brils.model.clock import TIME_UNITS, Clock, Date
from brils.model.durations import Time, in_time_unit

Window: TypeAlias = Sequence[Time | Date]  # from and to

MAX_WINDOWS = 1_000_000  # of all machines together; those with the same hours count once


class Hours(NamedTuple):
    """One machine's part of a calendar."""

    closed: tuple[tuple[float, float], ...]
    shifts: str | None


class Calendar:
    """When the machines are closed. Work and changeovers pause then, and go on afterwards.

    `closed`, `pauses` and `shifts` are each one value for all machines, a list with one for each,
    or a dict by machine name. Each argument is an attribute too.

    Args:
        closed: (from, to) windows, as numbers or as dates. After the last, a machine stays open.
        pauses: False lets an operation start only where it fits whole.
        start: The date and time of time 0. With it, release and due dates may be dates, and every
            output shows dates.
        time_unit: What the shop's numbers count: "seconds", "minutes", "hours" or "days".
        shifts: The working hours of every week, such as "Mon-Fri 06:00-14:00, 14:30-22:00".
        holidays: Days on which no shift begins. A machine without shifts is closed all day.
    """

    def __init__(
        self,
        closed: Iterable[Window] | Iterable[Iterable[Window]] | Mapping[str, Iterable[Window]] = (),
        *,
        pauses: bool | Iterable[bool] | Mapping[str, bool] = True,
        start: Date | None = None,
        time_unit: str = "minutes",
        shifts: str | Iterable[str | None] | Mapping[str, str | None] | None = None,
        holidays: Iterable[Date] = (),
    ) -> None:
        self._time_unit = checks.one_of(time_unit, TIME_UNITS, "time_unit")
        self._clock = None
        if start is not None:
            self._clock = Clock(clock.beginning(clock.checked_date(start, "start")), time_unit)
        listed: Any = closed
        if not isinstance(closed, Mapping):
            listed = list(map(_listed, checks.items(closed, "closed")))
        is_shared = isinstance(listed, list) and not any(map(_is_list_of_windows, listed))
        self._closed = _Each(listed, "closed", self._windows, is_shared)
        self._pauses = _Each(pauses, "pauses", checks.flag, not isinstance(pauses, Iterable))
        self._shifts = _Each(shifts, "shifts", self._pattern, isinstance(shifts, str | None))
        self._holidays = tuple(sorted(set(map(self._holiday, checks.items(holidays, "holidays")))))

    @property
    def closed(self) -> Any:
        """The windows as they were given, with dates turned into numbers."""
        return self._closed.given

    @property
    def pauses(self) -> Any:
        return self._pauses.given

    @property
    def start(self) -> datetime | None:
        return None if self._clock is None else self._clock.start

    @property
    def time_unit(self) -> str:
        return self._time_unit

    @property
    def shifts(self) -> Any:
        return self._shifts.given

    @property
    def holidays(self) -> tuple[date, ...]:
        return self._holidays

    def date_of(self, time: float) -> datetime:
        """What the clock on the wall shows at one of the shop's times, to the second."""
        return self._clock_for("date_of").date_of(checks.real(time, "time"))

    def time_of(self, date: Date) -> float:
        """The shop's number for a date. One with no time of day is that day's beginning."""
        return self._clock_for("time_of").time_of(date, "date")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Calendar) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        start = f" from {self.start:%Y-%m-%d %H:%M}, in {self.time_unit}" if self.start else ""
        has = [name for name in ("closed", "shifts", "holidays") if getattr(self, name)]
        return f"<Calendar{start}{': ' * bool(has)}{', '.join(has)}>"

    def _identity(self) -> tuple[object, ...]:
        each = (one.identity for one in (self._closed, self._pauses, self._shifts))
        return *each, self.start and self.start.isoformat(), self.time_unit, self.holidays

    def _to_record(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("closed", "pauses", "time_unit", "shifts")},
            "start": self.start and self.start.isoformat(),
            "holidays": [day.isoformat() for day in self.holidays],
        }

    def _hours_of(self, machine_names: Sequence[str]) -> list[Hours]:
        closed, patterns = self._closed.of(machine_names, ()), self._shifts.of(machine_names, None)
        return list(map(Hours, closed, patterns))

    def _pauses_of(self, machine_names: Sequence[str]) -> list[bool]:
        return self._pauses.of(machine_names, True)

    def _clock_for(self, what: str) -> Clock:
        if self._clock is None:
            raise InputError(f"{what} needs the date and time of time 0: give Calendar(start=...)")
        return self._clock

    def _windows(self, windows: object, what: str) -> tuple[tuple[float, float], ...]:
        listed = checks.items(windows, what)
        if len(listed) > MAX_WINDOWS:
            raise TooLarge(f"{what} has {len(listed):,} windows, and the limit is {MAX_WINDOWS:,}")
        return tuple(self._window(one, f"window {i} of {what}") for i, one in enumerate(listed, 1))

    def _window(self, window: object, what: str) -> tuple[float, float]:
        if len(edges := checks.items(window, what)) != 2:
            raise InputError(f"{what} must be a pair (from, to), not {checks.describe(window)}")
        closes, opens = self._edge(edges[0], what, False), self._edge(edges[1], what, True)
        if opens < closes:
            raise InputError(f"{what} ends at {edges[1]}, before it begins at {edges[0]}")
        return closes, opens

    def _edge(self, edge: object, what: str, is_end: bool) -> float:
        if checks.is_date(edge):
            return self._clock_for(f"the date in {what}").time_of(edge, what, is_deadline=is_end)
        number = checks.real(in_time_unit(edge, self.time_unit), f"each end of {what}")
        checks.amount(abs(number) if self._clock else number, f"each end of {what}")
        return number + 0.0

    def _pattern(self, pattern: object, what: str) -> str | None:
        if pattern is not None:
            if not isinstance(pattern, str):
                raise InputError(f"{what} must be text, not {checks.describe(pattern)}")
            shifts.parse(pattern, what)
            self._clock_for("a pattern of shifts")
        return pattern

    def _holiday(self, day: object) -> date:
        self._clock_for("a holiday")
        found = clock.beginning(clock.checked_date(day, "each holiday"))
        if found.hour or found.minute:
            raise InputError(f"a holiday is a whole day, but one is {found}: list that in closed")
        return found.date()


class _Each:
    """One value for all machines, or one for each: in their order, or by name."""

    def __init__(
        self, given: Any, what: str, check: Callable[[Any, str], Any], is_shared: bool
    ) -> None:
        self._what, self._is_shared = what, is_shared
        self._given = check(given, what) if is_shared else checks.each(given, what, check)

    @property
    def given(self) -> Any:
        return dict(self._given) if isinstance(self._given, dict) else self._given

    @property
    def identity(self) -> object:
        return frozenset(self._given.items()) if isinstance(self._given, dict) else self._given

    def of(self, machine_names: Sequence[str], default: object) -> list[Any]:
        if self._is_shared:
            return [self._given] * len(machine_names)
        return checks.by_machine(self._given, machine_names, self._what, default)


def _listed(value: object) -> object:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else value


def _is_list_of_windows(value: object) -> bool:
    return isinstance(value, list) and (not value or isinstance(_listed(value[0]), list))
