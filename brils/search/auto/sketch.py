"""A shop with single machines that never close, and that behaves roughly like one with more.

Its kernels are some twenty times as fast, so it can settle the broad order of the jobs. Its clock
is the open time of the bottleneck. A machine with several units becomes one that is that much
faster, and one that may not pause becomes a little slower.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop
from brils.model import whole
from brils.model.windows import Windows

_MISFIT = 0.35  # of the time that a random order loses ahead of windows, a good one still does


def sketch_of(shop: Shop, span: float) -> Shop:
    """`span` is the makespan of a fair schedule, in ticks. The sketch has no risk."""
    fields, m = shop.fields, shop.n_machines
    times, calendar = fields["times"].astype(float), fields["windows"] or [None] * m
    units = np.ones(m) if fields["units"] is None else fields["units"]
    loads, span = np.maximum(times.sum(axis=0), 1), max(span, 1)
    opens = np.array([max(_open_by(own, np.array([span]))[0], 1) for own in calendar])
    slowness = span / opens
    for k, own in enumerate(calendar):
        if own is not None and fields["longest_whole"][k]:
            wait = (times[:, k] ** 2).sum() / loads[k] / 2
            slowness[k] *= 1 + _MISFIT * min(len(own.until(span)) * wait / opens[k], 1)
    bottleneck = int(np.argmax(loads * slowness / units))
    share, on_clock = opens[bottleneck] / span, partial(_open_by, calendar[bottleneck])
    scales = (share * slowness).clip(max=100)

    changes = dict.fromkeys(["units", "windows", "max_run", "past"]) | {
        "times": _whole(times * scales / units),
        "skips": shop.skips or shop.has_past,
        "overtakes": False,
        "plans": False,
        "prices": 0 * fields["prices"],
        "makespan_price": (shop.makespan_price or shop.tick_price * (not shop.has_job_costs))
        / share,
        "tardiness_price": shop.tardiness_price / share,
        "flow_time_price": shop.flow_time_price / share,
    }
    if shop.has_changeovers:  # units keep to families of their own, but only in part
        by_machine = scales / np.sqrt(units)
        factors = by_machine if len(fields["changeovers"]) == m else by_machine.mean(keepdims=True)
        changes["changeovers"] = _whole(fields["changeovers"] * factors[:, None, None])
    if shop.has_release:
        changes["release"] = _whole(on_clock(fields["release"]))
    if shop.tardiness_price:  # a job's own way is no shorter for the other units
        due, delays = fields["due"], (times * scales * (1 - 1 / units)).sum(axis=1)
        due_by_clock = on_clock(due.clip(0, 3 * span)) + due.clip(max=0) - delays
        changes["due"] = np.where(due < 3 * span, _whole(due_by_clock), whole.NEVER_DUE)
    horizon = whole.horizon_with(fields | changes, np.asarray(changes["times"]), 0)
    thresholds = np.minimum(fields["thresholds"], horizon)
    return shop.replace(**changes, horizon=horizon, thresholds=thresholds, longest_gap=0)


def _open_by(windows: Windows | None, times: NDArray[np.float64]) -> NDArray[np.float64]:
    return times if windows is None else windows.open_by(times)


def _whole(times: NDArray[np.float64]) -> NDArray[np.int64]:
    return np.ceil(times).astype(np.int64)
