"""How much worse one version's costs are than another's, and whether luck explains it.

A loss is the logarithm of the ratio of two costs: for small ones, the relative rise.
"""

import math
from statistics import NormalDist, fmean, variance
from typing import NamedTuple

Costs = dict[str, list[list[float]]]  # by kind, shop and seed

FALSE_ALARM = 0.00135  # the chance that luck alone fails a group: three standard errors
POWER = 0.9  # the chance to catch the loss that a group is said to catch
LEAST_NOISE = 0.002  # so that a kind which is nearly always solved does not take all the weight
MOST_LUCK = 0.02  # on one shop. A run that spills into another shift would outweigh hundreds


class Loss(NamedTuple):
    mean: float
    error: float  # its standard error
    shops: int

    def margin(self, tail: float) -> float:
        """How far luck raises the mean with the chance `tail`, by a series for Student's law."""
        z, freedom = NormalDist().inv_cdf(1 - tail), self.shops - 1
        terms = [
            z,
            (z**3 + z) / 4,
            (5 * z**5 + 16 * z**3 + 3 * z) / 96,
            (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        ]
        return self.error * sum(term / freedom**power for power, term in enumerate(terms))

    def __str__(self) -> str:
        low, high = self.mean - self.margin(0.025), self.mean + self.margin(0.025)
        return f"cost {self.mean:+.3%}, 95% interval {low:+.3%} to {high:+.3%}, {self.shops} shops"


def noise(shops: list[list[float]]) -> float:
    """The standard deviation of a run's loss from seed to seed."""
    variances = (variance(map(math.log, costs)) for costs in shops)
    return math.sqrt(fmean(min(each, MOST_LUCK**2 / 2) for each in variances))


def weights_by_noise(old: Costs) -> dict[str, float]:
    """A noisy kind also loses more from a given fault, so its noise counts once and not squared."""
    return {kind: 1 / max(noise(shops), LEAST_NOISE) for kind, shops in old.items()}


def mean_loss(old: Costs, new: Costs, weights: dict[str, float], most: float = math.inf) -> Loss:
    """Shop by shop, each with a gain or loss of at most `most`.

    The error comes from their spread, which holds the luck of both versions.
    """

    def shop_loss(before: list[float], after: list[float]) -> float:
        return min(max(fmean(map(math.log, after)) - fmean(map(math.log, before)), -most), most)

    losses = [
        (weights[kind], shop_loss(before, after))
        for kind in old
        for before, after in zip(old[kind], new[kind], strict=True)
    ]
    total, count = sum(weight for weight, _ in losses), len(losses)
    mean = sum(weight * loss for weight, loss in losses) / total
    squares = sum((weight * (loss - mean)) ** 2 for weight, loss in losses)
    return Loss(mean, math.sqrt(squares * count / (count - 1)) / total, count)


def detectable(old: Costs, weights: dict[str, float]) -> float:
    """The least loss that one run a shop shows against `old`, with the chance POWER."""
    total = sum(weights[kind] * len(shops) for kind, shops in old.items())
    squares = sum(
        (weights[kind] * noise(shops)) ** 2 * (1 + 1 / len(shops[0])) * len(shops)
        for kind, shops in old.items()
    )
    errors = NormalDist().inv_cdf(1 - FALSE_ALARM) + NormalDist().inv_cdf(POWER)
    return errors * math.sqrt(squares) / total
