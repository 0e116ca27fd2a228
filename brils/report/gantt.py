"""The Gantt chart: a row per station, with its operations and a strip for each work period."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from brils.model import summary
from brils.model.schedule import Schedule
from brils.report import date_axis, dates, facts, jobs, marks, stations, style
from brils.report.marks import BAR_HEIGHT, boxes
from brils.report.stations import Spans

_FONT = 7  # points
_LETTER = 0.6 * _FONT  # the width of one, on average
_MOST_STATION_NAMES = 60
_IN_BAR: dict[str, Any] = {"size": _FONT, "ha": "center", "va": "center", "linespacing": 0.95}
_IN_BAR |= {"clip_on": True, "in_layout": False}


def figure_size(schedule: Schedule) -> tuple[float, float]:
    instance, rows = schedule.instance, len(marks.job_rows(schedule))
    names = _LETTER / 72 * max(map(len, _top_labels(schedule, True)))  # in inches
    width = min(9 + instance.n_jobs / 5 + 3 * bool(instance.calendar), 18) + (0.7 + names) * (
        rows > 1
    )
    height = min(1.8 + 0.5 * int(instance._first_stations[-1]), 12)
    return width, max(height, 4 if instance._fields else 0) + names + 0.2 * rows


def gantt(schedule: facts.Outcome, ax: Axes | None = None) -> Axes:
    """Draw a Schedule or a Result. Jobs are coloured by family, or else one by one.

    A bar with no room for its job's name has the job's position, which the top explains. Late jobs
    are outlined in red. The x values are the shop's numbers, also where the axis shows dates.
    """
    title, now = facts.title(schedule), facts.replanned_at(schedule)
    schedule = facts.schedule_of(schedule)
    ax = ax or style.new_axes(*figure_size(schedule))
    ax.set_title(style.literal(title), loc="left")
    points_per_time, row_points = _draw_axes(ax, schedule)
    keys = marks.periods(ax, schedule) + marks.closed_time(ax, schedule) + marks.gaps(ax, schedule)
    named, numbered = set[int](), set[int]()
    if schedule.instance.times.size <= marks.MOST_BARS:
        bars = marks.drawn_parts(schedule, stations.operations(schedule))
        keys = _draw_operations(ax, schedule, bars, points_per_time) + keys
        named, numbered = _label_bars(ax, schedule, bars, points_per_time, row_points)
    keys += marks.releases(ax, schedule) + marks.due_dates(ax, schedule) + marks.replanned(ax, now)
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
    if numbered or len(named) < len(facts.job_spans(schedule)) or jobs.families(schedule.instance):
        _name_along_top(ax, schedule, _top_labels(schedule, bool(numbered)), points_per_time)
    return ax


def _draw_axes(ax: Axes, schedule: Schedule) -> tuple[float, float]:
    """Returns the points that a time unit takes, and a row."""
    instance, names = schedule.instance, summary.station_names(schedule.instance)
    rows = range(0, len(names), 1 + (len(names) - 1) // _MOST_STATION_NAMES)
    height = max([len(names), *(row + 0.8 for row in marks.job_rows(schedule))])  # in rows
    ax.set_yticks(rows, [style.label(names[row]) for row in rows])
    ax.set(xlim=(0, schedule.makespan or 1), ylim=(height - 0.5, -0.5))
    ax.tick_params(axis="y", which="both", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    width, rise = np.multiply(ax.get_window_extent().size, 72 / ax.figure.dpi)
    if instance._clock:
        date_axis.show(ax.xaxis, instance._clock, int(width / 55))
    else:
        ax.set_xlabel(f"Time in {name}" if (name := dates.time_unit(instance)) else "Time")
    return width / (schedule.makespan or 1), rise / height


def _draw_operations(
    ax: Axes, schedule: Schedule, bars: Spans, points_per_time: float
) -> list[Artist]:
    """A job keeps its tint from machine to machine. Returns the keys of the families."""
    instance, by_family = schedule.instance, jobs.family_tints(schedule.instance)
    tints = jobs.job_tints(schedule)
    if by_family:
        tints = np.array([by_family[family] for family in jobs.families(instance) or ()])
    is_late, is_roomy = schedule._late_by[bars.job] > 0, instance.times.mean() * points_per_time > 4
    ax.add_collection(
        PolyCollection(
            boxes(bars.start, bars.end, bars.station, BAR_HEIGHT),
            facecolors=np.array(style.TINTS)[tints[bars.job]].tolist(),
            edgecolors=np.where(is_late, style.LATE, style.INK).tolist(),
            linewidths=(np.where(is_late, 1.1, 0.3) if is_roomy else 0.3 * is_late).tolist(),
            label="_operations",
        )
    )
    return [Patch(color=style.TINTS[i], label=_key(name)) for name, i in by_family.items()]


def _key(name: str) -> str:
    """The space keeps matplotlib from hiding a label that begins with an underscore."""
    return " " * name.startswith("_") + style.label(name)


def _label_bars(
    ax: Axes, schedule: Schedule, bars: Spans, points_per_time: float, row_points: float
) -> tuple[set[int], set[int]]:
    """Returns the jobs that got their name in a bar, and those that got their position."""
    names, shorts = schedule.instance.job_names, jobs.short_labels(schedule)
    widths, height = (bars.end - bars.start) * points_per_time - 2, BAR_HEIGHT * row_points
    named, numbered = set(), set()
    for index in np.flatnonzero((widths >= _FONT) & (height >= _FONT)):
        job, room = int(bars.job[index]), (widths[index], height)
        if fitted := _fit(style.literal(names[job][:80]), *room):
            named.add(job)
        elif fitted := _fit(style.literal(shorts[job]), *room):
            numbered.add(job)
        else:
            continue
        middle = (bars.start[index] + bars.end[index]) / 2
        ax.text(middle, bars.station[index], fitted[0], rotation=fitted[1], **_IN_BAR)
    return named, numbered


def _fit(name: str, width: float, height: float) -> tuple[str, int] | None:
    """A label and its angle: on one line, on two, or upright. It is never cut short."""
    folds = (f"{name[:i]}\n{name[i + 1 :]}" for i, letter in enumerate(name) if letter == " ")
    folded = min(folds, key=_length, default=name) if height >= 2 * _FONT else name
    ways = (name, 0, width), (folded, 0, width), (name, 90, height)
    return next(((text, angle) for text, angle, room in ways if _length(text) <= room), None)


def _length(text: str) -> float:
    return _LETTER * max(len(line) + 0.5 * line.count("#") for line in text.split("\n"))


def _top_labels(schedule: Schedule, has_numbers: bool) -> list[str]:
    """With the family, if no colour tells it."""
    instance, families = schedule.instance, jobs.families(schedule.instance)
    labels = [
        f"{short} " * (has_numbers and short != name) + style.label(name)
        for short, name in zip(jobs.short_labels(schedule), instance.job_names, strict=True)
    ]
    if families is None or jobs.family_tints(instance):
        return labels
    return [f"{label} ({style.label(one)})" for label, one in zip(labels, families, strict=True)]


def _name_along_top(
    ax: Axes, schedule: Schedule, labels: list[str], points_per_time: float
) -> None:
    """Near where each job starts. If there is no room for all, then for as many as fit."""
    middles, step = schedule.start + schedule.instance.times / 2, (_FONT + 2) / points_per_time
    firsts = sorted((middles[job, k], job) for job, (k, _) in facts.job_spans(schedule).items())
    fit_all, places = len(firsts) * step <= schedule.makespan, dict[int, float]()
    last = -np.inf
    for index, (time, job) in enumerate(firsts):
        if fit_all:
            time = min(max(time, last + step), schedule.makespan - step * (len(firsts) - 1 - index))
        if fit_all or time >= last + step:
            places[job] = last = time
    top = ax.secondary_xaxis("top")
    top.set_xticks(list(places.values()), [labels[job] for job in places], rotation=90, size=_FONT)
    top.tick_params(length=0)
    top.spines["top"].set_visible(False)


def picture(outcome: facts.Outcome, ending: str) -> bytes:
    size = figure_size(facts.schedule_of(outcome))
    return style.picture(lambda figure: gantt(outcome, figure.subplots()), size, ending)
