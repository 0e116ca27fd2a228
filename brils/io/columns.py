"""The role of each column of a table: its heading's, as far as its cells bear that out."""

import re

import numpy as np
from numpy.typing import NDArray

from brils.io import dates, headings, machines, rows
from brils.io.cells import in_parts
from brils.io.grid import Grid
from brils.io.header import Column, having
from brils.io.request import Request, pick
from brils.io.roles import TIMES, Role
from brils.model import frames

_FIGURE = r"(?:~|ca\.? ?|approx\.? ?)?([0-9]+(?:\.[0-9]+)?)"
_SEVERAL = re.compile(
    rf"{_FIGURE}(?: ?([;+&/\u2013-]|, | or | to | \(| ) ?{_FIGURE}\)?)?(?: ?min|[?*])?"
)


def confirm(body: Grid, columns: list[Column]) -> None:
    """Of headings that may mean several things, in any layout."""
    for column in columns:
        heading, has_text = column.heading, body.texts[:, column.at].any()
        if column.role == Role.TIME_UNIT:
            if not any(map(headings.measure_in, set(body.column_texts(column.at)) - {""})):
                column.guess(Role.QUANTITY if heading.has("amount") and not has_text else Role.NOTE)
        elif column.role in (Role.UNKNOWN, *TIMES) and not body.numbers[:, column.at].any():
            texts = list(set(body.column_texts(column.at)))
            if max(map(len, texts)) > 1 and rows.are_time_units(texts):  # "S" alone may be a size
                column.guess(Role.TIME_UNIT)
        elif column.role == Role.CALENDAR and not rows.fits(
            body.column_texts(column.at), Role.CALENDAR
        ):
            column.guess(Role.NOTE)
        elif heading.is_made_of("ship", "job") and has_text:
            has_dates = any(map(dates.looks_like, set(body.column_texts(column.at))))
            column.guess(Role.DUE if has_dates else Role.NOTE)


def sort_out(
    body: Grid, columns: list[Column], figures: NDArray[np.float64], request: Request
) -> None:
    """Where each row is a job: which columns are machines, and which has the names."""
    chosen = _chosen(body, columns, request)
    labels: list[Column] = []
    timed: list[Column] = []
    numbers, texts = body.numbers.sum(axis=0), body.texts.sum(axis=0)
    has_titles = any(column.title for column in columns)
    for column in columns:
        at, heading, role = column.at, column.heading, column.role
        is_corner = headings.is_corner(column.title) or (not column.title and has_titles)
        is_first = at == 0 and is_corner and len(columns) > 1
        if column in chosen or (column.key and role in (Role.MACHINE, *TIMES)):
            timed.append(column)
        elif role == Role.NAME or (is_first and not column.key and role != Role.NOTE):
            labels.append(column)
        elif column.key or role not in (Role.UNKNOWN, Role.MACHINE, Role.STEP, *TIMES):
            may_name = role == Role.FAMILY or (heading.has("trait") and not heading.has("fact"))
            labels += [column] * bool(may_name and texts[at] and column.key is None)
        elif numbers[at] + texts[at] == 0:
            column.guess(Role.UNKNOWN, "empty")
        elif heading.is_made_of("step") and heading.has("fact"):  # "Sequence"
            column.guess(Role.NOTE)
        elif headings.numbered_kind(column.title) == "machine" or (
            labels and texts[at] and _are_times(body, column)
        ):
            timed.append(column)
        elif numbers[at] == 0 or (
            not timed and (texts[at] > numbers[at] or _holds_ids(body, column, figures, labels))
        ):
            labels.append(column)
        else:
            timed.append(column)
    for column in timed:
        column.role = column.role if column.role in TIMES else Role.TIME
        if chosen and column not in chosen:
            column.guess(Role.UNKNOWN, "not chosen")
    _name_jobs(body, labels, request)
    machines.review(body, columns, figures, request)


def in_order(body: Grid, columns: list[Column], request: Request) -> list[Column]:
    """The machines."""
    return _chosen(body, columns, request) or having(columns, *TIMES)


def _chosen(body: Grid, columns: list[Column], request: Request) -> list[Column]:
    aliases = [
        [*others, column.heading.subject.upper() * (column.heading.role != Role.SETUP)]
        for column, others in zip(columns, body.column_aliases(), strict=True)
    ]
    titles = [column.title for column in columns]
    return [columns[at] for at in pick(request.columns or [], titles, aliases)]


def _are_times(body: Grid, column: Column) -> bool:
    """Of texts such as "12; 15" and "10-15", which are refused, where others are left out."""

    has_numbers = bool(body.numbers[:, column.at].any())

    def is_one(text: str) -> bool:
        if (match := _SEVERAL.fullmatch(text)) is None:
            return has_numbers and bool(in_parts(text, least=1))
        low, high = float(match[1]), float(match[3] or 0)
        return match[2] is None or match[2] in (";", "+", " (") or low < high <= 4 * low

    texts = set(body.rows(np.flatnonzero(body.texts[:, column.at])).column_texts(column.at))
    texts -= {"x", "X"}
    is_timed = column.measure.seconds and all(text[0].isdigit() for text in texts)
    return bool(texts) and (bool(is_timed) or all(map(is_one, texts)))


def _holds_ids(
    body: Grid, column: Column, figures: NDArray[np.float64], labels: list[Column]
) -> bool:
    """Whether numbers before the first machine are no times, though no heading says so."""
    at = column.at
    if at == body.width - 1 or any(column.measure):
        return False
    ids = body.rows(np.flatnonzero(body.numbers[:, at])).column_texts(at)
    if len(ids) < 3 or len(set(ids)) < len(ids) or not all(map(str.isdigit, ids)):
        return False
    first, is_named = int(ids[0][:18]), bool(labels)
    return (
        (headings.count_up(ids) and (first <= 1 or first > 100 or len(ids) > 3 + 3 * is_named))
        or (len(ids) > 5 and set(ids) == set(map(str, range(1, len(ids) + 1))))
        or any(len(text) > 1 and text[0] == "0" for text in ids)
        or (
            min(map(len, ids)) > 3 + is_named
            and frames.dwarfs(figures[body.numbers[:, at], at], figures[:, at + 1 :].max(axis=0))
        )
    )


def _name_jobs(body: Grid, labels: list[Column], request: Request) -> None:
    def merit(column: Column) -> tuple[bool, ...]:
        texts = body.column_texts(column.at)
        return (
            column.key is not None,
            column.heading.is_made_of("job|product", "id name") and len(column.title) > 1,
            len(set(texts)) == len(texts) and all(texts),
            bool(body.texts[:, column.at].any()),
        )

    names = max(labels, key=merit, default=None)
    for column in labels:
        if column.role != Role.FAMILY:
            is_known = column.heading.role in (Role.NAME, Role.NOTE)
            column.guess(Role.NOTE if is_known else Role.UNKNOWN, "no times")
    if names is not None:
        names.is_name = True
        names.role = Role.FAMILY if names.role == Role.FAMILY else Role.NAME
        if not (body.texts[:, names.at].any() or names.key or headings.is_corner(names.title)):
            request.notes.append(f"{names.place} is read as the jobs' names")
