"""Whether each row of a table is an operation, and which columns then hold its parts."""

from contextlib import suppress

import numpy as np

from brils.errors import InputError
from brils.io.grid import BLANK, count_distinct
from brils.io.roles import TIMES, Role, flag
from brils.io.tables import columns
from brils.io.tables.table import Column, NoTable, Table, given_first
from brils.model import summary

_Pair = tuple[Column, Column]  # of the jobs and of the machines


def recognise(table: Table) -> None:
    """If they are operations, this leaves one column each of names, machines and times."""
    if table.request.jobs_in is not None or len(table.columns) < 3:
        return
    three = named_columns(table)
    if three and (three[1].cells.texts.all() or three[1].role == Role.MACHINE):
        job, machine, time = three
    elif pair := _by_headings(table) or _by_content(table):
        job, machine = pair
        time = _time(table, [column for column in table.columns if column not in pair])
    else:
        return
    steps = given_first([column for column in table.having(Role.STEP) if column.has_numbers])
    step = next((column for column in steps if column not in (job, machine, time)), None)
    for column in (column for column in table.columns if column not in (step, time)):
        if column.heading.has("prep") and column.has_numbers:
            column.guess(Role.SETUP)
        elif column.role in (Role.NAME, Role.MACHINE, Role.STEP, *TIMES):
            column.role, column.why = Role.NOTE, "another column is read in its place"
        elif column.role == Role.UNKNOWN:
            column.why = "each row is read as an operation"
    job.role, machine.role = Role.NAME, Role.MACHINE
    time.role = time.role if time.role in TIMES else Role.TIME
    table.names, table.stations, table.timed = job, machine, [time]
    if not any(column.title for column in table.columns):
        table.request.notes.append(
            "each row is read as an operation; --jobs-in rows makes it a job"
        )


def named_columns(table: Table) -> list[Column]:
    """The three that --columns names. It may name machines instead."""
    with suppress(InputError):
        return chosen if len(chosen := columns.chosen(table)) == 3 else []
    return []


def _by_headings(table: Table) -> _Pair | None:
    """Of several that might be the job and the machine, two that tell the rows apart."""
    steps = sorted(table.having(Role.STEP), key=lambda column: not column.has_text)
    if not (machines := given_first(table.having(Role.MACHINE)) or steps):
        return None
    machines.sort(key=lambda column: column.heading.has("family"))  # "Machine group"
    jobs, unknown = given_first(table.having(Role.NAME)), table.having(Role.UNKNOWN)
    jobs.sort(key=lambda column: not column.heading.is_made_of("job|product", "id name"))
    guessed = [column for column in unknown if column.at < machines[0].at][:1]
    options = [(job, machine) for machine in machines[:4] for job in jobs[:4] or guessed]
    shapes = {pair: _shape(*pair) for pair in options}
    is_timed = any(column.heading.is_measure for column in table.having(*TIMES))
    is_plain = is_timed and jobs and not any(column.has_numbers for column in unknown)
    for pair, (n, m, pairs, height) in shapes.items():
        if m > 1 and max(n, m) < height == pairs:
            return pair
    for pair, (n, m, _, height) in shapes.items():
        if is_plain or (m > 1 and (3 * n < 2 * height or (is_timed and n < height))):
            return pair
    return None


def _shape(job: Column, machine: Column) -> tuple[int, int, int, int]:
    """How many jobs, machines, pairs of them and rows there are, where both are named."""
    jobs, machines = job.cells.carried_down(0).codes[:, 0], machine.cells.codes[:, 0]
    is_used = (machines != BLANK) & job.table.rows.numbers.any(axis=1)
    jobs, machines = jobs[is_used].astype(np.int64), machines[is_used]
    pairs = jobs << 32 | machines
    return count_distinct(jobs), count_distinct(machines), count_distinct(pairs), len(jobs)


def _by_content(table: Table) -> _Pair | None:
    """The first column and one of the next repeat, and together tell the rows apart."""
    job = table.columns[0]
    for machine in (one for one in table.having(Role.UNKNOWN, Role.NAME) if 0 < one.at < 4):
        after = [one for one in table.having(Role.UNKNOWN, *TIMES) if one.at > machine.at]
        numeric = [column for column in after if column.has_numbers]
        n, m, pairs, height = _shape(job, machine)
        if not machine.has_text:
            is_whole = min(n, m) > 1 and pairs == height == n * m > 4
            return (job, machine) if is_whole and machine.at == len(numeric) == 1 else None
        if not (numeric and max(n, m) < height and 2 * pairs > height and 4 * pairs > n * m):
            continue
        if len(numeric) == 1 or sum(map(_says_time, numeric)) == 1:
            return job, machine
        if m > 1 and pairs == height:
            table.request.notes.append(
                "each row is read as a job, though the names repeat; if it is an operation, give "
                f"{flag(machine.handle, Role.MACHINE)} {flag(numeric[0].handle, Role.TIME)}"
            )
    return None


def _says_time(column: Column) -> bool:
    return bool(column.measure.seconds) or column.heading.has("time")


def _time(table: Table, rest: list[Column]) -> Column:
    headed = [column for column in rest if column.role in TIMES]
    numeric = [column for column in rest if column.has_numbers]
    runs = [column for column in numeric if column.key or not column.heading.has("prep")]
    known = given_first([column for column in runs if column.role in TIMES])
    known.sort(key=lambda column: (column.heading.has("aside"), column.role == Role.RATE))
    unknown = [column for column in numeric if column.role == Role.UNKNOWN]
    timed = [column for column in unknown if column in runs and _says_time(column)]
    totals = [column for column in numeric if column.role == Role.SUBTOTAL and _says_time(column)]
    options = known or timed or totals or unknown or headed
    if not options or (options is unknown and len(options) > 1):
        listed = summary.listing([column.place for column in numeric], 8)
        raise NoTable(
            f"each row is an operation, but no column holds processing times by its heading: "
            f"the numbers are in {listed}. If one holds them, give {flag('HEADING', Role.TIME)}"
        )
    first = options[0]
    if options is unknown and first.title:
        table.request.notes.append(f"{first.place} is read as the operations' times")
    for other in [one for one in options + timed if one is not first][:1] * (first.key is None):
        table.request.notes.append(
            f"the times are those of {first.place}; for {other.place}, give "
            + flag(other.handle, other.role if other.role in TIMES else Role.TIME)
        )
    return first
