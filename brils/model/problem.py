"""A shop, a risk model and an objective, in the terms of the compiled core."""

import math
from collections.abc import Iterable, Sequence, Set
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brils._core.shop import BUFFERED, Shop
from brils.errors import InputError
from brils.model import checks, whole
from brils.model.instance import Instance
from brils.model.objective import Objective, weights_of
from brils.model.opening import Opening, opening_for
from brils.model.risk import RiskModel, resolve
from brils.model.ticks import EXACT, Ticks, as_fraction, divisions_for

# What sets a problem apart from the textbook's, and how a refusal names it.
FEATURES = {
    "release": "release dates (release)",
    "due": "due dates (due)",
    "skips": "skipped machines (skips)",
    "changeovers": "changeovers",
    "blocking": 'flow="blocking"',
    "no-wait": 'flow="no-wait"',
    "calendar": "closed windows (calendar)",
    "units": "parallel machines (units)",
    "before": "jobs that must keep their order (before)",
    "first": "jobs that must be first (first)",
    "max_run": "max_run",
    "past": "work that has begun (replan)",
    "flow_time": "an objective with flow_time",
    "no_makespan": "an objective without the makespan",
}
# Those under which the bounds hold: none lets a job end sooner than they assume.
BOUNDED = {"release", "due", "skips", "changeovers", "blocking", "no-wait", "before", "first"}
BOUNDED |= {"calendar", "units", "max_run", "past", "flow_time", "no_makespan"}
BY_UNIT = {"calendar", "units", "max_run", "past"}  # only the rule in full, of stage.pxi, has these


