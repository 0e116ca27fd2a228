"""A table with an operation in each row: how it is known, and which rows are no operations."""

from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings
from brils.io.cells import as_text
from brils.io.grid import BLANK, Grid
from brils.io.header import Column, having
from brils.io.locate import NoTable
from brils.io.request import Request, pick
from brils.io.roles import TIMES, Role, flag
from brils.io.rows import Aside
from brils.model import summary

Pair = tuple[Column, Column]  # of the jobs and of the machines


def recognise(body: Grid, columns: list[Column], request: Request) -> bool:
    """If each row is an operation, this leaves one column each of names, machines and times."""
    if request.jobs_in is not None or body.width < 3:
        return False
    if len(three := picked(body, columns, request)) == 3 and (
        body.texts[:, three[1].at].all() or three[1].role == Role.MACHINE
    ):
        job, machine, time = three
    elif pair := _by_headings(body, columns) or _by_content(body, columns, request):
        job, machine = pair
        time = _time(body, [column for column in columns if column not in pair], request)
    else:
        return False
    steps = [one for one in having(columns, Role.STEP) if body.numbers[:, one.at].any()]
    step = next((one for one in _given_first(steps) if one not in (job, machine, time)), None)
    for column in columns:
        if column.heading.has("prep") and body.numbers[:, column.at].any():
            column.guess(Role.SETUP)
        elif column.role in (Role.NAME, Role.MACHINE, Role.STEP, *TIMES) and column is not time:
            column.role, column.why = Role.NOTE, "another column is read in its place"
        elif column.role == Role.UNKNOWN:
            column.why = "each row is read as an operation"
    job.role, job.is_name, machine.role = Role.NAME, True, Role.MACHINE
    time.role = time.role if time.role in TIMES else Role.TIME
    if step is not None:
        step.role = Role.STEP
    if not any(column.title for column in columns):
        request.notes.append("each row is read as an operation; --jobs-in rows makes it a job")
    return True


def picked(body: Grid, columns: list[Column], request: Request) -> list[Column]:
    """The columns that --columns names. It may name machines instead."""
    titles = [column.title for column in columns]
    try:
        return [columns[at] for at in pick(request.columns or [], titles, body.column_aliases())]
    except InputError:
        return []


def _given_first(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.key] or columns


def _by_headings(body: Grid, columns: list[Column]) -> Pair | None:
    """Of several that might be the job and the machine, two that tell the rows apart."""
    steps = sorted(having(columns, Role.STEP), key=lambda one: not body.texts[:, one.at].any())
    if not (machines := _given_first(having(columns, Role.MACHINE)) or steps):
        return None
    jobs = _given_first(having(columns, Role.NAME))
    jobs.sort(key=lambda column: not column.heading.is_made_of("job|product", "id name"))
    unknown = having(columns, Role.UNKNOWN)
    guessed = [column for column in unknown if column.at < machines[0].at][:1]
    shapes = [
        ((job, machine), _shape(body, job, machine))
        for machine in machines[:4]
        for job in jobs[:4] or guessed
    ]
    is_timed = any(column.heading.is_measure for column in having(columns, *TIMES))
    is_plain = is_timed and jobs and not any(body.numbers[:, one.at].any() for one in unknown)
    for pair, (n, m, pairs, height) in shapes:
        if m > 1 and max(n, m) < height == pairs:
            return pair
    for pair, (n, m, _, height) in shapes:
        if is_plain or (m > 1 and (3 * n < 2 * height or (is_timed and n < height))):
            return pair
    return None


def _shape(body: Grid, job: Column, machine: Column) -> tuple[int, int, int, int]:
    """How many jobs, machines, pairs of them and rows there are, where both are named."""
    jobs = body.codes[carried_down(body, job.at), job.at].astype(np.int64)
    is_used = (body.codes[:, machine.at] != BLANK) & body.numbers.any(axis=1)
    jobs, machines = jobs[is_used], body.codes[is_used, machine.at]
    return _distinct(jobs), _distinct(machines), _distinct(jobs << 32 | machines), len(jobs)


def _distinct(codes: NDArray[np.integer]) -> int:
    return int(np.count_nonzero(np.diff(np.sort(codes), prepend=-1)))


def _by_content(body: Grid, columns: list[Column], request: Request) -> Pair | None:
    """The first column and one of the next repeat, and together tell the rows apart."""
    job, *rest = columns
    for machine in having(rest[:3], Role.UNKNOWN, Role.NAME):
        after = having(columns[machine.at + 1 :], Role.UNKNOWN, *TIMES)
        numeric = [column for column in after if body.numbers[:, column.at].any()]
        if not body.texts[:, machine.at].any():
            is_bare = machine is rest[0] and len(numeric) == 1
            n, m, pairs, height = _shape(body, job, machine) if is_bare else (0, 0, 0, 0)
            return (job, machine) if min(n, m) > 1 and pairs == height == n * m > 4 else None
        n, m, pairs, height = _shape(body, job, machine)
        if not (numeric and max(n, m) < height and 2 * pairs > height and 4 * pairs > n * m):
            continue
        if len(numeric) == 1 or sum(map(_says_time, numeric)) == 1:
            return job, machine
        if m > 1 and pairs == height:
            request.notes.append(
                "each row is read as a job, though the names repeat; if it is an operation, give "
                f"{flag(machine.handle, Role.MACHINE)} {flag(numeric[0].handle, Role.TIME)}"
            )
    return None


