"""A shop like one with shifts, but whose nights and weekends last no longer than a break.

In the real shop a job that misses Friday's last shift is two days late. Annealing can't climb such
a cliff, nor see that the job is almost on time. Here the same operations run in the same order and
the same jobs are late, but only by the working time that they lack.
"""

import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop
from brils.model import whole
from brils.model.windows import Spans, Windows


def without_nights(shop: Shop, span: float) -> Shop:
    """`span` is the makespan of a fair schedule, in ticks. Far beyond it the shop stays open."""
    fields, calendar = shop.fields, shop.fields["windows"]
    if not shop.has_windows or None in calendar:
        return shop
    closed = [own.until(3 * span) for own in calendar]
    nights = _common(closed)
    nights[:, 0] += fields["longest_gap"] + 1
    begun = max(fields["past"].states[:, 0].max(), fields["past"].now) if shop.has_past else 0
    nights = nights[(begun < nights[:, 0]) & (nights[:, 0] < nights[:, 1])]
    if not len(nights):
        return shop

    def sooner(times: NDArray[np.int64]) -> NDArray[np.int64]:
        within = times.clip(0, nights[-1, 1])
        cut = within - Windows(nights).open_by(within.ravel()).reshape(times.shape)
        return np.asarray(times - cut, dtype=np.int64)

    changes = {
        "windows": [Windows(sooner(own)) for own in closed],
        "release": sooner(fields["release"]) if shop.has_release else None,
        "due": sooner(fields["due"]),
    }
    horizon = whole.horizon_with(fields | changes, fields["times"], shop.rest)
    return shop.replace(
        **changes, horizon=horizon, thresholds=np.minimum(fields["thresholds"], horizon)
    )


def _common(closed: list[Spans]) -> Spans:
    """When all machines are closed."""
    closes, opens = np.sort(np.concatenate(closed), axis=0).T
    spans = np.column_stack([closes[len(closed) - 1 :], opens[: len(opens) - len(closed) + 1]])
    return spans[spans[:, 0] < spans[:, 1]]
