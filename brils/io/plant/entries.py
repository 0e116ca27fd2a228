"""What a cell of the template may hold. Each of these raises InputError with what is wrong."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from functools import lru_cache
from typing import TypeVar

from brils.errors import InputError
from brils.io import dates
from brils.io.cells import Cell, Minutes, Numbers, as_text, measure_of
from brils.model import checks, clock, shifts, summary

T = TypeVar("T")

_ANSWERS = dict.fromkeys(["yes", "y", "true", "1"], True)
_ANSWERS |= dict.fromkeys(["no", "n", "false", "0"], False)
_NAMED_TIMES = {"noon": "12:00", "midnight": "0:00"}


def key(cell: Cell) -> str:
    """Under which names that differ only in case, spaces or encoding are the same."""
    return unicodedata.normalize("NFKC", as_text(cell)).casefold()


def shown(cell: Cell) -> str:
    return "a time" if isinstance(cell, Minutes) else checks.describe(as_text(cell))


def one_of(cell: Cell, known: Mapping[str, T], what: str, names: list[str]) -> T:
    """`known` goes by `key`, and a message shows `names`."""
    if key(cell) in known:
        return known[key(cell)]
    near = get_close_matches(as_text(cell), names[:200], 1)
    hint = f"is it {near[0]!r}?" if near else f"there are {summary.listing(names, 8) or 'none'}"
    raise InputError(f"{shown(cell)} is no {what}: {hint}")


def choice(cell: Cell, choices: Mapping[str, object], what: str) -> str:
    return one_of(cell, {name: name for name in choices}, what, list(choices))


def yes_or_no(cell: Cell) -> bool:
    if key(cell) not in _ANSWERS:
        raise InputError(f"it must be yes or no, not {shown(cell)}")
    return _ANSWERS[key(cell)]


def number(cell: Cell, *, seconds: float = 0, positive: bool = False) -> float:
    """With the `seconds` of a time unit, it may be a duration too."""
    measure = measure_of(cell)
    if measure is None or measure.pieces not in (0, 1) or (measure.seconds and not seconds):
        raise InputError(f"it must be a number, not {shown(cell)}")
    if isinstance(cell, str) and re.match(r"[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,])", cell):
        raise InputError(
            f"{shown(cell)} is text, whose mark may be for decimals or thousands: enter a number"
        )
    value = cell if isinstance(cell, float) else Numbers([cell], None).value(cell)
    return checks.amount(
        value * 60 / seconds if measure.seconds else value, "it", positive=positive
    )


def count(cell: Cell, most: int) -> int:
    value = number(cell)
    if not (value.is_integer() and 1 <= value <= most):
        raise InputError(f"it must be a whole number from 1 to {most}, not {value:g}")
    return int(value)


@lru_cache(4096)
def moment(cell: Cell) -> date:
    """A spreadsheet can't tell midnight from a date alone, so that is a `date`."""
    text = as_text(cell)
    if isinstance(cell, float) and dates.SERIALS[0] < cell < dates.SERIALS[1]:
        text = dates.of_serial(cell)
    if isinstance(cell, Minutes) or not dates.looks_like(text):
        raise InputError(f"it must be a date, as in 2027-03-01 14:00, not {shown(cell)}")
    try:
        (found,), assumed = dates.read([text], lambda _: "", clock.beginning(date(2000, 1, 1)))
    except InputError as error:
        raise InputError(str(error).removeprefix(": ")) from None
    if assumed or found is None:
        raise InputError(f"write {shown(cell)} with its year and no time zone: 2027-03-01 14:00")
    return found


def day(cell: Cell) -> date:
    if type(found := moment(cell)) is not date:
        raise InputError("it must be a whole day: part of one belongs on the sheet Downtime")
    return found


def time_of_day(cell: Cell) -> int:
    """In minutes from midnight."""
    if isinstance(cell, float) and 0 <= cell < 1:  # a time that has lost its format
        cell = Minutes(cell * shifts.DAY)
    if isinstance(cell, Minutes):
        if 0 <= cell.count <= shifts.DAY:
            return round(cell.count) % shifts.DAY
    elif re.fullmatch("[0-9:. ]+([ap]m)?", text := _NAMED_TIMES.get(key(cell), key(cell))):
        text = re.sub("(:[0-9]{2}):00", r"\1", text)
        try:
            return shifts.parse(f"Mon {text}-{text}", "")[0].begins
        except InputError:
            pass
    raise InputError("it must be a time of day, such as 06:00")


def weekdays(cell: Cell) -> str:
    try:
        if not re.search("[0-9]", text := as_text(cell)) and shifts.parse(f"{text} 0-24", ""):
            return text
    except InputError:
        pass
    raise InputError(f"it must be days such as Mon-Fri, or Sat, or Mon, Wed, not {shown(cell)}")
