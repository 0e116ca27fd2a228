"""`solve` and the other searches with any mix of fields: true claims, and no field ignored."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import oracle
import pytest
from cases import Case, instance_of
from plants import FIELDS, planned_cases, random_case, random_cases
from shops import frozen, shuffled
from timetables import Plant, faults

import brils
from brils import InputError, Objective, RiskModel, solve
from brils._core import dispatch, steps
from brils._core.bounds import lower_bound
from brils._core.exhaustive import Exhaustive
from brils.model.problem import Problem
from brils.search.auto.annealing import _typical
from brils.search.auto.nights import without_nights
from brils.search.solving import PUBLISHED

TINY = random_cases([(1, 2), (2, 1), (3, 3), (4, 1), (4, 2), (4, 4)], 24) + random_cases(
    [(5, 3)], 12
)
ONE_FIELD = {field: random_case(5, 3, 3, (field,), "total") for field in FIELDS}
ONE_FIELD["priority"] = random_case(5, 3, 3, ("priority",), "flow_time")


def near(cost):
    return pytest.approx(float(cost), rel=1e-12)


def best_place(case, sequence, job):
    return min(map(case.cost, oracle.insertions([one for one in sequence if one != job], job)))


def test_no_bound_is_above_the_optimum():
    for case in TINY:
        assert case.problem.cost(lower_bound(case.problem.shop)) <= case.least * (1 + 1e-12), case


def test_branch_and_bound_finds_what_enumeration_does():
    for case in TINY:
        search, jobs = Exhaustive(case.problem.shop), np.arange(case.n_jobs, dtype=np.int32)
        search.aim(np.inf, 10**9)
        steps.finish(search, jobs)
        assert (search.finished, case.least) == (True, near(case.cost(jobs.tolist()))), case


def test_a_proved_optimum_is_enumerations():
    for case in TINY:
        result = solve(case.instance, **case.settings, iterations=1000, seed=0)
        assert result.objective_value == near(case.cost(result.sequence)), case
        assert (result.optimal, result.lower_bound) == (True, near(case.least)), case
        assert result.objective_value == near(case.least), case


@pytest.mark.parametrize(
    "fields",
    [
        {"release": (9, 0, 3)},
        {"due": (30, 20, 0)},
        {"due": (0, 0, 0), "priority": (1, 2, 9)},
        {"changeovers": (((0, 9, 9), (0, 0, 9), (9, 0, 0)),) * 2},
        {"changeovers": (((0, 0), (0, 9)),) * 2, "families": (1, 1, 0), "current": (1, 1)},
    ],
)
def test_jobs_with_equal_times_are_told_apart_by_any_field(fields):
    case = Case(Plant(((2, 3),) * 3, **fields), RiskModel())
    assert case.least < case.cost(range(3))
    search, jobs = Exhaustive(case.problem.shop), np.arange(3, dtype=np.int32)
    search.aim(np.inf, 10**9)
    steps.finish(search, jobs)
    assert near(case.cost(jobs.tolist())) == case.least


def test_neh_builds_by_the_best_insertions(build):
    """In whatever order it takes the jobs, the last went to the best place among the others."""
    for case in random_cases([(1, 2), (6, 3), (9, 2)], 12):
        if not case.problem.shop.is_plain:  # there it goes by the makespan
            result = solve(case.instance, **case.settings, algorithm="neh")
            found = result.sequence
            assert result.objective_value == near(case.cost(found))
            assert result.objective_value in [near(best_place(case, found, j)) for j in found], case


@pytest.mark.parametrize("workers", [1, 2])
def test_a_search_that_reaches_no_cost_at_all_ends_there(workers):
    settings = {"objective": Objective(risk=1), "risk_model": RiskModel(min_break=1)}
    shop = brils.Instance([[1], [1]])
    result = solve(shop, **settings, plan_breaks=True, iterations=50, workers=workers, seed=0)
    assert (result.objective_value, result.optimal) == (0, True)


def solve_some(unit=1):
    found = []
    for plans in False, True:
        for case in planned_cases(((21, 4),), 9) if plans else random_cases([(18, 5), (40, 3)], 5):
            settings = {"risk_model": case.model_in(unit), "plan_breaks": plans, "seed": 1}
            shop = instance_of(case.plant, unit)
            result = solve(shop, objective=case.objective, iterations=3, **settings)
            found.append((result.sequence, np.round(result.schedule.start * unit, 6).tolist()))
    return found


@cache
def solve_some_on_the_baseline():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dispatch, "_active", dispatch.builds("baseline"))
        return solve_some()


def test_every_build_gives_the_same_schedule(build):
    assert solve_some() == solve_some_on_the_baseline()


@pytest.mark.parametrize("unit", [60, 1 / 60])
def test_every_unit_gives_the_same_schedule(unit):
    assert solve_some(unit) == solve_some_on_the_baseline()


@pytest.mark.parametrize("algorithm", ["auto", "neh", *PUBLISHED])
def test_a_warm_start_never_ends_worse(algorithm):
    for case in random_cases([(12, 3)], 16):
        start, cost = brils.Evaluator(case.instance, **case.settings).improve(shuffled(12, 0))
        for iterations in 0, 2:
            settings = {"algorithm": algorithm, "iterations": iterations, "seed": 0}
            result = solve(case.instance, **case.settings, **settings, initial=start)
            assert result.lower_bound <= result.objective_value <= cost * (1 + 1e-12), case
            assert result.objective_value == near(case.cost(result.sequence))
            assert result.objective_value == near(result.history[-1].cost)


def test_a_plan_is_feasible_and_as_a_warm_start_never_ends_worse():
    for case in planned_cases(((12, 3),), 40):
        settings = {**case.settings, "plan_breaks": True, "seed": 0}
        first = solve(case.instance, **settings, iterations=3)
        start = [[oracle.exact(round(time, 6)) for time in row] for row in first.schedule.start]
        assert not faults(case.plant, first.sequence, start), case
        assert first.objective_value == near(first.history[-1].cost), case
        again = solve(case.instance, **settings, iterations=0, initial=first.schedule)
        assert again.objective_value <= first.objective_value * (1 + 1e-12), case


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_the_published_algorithms_honour_every_field(algorithm):
    """In a shop that is not plain, their local search goes by the cost, with the field in it."""
    for case in ONE_FIELD.values():
        result = solve(case.instance, **case.settings, algorithm=algorithm, iterations=20, seed=0)
        assert not case.problem.shop.is_plain
        for job in result.sequence:
            assert result.objective_value == near(best_place(case, result.sequence, job)), case


@pytest.mark.parametrize("field", FIELDS)
def test_the_milp_refuses_a_field_by_name(field, tmp_path):
    case, name = ONE_FIELD[field], "flow_time" if field == "priority" else field
    with pytest.raises(InputError, match=f"the MILP can't allow for .*{name}"):
        solve(case.instance, **case.settings, algorithm="milp")
    with pytest.raises(InputError, match=name):
        brils.write_milp(case.instance, tmp_path / "shop.lp", **case.settings)


@pytest.mark.parametrize(
    "objective", [Objective(makespan=2, risk=7), Objective(makespan=3), Objective(risk=1)]
)
def test_the_milp_honours_weights_or_refuses_them(objective):
    pytest.importorskip("highspy")
    case = random_case(4, 3, 0, (), objective)
    if not objective.makespan:
        with pytest.raises(InputError, match="without the makespan"):
            solve(case.instance, **case.settings, algorithm="milp")
        return
    result = solve(case.instance, **case.settings, algorithm="milp", time_limit=60)
    assert (result.optimal, result.objective_value) == (True, near(case.least))


def test_pareto_refuses_due_dates_and_honours_the_rest():
    with pytest.raises(InputError, match="due dates"):
        brils.pareto(ONE_FIELD["due"].instance)
    for case in random_cases([(4, 3)], 30):
        plant, front = replace(case.plant, due=None), []
        for point in sorted(
            (oracle.makespan(plant, order), oracle.risk(plant, order, case.model))
            for order in permutations(range(4))
        ):
            if not front or point[1] < front[-1][1]:
                front.append(point)
        found = brils.pareto(instance_of(plant), risk_model=case.model, time_limit=60)
        points = np.array([(one.makespan, one.risk_cost) for one in found])
        assert points == pytest.approx(np.array(front, float), rel=1e-12), case


def test_uncertainty_honours_every_field():
    """Every scenario is the same, so the mean is its cost, whichever half the search takes."""
    for case in random_cases([(5, 3)], 24):
        times = np.array(case.plant.times)[::-1] + np.eye(5, 3, dtype=int)
        model = replace(case.model, tau=case.problem.risk_model.tau)
        real = Case(replace(case.plant, times=frozen(times.tolist())), model, case.objective)
        result = solve(
            case.instance, **real.settings, uncertainty=[times] * 8, iterations=1, seed=0
        )
        assert result.history[-1].cost == near(real.cost(result.sequence)), case
        assert result.expected_total_cost == near(oracle.total(real.plant, result.sequence, model))
        assert not result.optimal


def test_a_huge_priority_or_changeover_does_not_overheat_the_annealer():
    usual = np.array([0, 1, 1, 2, 1, 5, 1, 2])
    assert _typical(usual) == usual.mean()
    assert _typical(np.append(usual, 10**9)) < 2 * usual.mean()


def test_without_nights_the_same_jobs_are_late_but_by_less():
    rng = np.random.default_rng(0)
    calendar = brils.Calendar([(100 * day + 40, 100 * day + 100) for day in range(30)])
    due = rng.integers(0, 900, 12)
    shop = brils.Instance(rng.integers(1, 30, (12, 3)), due=due, calendar=calendar)
    real = Problem(shop, None, "tardiness").shop
    brief = without_nights(real, 2000)
    for seed in range(20):
        jobs = np.array(shuffled(12, seed), dtype=np.int32)
        assert 0 < brief.score(jobs) < real.score(jobs)
        for job in range(12):
            only = np.arange(12) == job
            late = [one.replace(priority=only * 1).score(jobs) > 0 for one in (real, brief)]
            assert late[0] == late[1]
