"""How a result compares, by its objective, with the orders that take no search."""

from dataclasses import replace

import numpy as np

from brils.model import checks, summary, units
from brils.model.objective import CUSTOM, value_of
from brils.model.problem import Problem
from brils.model.result import Result
from brils.model.schedule import Schedule, evaluate
from brils.search.auto.starts import can_afford_neh
from brils.search.solving import solve

_MOST_NEH_WORK = 2000 * 2000 * 100  # n x n x m, beyond which NEH would hold up the summary
_SHORT_GAP, _MUCH = 0.05, 0.2  # of tau; of the saving


def as_given(outcome: Schedule | Result) -> Schedule | None:
    """The plan in the file's order, unless `before` or `first` forbids that order."""
    schedule, first = (
        (outcome.schedule, outcome.first) if isinstance(outcome, Result) else (outcome, ())
    )
    instance = schedule.instance
    if first != tuple(range(len(first))):
        return None
    if any(earlier > later for earlier, later in instance.before or ()):
        return None
    return evaluate(instance, range(instance.n_jobs), risk_model=schedule.risk_model)


def rivals(result: Result) -> dict[str, float]:
    """Their names and their values of the objective.

    A replan has none, for they would be free to undo the work that has begun. Nor has a
    cost of the caller's own, which a result does not keep.
    """
    instance, model = result.schedule.instance, result.schedule.risk_model
    objective, values = result.objective, dict[str, float]()
    if result.replanning or objective == CUSTOM:
        return values
    if given := as_given(result):
        values["the file's order"] = value_of(objective, given)
    if instance.n_jobs * instance.times.size <= _MOST_NEH_WORK and can_afford_neh(
        Problem(instance, model, objective).shop
    ):
        with units.quiet():
            neh = solve(
                instance,
                objective=objective,  # type: ignore[arg-type]
                risk_model=model,
                algorithm="neh",
                iterations=0,
                plan_breaks=model.max_run is not None,
                first=result.first,
            )
        values["NEH"] = neh.objective_value
    return values


def row(result: Result, values: dict[str, float]) -> summary.Row:
    ours, parts = result.objective_value, []
    for name, theirs in values.items():
        gain = (
            f"{abs(1 - ours / theirs):.1%}" if theirs else summary.number(ours) if ours else "0.0%"
        )
        side = "below" if ours <= theirs else "above"
        parts.append(f"{gain} {side} {name} ({summary.number(theirs)})")
    return "Gain", ", ".join(parts)


def short_gap_rows(result: Result, rival_value: float) -> list[summary.Row]:
    """A warning, if the saving over the better rival leans on gaps that are hardly rests."""
    schedule, reached = result.schedule, result.objective_value
    model, saving = schedule.risk_model, rival_value - reached
    short = _SHORT_GAP * float(np.min(model.tau or 0))
    if model.min_break >= short or saving <= 0 or not checks.usable(np.array(short)):
        return []
    strict = replace(model, min_break=short, max_run=None)  # which the longer runs might pass
    again = evaluate(
        schedule.instance,
        schedule.sequence,
        risk_model=strict,
        start=schedule.start,
        unit=schedule.unit,
    )
    if (value := value_of(result.objective, again)) - reached < _MUCH * saving:
        return []
    text = (
        f"much of the gain rests on gaps under {summary.number(short)}: if those are no real rest, "
        f"the {summary.noun(result.objective)} is {summary.number(value)}. Set --min-break"
    )
    return [("Note", text)]
