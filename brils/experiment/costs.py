"""A log's runs, arranged so that like is compared with like."""

import warnings
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError, InputWarning
from brils.experiment.log import Run
from brils.model.objective import OBJECTIVES, from_text, value_of
from brils.model.schedule import Schedule
from brils.search.solving import ALGORITHMS

Contestant: TypeAlias = tuple[str, str]  # an algorithm and an objective
Values: TypeAlias = NDArray[np.float64]

COSTS = ["makespan", "risk", "tardiness", "total"]
_OBJECTIVE = len(COSTS)  # its value follows them


class Costs:
    """Has the runs whose instance and replica number, and so whose seed, every contestant has.

    Each instance counts with equally many replicas: its first.
    """

    def __init__(self, runs: Iterable[Run]) -> None:
        found: dict[tuple[str, Contestant], dict[int, tuple[float, ...]]] = defaultdict(dict)
        runs = sorted(runs, key=lambda run: (run.n_jobs, run.n_machines, run.instance, run.replica))
        for run in runs:
            cell = found[run.instance, (run.algorithm, run.objective)]
            cell[run.replica] = _costs_of(run)
        self.contestants = sorted({contestant for _, contestant in found}, key=_rank)
        self.objectives = list(dict.fromkeys(objective for _, objective in self.contestants))
        is_late = any(run.tardiness for run in runs)
        self.parts = [cost for cost in COSTS if cost != "tardiness" or is_late]  # worth showing
        shops = {run.instance: run for run in runs}
        shared = {
            name: sorted(set.intersection(*(set(found[name, c]) for c in self.contestants)))
            for name in shops
        }
        self.shops = [run for name, run in shops.items() if shared[name]]
        if not self.shops:
            raise InputError("the log has no instance yet that all its algorithms have run")
        names = [shop.instance for shop in self.shops]
        self.replicas = min(len(shared[name]) for name in names)
        self._costs = {  # [instance, replica, cost]
            c: np.array(
                [[found[name, c][r] for r in shared[name][: self.replicas]] for name in names]
            )
            for c in self.contestants
        }
        self.sets: dict[str, list[int]] = defaultdict(list)
        for index, shop in enumerate(self.shops):
            self.sets[f"{shop.n_jobs}x{shop.n_machines}"].append(index)
        if unused := len(runs) - len(self.shops) * len(self.contestants) * self.replicas:
            message = f"{unused} runs are left out, for other algorithms lack their counterparts"
            warnings.warn(message, InputWarning, stacklevel=1)

    def algorithms(self, objective: str) -> list[str]:
        return [algorithm for algorithm, aim in self.contestants if aim == objective]

    def best_runs(self, algorithm: str, objective: str) -> Values:
        """[instance, part] of the best replica by the objective alone; of equals, the first."""
        costs = self._costs[algorithm, objective]
        best = self._values(algorithm, objective).argmin(axis=1)
        return np.asarray(costs[np.arange(len(costs)), best][:, list(map(COSTS.index, self.parts))])

    def metric(self, name: str, algorithm: str, objective: str) -> Values:
        """AVG or BEST of the objective, for each instance."""
        values = np.sort(self._values(algorithm, objective))  # so that equal runs have equal means
        return np.asarray(values.mean(axis=1) if name == "AVG" else values[:, 0])

    def _values(self, algorithm: str, objective: str) -> Values:
        return self._costs[algorithm, objective][..., _OBJECTIVE]


def _costs_of(run: Run) -> tuple[float, ...]:
    """A run has a schedule's costs. Where it lacks the flow time, that has no weight."""
    costed = cast(Schedule, replace(run, flow_time=run.flow_time or 0))
    value = value_of(from_text(run.objective), costed)
    return run.makespan, run.risk_cost, run.tardiness, run.total_cost, value


def gaps(values: Values, base: Values) -> Values:
    """In percent. From zero to zero there is none, and from zero to more it is undefined."""
    with np.errstate(all="ignore"):
        return np.where(values == base, 0, np.where(base > 0, 100 * (values / base - 1), np.nan))


def noun(objective: str) -> str:
    """What follows "the" in a title."""
    return objective.replace("_", " ") if objective in OBJECTIVES else f"objective {objective}"


def _rank(contestant: Contestant) -> tuple[int, str, int, str]:
    """BRILS first, since the others are measured from it."""
    algorithm, objective = contestant
    order = [name for name in ALGORITHMS if name != "auto"] + ["auto"]
    aim = [*OBJECTIVES, objective].index(objective)
    return aim, objective, [*order, algorithm].index(algorithm), algorithm
