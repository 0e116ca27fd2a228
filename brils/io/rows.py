"""The role of each row of a table: by its label, and for a subtotal also by its sums."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings
from brils.io.cells import PLAIN, Kind, kind_of
from brils.io.grid import Grid
from brils.io.request import Request
from brils.io.roles import OF_MACHINES, OF_ROWS, Role, flag

_ABOUT = "machine job time fact trait date outcome money per seconds minutes hours amount physical"
_MOST_UNITS = 100  # above which a row is taken for no count of machines
_SURE = 5  # numbers that must add up before a sum is taken for no chance


class Aside(NamedTuple):
    """A row that holds no job."""

    role: Role
    why: str = "by its name"
    key: str | None = None  # in the caller's roles


def role_of(label: str, *, is_last: bool = False) -> Role:
    """Of a row above the jobs or below them. Only below is "Max" or "Load" no job's name."""
    heading = headings.of(label)
    if heading.role in OF_MACHINES or (heading.role == Role.SETUP and not heading.subject):
        return heading.role
    is_plural = heading.is_made_of("machine|uom", "id") and label.lower().endswith(("s", "en"))
    if is_plural or label.lower() in ("count", "parallel", "anzahl", "qty", "quantity"):
        return Role.UNITS
    kinds = "capacity|money|remark" + "|mean|load|amount|due|quantity|priority" * is_last
    is_sum = is_last and heading.is_measure and len(label) > 3  # "Hours"
    return Role.NOTE if is_sum or heading.is_made_of(kinds, _ABOUT) else Role.JOB


def are_time_units(texts: Sequence[str]) -> bool:
    """Such as "min" and "s/pc". The likes of "pcs" and "Unit" may stand among them."""
    filled = [text.strip("()[]") for text in texts if text.strip("-")]
    return any(map(headings.measure_in, filled[:50])) and all(
        headings.measure_in(text) or headings.of(text).is_made_of("uom|piece|physical|date", "time")
        for text in filled
    )


def are_measures(texts: list[str]) -> bool:
    """Whether a row of headings tells of times alone, and needs another to say whose they are."""
    parts = [headings.of(text) for text in texts if text]
    is_split = not texts[0] and any(part.is_measure for part in parts)
    return are_time_units(texts) or (is_split and all(one.role != Role.UNKNOWN for one in parts))


def is_faulty_job(titles: list[str], texts: list[str]) -> bool:
    """Whether a row of text is a job with faulty times, and no header, subtitle or note."""
    corner, *cells = [
        text for pair in zip(titles, texts, strict=True) if any(pair) for text in pair[1:]
    ]
    is_heading = texts == titles or headings.is_corner(corner) or are_time_units(cells)
    return all((corner, *cells)) and not is_heading and role_of(corner, is_last=True) == Role.JOB


def by_label(body: Grid, titles: list[str], request: Request, *, is_long: bool) -> dict[int, Aside]:
    """What is known before the columns are. A row that the caller makes a job is listed too."""
    found: dict[int, Aside] = {}
    for row in np.flatnonzero(~body.numbers.any(axis=1)).tolist():
        texts = body.row_texts(row)
        if texts == titles:
            found[row] = Aside(Role.HEADING)
        elif not is_long and not is_faulty_job(titles, texts):
            found[row] = Aside(Role.NOTE, "no times")
    for is_last in (True, False) * (not is_long):
        for row in range(body.height)[:: -1 if is_last else 1]:
            cells = body.row_texts(row)
            label = cells.pop(int(body.texts[row].argmax()))
            cells = list(filter(None, cells))
            role = role_of(label, is_last=is_last)
            if role == Role.UNITS and not fits(cells, role) and headings.of(label).has("quantity"):
                role = Role.NOTE
            if is_last and len(cells) == 1 < body.width - 1 and re.match(r"\*|.*:", label):
                role = Role.NOTE  # such as "Oven limit:, 180"
            if fits(cells, role) and (role == Role.CALENDAR or body.numbers[row].any()):
                found[row] = Aside(role)
            elif row not in found:
                break
    if sum(body.numbers[row].any() for row in found) == body.numbers.any(axis=1).sum():
        found = {row: one for row, one in found.items() if not body.numbers[row].any()}
    return found | _given(body, request)


def fits(cells: list[str], role: Role) -> bool:
    """Whether cells can be what their label says."""
    if role == Role.UNITS:
        counts = [count_in(text) for text in cells if kind_of(text) == Kind.NUMBER]
        return bool(counts) and all(0 < count <= _MOST_UNITS for count in counts)
    if role == Role.CALENDAR:
        return any(re.search(r"[0-9]:[0-9]{2} ?\W ?[0-9]{1,2}:", text) for text in set(cells))
    return role != Role.JOB


