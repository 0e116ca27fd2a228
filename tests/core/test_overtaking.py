"""Solutions in which jobs overtake: their scores against the oracle, on every build."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from plants import random_case, random_fields

from brils._core import dispatch, steps, timetable
from brils._core.shop import MOST_REACH
from brils.model import planning, solutions
from brils.model.problem import Problem

SIZES = (2, 2), (6, 3), (14, 4), (35, 3)


@cache
def trials(sizes=SIZES, seeds=range(12)):
    """A case, its problem and a solution. Every other one is a plan."""
    found = []
    for (n, m), seed in product(sizes, seeds):
        case = random_case(n, m, seed, ("units", *random_fields(n, m, seed)[1:]))
        case, rng = case.with_breaks(seed) if seed % 2 else case, np.random.default_rng(seed)
        problem = Problem(case.instance, case.model, case.objective, overtakes=True)
        problem = planning.planned(problem, case.objective) if seed % 2 else problem
        if problem.shop.overtakes and problem.shop.largest < 2**16:
            start = case.random_plan(seed)[: problem.shop.solution_size - 4]
            reach = [1, 2, 5, MOST_REACH][seed // 2 % 4]
            habits = rng.integers(3, size=3).clip(max=problem.ticks.counts.max())
            found.append((case, problem, np.int32([*start, reach, *habits])))
    return found


def test_a_score_is_the_cost_of_a_feasible_timetable():
    overtaken = 0
    for case, problem, solution in trials():
        starts, units = timetable.run(problem.shop, solution)
        jobs = solution[: case.n_jobs].tolist()
        cost = case.audited_cost(jobs, problem.ticks.to_time(starts), units)
        assert problem.cost(problem.score(solution)) == pytest.approx(cost, rel=1e-12), case
        assert np.array_equal(solutions.schedule_of(problem, solution).unit, units)
        visits = case.instance.times[jobs] > 0
        on_first_unit = [starts[jobs, k][visits[:, k] & (units[jobs, k] == 0)] for k in (0, -1)]
        assert (np.diff(on_first_unit[0]) > 0).all()
        overtaken += (np.diff(on_first_unit[1]) < 0).any()
    assert overtaken > 5


def test_the_annealer_follows_the_score(build):
    rng = np.random.default_rng(0)
    for case, problem, start in trials():
        shop, n = problem.shop, case.n_jobs
        annealer = dispatch.kernels_for(shop).VectorAnnealer(shop, rng)
        blocks = [
            one for one in np.sort(rng.integers(n + 1, size=(20, 4))).tolist() if one[0] < one[3]
        ]
        after = [
            shop.score(np.int32([*start[:a], *start[c:d], *start[b:c], *start[a:b], *start[d:]]))
            for a, b, c, d in blocks
        ]
        scores = np.add(shop.score(start), annealer.changes(start, blocks))
        assert scores == pytest.approx(after, rel=1e-11, abs=1e-9), case
        hot = shop.score(start) / 100 + 1e-3
        annealer.aim(hot, hot / 30, 500_000)
        steps.finish(annealer, found := start.copy())
        assert annealer.tracked_score == pytest.approx(shop.score(found), rel=1e-12), case
        assert case.plant.allows(found[:n].tolist()), case
