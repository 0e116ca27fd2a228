"""A shop, a risk model and an objective, in the terms of the compiled core."""

import math
from collections.abc import Iterable, Set
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from brils._core.shop import BUFFERED, Shop
from brils.errors import InputError
from brils.model import checks, whole
from brils.model.instance import Instance
from brils.model.objective import Objective, weights_of
from brils.model.risk import RiskModel, resolve
from brils.model.ticks import EXACT, Ticks, as_fraction

# What sets a problem apart from the textbook's, and how a refusal names it.
FEATURES = {
    "release": "release dates (release)",
    "due": "due dates (due)",
    "skips": "skipped machines (skips)",
    "changeovers": "changeovers",
    "blocking": 'flow="blocking"',
    "no-wait": 'flow="no-wait"',
    "flow_time": "an objective with flow_time",
    "no_makespan": "an objective without the makespan",
}
# Those under which the bounds hold, and so the proofs: none lets a job end sooner than they assume.
BOUNDED = {
    "release",
    "due",
    "skips",
    "changeovers",
    "blocking",
    "no-wait",
    "flow_time",
    "no_makespan",
}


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
        objective: str | Objective,
        *,
        ticks: Ticks | None = None,
        scenarios: NDArray[np.int64] | None = None,
        slack: int = 0,
        plans: bool = False,
    ) -> None:
        """Some need finer `ticks` than the instance's own, and room for longer schedules."""
        self.instance = checks.of_type(instance, Instance, "instance")
        self.objective, weights = objective, weights_of(objective)
        self.risk_model = model = resolve(risk_model, instance)
        self.ticks = ticks or instance._ticks
        fields = whole.fields_of(instance, ticks) if ticks else dict(instance._whole_fields)
        all_times = [self.ticks.counts] if scenarios is None else [self.ticks.counts, scenarios]
        fields["skips"] = fields["skips"] and not all(times.all() for times in all_times)
        horizon = slack + max(whole.horizon_with(fields, times) for times in all_times)
        if horizon >= EXACT:
            raise InputError("the breaks, dates or changeovers are too long beside the times")

        fields["due"] = fields["priority"] = None
        job_weights, job_costs = [0.0, 0.0], 0.0  # the most that those can reach, unpriced
        if weights.flow_time or (weights.tardiness and instance.due):
            priority, unit = instance._priorities
            due = whole.due_of(instance, self.ticks)
            is_late = weights.tardiness and (due < horizon)[priority > 0].any()
            job_weights = [weights.tardiness * is_late, weights.flow_time * priority.any()]
            job_weights = [float(weight * unit) for weight in job_weights]
            if any(job_weights):
                fields["due"], fields["priority"] = due if is_late else None, priority
                job_costs = float(priority.sum(dtype=float)) * (horizon - min(int(due.min()), 0))

        # Both are [machine, band]. A band's price is its rate less that of the band below.
        tau = np.broadcast_to(np.asarray(model.tau), instance.n_machines)
        with np.errstate(over="ignore"):
            limits = np.minimum(np.outer(tau, model.thresholds), checks.LARGEST * 1e7)
        self.thresholds = np.minimum(self.ticks.measure(limits), horizon).astype(np.int64)
        self.prices, prices, self.scale = _prices(
            model, [weights.risk, weights.makespan, *job_weights], horizon, job_costs
        )

        self.min_break = float(self.ticks.measure(model.min_break))
        self.longest_gap = min(max(math.ceil(self.min_break) - 1, 0), horizon)
        self.shop = Shop(
            times=self.ticks.counts,
            horizon=horizon,
            thresholds=self.thresholds,
            prices=self.prices,
            makespan_price=prices[0],
            tardiness_price=prices[1],
            flow_time_price=prices[2],
            longest_gap=self.longest_gap,
            plans=plans,
            **fields,
        )
        self.guide_shop = self.shop  # what the forward beam is shown
        self.guide_family = _guide_family(self.shop)  # of its presets
        self.scoring_work = (25 if plans or not self.shop.is_plain else 10) * instance.times.size
        unit = self.ticks.unit / self.scale
        self.numerator, self.denominator = float(unit.numerator), float(unit.denominator)

    @cached_property
    def features(self) -> frozenset[str]:
        """Those of `FEATURES` that bear on a score."""
        shop = self.shop
        has = {
            "release": shop.has_release,
            "due": shop.tardiness_price > 0,
            "skips": shop.skips,
            "changeovers": shop.has_changeovers,
            self.instance.flow: self.instance.flow != "buffered",
            "flow_time": shop.flow_time_price > 0,
            "no_makespan": shop.makespan_price == 0,
        }
        return frozenset(feature for feature, is_there in has.items() if is_there)

    def require(self, honoured: Set[str], who: str, advice: str) -> None:
        """Refuse, by name, the features that `who` would ignore."""
        if names := [text for one, text in FEATURES.items() if one in self.features - honoured]:
            raise InputError(f"{who} can't allow for {' or '.join(names)}: {advice}")

    def score(self, solution: checks.Jobs) -> float:
        return self.shop.score(solution)

    def cost(self, score: float) -> float:
        """A score in the user's unit."""
        return score * self.numerator / self.denominator

    def costs(self, scores: NDArray[np.float64]) -> NDArray[np.float64]:
        return scores * self.numerator / self.denominator


def _guide_family(shop: Shop) -> str:
    if shop.rest or shop.is_plain:
        return "planned" if shop.rest else "risk"
    if shop.has_risk:
        return "plant"
    if shop.has_job_costs:
        return "tardiness" if shop.tardiness_price > shop.flow_time_price else "flow_time"
    return "changeovers" if shop.flow == BUFFERED else "blocking"


def _prices(
    model: RiskModel, terms: list[float], horizon: int, job_costs: float
) -> tuple[NDArray[np.float64], list[float], int]:
    """Those of the bands and of the other terms, and their scale. The first term is the risk."""
    assert model.weights is not None
    (risk, makespan, *by_job), term_scale = _whole_numbers(terms)
    weights, weight_scale = _whole_numbers(model.weights) if risk else ([0] * len(model.weights), 1)
    rates, rate_scale = _whole_numbers(model.rates) if risk else ([0] * len(model.rates), 1)
    risk_scale = weight_scale * rate_scale
    most = max(horizon, 1) * (
        makespan * risk_scale + risk * max(sum(weights), 1) * max(1, *rates, 1)
    )
    if max(most + int(job_costs) * sum(by_job) * risk_scale, term_scale * risk_scale) < EXACT:
        bands = risk * np.outer(np.array(weights, float), np.diff([0.0, *rates]))
        return (
            bands,
            [float(one * risk_scale) for one in (makespan, *by_job)],
            term_scale * risk_scale,
        )
    return terms[0] * np.outer(model.weights, np.diff([0.0, *model.rates])), terms[1:], 1


def _whole_numbers(values: Iterable[float]) -> tuple[list[int], int]:
    """Numerators over a common denominator."""
    fractions: dict[float, Fraction] = {value: as_fraction(value) for value in set(values)}
    common = math.lcm(*(fraction.denominator for fraction in fractions.values()))
    numerators = {value: int(fraction * common) for value, fraction in fractions.items()}
    return [numerators[value] for value in values], common
