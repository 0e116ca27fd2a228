"""The forward beam, Taillard's acceleration and the tour search on shops that are not plain."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import oracle
import pytest
from cases import Case
from plants import planned_cases, random_case, random_cases
from shops import random_times, shuffled

import brils
from brils._core import dispatch, steps
from brils._core.tour import TourSearch
from brils.model import planning, solutions
from brils.model.problem import Problem
from brils.search.auto.guides import table

AMPLE = 10**9
MIXES = [
    (*fields, flow)
    for fields in [(), ("release", "skips"), ("changeovers",), ("release", "skips", "changeovers")]
    for flow in ("buffered", "blocking", "no-wait")
]


def beam_pass(shop, start, budget=AMPLE, first=0, preset="plant:due"):
    beam, found = dispatch.beams().ForwardBeam(shop, shop.kinds(), 2**24), np.int32(start)
    beam.aim(table()[preset], budget, first)
    steps.finish(beam, found)
    return found


@cache
def ranked_exactly():
    """The beam merges more than three bands, and takes the last machine's end for the makespan."""
    cases = random_cases(((1, 2), (4, 1), (5, 3), (4, 5)), 25)
    return [
        case
        for case in cases
        if len(case.model.thresholds) <= 3
        and not (case.plant.skips and case.problem.shop.makespan_price)
    ]


def test_a_beam_with_room_for_all_finds_the_best(simd):
    assert len(ranked_exactly()) > 30
    for case in ranked_exactly():
        found = beam_pass(case.problem.shop, shuffled(case.n_jobs, 0))
        assert float(case.cost(found.tolist())) == pytest.approx(case.least, rel=1e-5), case


@pytest.mark.parametrize("budget", [1, 10**6])
def test_a_beam_keeps_the_prefix_and_every_job(simd, budget):
    for case in planned_cases(((9, 3), (40, 4)), 12):
        n, start = case.n_jobs, case.random_plan(1)
        plan = beam_pass(case.planned.shop, start, budget, 3, "planned:uniform")
        assert sorted(plan[:n]) == list(range(n))
        assert plan.reshape(-1, n)[:, :3].tolist() == start.reshape(-1, n)[:, :3].tolist()
        assert case.planned.cost(case.planned.score(plan)) == pytest.approx(case.plan_cost(plan))


def test_a_beam_takes_the_breaks_that_pay_in_a_dated_shop():
    shop = brils.Instance([[10, 10]] * 6, release=[0, 0, 0, 0, 0, 1])
    problem = planning.planned(Problem(shop, brils.RiskModel(min_break=1), "total"), "total")
    start = solutions.solution_of(problem, np.arange(6, dtype=np.int32))
    found = solutions.schedule_of(problem, beam_pass(problem.shop, start, preset="planned:long"))
    assert found.risk_cost < brils.evaluate(shop, range(6)).risk_cost / 2


@cache
def insertions_of(n, m, fields):
    """Calls whose sequences share a start, an end, both or neither with the one before."""
    case, (job, *jobs) = random_case(n, m, 3, fields, "makespan"), shuffled(n, 1)
    partials = [jobs, jobs[: n // 2], jobs, [*jobs[: n // 3], *jobs[n // 3 + 1 :]], jobs[::-1], []]
    costs = [[float(case.cost(s)) for s in oracle.insertions(one, job)] for one in partials]
    return case, job, partials, costs


def test_heads_and_tails_give_the_makespan_of_every_insertion(build):
    for (n, m), fields in product([(2, 1), (6, 4), (35, 3)], MIXES):
        case, job, partials, costs = insertions_of(n, m, fields)
        evaluator = brils.Evaluator(case.instance, **case.settings)
        for partial, expected in zip(partials, costs, strict=True):
            assert evaluator.insertion_costs(partial, job) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("fields", [("no-wait",), ("no-wait", "changeovers")])
def test_the_tour_search_finds_the_optimum_and_bounds_it(fields):
    for case in random_cases(
        ((1, 2), (2, 3), (4, 2), (6, 4)), 4, fields=fields, objective="makespan"
    ):
        search = TourSearch(case.problem.shop, np.random.default_rng(0))
        search.aim(1, 200_000)
        steps.finish(search, jobs := np.int32(shuffled(case.n_jobs, 0)))
        assert float(case.cost(jobs.tolist())) == case.least
        assert search.least_makespan <= case.problem.score(jobs)


def test_pausing_the_tour_search_changes_nothing():
    case = Case(replace(random_case(60, 5, 0, ()).plant, flow="no-wait"), None, "makespan")
    found = []
    for work in 1, AMPLE:
        search, jobs = TourSearch(case.problem.shop, np.random.default_rng(0)), np.int32(range(60))
        search.aim(1, 3_000_000)
        while not search.advance(jobs, work):
            pass
        found.append(jobs.tolist())
    assert found[0] == found[1]
    assert search.least_makespan <= case.problem.score(jobs) < 1.02 * search.least_makespan


def test_a_tour_that_meets_its_bound_is_proved():
    """With two machines the bound is nearly always met, far beyond what enumeration reaches."""
    shop = brils.Instance(random_times(80, 2, "ties"), flow="no-wait")
    assert brils.solve(shop, objective="makespan", iterations=50, seed=0).optimal
