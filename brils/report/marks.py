"""What a Gantt chart shows beside its operations. Each function returns its legend keys."""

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
from brils.report import dates, facts, stations, style
from brils.report.stations import Spans

BAR_HEIGHT = 0.66  # of a station's row
MOST_BARS = 40_000  # beyond which they are far thinner than a pixel
_PERIOD_HEIGHT, _LATE_ROW = 0.11, 0.36
_MOST_LATE_ROWS = 10


def boxes(starts: ArrayLike, ends: ArrayLike, rows: NDArray[Any], height: Any) -> Any:
    top, bottom = rows - height / 2, rows + height / 2
    return np.transpose([[starts, top], [ends, top], [ends, bottom], [starts, bottom]], (2, 0, 1))


def drawn_parts(schedule: Schedule, spans: Spans) -> Spans:
    """With the closed windows cut out, unless those are too many to be seen."""
    return stations.open_parts(schedule, spans) if _shows_closed_time(schedule) else spans


def _shows_closed_time(schedule: Schedule) -> bool:
    counts = (len(own) * len(windows) for own, windows in stations.closures(schedule))
    return 0 < sum(counts) <= MOST_BARS


def _fill(ax: Axes, shapes: Any, label: str, colours: Any, **look: Any) -> None:
    ax.add_collection(
        PolyCollection(shapes, facecolors=colours, linewidths=0, label=f"_{label}", **look)
    )


def periods(ax: Axes, schedule: Schedule) -> list[Artist]:
    """A strip under the operations of each, in the colour of its band."""
    spans, labels = stations.periods(schedule), facts.band_labels(schedule)
    colours, bands = style.band_colours(len(labels)), schedule._period_table["band"]
    rows = spans.station + (BAR_HEIGHT + _PERIOD_HEIGHT) / 2 + 0.02
    shapes = boxes(spans.start, spans.end, rows, _PERIOD_HEIGHT)
    _fill(ax, shapes, "periods", np.array(colours)[bands].tolist())
    return [
        Line2D([], [], color=colour, linewidth=4, label=f"work {label}")
        for colour, label in zip(colours, labels, strict=True)
    ]


def closed_time(ax: Axes, schedule: Schedule) -> list[Artist]:
    if not _shows_closed_time(schedule):
        return []
    firsts = schedule.instance._first_stations
    middles, heights = (firsts[:-1] + firsts[1:] - 1) / 2, np.diff(firsts)
    shapes = [
        boxes(windows[:, 0], windows[:, 1], np.full(len(windows), middles[k]), heights[k])
        for own, windows in stations.closures(schedule)
        for k in own
    ]
    _fill(ax, np.concatenate(shapes), "closed", style.CLOSED, zorder=0.5, antialiased=False)
    return [Patch(color=style.CLOSED, label="closed")]


def gaps(ax: Axes, schedule: Schedule) -> list[Artist]:
    """They may overlap, so the thinner kinds are drawn later."""
    keys: list[Artist] = []
    for kind, spans in stations.gaps(schedule).items():
        if len(spans.job) <= MOST_BARS:
            (colour, height), parts = style.GAPS[kind], drawn_parts(schedule, spans)
            _fill(
                ax, boxes(parts.start, parts.end, parts.station, BAR_HEIGHT * height), kind, colour
            )
            keys.append(Patch(color=colour, label=kind))
    return keys


def releases(ax: Axes, schedule: Schedule) -> list[Artist]:
    """Only those at which a job starts, since they are the ones that may have held it back."""
    release, starts = schedule.instance.release, schedule.start
    rows = summary.stations_of(schedule) - 0.42
    points = [
        (release[job], rows[job, first])
        for job, (first, _) in facts.job_spans(schedule).items()
        if release and release[job] and np.isclose(starts[job, first], release[job], 1e-12, 0)
    ]
    if not points:
        return []
    look: dict[str, Any] = {"color": style.INK, "markersize": 4, "label": "starts at its release"}
    return [*ax.plot(*zip(*points, strict=True), "v", **look)]


def replanned(ax: Axes, now: float | None) -> list[Artist]:
    if now is None:
        return []
    return [ax.axvline(now, color=style.INK, linestyle="--", label="planned again from here")]


def job_rows(schedule: Schedule) -> list[float]:
    """The middles of the rows below the stations: that of the due dates, then of late jobs."""
    if not schedule.instance.due:
        return []
    n_stations = int(schedule.instance._first_stations[-1])
    height = _LATE_ROW * max(1, n_stations / 15)
    count = 1 + len(lateness.late_jobs(schedule)[:_MOST_LATE_ROWS])
    return [n_stations - 0.3 + height * (number + 0.5) for number in range(count)]


def due_dates(ax: Axes, schedule: Schedule) -> list[Artist]:
    """A mark for each, and a row for each of the late jobs that cost most."""
    if not (rows := job_rows(schedule)):
        return []
    instance, keys = schedule.instance, list[Artist]()
    due, is_late = np.array(instance.due, dtype=float), schedule._late_by > 0
    for times, colour, fate in (
        (due[~is_late], "#555555", "met"),
        (due[is_late], style.LATE, "missed"),
    ):
        if len(times := times[(times >= 0) & (times <= schedule.makespan)]):
            look: dict[str, Any] = {"color": colour, "markersize": 4, "label": f"due date, {fate}"}
            keys += ax.plot(times, np.full(len(times), rows[0]), "^", **look)
    jobs, length = lateness.late_jobs(schedule)[: len(rows) - 1], dates.Wording(instance).length
    labels = [
        f"{style.label(instance.job_names[job])} late by {length(by, in_days=True)}"
        for job, by in zip(jobs, schedule._late_by[jobs], strict=True)
    ]
    ax.set_yticks(rows, ["Due dates", *labels], minor=True, size=8)
    for label in ax.get_yticklabels(minor=True)[1:]:
        label.set_color(style.LATE)
    return keys + (_late_jobs(ax, schedule, jobs, rows[1:]) if jobs else [])


def _late_jobs(ax: Axes, schedule: Schedule, jobs: list[int], rows: list[float]) -> list[Artist]:
    """A line from each job's due date to its completion, dotted where the job only queues."""
    ends, late_by = schedule.completion[jobs], schedule._late_by[jobs]
    waits = np.minimum(lateness.queueing(schedule)[jobs], late_by)
    ax.hlines(rows, ends - late_by, ends - waits, style.LATE, linewidth=2, label="_late")
    ax.hlines(rows, ends - waits, ends, style.LATE, ":", linewidth=2, label="_queueing")
    ax.plot(np.append(ends - late_by, ends), rows * 2, "|", color=style.LATE, markersize=6)
    count, n_jobs = len(lateness.late_jobs(schedule)), schedule.instance.n_jobs
    which = f",\nof the {len(jobs)} that cost most" * (count > len(jobs))
    queues = Line2D([], [], color=style.LATE, linestyle=":", label="queues where its time is 0")
    return [
        Patch(facecolor="white", edgecolor=style.LATE, label=f"late: {count} of {n_jobs} jobs"),
        Line2D([], [], color=style.LATE, label=f"from due to completion{which}"),
        *[queues] * bool(waits.any()),
    ]
