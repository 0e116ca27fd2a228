"""Simulation against the oracle, and the search for the least expected cost."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import oracle
import pytest
from shops import KINDS, random_model, random_times, shuffled
from timetables import Rests

import brils
from brils import InputError, LogNormal, RiskModel, simulate, solve
from brils._core import dispatch
from brils.model import uncertainty
from brils.model.problem import Problem
from brils.search import uncertain

SHOP = brils.taillard(1)


@cache
def case(n, m, kind, seed):
    """A schedule with some planned breaks, scenarios for it, and their makespans and totals."""
    times, order = random_times(n, m, "uniform", seed), shuffled(n, seed)
    model = random_model(times, seed)
    length = oracle.exact(model.min_break) + seed % 2 * oracle.exact(2.5)
    rests = Rests(np.random.default_rng(seed).choice([0, np.inf], (m, n)), length)
    start = np.zeros((n, m))
    start[order] = np.array(oracle.ends(times, order, rests), float) - np.array(times)[order]
    schedule = brils.evaluate(brils.Instance(times), order, risk_model=model, start=start)
    limits = np.full((m, n), np.inf)
    for rest in schedule.breaks:
        limits[rest.machine, order.index(rest.job)] = 0
    scenarios = np.array([random_times(n, m, kind, 10 + sample) for sample in range(35)])
    scenarios[:, order[0]] += 1  # the oracle plans no rest before a machine's first work
    model, rests = replace(model, tau=schedule.risk_model.tau), Rests(limits, length)
    makespans = [float(oracle.ends(one, order, rests)[-1][-1]) for one in scenarios.tolist()]
    totals = [float(oracle.total(one, order, model, rests)) for one in scenarios.tolist()]
    return schedule, scenarios, makespans, totals


@pytest.mark.parametrize("kind", KINDS)
def test_each_scenario_costs_what_the_oracle_says(build, kind):
    for size in (1, 1), (7, 4):
        for seed in range(4):
            schedule, scenarios, makespans, totals = case(*size, kind, seed)
            outcome = simulate(schedule, scenarios)
            assert outcome.makespan.tolist() == makespans
            assert outcome.total_cost == pytest.approx(totals, rel=1e-12)
            assert outcome.risk_cost == pytest.approx(np.subtract(totals, makespans), abs=1e-9)


@pytest.mark.parametrize("unit", [1, 60, 7])
def test_without_noise_the_cost_is_the_nominal_one(unit):
    shop, model = brils.Instance(SHOP.times / unit), RiskModel(min_break=7.5 / unit)
    result = solve(shop, risk_model=model, plan_breaks=True, iterations=5, seed=1)
    assert result.schedule.breaks
    for source in LogNormal(0), [shop.times] * 3:
        outcome = simulate(result, source, samples=5)
        assert (outcome.mean, outcome.std) == (pytest.approx(result.total_cost, rel=1e-12), 0)


def test_lognormal_times_have_their_mean_and_cv():
    schedule = brils.evaluate(brils.Instance([[10]]), [0])
    outcome = simulate(schedule, LogNormal(0.5), samples=200_000, seed=1)
    assert outcome.makespan.mean() == pytest.approx(10, rel=0.005)
    assert outcome.makespan.std() == pytest.approx(5, rel=0.01)
    assert outcome.quantile(0.5) == pytest.approx(10 / 1.25**0.5, rel=0.005)  # below tau: no risk
    assert outcome.risk_cost[outcome.makespan > 10].min() > 2  # tau stays 10


def test_the_statistics():
    schedule = brils.evaluate(brils.Instance([[10]]), [0])
    outcome = simulate(schedule, np.reshape([1, 2, 3, 4, 5], (5, 1, 1)))
    assert (outcome.mean, outcome.std, *outcome.quantile([0, 1])) == (3, 2.5**0.5, 1, 5)
    assert outcome.confidence_interval == pytest.approx((1.037, 4.963), abs=0.005)


@pytest.mark.parametrize(
    ("times", "interval"),
    [([4], (-np.inf, np.inf)), ([4, 6], (-7.706, 17.706)), ([4, 5, 6], (2.516, 7.484))],
)
def test_few_samples_give_a_wide_interval(times, interval):
    schedule = brils.evaluate(brils.Instance([[10]]), [0])
    outcome = simulate(schedule, np.reshape(times, (-1, 1, 1)))
    assert outcome.confidence_interval == pytest.approx(interval, abs=0.001)


def test_a_seed_repeats_a_simulation():
    schedule = brils.evaluate(SHOP, range(20))
    first = simulate(schedule, LogNormal(0.1), samples=99)
    again = simulate(schedule, LogNormal(0.1), samples=99, seed=first.seed)
    assert pickle.loads(pickle.dumps(first)).total_cost.tolist() == again.total_cost.tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_the_annealer_scores_the_mean_of_its_scenarios(build, kind):
    shop, rng = brils.Instance(random_times(20, 3)), np.random.default_rng(0)
    times = np.array([random_times(20, 3, kind, sample) for sample in range(5)], float)
    problem = uncertainty.UncertainProblem(
        Problem(shop, None, "total"), uncertainty.given(times, shop)
    )
    annealer = dispatch.kernels_for(problem.shop).VectorAnnealer(
        problem.shop, rng, problem.scenarios, 5
    )
    start, *others = map(np.int32, oracle.insertions(range(1, 20), 0)[:16])
    changes = annealer.changes(start, [(0, 1, gap, gap) for gap in range(2, 17)])
    scores = [problem.score(start) + change for change in changes]
    assert scores == pytest.approx(list(map(problem.score, others)), rel=1e-12)


@cache
def robust(workers=1):
    return solve(SHOP, uncertainty=LogNormal(0.15), iterations=100, seed=1, workers=workers)


def test_the_search_lowers_the_expected_cost_and_reports_it_honestly(tmp_path):
    result, nominal = robust(), solve(SHOP, iterations=100, seed=1)
    ours, theirs = (
        simulate(one, LogNormal(0.15), samples=40_000, seed=2) for one in (result, nominal)
    )
    low, high = result.confidence_interval
    assert low < result.expected_total_cost < high < theirs.mean
    assert abs(ours.mean - result.expected_total_cost) < high - low
    assert (result.optimal, result.schedule) == (False, brils.evaluate(SHOP, result.sequence))
    result.save(tmp_path / "result.json")
    assert brils.load_result(tmp_path / "result.json") == result
    assert "at cv 0.15" in str(result)


def test_every_instruction_set_finds_the_same(simd):
    settings = {"uncertainty": LogNormal(0.15), "iterations": 100, "seed": 1, "workers": 2}
    assert solve(SHOP, **settings).expected_total_cost == robust(2).expected_total_cost


@pytest.mark.parametrize("objective", ["total", "makespan"])
def test_given_scenarios_rule_the_search(objective, tmp_path):
    """Every scenario is one other shop, so the optimum is that shop's."""
    shop, other = (brils.Instance(random_times(6, 3, seed=seed)) for seed in (0, 1))
    settings = {
        "objective": objective,
        "risk_model": RiskModel(tau=90),
        "iterations": 30,
        "seed": 1,
    }
    result = solve(shop, uncertainty=[other.times] * 8, **settings)
    evaluator = brils.Evaluator(other, objective=objective, risk_model=settings["risk_model"])
    assert evaluator.cost(result.sequence) == solve(other, **settings).history[-1].cost
    assert (result.optimal, result.uncertainty) == (False, {"scenarios": 8})
    result.save(tmp_path / "result.json")
    assert brils.load_result(tmp_path / "result.json") == result


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: LogNormal(-1), "cv must not be negative"),
        (lambda: LogNormal(15), "written 0.15"),
        (lambda: 0.1, "must be a LogNormal"),
        (lambda: np.ones((9, 5, 20)), r"shape \(samples, 20, 5\)"),
        (lambda: -np.ones((9, 20, 5)), "in scenario 0, the time of job J1 on machine M1"),
    ],
)
def test_a_faulty_uncertainty_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        simulate(brils.evaluate(SHOP, range(20)), make())
    with pytest.raises(InputError, match=message):
        solve(SHOP, uncertainty=make())


def test_a_shop_without_work_is_done_at_once():
    result = solve(brils.Instance([[0], [0]]), uncertainty=LogNormal(0.1))
    assert (result.expected_total_cost, result.stop_reason) == (0, "completed")


def test_too_few_scenarios_and_other_algorithms_are_refused():
    with pytest.raises(InputError, match="8 scenarios at least"):
        solve(SHOP, uncertainty=[SHOP.times] * 7)
    with pytest.raises(InputError, match='only the algorithm "auto"'):
        solve(SHOP, uncertainty=LogNormal(0.1), algorithm="ig")


@pytest.mark.parametrize(("drawing", "kept"), [(0.000512, 0.03), (0.002048, 0.12), (0.5, 0.2)])
def test_a_slower_machine_keeps_more_time_for_the_report(monkeypatch, drawing, kept):
    monkeypatch.setattr(uncertain, "perf_counter", iter([0.0, drawing]).__next__)
    plain, rng = Problem(SHOP, None, "total"), np.random.default_rng(0)
    variant = uncertain.WithUncertainty(plain, LogNormal(0.1), 1.0, rng)
    assert variant.closing_seconds == pytest.approx(kept, abs=1e-4)
