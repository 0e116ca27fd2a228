"""What differs between a plan and the one that it replaces."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from brils.model import summary
from brils.model.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class Replanning:
    """What differs from the old plan. Made by `replan`. Jobs go by name, in the new order.

    Attributes:
        now: The time at which the plan was made again.
        added: The jobs that are new.
        removed: The jobs that are gone.
        moved: The fewest jobs that must move to turn the old order into the new.
        shifted: The jobs of which any operation has another start or unit.
        newly_late: The jobs that are late, and were on time or are new.
    """

    now: float
    added: tuple[str, ...]
    removed: tuple[str, ...]
    moved: tuple[str, ...]
    shifted: tuple[str, ...]
    newly_late: tuple[str, ...]


def compare(old: Schedule, new: Schedule, n_listed: int, now: float, offset: float) -> Replanning:
    """Jobs from `n_listed` on are in the new schedule only for their begun work."""
    names, numbers = new.instance.job_names, old.instance._job_numbers
    listed = [job for job in new.sequence if job < n_listed]
    kept = [job for job in listed if names[job] in numbers]
    rows = [numbers[names[job]] for job in kept]
    ours, theirs = np.array(kept, dtype=int), np.array(rows, dtype=int)
    is_same = np.isclose(new.start[ours], old.start[theirs] + offset, rtol=1e-12, atol=0)
    is_same = (is_same & (new.unit[ours] == old.unit[theirs])) | ~new.instance._visits[ours]
    stays = _longest_rise(old._timetable.positions[theirs].tolist())
    were_late = {old.instance.job_names[job] for job in np.flatnonzero(old._late_by).tolist()}
    is_late, current = (new._late_by > 0).tolist(), set(names[:n_listed])
    return Replanning(
        now=now,
        added=tuple(names[job] for job in listed if names[job] not in numbers),
        removed=tuple(name for name in old.job_order if name not in current),
        moved=tuple(names[job] for i, job in enumerate(kept) if i not in stays),
        shifted=tuple(names[job] for job in ours[~is_same.all(axis=1)].tolist()),
        newly_late=tuple(names[j] for j in listed if is_late[j] and names[j] not in were_late),
    )


def rows_of(changes: Replanning, schedule: Schedule) -> list[summary.Row]:
    def some(names: tuple[str, ...]) -> str:
        return f"{len(names)}: {summary.listing(names, 8)}" if names else "none"

    return [
        ("Replanned", f"at {schedule.instance._moment(changes.now)}"),
        *[("New jobs", some(changes.added))] * bool(changes.added),
        *[("Jobs gone", some(changes.removed))] * bool(changes.removed),
        ("Moved", some(changes.moved)),
        ("New times", some(changes.shifted)),
        *[("Newly late", some(changes.newly_late))] * bool(schedule.instance.due),
    ]


def _longest_rise(values: list[int]) -> set[int]:
    """The indices of a longest rising subsequence."""
    lasts: list[int] = []  # of the best one of each length
    tops: list[int] = []  # their values
    previous = []
    for index, value in enumerate(values):
        length = bisect_left(tops, value)
        previous.append(lasts[length - 1] if length else -1)
        lasts[length : length + 1], tops[length : length + 1] = [index], [value]
    found, index = set(), lasts[-1] if lasts else -1
    while index >= 0:
        found.add(index)
        index = previous[index]
    return found
