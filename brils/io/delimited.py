"""From CSV and its kin to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from brils.errors import InputError
from brils.io.cells import Kind, kind_of
from brils.io.grid import Grid, grid_of, without_repeated_gaps

_DECLARED = re.compile(r'"?sep=(.)"?\n')  # Excel's own first line
_SAMPLE = 200  # lines


def read(text: str) -> Grid:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        # A comma or a space may also stand inside numbers and names, so the others go first.
        sample = "".join(islice(io.StringIO(text.lstrip()[:100_000]), _SAMPLE))
        delimiter = max("\t;|, ", key=lambda mark: _merit(sample, mark))
    rows = without_repeated_gaps(_rows(text, delimiter))
    return grid_of(rows, usual_mark="." if delimiter == "," else None)


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Line numbers and trimmed cells. Comments and Markdown's rules count as empty."""
    lines = map(str.strip, io.StringIO(text)) if delimiter == " " else io.StringIO(text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if delimiter == " " and row and row[0].startswith(("#", "//")):
                continue
            if not (delimiter == "|" and re.fullmatch(r"[ :-]*--[ :-]*", "".join(row))):
                yield reader.line_num, list(map(str.strip, row))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _merit(sample: str, delimiter: str) -> int:
    """The rows in which it sets a number apart. For a space or a comma, those of one width."""
    try:
        rows = [row for _, row in _rows(sample, delimiter)]
    except InputError:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1 and Kind.NUMBER in map(kind_of, row))
    if delimiter in ", ":
        return max(widths.values(), default=0) or int(delimiter == ",")
    return 2 * widths.total()
