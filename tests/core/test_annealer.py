"""The annealer's changes of score against the oracle, on every build."""

from functools import cache

import numpy as np
import pytest
from cases import Case
from plants import EDGES, edge_cases, narrow_cases, planned_cases, random_cases
from shops import KINDS, frozen, random_model, random_times, reaching
from timetables import Plant

from brils import RiskModel
from brils._core import dispatch, steps


def moved(plan, n, move, machine, trigger):
    (a, b, c, d), plan = move, plan.copy()
    if machine < 0:
        plan[a:d] = [*plan[c:d], *plan[b:c], *plan[a:b]]
    else:
        plan[n + machine * n :][a:d] = trigger
    return plan


def windows(case, plans, rng):
    """Arguments of `changes`: any blocks, neighbouring places far and near, and triggers."""
    n, count = case.n_jobs, 32 if case.n_jobs < 10 else 4
    blocks = np.sort(rng.integers(n + 1, size=(count, 4))).tolist()
    yield [move for move in blocks if move[0] < move[3]] or [[0, 0, 0, 1]], -1, 0
    for origin in 0, int(rng.integers(n)):
        first = int(rng.integers(origin, n)) if origin else max(n - count, 0)
        places = range(first + 1, min(first + count, n))
        if places:
            swaps = int(rng.integers(2))
            yield [(origin, origin + 1, place + 1 - swaps, place + 1) for place in places], -1, 0
    for _ in range(2 * plans):
        machine, trigger = rng.integers([case.n_machines, 3]).tolist()
        firsts = rng.integers(n, size=count).tolist()
        yield [(a, 0, 0, min(a + 1 + a % 3 * 4, n)) for a in firsts], machine, trigger


@cache
def trials(case, plans):
    """A start, its cost, and windows of moves with the cost after each."""
    n, rng = case.n_jobs, np.random.default_rng(case.n_jobs)
    start = case.random_plan(n) if plans else np.int32(case.shuffled(n))
    cost = case.plan_cost if plans else lambda jobs: case.cost(jobs.tolist())
    after = [
        ((moves, *others), [float(cost(moved(start, n, move, *others))) for move in moves])
        for moves, *others in windows(case, plans, rng)
    ]
    return start, float(cost(start)), after


def check(case, plans=False):
    problem = case.planned if plans else case.problem
    shop, (start, before, after) = problem.shop, trials(case, plans)
    annealer = dispatch.kernels_for(shop).VectorAnnealer(shop, np.random.default_rng(0))
    noise = float(problem.ticks.unit) / 1000
    for window, expected in after:
        costs = [before + problem.cost(change) for change in annealer.changes(start, *window)]
        assert costs == pytest.approx(expected, rel=0, abs=noise), (case, window)
    hot = shop.score(start) / 100 + 1e-3
    annealer.aim(hot, hot / 30, 500_000)
    steps.finish(annealer, found := start.copy())
    assert sorted(found[: case.n_jobs]) == list(range(case.n_jobs))
    assert case.plant.allows(found[: case.n_jobs].tolist()), case
    assert abs(problem.cost(annealer.tracked_score - shop.score(found))) <= noise, case
    assert shop.score(found) <= shop.score(start) * (1 + 1e-12)


@cache
def plain_cases(plans):
    sizes = [(1, 2), (5, 1), (9, 7), (17, 4), (70, 3), *([] if plans else [(4, 34)])]
    shops = [random_times(n, m, kind) for n, m in sizes for kind in KINDS]
    cases = [Case(Plant(frozen(one)), random_model(one, seed)) for seed, one in enumerate(shops)]
    if plans:
        cases = [case.with_breaks(seed) for seed, case in enumerate(cases)]
    return [case for case in cases if not plans or case.planned.shop.rest]


@pytest.mark.parametrize("plans", [False, True])
def test_moves_in_a_plain_shop(build, plans):
    for case in plain_cases(plans):
        check(case, plans)


def test_moves_with_any_fields(build):
    sizes = [(1, 2), (4, 1), (8, 3), (9, 5), (31, 2), (33, 3), (65, 2)]
    for case in random_cases(sizes, 10) + random_cases([(129, 2)], 4):
        check(case)


def test_moves_on_plans_with_any_fields(build):
    for case in planned_cases(((2, 2), (9, 3), (33, 2), (65, 2)), 14):
        check(case, plans=True)


def test_moves_with_calendars_units_pairs_and_max_run(build):
    for case in narrow_cases([(1, 2), (5, 2), (9, 2), (25, 2)], 8):
        check(case)
    for case in planned_cases(((2, 2), (7, 2), (25, 2)), 8, narrow_cases):
        check(case, plans=True)


@pytest.mark.parametrize("horizon", [2**16 - 1, 2**31 - 1])
def test_times_and_breaks_fill_a_lane_without_overflow(simd, horizon):
    for seed in range(4):
        times = reaching(horizon, 35, 3)
        check(Case(Plant(frozen(times)), random_model(times, seed)))
    case = Case(Plant(frozen(reaching(horizon - 35 * 20, 35, 3))), RiskModel(min_break=20))
    assert case.planned.shop.horizon == horizon
    check(case, plans=True)


@pytest.mark.parametrize("largest", EDGES)
def test_fields_fill_a_lane_without_overflow(simd, largest):
    for case in edge_cases(largest):
        check(case)


@pytest.mark.parametrize("largest", [2**16 - 1, 2**31 - 1])
def test_fields_and_breaks_fill_a_lane_without_overflow(simd, largest):
    for case in edge_cases(largest - 12 * 4):
        assert largest - 12 * 4 <= case.planned.shop.largest <= largest
        check(case, plans=True)
