"""Paired tests over the instances: Friedman's, then Wilcoxon's with Holm's correction."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from scipy import stats

from brils.experiment.costs import Costs, Values, gaps, noun
from brils.report.tables import Cell, Table
from brils.search.solving import PUBLISHED


def tables(costs: Costs, objective: str) -> Iterator[Table]:
    """The paper's four are also tested alone, for a stronger newcomer would settle Friedman's."""
    everyone = costs.algorithms(objective)
    families = {"all algorithms": everyone}
    if set(everyone) > set(PUBLISHED):
        families = {"the paper's algorithms": list(PUBLISHED), **families}
    for family, algorithms in families.items():
        if len(algorithms) > 1 and len(costs.shops) > 1:
            yield Table(
                f"Significance for the {noun(objective)}: {family}, "
                f"on {len(costs.shops)} instances",
                ["Test", "Mean gap, %", "Lower on", "Higher on", "p", "p after Holm"],
                ["", "+.3f", "d", "d", ".2g", ".2g"],
                [
                    row
                    for metric in ("AVG", "BEST")
                    for row in _rows(costs, metric, algorithms, objective)
                ],
            )


def _rows(costs: Costs, metric: str, algorithms: list[str], objective: str) -> Iterator[list[Cell]]:
    values = {name: costs.metric(metric, name, objective) for name in algorithms}
    label = f"{metric}{costs.replicas}"
    if len(algorithms) > 2:
        yield [f"{label}, Friedman", None, None, None, friedman([*values.values()]), None]
    pairs = list(combinations(algorithms, 2))
    chances = [wilcoxon(values[first], values[second]) for first, second in pairs]
    for (first, second), p, corrected in zip(pairs, chances, holm(chances), strict=True):
        gap = gaps(values[second], values[first])
        excess = values[second] - values[first]  # for there is no gap from zero
        counts = int((excess < 0).sum()), int((excess > 0).sum())
        yield [f"{label}, {second} against {first}", gap.mean(), *counts, p, corrected]


def friedman(columns: list[Values]) -> float:
    return float(stats.friedmanchisquare(*columns).pvalue) if np.ptp(columns, axis=0).any() else 1.0


def wilcoxon(first: Values, second: Values) -> float:
    """On log ratios, so that large instances weigh no more than small ones. Ties are dropped.

    A difference as a share of the larger cost ranks as the log ratio does, and allows a zero.
    """
    first, second = first[first != second], second[first != second]
    shares = (second - first) / np.maximum(first, second)
    return float(stats.wilcoxon(shares).pvalue) if len(shares) else 1.0


def holm(chances: Sequence[float]) -> list[float]:
    order = np.argsort(chances)
    corrected = np.maximum.accumulate(np.sort(chances) * np.arange(len(chances), 0, -1))
    return list(np.minimum(corrected, 1)[np.argsort(order)].tolist())
