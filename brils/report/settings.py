"""What a plan was made under, in labelled lines: its objective, its shop's rules and its risk."""

from collections.abc import Iterable, Sequence

import numpy as np

from brils.model import summary
from brils.model.instance import Instance
from brils.model.objective import as_text
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.report import dates, facts

_MOST = 12  # items of a line
_FLOWS = {
    "buffered": "jobs may wait between machines",
    "blocking": "blocking: a job holds its machine until it starts on the next",
    "no-wait": "no-wait: a job never waits between machines",
}


def rows(outcome: facts.Outcome) -> list[summary.Row]:
    schedule = facts.schedule_of(outcome)
    lines = _of_shop(schedule.instance) | _of_calendar(schedule.instance) | _of_risk(schedule)
    if isinstance(outcome, Result):
        terms = "makespan + risk cost" + " + tardiness" * bool(schedule.instance.due)
        lines = {
            "Minimised": terms if outcome.objective == "total" else as_text(outcome.objective)
        } | lines
        lines["Planned breaks"] = "allowed" if outcome.plan_breaks else "not asked for"
    return [(label, text) for label, text in lines.items() if text]


def _of_shop(instance: Instance) -> dict[str, str]:
    names = instance.job_names
    pairs = [f"{names[first]} before {names[second]}" for first, second in instance.before or ()]
    zeros = "the job skips that machine" if instance.skips else "the job queues at that machine"
    return {
        "Time unit": dates.time_unit(instance) or "that of the input",
        "Flow": _FLOWS[instance.flow],
        "Times of 0": "" if instance.times.all() else zeros,
        "Parallel units": _by_machine(instance, map(str, instance.units or ())),
        "Fixed order": summary.listing(pairs, _MOST),
    }


def _of_calendar(instance: Instance) -> dict[str, str]:
    if (calendar := instance.calendar) is None:
        return {}
    machines = instance.machine_names
    hours, pauses = calendar._hours_of(machines), calendar._pauses_of(machines)
    whole = [name for name, may in zip(machines, pauses, strict=True) if not may]
    return {
        "Shifts": _by_machine(instance, (one.shifts or "" for one in hours)),
        "Holidays": summary.listing(list(map(str, calendar.holidays)), _MOST),
        "Closed": _by_machine(instance, (_windows(instance, one.closed) for one in hours)),
        "Never pauses": summary.listing(whole, _MOST),
    }


def _windows(instance: Instance, windows: Sequence[tuple[float, float]]) -> str:
    texts = [" to ".join(summary.moment(instance, edge) for edge in one) for one in windows[:5]]
    return summary.listing(texts, 4)


def _of_risk(schedule: Schedule) -> dict[str, str]:
    instance, model = schedule.instance, schedule.risk_model
    length = dates.Wording(instance).length

    def lengths(values: object) -> str:
        each = np.broadcast_to(np.array(values), instance.n_machines)
        return _by_machine(instance, (length(value) if value else "" for value in each))

    return {
        "Tau": lengths(model.tau),
        "Risk rates": ", ".join(
            f"{rate:g} over {threshold:g} tau"
            for threshold, rate in zip(model.thresholds, model.rates, strict=True)
        ),
        "Risk weights": _by_machine(instance, (f"{weight:.3g}" for weight in model.weights or ())),
        "Shortest break": length(model.min_break) if model.min_break else "any gap",
        "Longest run": lengths(model.max_run),
    }


def _by_machine(instance: Instance, texts: Iterable[str]) -> str:
    """Machines with the same text are named together. If all have it, none is named."""
    groups: dict[str, list[str]] = {}
    for name, text in zip(instance.machine_names, texts, strict=False):
        groups.setdefault(summary.printable(text), []).append(name)
    if len(groups) == 1:
        return next(iter(groups))
    parts = [f"{summary.listing(names, _MOST)}: {text}" for text, names in groups.items() if text]
    return " | ".join(parts[:_MOST] + ["..."] * (len(parts) > _MOST))
