"""What every output tells of a schedule, worked out once."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model import checks, summary
from brils.model.objective import Objective, value_of
from brils.model.result import Result, search_rows
from brils.model.schedule import Schedule
from brils.report import gains

Outcome: TypeAlias = Result | Schedule


class MachineRisk(NamedTuple):
    machine: str
    work: float
    periods: int
    longest_period: float
    risk_cost: float


def schedule_of(outcome: Outcome) -> Schedule:
    if isinstance(outcome, Result):
        return outcome.schedule
    return checks.of_type(outcome, Schedule, "what is to be shown")


def objective_of(outcome: Outcome) -> str | Objective:
    return outcome.objective if isinstance(outcome, Result) else "total"


def front_of(front: object) -> list[Schedule]:
    schedules = [
        checks.of_type(one, Schedule, "a front's member") for one in checks.items(front, "front")
    ]
    if not schedules or any(
        one.instance != schedules[0].instance or one.risk_model != schedules[0].risk_model
        for one in schedules
    ):
        raise InputError("a front must have one schedule or more, all of one shop and risk model")
    return schedules


def title(outcome: Outcome) -> str:
    schedule, objective = schedule_of(outcome), objective_of(outcome)
    terms = {"makespan": schedule.makespan, "risk": schedule.risk_cost}
    terms |= {"tardiness": schedule.tardiness} if schedule.instance.due else {}
    text = " + ".join(f"{term} {summary.number(cost)}" for term, cost in terms.items())
    text += f" = {summary.number(schedule.total_cost)}"
    if objective not in ("total", *terms):
        text += f"; {summary.noun(objective)} {summary.number(value_of(objective, schedule))}"
    name = schedule.instance.name
    return f"{name}: {text}" if name else text


def machine_risks(schedule: Schedule) -> list[MachineRisk]:
    periods, names = schedule._period_table, schedule.instance.machine_names
    shares = np.split(periods, np.searchsorted(periods["machine"], range(1, len(names))))
    return [
        MachineRisk(
            name,
            float(own["work"].sum()),
            len(own),
            float(own["work"].max(initial=0)),
            float(own["cost"].sum()),
        )
        for name, own in zip(names, shares, strict=True)
    ]


def band_labels(schedule: Schedule) -> list[str]:
    """What a work period's band means, from 0 up."""
    model = schedule.risk_model
    if isinstance(model.tau, float):
        limits = [summary.number(threshold * model.tau) for threshold in model.thresholds]
    else:
        limits = [f"{threshold:g} tau" for threshold in model.thresholds]
    above = [
        f"over {limit}: rate {rate:g}" for limit, rate in zip(limits, model.rates, strict=True)
    ]
    return [f"up to {limits[0]}: no risk" if limits else "no risk", *above]


def operation_periods(schedule: Schedule) -> NDArray[np.int64]:
    """Jobs x machines: the index of each operation's period, or -1 if it has no length."""
    periods, starts = schedule._period_table, schedule.start
    indices = np.empty(starts.shape, dtype=np.int64)
    for machine, column in enumerate(starts.T):
        first, stop = np.searchsorted(periods["machine"], [machine, machine + 1])
        indices[:, machine] = first - 1 + periods["start"][first:stop].searchsorted(column, "right")
    return np.where(schedule.instance.times > 0, indices, -1)


def job_spans(schedule: Schedule) -> dict[int, tuple[int, int]]:
    """The machines of each job's first and last real operation. A job with none is left out."""
    is_real = schedule.instance.times > 0
    firsts, lasts = is_real.argmax(axis=1), is_real.shape[1] - 1 - is_real[:, ::-1].argmax(axis=1)
    return {job: (firsts[job], lasts[job]) for job in np.flatnonzero(is_real.any(axis=1)).tolist()}


def lost_spans(schedule: Schedule) -> dict[str, tuple[NDArray[np.float64], NDArray[np.float64]]]:
    """When `summary.lost_times` start and end. A changeover ends when its operation starts."""
    start, end = schedule.start, schedule.end
    return {
        kind: (end, end + lengths) if kind == "blocked" else (start - lengths, start)
        for kind, lengths in summary.lost_times(schedule).items()
    }


def summary_rows(outcome: Outcome, *, most_jobs: int | None = None) -> list[summary.Row]:
    schedule = schedule_of(outcome)
    rows = summary.schedule_rows(schedule, objective_of(outcome), most_jobs=most_jobs)
    risks = sorted(machine_risks(schedule), key=lambda machine: -machine.risk_cost)[:3]
    shares = [
        f"{summary.printable(machine.machine)} {machine.risk_cost / schedule.risk_cost:.0%}"
        for machine in risks
        if machine.risk_cost > 0
    ]
    rows += [("Most risk", ", ".join(shares))] * bool(shares)
    if isinstance(outcome, Result):
        rivals = gains.rivals(outcome)
        rows += [gains.row(outcome, rivals), *search_rows(outcome)]
        rows += gains.short_gap_rows(outcome, min(rivals.values()))
    return rows
