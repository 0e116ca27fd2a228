"""What the tables tell of each job. The shop and the objective decide on the columns."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.model import lateness
from brils.model.instance import Instance
from brils.model.objective import weights_of
from brils.model.schedule import Schedule
from brils.report import facts, style
from brils.report.tables import Cell

Columns: TypeAlias = dict[str, list[Cell]]  # by heading, and then by job number


def given(instance: Instance) -> Columns:
    columns = {
        "Family": families(instance),
        "Release": instance.release,
        "Due": instance.due,
        "Priority": instance.priority,
    }
    return {heading: list(values) for heading, values in columns.items() if values}


def costs(outcome: facts.Outcome) -> Columns:
    """Tardiness and flow time are weighted by priority, so they add up to the schedule's."""
    schedule, columns = facts.schedule_of(outcome), {}
    instance = schedule.instance
    if instance.due:
        has_date = [date is not None for date in instance.due]
        columns["Late by"] = np.where(has_date, schedule._late_by, np.array(None)).tolist()
        columns["Tardiness"] = lateness.tardiness_by_job(schedule).tolist()
    if weights_of(facts.objective_of(outcome)).flow_time:
        stays = schedule.completion - np.array(instance.release or 0.0)
        columns["Flow time"] = (stays * np.array(instance.priority or 1.0)).tolist()
    return {"Completion": schedule.completion.tolist(), **columns} if columns else {}


def described(outcome: facts.Outcome) -> Columns:
    """Both, and why a job is complete later than it ends."""
    schedule = facts.schedule_of(outcome)
    columns = given(schedule.instance) | costs(outcome)
    if "Completion" in columns and (waits := lateness.queueing(schedule)).any():
        note = f"queues through to {schedule.instance.machine_names[-1]}, where its time is 0"
        columns["Note"] = [note if wait else None for wait in waits]
    return columns


def tints(schedule: Schedule) -> NDArray[np.int64]:
    """By position: an index into `style.TINTS`. Neighbours differ."""
    is_late, count = schedule._late_by[schedule.sequence] > 0, len(style.JOB_TINTS)
    return np.asarray(np.arange(len(is_late)) % count + count * is_late)


def families(instance: Instance) -> list[str] | None:
    """By job number, unless the changeovers go by job."""
    if instance.changeovers is None or instance.changeovers.families is None:
        return None
    return list(map(str, instance.changeovers.families))


def changed_from(schedule: Schedule) -> NDArray[np.object_]:
    """Jobs x machines: the family, or else the job, from which each changeover starts, or None."""
    instance, jobs = schedule.instance, np.array(schedule.sequence)
    before = np.full(instance.times.shape, None)
    if (changeovers := instance.changeovers) is None:
        return before
    unlabelled = instance.job_names if changeovers.families is None else None
    labels = changeovers.labels or unlabelled or range(changeovers.times.shape[-1])
    names = np.array([*map(str, labels), None], dtype=object)
    rows, firsts = map(np.array, changeovers._rows_in(instance.job_names, instance.n_machines))
    for machine, times in enumerate(instance.times.T):
        visitors = jobs[times[jobs] > 0] if instance.skips else jobs
        before[visitors, machine] = names[np.append(firsts[machine], rows[visitors])[:-1]]
    before[schedule.changeover == 0] = None
    return before