def count_in(text: str) -> int:
    """0 unless it is a whole number."""
    number = float(text) if re.fullmatch(PLAIN, text := text.replace(",", "."), re.I) else 0.0
    return int(number) if number.is_integer() else 0


def _given(body: Grid, request: Request) -> dict[int, Aside]:
    found = {}
    for row in range(body.height if request.roles else 0):
        texts = [body.label(row), *body.row_texts(row)[:3]]
        key = next(filter(None, (request.given(text, body.row_place(row)) for text in texts)), None)
        if key and request.roles[key].role in OF_ROWS:
            found[row] = Aside(request.roles[key].role, "as --role says", key)
        elif key and key.casefold().split()[:1] in (["line"], ["row"]) and not body.is_turned:
            raise InputError(f"--role: {key} is a row, which may be {', '.join(OF_ROWS)}")
    return found


def subtotals(
    body: Grid, labels: list[int], figures: NDArray[np.float64], names: list[str], request: Request
) -> dict[int, Aside]:
    """Among rows that seem to be jobs. `labels` are the columns that may hold a word for it."""
    found, doubtful = {}, {}
    for column in labels:
        texts = body.column_texts(column)
        totals = headings.totals_among(set(texts))
        for row in (row for row, text in enumerate(texts) if text in totals):
            heading = totals[texts[row]]
            if heading.is_made_of("total", _ABOUT) or "total" in heading.words[-1].kinds:
                found[row] = Aside(Role.SUBTOTAL)
            else:  # as "Total Care" is
                doubtful[row] = texts[row]
    for step in 1, -1:  # a sum stands below its group, or above
        if sums := _sums(figures, names, range(body.height)[::step], found, doubtful):
            found = dict.fromkeys(sums, Aside(Role.SUBTOTAL, "the sum of the others")) | found
            break
    for row in sorted(doubtful.keys() - found.keys())[:3]:
        request.notes.append(
            f"{body.row_place(row)} ({doubtful[row][:40]!r}) is read as a job, as it is no sum of "
            f"others; if it is none, give {flag(body.row_place(row), Role.SUBTOTAL)}"
        )
    return found


def _sums(
    figures: NDArray[np.float64],
    names: list[str],
    order: range,
    known: dict[int, Aside],
    doubtful: dict[int, str],
) -> list[int]:
    """Rows that add up a group, or all. A named one counts only if every job is in some group."""
    sizes = figures.sum(axis=1).tolist()
    marked: list[int] = []
    named: list[int] = []
    jobs: list[int] = []
    start, in_group, in_all = 0, 0.0, 0.0  # the group is jobs[start:]
    for row in order:
        is_marked = row in doubtful or (not names[row] and any(names))
        options = [(start, in_group), (0, in_all)] * (row not in known)
        if row in known or any(
            abs(sizes[row] - size) <= 0.005 * size
            and is_total(
                figures[row],
                figures[jobs[first:]].T,
                names[row],
                [names[job] for job in jobs[first:]],
                is_marked=is_marked,
            )
            for first, size in options
        ):
            (marked if is_marked or row in known else named).append(row)
            start, in_group = len(jobs), 0.0
        else:
            jobs.append(row)
            in_group, in_all = in_group + sizes[row], in_all + sizes[row]
    is_grouped = start == len(jobs) and (order.step == 1 or len(named) > 1)
    if named and not is_grouped and order.step == 1:  # those were jobs, but the last may sum all
        *others, last = sorted([*jobs, *named])
        if is_total(figures[last], figures[others].T, names[last], [names[job] for job in others]):
            marked.append(last)
    return [row for row in marked + named * is_grouped if row not in known]


def is_total(
    line: NDArray[np.float64],
    parts: NDArray[np.float64],
    name: str,
    others: list[str],
    *,
    is_marked: bool = False,
) -> bool:
    """Whether each of a line's values is the sum of a row of `parts`, and not by chance."""
    is_whole = (line == np.rint(line)).all() and (parts == np.rint(parts)).all()
    if not parts.size or not np.allclose(line, parts.sum(axis=1), 0 if is_whole else 0.005, 0):
        return False
    if is_marked:
        return bool(name) or min(parts.shape) > 1
    return bool(
        min(parts.shape) >= 2
        and np.count_nonzero(parts) >= (_SURE if any(others) else 8)
        and (parts > 0).sum(axis=1).max() > 1
        and not (headings.stem(name) and headings.stem(name) in map(headings.stem, others))
    )
