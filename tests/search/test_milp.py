"""The mathematical model against enumeration."""

import sys
from itertools import permutations

import numpy as np
import oracle
import pytest
from shops import KINDS, random_model, random_times, shuffled

import brils
from brils import InputError, solve
from brils.model.problem import Problem
from brils.search.milp import solver
from brils.search.milp.model import Model

highspy = pytest.importorskip("highspy")

CASES = [(kind, seed) for kind in KINDS for seed in range(4)]


def least_total(times, model):
    return float(
        min(oracle.total(times, order, model) for order in permutations(range(len(times))))
    )


def optimum(highs):
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return pytest.approx(highs.getInfo().objective_function_value, rel=1e-6)


@pytest.fixture
def poor_start(monkeypatch):
    """The heuristic would find the optimum of so small a shop itself."""
    monkeypatch.setattr(solver, "_start", lambda run, initial: run.best)


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_the_model_costs_any_sequence_as_the_oracle_does(kind, seed):
    times = random_times(9, 4, kind, seed)
    risk_model = random_model(times, seed)
    model = Model(Problem(brils.Instance(times), risk_model, "total"))
    for order in (shuffled(9, turn) for turn in range(4)):
        highs = model.to_highs()
        for column in model.x[range(9), order]:
            highs.changeColBounds(column, 1, 1)
        assert float(oracle.total(times, order, risk_model)) == optimum(highs)


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_its_optimum_is_enumerations(poor_start, kind, seed):
    times = random_times(5, 3, kind, seed)
    model = random_model(times, seed)
    result = solve(brils.Instance(times), risk_model=model, algorithm="milp", time_limit=100)
    assert result.total_cost == pytest.approx(least_total(times, model), rel=1e-12)
    assert (result.optimal, result.lower_bound) == (True, result.total_cost)


@pytest.mark.parametrize("size", [(1, 1), (1, 3), (4, 1), (6, 4)])
@pytest.mark.parametrize("objective", ["total", "makespan"])
@pytest.mark.parametrize("ending", [".lp", ".mps"])
def test_an_exported_model_has_the_same_optimum(tmp_path, ending, objective, size):
    shop, path = brils.Instance(np.divide(random_times(*size), 4)), tmp_path / f"model{ending}"
    brils.write_milp(shop, path, objective=objective)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    costs = brils.Evaluator(shop, objective=objective).costs(list(permutations(range(size[0]))))
    assert costs.min() == optimum(highs)


def test_a_run_cut_short_has_the_models_bound(capfd):
    shop = brils.Instance(random_times(9, 6))
    result = solve(shop, algorithm="milp", iterations=1, objective="makespan")
    best = solve(shop, objective="makespan", time_limit=100)
    assert (result.stop_reason, result.optimal) == ("iterations", False)
    assert solve(shop, algorithm="neh", objective="makespan").lower_bound < result.lower_bound
    assert result.lower_bound < best.makespan
    assert capfd.readouterr() == ("", "")


def test_it_heeds_the_time_limit_and_a_warm_start():
    shop = brils.taillard(21)
    start = solve(shop, iterations=200, seed=1)
    result = solve(shop, algorithm="milp", time_limit=0.3, initial=start.schedule)
    assert (result.stop_reason, result.optimal) == ("time_limit", False)
    assert result.lower_bound < result.total_cost <= start.total_cost


@pytest.mark.parametrize(
    ("shop", "message"),
    [(brils.taillard(111), "too large.*auto"), (brils.Instance([[1, 10**7]]), "Round the times")],
)
def test_a_shop_beyond_it_is_refused(tmp_path, shop, message):
    with pytest.raises(InputError, match=message):
        solve(shop, algorithm="milp")
    with pytest.raises(InputError, match=message):
        brils.write_milp(shop, tmp_path / "model.lp")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(ImportError, match=r'pip install "brils\[milp\]"'):
        solve(brils.taillard(1), algorithm="milp")


def test_a_failure_of_highs_leaves_the_start_and_proves_nothing(monkeypatch):
    monkeypatch.setattr(
        highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kMemoryLimit
    )
    shop = brils.Instance(random_times(5, 3, seed=1))
    with pytest.warns(RuntimeWarning, match="HiGHS gave up .Memory limit"):
        result = solve(shop, algorithm="milp", time_limit=100, seed=1)
    assert (result.total_cost, result.optimal) == (solve(shop).total_cost, False)
    assert result.lower_bound == solve(shop, algorithm="neh").lower_bound
