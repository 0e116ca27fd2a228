"""A schedule in a few labelled lines, for people."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model import lateness
from brils.model.clock import TIME_UNITS
from brils.model.instance import Instance
from brils.model.objective import CUSTOM, Objective, value_of, weights_of
from brils.model.objective import as_text as objective_text
from brils.model.schedule import Schedule

Row: TypeAlias = tuple[str, str]

_LEAVE_THE_MAKESPAN = {"due", "priority"}  # the fields under which a best-known one still holds
_MOST_UNITS, _MOST_JOBS_OF_UNIT = 8, 6
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Control characters spelled out, so that a name cannot steer a terminal."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def number(value: float) -> str:
    """Two decimals, or six digits if that shows more."""
    return f"{round(value, 2):.15g}" if abs(value) >= 1000 else f"{value:.6g}"


def duration(value: float, time_unit: str | None, *, in_days: bool = False) -> str:
    """Such as "3 h 20 min". Work is not told `in_days`, for a working day has no fixed length."""
    if time_unit is None:
        return number(value)
    if time_unit == "days":
        return f"{number(value)} d"
    seconds = value * TIME_UNITS[time_unit].total_seconds()
    if 0 < seconds < 60:
        return f"{seconds:.3g} s"
    if round(seconds / 60, 1) < 60:
        return f"{round(seconds / 60, 1):g} min"
    if in_days and seconds >= 48 * 3600:
        parts = zip(divmod(round(seconds / 3600), 24), ("d", "h"), strict=True)
    else:
        parts = zip(divmod(round(seconds / 60), 60), ("h", "min"), strict=True)
    return " ".join(f"{count:,} {name}" for count, name in parts if count)


def moment(instance: Instance, time: float) -> str:
    """A date if the shop has a clock, and the time lies within the years that a date can have."""
    try:
        return number(time) if instance._clock is None else instance._clock.text_of(time)
    except InputError:
        return number(time)


def station_names(instance: Instance) -> list[str]:
    """A station is a machine, or one of its units: "Oven 1", "Oven 2". By machine, then by unit."""
    machines, names = instance.machine_names, list[str]()
    for name, count in zip(machines, instance.units or [1] * len(machines), strict=True):
        numbers = range(1, count + 1)
        is_unclear = name[-1:].isdigit() or any(f"{name} {unit}" in machines for unit in numbers)
        word = " unit" * is_unclear
        names += [f"{name}{word} {unit}" for unit in numbers] if count > 1 else [name]
    return names


def stations_of(schedule: Schedule) -> NDArray[np.int64]:
    """Jobs x machines: where each operation is done, as an index into `station_names`."""
    return np.asarray(schedule.instance._first_stations[:-1] + schedule.unit)


def pauses(schedule: Schedule) -> NDArray[np.float64]:
    """Jobs x machines: how long each operation stands still because its machine is closed."""
    ticks = schedule._ticks
    stills = schedule._ends - schedule._starts - ticks.counts
    return ticks.to_time(np.where(stills > ticks.noise(schedule._ends), stills, 0))


def listing(names: Sequence[str], most: int | None) -> str:
    shown = ", ".join(map(printable, names[:most]))
    return shown if most is None or len(names) <= most else f"{shown}, ..."


def noun(objective: str | Objective) -> str:
    """What a sentence calls it."""
    if objective == CUSTOM:
        return "custom cost"
    return objective.replace("_", " ") if isinstance(objective, str) else "objective"


def schedule_rows(
    schedule: Schedule, objective: str | Objective, *, most_jobs: int | None
) -> list[Row]:
    instance = schedule.instance
    objective = "total" if objective == CUSTOM else objective  # only its result knows that cost
    name = f"{printable(instance.name)}: " if instance.name else ""
    flow = f", {instance.flow}" * (instance.flow != "buffered")
    best_known = instance._fields.keys() <= _LEAVE_THE_MAKESPAN and instance.best_known_makespan
    return [
        ("Shop", f"{name}{instance.n_jobs} jobs x {instance.n_machines} machines{flow}"),
        ("Job order", listing(schedule.job_order, most_jobs)),
        *_unit_rows(schedule),
        *_date_rows(schedule),
        (
            "Makespan",
            number(schedule.makespan) + (f" (best known {best_known})" if best_known else ""),
        ),
        ("Risk cost", number(schedule.risk_cost)),
        *[("Tardiness", number(schedule.tardiness))] * bool(instance.due),
        ("Total cost", number(schedule.total_cost)),
        *_objective_rows(schedule, objective),
        *_late_rows(schedule),
        *_queueing_rows(schedule, objective),
        *_lost_time_rows(schedule),
        *_pause_rows(schedule),
        *_break_rows(schedule),
    ]


def _length(instance: Instance, value: float, *, in_days: bool = False) -> str:
    time_unit = instance._clock.time_unit if instance._clock else None
    return duration(value, time_unit, in_days=in_days)


def _unit_rows(schedule: Schedule) -> list[Row]:
    """The first jobs of each unit that has others beside it."""
    instance, lines = schedule.instance, list[str]()
    if not instance.units:
        return []
    names, firsts = station_names(instance), instance._first_stations
    units = [(k, u) for k, count in enumerate(instance.units) if count > 1 for u in range(count)]
    for machine, unit in units[:_MOST_UNITS]:
        order = schedule._timetable.orders[machine]
        order = order[
            (schedule.unit[order, machine] == unit) & (instance.times[order, machine] > 0)
        ]
        jobs = listing([instance.job_names[job] for job in order], _MOST_JOBS_OF_UNIT)
        lines.append(f"{printable(names[firsts[machine] + unit])}: {jobs or 'no job'}")
    if len(units) > _MOST_UNITS:
        lines.append(f"and {len(units) - _MOST_UNITS} more: the report and the workbook list all")
    return [("" if index else "Units", line) for index, line in enumerate(lines)]


def _date_rows(schedule: Schedule) -> list[Row]:
    instance = schedule.instance
    rows = [("Start", moment(instance, 0)), ("Done", moment(instance, schedule.makespan))]
    return rows if instance._clock else []


def _objective_rows(schedule: Schedule, objective: str | Objective) -> list[Row]:
    if objective == "total" or (objective == "makespan" and not schedule.instance._fields):
        return []
    value = number(value_of(objective, schedule))
    return [
        *[("Flow time", number(schedule.flow_time))] * bool(weights_of(objective).flow_time),
        ("Objective", f"{value} ({objective_text(objective)})"),
    ]


def _late_rows(schedule: Schedule) -> list[Row]:
    instance = schedule.instance
    if not instance.due:
        return []
    jobs, late_by = lateness.late_jobs(schedule), schedule._late_by
    priorities = instance.priority or (1,) * instance.n_jobs
    each = [
        f"{instance.job_names[job]} by {_length(instance, late_by[job], in_days=True)}"
        + f" (priority {number(priorities[job])})" * (priorities[job] != 1)
        for job in jobs
    ]
    return [
        ("Late jobs", f"{len(jobs)} of {instance.n_jobs}: {listing(each, 8)}" if jobs else "none")
    ]


def _queueing_rows(schedule: Schedule, objective: str | Objective) -> list[Row]:
    """Only for the jobs that cost more by it."""
    counts = (schedule._late_by > 0) | bool(weights_of(objective).flow_time)
    if not counts.any():
        return []
    instance, waits = schedule.instance, lateness.queueing(schedule) * counts
    jobs = _largest(instance.job_names, waits, 3, lambda wait: f"for {_length(instance, wait)}")
    text = (
        f"{jobs}. A job is complete only once it has queued at "
        "machines where its time is 0. If it does not visit those, set skips (--use skips)"
    )
    return [("Queueing", text)] * bool(waits.any())


def lost_times(schedule: Schedule) -> dict[str, NDArray[np.float64]]:
    """The attributes `changeover` and `blocked`, each if the shop can have any."""
    instance = schedule.instance
    has = {"changeover": instance.changeovers is not None, "blocked": instance.flow == "blocking"}
    return {name: getattr(schedule, name) for name, is_there in has.items() if is_there}


def _lost_time_rows(schedule: Schedule) -> list[Row]:
    rows, length = [], partial(_length, schedule.instance)
    for name, times in lost_times(schedule).items():
        by_machine = _largest(schedule.instance.machine_names, times.sum(axis=0), 5, length)
        text = f"{length(times.sum())} in all: {by_machine}"
        if name == "changeover":
            name, text = "changeovers", f"{np.count_nonzero(times):,}, which take {text}"
        rows.append((name.capitalize(), text if times.any() else "none"))
    return rows


def _largest(
    names: Sequence[str], values: NDArray[np.float64], most: int, text: Callable[[float], str]
) -> str:
    """Those above zero, each after its name."""
    order = np.argsort(-values, kind="stable")[: most + 1]
    return listing([f"{names[i]} {text(values[i])}" for i in order if values[i]], most)


def _pause_rows(schedule: Schedule) -> list[Row]:
    count = schedule.instance.calendar and np.count_nonzero(pauses(schedule))
    text = f"{count or 0:,} of the operations, while their machine is closed"
    return [("Paused", text)] * bool(count)


def _break_rows(schedule: Schedule) -> list[Row]:
    counts = Counter(schedule._planned_breaks[0].tolist())
    names = schedule.instance.machine_names
    form = "{1} on {0}" if schedule.instance.units else "{0} {1}"  # "Saw 2" would name a unit
    by_machine = [form.format(names[k], count) for k, count in counts.items()]
    return [("Breaks", f"{counts.total()} planned: {listing(by_machine, 10)}")] * bool(counts)


def as_text(rows: list[Row]) -> str:
    return "\n".join(f"{label:<13}{value}" for label, value in rows)
