"""The role of each column of a table: its heading's, as far as its cells bear that out."""

import re

from brils.io import dates, headings
from brils.io.cells import as_text, in_parts
from brils.io.request import pick
from brils.io.roles import OF_MACHINES, TIMES, Role
from brils.io.tables import labels
from brils.io.tables.table import Column, Table
from brils.model import frames

_FIGURE = r"(?:~|ca\.? ?|approx\.? ?)?([0-9]+(?:\.[0-9]+)?)"
_SEVERAL = re.compile(
    rf"{_FIGURE}(?: ?([;+&/\u2013-]|, | or | to | \(| ) ?{_FIGURE}\)?)?(?: ?min|[?*])?"
)


def confirm(table: Table) -> None:
    """Of headings that may mean several things, in any layout."""
    for column in table.columns:
        heading, role, words = column.heading, column.role, _words(column)
        if role == Role.TIME_UNIT:
            if not any(map(headings.measure_in, words)):
                is_of_time = table.columns[column.at - 1].heading.is_measure  # so it is told
                other = Role.UNKNOWN if is_of_time and words else Role.NOTE
                column.guess(Role.QUANTITY if heading.has("amount") and not words else other)
        elif role == Role.CALENDAR and not labels.fits(words, role):
            column.guess(Role.NOTE)
        elif heading.is_made_of("ship", "job"):
            is_dated = column.has_serials or any(map(dates.looks_like, words))
            column.guess(Role.DUE if is_dated else Role.NOTE)
        elif words and not column.has_numbers:
            is_open = role in (Role.UNKNOWN, *TIMES) and max(map(len, words)) > 1  # "S" is a size
            if is_open and labels.are_time_units(words):
                column.guess(Role.TIME_UNIT)
            elif _are_kinds([word for word in words if word != column.title]) or (
                heading.is_made_of("time|base")  # "per piece" or "per batch"
                and all(headings.of(word).measure.pieces for word in words)
            ):
                column.guess(Role.KIND)
    table.kinds = next(iter(table.having(Role.KIND)), None)


def _words(column: Column) -> list[str]:
    """Each of its texts once."""
    cells = column.cells if column.has_text else None
    return list(map(as_text, cells.distinct(cells.texts).values())) if cells else []


def _are_kinds(words: list[str]) -> bool:
    """Such as "Setup" and "Run"."""
    kinds = [headings.of(word) for word in words[:10]]
    are_setups = {kind.has("setup") for kind in kinds}
    return len(are_setups) == 2 and all(kind.is_measure for kind in kinds)


def sort_out(table: Table) -> None:
    """Where each row is a job: which columns are machines, and which has the names."""
    wanted = chosen(table)
    names: list[Column] = []
    timed: list[Column] = []
    numbers, texts = table.rows.numbers.sum(axis=0), table.rows.texts.sum(axis=0)
    has_titles = any(column.title for column in table.columns)
    for column in table.columns:
        at, heading, role = column.at, column.heading, column.role
        is_corner = headings.is_corner(column.title) or (not column.title and has_titles)
        is_first = at == 0 and is_corner and len(table.columns) > 1
        if column in wanted or (column.key and role in (Role.MACHINE, *TIMES)):
            timed.append(column)
        elif role == Role.NAME or (is_first and not column.key and role != Role.NOTE):
            names.append(column)
        elif role in OF_MACHINES:
            column.guess(Role.NOTE, "each row is read as a job")
        elif column.key or role not in (Role.UNKNOWN, Role.MACHINE, Role.STEP, *TIMES):
            may_name = role == Role.FAMILY or (heading.has("trait") and not heading.has("fact"))
            names += [column] * bool(may_name and texts[at] and column.key is None)
        elif numbers[at] + texts[at] == 0:
            column.guess(Role.UNKNOWN, "empty")
        elif heading.is_made_of("step") and heading.has("fact"):  # "Sequence"
            column.guess(Role.NOTE)
        elif (
            headings.numbered_kind(column.title) == "machine"
            or (names and _are_times(column))
            or (numbers[at] and (timed or not (texts[at] > numbers[at] or _are_ids(column, names))))
        ):
            timed.append(column)
        else:
            names.append(column)
    for column in timed:
        column.role = column.role if column.role in TIMES else Role.TIME
        if wanted and column not in wanted:
            column.guess(Role.UNKNOWN, "not chosen")
    _name_jobs(table, names)


