"""From bytes to text."""

import codecs

from brils.errors import InputError
from brils.io.request import Request

_MARKS = {  # UTF-32 first: its little-endian mark starts with that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def decode(data: bytes | str, request: Request) -> str:
    """The text, with every line ended by a line feed."""
    text = data if isinstance(data, str) else _decoded(data, request)
    if "\0" in text:
        raise InputError("this is neither text nor a workbook; if it is text, give --encoding")
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _decoded(data: bytes, request: Request) -> str:
    encoding = request.encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"there is no encoding named {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding:
            raise InputError(
                f"line {line} is not {encoding} text: give another --encoding"
            ) from None
        text = data.decode("cp1252", "replace")
        request.notes.append(
            f"line {line} is not UTF-8, so the file is read as cp1252 (Western European); "
            "if names look wrong, give --encoding"
        )
    return text


def _marked_encoding(data: bytes) -> str | None:
    """By a byte-order mark, or by the zeros that UTF-16 puts beside every digit."""
    for name, marks in _MARKS.items():
        if data.startswith(marks):
            return name
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if abs(odd - even) > len(data[:2000]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