class Problem:
    """The core compares *scores*: costs in ticks, times `scale`.

    The scale makes every price whole where rates and weights are simple fractions, as the paper's
    are. Scores are then exact, and equal costs compare equal. Otherwise the scale is 1.
    """

    can_prove = True
    takes_placements = True  # in its solutions
    fixed_cost = 0.0  # of the past, which no score has
    scenarios: NDArray[np.int64] | None = None

    def __init__(
        self,
        instance: Instance,
        risk_model: RiskModel | None,
        objective: str | Objective,
        *,
        ticks: Ticks | None = None,
        scenarios: NDArray[np.int64] | None = None,
        rest: int = 0,
        plans: bool = False,
        opening: Opening | None = None,
        overtakes: bool = False,
        replays: bool = False,
    ) -> None:
        """Some need finer `ticks` than the instance's own, and room for breaks up to `rest`.

        One that `replays` given units needs room for one unit to do all the work.
        """
        self.instance = checks.of_type(instance, Instance, "instance")
        self.objective, weights = objective, weights_of(objective)
        self.risk_model = model = resolve(risk_model, instance)
        self.opening = opening or opening_for(instance, None)
        has_max_run = _has_max_run(model, instance)
        begun, has_breaks = self.opening.begun, plans or has_max_run
        if ticks is None:
            ticks = instance._ticks if begun is None else begun.ticks(instance._ticks)
            ticks = _fine_enough_for_breaks(ticks, model) if has_breaks else ticks
        self.ticks, self.min_break = (
            ticks,
            model.min_break and float(ticks.measure(model.min_break)),
        )
        fields = self._fields(overtakes)
        all_times = [fields["times"]] if scenarios is None else [ticks.counts, scenarios]
        fields["skips"] = fields["skips"] and not all(times.all() for times in all_times)
        rest = max(rest, math.ceil(self.min_break) * has_breaks)
        bounded = fields | {"units": np.ones(instance.n_machines)} if replays else fields
        horizon = max(whole.horizon_with(bounded, times, rest) for times in all_times)
        if horizon >= EXACT:
            raise InputError(
                "min_break, the dates, the windows or the changeovers are too long beside the times"
            )
        if has_max_run:
            self.max_run = ticks.measure(_max_run(model, instance))
            fields["max_run"] = np.minimum(self.max_run, horizon).astype(np.int64)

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
        self.exact_thresholds = _thresholds(
            model.tau, model.thresholds, instance.n_machines, ticks.unit, ticks.tolerance
        )
        self.thresholds = np.minimum(self.exact_thresholds, horizon).astype(np.int64)
        self.prices, prices, self.scale = _prices(
            model, (weights.risk, weights.makespan, *job_weights), horizon, job_costs
        )

        self.longest_gap = min(max(math.ceil(self.min_break) - 1, 0), horizon)
        self.shop = Shop(
            horizon=horizon,
            most_load=max(int(times.sum(axis=-2).max()) for times in all_times),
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
        self.scoring_work *= 1 + 3 * self.shop.by_unit
        unit = Fraction(ticks.unit.numerator, ticks.unit.denominator * self.scale)
        self.numerator, self.denominator = float(unit.numerator), float(unit.denominator)

    def _fields(self, overtakes: bool) -> dict[str, Any]:
        """Those of the Shop that do not depend on the objective."""
        instance, ticks, opening = self.instance, self.ticks, self.opening
        fields = instance._whole_fields_in(ticks)
        # With operations of no length, only the sequence could tell in what order changeovers come.
        is_ambiguous = fields["changeovers"] is not None and not (
            instance.skips or ticks.counts.all()
        )
        can_overtake = (
            fields["units"] is not None and instance.flow == "buffered" and not is_ambiguous
        )
        return {
            **fields,
            "times": ticks.counts,
            "overtakes": overtakes and can_overtake,
            "max_run": None,
            "before": opening.all_pairs(instance.n_jobs),
            "paired": [*opening, *opening.pairs.ravel().tolist()],
            "n_first": len(opening.jobs),
            **({} if opening.begun is None else opening.begun.left_of(ticks)),
        }

    def varied(self, objective: str | Objective, *, plans: bool = False) -> "Problem":
        return Problem(
            self.instance,
            self.risk_model,
            objective,
            plans=plans,
            opening=self.opening,
            overtakes=self.shop.overtakes,
        )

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
            "calendar": shop.has_windows,
            "units": shop.n_units > shop.n_machines,
            "before": len(self.opening.pairs) > 0 and not shop.has_past,
            "first": shop.n_first > 0 and not shop.has_past,
            "max_run": shop.has_max_run,
            "past": shop.has_past,
            "flow_time": shop.flow_time_price > 0,
            "no_makespan": shop.makespan_price == 0,
        }
        return frozenset(feature for feature, is_there in has.items() if is_there)

    @property
    def is_as_evaluated(self) -> bool:
        """Whether it times and costs a sequence just as the one that `evaluate` makes."""
        is_own = self.ticks is self.instance._ticks and self.scenarios is None
        return is_own and self.objective == "total" and not (self.shop.by_unit or self.shop.rest)

    def require(self, honoured: Set[str], who: str, advice: str) -> None:
        """Refuse, by name, the features that `who` would ignore."""
        if names := [text for one, text in FEATURES.items() if one in self.features - honoured]:
            raise InputError(f"{who} can't allow for {' or '.join(names)}: {advice}")

    def score(self, solution: checks.Jobs) -> float:
        return self.shop.score(solution)

    def cost(self, score: float) -> float:
        """A score in the user's unit."""
        return score * self.numerator / self.denominator + self.fixed_cost

    def costs(self, scores: NDArray[np.float64]) -> NDArray[np.float64]:
        return scores * self.numerator / self.denominator


def check_min_break(model: RiskModel, what: str) -> None:
    if model.min_break == 0:
        raise InputError(
            f"{what} needs a min_break above zero (--min-break), "
            "for otherwise a break would take no time"
        )


def _max_run(model: RiskModel, instance: Instance) -> NDArray[np.float64]:
    """By machine. One without a limit gets one that it cannot reach."""
    limits = np.broadcast_to(np.array(model.max_run, dtype=np.float64), instance.n_machines)
    return np.asarray(np.fmin(limits, 2 * instance.times.sum() + 1))


