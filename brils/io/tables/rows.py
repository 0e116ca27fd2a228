"""Sets aside the rows that hold no job: by their labels, and a subtotal also by its sums."""

import re

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.grid import BLANK, Floats
from brils.io.roles import OF_ROWS, Role, flag
from brils.io.tables import labels
from brils.io.tables.table import Column, Table, Verdicts

_SURE = 5  # numbers that must add up before a sum is taken for no chance
_NO_TIMES = Role.NOTE, "no times"
_SUM = Role.SUBTOTAL, "the sum of the others"


def by_caller(table: Table) -> None:
    """A name that both a column and a row have means the column."""
    rows, request = table.rows, table.request
    taken, found = {None, *(column.key for column in table.columns)}, []
    for row in range(rows.height if request.roles else 0):
        texts = [rows.label(row), *rows.row_texts(row)[:3]]
        keys = (request.given(text, rows.row_place(row)) for text in texts)
        key = next((key for key in keys if key not in taken), None)
        if key and request.roles[key].role in OF_ROWS:
            table.given[int(rows.row_numbers[row])] = key
            found.append(row)
        elif key and re.match(r"(line|row) ", key, re.IGNORECASE) and not rows.is_turned:
            raise InputError(f"--role: {key} is a row, which may be {', '.join(OF_ROWS)}")
    table.set_aside(dict.fromkeys(found, (Role.JOB, "")))


def by_label(table: Table) -> None:
    """What is known before the columns are: text alone, and the rows at the top and the foot."""
    rows, titles = table.rows, [column.title for column in table.columns]
    is_wide, has_numbers = table.stations is None, rows.numbers.any(axis=1)
    is_part = table.kinds.cells.filled[:, 0] if table.kinds else np.zeros(rows.height, dtype=bool)
    wordy, edges = {}, {}
    for row in np.flatnonzero(~has_numbers).tolist():
        if (texts := rows.row_texts(row)) == titles:
            wordy[row] = Role.HEADING, ""
        elif is_wide and not is_part[row] and not labels.is_faulty_job(titles, texts):
            wordy[row] = _NO_TIMES
    for is_last in (True, False) * is_wide:
        for row in range(rows.height)[:: -1 if is_last else 1]:
            if not is_part[row] and (role := _role_at_edge(table, row, is_last)):
                edges[row] = role, "by its name"
            elif row not in wordy | edges:
                break
    leaves_jobs = np.delete(has_numbers, list(edges)).any()
    table.set_aside(wordy | edges if leaves_jobs else wordy)


def _role_at_edge(table: Table, row: int, is_last: bool) -> Role | None:
    cells = table.rows.row_texts(row)
    label = cells.pop(int(table.rows.texts[row].argmax()))
    cells = list(filter(None, cells))
    role = labels.role_of(label, is_last=is_last)
    if role == Role.UNITS and not labels.fits(cells, role) and headings.of(label).has("quantity"):
        role = Role.NOTE
    if is_last and len(cells) == 1 < table.rows.width - 1 and re.match(r"\*|.*:", label):
        role = Role.NOTE  # such as "Oven limit:, 180"
    is_filled = role == Role.CALENDAR or table.rows.numbers[row].any()
    return role if is_filled and labels.fits(cells, role) else None


def among_jobs(table: Table) -> None:
    """Once the machines are known: rows without times, and subtotals."""
    timed, rows = [column.at for column in table.timed], table.rows
    found, doubtful = _named_totals([one for one in table.columns[: min(timed)] if one.has_text])
    figures = table.figures[:, timed]
    names = table.names.texts if table.names else [""] * rows.height
    for step in 1, -1:  # a sum stands below its group, or above
        if sums := _sums(figures, names, range(rows.height)[::step], found, doubtful):
            found = dict.fromkeys(sums, _SUM) | found
            break
    empty = np.flatnonzero(~rows.filled[:, timed].any(axis=1)).tolist()
    found = dict.fromkeys(empty, _NO_TIMES) | found
    doubts = dict.fromkeys(sorted(doubtful), ("it may be a total", Role.SUBTOTAL))
    totals = sorted(row for row in found if found[row][0] == Role.SUBTOTAL)
    if totals and totals[0] > 0:  # else they head their groups
        below = range(totals[-1] + 1, rows.height)
        doubts = dict.fromkeys(below, ("it stands below the last total", Role.NOTE)) | doubts
    first, others = figures[0], figures[1:]
    are_counts = len(others) > 2 and len(timed) > 1 and set(first.tolist()) <= {1, 2, 3, 4, 5}
    if are_counts and others.min() > first.max() and not table.asides:
        doubts[0] = "its small numbers may count machines", Role.UNITS
    asked = [row for row in doubts if row not in found and rows.row_numbers[row] not in table.given]
    for row in asked[:3]:
        table.request.notes.append(
            f"{rows.row_place(row, titled=True)} is read as a job, though {doubts[row][0]}; "
            f"if it is none, give {flag(rows.row_place(row), doubts[row][1])}"
        )
    table.set_aside(found)


