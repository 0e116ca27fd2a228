"""How long work without a break is priced."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from brils.errors import InputError
from brils.model import checks, durations
from brils.model.durations import Time
from brils.model.instance import Instance


@dataclass(frozen=True, init=False)
class RiskModel:
    """A work period of length T costs weight * rate * T. The defaults are the paper's.

    tau: the unit of the thresholds, one number or one per machine. Default: the largest time.
    thresholds: rising multiples of tau. A period gets the rate of the highest that it exceeds.
    rates: one per threshold, none below the one before.
    min_break: the shortest gap that ends a period. At 0, any gap does.
    weights: one per machine. Default: 1 / machines each.

    Durations given for tau and min_break are taken as minutes.
    """

    tau: float | tuple[float, ...] | None
    thresholds: tuple[float, ...]
    rates: tuple[float, ...]
    min_break: float
    weights: tuple[float, ...] | None

    def __init__(
        self,
        *,
        tau: Time | Iterable[Time] | None = None,
        thresholds: Iterable[float] = (1, 2, 3),
        rates: Iterable[float] = (0.2, 0.3, 0.5),
        min_break: Time = 0,
        weights: Iterable[float] | None = None,
    ) -> None:
        self.__dict__.update(
            tau=None if tau is None else _tau(tau),
            thresholds=_amounts(thresholds, "thresholds"),
            rates=_amounts(rates, "rates"),
            min_break=durations.time(min_break, "min_break"),
            weights=None if weights is None else _amounts(weights, "weights"),
        )
        if len(self.rates) != len(self.thresholds):
            raise InputError(
                f"there are {len(self.thresholds)} thresholds and {len(self.rates)} rates: "
                "each threshold needs one rate"
            )
        for before, after in pairwise(self.thresholds):
            if after <= before:
                raise InputError(f"thresholds must rise, but {after:g} follows {before:g}")
        for before, after in pairwise(self.rates):
            if after < before:
                raise InputError(f"rates must not fall, but {after:g} follows {before:g}")


def resolve(model: RiskModel | None, instance: Instance) -> RiskModel:
    """The model with the defaults that depend on the shop filled in."""
    model = RiskModel() if model is None else checks.of_type(model, RiskModel, "risk_model")
    n_machines = instance.n_machines
    for what, values in (("tau", model.tau), ("weights", model.weights)):
        if isinstance(values, tuple) and len(values) != n_machines:
            raise InputError(f"{what} has {len(values)} values for {n_machines} machines")
    longest = float(int(instance._ticks.counts.max()) * instance._ticks.unit)
    return replace(
        model,
        tau=model.tau or longest or 1.0,  # a shop without any work has no risk, whatever tau is
        weights=model.weights or (1 / n_machines,) * n_machines,
    )


def _tau(tau: Time | Iterable[Time]) -> float | tuple[float, ...]:
    if isinstance(tau, Iterable) and not isinstance(tau, str) and getattr(tau, "ndim", 1) > 0:
        return _amounts(tau, "tau", partial(durations.time, positive=True))
    return durations.time(tau, "tau", positive=True)


def _amounts(
    values: object, what: str, check: Callable[[object, str], float] = checks.amount
) -> tuple[float, ...]:
    return tuple(
        check(value, f"value {number} of {what}")
        for number, value in enumerate(checks.items(values, what), 1)
    )
