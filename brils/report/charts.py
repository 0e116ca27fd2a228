"""The smaller charts."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator

from brils.model import checks, summary
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.report import facts, style

_MOST_MACHINES, _MOST_NUMBERS = 30, 15


def convergence(result: Result, ax: Axes | None = None) -> Axes:
    """The best cost against the seconds of the search."""
    history = checks.of_type(result, Result, "result").history
    ax = ax or style.new_axes()
    seconds, costs = [best.seconds for best in history], [best.cost for best in history]
    ax.step(
        seconds + [result.runtime] * bool(history),
        costs + costs[-1:],
        where="post",
        color=style.COLOURS[0],
    )
    ax.plot(seconds, costs, ".", color=style.COLOURS[0])
    noun = "total cost" if result.objective == "total" else summary.noun(result.objective)
    ax.set(xlabel="Seconds", ylabel=f"Best {noun}")
    if seconds and result.runtime > 30 * seconds[0] > 0:
        ax.set_xscale("log")
        _mark_logarithmic(ax.xaxis)
    ax.ticklabel_format(axis="y", useOffset=False)
    if costs and costs[0] > 10 * costs[-1] > 0:  # a first order may be very late
        ax.set_yscale("log")
        _mark_logarithmic(ax.yaxis)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _mark_logarithmic(axis: Axis) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 3)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")


def risk(schedule: facts.Outcome, ax: Axes | None = None) -> Axes:
    """The risk cost of each machine; of a great many, the 30 that carry most."""
    machines = facts.machine_risks(facts.schedule_of(schedule))
    if len(machines) > _MOST_MACHINES:
        machines = sorted(machines, key=lambda machine: -machine.risk_cost)[:_MOST_MACHINES]
    ax = ax or style.new_axes()
    rows = range(len(machines))
    ax.barh(rows, [machine.risk_cost for machine in machines], color=style.COLOURS[1])
    ax.set_yticks(rows, [style.label(machine.machine) for machine in machines])
    ax.set(xlabel="Risk cost", ylim=(len(machines) - 0.5, -0.5))
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def front(schedules: Iterable[Schedule], ax: Axes | None = None) -> Axes:
    """What `pareto` returned. Points carry their numbers, counted from 1, as room allows."""
    points = [(schedule.makespan, schedule.risk_cost) for schedule in facts.front_of(schedules)]
    ax = ax or style.new_axes()
    ax.step(*zip(*points, strict=True), ".-", where="post", color=style.COLOURS[0], linewidth=0.7)
    spans = np.ptp(points, axis=0) / _MOST_NUMBERS
    last = None
    for number, point in enumerate(points, 1):
        if last is None or (np.abs(np.subtract(point, last)) >= spans).any():
            ax.annotate(str(number), point, (4, 4), textcoords="offset points", size=8)
            last = point
    ax.set(xlabel="Makespan", ylabel="Risk cost")
    ax.spines[["top", "right"]].set_visible(False)
    return ax
