"""A calendar's closed windows in ticks, as the core takes them."""

import math
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError, TooLarge
from brils.model import shifts
from brils.model.calendar import MAX_WINDOWS, Calendar, Hours
from brils.model.clock import TIME_UNITS
from brils.model.ticks import EXACT, Ticks

if TYPE_CHECKING:
    from brils.model.instance import Instance

Spans: TypeAlias = NDArray[np.int64]  # a row for each: from and to

_SPARE = 4  # a weekly pattern is written out for this many times the work; past that it is slower


@dataclass(frozen=True, eq=False)
class Windows:
    """One machine's. They rise and do not touch. The last `per_week` come back every `week`."""

    edges: Spans
    per_week: int = 0
    week: int = 0

    @property
    def shift(self) -> int:
        """The core finds a window by the high bits of a time, in `index`."""
        return (int(self.edges[-1, 1]) // (8 * len(self.edges))).bit_length()

    @cached_property
    def index(self) -> NDArray[np.int32]:
        beginnings = np.arange((self.edges[-1, 1] >> self.shift) + 2) << self.shift
        found = self.edges[:, 1].searchsorted(beginnings, side="right")
        return found.clip(max=len(self.edges) - 1).astype(np.int32)

    @property
    def stretches(self) -> NDArray[np.int64]:
        """The lengths of the open ones in a week, if there is a weekly pattern."""
        last = self.edges[len(self.edges) - self.per_week - 1 :]
        return last[1:, 0] - last[:-1, 1]

    def until(self, time: float) -> Spans:
        """Those that begin before a time."""
        weeks = math.ceil((time - self.edges[-1, 0]) / self.week) if self.per_week else 0
        later = np.add.outer(self.week * np.arange(1, weeks + 1), self.edges[-self.per_week :])
        edges = np.concatenate([self.edges, *later])
        return edges[edges[:, 0] < time]

    def after(self, time: float) -> Spans:
        """The first that opens after a time. There must be one."""
        weeks = max((time - self.edges[-1, 1]) // self.week + 1, 0) if self.per_week else 0
        later = int(weeks) * self.week
        return np.asarray(self.edges[self.edges[:, 1].searchsorted(time - later, "right")] + later)

    def open_by(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """How long the machine has been open at each of these times."""
        edges = np.concatenate([[[0, 0]], self.until(times.max(initial=0))])
        closed = np.cumsum(edges[:, 1] - edges[:, 0])
        last = edges[:, 0].searchsorted(times, side="right") - 1
        return np.asarray(np.maximum(times, edges[last, 1]) - closed[last])

    def latest_start(self, end: float, length: float) -> float:
        """Of work that may pause, and is to be done by `end`."""
        open_time = float(self.open_by(np.array([end]))[0] - length)
        return open_time + _closed_within(self.until(end), open_time)


def lengths_in(instance: "Instance") -> NDArray[np.float64]:
    """Times that a tick should divide."""
    calendar = instance.calendar
    assert calendar is not None
    lengths = [np.abs(np.ravel(hours.closed)) for hours in _distinct(instance)]
    for hours in _distinct(instance):
        if hours.shifts or calendar.holidays:
            monday, minute = _week_of(calendar)
            pattern = np.array(_pattern(hours))[:, 1:].ravel()
            lengths.append(np.append(minute * np.append(pattern, shifts.DAY), -monday))
    return np.concatenate(lengths)


def windows_of(instance: "Instance", ticks: Ticks) -> list[Windows | None] | None:
    """For each machine; None where nothing is ever closed."""
    calendar = instance.calendar
    assert calendar is not None
    work, latest = (
        float(ticks.counts.sum(axis=0).max()),
        max(instance.release or [0]),
    )
    distinct, room = _distinct(instance), MAX_WINDOWS
    for hours in distinct:
        found = _windows(calendar, hours, ticks, work, latest, room, MAX_WINDOWS // len(distinct))
        distinct[hours], room = found if len(found.edges) else None, room - len(found.edges)
        if room < 0:
            raise _too_many()
    windows = [distinct[hours] for hours in calendar._hours_of(instance.machine_names)]
    return windows if any(windows) else None


def longest_whole(
    instance: "Instance", ticks: Ticks, windows: list[Windows | None]
) -> NDArray[np.int64]:
    """For each machine, the longest operation that must fit between two windows. Others pause."""
    assert instance.calendar is not None
    longest = np.zeros(instance.n_machines, dtype=np.int64)
    for k, pauses in enumerate(instance.calendar._pauses_of(instance.machine_names)):
        if (own := windows[k]) and not pauses:
            longest[k] = own.stretches.max() if own.per_week else EXACT
    for job, k in np.argwhere((ticks.counts > longest) & (longest > 0))[:1]:
        raise InputError(
            f"{instance._place(job, k)} takes {instance.times[job, k]:g} and may not pause, but "
            f"that machine is never open for longer than {ticks.to_time(longest[k]):g}"
        )
    return longest


def stretched(
    horizon: int, windows: list[Windows | None], waits: NDArray[np.int64], steps: int
) -> int:
    """When a chain of so many operations ends at the latest, if it takes `horizon` while open.

    It makes progress whenever all machines are open, but for `waits` ahead of each one's windows,
    where an operation may not fit. If that is too rare, then each step waits two weeks at most.
    """
    pairs = {(own, wait) for own, wait in zip(windows, waits.tolist(), strict=True) if own}
    closed = _closed_to_any(frozenset(pairs))
    end = horizon + _closed_within(closed, horizon)
    weekly = [own for own, _ in pairs if own.per_week]
    if all(end <= own.edges[-1, 1] for own in weekly):
        return end
    weeks = 2 * steps + horizon // min(int(own.stretches.sum()) for own in weekly) + 1
    return int(closed[-1, 1]) + horizon + weeks * weekly[0].week


def _closed_within(closed: Spans, open_time: float) -> int:
    """The most closed time that passes while a machine is open for so long."""
    lost = np.append(0, np.cumsum(closed[:, 1] - closed[:, 0]))
    return int(lost[np.searchsorted(closed[:, 0] - lost[:-1], open_time, "right")])


@lru_cache(maxsize=2)  # a search makes several problems of one shop
def _closed_to_any(pairs: frozenset[tuple[Windows, int]]) -> Spans:
    """With the wait ahead of each."""
    return _merged(np.concatenate([own.edges - [wait, 0] for own, wait in pairs]))


def _distinct(instance: "Instance") -> dict[Hours, Windows | None]:
    assert instance.calendar is not None
    return dict.fromkeys(instance.calendar._hours_of(instance.machine_names))


def _windows(
    calendar: Calendar,
    hours: Hours,
    ticks: Ticks,
    work: float,
    latest: float,
    room: int,
    share: int,
) -> Windows:
    """`work` is in ticks. A pattern is written out past the `latest` date, up to its `share`."""
    farthest = float(EXACT * ticks.unit)
    closed = _outwards(np.reshape(hours.closed, (-1, 2)).clip(0, farthest), ticks)
    if not (hours.shifts or calendar.holidays):
        return Windows(_merged(closed))
    assert calendar.start is not None
    monday, minute = _week_of(calendar)
    week, pattern = int(ticks.whole(np.array(7 * shifts.DAY * minute))), np.array(_pattern(hours))
    if week == 0:  # the times are so long that a tick is more
        raise _too_many()
    times = monday + minute * (pattern[:, :1] * shifts.DAY + pattern[:, 1:])
    spans = _outwards(times[:, ::-1], ticks)[:, ::-1]  # open, so they are rounded inwards
    first_day = calendar.start.toordinal() - calendar.start.weekday()
    holidays = [day.toordinal() - first_day for day in calendar.holidays]

    last = max(closed.max(initial=0), float(ticks.measure(latest)))
    needed = int(max(last / week, max(holidays, default=0) / 7)) + 4
    busy = int(work / max(np.diff(_merged(spans + week)).sum(), 1))
    if (needed + busy * bool(hours.shifts)) * len(spans) > room:
        raise _too_many()
    weeks = np.arange(-1, max(needed, min(needed + _SPARE * busy, share // len(spans))))
    is_worked = ~np.isin(np.add.outer(7 * weeks, pattern[:, 0]), holidays)
    worked = _merged(np.add.outer(week * weeks, spans)[is_worked])
    gaps = np.column_stack([np.append(0, worked[:-1, 1]), worked[:, 0]])
    edges = _merged(np.concatenate([closed, gaps]))
    if not len(edges) or edges[-1, 0] < (weeks[-1] - 1) * week:  # it works round the clock
        return Windows(edges)
    return Windows(edges, int(np.count_nonzero(edges[:, 0] > edges[-1, 0] - week)), week)


def _pattern(hours: Hours) -> list[shifts.Shift]:
    return shifts.parse(hours.shifts or "daily 0-24", "shifts")


def _week_of(calendar: Calendar) -> tuple[float, float]:
    """As numbers of the shop: when the week of its start began, and how long a minute is."""
    assert calendar.start is not None
    monday = calendar.start.date() - timedelta(days=calendar.start.weekday())
    return calendar.time_of(monday), TIME_UNITS["minutes"] / TIME_UNITS[calendar.time_unit]


def _outwards(times: NDArray[np.float64], ticks: Ticks) -> Spans:
    """In whole ticks. Sums of dates are off by more than one rounding."""
    exact = ticks.measure(times)
    rounded = np.column_stack([np.floor(exact[:, 0] + 1e-4), np.ceil(exact[:, 1] - 1e-4)])
    return rounded.astype(np.int64)


def _merged(spans: Spans) -> Spans:
    """Their union, from time 0 on."""
    spans = spans.clip(0)
    spans = spans[spans[:, 0] < spans[:, 1]]
    spans = spans[spans[:, 0].argsort(kind="stable")]
    ends = np.maximum.accumulate(spans[:, 1])
    is_first = spans[:, 0] > np.append(-1, ends)[:-1]
    return np.column_stack([spans[is_first, 0], ends[np.roll(is_first, -1)]])


def _too_many() -> TooLarge:
    return TooLarge(
        f"the calendar has over {MAX_WINDOWS:,} closed windows up to its last date and the end of "
        "the work: is time_unit right?"
    )
