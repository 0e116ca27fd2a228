"""A schedule as dicts of columns, which pandas and polars take as they are."""

from typing import Any, TypeAlias

import numpy as np

from brils.model.instance import Instance
from brils.model.schedule import Schedule

Columns: TypeAlias = dict[str, Any]  # names are lists, and all else new arrays


def operations(schedule: Schedule) -> Columns:
    instance = schedule.instance
    positions, machines = np.nonzero(instance._visits[schedule._jobs])
    rows = schedule._jobs[positions]
    tables = {
        "unit": schedule.unit,
        "start": schedule.start,
        "end": schedule.end,
        "time": instance.times,
        "changeover": schedule.changeover,
        "blocked": schedule.blocked,
    }
    columns = {
        "job": [instance.job_names[job] for job in rows.tolist()],
        "position": positions.copy(),
        "machine": [instance.machine_names[k] for k in machines.tolist()],
        **{name: table[rows, machines] for name, table in tables.items()},
    }
    return columns | _dates(instance, columns, "start", "end")


def jobs(schedule: Schedule) -> Columns:
    """A job with no due date has NaN for it."""
    instance, rows = schedule.instance, schedule._jobs
    by_job = {
        "start": schedule.start[np.arange(instance.n_jobs), instance._visits.argmax(axis=1)],
        "completion": schedule.completion,
        "release": instance.release,
        "due": instance.due,
        "priority": instance.priority,
        "late_by": instance.due and schedule._late_by,
    }
    columns: Columns = {"job": schedule.job_order, "position": np.arange(len(rows))}
    for name, values in by_job.items():
        if values is not None:
            columns[name] = np.array(values, dtype=np.float64)[rows]
    if families := instance.changeovers and instance.changeovers.families:
        columns["family"] = [str(families[job]) for job in rows.tolist()]
    return columns | _dates(instance, columns, "start", "completion")


def _dates(instance: Instance, columns: Columns, *names: str) -> Columns:
    """In microseconds, for polars takes no seconds."""
    if (clock := instance._clock) is None:
        return {}
    return {f"{name}_date": clock.dates_of(columns[name]).astype("M8[us]") for name in names}
