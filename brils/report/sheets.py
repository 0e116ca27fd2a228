"""A schedule for a spreadsheet. If the shop has a clock, each point in time is a date."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from brils.model import lateness, summary
from brils.model.instance import Instance
from brils.model.schedule import Schedule
from brils.report import dates, facts, jobs, settings, stations, tables
from brils.report.lists import Lists
from brils.report.stations import Spans
from brils.report.worksheets import Entry, free_name

Rows = Iterator[list[Entry]]  # the headings come first

MAX_ROWS = 2**20 - 1  # of a sheet, below its headings
MOST_STATIONS, MOST_LISTED = 100, 50_000  # for a sheet per station; the second is of operations
_HEADINGS = ["Position", "Job", "Machine", "Start", "End", "Time", "Work in period", "Risk rate"]
_LOST = {"changeover": "Changeover before", "blocked": "Blocked after"}


def most_operations(instance: Instance) -> int:
    """The rows that `operations` may need."""
    return int(_listed(instance, has_costs=True).sum())


def operations(outcome: facts.Outcome) -> Rows:
    """In the order of the jobs. It is also a table that `read` takes.

    A job's costs stand in its last row alone, so that their columns add up.
    """
    schedule = facts.schedule_of(outcome)
    instance, periods = schedule.instance, schedule._period_table
    works, rates = periods["work"].tolist(), (0, *schedule.risk_model.rates)
    bands, indices = periods["band"].tolist(), facts.operation_periods(schedule)
    rests = {(rest.job, rest.machine): rest.end - rest.start for rest in schedule.breaks}
    more = _more_of_operations(schedule)
    given, costs, notes = jobs.given(instance), jobs.costs(outcome), jobs.changes(outcome)
    headings = [*_HEADINGS, "Planned break before", *more, *given, *costs]
    notes |= jobs.carried(instance, [*headings, *notes])
    is_listed = _listed(instance, has_costs=bool(costs))
    starts, ends = dates.moments(instance, schedule.start), dates.moments(instance, schedule.end)
    by_operation = starts, ends, instance.times, indices, *more.values()
    yield [*headings, *notes]
    for position, job in enumerate(schedule.sequence, 1):
        machines = np.flatnonzero(is_listed[job]).tolist()
        columns = (table[job, machines].tolist() for table in by_operation)
        for machine, start, end, time, period, *others in zip(machines, *columns, strict=True):
            risk = (works[period], rates[bands[period]]) if period >= 0 else (None, None)
            yield [
                *(position, instance.job_names[job], instance.machine_names[machine]),
                *(start, end, time, *risk, rests.get((job, machine)), *others),
                *(column[job] for column in given.values()),
                *(column[job] if machine == machines[-1] else None for column in costs.values()),
                *(column[job] for column in notes.values()),
            ]


def _more_of_operations(schedule: Schedule) -> dict[str, NDArray[np.generic]]:
    """The columns that only some shops need, as jobs x machines."""
    instance, columns = schedule.instance, dict[str, NDArray[np.generic]]()
    if instance.units:
        columns["Unit"] = schedule.unit + 1
    if instance._whole_fields["windows"]:
        columns["Paused"] = summary.pauses(schedule)
    if instance.changeovers:
        columns["Changeover from"] = jobs.changed_from(schedule)
    return columns | {_LOST[name]: times for name, times in summary.lost_times(schedule).items()}


def _listed(instance: Instance, *, has_costs: bool) -> NDArray[np.bool_]:
    """Every visit to a machine. A job that skips them all still needs a row for its costs."""
    is_listed = instance._visits.copy()
    if has_costs:
        is_listed[:, -1] |= ~is_listed.any(axis=1)
    return is_listed


def order(outcome: facts.Outcome) -> Rows:
    """A job lasts from its first real operation to its last. One with none has no times."""
    schedule, columns = facts.schedule_of(outcome), jobs.described(outcome)
    starts, ends, spans = schedule.start, schedule.end, facts.job_spans(schedule)
    numbers = [(starts[job, first], ends[job, last]) for job, (first, last) in spans.items()]
    times = dict(zip(spans, dates.moments(schedule.instance, numbers).tolist(), strict=True))
    yield ["Position", "Job", "Start", "End", *columns]
    for position, job in enumerate(schedule.sequence, 1):
        span, others = times.get(job, (None, None)), (one[job] for one in columns.values())
        yield [position, schedule.instance.job_names[job], *span, *others]


def late(outcome: facts.Outcome) -> Rows:
    """Those that cost most come first."""
    schedule = facts.schedule_of(outcome)
    columns, late_jobs = jobs.described(outcome), lateness.late_jobs(schedule)
    if "Note" in columns and not any(columns["Note"][job] for job in late_jobs):
        del columns["Note"]
    yield ["Job", *columns]
    for job in late_jobs:
        yield [schedule.instance.job_names[job], *(column[job] for column in columns.values())]


def risks(schedule: Schedule) -> Rows:
    """A machine's units are taken together."""
    instance, lost = schedule.instance, summary.lost_times(schedule)
    more = {f"{name.capitalize()} time": times.sum(axis=0).tolist() for name, times in lost.items()}
    if instance.units:
        more["Units"] = instance.units
    if instance._whole_fields["windows"]:
        more["Open time"] = stations.open_times(schedule).tolist()
    yield ["Machine", "Work", "Periods", "Longest period", "Risk cost", *more]
    for machine, *others in zip(facts.machine_risks(schedule), *more.values(), strict=True):
        yield [*machine, *others]


