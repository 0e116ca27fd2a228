"""`solve` with calendars, units, pairs, first jobs and `max_run`, among any other fields."""

import pickle
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from cases import instance_of
from plants import LATER_FIELDS, full_cases, planned_cases, random_case

import brils
from brils import InputError, Instance, LogNormal, RiskModel, simulate, solve
from brils._core import dispatch
from brils.search.solving import PUBLISHED

TINY = full_cases([(1, 2), (3, 3), (4, 2)], 15)
MIXES = full_cases([(8, 3), (20, 2)], 10)
PLANS = planned_cases(((9, 3),), 20, full_cases)


def near(cost):
    return pytest.approx(float(cost), rel=1e-11, abs=1e-11)


@cache
def solved(case, iterations=3, **more):
    result = solve(case.instance, **case.options | more, iterations=iterations, seed=0)
    case.check(result)
    return result


def results():
    return [(case, solved(case)) for case in MIXES] + [
        (case, solved(case, plan_breaks=True)) for case in PLANS
    ]


def test_no_sequence_beats_the_search_and_no_claim_is_false():
    for case in TINY:
        result = solved(case, 12)
        assert result.objective_value <= case.least * (1 + 1e-12), case
        hasty = solved(case, 0)
        assert hasty.lower_bound <= result.objective_value * (1 + 1e-12), case
        assert not hasty.optimal or hasty.objective_value == near(result.objective_value), case


def test_no_bound_is_above_a_plan_with_breaks():
    for case in planned_cases(((3, 2),), 20, full_cases):
        result = solved(case, 12, plan_breaks=True)
        assert result.lower_bound <= case.least_with_breaks * (1 + 1e-12), case


def test_neh_gives_its_sequences_own_timetable():
    for case in MIXES:
        result = solved(case, algorithm="neh")
        assert result.objective_value == near(case.cost(result.sequence)), case


@pytest.mark.parametrize("algorithm", ["auto", "neh"])
def test_the_first_jobs_stay_first(algorithm):
    for seed, case in enumerate(MIXES + TINY[::4]):
        first = tuple(case.shuffled(seed)[: seed % 5])
        assert (
            tuple(solved(case, 1, first=first, algorithm=algorithm).sequence[: len(first)]) == first
        )


def test_a_result_survives_saving_and_pickling(tmp_path):
    for case, result in results():
        result.save(tmp_path / "plan.json")
        for again in brils.load_result(tmp_path / "plan.json"), pickle.loads(pickle.dumps(result)):
            assert (again, again.schedule.breaks) == (result, result.schedule.breaks), case
            assert again.objective_value == near(result.objective_value)


def test_without_noise_a_simulation_costs_what_the_schedule_does():
    for case, result in results():
        for source in LogNormal(0), [case.plant.times]:
            assert simulate(result, source, samples=1).mean == near(result.total_cost), case


def test_a_schedule_as_a_warm_start_never_ends_worse():
    for case, first in results():
        options = case.settings | {"plan_breaks": first.plan_breaks, "seed": 1}
        for iterations in 0, 1:
            again = solve(case.instance, **options, iterations=iterations, initial=first.schedule)
            case.check(again)
            assert again.objective_value <= first.objective_value * (1 + 1e-12), case


def solve_some(unit=1):
    found = []
    for case in MIXES[::3] + PLANS[:4]:
        options = case.options | {"risk_model": case.model_in(unit)}
        options["plan_breaks"] |= case in PLANS
        result = solve(instance_of(case.plant, unit), **options, iterations=2, seed=1)
        times = np.append(result.schedule.start, result.objective_value) * float(unit)
        found.append((result.sequence, result.schedule.unit.tolist(), times.round(6).tolist()))
    return found


@cache
def solve_some_on_the_baseline():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dispatch, "_active", dispatch.builds("baseline"))
        return solve_some()


def test_every_instruction_set_gives_the_same_result(simd):
    assert solve_some() == solve_some_on_the_baseline()


@pytest.mark.parametrize("unit", [24, Fraction(1, 60), Fraction(1, 3600)])
def test_every_time_unit_gives_the_same_result(unit):
    assert solve_some(unit) == solve_some_on_the_baseline()


def test_uncertainty_honours_them():
    """Every scenario is the same, so the mean is its cost."""
    for case in full_cases([(5, 2)], 15):
        if case.model.max_run is None:
            result = solve(
                case.instance, **case.settings, uncertainty=[case.plant.times] * 8, iterations=1
            )
            case.check(result)
            assert result.expected_total_cost == near(result.total_cost)


