"""A CSV table of times, with or without names in its first row and first column."""

import csv
import io
import re
import warnings

from brils.errors import InputError, InputWarning
from brils.io.text import is_number, to_time
from brils.model.instance import Instance, check_size

_NAMES_HEADING = re.compile(
    r"|#|((job|order|part|product|item|task|machine)s?[ _-]?)?(id|name|no\.?|number|)", re.I
)
_NO_OPERATION = re.compile(r"(grand )?total( time)?|sum|due([ _]?date)?|quantity|qty", re.I)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def parse(text: str, name: str, jobs_in: str | None) -> Instance:
    delimiter = _delimiter(text)
    lines, rows = zip(*_rows(text, delimiter), strict=True)
    if len(rows) > 1 and not any(rows[0][1:]) and any(rows[1][1:]) and _is_text(rows[0][0]):
        raise InputError(f"line {lines[0]} has a single cell: the table must start the file")
    has_header, has_labels = _find_names(rows)
    left = int(has_labels)
    across = rows[0][left:] if has_header else None
    down = [row[0] for row in rows[has_header:]] if has_labels else None
    height, width = len(rows) - has_header, len(rows[0]) - left
    check_size(*((width, height) if jobs_in == "columns" else (height, width)))
    _check_names(across, [f"line {lines[0]}, column {left + i + 1}" for i in range(width)])
    _check_names(down, [f"line {line}, column 1" for line in lines[has_header:]])

    times = []
    for line, row in zip(lines[has_header:], rows[has_header:], strict=True):
        if len(row) != len(rows[0]):
            raise InputError(
                f"line {line} has {len(row)} cells, but line {lines[0]} has {len(rows[0])}"
            )
        places = (f"line {line}, column {column}" for column in range(left + 1, len(row) + 1))
        times.append(list(map(_time, row[left:], places, [delimiter] * width)))
    if jobs_in == "columns":
        return Instance(
            list(zip(*times, strict=True)), job_names=across, machine_names=down, name=name
        )
    return Instance(times, job_names=down, machine_names=across, name=name)


def _delimiter(text: str) -> str:
    """A comma may also stand inside numbers and names, so the others go first."""
    first_line = re.sub(r'"[^"]*"', "", text.lstrip("\n ")).partition("\n")[0]
    return next((mark for mark in "\t;|" if mark in first_line), ",")


def _rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """Line numbers and trimmed cells, without empty rows and the empty columns at the sides."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    rows = [(line, row) for line, row in rows if any(row)]
    if not rows:
        raise InputError("the table has only empty cells")
    width = max(max(i for i, cell in enumerate(row, 1) if cell) for _, row in rows)
    return [(line, row[:width]) for line, row in rows]


def _is_text(cell: str) -> bool:
    return not is_number(cell.replace(",", "."))


def _find_names(rows: tuple[list[str], ...]) -> tuple[bool, bool]:
    """Whether the first row holds names, and whether the first column does."""
    corner, *headings = rows[0]
    names_corner = _NAMES_HEADING.fullmatch(corner) is not None and bool(headings)
    has_header = names_corner or all(map(_is_text, rows[0]))
    first_cells = [row[0] for row in rows[has_header:]]
    return has_header, names_corner or 2 * sum(map(_is_text, first_cells)) > len(first_cells)


def _check_names(names: list[str] | None, places: list[str]) -> None:
    seen: dict[str, str] = {}
    for name, place in zip(names or (), places, strict=False):
        if not name:
            raise InputError(f"{place}: the name is missing")
        if _NO_OPERATION.fullmatch(name):
            raise InputError(f"{place}: {name!r} is neither a job nor a machine: remove it")
        if seen.setdefault(name, place) != place:
            raise InputError(f"{place}: the name {name!r} is already used at {seen[name]}")


def _time(cell: str, place: str, delimiter: str) -> float:
    if _THOUSANDS_OR_DECIMALS.fullmatch(cell) and ("," in cell or delimiter == ";"):
        message = "a mark before three digits is read as a decimal mark, not as thousands"
        warnings.warn(message, InputWarning, stacklevel=1)
    return to_time(cell if _is_text(cell) else cell.replace(",", "."), place)
