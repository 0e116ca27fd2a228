"""What `read` takes: a path, an open file or a DataFrame; and from bytes to text."""

import codecs
import os
from pathlib import PurePath
from typing import IO, Any, Protocol, TypeAlias

from brils import files
from brils.errors import InputError
from brils.io.cells import cell_of
from brils.io.grid import Grid, check_cells, grid_of_values
from brils.io.request import Request
from brils.model import checks

MAX_BYTES = 50_000_000
_MARKS = {  # UTF-32 first: its little-endian mark starts with that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


class DataFrame(Protocol):
    """Of pandas or polars."""

    @property
    def columns(self) -> Any: ...


Source: TypeAlias = files.AnyPath | IO[str] | IO[bytes] | DataFrame


def load(source: Any) -> tuple[bytes | str | Grid, str]:
    """Its content, and what messages call it."""
    kind = type(source)  # for a DataFrame has an attribute for each of its columns
    if hasattr(kind, "collect"):
        raise InputError(f"the source is a {kind.__name__}: call its collect() first")
    if hasattr(kind, "iloc") and hasattr(kind, "columns"):
        return grid_of_values(_of_pandas(source), cell_of), "DataFrame"
    if hasattr(kind, "iter_columns"):
        check_cells(*source.shape)
        return grid_of_values([source.columns, *source.rows()], cell_of), "DataFrame"
    if isinstance(source, str | os.PathLike) or not hasattr(source, "read"):
        content, name = files.read_bytes(source, MAX_BYTES + 1), str(source)
    else:
        own = getattr(source, "name", None)
        name = str(own).strip("<>") if isinstance(own, str | PurePath) else "file"
        try:
            content = source.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:  # it is closed, or not in its encoding
            raise InputError(f"{name} can't be read: {error}") from None
    if not isinstance(content, bytes | str):
        raise InputError(f"{name} gives neither text nor bytes, but {checks.describe(content)}")
    if len(content) > MAX_BYTES:
        raise InputError(f"{name}: the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    return content, name


def _of_pandas(frame: Any) -> list[Any]:
    """Labels that only count the rows or the columns are no names."""
    check_cells(*frame.shape)
    index, labels = frame.index, frame.columns
    rows: list[Any] = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    header = [list(labels.get_level_values(level)) for level in range(labels.nlevels)]
    header = [
        [None if str(text).startswith("Unnamed: ") else text for text in row] for row in header
    ]
    if list(labels) == list(range(len(labels))):
        header = []
    if index.dtype.kind in "iu" and index.name is None:
        return header + rows
    corners = [[None] * index.nlevels] * (len(header) - 1) + [list(index.names)] * bool(header)
    sides = [label if index.nlevels > 1 else [label] for label in index]
    return [[*side, *row] for side, row in zip(corners + sides, header + rows, strict=True)]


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
