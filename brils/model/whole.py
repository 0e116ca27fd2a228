"""A shop's fields in whole numbers, as the core takes them."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model.fields import FLOWS
from brils.model.ticks import EXACT, RESOLUTION, Ticks, as_fraction, horizon_of, to_ticks

if TYPE_CHECKING:
    from brils.model.instance import Instance

NEVER_DUE = 2**62
_NO_CHANGEOVERS = np.zeros((1, 1), dtype=np.int64)


def ticks_of(instance: "Instance") -> Ticks:
    """Its times, in a tick that divides its dates, changeovers and windows too."""
    ticks = to_ticks(instance.times)
    dates = {
        noun: np.array([abs(date or 0) for date in values], dtype=np.float64)
        for noun, values in (("release", instance.release), ("due", instance.due))
        if values is not None
    }
    others = [*dates.values(), *([instance.changeovers.times] if instance.changeovers else [])]
    if instance.calendar:
        from brils.model import windows

        others.append(windows.lengths_in(instance))
    if not others:
        return ticks
    lengths = np.concatenate(others, axis=None)
    if ticks.counts.any():
        is_far = lengths > RESOLUTION * instance.times.max()  # it must not blur the rest
        ticks = ticks.dividing(lengths[~is_far]).dividing(lengths[is_far])
    elif lengths.any():
        own = to_ticks(lengths)
        ticks = Ticks(ticks.counts, own.unit, own.tolerance)
    farthest = float(EXACT * ticks.unit / (instance.n_jobs + 1))
    for noun, values in dates.items():
        _check_dates(instance, noun, values, farthest)
    _check_changeovers(instance, farthest)
    return ticks


def _check_dates(instance: "Instance", noun: str, dates: NDArray[np.float64], limit: float) -> None:
    for job in np.flatnonzero(np.abs(dates) >= limit)[:1]:
        raise InputError(
            f"the {noun} date of job {instance.job_names[job]} is {abs(dates[job]):g} from the "
            f"start, so far that sums would overflow: beside these times the limit is "
            f"{limit:.3g}. Count dates from the start of the plan"
        )


def _check_changeovers(instance: "Instance", limit: float) -> None:
    if (
        changeovers := instance.changeovers
    ) and changeovers.times.max() * instance.n_machines >= limit:
        longest = np.unravel_index(changeovers.times.argmax(), changeovers.times.shape)
        raise InputError(
            f"{changeovers._place(*map(int, longest))} is so long, beside these times, that sums "
            "would overflow"
        )


def priorities_of(instance: "Instance") -> tuple[NDArray[np.int64], Fraction]:
    """Whole numbers, and what one of them stands for."""
    if instance.priority is None:
        return np.ones(instance.n_jobs, dtype=np.int64), Fraction(1)
    given = np.array(instance.priority)
    ticks = to_ticks(given)
    if np.allclose(ticks.to_time(ticks.counts), given, rtol=1e-12, atol=0):
        return ticks.counts, ticks.unit
    unit = as_fraction(given.max()) / (EXACT // 2)
    return np.maximum(np.rint(given / float(unit)), given > 0).astype(np.int64), unit


def due_of(instance: "Instance", ticks: Ticks) -> NDArray[np.int64]:
    """No schedule lasts `EXACT` ticks, so a job that is due after that is never due."""
    given = np.array(instance.due or [None] * instance.n_jobs, dtype=np.float64)
    is_due = given < float(EXACT * ticks.unit)
    dates = np.where(is_due, given, 0)
    _check_dates(instance, "due", dates, float(EXACT * ticks.unit))
    return np.where(is_due, ticks.whole(dates), NEVER_DUE)


def fields_of(instance: "Instance", ticks: Ticks) -> dict[str, Any]:
    """Those that bear on the timetable. One that is given but has no effect is left out."""
    fields: dict[str, Any] = dict.fromkeys(["release", "changeovers", "families", "first_families"])
    fields |= {"skips": instance.skips, "flow": FLOWS[instance.flow]}
    farthest = float(EXACT * ticks.unit)  # these ticks may be finer than the instance's own
    if instance.release is not None and any(instance.release):
        _check_dates(instance, "release", np.array(instance.release), farthest)
        fields["release"] = ticks.whole(np.array(instance.release), np.ceil)
    if (changeovers := instance.changeovers) is not None and changeovers.times.any():
        _check_changeovers(instance, farthest / instance.n_jobs)
        tables = ticks.whole(changeovers.times, np.ceil).reshape(-1, *changeovers.times.shape[-2:])
        rows, first_rows = changeovers._rows_in(instance.job_names, instance.n_machines)
        used, numbers = np.unique([-1, *rows, *first_rows], return_inverse=True)  # 0 is none
        fields["changeovers"] = np.ascontiguousarray(
            np.pad(tables.take(used[1:], 1).take(used[1:], 2), ((0, 0), (1, 0), (1, 0)))
        )
        fields["families"], fields["first_families"] = np.split(numbers[1:], [len(rows)])
    fields["units"] = np.array(instance.units) if max(instance.units or [1]) > 1 else None
    fields["before"] = np.array(instance.before, dtype=np.int32) if instance.before else None
    fields["past"] = fields["windows"] = fields["longest_whole"] = None
    if instance.calendar:
        from brils.model import windows

        fields["windows"] = closed = windows.windows_of(instance, ticks)
        fields["longest_whole"] = closed and windows.longest_whole(instance, ticks, closed)
    for name, field in (("units", "units"), ("a calendar", "windows")):
        if instance.flow == "no-wait" and fields[field] is not None:
            raise InputError(f'a shop with flow="no-wait" can\'t have {name}')
    return fields


def of_jobs(fields: dict[str, Any], jobs: NDArray[np.int32], before: object) -> dict[str, Any]:
    """What `fields_of` returned, for some of the jobs. `before` has their pairs."""
    by_job = (name for name in ("release", "families") if fields[name] is not None)
    pairs = np.array(before, dtype=np.int32) if before else None
    return fields | {name: fields[name][jobs] for name in by_job} | {"before": pairs}


def horizon_with(fields: dict[str, Any], counts: NDArray[np.int64], rest: int) -> int:
    """No schedule takes longer under these times, or any of a stack, with breaks up to `rest`."""
    n, m = counts.shape[-2:]
    changeovers: Any = _NO_CHANGEOVERS  # the longest, as [job, machine]
    if fields["changeovers"] is not None:
        changeovers = fields["changeovers"].max(axis=1).T[fields["families"]]
    is_simple = fields["flow"] == FLOWS["buffered"] and fields["units"] is None
    if fields["flow"] != FLOWS["buffered"]:  # at worst, one job at a time
        horizon = int(counts.sum(axis=(-2, -1)).max() + changeovers.max(axis=1).sum()) + n * rest
    elif is_simple:
        horizon = horizon_of(counts if changeovers is _NO_CHANGEOVERS else counts + changeovers)
        horizon += n * rest
    else:  # at worst, a machine starts once the one before is done. Habits wait a little more
        lengths = (counts + changeovers).astype(float) + rest
        spans = lengths.sum(axis=-2) // fields["units"] + 3 * lengths.max(axis=-2) + 1
        horizon = int(spans.sum(axis=-1).max() + 3 * lengths.max())
    horizon += 0 if fields["release"] is None else int(fields["release"].max())
    if fields["past"] is not None:
        horizon += max(int(fields["past"].states[:, 0].max()), fields["past"].now)
    if fields["windows"] is None or horizon >= EXACT:
        return int(horizon)
    from brils.model import windows

    waits = np.minimum(fields["longest_whole"], counts.reshape(-1, m).max(axis=0))
    return windows.stretched(horizon, fields["windows"], waits, n + m if is_simple else n * m)
