"""Between dates and a shop's numbers. Dates are as the clock on the wall shows them."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model import checks
from brils.model.shifts import DAYS

Date: TypeAlias = datetime | date | np.datetime64 | str  # text is ISO 8601: "2027-03-01 06:00"

TIME_UNITS = {name: timedelta(**{name: 1}) for name in ("seconds", "minutes", "hours", "days")}


def checked_date(value: object, what: str) -> datetime | date:
    """A plain `date` if it has no time of day. Parts of a second are dropped."""
    found = value
    if isinstance(value, np.datetime64):
        found = (value if value.dtype == "M8[D]" else value.astype("M8[s]")).item()
    elif isinstance(value, str) and "-" in value:
        with suppress(ValueError):
            found = datetime.fromisoformat(value.strip())
            found = date.fromisoformat(value.strip())
    if not isinstance(found, date) or found != found:  # pandas' NaT is a datetime
        raise InputError(
            f'{what} must be a date, such as "2027-03-01" or "2027-03-01 06:00", '
            f"not {checks.describe(value)}"
        )
    if isinstance(found, datetime):
        return datetime.combine(found.date(), found.timetz().replace(microsecond=0))
    return found


@contextmanager
def within_years(what: str) -> Iterator[None]:
    """Around sums of dates."""
    try:
        yield
    except OverflowError:
        raise InputError(f"{what} is too near the year 1 or the end of 9999") from None


def beginning(day: datetime | date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())


@dataclass(frozen=True)
class Clock:
    start: datetime  # of the plan: time 0
    time_unit: str

    def time_of(self, value: object, what: str, *, is_deadline: bool = False) -> float:
        """A deadline with no time of day is the end of that day."""
        given = checked_date(value, what)
        moment = beginning(given)
        if moment.tzinfo is not None:
            if self.start.tzinfo is None:
                raise InputError(f"{what} has a time zone, so the calendar's start needs one too")
            with within_years(what):
                moment = moment.astimezone(self.start.tzinfo)
        since = moment.replace(tzinfo=None) - self.start.replace(tzinfo=None)
        since += timedelta(days=is_deadline and not isinstance(given, datetime))
        return since / TIME_UNITS[self.time_unit]

    def date_of(self, number: float) -> datetime:
        """To the nearest second, and with no time zone."""
        try:
            seconds = round(number * TIME_UNITS[self.time_unit].total_seconds())
            return self.start.replace(tzinfo=None) + timedelta(seconds=seconds)
        except OverflowError:
            raise InputError(
                f"{number:g} {self.time_unit} from the start is no date: is time_unit right?"
            ) from None

    def text_of(self, number: float) -> str:
        """Such as "Mon 2027-03-01 06:00", in any locale. Seconds are shown if there are any."""
        moment = self.date_of(number)
        text = moment.isoformat(" ", "seconds" if moment.second else "minutes")
        return f"{DAYS[moment.weekday()][:3].title()} {text}"

    def dates_of(self, numbers: NDArray[np.float64]) -> NDArray[np.datetime64]:
        """As `date_of`, for many."""
        self.date_of(float(numbers.max(initial=0)))
        seconds = np.rint(numbers * TIME_UNITS[self.time_unit].total_seconds()).astype("m8[s]")
        return np.asarray(np.datetime64(self.start.replace(tzinfo=None), "s") + seconds)
