"""A schedule for a spreadsheet."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from brils.model import lateness, summary
from brils.model.instance import Instance
from brils.model.schedule import Schedule
from brils.report import facts, jobs, tables
from brils.report.tables import Cell

MAX_ROWS = 2**20 - 1  # of a sheet, below its headings
_HEADINGS = ["Position", "Job", "Machine", "Start", "End", "Time", "Work in period", "Risk rate"]
_LOST = {"changeover": "Changeover before", "blocked": "Blocked after"}


def most_operations(instance: Instance) -> int:
    """The rows that `operations` may need: see `_listed`."""
    return instance.times.size if instance._fields else int(np.count_nonzero(instance.times))


def operations(outcome: facts.Outcome) -> Iterator[list[Cell]]:
    """In the order of the jobs. It is also a table that `read` takes.

    A job's costs stand in its last row alone, so that their columns add up.
    """
    schedule = facts.schedule_of(outcome)
    instance, periods = schedule.instance, schedule._period_table
    works, rates = periods["work"].tolist(), (0, *schedule.risk_model.rates)
    bands, indices = periods["band"].tolist(), facts.operation_periods(schedule)
    rests = {(rest.job, rest.machine): rest.end - rest.start for rest in schedule.breaks}
    before = {"Changeover from": jobs.changed_from(schedule)} if instance.changeovers else {}
    lost = before | {_LOST[name]: times for name, times in summary.lost_times(schedule).items()}
    given, costs = jobs.given(instance), jobs.costs(outcome)
    is_listed = _listed(schedule, has_costs=bool(costs))
    by_operation = schedule.start, schedule.end, instance.times, indices, *lost.values()
    yield [*_HEADINGS, "Planned break before", *lost, *given, *costs]
    for position, job in enumerate(schedule.sequence, 1):
        machines = np.flatnonzero(is_listed[job]).tolist()
        columns = (table[job, machines].tolist() for table in by_operation)
        for machine, start, end, time, period, *delays in zip(machines, *columns, strict=True):
            risk = (works[period], rates[bands[period]]) if period >= 0 else (None, None)
            yield [
                *(position, instance.job_names[job], instance.machine_names[machine]),
                *(start, end, time, *risk, rests.get((job, machine)), *delays),
                *(column[job] for column in given.values()),
                *(column[job] if machine == machines[-1] else None for column in costs.values()),
            ]


def _listed(schedule: Schedule, *, has_costs: bool) -> NDArray[np.bool_]:
    """Operations of no length only if they hold a machine up, or complete a job that has costs."""
    is_listed = sum(summary.lost_times(schedule).values(), schedule.instance.times) > 0
    if has_costs:
        is_listed[:, -1] |= (lateness.queueing(schedule) > 0) | ~is_listed.any(axis=1)
    return is_listed


def order(outcome: facts.Outcome) -> Iterator[list[Cell]]:
    """A job lasts from its first real operation to its last. One with none has no times."""
    schedule = facts.schedule_of(outcome)
    starts, ends, columns = schedule.start, schedule.end, jobs.described(outcome)
    times: dict[int, tuple[Cell, Cell]] = {
        job: (float(starts[job, first]), float(ends[job, last]))
        for job, (first, last) in facts.job_spans(schedule).items()
    }
    yield ["Position", "Job", "Start", "End", *columns]
    for position, job in enumerate(schedule.sequence, 1):
        span, others = times.get(job, (None, None)), (one[job] for one in columns.values())
        yield [position, schedule.instance.job_names[job], *span, *others]


def late(schedule: Schedule) -> Iterator[list[Cell]]:
    """Those that cost most come first."""
    columns, late_jobs = jobs.described(schedule), lateness.late_jobs(schedule)
    if "Note" in columns and not any(columns["Note"][job] for job in late_jobs):
        del columns["Note"]
    yield ["Job", *columns]
    for job in late_jobs:
        yield [schedule.instance.job_names[job], *(column[job] for column in columns.values())]


def risks(schedule: Schedule) -> Iterator[list[Cell]]:
    lost = summary.lost_times(schedule)
    sums = [times.sum(axis=0).tolist() for times in lost.values()]
    headings = (f"{name.capitalize()} time" for name in lost)
    yield ["Machine", "Work", "Periods", "Longest period", "Risk cost", *headings]
    for machine, *times in zip(facts.machine_risks(schedule), *sums, strict=True):
        yield [*machine, *times]


def changeovers(schedule: Schedule) -> Iterator[list[Cell]]:
    """By machine, then by time."""
    instance, sequence, lengths = schedule.instance, schedule.sequence, schedule.changeover
    columns = *facts.lost_spans(schedule)["changeover"], lengths, jobs.changed_from(schedule)
    after = jobs.families(instance) or instance.job_names
    yield ["Machine", "Start", "End", "Length", "From", "To", "Before job"]
    for machine, position in np.argwhere(lengths[sequence].T).tolist():
        job = sequence[position]
        cells = (column.item(job, machine) for column in columns)
        yield [instance.machine_names[machine], *cells, after[job], instance.job_names[job]]


def breaks(schedule: Schedule) -> Iterator[list[Cell]]:
    instance = schedule.instance
    yield ["Machine", "Start", "End", "Before job"]
    for machine, start, end, job in schedule.breaks:
        yield [instance.machine_names[machine], start, end, instance.job_names[job]]


def as_csv(outcome: facts.Outcome) -> bytes:
    return tables.as_csv(operations(outcome))


def as_xlsx(outcome: facts.Outcome) -> bytes:
    schedule = facts.schedule_of(outcome)
    return tables.as_xlsx(
        {
            "Order": order(outcome),
            "Operations": operations(outcome),
            **({"Late jobs": late(schedule)} if schedule.instance.due else {}),
            **({"Changeovers": changeovers(schedule)} if schedule.instance.changeovers else {}),
            "Risk by machine": risks(schedule),
            **({"Planned breaks": breaks(schedule)} if schedule.breaks else {}),
            "Summary": facts.summary_rows(outcome, most_jobs=20),
        }
    )
