"""Planned breaks: the kernels against the oracle, and the search against enumeration."""

import math
import pickle
from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np
import oracle
import pytest
from shops import KINDS, frozen, random_model, random_times, reaching, shuffled

import brils
from brils import InputError, RiskModel, solve
from brils._core import breaks, dispatch, steps
from brils._core.bounds import lower_bound
from brils.model.planning import PlannedProblem
from brils.search.auto import guides

INSERT, SWAP, ONE_TRIGGER, ALL_TRIGGERS = range(4)


def planned(times, seed):
    """A problem whose breaks are short enough to pay, and by turns no whole number of ticks."""
    longest = max(1, *map(max, times))
    model = replace(random_model(times, seed), min_break=longest // 16 + 1 + seed % 2 / 2)
    return PlannedProblem(brils.Instance(times), model)


def random_plan(problem, seed):
    n, m = problem.instance.times.shape
    triggers = np.random.default_rng(seed).integers(
        2 + len(problem.risk_model.thresholds), size=n * m
    )
    return np.int32([*shuffled(n, seed), *triggers])


def plan_cost(problem, plan):
    times, model = problem.instance.times.astype(int).tolist(), problem.risk_model
    n, m = len(times), len(times[0])
    limits = []
    for k, tau in enumerate(np.broadcast_to(model.tau, m).tolist()):
        thresholds = [oracle.exact(t) * oracle.exact(tau) for t in model.thresholds]
        top = max(np.extract(problem.prices[k] > 0, thresholds), default=0)
        by_trigger = [math.inf, 0, *(min(threshold, top) for threshold in thresholds)]
        limits.append([by_trigger[trigger] for trigger in plan[n + k * n :][:n]])
    rests = oracle.Rests(limits, oracle.exact(model.min_break))
    return float(oracle.total(times, plan[:n].tolist(), model, rests))


def after_move(plan, n, kind, origin, place, machine, trigger):
    plan, jobs = plan.copy(), plan[:n].tolist()
    if kind == INSERT:
        jobs.insert(place, jobs.pop(origin))
    elif kind == SWAP:
        jobs[origin], jobs[place] = jobs[place], jobs[origin]
    else:
        plan[n + machine * n :][origin if kind == ALL_TRIGGERS else place : place + 1] = trigger
    plan[:n] = jobs
    return plan


def problems(sizes):
    for (n, m), kind, seed in product(sizes, KINDS, range(4)):
        if (problem := planned(random_times(n, m, kind, seed), seed)).shop.rest:
            yield problem, seed


def test_a_plan_costs_what_the_oracle_says():
    for problem, seed in problems([(1, 3), (6, 1), (9, 4), (30, 3)]):
        plan = random_plan(problem, seed)
        expected = pytest.approx(plan_cost(problem, plan), rel=1e-12)
        assert problem.cost(problem.score(plan)) == expected
        assert problem.schedule(plan).total_cost == expected


def check_annealing(problem, seed):
    shop, plan, rng = problem.shop, random_plan(problem, seed), np.random.default_rng(seed)
    annealer, n = dispatch.kernels_for(shop).VectorAnnealer(shop, rng), shop.n_jobs
    near = 1e-13 * shop.horizon**2 * problem.scale + 1e-6
    for kind in [INSERT, SWAP, ONE_TRIGGER, ALL_TRIGGERS] * 3:
        origin, first, machine, trigger = rng.integers([n, n, shop.n_machines, 3]).tolist()
        first = origin if kind > SWAP else first
        places = range(first, min(n, first + 16))
        moved = (after_move(plan, n, kind, origin, place, machine, trigger) for place in places)
        expected = [shop.score(other) - shop.score(plan) for other in moved]
        changes = annealer.changes(plan, kind, origin, first, machine, trigger)
        assert changes == pytest.approx(expected, abs=near)
    annealer.aim(shop.horizon * problem.scale / 300, problem.scale, 500_000)
    steps.finish(annealer, plan)
    assert annealer.tracked_score == pytest.approx(shop.score(plan), abs=near)


def test_the_annealer_scores_moves_on_plans_exactly(build):
    for problem, seed in problems([(5, 1), (9, 7), (70, 3)]):
        check_annealing(problem, seed)


@pytest.mark.parametrize("horizon", [2**16 - 1, 2**31 - 1])
def test_breaks_fill_a_lane_without_overflow(simd, horizon):
    shop = brils.Instance(reaching(horizon - 35 * 20, 35, 3))
    problem = PlannedProblem(shop, RiskModel(min_break=20))
    assert problem.shop.horizon == horizon
    check_annealing(problem, 0)


def test_the_beam_writes_the_breaks_that_it_chose(simd):
    """With room for every order it ranks the last level by cost, so no other pass can beat it."""
    for problem, seed in problems([(5, 3)]):
        if len(problem.risk_model.thresholds) > 3:
            continue  # the beam merges such bands
        beam = dispatch.beams().RiskBeam(problem.shop, np.arange(5, dtype=np.int32), 2**22)
        start, scores = random_plan(problem, seed), []
        guide = guides.table()["planned:uniform"].copy()
        guide[[dispatch.beams().SETTINGS.index(name) for name in ("hold", "hold_by_idle")]] = 1, 0
        for budget in 10**7, 1:
            beam.aim(guide, budget, 1)
            steps.finish(beam, plan := start.copy())
            assert plan[::5].tolist() == start[::5].tolist()  # the first position is kept
            scores.append(plan_cost(problem, plan))
        assert scores[0] <= scores[1] * (1 + 1e-6)


def test_settling_worsens_nothing():
    for problem, seed in problems([(2, 2), (12, 5), (40, 4)]):
        plan = random_plan(problem, seed)
        before, after = problem.schedule(plan), problem.schedule(breaks.settle(problem.shop, plan))
        assert after.sequence == before.sequence
        assert after.makespan <= before.makespan
        assert after.risk_cost <= before.risk_cost * (1 + 1e-12)


def test_no_free_break_is_left_out_and_none_is_idle():
    for seed in range(10):
        problem = planned(random_times(15, 4, "uniform", seed), 0)
        plan = problem.settled(np.int32(shuffled(15, seed)))
        settled = problem.schedule(plan)
        assert settled.breaks
        for index in range(15, len(plan)):
            other = plan.copy()
            other[index] = not plan[index]
            changed = problem.schedule(other)
            assert changed.makespan > settled.makespan or changed.risk_cost >= settled.risk_cost


@cache
def enumerated(times, model):
    n, m, least = len(times), len(times[0]), math.inf
    for chosen in product([0, math.inf], repeat=m * (n - 1)):
        limits = [[math.inf, *chosen[k * (n - 1) :]] for k in range(m)]
        rests = oracle.Rests(limits, oracle.exact(model.min_break))
        least = min(least, *(oracle.total(times, s, model, rests) for s in permutations(range(n))))
    return float(least)


@pytest.mark.parametrize("size", [(4, 1), (4, 2), (3, 3)])
@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_enumerations(kind, size):
    for seed in range(4):
        times = random_times(*size, kind, seed)
        problem = planned(times, seed)
        model, least = problem.risk_model, enumerated(frozen(times), problem.risk_model)
        result = solve(problem.instance, risk_model=model, plan_breaks=True, iterations=5000)
        assert (result.optimal, result.total_cost) == (True, pytest.approx(least, rel=1e-12))
        assert problem.cost(lower_bound(problem.shop)) <= least * (1 + 1e-12)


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