def among_operations(table: Table, names: Column, stations: Column) -> None:
    """Totals, and text that stands between the operations."""
    rows, time = table.rows, table.timed[0]
    found, _ = _named_totals([names, stations])
    jobs, has_machine = rows.codes[:, names.at], rows.codes[:, stations.at] != BLANK
    sums, above = np.cumsum(time.figures * has_machine), 0.0
    for row in np.flatnonzero(~has_machine).tolist():
        size, is_named = time.figures[row], headings.of(rows.label(row)).has("total")
        heads_more = jobs[row] != BLANK and jobs[row + 1 : row + 2].tolist() in ([0], [jobs[row]])
        if size and (is_named or np.isclose(size, [sums[row], sums[row] - above]).any()):
            found.setdefault(row, _SUM)
        elif not rows.filled[row, time.at] and not heads_more:
            found.setdefault(row, (Role.NOTE, "no machine and no time"))
        above = sums[row]
    table.set_aside(found)


def _named_totals(columns: list[Column]) -> tuple[dict[int, tuple[Role, str]], set[int]]:
    """The rows with a word for a total: those that are one, and the likes of "Total Care"."""
    found: dict[int, tuple[Role, str]] = {}
    doubtful = set()
    for cells in (column.cells for column in columns):
        texts = {str(text): code for code, text in cells.distinct(cells.texts).items()}
        for text, heading in headings.totals_among(texts).items():
            rows = np.flatnonzero(cells.codes == texts[text]).tolist()
            if heading.is_made_of("total", "about") or "total" in heading.words[-1].kinds:
                found |= dict.fromkeys(rows, (Role.SUBTOTAL, "by its name"))
            else:
                doubtful.update(rows)
    return found, doubtful


def _sums(
    figures: Floats, names: list[str], order: range, known: Verdicts, doubtful: set[int]
) -> list[int]:
    """Rows that add up a group, or all. A named one counts only if every job is in some group."""

    def adds_up(row: int, parts: list[int], is_marked: bool = False) -> bool:
        others = [names[part] for part in parts]
        return is_total(figures[row], figures[parts].T, names[row], others, is_marked)

    sizes, has_names = figures.sum(axis=1).tolist(), any(names)
    marked: list[int] = []
    named: list[int] = []
    jobs: list[int] = []
    start, in_group, in_all = 0, 0.0, 0.0  # the group is jobs[start:]
    for row in order:
        is_marked = row in known or row in doubtful or (has_names and not names[row])
        if row in known or any(
            abs(sizes[row] - size) <= 0.005 * size and adds_up(row, jobs[first:], is_marked)
            for first, size in ((start, in_group), (0, in_all))
        ):
            (marked if is_marked else named).append(row)
            start, in_group = len(jobs), 0.0
        else:
            jobs.append(row)
            in_group, in_all = in_group + sizes[row], in_all + sizes[row]
    is_grouped = start == len(jobs) and (order.step == 1 or len(named) > 1)
    if named and not is_grouped and order.step == 1:  # those were jobs, but the last may sum all
        *others, last = sorted([*jobs, *named])
        marked += [last] * adds_up(last, others)
    return [row for row in marked + named * is_grouped if row not in known]


def is_total(line: Floats, parts: Floats, name: str, others: list[str], is_marked: bool) -> bool:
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
