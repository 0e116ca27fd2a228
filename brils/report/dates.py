"""Times as people read them: dates if the shop has a clock, and otherwise its own numbers."""

from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils.errors import InputError
from brils.model import summary
from brils.model.instance import Instance
from brils.model.shifts import DAYS
from brils.report.worksheets import Entry

_SHORT_OPERATION = timedelta(minutes=5)


def time_unit(instance: Instance) -> str | None:
    """The clock's, or else the one that the file named."""
    return instance._clock.time_unit if instance._clock else instance._reading.time_unit


def moments(instance: Instance, times: ArrayLike) -> NDArray[Any]:
    """Its items are entries of a table."""
    numbers = np.asarray(times, dtype=np.float64)
    return numbers if instance._clock is None else instance._clock.dates_of(numbers)


def deadline(instance: Instance, due: float | None) -> Entry:
    """One at midnight is the end of a day, and is told as that day."""
    if due is None or instance._clock is None:
        return due
    try:
        moment = instance._clock.date_of(due)
        return moment.date() - timedelta(days=1) if moment.time() == time() else moment
    except (InputError, OverflowError):  # a due date may be a huge number that stands for never
        return due


def needs_seconds(instance: Instance) -> bool:
    """Whether operations are so short that times to the minute would not tell them apart."""
    if instance._clock is None or not instance.times.any():
        return False
    typical = float(np.median(instance.times[instance.times > 0]))
    return typical < _SHORT_OPERATION / timedelta(**{instance._clock.time_unit: 1})


def weekday(day: date) -> str:
    """In any locale."""
    return DAYS[day.weekday()].title()


class Wording:
    """The entries of one shop's tables, as text."""

    def __init__(self, instance: Instance) -> None:
        self._time_unit = time_unit(instance)
        self._precision = "seconds" if needs_seconds(instance) else "minutes"

    def length(self, value: float, *, in_days: bool = False) -> str:
        return summary.duration(value, self._time_unit, in_days=in_days)

    def text(self, entry: Entry, since: Entry = None) -> str:
        """A date leaves out what is plain from an earlier one, `since`."""
        if entry is None:
            return ""
        if isinstance(entry, str):
            return summary.printable(entry)
        if not isinstance(entry, date):
            return summary.number(entry)
        day = f"{weekday(entry)[:3]} {entry.isoformat()[:10]}"
        if not isinstance(entry, datetime):
            return day
        clock = entry.time().isoformat(self._precision)
        days = entry.toordinal() - since.toordinal() if isinstance(since, date) else -1
        if days == 1 and entry.time() == time():
            return "24" + clock[2:]
        return clock if days == 0 else f"{day[:3] if 0 < days < 7 else day} {clock}"
