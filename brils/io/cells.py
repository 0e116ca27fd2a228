"""What a cell holds: nothing, a number or a duration in one of many spellings, or text."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import Enum
from functools import lru_cache
from typing import Any, TypeAlias

from brils.io import headings
from brils.io.headings import RATE, Measure
from brils.io.request import Request
from brils.model import checks


@dataclass(frozen=True)
class Minutes:
    """A workbook's duration."""

    count: float

    def __float__(self) -> float:
        return self.count


Cell: TypeAlias = str | float | Minutes


class Kind(Enum):
    EMPTY, NUMBER, TEXT = range(3)


_BLANKS = {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "#n/a", "none", "null", "n.a.", "k.a."}
_PLAIN, _IN_MINUTES = Measure(), Measure(60)
_SPACERS = " '\u2019\u00a0\u202f\u2009"  # that only ever group thousands

PLAIN = r"[+-]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|nan|inf|infinity)"
_GROUPED = rf"[0-9]{{1,3}}([.,{_SPACERS}])[0-9]{{3}}(?:\2[0-9]{{3}})*(?:(?!\2)[.,][0-9]+)?"
_WITH_COMMA = r"[0-9]*,[0-9]+(?:e[+-]?[0-9]+)?"
_FIGURE = rf"({PLAIN}|[+-]?{_GROUPED}|[+-]?{_WITH_COMMA})"
_NUMBER = re.compile(rf"{_FIGURE}\s*((?:/|[^\W\d_])[\w /.]{{0,24}})?", re.IGNORECASE)
_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_PART = r"(?:([0-9]{1,9}(?:[.,][0-9]{1,9})?)\s?(?:%s)\.?,?\s?)?"
_IN_PARTS = re.compile(  # "1 day 03:00:00", "1h 30m", "1h30" and "PT1H30M"
    "(?:P(?=[0-9]+D|T))?"
    + _PART % "d|days?|tage?|jours?|d[ií]as?|天"
    + "T?"
    + _PART % "h|hrs?|hours?|std|小时|時間"
    + _PART % "m|mins?|minutes?|分钟?|(?<=h[0-9]{2})$"
    + _PART % "s|secs?|seconds?|秒"
    + f"({_CLOCK.pattern})?",
    re.IGNORECASE,
)
_ISO_DURATION = re.compile(r"PT([0-9]{1,9})H([0-9]{1,2})M([0-9]{1,2}(?:\.[0-9]+)?)S")
_EPOCHS = datetime(1899, 12, 31), datetime(1904, 1, 1)  # day 0 of Excel's two calendars
_SIMPLE = re.compile(r"[0-9]+(?:\.[0-9]{1,2})?")  # as most are
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def cell_of(value: Any) -> Cell:
    """Of a workbook or a DataFrame, where NaN is an empty cell."""
    if type(value) in (int, float):
        return float(value) if value == value else ""
    if (duration := _duration(value)) is not None:
        return Minutes(round(duration.total_seconds(), 3) / 60)
    if isinstance(value, str) or value is None:
        return (value or "").strip()
    return str(value) if (number := checks.as_float(value)) is None else number


def _duration(value: object) -> timedelta | None:
    """From 24:00 on, one comes as an early date, or out of an ods file as text."""
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        moment = moment.replace(tzinfo=None)
        return next((moment - day for day in _EPOCHS if 0 <= (moment - day).days < 60), None)
    if isinstance(value, str) and (iso := _ISO_DURATION.fullmatch(value)):
        return timedelta(hours=int(iso[1]), minutes=int(iso[2]), seconds=float(iso[3]))
    return value if isinstance(value, timedelta) else None


def as_text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{float(cell):.15g}"
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def kind_of(cell: Cell) -> Kind:
    if not isinstance(cell, str) or measure_of(cell) is not None:
        return Kind.NUMBER
    return Kind.EMPTY if cell.casefold() in _BLANKS else Kind.TEXT


def measure_of(cell: Cell) -> Measure | None:
    """What a cell itself says that its number is in. None if it holds none."""
    if not isinstance(cell, str):
        return _IN_MINUTES if isinstance(cell, Minutes) else _PLAIN
    if _SIMPLE.fullmatch(cell):
        return _PLAIN
    if (match := _NUMBER.fullmatch(cell)) and (measure := _suffix(match[3])) is not None:
        return measure
    if not (cell[:1].isdigit() or cell[:1] == "P"):
        return None
    is_duration = _CLOCK.fullmatch(cell) or in_parts(cell, least=1 if cell[:1] == "P" else 2)
    return _IN_MINUTES if is_duration else None


