"""Draws the manual's pictures again: python docs/draw.py"""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import brils
import brils.plot

ROOT = Path(__file__).parent.parent
IMAGES = ROOT / "docs" / "images"


def machine_shop() -> None:
    shop = brils.read(ROOT / "examples" / "machine_shop.csv")
    model = brils.RiskModel(tau=120, min_break=10)
    result = brils.solve(shop, risk_model=model, plan_breaks=True, iterations=300, seed=1)
    brils.export(result, IMAGES / "gantt.png")


def three_jobs() -> None:
    shop = brils.Instance(
        [[2, 3], [3, 3], [6, 2]], job_names=[*"ABC"], machine_names=["Saw", "Mill"]
    )
    schedule = brils.evaluate(shop, range(3), risk_model=brils.RiskModel(tau=4, min_break=2))
    figure = Figure((7.5, 2.6), layout="constrained")
    brils.plot.gantt(schedule, figure.subplots()).set_xticks(range(14))
    figure.savefig(IMAGES / "three_jobs.png", dpi=110)


def against_time() -> None:
    """A solver has a point only where it had an answer for every instance."""
    headings, *rows = csv.reader(
        (ROOT / "benchmarks" / "against_time.csv").read_text().splitlines()
    )
    seconds, gaps = list(map(float, headings[3:])), defaultdict(list)
    for _, best_known, solver, *found in rows:
        gaps[solver].append([100 * (float(one or "nan") / int(best_known) - 1) for one in found])
    ax = Figure((7.5, 4), layout="constrained").subplots()
    for (solver, some), marker in zip(gaps.items(), "os^D", strict=True):
        ax.plot(seconds, np.mean(some, axis=0), marker=marker, label=solver)
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(xscale="log", xlabel="Seconds, on one core", ylabel="Makespan above the best known, %")
    ax.set_xticks(seconds, headings[3:])
    ax.minorticks_off()
    ax.spines[["top", "right"]].set_visible(False)
    ax.figure.legend(loc="outside upper center", ncols=2, frameon=False)
    ax.figure.savefig(IMAGES / "against_time.png", dpi=110)


if __name__ == "__main__":
    machine_shop()
    three_jobs()
    against_time()
