"""The data from which the report's script draws its Gantt chart. Jobs go by their position."""

from datetime import UTC
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brils.model import summary
from brils.model.clock import TIME_UNITS
from brils.model.schedule import Schedule
from brils.report import dates, facts, jobs, stations, style
from brils.report.stations import Spans, Times


def data(outcome: facts.Outcome, details: list[str]) -> dict[str, Any]:
    """`details` has what to tell of each job, by position."""
    schedule = facts.schedule_of(outcome)
    instance, closures = schedule.instance, stations.closures(schedule)
    bands, time_unit = facts.band_labels(schedule), dates.time_unit(instance)
    return {
        "jobs": _jobs(outcome) | {"details": details},
        "stations": _stations(schedule),
        "closures": [_columns(start=one[:, 0], end=one[:, 1]) for _, one in closures],
        "allClosed": _all_closed(schedule).tolist(),
        "makespan": schedule.makespan or 1,
        "now": facts.replanned_at(outcome),
        "origin": instance._clock and instance._clock.start.replace(tzinfo=UTC).timestamp(),
        "secondsPerTime": time_unit and TIME_UNITS[time_unit].total_seconds(),
        "showsSeconds": dates.needs_seconds(instance),
        "bands": bands,
        "bandColours": style.band_colours(len(bands)),
        "tints": style.TINTS,
        "gaps": style.GAPS,
        "colours": {"late": style.LATE, "closed": style.CLOSED},
    }


def _jobs(outcome: facts.Outcome) -> dict[str, Any]:
    schedule = facts.schedule_of(outcome)
    instance, order = schedule.instance, schedule.sequence
    families, tints = jobs.families(instance), jobs.family_tints(instance)
    notes = zip(
        instance.job_names,
        *filter(None, [families]),
        *instance._reading.notes.values(),
        strict=True,
    )
    by_job = {
        "name": list(map(summary.printable, instance.job_names)),
        "short": list(map(summary.printable, jobs.short_labels(schedule))),
        "words": ["\n".join(texts) for texts in notes],
        "family": families and list(map(summary.printable, families)),
        "familyTint": [tints[family] for family in families or ()] if tints else None,
        "tint": jobs.job_tints(schedule).tolist(),
        "due": instance.due,
        "completion": schedule.completion.tolist(),
        "isLate": (schedule._late_by > 0).astype(int).tolist(),
    }
    return {key: values and [values[job] for job in order] for key, values in by_job.items()}


def _stations(schedule: Schedule) -> list[dict[str, Any]]:
    names, machines = summary.station_names(schedule.instance), stations.machines(schedule.instance)
    closure_of = {k: i for i, (own, _) in enumerate(stations.closures(schedule)) for k in own}
    found: list[dict[str, Any]] = [
        {"name": summary.printable(name), "machine": k, "closure": closure_of.get(k), "gaps": {}}
        for name, k in zip(names, machines.tolist(), strict=True)
    ]
    for one, own in zip(found, stations.operations(schedule).by_station(len(names)), strict=True):
        one["operations"] = _spans(schedule, own)
    before = jobs.changed_from(schedule)
    for kind, spans in stations.gaps(schedule).items():
        for one, own in zip(found, spans.by_station(len(names)), strict=True):
            one["gaps"][kind] = _spans(schedule, own)
            if kind == "changeover":
                one["gaps"][kind]["from"] = list(
                    map(summary.printable, before[own.job, one["machine"]])
                )
    shares = np.split(schedule._period_table, stations.periods(schedule).edges(len(names))[1:-1])
    for one, periods in zip(found, shares, strict=True):
        one["periods"] = _columns(
            **{key: periods[key] for key in ("start", "end", "work", "cost", "band")}
        )
    return found


def _spans(schedule: Schedule, spans: Spans) -> dict[str, Any]:
    return _columns(start=spans.start, end=spans.end, job=schedule._timetable.positions[spans.job])


def _columns(**columns: NDArray[Any]) -> dict[str, Any]:
    """Whole numbers are written as such, which makes the page a quarter smaller."""
    return {
        key: (one if (one % 1).any() or (one > 2**53).any() else one.astype(np.int64)).tolist()
        for key, one in columns.items()
    }


def _all_closed(schedule: Schedule) -> Times:
    """The windows in which every machine is closed."""
    closures = stations.closures(schedule)
    if sum(len(own) for own, _ in closures) < schedule.instance.n_machines:
        return np.zeros((0, 2))
    closes, opens = np.sort(np.concatenate([windows for _, windows in closures]), axis=0).T
    # A closure has one window at a time, so all are closed where that many windows overlap.
    last = len(closures) - 1
    windows = np.column_stack([closes[last:], opens[: len(opens) - last]]).clip(
        max=schedule.makespan
    )
    return np.asarray(windows[windows[:, 0] < windows[:, 1]])