def _says_time(column: Column) -> bool:
    return bool(column.measure.seconds) or column.heading.has("time")


def _time(body: Grid, columns: list[Column], request: Request) -> Column:
    numeric = [column for column in columns if body.numbers[:, column.at].any()]
    known = [one for one in _given_first(having(numeric, *TIMES)) if not one.heading.has("prep")]
    known.sort(key=lambda one: (one.heading.has("aside"), one.role == Role.RATE))
    totals = [one for one in having(numeric, Role.SUBTOTAL) if _says_time(one)]
    unknown = having(numeric, Role.UNKNOWN)
    timed = [one for one in unknown if _says_time(one)]
    options = known or timed or totals or unknown or having(columns, *TIMES)
    if not options or (options is unknown and len(options) > 1):
        listed = summary.listing([column.place for column in numeric], 8)
        raise NoTable(
            f"each row is an operation, but no column holds processing times by its heading: "
            f"the numbers are in {listed}. If one holds them, give {flag('HEADING', Role.TIME)}"
        )
    first, *others = options
    if options is unknown and first.title:
        request.notes.append(f"{first.place} is read as the operations' times")
    for other in [one for one in others + timed if one is not first][:1] * (first.key is None):
        request.notes.append(
            f"the times are those of {first.place}; for {other.place}, give "
            + flag(other.handle, other.role if other.role in TIMES else Role.TIME)
        )
    return first


def carried_down(body: Grid, column: int) -> NDArray[np.intp]:
    """For each row, the nearest at or above it that has something in a column."""
    return np.maximum.accumulate(np.arange(body.height) * (body.codes[:, column] != BLANK))


def other_rows(body: Grid, columns: list[Column], figures: NDArray[np.float64]) -> dict[int, Aside]:
    """Totals, and text that stands between the operations."""
    job, machine, time = (
        having(columns, *roles)[0].at for roles in ([Role.NAME], [Role.MACHINE], TIMES)
    )
    found: dict[int, Aside] = {}
    has_machine = body.codes[:, machine] != BLANK
    for column in job, machine:
        codes = np.flatnonzero(np.bincount(body.codes[:, column])).tolist()
        texts = {str(body.contents[code]): code for code in codes}
        for text, heading in headings.totals_among(texts).items():
            if heading.is_made_of("total", "time machine job fact"):
                rows = np.flatnonzero(body.codes[:, column] == texts[text]).tolist()
                found |= dict.fromkeys(rows, Aside(Role.SUBTOTAL))
    sums = np.cumsum(figures * has_machine)
    above = 0.0
    for row in np.flatnonzero(~has_machine).tolist():
        size, label = figures[row], headings.of(body.label(row))
        if size and (label.has("total") or np.isclose(size, [sums[row], sums[row] - above]).any()):
            found.setdefault(row, Aside(Role.SUBTOTAL, "the sum of the others"))
        elif not body.filled[row, time] and not (
            body.codes[row, job] != BLANK
            and body.codes[row + 1 : row + 2, job].tolist() in ([BLANK], [body.codes[row, job]])
        ):  # else it names the job of the rows below
            found.setdefault(row, Aside(Role.NOTE, "no machine and no time"))
        above = sums[row]
    return found


def numbered(cells: Grid, others: NDArray[np.int32]) -> tuple[list[str], NDArray[np.int64]]:
    """Each name in a column once, and each row's number.

    "SHAFT" and "Shaft." are one name, unless their rows would then share one of `others`.
    """
    codes = cells.codes[:, 0]
    uses, first = np.bincount(codes), np.full(codes.max() + 1, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    used = np.argsort(first)[: np.count_nonzero(uses)].tolist()
    texts = {code: as_text(cells.contents[code]) for code in used}
    keys = {
        code: normalize("NFKC", text).casefold().rstrip(".") or text for code, text in texts.items()
    }
    usual: dict[str, str] = {}
    for code in sorted(used, key=lambda code: -uses[code]):
        usual.setdefault(keys[code], texts[code])

    def numbers_by(names: dict[int, str]) -> tuple[list[str], NDArray[np.int64]]:
        numbers = {name: at for at, name in enumerate(dict.fromkeys(names.values()))}
        by_code = np.zeros(len(uses), np.int64)
        by_code[used] = [numbers[names[code]] for code in used]
        return list(numbers), by_code[codes]

    apart = numbers_by(texts)
    if len(usual) == len(apart[0]):
        return apart
    joined = numbers_by({code: usual[key] for code, key in keys.items()})
    is_safe = _distinct(joined[1] << 32 | others) == _distinct(apart[1] << 32 | others)
    return joined if is_safe else apart