@pytest.mark.parametrize("field", LATER_FIELDS)
def test_the_rest_honours_a_field_or_refuses_it_by_name(field):
    case = random_case(5, 3, 3, (field,), "total")
    if field == "max_run":
        case = replace(case, model=replace(case.model, max_run=max(map(max, case.plant.times))))
    name = "calendar" if field in ("closed", "shifts") else field
    with pytest.raises(InputError, match=name):
        solve(case.instance, **case.options, algorithm="milp")
    for algorithm in PUBLISHED:
        if name in ("calendar", "units"):
            result = solved(case, algorithm=algorithm)
            assert result.objective_value == near(case.cost(result.sequence))
        else:
            with pytest.raises(InputError, match=name):
                solve(case.instance, **case.options, algorithm=algorithm)
    if name == "calendar":
        front = brils.pareto(case.instance, risk_model=case.model, time_limit=60)
        assert min(schedule.total_cost for schedule in front) == near(case.least)
    else:
        with pytest.raises(InputError, match=name):
            brils.pareto(case.instance, risk_model=case.model)


def test_max_run_forces_a_break_that_would_never_pay():
    model = RiskModel(rates=(0, 0, 0), min_break=5, max_run=25)
    result = solve(Instance([[10]] * 5), risk_model=model, plan_breaks=True, iterations=2)
    assert result.makespan == 60
    assert max(period.work for period in result.schedule.periods) == 20


SHOP, LIMITED = Instance([[1], [9], [3]], before=[(0, 1)]), RiskModel(min_break=1, max_run=9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"risk_model": LIMITED}, "needs plan_breaks"),
        ({"risk_model": replace(LIMITED, min_break=0), "plan_breaks": True}, "min_break above"),
        ({"risk_model": replace(LIMITED, max_run=8)}, "job J2 on machine M1 takes 9"),
        ({"first": [1]}, "first has job J2 ahead of job J1"),
        ({"first": ["J2", "J1"]}, "first has job J2 ahead of job J1"),
        ({"first": [2, 2]}, "first"),
        ({"first": ["J9"]}, "J9"),
        ({"first": [0], "algorithm": "ig"}, r"\(first\)"),
        ({"initial": [1, 0, 2]}, "initial has job J2 ahead of job J1"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, **options, iterations=1)


def test_a_search_under_uncertainty_ends_once_nothing_is_late():
    times = np.random.default_rng(0).integers(1, 99, (14, 5))
    due = brils.evaluate(Instance(times), np.random.default_rng(1).permutation(14)).completion * 1.1
    settings = {"objective": "tardiness", "uncertainty": LogNormal(0.01), "seed": 0}
    for workers in 1, 2:
        result = solve(Instance(times, due=due), iterations=200, workers=workers, **settings)
        assert (result.tardiness, result.optimal, result.stop_reason) == (0, False, "completed")
        assert result.history[0].cost > 0


def test_an_initial_schedule_brings_no_planned_breaks_along():
    shop = Instance([[10]] * 4, calendar=brils.Calendar([(500, 510)]))
    settings = {"risk_model": RiskModel(tau=10, min_break=1), "iterations": 3, "seed": 0}
    rested = solve(shop, plan_breaks=True, **settings).schedule
    result = solve(shop, initial=rested, **settings)
    assert (rested.total_cost, result.total_cost, len(result.schedule.breaks)) == (43, 60, 0)


def test_a_changeover_under_way_survives_a_second_replan_in_finer_ticks():
    changeovers = brils.Changeovers(np.full((3, 3), 20))
    shop = Instance([[20]] * 3, changeovers=changeovers, calendar=brils.Calendar([(30, 100)]))
    plan = solve(
        shop, risk_model=RiskModel(max_run=50, min_break=5), plan_breaks=True, iterations=3
    )
    for now in 25, 27:
        plan = brils.replan(plan, shop, now=now, iterations=3)
        assert sorted(plan.schedule.start[:, 0]) == [0, 110, 150]


def test_the_front_takes_a_max_run_that_cannot_be_reached():
    shop = Instance(np.random.default_rng(0).integers(1, 20, (12, 3)))
    assert brils.pareto(shop, risk_model=RiskModel(min_break=5, max_run=1000), time_limit=0.05)


def test_no_duration_is_taken_for_minutes_beside_a_calendar_in_hours():
    hours, half = brils.Calendar(time_unit="hours"), timedelta(minutes=30)
    shop = Instance([[1], [1]], calendar=hours)
    changeovers = brils.Changeovers({"a": {"b": half}, "b": {"a": half}}, families=["a", "b"])
    for attempt in (
        lambda: Instance(shop.times, calendar=hours, changeovers=changeovers),
        lambda: brils.evaluate(shop, [0, 1], start=[[half], [4 * half]]),
        lambda: simulate(brils.evaluate(shop, [0, 1]), [[[half], [half]]]),
    ):
        with pytest.raises(InputError, match="has durations"):
            attempt()
