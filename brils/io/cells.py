"""What a cell holds: nothing, a number or a duration in one of many spellings, or text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

from brils.io.request import Request


@dataclass(frozen=True)
class Minutes:
    """A workbook's duration."""

    count: float

    def __float__(self) -> float:
        return self.count


Cell: TypeAlias = str | float | Minutes


class Kind(Enum):
    EMPTY, NUMBER, TEXT = range(3)


_BLANKS = {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "#n/a", "none", "null"}
_MINUTES_IN = dict.fromkeys(["s", "sec", "secs", "seconds"], 1 / 60)
_MINUTES_IN |= dict.fromkeys(["min", "mins", "minute", "minutes"], 1.0)
_MINUTES_IN |= dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 60.0)
_SPACERS = " '\u2019\u00a0\u202f\u2009"  # that only ever group thousands

PLAIN = r"[+-]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|nan|inf|infinity)"
_GROUPED = rf"[0-9]{{1,3}}([.,{_SPACERS}])[0-9]{{3}}(?:\2[0-9]{{3}})*(?:(?!\2)[.,][0-9]+)?"
_WITH_COMMA = r"[0-9]*,[0-9]+(?:e[+-]?[0-9]+)?"
_NUMBER = re.compile(
    rf"({PLAIN}|[+-]?{_GROUPED}|[+-]?{_WITH_COMMA})\s*({'|'.join(_MINUTES_IN)})?", re.IGNORECASE
)
_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def as_text(cell: Cell) -> str:
    return " ".join(cell.split()) if isinstance(cell, str) else f"{float(cell):.15g}"


def kind_of(cell: Cell) -> Kind:
    if not isinstance(cell, str) or _NUMBER.fullmatch(cell) or _CLOCK.fullmatch(cell):
        return Kind.NUMBER
    return Kind.EMPTY if cell.casefold() in _BLANKS else Kind.TEXT


def is_duration(cell: Cell) -> bool:
    """Of a cell of the kind NUMBER."""
    if not isinstance(cell, str):
        return isinstance(cell, Minutes)
    match = _NUMBER.fullmatch(cell)
    return match is None or bool(match[3])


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
        """Of a cell of the kind NUMBER."""
        if not isinstance(cell, str):
            number, minutes = float(cell), 1.0 if isinstance(cell, Minutes) else None
        elif clock := _CLOCK.fullmatch(cell):
            hours, whole, seconds = (float(part.replace(",", ".")) for part in clock.groups("0"))
            number, minutes = 60 * hours + whole + seconds / 60, 1.0
        else:
            match = _NUMBER.fullmatch(cell)
            assert match is not None
            number, minutes = self._figure(match[1]), _MINUTES_IN.get((match[3] or "").lower())
        self._has_durations |= minutes is not None
        self._has_plain |= minutes is None and number != 0
        return number * (minutes or 1)

    def tell(self, request: Request) -> None:
        if self._doubt is not None:
            request.notes.append(
                f"{self._doubt!r} is read as {self._figure(self._doubt):g}, though its mark may be "
                "for decimals or for thousands; if that is wrong, save the times without it"
            )
        if self._has_durations:
            plain = ", and so are the plain numbers beside them" * self._has_plain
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
