"""Times as whole numbers of ticks.

The cost jumps at a gap of zero and at every threshold, so rounding noise would change answers.
All computing is therefore done on multiples of the data's own common tick.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

EXACT = 2**53  # float64 holds every whole number below this
RESOLUTION = 10**6  # ticks in the largest time, when the times have no common tick

# Ticks to the unit: decimals, and decimals of minutes or seconds given in hours or days.
_USUAL_DIVISIONS = sorted({base * 10**n for base in (1, 60, 1440, 3600, 86400) for n in range(12)})


class _Precision(NamedTuple):
    tolerance: float  # relative: a few roundings
    most_ticks: float  # beyond which any number is within tolerance of a whole one


_FLOAT32 = _Precision(2.0**-23, 2.0**21)
_FLOAT64 = _Precision(1e-13, 1e11)


class Ticks:
    """A shop's times as `counts` (jobs x machines) of a tick of length `unit`."""

    def __init__(
        self, counts: NDArray[np.int64], unit: Fraction, tolerance: float = _FLOAT64.tolerance
    ) -> None:
        self.counts, self.unit, self.tolerance = counts, unit, tolerance

    def finer(self, factor: int) -> "Ticks":
        return Ticks(self.counts * factor, self.unit / factor, self.tolerance)

    def dividing(self, others: NDArray[np.float64]) -> "Ticks":
        """In a tick that divides these times too, or else in a millionth of the longest or less."""
        if not others.any():
            return self
        theirs = to_ticks(others)
        factor = (theirs.unit / self.unit).denominator
        largest, total = max(int(self.counts.max()), 1), max(int(self.counts.sum()), 1)
        longest = max(largest, float(self.measure(others.max())))
        error = float(
            np.max(np.abs(theirs.to_time(theirs.counts) - others) / (others + (others == 0)))
        )
        if error > theirs.tolerance or factor > max(_FLOAT64.most_ticks / longest, 1):
            factor = 10 ** max(math.ceil(math.log10(RESOLUTION / largest)), 0)
            factor = max(min(factor, int(_FLOAT64.most_ticks / longest)), 1)
        factor = min(factor, max((EXACT - 1) // total, 1))
        is_noisy = self.tolerance < error <= theirs.tolerance  # as float32 is, but not 0.25
        tolerance = theirs.tolerance if is_noisy else self.tolerance
        return Ticks(self.counts * factor, self.unit / factor, tolerance)

    def noise(self, ticks: NDArray[np.float64]) -> NDArray[np.float64]:
        """How far rounding may have moved times that were given."""
        return np.minimum(ticks * self.tolerance, 0.25)

    def whole(self, times: NDArray[np.float64], rounding: np.ufunc = np.rint) -> NDArray[np.int64]:
        return np.asarray(rounding(self.measure(times)), dtype=np.int64)

    def measure(self, time: NDArray[np.float64] | float) -> NDArray[np.float64]:
        """Times in ticks, made whole wherever only noise kept them from it."""
        ticks = np.asarray(time) * float(self.unit.denominator) / float(self.unit.numerator)
        whole = np.rint(ticks)
        is_whole = np.abs(ticks - whole) <= self.tolerance * np.abs(whole)
        return np.asarray(np.where(is_whole, whole, ticks), dtype=np.float64)

    def to_time(self, ticks: NDArray[np.int64] | NDArray[np.float64]) -> NDArray[np.float64]:
        times = ticks * float(self.unit.numerator) / float(self.unit.denominator)
        return np.asarray(times, dtype=np.float64)


def horizon_of(counts: NDArray[np.int64]) -> int:
    """No sequence takes longer, in a shop or in any of a stack of them.

    A critical path enters each of its operations as either a new job or a new machine.
    """
    by_job, by_machine = counts.max(axis=-1), counts.max(axis=-2)
    path = by_job.sum(axis=-1) + by_machine[..., 1:].sum(axis=-1)
    return int(np.minimum(path, counts.sum(axis=(-2, -1))).max())


def divisions_for(ticks: float) -> int:
    """Into how many parts a tick must go for this to be whole, or as good as whole."""
    return min(as_fraction(ticks, 1e-11).denominator, RESOLUTION)


def to_ticks(times: NDArray[np.float64]) -> Ticks:
    """Recover the common tick of `times`, or else round them to a millionth of the largest."""
    if times.sum() < EXACT and (times == np.floor(times)).all():
        return _coarsest(times, Fraction(1), _FLOAT64)
    values = np.sort(times, axis=None)
    values = values[np.diff(values, prepend=0) > 0]  # np.unique would import numpy.ma
    with np.errstate(over="ignore"):
        could_be_float32 = (values.astype(np.float32) == values).all()
    for precision in (_FLOAT32, _FLOAT64) if could_be_float32 else (_FLOAT64,):
        unit = _usual_unit(values, precision) or _unit_from_ratios(values, precision)
        if unit and times.sum() / float(unit) < EXACT:
            return _coarsest(np.rint(times / float(unit)), unit, precision)
    unit = as_fraction(values[-1]) / RESOLUTION
    return _coarsest(np.maximum(np.rint(times / float(unit)), times > 0), unit, _FLOAT64)


def as_fraction(value: float, tolerance: float = 1e-15) -> Fraction:
    """The first convergent within `tolerance` of a float: 1/10 for 0.1, and 1/3 for 1/3."""
    numerator, denominator = float(value).as_integer_ratio()
    previous, current = (0, 1), (1, 0)
    while True:
        whole, rest = divmod(numerator, denominator)
        following = (whole * current[0] + previous[0], whole * current[1] + previous[1])
        previous, current = current, following
        if rest == 0 or abs(current[0] / current[1] - value) <= tolerance * value:
            return Fraction(*current)
        numerator, denominator = denominator, rest


def _coarsest(whole: NDArray[np.float64], unit: Fraction, precision: _Precision) -> Ticks:
    counts = whole.astype(np.int64)
    common = int(np.gcd.reduce(counts, axis=None)) or 1
    return Ticks(counts // common, unit * common, 4 * precision.tolerance)


def _misfits(ticks: NDArray[np.float64], tolerance: float) -> NDArray[np.float64]:
    return ticks[np.abs(ticks - np.rint(ticks)) > tolerance * ticks]


def _usual_unit(values: NDArray[np.float64], precision: _Precision) -> Fraction | None:
    for division in _USUAL_DIVISIONS:
        if values[-1] * division > precision.most_ticks:
            break
        samples = (values[:64], values)  # a few settle most cases
        if not any(_misfits(some * division, precision.tolerance).size for some in samples):
            return Fraction(1, division)
    return None


def _unit_from_ratios(values: NDArray[np.float64], precision: _Precision) -> Fraction | None:
    """Divide the smallest value ever finer, by what the first value that doesn't fit needs."""
    ratios = values / values[0]
    tolerance = 2 * precision.tolerance
    division = 1
    while ratios[-1] * division <= precision.most_ticks:
        misfits = _misfits(ratios * division, tolerance)
        if not misfits.size:
            return as_fraction(values[0], precision.tolerance) / division
        division *= max(2, as_fraction(misfits[0], tolerance).denominator)
    return None
