"""`replan`: the begun work stays, and the rest is planned again."""

from dataclasses import replace
from time import perf_counter
from typing import Any

from brils.errors import InputError
from brils.model import checks, matching, replanning
from brils.model.clock import Date
from brils.model.durations import Time
from brils.model.instance import Instance
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.search.solving import Interrupted, solve


def replan(
    schedule: Schedule | Result, instance: Instance, *, now: Time | Date, **options: Any
) -> Result:
    """Plan again at a time `now`, for a shop that has changed.

    Operations that began before `now` keep their start and unit, and no other starts before it.
    Of equally good plans, one near the old is chosen. The result's `replanning` says what differs.

    Args:
        schedule: The old plan: a `Schedule` or a `Result`.
        instance: The shop as it is now. Jobs are matched by name. A job that is gone stays in the
            plan with the work that had begun, numbered after the others.
        now: A number, or a date if the shop's calendar has a start.
        **options: Those of `solve`. `first` counts among the jobs that have not begun. The old
            risk model holds unless you give one. With it come planned breaks, if it has a
            `max_run` or the old `Result` had them.
    """
    started = perf_counter()
    old = schedule.schedule if isinstance(schedule, Result) else schedule
    checks.of_type(old, Schedule, "schedule")
    time = matching.now_in(checks.of_type(instance, Instance, "instance"), now)
    if options.get("initial") is not None:
        raise InputError("replan starts from the old plan, so it takes no initial")
    model = old.risk_model if options.get("risk_model") is None else options["risk_model"]
    if model is old.risk_model:
        had_breaks = isinstance(schedule, Result) and schedule.plan_breaks
        is_auto = options.get("algorithm", "auto") == "auto"
        options.setdefault("plan_breaks", model.max_run is not None or (had_breaks and is_auto))
    shop = matching.with_begun_jobs(old, instance, time)
    opening = matching.opening_after(old, shop, model, time, options.get("first"))
    opening.since = started
    options |= {"risk_model": model, "first": opening, "initial": old}

    def described(result: Result) -> Result:
        offset = matching.offset(old.instance, shop)
        changes = replanning.compare(old, result.schedule, instance.n_jobs, time, offset)
        return replace(result, replanning=changes, runtime=perf_counter() - started)

    try:
        return described(solve(shop, **options))
    except Interrupted as interruption:
        raise Interrupted(described(interruption.result)) from None