def chosen(table: Table) -> list[Column]:
    """Those that --columns names."""
    aliases = [
        [*others, column.heading.subject.upper() * (column.heading.role != Role.SETUP)]
        for column, others in zip(table.columns, table.rows.column_aliases(), strict=True)
    ]
    titles = [column.title for column in table.columns]
    return [table.columns[at] for at in pick(table.request.columns or [], titles, aliases)]


def _are_times(column: Column) -> bool:
    """Of texts such as "12; 15" and "10-15", which are refused, where others are left out."""

    def is_one(text: str) -> bool:
        if (match := _SEVERAL.fullmatch(text)) is None:
            return column.has_numbers and bool(in_parts(text, least=1))
        low, high = float(match[1]), float(match[3] or 0)
        return match[2] is None or match[2] in (";", "+", " (") or low < high <= 4 * low

    texts = set(_words(column)) - {"x", "X"}
    is_timed = column.measure.seconds and all(text[0].isdigit() for text in texts)
    return bool(texts) and (bool(is_timed) or all(map(is_one, texts)))


def _are_ids(column: Column, names: list[Column]) -> bool:
    """Whether numbers before the first machine are no times, though no heading says so."""
    later = column.table.figures[:, column.at + 1 :]
    ids = [text for text, is_one in zip(column.texts, column.numbers, strict=True) if is_one]
    are_distinct = len(set(ids)) == len(ids) > 2 and all(map(str.isdigit, ids))
    if not (are_distinct and later.size) or any(column.measure):
        return False
    first, is_named = int(ids[0][:18]), bool(names)
    is_long = min(map(len, ids)) > 3 + is_named
    return (
        (headings.count_up(ids) and (first <= 1 or first > 100 or len(ids) > 3 + 3 * is_named))
        or (len(ids) > 5 and set(ids) == set(map(str, range(1, len(ids) + 1))))
        or any(len(text) > 1 and text[0] == "0" for text in ids)
        or (is_long and frames.dwarfs(column.figures[column.numbers], later.max(axis=0)))
    )


def _name_jobs(table: Table, options: list[Column]) -> None:
    def merit(column: Column) -> tuple[bool, ...]:
        texts = column.texts
        is_of_jobs = column.heading.is_made_of("job|product", "id name") and len(column.title) > 1
        are_distinct = len(set(texts)) == len(texts) and all(texts)
        return column.key is not None, is_of_jobs, are_distinct, column.has_text

    table.names = names = max(options, key=merit, default=None)
    for column in (column for column in options if column.role != Role.FAMILY):
        is_known = column.heading.role in (Role.NAME, Role.NOTE)
        column.guess(Role.NAME if column is names else Role.NOTE if is_known else Role.UNKNOWN)
        column.why = "no times"
    if names and not (names.has_text or names.key or headings.is_corner(names.title)):
        table.request.notes.append(f"{names.place} is read as the jobs' names")
    if names and not table.kinds and _has_kinds(names.texts[:10]):
        table.kinds = names
        table.request.notes.append("a job's rows for setup and run are added up")


def _has_kinds(names: list[str]) -> bool:
    """Such as "Gate setup" and "Gate run"."""
    parts = list(map(headings.of, names))
    setups = {part.subject for part in parts if part.has("setup")} - {""}
    others = {part.subject for part in parts if not part.has("setup")}
    return len(setups & others) > 1
