"""Warns of values that are legal, but almost surely in the wrong unit."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from brils.errors import InputWarning
from brils.model.instance import Instance
from brils.model.risk import RiskModel, resolve

_NEARLY_ALL = 0.9
_THE_RULE = "tau is in the unit of the times, and thresholds are multiples of tau"
_is_quiet = ContextVar("is_quiet", default=False)


def warn(shops: Iterable[Instance], model: RiskModel | None, uncertainty: object = None) -> None:
    """Once for each value, however many the shops. The warning points at the caller's caller."""
    if _is_quiet.get():
        return
    doubts = []
    if model is not None:
        of_each = (_threshold_doubt(shop, model) for shop in shops)
        doubts.append(next(filter(None, of_each), None))
        doubts.append(_share_doubt("a rate", max(model.rates, default=0)))
    if uncertainty is not None:
        from brils.model.uncertainty import LogNormal

        if isinstance(uncertainty, LogNormal):
            doubts.append(_share_doubt("a cv", uncertainty.cv))
    for doubt in filter(None, doubts):
        warnings.warn(doubt, InputWarning, stacklevel=3)


@contextmanager
def quiet() -> Iterator[None]:
    """For a search within another task. Unlike a warnings filter, it holds for this thread only."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def _share_doubt(what: str, share: float) -> str | None:
    if share <= 1:
        return None
    return f"{what} of {share:g} means {100 * share:g}%: for {share:g}%, write {share / 100:g}"


def _threshold_doubt(shop: Instance, model: RiskModel) -> str | None:
    """It judges tau times the first threshold, since `tau=1` with thresholds as times is sound."""
    ticks, first = shop._ticks, next(filter(None, model.thresholds), None)
    limits = np.multiply(resolve(model, shop).tau or (), first or 0)
    if first is None or not ticks.counts.any() or np.all(limits == resolve(None, shop).tau):
        return None
    with np.errstate(over="ignore", invalid="ignore"):
        in_ticks = ticks.measure(limits)
    if (ticks.counts.sum(axis=0) <= in_ticks).all():
        fault = "out of reach of every work period"
    elif np.count_nonzero(ticks.counts > in_ticks) >= _NEARLY_ALL * np.count_nonzero(ticks.counts):
        fault = "below nearly every operation"
    else:
        return None
    from brils.model import summary

    span = " to ".join(dict.fromkeys(f"{limit:g}" for limit in (limits.min(), limits.max())))
    where = f" of {summary.printable(shop.name)}" if shop.name else ""
    return f"the first threshold, {first:g} x tau = {span}, is {fault}{where}: {_THE_RULE}"
