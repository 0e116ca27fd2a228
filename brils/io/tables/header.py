"""From a table's rows of headings to its columns, each with the role that its heading gives."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate

from brils.errors import InputError
from brils.io import headings
from brils.io.headings import RATE, WHOLE_JOB, Measure
from brils.io.request import Request
from brils.io.roles import TIMES, Role
from brils.io.tables import labels
from brils.io.tables.locate import Block
from brils.io.tables.table import Column, Table

_PIECES = {Role.TIME: WHOLE_JOB, Role.PER_PIECE: 1.0, Role.RATE: RATE}


def table_of(block: Block, request: Request) -> Table:
    body, titles = block.body, _titles(block)
    upper, is_stacked = block.above, False
    is_wordy = block.has_header and body.height > 1 and not body.numbers[0].any()
    if is_wordy and labels.are_measures(body.row_texts(0)):
        request.notes.append(f"{body.row_place(0)} is read as more headings")
        upper, titles, is_stacked, body = titles, body.row_texts(0), True, body.below(0)
    merged: Iterable[str] = accumulate(upper[1:], lambda before, text: text or before)
    groups = [upper[0] * is_stacked, *merged] if block.has_header else titles
    counts, table = Counter(titles), Table(body, request)
    for at, (lower, group) in enumerate(zip(titles, groups, strict=True)):
        if lower.strip("-") or not block.has_header:
            title, meaning = _joined(group, lower, is_stacked, is_repeated=counts[lower] > 1)
        else:
            title = meaning = upper[at] if is_stacked or sum(map(bool, upper)) > 1 else ""
        column = Column(table, at, title, meaning)
        if counts[lower] > 1 and lower and headings.of(group).role == Role.NOTE:
            column.role = Role.NOTE  # the start or the cost on each machine
        if key := request.given(title, body.column_place(at)):
            _overrule(column, key, request)
        table.columns.append(column)
    return table


def _titles(block: Block) -> list[str]:
    grid = block.grid
    titles = grid.row_texts(0) if block.has_header else [""] * grid.width
    is_short = all(titles[:-1]) and not titles[-1] and grid.numbers[1:, -1].all()
    if is_short and grid.texts[:, 0].all() and headings.numbered_kind(titles[0]) == "machine":
        return ["", *titles[:-1]]  # R writes no heading above the names
    return titles


def _joined(upper: str, lower: str, is_stacked: bool, *, is_repeated: bool) -> tuple[str, str]:
    """A title, and all that is said of its column."""
    above, below = headings.of(upper), headings.of(lower)
    if labels.are_time_units([lower]) and upper and (is_stacked or is_repeated):
        return upper, f"{upper} ({lower.strip('()[]')})"
    if below.role == Role.NOTE and (is_repeated or is_stacked):
        return f"{upper} {lower}".strip(), lower
    if upper and (is_stacked or (is_repeated and below.is_measure)):
        return f"{upper} {lower}", f"{upper} {lower}"
    if above.is_measure and below.role == Role.UNKNOWN and not any(below.measure):
        return f"{lower} {upper}" if is_repeated else lower, f"{lower} {upper}"
    return lower, lower


def _overrule(column: Column, key: str, request: Request) -> None:
    role, detail = request.roles[key]
    if role in (Role.JOB, Role.HEADING):  # of the row that it begins
        return
    column.key, column.role, column.detail, column.why = key, role, detail, "as --role says"
    said, own = headings.of(f"({detail})").measure, column.measure
    if not any(said) and detail not in ("", "day first", "month first"):
        raise InputError(f"--role: {detail!r} is no time unit, nor 'day first' or 'month first'")
    pieces = _PIECES.get(role, 0)
    if role == Role.PER_PIECE:
        pieces = next((count for count in (said.pieces, own.pieces) if count > 0), 1)
    if role in TIMES or any(said):
        column.measure = Measure(said.seconds or own.seconds, pieces, own.counted)
