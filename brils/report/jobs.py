"""What the tables tell of each job. The shop and the objective decide on the columns."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.model import lateness
from brils.model.instance import Instance
from brils.model.objective import CUSTOM, weights_of
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.report import dates, facts, style
from brils.report.worksheets import Entry, free_name

Columns: TypeAlias = dict[str, list[Entry]]  # by heading, and then by job number

_SHORT_NAME = 4  # letters


def given(instance: Instance) -> Columns:
    columns = {
        "Family": families(instance),
        "Release": instance.release and dates.moments(instance, instance.release).tolist(),
        "Due": instance.due and [dates.deadline(instance, due) for due in instance.due],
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
    objective = facts.objective_of(outcome)
    if objective != CUSTOM and weights_of(objective).flow_time:
        stays = schedule.completion - np.array(instance.release or 0.0)
        columns["Flow time"] = (stays * np.array(instance.priority or 1.0)).tolist()
    completions = dates.moments(instance, schedule.completion).tolist()
    return {"Completion": completions, **columns} if columns else {}


def changes(outcome: facts.Outcome) -> Columns:
    """What a replan did to each job."""
    if not isinstance(outcome, Result) or not (replanning := outcome.replanning):
        return {}
    kinds = {
        "new": set(replanning.added),
        "cancelled": set(replanning.removed),
        "moved": set(replanning.moved),
        "new times": set(replanning.shifted) - set(replanning.moved),
        "newly late": set(replanning.newly_late),
    }
    return {
        "Replanned": [
            ", ".join(kind for kind, names in kinds.items() if name in names) or None
            for name in outcome.schedule.instance.job_names
        ]
    }


def carried(instance: Instance, beside: Iterable[str]) -> Columns:
    """The file's columns that the plan does not use, under headings that differ from others."""
    taken, columns = {heading.lower() for heading in beside}, Columns()
    for heading, texts in instance._reading.notes.items():
        if any(texts):
            columns[name := free_name(heading, taken)] = [text or None for text in texts]
            taken.add(name.lower())
    return columns


def described(outcome: facts.Outcome) -> Columns:
    """All of these, and why a job is complete later than it ends."""
    schedule = facts.schedule_of(outcome)
    columns = given(schedule.instance) | costs(outcome)
    if "Completion" in columns and (waits := lateness.queueing(schedule)).any():
        note = f"queues through to {schedule.instance.machine_names[-1]}, where its time is 0"
        columns["Note"] = [note if wait else None for wait in waits]
    columns |= changes(outcome)
    return columns | carried(schedule.instance, ["Position", "Job", "Start", "End", *columns])


def short_labels(schedule: Schedule) -> list[str]:
    """By job: what a bar says if it has no room for the name. That is the job's position."""
    names = schedule.instance.job_names
    if max(map(len, names)) <= _SHORT_NAME:
        return list(names)
    return [f"#{position + 1}" for position in schedule._timetable.positions.tolist()]


def job_tints(schedule: Schedule) -> NDArray[np.int64]:
    """By job: an index into `style.TINTS`. Neighbours in the sequence differ."""
    return schedule._timetable.positions % len(style.TINTS)


def family_tints(instance: Instance) -> dict[str, int]:
    """The same by family. It is empty unless colours can tell the families apart."""
    names = dict.fromkeys(families(instance) or ())
    return {name: i for i, name in enumerate(names)} if 1 < len(names) <= len(style.TINTS) else {}


def families(instance: Instance) -> list[str] | None:
    """By job number, unless the changeovers go by job."""
    if instance.changeovers is None or instance.changeovers.families is None:
        return None
    return list(map(str, instance.changeovers.families))


def changed_from(schedule: Schedule) -> NDArray[np.object_]:
    """Jobs x machines: the family, or else the job, from which each changeover starts, or None."""
    instance, visits = schedule.instance, schedule.instance._visits
    before = np.full(instance.times.shape, None)
    if (changeovers := instance.changeovers) is None:
        return before
    unlabelled = instance.job_names if changeovers.families is None else None
    labels = changeovers.labels or unlabelled or range(changeovers.times.shape[-1])
    names = np.array([*map(str, labels), None], dtype=object)
    rows, firsts = map(np.array, changeovers._rows_in(instance.job_names, instance.n_machines))
    for machine, order in enumerate(schedule._timetable.orders):
        visitors = order[visits[order, machine]]
        is_first = np.diff(schedule.unit[visitors, machine], prepend=-1) != 0
        previous = np.where(is_first, firsts[machine], np.roll(rows[visitors], 1))
        before[visitors, machine] = names[previous]
    before[schedule.changeover == 0] = None
    return before
