"""The scorers against the oracle on every build, with any mix of fields."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import oracle
import pytest
from cases import Case
from plants import (
    EDGES,
    LARGE_SIZES,
    SMALL_SIZES,
    edge_cases,
    far_case,
    narrow_cases,
    random_case,
    random_cases,
)
from shops import frozen, shuffled
from timetables import Plant

import brils
from brils import Evaluator, RiskModel


def near(costs):
    return pytest.approx([float(cost) for cost in costs], rel=1e-12)


def check(case):
    """The oracle is slow, so in a large shop it vouches for `cost`, and that for the others."""
    n, evaluator = case.n_jobs, Evaluator(case.instance, **case.settings)
    for size in {n, (n + 1) // 2}:
        rows = [case.shuffled(seed)[:size] for seed in range(35 if size == n < 20 else 3)]
        rows[2] = shuffled(n, 2)[:size]  # which may break a pair
        *partial, job = rows[0]
        places = oracle.insertions(partial, job)
        some = rows[:3] + places[:: max(1, size // 3)]
        assert [evaluator.cost(row) for row in some] == near(map(case.cost_if_allowed, some)), case
        assert evaluator.costs(np.array(rows)).tolist() == list(map(evaluator.cost, rows)), case
        costs = evaluator.insertion_costs(partial, job).tolist()
        assert costs == near(map(evaluator.cost, places)), case
    assert evaluator.cost([]) == 0


def test_small_shops(build):
    for case in random_cases(SMALL_SIZES, 10) + narrow_cases(SMALL_SIZES, 5):
        check(case)


def test_shops_around_a_chunk(build):
    for case in random_cases(LARGE_SIZES, 5) + narrow_cases([(33, 2)], 6):
        check(case)


@pytest.mark.parametrize("largest", EDGES)
def test_nothing_overflows_at_a_lanes_edge(simd, largest):
    for case in edge_cases(largest):
        check(case)


@pytest.mark.parametrize("edge", [2**16, 2**31])
def test_a_schedule_that_ends_at_a_lanes_edge(simd, edge):
    for last in edge - 1, edge:
        for plant in (
            Plant(((1,), (2,)), release=(last - 3,) * 2),
            Plant(((1,), (2,)), due=(3 - last,) * 2),
            Plant(((1,), (2,)), changeovers=(((last - 4, 1), (1, 1)),), current=(0,)),
            Plant(((1, 0), (0, last - 1)), skips=True, flow="blocking"),
        ):
            check(Case(plant, RiskModel()))


@pytest.mark.parametrize("flow", ["buffered", "blocking"])
def test_a_weekly_pattern_goes_on_past_its_table(build, flow):
    case = far_case(flow)
    written = max(windows.edges.max() for windows in case.problem.shop.fields["windows"])
    assert brils.evaluate(case.instance, range(6)).makespan > written * case.problem.ticks.unit
    check(case)


@cache
def by_job():
    """Its table has more cells than a 16-bit lane can count."""
    table = frozen(np.random.default_rng(0).integers(0, 9, (300, 300)).tolist())
    case = random_case(300, 2, 0, fields=(), objective="total")
    return replace(case, plant=replace(case.plant, changeovers=(table, table[::-1])))


def test_a_long_table_of_changeovers(build):
    check(by_job())


def test_priorities_and_dates_that_need_all_the_digits(simd):
    plant = random_case(9, 3, 0, fields=()).plant
    odd = tuple(oracle.exact(math.sqrt(job)) for job in range(9))
    for changed in (
        Plant(((1, 2),), release=(4 * 10**15 + 1,), due=(-4 * 10**15,)),
        replace(plant, priority=odd, due=(5,) * 9),
        replace(plant, priority=(10**15, 1) * 4 + (3,), due=(-(10**14),) * 9),
        replace(plant, release=(8 * 10**14 + 1,) * 9, due=(-8 * 10**14,) * 9),
    ):
        check(Case(changed, RiskModel(), brils.Objective(risk=1, tardiness=1, flow_time=2)))


def test_improve_ends_where_no_insertion_helps(build):
    for case in random_cases([(2, 2), (6, 3), (9, 2)], 8) + narrow_cases([(6, 2)], 15):
        evaluator = Evaluator(case.instance, **case.settings)
        start = case.shuffled(0)[case.n_jobs // 8 :]
        found, cost = evaluator.improve(start)
        assert sorted(found) == sorted(start)
        assert [cost] == near([case.cost_if_allowed(found)])
        others = [start]
        for job in found:
            others += oracle.insertions([other for other in found if other != job], job)
        assert cost <= min(map(case.cost_if_allowed, others)) * (1 + 1e-12), case
