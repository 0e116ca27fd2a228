"""A shop, a risk model and an objective, in the terms of the compiled core."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop
from brils.model import checks
from brils.model.instance import Instance
from brils.model.risk import RiskModel, resolve
from brils.model.ticks import EXACT, Ticks, as_fraction

OBJECTIVES = ("total", "makespan")


class Problem:
    """The core compares *scores*: costs in ticks, times `scale`.

    The scale makes every price whole where rates and weights are simple fractions, as the paper's
    are. Scores are then exact, and equal costs compare equal. Otherwise the scale is 1.
    """

    can_prove = True
    scenarios: NDArray[np.int64] | None = None

    def __init__(
        self,
        instance: Instance,
        risk_model: RiskModel | None,
        objective: str,
        *,
        ticks: Ticks | None = None,
        horizon: int | None = None,
        plans: bool = False,
    ) -> None:
        """Subclasses need finer ticks than the instance's own, and room for longer schedules."""
        self.instance = checks.of_type(instance, Instance, "instance")
        self.objective = checks.one_of(objective, OBJECTIVES, "objective")
        self.risk_model = model = resolve(risk_model, instance)
        self.ticks = ticks or instance._ticks
        self._horizon = horizon = self.ticks.horizon if horizon is None else horizon

        # Both are [machine, band]. A band's price is its rate less that of the band below.
        tau = np.broadcast_to(np.asarray(model.tau), instance.n_machines)
        with np.errstate(over="ignore"):
            limits = np.minimum(np.outer(tau, model.thresholds), checks.LARGEST * 1e7)
        self.thresholds = np.minimum(self.ticks.measure(limits), horizon).astype(np.int64)
        self.prices, self.scale = _prices(model, horizon)
        if objective == "makespan":
            self.prices, self.scale = np.zeros_like(self.prices), 1

        self.min_break = float(self.ticks.measure(model.min_break))
        self.longest_gap = min(max(math.ceil(self.min_break) - 1, 0), horizon)
        self.shop = self.shop_with(self.thresholds, self.longest_gap, plans)
        self.guide_shop = self.shop  # what the risk beam is shown
        self.guide_family = "planned" if plans else "risk"  # of its presets
        self.scoring_work = (25 if plans else 10) * instance.times.size
        unit = self.ticks.unit / self.scale
        self.numerator, self.denominator = float(unit.numerator), float(unit.denominator)

    def shop_with(
        self, thresholds: NDArray[np.int64], longest_gap: int, plans: bool = False
    ) -> Shop:
        return Shop(
            times=self.ticks.counts,
            horizon=self._horizon,
            thresholds=thresholds,
            prices=self.prices,
            makespan_price=self.scale,
            longest_gap=longest_gap,
            plans=plans,
        )

    def score(self, solution: checks.Jobs) -> float:
        return self.shop.score(solution)

    def cost(self, score: float) -> float:
        """A score in the user's unit."""
        return score * self.numerator / self.denominator

    def costs(self, scores: NDArray[np.float64]) -> NDArray[np.float64]:
        return scores * self.numerator / self.denominator


def _prices(model: RiskModel, horizon: int) -> tuple[NDArray[np.float64], int]:
    assert model.weights is not None
    weights, weight_scale = _whole_numbers(model.weights)
    rates, rate_scale = _whole_numbers(model.rates)
    scale = weight_scale * rate_scale
    if max(horizon, 1) * (scale + max(sum(weights), 1) * max(1, *rates, 1)) < EXACT:
        return np.outer(np.array(weights, float), np.diff([0.0, *rates])), scale
    return np.outer(model.weights, np.diff([0.0, *model.rates])), 1


def _whole_numbers(values: Iterable[float]) -> tuple[list[int], int]:
    """Numerators over a common denominator."""
    fractions: dict[float, Fraction] = {value: as_fraction(value) for value in set(values)}
    common = math.lcm(*(fraction.denominator for fraction in fractions.values()))
    whole = {value: int(fraction * common) for value, fraction in fractions.items()}
    return [whole[value] for value in values], common