def _has_max_run(model: RiskModel, instance: Instance) -> bool:
    """Whether any machine has more work than that. It refuses a limit that can't be kept."""
    if model.max_run is None:
        return False
    check_min_break(model, "max_run")
    limits, counts = _max_run(model, instance), instance._ticks.counts
    longest = instance._ticks.measure(limits)
    for job, k in np.argwhere(counts > longest)[:1]:
        raise InputError(
            f"{instance._place(job, k)} takes {instance.times[job, k]:g}, which by itself is "
            f"longer than that machine's max_run of {limits[k]:g}"
        )
    return bool((counts.sum(axis=0) > longest).any())


def _fine_enough_for_breaks(ticks: Ticks, model: RiskModel) -> Ticks:
    finer = divisions_for(float(ticks.measure(model.min_break)))
    if finer * float(ticks.counts.sum()) >= EXACT:
        raise InputError("min_break is too long, or too fine, beside these times: round it")
    return ticks if finer == 1 else ticks.finer(finer)


def _guide_family(shop: Shop) -> str:
    if shop.rest or shop.is_plain:
        return "planned" if shop.rest else "risk"
    if shop.has_risk:
        return "plant"
    if shop.has_job_costs:
        return "tardiness" if shop.tardiness_price > shop.flow_time_price else "flow_time"
    return "changeovers" if shop.flow == BUFFERED else "blocking"


@lru_cache(32)  # an outer loop makes many problems under one model
def _thresholds(
    tau: Any, thresholds: tuple[float, ...], n_machines: int, unit: Fraction, tolerance: float
) -> NDArray[np.float64]:
    """In ticks, as [machine, band]."""
    with np.errstate(over="ignore"):
        limits = np.outer(np.broadcast_to(np.asarray(tau), n_machines), thresholds)
    ticks = Ticks(np.zeros(0, dtype=np.int64), unit, tolerance)
    return checks.read_only(ticks.measure(np.minimum(limits, checks.LARGEST * 1e7)))


def _prices(
    model: RiskModel, terms: tuple[float, ...], horizon: int, job_costs: float
) -> tuple[NDArray[np.float64], Sequence[float], int]:
    """Those of the bands and of the other terms, and their scale. The first term is the risk."""
    assert model.weights is not None
    bands, prices, scale, by_tick = _whole_prices(model.weights, model.rates, terms)
    if max(max(horizon, 1) * by_tick + int(job_costs) * sum(prices[1:]), scale) < EXACT:
        assert bands is not None
        return bands.copy(), [float(price) for price in prices], scale
    return terms[0] * np.outer(model.weights, np.diff([0.0, *model.rates])), terms[1:], 1


@lru_cache(32)
def _whole_prices(
    by_machine: tuple[float, ...], by_band: tuple[float, ...], terms: tuple[float, ...]
) -> tuple[NDArray[np.float64] | None, tuple[int, ...], int, int]:
    """The same in whole numbers, and the most that a tick can score in makespan and risk."""
    (risk, *others), term_scale = _whole_numbers(terms)
    weights, weight_scale = _whole_numbers(by_machine) if risk else ([0] * len(by_machine), 1)
    rates, rate_scale = _whole_numbers(by_band) if risk else ([0] * len(by_band), 1)
    prices = tuple(one * weight_scale * rate_scale for one in others)
    by_tick = prices[0] + risk * max(sum(weights), 1) * max(1, *rates, 1)
    bands = None
    if by_tick < EXACT:
        bands = risk * np.outer(np.array(weights, float), np.diff([0.0, *rates]))
    return bands, prices, term_scale * weight_scale * rate_scale, by_tick


def _whole_numbers(values: Iterable[float]) -> tuple[list[int], int]:
    """Numerators over a common denominator."""
    fractions: dict[float, Fraction] = {value: as_fraction(value) for value in set(values)}
    common = math.lcm(*(fraction.denominator for fraction in fractions.values()))
    numerators = {value: int(fraction * common) for value, fraction in fractions.items()}
    return [numerators[value] for value in values], common
