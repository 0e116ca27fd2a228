"""When one machine is open, and what that does to a piece of work, in plain Python."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from heapq import merge
from itertools import count

DAY, WEEK = 24, 168  # a plant with shifts counts in hours


@dataclass(frozen=True)
class Hours:
    """Days count from a Monday, and time 0 is `clock` hours after its midnight."""

    closed: tuple = ()  # (from, to), in any order
    pauses: bool = True
    shifts: tuple = ()  # (day of the week, from, to). A night shift ends after hour 24
    holidays: tuple = ()  # days on which no shift begins
    clock: int = 0

    @cached_property
    def _known(self):
        """The spans in which it is open, as far as they were needed, and the source of more."""
        return [], self._openings()

    def openings(self, since):
        """From and to of each span in which it is open, from a time on."""
        known, more = self._known
        while not known or known[-1][1] <= since:
            known.append(next(more))
        for i in count(bisect_right(known, since, key=lambda span: span[1])):
            if i == len(known):
                if known[-1][1] == math.inf:
                    return
                known.append(next(more))
            yield max(known[i][0], since), known[i][1]

    def stretches(self, ready, length, pauses=None):
        """From and to of each part of some work that is ready at a time."""
        if not (length and (self.closed or self.shifts or self.holidays)):
            return [(ready, ready + length)]
        found, pauses = [], self.pauses if pauses is None else pauses
        for opens, closes in self.openings(ready):
            if opens + length <= closes:
                return [*found, (opens, opens + length)]
            if pauses:
                found.append((opens, closes))
                length -= closes - opens

    def after_changeover(self, ready, length):
        return self.stretches(ready, length, pauses=True)[-1][1] if length else ready

    def _openings(self):
        since = 0
        for closes, opens in merge(sorted(self.closed), self._time_off()):
            if closes < opens:
                if since < closes:
                    yield since, closes
                since = max(since, opens)
        yield since, math.inf

    def _time_off(self):
        if not self.shifts:
            for midnight in sorted(day * DAY - self.clock for day in self.holidays):
                yield midnight, midnight + DAY
            return
        worked_until = -math.inf
        for week in count(-1):
            for weekday, begins, ends in sorted(self.shifts):
                if (day := 7 * week + weekday) not in self.holidays:
                    midnight = day * DAY - self.clock
                    yield worked_until, midnight + begins
                    worked_until = max(worked_until, midnight + ends)