@lru_cache(1024)
def _suffix(text: str | None) -> Measure | None:
    return _PLAIN if text is None else headings.measure_in(text)


def in_parts(text: str, *, least: int) -> Minutes | None:
    """A duration of at least so many parts. One alone, such as "45m", may be a length."""
    match = _IN_PARTS.fullmatch(text)
    parts = match.groups()[:5] if match else ()
    if sum(map(bool, parts)) < least:
        return None
    *counts, clock = (part or "0" for part in parts)
    scaled = zip(counts, (1440, 60, 1, 1 / 60), strict=True)
    return Minutes(sum(float(n.replace(",", ".")) * size for n, size in scaled) + _clock(clock))


def _clock(text: str) -> float:
    parts = [float(part) for part in text.replace(",", ".").split(":")]
    hours, minutes, seconds = [*parts, 0, 0][:3]
    return 60 * hours + minutes + seconds / 60


class Numbers:
    """Reads the numbers of one table. In 1.250 the mark is whatever the other cells show it to be.

    `usual_mark` is the decimal mark that the kind of file suggests, if it does.
    """

    def __init__(self, cells: Iterable[Cell], usual_mark: str | None) -> None:
        self._doubt: str | None = None
        self._has_durations, self._has_plain = False, False
        texts = {cell for cell in cells if isinstance(cell, str)}
        figures = [match[1] for text in texts if (match := _NUMBER.fullmatch(text))]
        shown = {_decimal_mark(text) for text in figures if not _DOUBTFUL.fullmatch(text)} - {""}
        doubtful = sorted(filter(_DOUBTFUL.fullmatch, figures))
        self._mark = shown.pop() if len(shown) == 1 else None
        if doubtful and self._mark is None:
            mark = doubtful[0][-4]
            # Beside whole numbers in the hundreds, and none beyond, it is likely one of them.
            widest = max((len(text) for text in figures if text.isdigit()), default=0)
            self._mark = usual_mark or (mark if widest != 3 else ",."[mark == ","])
            if usual_mark is None or any(text[-4] != usual_mark for text in doubtful):
                self._doubt = next((text for text in doubtful if text[-4] != usual_mark), None)

    def value(self, cell: Cell) -> float:
        """Of a cell of the kind NUMBER. A duration is in minutes, and a rate is per minute."""
        measure = measure_of(cell) or _PLAIN
        if not isinstance(cell, str) or _SIMPLE.fullmatch(cell):
            number = float(cell)
        elif (match := _NUMBER.fullmatch(cell)) and _suffix(match[3]) is not None:
            number, minutes = self._figure(match[1]), measure.seconds / 60 or 1
            number = number / minutes if measure.pieces == RATE else number * minutes
        else:
            number = float(in_parts(cell, least=1) or 0)
        self._has_durations |= measure is not _PLAIN
        self._has_plain |= measure is _PLAIN and number != 0
        return number

    def tell(self, request: Request, *, has_time_unit: bool) -> None:
        if self._doubt is not None:
            request.notes.append(
                f"{self._doubt!r} is read as {self._figure(self._doubt):g}, though its mark may be "
                "for decimals or for thousands; if that is wrong, save the times without it"
            )
        if self._has_durations:
            plain = ", and so are the plain numbers beside them" * (self._has_plain > has_time_unit)
            request.notes.append(f"durations are read as minutes (1:30 is 90){plain}")

    def _figure(self, text: str) -> float:
        mark = self._mark if _DOUBTFUL.fullmatch(text) else _decimal_mark(text)
        marks = {ord(other): None for other in ".," + _SPACERS} | {ord(mark or "\0"): "."}
        return float(text.translate(marks))


def _decimal_mark(figure: str) -> str:
    """What a figure shows the decimal mark to be, even if it has none, or else ""."""
    marks = re.findall("[.,]", figure)
    if len(marks) > 1 and marks[-1] == marks[0]:
        return ",."[marks[0] == ","]
    return marks[-1] if marks else ""
