"""What every output tells of a schedule, worked out once."""

from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model import checks, summary, units
from brils.model.objective import value_of
from brils.model.result import Result, search_rows
from brils.model.schedule import Schedule, evaluate
from brils.search.solving import solve

Outcome: TypeAlias = Result | Schedule

_MOST_NEH_WORK = 2000 * 2000 * 100  # n x n x m, beyond which NEH would hold up the summary
_SHORT_GAP, _MUCH = 0.05, 0.2  # of tau; of the saving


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


def title(schedule: Schedule) -> str:
    makespan, risk, total = map(
        summary.number, (schedule.makespan, schedule.risk_cost, schedule.total_cost)
    )
    name = schedule.instance.name
    return f"{f'{name}: ' * bool(name)}makespan {makespan} + risk {risk} = {total}"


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


def summary_rows(outcome: Outcome, *, most_jobs: int | None = None) -> list[summary.Row]:
    schedule = schedule_of(outcome)
    rows = summary.schedule_rows(schedule, most_jobs=most_jobs)
    risks = sorted(machine_risks(schedule), key=lambda machine: -machine.risk_cost)[:3]
    shares = [
        f"{summary.printable(machine.machine)} {machine.risk_cost / schedule.risk_cost:.0%}"
        for machine in risks
        if machine.risk_cost > 0
    ]
    rows += [("Most risk", ", ".join(shares))] * bool(shares)
    if isinstance(outcome, Result):
        rivals = _rivals(outcome)
        rows += [("Gain", _gains(outcome, rivals)), *search_rows(outcome)]
        rows += _short_gap_rows(schedule, min(rival.total_cost for rival in rivals.values()))
    return rows


def _rivals(result: Result) -> dict[str, Schedule]:
    instance, model = result.schedule.instance, result.schedule.risk_model
    rivals = {"the file's order": evaluate(instance, range(instance.n_jobs), risk_model=model)}
    if instance.n_jobs * instance.times.size <= _MOST_NEH_WORK:
        with units.quiet():
            neh = solve(instance, risk_model=model, algorithm="neh", iterations=0)
        rivals["NEH"] = neh.schedule
    return rivals


def _gains(result: Result, rivals: dict[str, Schedule]) -> str:
    parts = []
    for name, rival in rivals.items():
        theirs, ours = (value_of(result.objective, one) for one in (rival, result.schedule))
        gain = 1 - ours / theirs if theirs else 0
        parts.append(
            f"{abs(gain):.1%} {'below' if gain >= 0 else 'above'} {name} ({summary.number(theirs)})"
        )
    return ", ".join(parts)


def _short_gap_rows(schedule: Schedule, rival_cost: float) -> list[summary.Row]:
    """A warning, if the saving over the better rival leans on gaps that are hardly rests."""
    model, saving = schedule.risk_model, rival_cost - schedule.total_cost
    short = _SHORT_GAP * float(np.min(model.tau or 0))
    if model.min_break >= short or saving <= 0 or not checks.usable(np.array(short)):
        return []
    strict = replace(model, min_break=short)
    again = evaluate(schedule.instance, schedule.sequence, risk_model=strict, start=schedule.start)
    if again.total_cost - schedule.total_cost < _MUCH * saving:
        return []
    text = (
        f"much of the gain rests on gaps under {summary.number(short)}: if those are no real "
        f"rest, the total is {summary.number(again.total_cost)}. Set --min-break"
    )
    return [("Note", text)]
