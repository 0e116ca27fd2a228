"""What every output tells of a schedule, worked out once."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model import checks, summary
from brils.model.objective import Objective
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.model.search_summary import search_rows
from brils.report import dates, gains, stations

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


def replanned_at(outcome: Outcome) -> float | None:
    if isinstance(outcome, Result) and outcome.replanning:
        return outcome.replanning.now
    return schedule_of(outcome)._now or None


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
        assert isinstance(outcome, Result)
        text += f"; {summary.noun(objective)} {summary.number(outcome.objective_value)}"
    if schedule.instance._clock:
        text = f"done {summary.moment(schedule.instance, schedule.makespan)}; {text}"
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
        length = dates.Wording(schedule.instance).length
        limits = [length(threshold * model.tau) for threshold in model.thresholds]
    else:
        limits = [f"{threshold:g} tau" for threshold in model.thresholds]
    above = [
        f"over {limit}: rate {rate:g}" for limit, rate in zip(limits, model.rates, strict=True)
    ]
    return [f"up to {limits[0]}: no risk" if limits else "no risk", *above]


def operation_periods(schedule: Schedule) -> NDArray[np.int64]:
    """Jobs x machines: the index of each operation's period, or -1 if it has no length.

    One that pauses may lie in several, and gets that with the most work.
    """
    periods, firsts = schedule._period_table, schedule.instance._first_stations
    edges = stations.periods(schedule).edges(firsts[-1])
    operations, machines = stations.operations(schedule), stations.machines(schedule.instance)
    indices = np.full(schedule.start.shape, -1)
    for station, own in enumerate(operations.by_station(firsts[-1])):
        starts = periods["start"][edges[station] : edges[station + 1]]
        found = edges[station] - 1 + starts.searchsorted(own.start, "right")
        stops = edges[station] + starts.searchsorted(own.end, "left")
        for i in np.flatnonzero(stops > found + 1):
            found[i] += periods["work"][found[i] : stops[i]].argmax()
        indices[own.job, machines[station]] = found
    return indices


def job_spans(schedule: Schedule) -> dict[int, tuple[int, int]]:
    """The machines of each job's first and last real operation. A job with none is left out."""
    is_real = schedule.instance.times > 0
    firsts, lasts = is_real.argmax(axis=1), is_real.shape[1] - 1 - is_real[:, ::-1].argmax(axis=1)
    return {job: (firsts[job], lasts[job]) for job in np.flatnonzero(is_real.any(axis=1)).tolist()}


def summary_rows(outcome: Outcome, *, most_jobs: int | None = None) -> list[summary.Row]:
    schedule = schedule_of(outcome)
    rows = summary.schedule_rows(schedule, objective_of(outcome), most_jobs=most_jobs)
    rows += [
        ("Bottleneck", f"{name}, {busy(schedule, load)}") for name, load in busiest(schedule)[:1]
    ]
    risks = sorted(machine_risks(schedule), key=lambda machine: -machine.risk_cost)[:3]
    shares = [
        f"{summary.printable(machine.machine)} {machine.risk_cost / schedule.risk_cost:.0%}"
        for machine in risks
        if machine.risk_cost > 0
    ]
    rows += [("Most risk", ", ".join(shares))] * bool(shares)
    if isinstance(outcome, Result):
        rivals = gains.rivals(outcome)
        rows += [gains.row(outcome, rivals)] if rivals else []
        rows += search_rows(outcome)
        rows += gains.short_gap_rows(outcome, min(rivals.values())) if rivals else []
    return rows


def busiest(schedule: Schedule) -> list[tuple[str, float]]:
    """The names and loads of the three machines with the highest."""
    names, loads = schedule.instance.machine_names, stations.loads(schedule)
    top = np.argsort(-loads, kind="stable")[:3]
    return [(summary.printable(names[k]), loads[k]) for k in top if loads[k] > 0]


def busy(schedule: Schedule, load: float) -> str:
    time = "its open time" if schedule.instance._whole_fields["windows"] else "the time"
    return f"busy {load:.0%} of {time}"
