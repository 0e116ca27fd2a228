"""The Gantt chart: a row per machine, with its work periods shaded behind its operations."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from brils.model.schedule import Schedule
from brils.report import facts, jobs, marks, style
from brils.report.marks import BAR_HEIGHT, boxes

_PERIOD_HEIGHT = 0.88  # of a row
_FONT = 7  # points
_LETTER = 0.6 * _FONT  # the width of one, on average
_MOST_MACHINE_NAMES = 60
_IN_BAR: dict[str, Any] = {"size": _FONT, "ha": "center", "va": "center", "linespacing": 0.95}
_IN_BAR |= {"clip_on": True, "in_layout": False}


def figure_size(schedule: Schedule) -> tuple[float, float]:
    n_jobs, n_machines = schedule.instance.times.shape
    width, height = min(9 + n_jobs / 5, 18), min(1.8 + 0.55 * n_machines, 12)
    if not schedule.instance._fields:
        return width, height
    late = len(marks.late_rows(schedule))
    names = _LETTER / 72 * max(map(len, _top_labels(schedule)))  # in inches
    return width + (0.7 + names) * bool(late), max(height, 3) + names + 0.2 * late


def gantt(schedule: facts.Outcome, ax: Axes | None = None) -> Axes:
    """Draw a Schedule or a Result. Jobs are named in their bars, or else along the top.

    Late jobs are pink, and those that cost most get a row each below the machines.
    """
    title, schedule = facts.title(schedule), facts.schedule_of(schedule)
    ax = ax or style.new_axes(*figure_size(schedule))
    names = schedule.instance.machine_names
    rows = range(0, len(names), 1 + (len(names) - 1) // _MOST_MACHINE_NAMES)
    height = max([len(names) - 1, *marks.late_rows(schedule).values()]) + 1  # in rows
    ax.set_yticks(rows, [style.label(names[row]) for row in rows])
    ax.set(xlim=(0, schedule.makespan or 1), ylim=(height - 0.5, -0.5), xlabel="Time")
    ax.set_title(style.literal(title), loc="left")
    ax.tick_params(axis="y", which="both", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    box = ax.get_window_extent()
    points_per_time = box.width * 72 / ax.figure.dpi / (schedule.makespan or 1)
    row_points = box.height * 72 / ax.figure.dpi / height
    keys = _draw_periods(ax, schedule) + marks.gaps(ax, schedule)
    _draw_operations(ax, schedule, points_per_time)
    ax.legend(
        handles=keys + marks.releases(ax, schedule) + marks.late(ax, schedule),
        title="Work without a break",
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=8,
        title_fontsize=9,
        alignment="left",
    )
    named = _name_in_bars(ax, schedule, points_per_time, row_points)
    if len(named) < 0.8 * len(schedule.sequence) or jobs.families(schedule.instance):
        _name_along_top(ax, schedule, points_per_time)
    return ax


def _draw_periods(ax: Axes, schedule: Schedule) -> list[Artist]:
    """Returns the keys for the legend."""
    periods, labels = schedule._period_table, facts.band_labels(schedule)
    colours = style.band_colours(len(labels))
    shapes = boxes(periods["start"], periods["end"], periods["machine"], _PERIOD_HEIGHT)
    shades = np.array(colours)[periods["band"]].tolist()
    ax.add_collection(PolyCollection(shapes, facecolors=shades, linewidths=0, label="_periods"))
    return [Patch(color=colour, label=label) for colour, label in zip(colours, labels, strict=True)]


def _draw_operations(ax: Axes, schedule: Schedule, points_per_time: float) -> None:
    """A job keeps its tint from machine to machine."""
    order, times = schedule.sequence, schedule.instance.times
    if times.size > marks.MOST_BARS:
        return
    positions, machines = np.nonzero(times[order])
    starts, ends = (
        schedule.start[order][positions, machines],
        schedule.end[order][positions, machines],
    )
    is_roomy = times.mean() * points_per_time > 4
    bars = PolyCollection(
        boxes(starts, ends, machines, BAR_HEIGHT if is_roomy else BAR_HEIGHT / 2),
        facecolors=np.array(style.TINTS)[jobs.tints(schedule)[positions]].tolist(),
        edgecolors=style.INK,
        linewidths=0.4 * is_roomy,
        label="_operations",
    )
    ax.add_collection(bars)


def _name_in_bars(
    ax: Axes, schedule: Schedule, points_per_time: float, row_points: float
) -> set[int]:
    """Returns the jobs that got a label."""
    instance, height, named = schedule.instance, BAR_HEIGHT * row_points, set()
    widths = instance.times * points_per_time - 2
    for job, machine in np.argwhere((widths >= _FONT) & (height >= _FONT)).tolist():
        if fitted := _fit(
            style.literal(instance.job_names[job][:60]), widths[job, machine], height
        ):
            middle = schedule.start[job, machine] + instance.times[job, machine] / 2
            ax.text(middle, machine, fitted[0], rotation=fitted[1], **_IN_BAR)
            named.add(job)
    return named


def _fit(name: str, width: float, height: float) -> tuple[str, int] | None:
    """A label and its angle: on one line, on two, upright, or cut short."""
    folds = (f"{name[:i]}\n{name[i + 1 :]}" for i, letter in enumerate(name) if letter == " ")
    folded = min(folds, key=_length, default=name) if height >= 2 * _FONT else name
    for text, angle, room in (name, 0, width), (folded, 0, width), (name, 90, height):
        if _length(text) <= room:
            return text, angle
    letters = int(width / _LETTER - 1.7)
    return (name[:letters] + "\u2026", 0) if letters >= 4 and not name[-1].isdigit() else None


def _length(text: str) -> float:
    return _LETTER * max(map(len, text.split("\n")))


def _top_labels(schedule: Schedule) -> list[str]:
    names, families = (
        map(style.label, schedule.instance.job_names),
        jobs.families(schedule.instance),
    )
    if families is None:
        return list(names)
    return [f"{name} ({style.label(one)})" for name, one in zip(names, families, strict=True)]


def _name_along_top(ax: Axes, schedule: Schedule, points_per_time: float) -> None:
    """Where each job starts, with its family, for as many as there is room for."""
    times: list[float] = []
    names, labels = [], _top_labels(schedule)
    middles = schedule.start + schedule.instance.times / 2
    firsts = [(middles[job, first], job) for job, (first, _) in facts.job_spans(schedule).items()]
    for time, job in sorted(firsts):
        if not times or (time - times[-1]) * points_per_time > _FONT + 1:
            times.append(time)
            names.append(labels[job])
    top = ax.secondary_xaxis("top")
    top.set_xticks(times, names, rotation=90, size=_FONT)
    if jobs.families(schedule.instance):
        top.set_xlabel("Job (family)", loc="right", size=8)
    top.spines["top"].set_visible(False)
