"""The paper's figures 5, 6 and 7, from a log."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from brils.experiment.costs import Costs, gaps, noun
from brils.report.style import COLOURS, LATE, literal

_COLOURS = dict(zip(["makespan", "risk", "total"], COLOURS, strict=True), tardiness=LATE)


def available(costs: Costs) -> dict[int, Callable[[Axes], None]]:
    figures: dict[int, Callable[[Axes], None]] = {}
    both = [name for name in costs.algorithms("total") if name in costs.algorithms("makespan")]
    if both:
        figures[5] = partial(_objectives, costs, both[0])
    for objective in reversed(costs.objectives):  # the first that can be had
        if len(costs.algorithms(objective)) > 1:
            figures[6] = partial(_algorithms, costs, "AVG", objective)
            figures[7] = partial(_algorithms, costs, "BEST", objective)
    return figures


def _objectives(costs: Costs, algorithm: str, ax: Axes) -> None:
    gap = gaps(costs.best_runs(algorithm, "total"), costs.best_runs(algorithm, "makespan"))
    means = np.array([gap[members].mean(axis=0) for members in costs.sets.values()])
    places = np.arange(len(means))
    width = 0.81 / len(costs.parts)
    for number, part in enumerate(costs.parts):
        middles = places + width * (number - (len(costs.parts) - 1) / 2)
        ax.bar(middles, means[:, number], width, label=part.capitalize(), color=_COLOURS[part])
    ax.set_xticks(places, list(costs.sets), rotation=45, ha="right", rotation_mode="anchor")
    ax.set_title(literal(f"MKSP2 against MKSP1: {algorithm}, BEST{costs.replicas}"))
    ax.legend(frameon=False)
    _finish(ax)


def _algorithms(costs: Costs, metric: str, objective: str, ax: Axes) -> None:
    first, *others = costs.algorithms(objective)
    base = costs.metric(metric, first, objective)
    columns = [gaps(costs.metric(metric, name, objective), base) for name in others]
    columns = [column[~np.isnan(column)] for column in columns]  # there is no gap from zero
    every = np.concatenate([[0], *columns])
    ax.boxplot(columns, medianprops={"color": COLOURS[1]}, flierprops={"markersize": 3})
    ax.set_xticks(range(1, len(others) + 1), list(map(literal, others)))
    ax.set_title(
        literal(f"{metric}{costs.replicas} of the {noun(objective)}, against {first}"), wrap=True
    )
    if np.abs(every).max() > 5:  # one far ahead would flatten the boxes of the rest
        ax.set_yscale("symlog", linthresh=1, linscale=2)
        ticks = [-100, -30, -10, -3, -1, -0.5, 0, 0.5, 1, 3, 10, 30, 100, 300, 1000]
        limits = 1.3 * every.min() - 0.1, 1.3 * every.max() + 0.1
        ax.set_yticks(ticks, list(map(str, ticks)))
        ax.set_ylim(limits)
        ax.set_ylabel("Gap, % (logarithmic beyond 1)")
    _finish(ax)


def _finish(ax: Axes) -> None:
    ax.axhline(0, color="0.5", linewidth=0.8)
    ax.set_ylabel(ax.get_ylabel() or "Gap, %")
    ax.spines[["top", "right"]].set_visible(False)
