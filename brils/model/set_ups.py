"""The changeovers that were under way, or done, when a plan is made again."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils._core import audit
from brils.model import holds
from brils.model.instance import Instance
from brils.model.schedule import Schedule


class SetUps(NamedTuple):
    """By unit, counted through the shop. Any other changeover has to wait until now."""

    starts: NDArray[np.float64]  # or now, if none has begun
    jobs: NDArray[np.int64]  # one of the new shop for which it is of use, or -1


def under_way(old: Schedule, instance: Instance, now: float, offset: float) -> SetUps:
    """`offset` is the old shop's time 0, as a time of the new one."""
    counts = instance.units or (1,) * instance.n_machines
    found = SetUps(np.full(sum(counts), now), np.full(sum(counts), -1))
    if not (old.instance.changeovers and instance.changeovers):
        return found
    old_families = _families(old.instance)
    jobs = {family: job for job, family in enumerate(_families(instance))}
    is_ahead = old.instance._visits & ~is_before(old.start + offset, now)
    was_under_way = holds.is_under_way(old)
    for k, order in enumerate(old._timetable.orders):
        ahead = order[is_ahead[order, k]]
        units, firsts = np.unique(old.unit[ahead, k], return_index=True)
        for unit, job in zip(units.tolist(), ahead[firsts].tolist(), strict=True):
            start = _start(old, job, k, was_under_way[job, k]) + offset
            if unit < counts[k] and old._tables[audit.CHANGEOVER, job, k] and start < now:
                index = sum(counts[:k]) + unit
                found.starts[index] = max(start, 0)
                found.jobs[index] = jobs.get(old_families[job], -1)
    return found


def is_before(times: NDArray[np.float64], now: float) -> NDArray[np.bool_]:
    return times < now * (1 - 1e-12)


def _families(instance: Instance) -> list[str]:
    assert instance.changeovers is not None
    return list(map(str, instance.changeovers.families or instance.job_names))


def _start(old: Schedule, job: int, k: int, was_under_way: bool) -> float:
    """A plan does not say when one began that it took over itself, so that is as late as can be."""
    ticks, start = old._ticks, old._tables[audit.CHANGEOVER_START, job, k]
    if was_under_way:
        end, length = old._starts[job, k], old._tables[audit.CHANGEOVER, job, k]
        calendar = old.instance._whole_fields_in(ticks)["windows"]
        start = calendar[k].latest_start(end, length) if calendar and calendar[k] else end - length
    return float(ticks.to_time(start))
