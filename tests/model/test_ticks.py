"""The same shop gives the same answer in any unit, and in any float type."""

from fractions import Fraction

import numpy as np
import oracle
import pytest
from shops import random_times

import brils
from brils.model.ticks import to_ticks

MINUTES = np.array(random_times(30, 6, "zeros"))
FACTORS = [60, 0.1, 0.001, 1 / 60, 1 / 1440, 1 / 3600, 1 / 7, 2.5, np.pi, 1e-30, 1e30]


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("factor", FACTORS)
def test_the_unit_changes_nothing(factor, dtype):
    def solve(times, unit):
        model = brils.RiskModel(tau=dtype(50 * unit), min_break=dtype(15 * unit))
        return brils.solve(brils.Instance(times), risk_model=model, iterations=5, seed=1)

    scaled = (MINUTES * factor).astype(dtype)
    assert np.array_equal(to_ticks(scaled.astype(float)).counts, MINUTES)
    result, reference = solve(scaled, factor), solve(MINUTES, 1)
    assert result.sequence == reference.sequence
    tolerance = 1e-13 if dtype is np.float64 else 1e-6
    assert result.total_cost / factor == pytest.approx(reference.total_cost, rel=tolerance)


@pytest.mark.parametrize(
    ("times", "unit"),
    [
        ([0.1 + 0.2, 0.3, 0.1], Fraction(1, 10)),
        ([120, 180], 60),
        ([1 / 3, 0.25], Fraction(1, 12)),
        ([86399.999, 0.002], Fraction(1, 1000)),
        ([0.5, 4_000_000.5], Fraction(1, 2)),
        ([2**51 + 1, 2], 1),
        (np.float32([1234.567, 0.25, 17.1]), Fraction(1, 1000)),
    ],
)
def test_the_common_tick_is_found(times, unit):
    assert to_ticks(np.array([times], dtype=float)).unit == unit


def test_a_sum_of_decimals_ends_when_its_total_does():
    times = [[0.1, 0.3], [0.1 + 0.2, 0.3]]
    assert len(brils.evaluate(brils.Instance(times), [0, 1]).periods) == 2


def test_times_with_no_common_tick_are_rounded_to_a_millionth_of_the_largest():
    times = np.random.default_rng(0).uniform(0, 100, (40, 5))
    times[0, 0] = 1e-9
    ticks = to_ticks(times)
    assert (ticks.counts.max(), ticks.counts[0, 0]) == (10**6, 1)
    assert np.array_equal(to_ticks(times / 60).counts, ticks.counts)
    cost = brils.evaluate(brils.Instance(times), range(40)).total_cost
    exact = [list(map(Fraction, job)) for job in times]
    assert cost == pytest.approx(float(oracle.total(exact, range(40))), rel=1e-6)


@pytest.mark.parametrize("times", [[[1e100, 1e-100], [1, 1e100]], [[2**62, 1], [2**62, 3]]])
def test_extreme_times_do_not_overflow(times):
    makespan = brils.evaluate(brils.Instance(times), [0, 1]).makespan
    assert makespan == pytest.approx(oracle.makespan(times, [0, 1]), rel=1e-5)


@pytest.mark.parametrize("tick", [1e-100, 1, 1e99])
@pytest.mark.parametrize("value", [1e-100, 1e100])
def test_extreme_models_do_not_overflow(tick, value):
    model = brils.RiskModel(
        tau=value, thresholds=[value], rates=[value], min_break=value, weights=[value, 1]
    )
    shop = brils.Instance(np.array([[1, 2], [3, 1]]) * tick)
    assert np.isfinite(brils.solve(shop, risk_model=model, iterations=1).total_cost)