def changeovers(schedule: Schedule, spans: Spans | None) -> Rows:
    instance, before = schedule.instance, jobs.changed_from(schedule)
    after, lengths = jobs.families(instance) or instance.job_names, schedule.changeover
    yield [*_place_headings(instance), "Length", "From", "To", "Before job"]
    for job, k, place in _places(instance, spans) if spans else ():
        yield [*place, lengths.item(job, k), before[job, k], after[job], instance.job_names[job]]


def breaks(instance: Instance, spans: Spans) -> Rows:
    yield [*_place_headings(instance), "Before job"]
    for job, _, place in _places(instance, spans):
        yield [*place, instance.job_names[job]]


def _place_headings(instance: Instance) -> list[str]:
    return ["Machine", *["Unit"] * bool(instance.units), "Start", "End"]


def _places(instance: Instance, spans: Spans) -> Iterator[tuple[int, int, list[Entry]]]:
    """Of each span: its job, its machine, and its entries under those headings."""
    machines = stations.machines(instance)[spans.station]
    units = spans.station - instance._first_stations[machines] + 1
    times = dates.moments(instance, spans.start), dates.moments(instance, spans.end)
    columns = spans.job, machines, *[units] * bool(instance.units), *times
    for job, machine, *entries in zip(*(column.tolist() for column in columns), strict=True):
        yield job, machine, [instance.machine_names[machine], *entries]


def overview(outcome: facts.Outcome) -> Rows:
    """The summary, the settings and the reader's warnings. Other sheets tell of the units."""
    instance = facts.schedule_of(outcome).instance
    warnings = [("Warning", summary.printable(text)) for text in instance._reading.warnings]
    rows = facts.summary_rows(outcome, most_jobs=20) + settings.rows(outcome) + warnings
    if not _has_lists(instance):
        rows.append(("Stations", "too many for a sheet each: sort Operations by machine and start"))
    return ([label, text] for label, text in rows if label not in ("Units", ""))


def _has_lists(instance: Instance) -> bool:
    is_small = np.count_nonzero(instance.times) <= MOST_LISTED
    return bool(is_small and instance._first_stations[-1] <= MOST_STATIONS)


def as_csv(outcome: facts.Outcome) -> bytes:
    return tables.as_csv(operations(outcome))


def as_xlsx(outcome: facts.Outcome) -> bytes:
    """The stations come last, so that the other sheets keep their places."""
    schedule = facts.schedule_of(outcome)
    instance, gaps = schedule.instance, stations.gaps(schedule)
    changes, rests = gaps.get("changeover"), gaps.get("planned break")
    wanted: dict[str, Iterable[list[Entry]] | None] = {
        "Order": order(outcome),
        "Operations": operations(outcome),
        "Late jobs": late(outcome) if instance.due else None,
        "Changeovers": changeovers(schedule, changes) if instance.changeovers else None,
        "Risk by machine": risks(schedule),
        "Planned breaks": breaks(instance, rests) if rests else None,
        "Summary": overview(outcome),
    }
    if _has_lists(instance):
        lists = Lists(outcome)
        for station, name in enumerate(lists.names):
            own_name = free_name(name, set(map(str.lower, wanted)))
            wanted[own_name] = chain([lists.headings], lists.rows(station))
    sheets = {name: rows for name, rows in wanted.items() if rows}
    printed = {"Operations": len(_HEADINGS) + 1 + bool(instance.units)}  # the rest would not fit
    seconds = dates.needs_seconds(instance)
    return tables.as_xlsx(sheets, _caption(outcome), seconds=seconds, printed=printed)


def _caption(outcome: facts.Outcome) -> str:
    """It tells which plan a loose page is of, and the year, which the dates leave out."""
    instance, now = facts.schedule_of(outcome).instance, facts.replanned_at(outcome)
    parts = [instance.name and instance.name[:60]]
    if now is not None:
        parts.append(f"Replanned at {summary.moment(instance, now)}")
    elif instance._clock:
        parts.append(f"Plan from {summary.moment(instance, 0)}")
    if time_unit := dates.time_unit(instance):
        parts.append(f"Times in {time_unit}")
    return ". ".join(filter(None, parts))
