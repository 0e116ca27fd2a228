"""Planned breaks: the kernels against the oracle, and the search against enumeration."""

import math
import pickle
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from cases import Case
from plants import full_cases, planned_cases, random_case
from shops import KINDS, frozen, random_model, random_times, shuffled
from timetables import Plant

import brils
from brils import InputError, Objective, RiskModel, solve
from brils._core import breaks, dispatch, steps
from brils._core.bounds import lower_bound
from brils.model import planning
from brils.model.objective import value_of, weights_of
from brils.search.auto import guides


def planned(times, seed):
    """A case whose breaks are short enough to pay, and by turns no whole number of ticks."""
    longest = max(1, *map(max, times))
    model = replace(random_model(times, seed), min_break=longest // 16 + 1 + seed % 2 / 2)
    return Case(Plant(frozen(times)), model)


def cases(sizes):
    for (n, m), kind, seed in product(sizes, KINDS, range(4)):
        if (case := planned(random_times(n, m, kind, seed), seed)).planned.shop.rest:
            yield case, seed


def test_a_plan_costs_what_the_oracle_says():
    sizes = (1, 3), (6, 1), (9, 4), (33, 3)
    mixes = planned_cases(sizes, 16) + planned_cases(sizes, 16, full_cases)
    for seed, case in enumerate([*dict(cases(sizes)), *mixes]):
        problem, plan = case.planned, case.random_plan(seed)
        expected = pytest.approx(float(case.plan_cost(plan)), rel=1e-12)
        assert problem.cost(problem.score(plan)) == expected, case
        assert value_of(case.objective, case.plan_schedule(plan)) == expected, case


def test_the_beam_writes_the_breaks_that_it_chose(simd):
    """With room for every order it ranks the last level by cost, so no other pass can beat it."""
    for case, seed in cases([(5, 3)]):
        problem = case.planned
        if len(problem.risk_model.thresholds) > 3:
            continue  # the beam merges such bands
        beam = dispatch.beams().ForwardBeam(problem.shop, np.arange(5, dtype=np.int32), 2**22)
        start, scores = case.random_plan(seed), []
        guide = guides.table()["planned:uniform"].copy()
        guide[[dispatch.beams().SETTINGS.index(name) for name in ("hold", "hold_by_idle")]] = 1, 0
        for budget in 10**7, 1:
            beam.aim(guide, budget, 1)
            steps.finish(beam, plan := start.copy())
            assert plan[::5].tolist() == start[::5].tolist()  # the first position is kept
            scores.append(case.plan_cost(plan))
        assert scores[0] <= scores[1] * (1 + 1e-6)


def before_and_after_settling(case, seed):
    plan = case.random_plan(seed)
    return map(case.plan_schedule, [plan, breaks.settle(case.planned.shop, plan)])


def test_settling_worsens_nothing():
    sizes = (2, 2), (5, 3), (12, 5), (40, 4)
    for seed, case in enumerate([*dict(cases(sizes)), *planned_cases(sizes, 20)]):
        before, after = before_and_after_settling(case, seed)
        assert after.sequence == before.sequence
        weights = weights_of(case.objective)
        for name in ["makespan", "risk_cost", "tardiness", "flow_time"]:
            if getattr(weights, name, True):
                assert getattr(after, name) <= getattr(before, name) * (1 + 1e-12), (name, case)


@pytest.mark.parametrize("flow", ["blocking", "no-wait"])
def test_settling_delays_nothing_where_a_break_holds_up_other_machines(flow):
    for seed in range(40):
        case = random_case(12, 5, seed, (flow,), Objective(risk=1, flow_time=seed % 2))
        case = case.with_breaks(seed)
        if case.planned.shop.rest:
            before, after = before_and_after_settling(case, seed)
            assert after.makespan <= before.makespan, case
            assert seed % 2 == 0 or (after.completion <= before.completion).all(), case


@pytest.mark.parametrize("fields", [(), ("skips",), ("changeovers",), ("release", "skips")])
def test_settling_delays_neither_the_end_nor_a_late_job_of_a_blocking_shop(fields):
    """A blocked machine rests after its work, which the mirrored shop would count before it."""
    for seed in range(60):
        case = random_case(8, 4, seed, ("blocking", "due", *fields), "total").with_breaks(seed)
        if case.planned.shop.rest:
            bare = np.int32(shuffled(8, seed) + [0] * 32)
            before, after = map(case.plan_schedule, [bare, breaks.settle(case.planned.shop, bare)])
            assert after.makespan <= before.makespan, case
            due = np.array(case.plant.due, float)
            assert not (after.completion > np.maximum(before.completion, due)).any(), case


def test_no_free_break_is_left_out_and_none_is_idle():
    for seed in range(10):
        case = planned(random_times(15, 4, "uniform", seed), 0)
        plan = planning.settled(case.planned, np.int32(shuffled(15, seed)))
        settled = case.plan_schedule(plan)
        assert settled.breaks
        for index in range(15, len(plan)):
            other = plan.copy()
            other[index] = not plan[index]
            changed = case.plan_schedule(other)
            assert changed.makespan > settled.makespan or changed.risk_cost >= settled.risk_cost


def check_optimum(case):
    least = case.least_with_breaks
    result = solve(case.instance, **case.settings, plan_breaks=True, iterations=5000, seed=0)
    assert (result.optimal, result.objective_value) == (True, pytest.approx(least, rel=1e-12)), case
    assert case.planned.cost(lower_bound(case.planned.shop)) <= least * (1 + 1e-12), case


@pytest.mark.parametrize("size", [(4, 1), (4, 2), (3, 3)])
@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_enumerations(kind, size):
    for seed in range(4):
        check_optimum(planned(random_times(*size, kind, seed), seed))


@pytest.mark.parametrize(("size", "seeds"), [((4, 1), 20), ((3, 2), 60), ((3, 3), 12)])
def test_the_optimum_is_enumerations_with_any_fields(size, seeds):
    for case in planned_cases((size,), seeds):
        check_optimum(case)


@pytest.mark.parametrize("objective", ["makespan", "tardiness", "flow_time"])
def test_without_risk_in_the_objective_breaks_raise_no_cost(objective):
    gains = 0
    for case in planned_cases(((6, 3), (20, 4)), 20):
        settings = {"objective": objective, "risk_model": case.model, "iterations": 0, "seed": 0}
        result = solve(case.instance, **settings, plan_breaks=True)
        bare = brils.evaluate(case.instance, result.sequence, risk_model=case.model)
        for name in {"makespan", "tardiness", objective}:
            assert getattr(result, name) == getattr(bare, name), (name, case)
        assert result.risk_cost <= bare.risk_cost * (1 + 1e-12), case
        gains += result.risk_cost < bare.risk_cost
    assert gains


def test_a_worked_example():
    """Three operations of 10 cost 0.3 * 30 in a row. Two breaks of 2 bring that to nothing."""
    result = solve(brils.Instance([[10]] * 3), risk_model=RiskModel(min_break=2), plan_breaks=True)
    assert (result.total_cost, result.optimal, result.lower_bound) == (34, True, 34)
    assert [rest[:3] for rest in result.schedule.breaks] == [(0, 10, 12), (0, 22, 24)]
    assert [rest.job for rest in result.schedule.breaks] == result.sequence[1:]
    assert "Breaks       2 planned: M1 2" in str(result)
    assert brils.evaluate(result.schedule.instance, range(3)).breaks == ()


SHOP, MODEL = brils.taillard(11), RiskModel(min_break=15)


def plan(shop=SHOP, risk_model=MODEL, **settings):
    return solve(
        shop, risk_model=risk_model, plan_breaks=True, **{"iterations": 30, "seed": 1} | settings
    )


def test_the_result_is_its_start_times_and_beats_its_sequence(tmp_path):
    for iterations in 0, 1, 30:
        result = plan(iterations=iterations)
        sequence, start = result.sequence, result.schedule.start
        assert result.schedule == brils.evaluate(SHOP, sequence, risk_model=MODEL, start=start)
        assert result.total_cost < brils.evaluate(SHOP, sequence, risk_model=MODEL).total_cost
        assert result.lower_bound < result.total_cost == result.history[-1].cost
    result.save(tmp_path / "plan.json")
    for copy in brils.load_result(tmp_path / "plan.json"), pickle.loads(pickle.dumps(result)):
        assert (copy, copy.plan_breaks, copy.schedule.breaks) == (
            result,
            True,
            result.schedule.breaks,
        )


def test_breaks_between_ticks_survive_saving(tmp_path):
    shop = brils.Instance(np.random.default_rng(0).uniform(1, 99, (30, 5)))
    result = plan(shop, RiskModel(min_break=math.e), iterations=3)
    result.save(tmp_path / "plan.json")
    loaded = brils.load_result(tmp_path / "plan.json")
    assert (loaded, loaded.total_cost) == (result, pytest.approx(result.total_cost, rel=1e-14))


def test_a_warm_start_keeps_its_breaks():
    start = plan(iterations=100)
    assert plan(iterations=0, initial=start.schedule).total_cost <= start.total_cost


def test_for_the_makespan_only_slack_is_used():
    plain = solve(SHOP, objective="makespan", risk_model=MODEL, iterations=30, seed=1)
    result = plan(objective="makespan")
    assert (result.sequence, result.makespan) == (plain.sequence, plain.makespan)
    assert result.risk_cost < plain.risk_cost


@cache
def reference(workers):
    return plan(workers=workers)


@pytest.mark.parametrize("workers", [1, 2])
def test_every_build_and_unit_gives_the_same_plan(build, workers):
    hours = plan(brils.Instance(SHOP.times / 60), RiskModel(min_break=0.25), workers=workers)
    assert hours.sequence == reference(workers).sequence
    assert hours.total_cost * 60 == pytest.approx(reference(workers).total_cost, rel=1e-12)


def test_breaks_that_cannot_pay_are_not_planned():
    assert plan(risk_model=RiskModel(min_break=1e50)).schedule.breaks == ()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"risk_model": None}, "min_break above zero"),
        ({"algorithm": "brils"}, 'only the algorithm "auto"'),
        ({"uncertainty": brils.LogNormal(0.1)}, "use `simulate`"),
    ],
)
def test_what_is_not_supported_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        plan(**settings)
