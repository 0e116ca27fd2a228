"""A schedule in a few labelled lines, for people."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.model import lateness
from brils.model.objective import Objective, value_of, weights_of
from brils.model.objective import as_text as objective_text
from brils.model.schedule import Schedule

Row: TypeAlias = tuple[str, str]

_LEAVE_THE_MAKESPAN = {"due", "priority"}  # the fields under which a best-known one still holds
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Control characters spelled out, so that a name cannot steer a terminal."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def number(value: float) -> str:
    """Two decimals, or six digits if that shows more."""
    return f"{round(value, 2):.15g}" if abs(value) >= 1000 else f"{value:.6g}"


def listing(names: Sequence[str], most: int | None) -> str:
    shown = ", ".join(map(printable, names[:most]))
    return shown if most is None or len(names) <= most else f"{shown}, ..."


def noun(objective: str | Objective) -> str:
    """What a sentence calls it."""
    return objective.replace("_", " ") if isinstance(objective, str) else "objective"


def schedule_rows(
    schedule: Schedule, objective: str | Objective, *, most_jobs: int | None
) -> list[Row]:
    instance = schedule.instance
    name = f"{printable(instance.name)}: " if instance.name else ""
    flow = f", {instance.flow}" * (instance.flow != "buffered")
    best_known = instance._fields.keys() <= _LEAVE_THE_MAKESPAN and instance.best_known_makespan
    return [
        ("Shop", f"{name}{instance.n_jobs} jobs x {instance.n_machines} machines{flow}"),
        ("Job order", listing(schedule._job_order, most_jobs)),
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
        *_break_rows(schedule),
    ]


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
        f"{instance.job_names[job]} by {number(late_by[job])}"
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
    waits, names = lateness.queueing(schedule) * counts, schedule.instance.job_names
    text = (
        f"{_largest(names, waits, 3, 'for ')}. A job is complete only once it has queued at "
        "machines where its time is 0. If it does not visit those, set skips (--use skips)"
    )
    return [("Queueing", text)] * bool(waits.any())


def lost_times(schedule: Schedule) -> dict[str, NDArray[np.float64]]:
    """The attributes `changeover` and `blocked`, each if the shop can have any."""
    instance = schedule.instance
    has = {"changeover": instance.changeovers is not None, "blocked": instance.flow == "blocking"}
    return {name: getattr(schedule, name) for name, is_there in has.items() if is_there}


def _lost_time_rows(schedule: Schedule) -> list[Row]:
    rows = []
    for name, times in lost_times(schedule).items():
        by_machine = _largest(schedule.instance.machine_names, times.sum(axis=0), 5)
        text = f"{number(times.sum())} in all: {by_machine}"
        if name == "changeover":
            name, text = "changeovers", f"{np.count_nonzero(times):,}, which take {text}"
        rows.append((name.capitalize(), text if times.any() else "none"))
    return rows


def _largest(names: Sequence[str], values: NDArray[np.float64], most: int, word: str = "") -> str:
    """Those above zero, each after its name."""
    order = np.argsort(-values, kind="stable")[: most + 1]
    return listing([f"{names[i]} {word}{number(values[i])}" for i in order if values[i]], most)


def _break_rows(schedule: Schedule) -> list[Row]:
    counts = Counter(schedule._planned_breaks[0].tolist())
    by_machine = [f"{schedule.instance.machine_names[k]} {count}" for k, count in counts.items()]
    return [("Breaks", f"{counts.total()} planned: {listing(by_machine, 10)}")] * bool(counts)


def as_text(rows: list[Row]) -> str:
    return "\n".join(f"{label:<13}{value}" for label, value in rows)
