"""Finds the work of an old schedule in a new shop. Jobs and machines are matched by name."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model import changeovers, durations, fields, opening, precedence, set_ups, summary
from brils.model.begun import Begun, contradiction
from brils.model.checks import Jobs
from brils.model.instance import Instance
from brils.model.opening import Opening
from brils.model.problem import Problem
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule
from brils.model.set_ups import is_before
from brils.model.ticks import EXACT


def now_in(instance: Instance, now: object) -> float:
    time = fields.time_of(now, "now", instance)
    fields.check_durations(instance, "now", now)
    if instance._clock and isinstance(time, float) and time < 0:
        raise InputError(f"now is before the calendar's start, {instance._moment(0)}")
    now = durations.time(time, "now")
    if instance._ticks.measure(now) >= EXACT / 8:
        raise InputError(f"now is {now:g}, which is too far off beside these times")
    return now


def offset(old: Instance, new: Instance) -> float:
    """The old shop's time 0, as a time of the new one."""
    if old.machine_names != new.machine_names:
        names = [summary.listing(shop.machine_names, 12) for shop in (old, new)]
        raise InputError(
            f"the old plan is for the machines {names[0]}, and the shop has {names[1]}"
        )
    if not (old._clock and new._clock):
        return 0
    if old._clock.time_unit != new._clock.time_unit:
        raise InputError(
            f"the old plan counts in {old._clock.time_unit}, and the shop in {new._clock.time_unit}"
        )
    return new._clock.time_of(old._clock.start, "the old plan's start")


def with_begun_jobs(old: Schedule, instance: Instance, now: float) -> Instance:
    """The shop, and after its own jobs the begun work of those that are gone from it."""
    was, names = old.instance, set(instance.job_names)
    has_begun = was._visits & is_before(old.start + offset(was, instance), now)
    started = np.flatnonzero(has_begun.any(axis=1)).tolist()
    gone = [j for j in started if was.job_names[j] not in names]
    if not gone:
        return instance
    times = (was.times * has_begun)[gone]
    more = {"release": 0.0, "due": None, "priority": 0.0}
    given = instance._fields | {"priority": instance.priority or (1.0,) * instance.n_jobs}
    changes = {name: given[name] + (more[name],) * len(gone) for name in more if name in given}
    changes["skips"] = instance.skips or (instance.times.all() and not times.all())
    if table := instance.changeovers:
        known = was.changeovers and was.changeovers.families
        rows = map(str, table.labels or range(len(table.times.T)))
        families = [known[job] for job in gone] if known and table.families else []
        fits = families and set(map(str, families)) <= set(rows)
        if not fits or not (changes["skips"] or has_begun[gone].all()):
            raise contradiction(
                f"{was._place(gone[0], has_begun[gone[0]].argmax())} has begun, but that job is "
                "gone, and the changeovers around it are not known: keep it in the shop"
            )
        changes["changeovers"] = changeovers.labelled(
            table.times,
            table.labels,
            families=[*(table.families or ()), *families],
            current=table.current,
        )
    job_names = [*instance.job_names, *(was.job_names[job] for job in gone)]
    whole = instance._replace(
        times=np.vstack([instance.times, times]), job_names=job_names, **changes
    )
    notes = {key: texts + ("",) * len(gone) for key, texts in instance._reading.notes.items()}
    whole._reading = replace(instance._reading, notes=notes)
    return whole


def opening_after(
    old: Schedule,
    instance: Instance,
    model: RiskModel | None,
    now: float,
    first: Iterable[int | str] | None,
) -> Opening:
    """What the begun work fixes. The `first` jobs come ahead of all others that have not begun."""
    begun = _begun(old, Problem(instance, model, "makespan"), now)
    begun.check()
    has_begun, order = begun.has_begun, begun.order
    is_left = instance._visits & ~has_begun
    is_started = begun.is_started
    pairs = _own_pairs(begun)
    wanted = opening.checked_first(instance, first)
    wanted = wanted[~is_started[wanted]]
    opening.check_agreement(instance, wanted, pairs[~is_started[pairs[:, 0]]])

    has_units = instance._whole_fields["units"] is not None
    is_fixed = is_started & ~(is_left.any(axis=1) & (has_units or instance.skips))
    fixed = order[: int(np.argmin([*is_fixed[order], False]))]
    parts = [pairs, opening.pairs_for(wanted, np.flatnonzero(~is_started))]
    for k in range(instance.n_machines):
        waiting, done = np.flatnonzero(is_left[:, k]), order[has_begun[order, k]]
        if not has_units:
            parts.append(opening.pairs_for(done, waiting))
        elif instance.flow == "blocking":  # a unit is free only once its job has a place to go
            holds = ~has_begun[done, k + 1 :].any(axis=1) & is_left[done].any(axis=1)
            parts += [opening.pairs_for(job, waiting) for job in done[holds, None]]
    pairs = np.concatenate(parts)
    _check_order(begun, pairs)
    pairs = pairs[~np.isin(pairs[:, 0], fixed)]
    _, distinct = np.unique(pairs @ [instance.n_jobs, 1], return_index=True)
    return Opening(fixed, pairs[distinct], begun, wanted)


