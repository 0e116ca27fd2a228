"""Where a schedule holds an operation back, and which of those waits are planned breaks."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils._core import audit

if TYPE_CHECKING:
    from brils.model.schedule import Schedule


class Gaps(NamedTuple):
    """Between two periods of one unit. The position is that of the job which follows."""

    machines: NDArray[Any]
    positions: NDArray[np.int32]
    starts: NDArray[np.float64]
    ends: NDArray[np.float64]


def is_held(schedule: "Schedule") -> NDArray[np.bool_]:
    """Jobs x machines: whether an operation could start sooner. Without waits, its whole job."""
    starts, limits, instance = schedule._starts, schedule._tables, schedule.instance
    noise = schedule._ticks.noise(starts)
    held = np.asarray(starts - limits[audit.EARLIEST] > noise)
    if instance.flow == "no-wait":
        is_free = (starts - limits[audit.FREE] > noise) | ~instance._visits
        held = (held.any(axis=1) & is_free.all(axis=1))[:, None] & instance._visits
    return held


def is_under_way(schedule: "Schedule") -> NDArray[np.bool_]:
    """Jobs x machines: whether the operation or its changeover began before the plan was made."""
    began = schedule._tables[audit.CHANGEOVER_START]
    return np.asarray(began + schedule._ticks.noise(began) < schedule._ticks.measure(schedule._now))


def gaps(schedule: "Schedule") -> Gaps:
    """Those that end later than they had to."""
    table = schedule._period_table
    before, after = table[:-1], table[1:]
    follows = (before["machine"] == after["machine"]) & (before["unit"] == after["unit"])
    follows &= schedule._opens_with_operation[1:]
    before, after = before[follows], after[follows]
    kept = is_held(schedule)[schedule._jobs[after["position"]], after["machine"]]
    if schedule.instance.flow == "no-wait":  # a job is held for its shortest break
        lengths, shortest = after["start"] - before["end"], np.full(len(schedule._jobs), np.inf)
        np.minimum.at(shortest, after["position"], lengths)
        kept &= lengths <= shortest[after["position"]] + 1e-13 * after["start"]
    before, after = before[kept], after[kept]
    return Gaps(after["machine"], after["position"], before["end"], after["start"])


def planned_breaks(schedule: "Schedule") -> Gaps:
    """A gap that reaches into the past may only be a wait for the new plan, and is left out."""
    found = gaps(schedule)
    if not schedule._now:
        return found
    is_ahead = found.starts + schedule.risk_model.min_break > schedule._now * (1 + 1e-12)
    is_ahead &= ~is_under_way(schedule)[schedule._jobs[found.positions], found.machines]
    return Gaps(*(column[is_ahead] for column in found))  # type: ignore[arg-type]
