"""A weekly pattern of work, as people write it: "Mon-Fri 06:00-14:00, 14:30-22:00; Sat 6-12"."""

import re
from typing import NamedTuple

from brils.errors import InputError

DAY = 24 * 60
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"daily": range(7), "weekdays": range(5), "weekends": range(5, 7)}
_EXAMPLE = '"Mon-Fri 06:00-14:00, 14:30-22:00; Sat 06:00-12:00"'

_TO = r"\s*(?:[-\u2013\u2014]|to\b)\s*"
_TIME = r"(\d{1,2})(?:[:.](\d\d))?\s*(?:([ap])m\b)?"
_PART = re.compile(
    rf"[\s,;:/&]*(?:{_TIME}{_TO}{_TIME}|([a-z]+)\.?(?:{_TO}([a-z]+)\.?)?)[\s,;:/&]*", re.ASCII
)


class Shift(NamedTuple):
    """It belongs to the day on which it begins, which a holiday may cancel."""

    day: int  # Monday is 0
    begins: int  # in minutes from that day's midnight, so a night shift ends after `DAY`
    ends: int


def parse(pattern: str, what: str) -> list[Shift]:
    """Days, and then their hours. Hours that follow a night shift go on from where it ended."""
    text, at = pattern.lower().strip(), 0
    shifts: list[Shift] = []
    days: list[int] = []
    latest = None  # the end of these days' hours so far
    while at < len(text):
        try:
            if not (part := _PART.match(text, at)) or not (days or part[7]):
                raise ValueError
            if part[7]:
                days, latest = [*(days if latest is None else []), *_days(part[7], part[8])], None
            else:
                begins, latest = _hours(part.groups(), latest or 0)
                shifts += [Shift(day, begins, latest) for day in days]
        except ValueError:
            rest = text[at:].strip(" ,;")
            raise InputError(f"{what}: can't read {rest!r}. Write it like {_EXAMPLE}") from None
        at = part.end()
    if latest is None:
        raise InputError(f"{what}: {pattern!r} lacks its hours. Write it like {_EXAMPLE}")
    return shifts


def _days(first: str, last: str | None) -> list[int]:
    if first in _GROUPS and last is None:
        return list(_GROUPS[first])
    begin, end = _day(first), _day(last or first)
    return [(begin + step) % 7 for step in range((end - begin) % 7 + 1)]


def _day(word: str) -> int:
    (day,) = (day for day, name in enumerate(DAYS) if len(word) > 1 and name.startswith(word))
    return day


def _hours(groups: tuple[str, ...], latest: int) -> tuple[int, int]:
    begins, ends = _minutes(*groups[:3]) % DAY, _minutes(*groups[3:6])
    if groups[5] and not groups[2]:  # "1-5pm" may mean either
        raise ValueError
    length = (ends - begins - 1) % DAY + 1
    if latest >= DAY and latest <= begins + DAY:
        begins += DAY
    return begins, begins + length


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    hours, minutes = int(hour), int(minute or 0)
    if minutes >= 60 or hours * 60 + minutes > DAY or (half and not 1 <= hours <= 12):
        raise ValueError
    return 60 * (hours % 12 + 12 * (half == "p") if half else hours) + minutes
