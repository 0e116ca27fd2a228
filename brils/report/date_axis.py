"""Dates along an axis whose values are a shop's numbers."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator

from brils.model.clock import TIME_UNITS, Clock
from brils.report import dates

_WEEK = 7 * 24 * 3600  # seconds
_STEPS = [unit * count for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)]
_STEPS += [3600 * hours for hours in (1, 2, 3, 6, 12, 24, 48)]
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def show(axis: Axis, clock: Clock, most_ticks: int) -> None:
    axis.set_major_locator(_RoundDates(clock, max(most_ticks, 6)))
    axis.set_major_formatter(_DaysAndTimes(clock))


class _RoundDates(Locator):
    """Steps are counted from a Monday, so those of weeks fall on Mondays."""

    def __init__(self, clock: Clock, most: int) -> None:
        self._most, self._seconds = most, TIME_UNITS[clock.time_unit].total_seconds()
        monday = clock.start.date() - timedelta(days=clock.start.weekday())
        self._monday = clock.time_of(monday, "the start")

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        first, last = sorted(self.axis.get_view_interval())
        least = (last - first) * self._seconds / self._most
        seconds = next((one for one in _STEPS if one >= least), _WEEK * math.ceil(least / _WEEK))
        step = seconds / self._seconds
        lowest, highest = math.ceil((first - self._monday) / step), (last - self._monday) // step
        return [self._monday + step * count for count in range(lowest, int(highest) + 1)]


class _DaysAndTimes(Formatter):
    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._clock.text_of(x)

    def format_ticks(self, values: list[float]) -> list[str]:
        """A day is named at its first tick alone."""
        moments = list(map(self._clock.date_of, values))
        precision = "seconds" if any(moment.second for moment in moments) else "minutes"
        return [
            moment.time().isoformat(precision)
            + f"\n{_day(moment)}" * (index == 0 or moment.date() != moments[index - 1].date())
            for index, moment in enumerate(moments)
        ]


def _day(moment: datetime) -> str:
    return f"{dates.weekday(moment)[:3]} {moment.day} {_MONTHS[moment.month - 1]}"
