"""What a Gantt chart shows beside operations and periods. Each function returns its legend keys."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike, NDArray

from brils.model import lateness, summary
from brils.model.schedule import Schedule
from brils.report import facts, style

BAR_HEIGHT, LATE_ROW = 0.52, 0.36  # of a machine's row
MOST_BARS = 40_000  # beyond which they are far thinner than a pixel
_MOST_LATE_ROWS = 10


def boxes(starts: ArrayLike, ends: ArrayLike, rows: NDArray[np.int64], height: float) -> Any:
    top, bottom = rows - height / 2, rows + height / 2
    return np.transpose([[starts, top], [ends, top], [ends, bottom], [starts, bottom]], (2, 0, 1))


def gaps(ax: Axes, schedule: Schedule) -> list[Artist]:
    """They may overlap, so the thinner kinds are drawn later."""
    machines, _, starts, ends = schedule._planned_breaks
    kinds = [(BAR_HEIGHT / 2, "planned break", style.BREAK, starts, ends, machines)]
    if schedule.instance.times.size <= MOST_BARS:
        for kind, (starts, ends) in facts.lost_spans(schedule).items():
            at = np.nonzero(ends > starts)
            height = BAR_HEIGHT * (0.25 if kind == "blocked" else 0.75)
            kinds.append((height, kind, style.LOST[kind], starts[at], ends[at], at[1]))
    keys: list[Artist] = []
    for height, label, colour, starts, ends, machines in sorted(kinds, reverse=True):
        if len(machines):
            shapes = boxes(starts, ends, machines, height)
            ax.add_collection(
                PolyCollection(shapes, facecolors=colour, linewidths=0, label=f"_{label}")
            )
            keys.append(Patch(color=colour, label=label))
    return keys


def releases(ax: Axes, schedule: Schedule) -> list[Artist]:
    """Only those at which a job starts, since they are the ones that may have held it back."""
    release, starts = schedule.instance.release, schedule.start
    points = [
        (release[job], first - 0.4)
        for job, (first, _) in facts.job_spans(schedule).items()
        if release and release[job] and np.isclose(starts[job, first], release[job], 1e-12, 0)
    ]
    if not points:
        return []
    look: dict[str, Any] = {"color": style.INK, "markersize": 4, "label": "starts at its release"}
    return [*ax.plot(*zip(*points, strict=True), "v", **look)]


def late_rows(schedule: Schedule) -> dict[int, float]:
    """The jobs that get a row below the machines, and the middle of each row."""
    jobs, first = lateness.late_jobs(schedule)[:_MOST_LATE_ROWS], schedule.instance.n_machines - 0.2
    height = LATE_ROW * max(1, schedule.instance.n_machines / 15)
    return {job: first + height * (number + 0.5) for number, job in enumerate(jobs)}


def late(ax: Axes, schedule: Schedule) -> list[Artist]:
    """A line from each job's due date to its completion, dotted where the job only queues."""
    if not (rows := late_rows(schedule)):
        return []
    jobs, middles = list(rows), list(rows.values())
    ends, late_by = schedule.completion[jobs], schedule._late_by[jobs]
    waits = np.minimum(lateness.queueing(schedule)[jobs], late_by)
    ax.hlines(middles, ends - late_by, ends - waits, style.LATE, linewidth=2, label="_late")
    ax.hlines(middles, ends - waits, ends, style.LATE, ":", linewidth=2, label="_queueing")
    ax.plot(np.append(ends - late_by, ends), middles * 2, "|", color=style.LATE, markersize=6)
    names, lengths = schedule.instance.job_names, map(summary.number, late_by)
    labels = [f"{style.label(names[j])} late by {by}" for j, by in zip(jobs, lengths, strict=True)]
    ax.set_yticks(middles, labels, minor=True, size=8, color=style.LATE)
    count = len(lateness.late_jobs(schedule))
    which = f",\nof the {len(jobs)} that cost most" * (count > len(jobs))
    queues = Line2D([], [], color=style.LATE, linestyle=":", label="queues where its time is 0")
    return [
        Patch(color=style.LATE_TINTS[1], label=f"late: {count} of {len(names)} jobs"),
        Line2D([], [], color=style.LATE, label=f"from due to completion{which}"),
        *[queues] * bool(waits.any()),
    ]
