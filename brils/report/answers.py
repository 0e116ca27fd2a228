"""What a planner asks first, answered in a headline and a few lines each."""

from typing import NamedTuple

import numpy as np

from brils.model import lateness, summary
from brils.model.objective import CUSTOM, value_of
from brils.model.schedule import Schedule
from brils.report import dates, facts, gains

_MOST_LATE = 5


class Answer(NamedTuple):
    topic: str
    headline: str
    lines: list[str]
    is_bad: bool = False


def of(outcome: facts.Outcome) -> list[Answer]:
    """A question that the plan cannot answer is left out."""
    schedule = facts.schedule_of(outcome)
    found = _done(schedule), _late(schedule), _bottleneck(schedule), _gain(outcome)
    return [answer for answer in found if answer]


def _done(schedule: Schedule) -> Answer:
    instance, wording = schedule.instance, dates.Wording(schedule.instance)
    length = wording.length(schedule.makespan, in_days=True)
    size = f"{instance.n_jobs:,} jobs on {instance.n_machines:,} machines"
    if instance._clock is None:
        return Answer(
            "All done", f"{'after' if dates.time_unit(instance) else 'at time'} {length}", [size]
        )
    start, end = map(wording.text, dates.moments(instance, [0, schedule.makespan]).tolist())
    return Answer("All done", end, [f"From {start}", f"{size}, in {length}"])


def _late(schedule: Schedule) -> Answer | None:
    instance, late_by = schedule.instance, schedule._late_by
    if not instance.due:
        return None
    if not (jobs := lateness.late_jobs(schedule)):
        return Answer("Late jobs", "None", ["Every due date is met"])
    length = dates.Wording(instance).length
    lines = [
        f"{summary.printable(instance.job_names[job])} by {length(late_by[job], in_days=True)}"
        for job in jobs[:_MOST_LATE]
    ]
    return Answer("Late jobs", f"{len(jobs):,} of {instance.n_jobs:,}", lines, is_bad=True)


def _bottleneck(schedule: Schedule) -> Answer | None:
    if not (busiest := facts.busiest(schedule)):
        return None
    (name, load), *others = busiest
    lines = [f"{other}: {share:.0%}" for other, share in others]
    return Answer("Bottleneck", name, [facts.busy(schedule, load).capitalize(), *lines])


def _gain(outcome: facts.Outcome) -> Answer | None:
    schedule, objective = facts.schedule_of(outcome), facts.objective_of(outcome)
    if objective == CUSTOM or facts.replanned_at(outcome) is not None:
        return None
    if not (given := gains.as_given(outcome)):
        return None
    topic, ours, theirs = (
        "Against the file's order",
        *(value_of(objective, one) for one in (schedule, given)),
    )
    if schedule == given:
        return Answer(topic, "The same plan", [])
    noun = "total cost" if objective == "total" else summary.noun(objective)
    change = f"{abs(1 - ours / theirs):.1%}" if theirs else summary.number(ours)
    headline = f"{change} {'less' if ours < theirs else 'more'} {noun}"
    headline = f"The same {noun}" if ours == theirs else headline
    return Answer(topic, headline, _differences(schedule, given), is_bad=ours > theirs)


def _differences(ours: Schedule, theirs: Schedule) -> list[str]:
    """Those figures that differ."""
    instance, length = ours.instance, dates.Wording(ours.instance).length
    late, were_late = np.count_nonzero(ours._late_by), np.count_nonzero(theirs._late_by)
    risk, old_risk = (summary.number(float(f"{one.risk_cost:.4g}")) for one in (ours, theirs))
    sooner = theirs.makespan - ours.makespan
    saved = (theirs.changeover - ours.changeover).sum() if instance.changeovers else 0
    done = f"Done {length(abs(sooner), in_days=True)} {'sooner' if sooner > 0 else 'later'}"
    if not dates.time_unit(instance):
        done = f"Makespan: {length(ours.makespan)} instead of {length(theirs.makespan)}"
    lines = {
        done: sooner != 0,
        f"Late jobs: {late:,} instead of {were_late:,}": late != were_late,
        f"Changeovers: {length(abs(saved))} {'less' if saved > 0 else 'more'}": abs(saved)
        > 1e-9 * ours.makespan,
        f"Risk cost: {risk} instead of {old_risk}": risk != old_risk,
    }
    return [line for line, differs in lines.items() if differs]
