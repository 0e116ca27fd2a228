"""Calendar dates as people write them. A column is read as a whole, since 03/04 says too little."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from brils.errors import InputError
from brils.model.frames import folded

SERIALS = 40_000, 60_000  # a spreadsheet's numbers for the days of 2009 to 2064

_MONTHS = (  # how their names begin
    *(
        "jan|ene|gen",
        "feb|fev",
        "mar|mrz|mrt|maa",
        "apr|avr|abr",
        "may|mai|mag|mei",
        "jun|juin|giu",
    ),
    *("jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic"),
)
_CLOCK = re.compile(
    r"(?:^|[ t,]+)([0-9]{1,2})(?::([0-9]{2})(?::([0-9]{2})(?:\.[0-9]+)?)?|(?= ?[ap]m))"
    r" ?([ap]m|uhr|h)?(z|[+-][0-9]{2}:?[0-9]{2})?$"
)
_NUMERIC = re.compile(r"([0-9]{1,4}) ?([-/.年]) ?([0-9]{1,2})(?: ?[-/.月] ?([0-9]{1,4})?[日.]?)?")
_PACKED = re.compile(r"(20[0-9]{2})([01][0-9])([0-3][0-9])")
_WEEKDAY = re.compile(r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so)\b[., ]*")


class _Parts(NamedTuple):
    year: int | None
    month: int
    day: int
    is_open: bool = False  # day and month may be the other way round


def looks_like(text: str) -> bool:
    """A date, a weekday or a time of day."""
    rest, clock = _split(text)
    return _parts(rest) is not None or (not rest and bool(clock or text))


def of_serial(number: float) -> str:
    return (datetime(1899, 12, 30) + timedelta(seconds=round(number * 86_400))).isoformat(" ")


def read(
    texts: list[str],
    place: Callable[[int], str],
    start: datetime,
    order: str = "",
    settle: Callable[[str], str] | None = None,
) -> tuple[list[date | None], set[str]]:
    """The dates, and what was assumed. `settle(order)` is the flag that sets day and month."""
    split = {text: _split(text) for text in dict.fromkeys(texts) if text}
    parts = {text: _parts(rest) for text, (rest, _) in split.items()}
    open_ones = {text: one for text, one in parts.items() if one and one.is_open}
    if order not in ("day first", "month first"):
        shown = {one.day > 12 for one in open_ones.values() if max(one.day, one.month) > 12}
        doubtful = [text for text, one in open_ones.items() if one.day != one.month]
        if len(shown) != 1 and doubtful:
            flags = settle and f"give {settle('day first')} or {settle('month first')}"
            raise InputError(
                f"{place(texts.index(doubtful[0]))}: in {doubtful[0]!r}, the day may come first or "
                f"the month: {flags or 'write it as 2027-01-05'}"
            )
        order = "day first" if True in shown else "month first"
    is_timed = any(
        clock and any(map(int, filter(None, clock.groups()[:3]))) for _, clock in split.values()
    )
    found: dict[str, date | None] = {"": None}
    assumed = set()
    for text, (rest, clock) in split.items():
        try:
            one = parts[text]
            if one is None and (rest or not clock or _WEEKDAY.match(folded(text))):
                raise ValueError
            if one is None:
                assumed.add("a time of day alone is one on the day of the start")
            elif one.year is None:
                assumed.add("a date without a year is the nearest to the start")
            day = start.date() if one is None else _day(one, order, start.date())
            found[text] = _moment(day, clock) if clock and is_timed else day
            if clock and clock[5]:
                assumed.add("times are read as they stand, without their time zones")
        except ValueError:
            raise InputError(
                f"{place(texts.index(text))}: {text[:40]!r} is no date: write it as 2027-01-05, "
                "or as 2027-01-05 14:00"
            ) from None
    return list(map(found.__getitem__, texts)), assumed


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    text = _WEEKDAY.sub("", folded(text[:60]))
    clock = _CLOCK.search(text)
    return text[: clock.start()] if clock else text, clock


def _parts(text: str) -> _Parts | None:
    if packed := _PACKED.fullmatch(text):
        return _Parts(int(packed[1]), int(packed[2]), int(packed[3]))
    if match := _NUMERIC.fullmatch(text):
        first, mark, second, third = match.groups()
        if len(first) == 4:
            return _Parts(int(first), int(second), int(third)) if third else None
        if (
            mark == "."
            and not third
            and not (text.endswith(".") or re.match("0[1-9].[01].$", text))
        ):
            return None  # a number
        return _Parts(_year(third), int(second), int(first), is_open=mark != ".")
    words = re.findall("[a-z]{3,}", text)
    months = [at for at, names in enumerate(_MONTHS, 1) for word in words if re.match(names, word)]
    numbers = re.findall("[0-9]+", text)
    if len(words) != 1 or not months or len(numbers) not in (1, 2):
        return None
    day, *year = numbers[:: -1 if len(numbers[0]) == 4 else 1]
    return _Parts(_year("".join(year)), months[0], int(day))


def _year(text: str | None) -> int | None:
    return int(text[:5]) + 2000 * (len(text) < 3) if text else None


def _day(parts: _Parts, order: str, today: date) -> date:
    year, month, day, is_open = parts
    if is_open and order == "month first":
        month, day = day, month
    if year is None:
        year = today.year + round((today.month - month) / 12)
    return date(year, month, min(day, 99))


def _moment(day: date, clock: re.Match[str]) -> datetime:
    hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
    if clock[4] in ("am", "pm"):
        hours = hours % 12 + 12 * (clock[4] == "pm")
    days, hours = (1, 0) if (hours, minutes) == (24, 0) else (0, hours)
    return datetime.combine(day, time(hours, minutes, seconds)) + timedelta(days)


def holiday(first: date, last: date) -> list[date]:
    """Its days; or none if it ends before it begins, or lasts over a year, which must be a slip."""
    count = (last - first).days + 1
    return [first + timedelta(step) for step in range(count if count <= 366 else 0)]
