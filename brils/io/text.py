"""From bytes to text, and from text to numbers."""

import codecs
import re

from brils.errors import InputError
from brils.model import checks

_MARKS = {  # UTF-32 first: its little-endian mark starts with that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_NUMBER = re.compile(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|nan|inf|infinity)", re.I)


def decode(data: bytes, encoding: str | None) -> str:
    """The text, with every line ended by a line feed."""
    if encoding is None:
        encoding = next((name for name, marks in _MARKS.items() if data.startswith(marks)), "utf-8")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive: save the table as CSV")
    try:
        text = data.decode(encoding)
    except (LookupError, TypeError):
        raise InputError(f"there is no encoding named {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line} is not {encoding} text: name the encoding, as in --encoding cp1252"
        ) from None
    if "\0" in text:
        raise InputError(f"this is not {encoding} text: if it is UTF-16, give --encoding utf-16-le")
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def to_time(text: str, place: str) -> float:
    if not text:
        raise InputError(f"{place}: the time is missing (write 0 if the job skips the machine)")
    return checks.amount(float(text) if is_number(text) else text, f"{place}: the time")