def _check_order(begun: Begun, pairs: NDArray[np.int32]) -> None:
    """That some sequence meets them all."""
    instance = begun.problem.instance
    if not len(precedence.broken(pairs, begun.order, instance.n_jobs)):
        return
    cycle = precedence.cycle_in(pairs[np.isin(pairs[:, 1], pairs[:, 0])].tolist())
    for job in np.extract(begun.is_started[cycle], cycle)[:1]:
        raise contradiction(
            f"{instance._place(job, int(begun.has_begun[job].argmax()))} has begun, and no "
            f"sequence has {' before '.join(instance.job_names[one] for one in cycle)}"
        )


def _begun(old: Schedule, problem: Problem, now: float) -> Begun:
    instance, was = problem.instance, old.instance
    rows = np.array([was._job_numbers.get(name, -1) for name in instance.job_names])
    is_old, shift = rows >= 0, offset(was, instance)
    was_planned = was._visits[rows] & is_old[:, None] & (instance._visits | (was.times[rows] > 0))
    starts = np.where(was_planned, old.start[rows] + shift, np.inf)
    has_begun, units = is_before(starts, now), old.unit[rows]
    _check_routes(instance, has_begun, starts, units)
    if instance.flow == "no-wait":  # such a job is fixed as a whole
        last = np.maximum.accumulate(has_begun * np.arange(instance.n_machines), axis=1)[:, -1:]
        ahead = instance.times.cumsum(axis=1) - instance.times
        chained = ahead + np.take_along_axis(starts - ahead, last, axis=1)
        follows = has_begun.any(axis=1, keepdims=True) & instance._visits & ~has_begun
        starts, has_begun = np.where(follows, chained, starts), has_begun | follows
    places = np.where(is_old, old._timetable.positions[rows], -1).astype(np.int32)
    completions = np.maximum.accumulate(old.completion[old._jobs]) + shift
    order = _order(instance, places, completions, has_begun)
    changing = set_ups.under_way(old, instance, now, shift)
    return Begun(problem, now, order, places, has_begun, starts, units, changing)


def _check_routes(
    instance: Instance,
    has_begun: NDArray[np.bool_],
    starts: NDArray[np.float64],
    units: NDArray[np.int64],
) -> None:
    is_past = np.logical_or.accumulate(has_begun[:, ::-1], axis=1)[:, ::-1]
    faults = {
        "has begun, but now has no time": has_begun & ~instance._visits,
        "is new, but that job is past that machine": is_past & instance._visits & ~has_begun,
        "has begun on a unit that is gone": has_begun & (units >= np.array(instance.units or 1)),
        "began before the start of the new calendar": has_begun & (starts < 0),
    }
    for fault, is_there in faults.items():
        for job, machine in np.argwhere(is_there)[:1]:
            raise contradiction(f"{instance._place(job, machine)} {fault}")


def _order(
    instance: Instance,
    places: NDArray[np.int32],
    completions: NDArray[np.float64],
    has_begun: NDArray[np.bool_],
) -> Jobs:
    """A new job goes in after all begun ones, where it may be just in time."""
    due = np.array(instance.due or [None] * instance.n_jobs, dtype=np.float64)
    wanted = completions.searchsorted(np.nan_to_num(due, nan=np.inf) - instance.times.sum(axis=1))
    earliest = places[has_begun.any(axis=1)].max(initial=-1) + 1
    keys = np.where(places >= 0, places, np.maximum(wanted, earliest) - 0.5)
    return keys.argsort(kind="stable").astype(np.int32)


def _own_pairs(begun: Begun) -> NDArray[np.int32]:
    """Those of `before` that the past has not settled."""
    instance, is_started = begun.problem.instance, begun.is_started
    pairs = np.array(instance.before or (), dtype=np.int32).reshape(-1, 2)
    for earlier, later in precedence.broken(pairs, begun.order, instance.n_jobs):
        if is_started[later]:
            raise contradiction(
                f"{instance._place(later, begun.has_begun[later].argmax())} has begun, but job "
                f"{instance.job_names[earlier]} must come before it (before)"
            )
    has_units = instance._whole_fields["units"] is not None
    return pairs[~is_started[pairs[:, 1]]] if has_units else pairs
