"""The settings of the beams' guides, and how they are fitted to a shop during its run.

A guide ranks partial sequences. Its settings are pure numbers that multiply the shop's own times,
so the unit of time plays no part. `guides.csv` has a row for each setting of the forward beams, and
`makespan_guides.csv` for the makespan beam. A column of steps says how far a trial strays. Every
other one is a preset, fitted on generated shops of one kind or size by `benchmarks/fit_guide.py`.
A preset is named "family:kind", and a problem names the family that suits it.
"""

import math
import os
from functools import cache
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils._core import dispatch

if TYPE_CHECKING:
    from numpy.random import Generator

Guide: TypeAlias = NDArray[np.float32]

GENERATION = 12  # trials
_PARENTS = 3
_MEMORY = 0.8  # of the path, from one generation to the next
_SIZES = {  # the name of their columns, and their jobs and machines
    "risk": ("size", (50, 500), (5, 20)),
    "makespan": ("makespan_size", (50, 800), (20, 60)),
}


@cache
def table() -> dict[str, Guide]:
    """By column. A setting that a beam has no use for is 0."""
    columns: dict[str, Guide] = {}
    for name in "guides.csv", "makespan_guides.csv":
        with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
            rows = {key: cells for key, *cells in (line.strip().split(",") for line in file)}
        blank = ["0"] * len(rows["setting"])
        values = np.array([rows.get(key, blank) for key in dispatch.beams().SETTINGS], np.float32)
        columns |= zip(rows["setting"], np.ascontiguousarray(values.T), strict=True)
    return columns


def sized(guide: Guide, family: str, n_jobs: int, n_machines: int) -> Guide:
    """Corrected for a size, by interpolating between the presets of four sizes.

    Those were fitted on uniform times, and spoil the presets for other times, which opt out.
    """
    base = table()["makespan:uniform" if family == "makespan" else "risk:uniform"]
    corners = size_weights(family, n_jobs, n_machines).items()
    shift = sum(weight * table()[name] for name, weight in corners) - base
    sizing = float(guide[dispatch.beams().SETTINGS.index("sizing")])
    return (guide + sizing * shift).astype(np.float32)


def size_weights(family: str, n_jobs: int, n_machines: int) -> dict[str, float]:
    """How much each of the four presets counts."""
    prefix, jobs, machines = _SIZES["makespan" if family == "makespan" else "risk"]
    long, deep = _between(n_jobs, *jobs), _between(n_machines, *machines)
    return {
        f"{prefix}:{n}x{m}": by_jobs * by_machines
        for n, by_jobs in zip(jobs, (1 - long, long), strict=True)
        for m, by_machines in zip(machines, (1 - deep, deep), strict=True)
    }


def _between(size: int, least: int, most: int) -> float:
    """From 0 to 1, on a scale that is nearly logarithmic, and the same on every processor."""
    ratios = [min(max(size, least), most) / least, most / least]
    for _ in range(6):
        ratios = [math.sqrt(ratio) for ratio in ratios]
    return (ratios[0] - 1) / (ratios[1] - 1)


class Tuner:
    """Races a beam's presets, then moves the winner by a small evolution strategy.

    A pass's result is mostly luck, and following luck spoils a good preset. So the guide moves
    far only while the generations agree on a direction, which shows as a long path.
    """

    def __init__(self, beam: str, rng: "Generator") -> None:
        self.presets = [guide for name, guide in table().items() if name.startswith(f"{beam}:")]
        self.default = self.guide = self.presets[0]
        self._rng, self._steps = rng, table().get(f"{beam}_step", table()["step"])
        self._noise = np.zeros((GENERATION, len(self._steps)), dtype=np.float32)
        self._path = self._noise[0]

    def prefer(self, preset: int) -> None:
        self.default = self.guide = self.presets[preset]

    def stray(self, guide: Guide, steps: float = 1) -> Guide:
        """A random guide near this one."""
        noise = self._rng.standard_normal(len(self._steps), np.float32)
        return guide + steps * self._steps * noise

    def trials(self) -> Guide:
        """A generation, as rows."""
        self._noise = self._rng.standard_normal(self._noise.shape, np.float32)
        if len(self.presets) > 1:
            return np.resize(self.presets, self._noise.shape) + self._steps * self._noise / 4
        return self.guide + self._steps * self._noise

    def learn(self, scores: list[float]) -> None:
        """Take in the results of the latest trials."""
        if (count := len(self.presets)) > 1:
            means = [math.fsum(scores[i::count]) / len(scores[i::count]) for i in range(count)]
            ranking = np.argsort(means, kind="stable")[: count // 2]
            self.presets = [self.presets[i] for i in ranking]
            self.guide = self.presets[0]
            return
        step = self._noise[np.argsort(scores, kind="stable")[:_PARENTS]].mean(axis=0)
        # Under pure luck, each coordinate of the path has a variance of 1.
        self._path = _MEMORY * self._path + math.sqrt((1 - _MEMORY**2) * _PARENTS) * step
        free = self._path[self._steps > 0]
        conviction = math.fsum(free**2) / len(free) - 1
        self.guide = self.guide + min(max(conviction, 0.15), 1) * self._steps * step


def log_uniform(rng: "Generator", low: float, high: float) -> float:
    return low * math.pow(high / low, rng.random())
