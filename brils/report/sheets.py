"""A schedule for a spreadsheet."""

from collections.abc import Iterator

from brils.model.schedule import Schedule
from brils.report import facts, tables
from brils.report.tables import Cell

MAX_ROWS = 2**20 - 1  # of a sheet, below its headings


def operations(schedule: Schedule) -> Iterator[list[Cell]]:
    """In the order of the jobs, without skipped machines. It is also a table that `read` takes."""
    instance, periods = schedule.instance, schedule._period_table
    works, rates = periods["work"].tolist(), (0, *schedule.risk_model.rates)
    bands, indices = periods["band"].tolist(), facts.operation_periods(schedule)
    rests = {(rest.job, rest.machine): rest.end - rest.start for rest in schedule.breaks}
    yield [
        "Position",
        "Job",
        "Machine",
        "Start",
        "End",
        "Time",
        "Work in period",
        "Risk rate",
        "Planned break before",
    ]
    for position, job in enumerate(schedule.sequence, 1):
        columns = (
            table[job].tolist() for table in (schedule.start, schedule.end, instance.times, indices)
        )
        for machine, (*times, period) in enumerate(zip(*columns, strict=True)):
            if period >= 0:
                risk = works[period], rates[bands[period]]
                names = instance.job_names[job], instance.machine_names[machine]
                yield [position, *names, *times, *risk, rests.get((job, machine))]


def order(schedule: Schedule) -> Iterator[list[Cell]]:
    """A job lasts from its first real operation to its last. One with none has no times."""
    starts, ends = schedule.start, schedule.end
    times: dict[int, tuple[Cell, Cell]] = {
        job: (float(starts[job, first]), float(ends[job, last]))
        for job, (first, last) in facts.job_spans(schedule).items()
    }
    yield ["Position", "Job", "Start", "End"]
    for position, job in enumerate(schedule.sequence, 1):
        yield [position, schedule.instance.job_names[job], *times.get(job, (None, None))]


def risks(schedule: Schedule) -> Iterator[list[Cell]]:
    yield ["Machine", "Work", "Periods", "Longest period", "Risk cost"]
    yield from map(list, facts.machine_risks(schedule))


def breaks(schedule: Schedule) -> Iterator[list[Cell]]:
    instance = schedule.instance
    yield ["Machine", "Start", "End", "Before job"]
    for machine, start, end, job in schedule.breaks:
        yield [instance.machine_names[machine], start, end, instance.job_names[job]]


def as_csv(outcome: facts.Outcome) -> bytes:
    return tables.as_csv(operations(facts.schedule_of(outcome)))


def as_xlsx(outcome: facts.Outcome) -> bytes:
    schedule = facts.schedule_of(outcome)
    return tables.as_xlsx(
        {
            "Order": order(schedule),
            "Operations": operations(schedule),
            "Risk by machine": risks(schedule),
            **({"Planned breaks": breaks(schedule)} if schedule.breaks else {}),
            "Summary": facts.summary_rows(outcome, most_jobs=20),
        }
    )
