"""From a table's rows of headings to its columns, each with the role that its heading gives."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import accumulate

from brils.errors import InputError
from brils.io import headings, rows
from brils.io.grid import Grid
from brils.io.headings import RATE, Heading, Measure
from brils.io.locate import Table
from brils.io.request import Request
from brils.io.roles import TIMES, Role

_PIECES = {Role.TIME: headings.WHOLE_JOB, Role.PER_PIECE: 1.0, Role.RATE: RATE}


@dataclass(eq=False)
class Column:
    at: int
    title: str
    place: str  # with the title
    heading: Heading
    role: Role
    measure: Measure
    key: str | None = None  # in the caller's roles, which no guess overrules
    detail: str = ""  # what the caller put in brackets
    why: str = "by its heading"  # it is left out
    machine: "Column | None" = None  # of a setup
    is_name: bool = False  # of the jobs, which a column of families may be too

    def guess(self, role: Role, why: str = "by its heading") -> None:
        if self.key is None:
            self.role, self.why = role, why

    def in_time_unit(self, seconds: float) -> "Column":
        """As it heads a row of whole times, whose label may name a time unit of its own."""
        own = self.measure.seconds * (self.role != Role.RATE)
        return replace(self, measure=Measure(seconds or own))

    @property
    def handle(self) -> str:
        """What --role calls it."""
        return self.title or self.place


def having(columns: Iterable[Column], *roles: Role) -> list[Column]:
    return [column for column in columns if column.role in roles]


def columns_of(table: Table, request: Request) -> tuple[Grid, list[Column]]:
    """And the rows below the headings."""
    body, titles = table.body, _titles(table)
    upper, is_stacked = table.above, False
    if (
        table.has_header
        and body.height > 1
        and not body.numbers[0].any()
        and rows.are_measures(body.row_texts(0))
    ):
        request.notes.append(f"{body.row_place(0)} is read as more headings")
        upper, titles, is_stacked = titles, body.row_texts(0), True
        body = body.rows(range(1, body.height))
    merged: Iterable[str] = accumulate(upper[1:], lambda before, text: text or before)
    groups = [upper[0] * is_stacked, *merged] if table.has_header else titles
    counts, columns = Counter(titles), []
    for at, (lower, group) in enumerate(zip(titles, groups, strict=True)):
        if lower.strip("-") or not table.has_header:
            title, meaning = _joined(group, lower, is_stacked, is_repeated=counts[lower] > 1)
        else:
            title = meaning = upper[at] if is_stacked or sum(map(bool, upper)) > 1 else ""
        heading = headings.of(meaning)
        place = body.column_place(at) + f" ({title[:40]!r})" * bool(title)
        column = Column(at, title, place, heading, heading.role, heading.measure)
        if counts[lower] > 1 and lower and Role.NOTE in (headings.of(group).role, heading.role):
            column.role = Role.NOTE  # the start or the cost on each machine
        if key := request.given(title, body.column_place(at)):
            _overrule(column, key, request)
        columns.append(column)
    return body, columns


def _joined(upper: str, lower: str, is_stacked: bool, *, is_repeated: bool) -> tuple[str, str]:
    """A title, and all that is said of its column."""
    above, below = headings.of(upper), headings.of(lower)
    if rows.are_time_units([lower]) and upper and (is_stacked or is_repeated):
        return upper, f"{upper} ({lower.strip('()[]')})"
    if below.role == Role.NOTE and is_repeated and not is_stacked:
        return f"{upper} {lower}".strip(), lower
    if upper and (is_stacked or (is_repeated and below.is_measure)):
        return f"{upper} {lower}", lower if below.role == Role.NOTE else f"{upper} {lower}"
    if above.is_measure and below.role == Role.UNKNOWN and not any(below.measure):
        return f"{lower} {upper}" if is_repeated else lower, f"{lower} {upper}"
    return lower, lower


def _overrule(column: Column, key: str, request: Request) -> None:
    role, detail = request.roles[key]
    if role in (Role.JOB, Role.HEADING):  # of the row that it begins
        return
    column.key, column.role, column.detail, column.why = key, role, detail, "as --role says"
    said = headings.of(f"({detail})").measure
    is_known = any(said) or detail in ("", "mm:ss", "day first", "month first")
    if not is_known:
        raise InputError(f"--role: {detail!r} is no time unit, nor 'day first' or 'month first'")
    own, pieces = column.measure, _PIECES.get(role, 0)
    if role == Role.PER_PIECE:
        pieces = next((count for count in (said.pieces, own.pieces) if count > 0), 1)
    if role in TIMES or any(said):
        column.measure = Measure(said.seconds or own.seconds, pieces, own.counted)


def _titles(table: Table) -> list[str]:
    grid = table.grid
    titles = grid.row_texts(0) if table.has_header else [""] * grid.width
    is_short = all(titles[:-1]) and not titles[-1] and grid.numbers[1:, -1].all()
    if is_short and grid.texts[:, 0].all() and headings.numbered_kind(titles[0]) == "machine":
        return ["", *titles[:-1]]  # R writes no heading above the names
    return titles


def kind_of_rows(table: Table) -> str | None:
    """By names such as "M1" or "Job 2", and else by the corner. It is "job", "machine" or None."""
    grid, has_header = table.grid, table.has_header
    across = _majority(grid.row_texts(0)[1:]) if has_header else None
    down = _majority(grid.rows(range(has_header, min(grid.height, 50))).column_texts(0))
    corner = headings.leading_kind(grid.row_texts(0)[0]) if has_header else None
    if across == "machine" or (across is None and corner == "job"):
        return "job"
    return down or corner or (across and "machine")


def _majority(names: list[str]) -> str | None:
    kinds = Counter(map(headings.numbered_kind, names[:1000]))
    return next((kind for kind, count in kinds.items() if 2 * count > kinds.total()), None)


def turned(table: Table) -> Table:
    """The names that stood down the side become the header."""
    corner, side = table.grid.row_texts(0)[0], table.body
    has_names = 2 * side.texts[:, 0].sum() > side.height or (
        table.has_header and (not corner or headings.is_corner(corner))
    )
    return Table(table.grid.turned(), bool(has_names), [""] * table.grid.height, table.captions)
