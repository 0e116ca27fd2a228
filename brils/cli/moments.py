"""Times as a flag gives them: a number, a date, a time of day, or a weekday with one."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from brils.cli import names
from brils.errors import InputError
from brils.io.dates import holiday
from brils.io.plant.entries import time_of_day
from brils.model import checks, clock, shifts
from brils.model.clock import Clock
from brils.model.instance import Instance

_NUMBER = re.compile(r"[0-9]+(\.[0-9]*)?")
_WEEKDAY = "|".join(f"{day}|{day[:3]}" for day in shifts.DAYS)
_DATE = re.compile(f"(?:(?:{_WEEKDAY}),? )?" + "([12][0-9]{3}-[0-9]{2}-[0-9]{2})(?:[ t](.+))?")
_TO = re.compile(r"(?:^| )(?:to|until|till|-) |\.\.|\u2013")
_DASH = re.compile(r"((?:\S+ )?[0-9:.]+(?:[ap]m)?)-([0-9:.]+(?:[ap]m)?)")


class Moment(NamedTuple):
    """With no `day`, it comes back every day, or every week if it has a `weekday`."""

    day: date | None
    weekday: int | None
    minutes: int | None  # from midnight

    def from_on(self, earliest: datetime) -> Iterator[datetime]:
        """Each time that it comes, from a time on. With no time of day, that day's beginning."""
        since_midnight = timedelta(minutes=self.minutes or 0)
        if self.day is not None:
            yield clock.beginning(self.day) + since_midnight
            return
        for days in range(15):
            day = clock.beginning(earliest.date()) + timedelta(days)
            found = day + since_midnight  # at 24:00, that is on the next day
            if self.weekday in (None, day.weekday()) and (
                found >= earliest or self.minutes is None
            ):
                yield found


def clock_of(shop: Instance, subject: str) -> Clock:
    if shop._clock is None:
        raise InputError(f'{subject} needs a start: give --start, as in --start "2027-03-01 06:00"')
    return shop._clock


def next_quarter_hour() -> datetime:
    now = datetime.now().replace(second=0, microsecond=0)
    return now + timedelta(minutes=15 - now.minute % 15)


@clock.within_years("--now")
def now_of(text: str, shop: Instance, span: tuple[float, float]) -> float:
    """A time that comes back must come only once within the `span` of the old plan."""
    if (number := _number(text, "--now")) is not None:
        return number
    moment, own = _moment(text, "--now"), clock_of(shop, f"--now {text!r}")
    first, *later = (own.time_of(one, "--now") for one in moment.from_on(own.date_of(span[0])))
    if later and later[0] < span[1]:
        day = own.text_of(first)
        raise InputError(
            f"--now {text!r} comes more than once in the old plan, which lasts until "
            f'{own.text_of(span[1])}: name the day, as in --now "{day[4:]}"'
            + f' or --now "{day[:3]} {day[15:]}"'
            * (moment.weekday is None)
        )
    if first < 0:
        raise InputError(f"--now {text!r} is before the plan's start, {own.text_of(0)}")
    return first


@clock.within_years("--closed")
def downtime_of(text: str, shop: Instance, now: float) -> tuple[list[int], tuple[float, float]]:
    """The machines and the window of "[MACHINE] FROM to TO", "... until TO" or "... DAY"."""
    machines, rest = _machines_first(text, shop)
    rest = " ".join(rest.casefold().split()).removeprefix("from ")
    edges = list(dash.groups()) if (dash := _DASH.fullmatch(rest)) else _TO.split(rest, 1)
    try:
        begins, ends = _window([edge.strip() for edge in edges], shop, now)
    except _Unreadable:
        raise InputError(
            f"--closed: can't read {text!r}. Write it like \"{shop.machine_names[0]} 2027-03-01 "
            f'08:00 to 12:00", "{shop.machine_names[0]} until 12:00" or "120 to 180"; the '
            f"machines are {', '.join(shop.machine_names[:12])}"
        ) from None
    if ends <= begins:
        raise InputError(f"--closed {text!r} must end after it begins, at {shop._moment(begins)}")
    return machines, (begins, ends)


def days_of(text: str) -> list[date]:
    """Of dates and ranges, with commas."""
    days = []
    for part in text.casefold().split(","):
        try:
            edges = [date.fromisoformat(edge.strip()) for edge in _TO.split(part.strip(), 1)]
            if not (span := holiday(edges[0], edges[-1])):
                raise ValueError
        except ValueError:
            raise InputError(
                f"--holidays: {part.strip()!r} is no date such as 2027-03-26, and no range of up "
                'to a year such as "2027-12-24 to 2027-12-31"'
            ) from None
        days += span
    return days


class _Unreadable(InputError):
    pass


def _number(text: str, flag: str) -> float | None:
    return checks.amount(float(text), flag) if _NUMBER.fullmatch(text.strip()) else None


def _moment(text: str, flag: str) -> Moment:
    rest, day, weekday = " ".join(text.casefold().split()), None, None
    word, _, others = rest.partition(" ")
    with suppress(ValueError):
        if dated := _DATE.fullmatch(rest):
            day, rest = date.fromisoformat(dated[1]), dated[2] or ""
        elif word in ("today", "tomorrow"):
            day, rest = date.today() + timedelta(word == "tomorrow"), others
        elif rest == "now":
            day, rest = date.today(), f"{datetime.now():%H:%M}"
        elif known := [at for at, name in enumerate(shifts.DAYS) if word in (name, name[:3])]:
            weekday, rest = known[0], others
        if rest.startswith("24:") and time_of_day(rest) == 0:
            return Moment(day, weekday, shifts.DAY)
        if rest or day or weekday is not None:
            return Moment(day, weekday, time_of_day(rest) if rest else None)
    raise _Unreadable(
        f'{flag}: {text!r} is no time. Give a number, "10:00", "Mon 10:00" or "2027-03-01 10:00"'
    )


def _machines_first(text: str, shop: Instance) -> tuple[list[int], str]:
    """The longest beginning that is a name. With none, all machines are meant."""
    if "=" in text:
        name, _, rest = text.rpartition("=")
        return names.machines(name, shop, "--closed"), rest
    for gap in reversed(list(re.finditer(":? +", text))):
        name, rest = text[: gap.start()].strip(), text[gap.end() :]
        is_edge = _NUMBER.fullmatch(name) and _TO.match(rest)
        if not is_edge and (found := names.find_machines(name, shop)):
            return found, rest
    return list(range(shop.n_machines)), text


def _window(edges: list[str], shop: Instance, now: float) -> tuple[float, float]:
    """A time that comes back is taken where the window is under way now, or else comes next."""
    numbers = [_number(edge, "--closed") if edge else now for edge in edges]
    if len(edges) == 2 and numbers[0] is not None and numbers[1] is not None:
        return numbers[0], numbers[1]
    first, last = (_moment(edge, "--closed") for edge in (edges[0] or edges[-1], edges[-1]))
    if any(map(_NUMBER.fullmatch, edges)) or (len(edges) == 1 and first.minutes is not None):
        raise _Unreadable
    own = clock_of(shop, "a date or a time of day in --closed")
    present = own.date_of(now)
    for begins in first.from_on(present - timedelta(7)) if edges[0] else [present]:
        ends = next(last.from_on(begins + timedelta(seconds=1)))
        if (ends := ends + timedelta(last.minutes is None)) > present:
            break
    return own.time_of(begins, "--closed"), own.time_of(ends, "--closed")
