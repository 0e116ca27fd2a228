"""How long work without a break is priced."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from functools import partial
from itertools import pairwise
from typing import Any

from brils.errors import InputError
from brils.model import checks, durations
from brils.model.durations import Time
from brils.model.fields import check_time_unit
from brils.model.instance import Instance


@dataclass(frozen=True, init=False)
class RiskModel:
    """What wears the machines: a work period of length T costs weight * rate * T.

    The defaults are the paper's. A value for each machine may be a dict by machine name, and those
    left out have the default. Durations are taken as minutes.

    Args:
        tau: The unit of the thresholds, one number or one per machine. Default: the largest time.
        thresholds: Rising multiples of tau. A period gets the rate of the highest that it exceeds.
        rates: One per threshold, none below the one before.
        min_break: The shortest gap that ends a period. At 0, any gap does.
        weights: One per machine. Default: 1 / machines each.
        max_run: The most work that a period may have, one number or one per machine. A break of
            `min_break` is forced where it would be passed, so `solve` needs `plan_breaks`.
    """

    tau: float | tuple[float, ...] | None
    thresholds: tuple[float, ...]
    rates: tuple[float, ...]
    min_break: float
    weights: tuple[float, ...] | None
    max_run: float | tuple[float | None, ...] | None

    def __init__(
        self,
        *,
        tau: Time | Iterable[Time] | Mapping[str, Time] | None = None,
        thresholds: Iterable[float] = (1, 2, 3),
        rates: Iterable[float] = (0.2, 0.3, 0.5),
        min_break: Time = 0,
        weights: Iterable[float] | Mapping[str, float] | None = None,
        max_run: Time | Iterable[Time | None] | Mapping[str, Time | None] | None = None,
    ) -> None:
        self.__dict__.update(
            tau=None
            if tau is None
            else _one_or_each(tau, "tau", partial(durations.time, positive=True)),
            thresholds=_amounts(thresholds, "thresholds"),
            rates=_amounts(rates, "rates"),
            min_break=durations.time(min_break, "min_break"),
            weights=None if weights is None else checks.each(weights, "weights", checks.amount),
            max_run=_one_or_each(max_run, "max_run", _limit),
            _has_durations=durations.holds_any([_values(tau), min_break, _values(max_run)]),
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

    def __hash__(self) -> int:
        values = (getattr(self, one.name) for one in fields(self))
        return hash(tuple(frozenset(v.items()) if isinstance(v, dict) else v for v in values))


def resolve(model: RiskModel | None, instance: Instance) -> RiskModel:
    """The model with the defaults that depend on the shop filled in, and no dicts."""
    model = _PAPERS if model is None else checks.of_type(model, RiskModel, "risk_model")
    values: dict[str, Any] = vars(model) | {"_has_durations": False}
    names = instance.machine_names
    check_time_unit(instance, "the risk model", vars(model).get("_has_durations", False))
    ticks = instance._ticks
    # A shop without any work has no risk, whatever tau is.
    longest = int(ticks.counts.max()) * ticks.unit.numerator / ticks.unit.denominator or 1.0
    for what, default in ("tau", longest), ("weights", 1 / len(names)), ("max_run", None):
        if isinstance(values.setdefault(what, None), tuple | dict):
            values[what] = tuple(checks.by_machine(values[what], names, what, default))
    values["tau"] = values["tau"] or longest
    values["weights"] = values["weights"] or (1 / len(names),) * len(names)
    resolved = object.__new__(RiskModel)  # with no need to check it all again
    vars(resolved).update(values)
    return resolved


def to_record(model: RiskModel) -> dict[str, Any]:
    """A model without `max_run` is saved as it was before there was one."""
    return {key: value for key, value in asdict(model).items() if key != "max_run" or value}


def _one_or_each(given: object, what: str, check: Callable[[object, str], Any]) -> Any:
    if isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", 1) > 0:
        return checks.each(given, what, check)
    return check(given, what)


def _limit(value: object, what: str) -> float | None:
    if value is None or checks.as_float(value) == math.inf:
        return None
    return durations.time(value, what, positive=True)


def _amounts(values: object, what: str) -> tuple[float, ...]:
    listed = enumerate(checks.items(values, what), 1)
    return tuple(checks.amount(value, f"value {number} of {what}") for number, value in listed)


def _values(given: object) -> object:
    return list(given.values()) if isinstance(given, Mapping) else given


_PAPERS = RiskModel()
