"""The promises of `solve`: limits, seeds, warm starts, callbacks, Ctrl-C and threads."""

import _thread
import gc
import itertools
import json
import pickle
import random
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracle
import pytest
from shops import KINDS, random_model, random_times

import brils
from brils import InputError, IteratedLocalSearch, solve
from brils.search import ils, run, solving
from brils.search.auto import team

SHOP = brils.Instance(random_times(24, 8))
LARGE = brils.Instance(random_times(600, 40))  # each step takes several slices
ALGORITHMS = ["auto", "brils"]


@pytest.fixture
def clock(monkeypatch):
    """Goes on by a second at each reading, so that no test depends on real time."""
    readings = itertools.count()
    for module in run, solving:
        monkeypatch.setattr(module, "perf_counter", lambda: next(readings))


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "neh"])
@pytest.mark.parametrize("objective", ["total", "makespan"])
def test_the_reported_cost_is_that_of_the_schedule(algorithm, objective):
    times = random_times(20, 9, "zeros")
    model = random_model(times, 2)
    settings = {"algorithm": algorithm, "objective": objective, "risk_model": model}
    result = solve(brils.Instance(times), iterations=10, seed=1, **settings)
    assert result.makespan == oracle.makespan(times, result.sequence)
    assert result.risk_cost == float(oracle.risk(times, result.sequence, model))
    costs = [improvement.cost for improvement in result.history]
    assert costs == sorted(set(costs), reverse=True)
    assert costs[-1] == (result.total_cost if objective == "total" else result.makespan)


def test_neh_gives_its_known_makespan():
    result = solve(brils.taillard("ta001"), algorithm="neh")
    assert (result.makespan, result.stop_reason, result.iterations) == (1286, "completed", 0)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_drawn_seed_repeats_the_run_and_no_global_state_is_touched(algorithm):
    states = random.getstate(), pickle.dumps(np.random.get_state())  # noqa: NPY002
    first = solve(LARGE, algorithm=algorithm, iterations=1)
    again = solve(LARGE, algorithm=algorithm, iterations=1, seed=first.seed)
    assert (again.sequence, again.iterations, again.stop_reason) == (
        first.sequence,
        1,
        "iterations",
    )
    assert states == (random.getstate(), pickle.dumps(np.random.get_state()))  # noqa: NPY002


def test_the_length_of_a_slice_changes_nothing(monkeypatch):
    expected = solve(SHOP, algorithm="brils", iterations=50, seed=3)
    for module in run, ils:
        monkeypatch.setattr(module, "SLICE", 700)
    assert solve(SHOP, algorithm="brils", iterations=50, seed=3).sequence == expected.sequence


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "neh"])
def test_time_running_out_in_the_construction_still_gives_a_schedule(clock, algorithm):
    result = solve(LARGE, algorithm=algorithm, time_limit=0.5, seed=1)
    assert (result.stop_reason, result.iterations) == ("time_limit", 0)
    assert sorted(result.sequence) == list(range(LARGE.n_jobs))


def test_a_local_search_cut_short_keeps_its_gain(clock):
    start = brils.evaluate(LARGE, range(LARGE.n_jobs))
    result = solve(LARGE, algorithm="brils", initial=start, time_limit=3, seed=1)
    assert result.iterations == 0
    assert result.total_cost < start.total_cost


def test_the_default_limit_is_a_hundredth_of_a_second_an_operation_up_to_a_minute(clock):
    assert run.default_time_limit(SHOP) == pytest.approx(1.92)
    result = solve(LARGE, seed=1)
    assert result.stop_reason == "time_limit"
    assert 60 <= result.runtime < 65


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "neh"])
def test_a_warm_start_never_ends_worse(algorithm):
    good = solve(SHOP, iterations=300, seed=1)
    for limits in {"iterations": 1}, {"time_limit": 1e-9}:
        warm = solve(SHOP, algorithm=algorithm, initial=good.schedule, seed=2, **limits)
        assert warm.total_cost <= good.total_cost


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_callback_sees_each_new_best_and_can_stop_the_run(algorithm):
    seen = []
    result = solve(SHOP, algorithm=algorithm, iterations=50, seed=1, callback=seen.append)
    assert [p.best_cost for p in seen] == [improvement.cost for improvement in result.history]
    assert all(brils.evaluate(SHOP, p.best_sequence).total_cost == p.best_cost for p in seen)
    stopped = solve(SHOP, algorithm=algorithm, seed=1, callback=lambda progress: True)
    assert (stopped.stop_reason, stopped.sequence) == ("callback", seen[0].best_sequence)


def test_an_error_in_a_callback_comes_out():
    with pytest.raises(ZeroDivisionError):
        solve(SHOP, callback=lambda progress: 1 / 0)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_first_stopping_rule_to_say_so_ends_the_run(algorithm):
    rules = [lambda progress: False, lambda progress: progress.iterations >= 5]
    result = solve(SHOP, algorithm=algorithm, stop=rules, seed=1)
    assert result.stop_reason == "stop"
    assert result.iterations >= 5


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_ctrl_c_raises_with_the_best_so_far(algorithm):
    pressing = threading.Thread(target=_thread.interrupt_main)
    with pytest.raises(brils.Interrupted) as caught:
        solve(
            LARGE,
            algorithm=algorithm,
            callback=lambda _: pressing.ident is None and pressing.start(),
        )
    result = pickle.loads(pickle.dumps(caught.value)).result
    assert isinstance(caught.value, KeyboardInterrupt)
    assert (result.stop_reason, result.total_cost) == ("interrupted", result.history[-1].cost)


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, IteratedLocalSearch()])
def test_threads_get_the_results_that_they_get_alone(algorithm, capfd):
    def one(seed):
        return solve(SHOP, algorithm=algorithm, iterations=30, seed=seed).sequence

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(one, range(8))) == list(map(one, range(8)))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("objective", ["total", "makespan"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_is_valid_and_optimal_means_optimal(objective, kind):
    for seed, (n, m) in enumerate([(1, 4), (5, 1), (4, 2), (5, 3), (3, 6), (5, 2), (4, 4), (2, 3)]):
        times = random_times(n, m, kind, seed)
        shop, model = brils.Instance(times), random_model(times, seed)
        evaluator = brils.Evaluator(shop, objective=objective, risk_model=model)
        least = min(map(evaluator.cost, itertools.permutations(range(n))))
        result = solve(shop, objective=objective, risk_model=model, iterations=3, seed=1)
        assert result.lower_bound <= least * (1 + 1e-14)
        assert result.optimal == (result.stop_reason == "optimal")
        assert result.optimal or min(n, m) > 1
        if result.optimal:
            assert result.lower_bound == pytest.approx(least) == result.history[-1].cost


@pytest.mark.parametrize("objective", ["total", "makespan"])
@pytest.mark.parametrize(("n", "m"), [(8, 3), (10, 5), (10, 20)])
def test_auto_proves_small_shops(objective, n, m):
    shop = brils.Instance(random_times(n, m))
    result = solve(shop, objective=objective, iterations=500, seed=1)
    assert (result.optimal, result.stop_reason) == (True, "optimal")
    assert result.lower_bound == result.history[-1].cost


@pytest.mark.parametrize("name", ["ta001", "ta007", "ta014", "ta031", "ta061"])
def test_auto_proves_known_optima(name):
    shop = brils.taillard(name)
    result = solve(shop, objective="makespan", iterations=2000, seed=1)
    assert (result.makespan, result.optimal) == (shop.best_known_makespan, True)


@pytest.mark.parametrize("objective", ["total", "makespan"])
def test_auto_frees_its_beams_without_the_garbage_collector(objective):
    shop = brils.Instance(random_times(60, 15))
    solve(shop, objective=objective, iterations=5, seed=1)  # fills the caches
    gc.disable()
    tracemalloc.start()
    try:
        solve(shop, objective=objective, iterations=200, seed=1)
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert kept < peak / 4


def test_auto_is_far_ahead_of_the_published_algorithm():
    shop = brils.Instance(random_times(60, 6))
    published = solve(shop, algorithm="brils", iterations=2000, seed=1)
    assert solve(shop, iterations=20, seed=1).total_cost < 0.96 * published.total_cost


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_several_workers_repeat_their_result_and_report_it(algorithm):
    shop, helped = brils.Instance(random_times(60, 12)), 0
    for seed in range(3):
        seen = []
        first, again, alone = (
            solve(shop, algorithm=algorithm, iterations=40, seed=seed, **settings)
            for settings in ({"workers": 4, "callback": seen.append}, {"workers": 4}, {})
        )
        assert (first.workers, first.iterations, first.stop_reason) == (4, 40, "iterations")
        assert first.sequence == again.sequence == seen[-1].best_sequence
        helped += first.total_cost < alone.total_cost
    assert helped


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_all_workers_end_with_the_run(algorithm):
    threads = threading.active_count()
    result = solve(SHOP, algorithm=algorithm, workers=3, stop=lambda p: p.iterations > 2)
    assert (result.stop_reason, threading.active_count()) == ("stop", threads)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"time_limit": 0}, "time_limit must be above zero"),
        ({"time_limit": np.nan}, "time_limit must be a number"),
        ({"time_limit": np.inf}, "time_limit must be finite"),
        ({"iterations": -1}, "iterations must be a whole number"),
        ({"iterations": 2.5}, "iterations must be a whole number"),
        ({"workers": 0}, "workers must be from 1 to 256"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"objective": "risk"}, "objective must be one of 'total', 'makespan'"),
        ({"algorithm": ["neh"]}, "algorithm must be one of"),
        ({"risk_model": {"tau": 1}}, "risk_model must be a brils.RiskModel"),
        ({"initial": [0, 1]}, "initial has 2 of the 24 jobs"),
        ({"callback": 1}, "callback must be callable"),
        ({"stop": [5]}, "stopping rule must be callable"),
        ({"instance": [[1]]}, "instance must be a brils.Instance"),
    ],
)
def test_nonsense_requests_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        solve(**{"instance": SHOP, **settings})


@pytest.mark.parametrize(
    "times", [SHOP.times / 60, np.sqrt(SHOP.times), np.float32(SHOP.times / 10)]
)
def test_a_result_pickles_and_saves_whole(times, tmp_path):
    result = solve(brils.Instance(times), risk_model=brils.RiskModel(min_break=0.1), iterations=3)
    result.save(tmp_path / "result.json")
    assert (
        brils.load_result(tmp_path / "result.json") == result == pickle.loads(pickle.dumps(result))
    )
    assert [path.name for path in tmp_path.iterdir()] == ["result.json"]


def test_result_files_fail_clearly(tmp_path):
    path = tmp_path / "result.json"
    with pytest.raises(InputError, match="can't be written: no such file"):
        solve(SHOP, iterations=0).save(tmp_path / "missing" / "result.json")
    for text, message in [
        ("{", "can't be read"),
        ("[]", "can't be read"),
        ("{}", "lacks 'format_version'"),
        (json.dumps({"format_version": 99}), "upgrade brils"),
    ]:
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            brils.load_result(path)


@pytest.mark.parametrize("settings", [{}, {"plan_breaks": True}])
def test_auto_is_never_worse_than_the_given_order(clock, settings):
    model = brils.RiskModel(min_break=10)
    good = solve(LARGE, risk_model=model, iterations=30, seed=1)
    shop = brils.Instance(LARGE.times[good.sequence])
    assert solve(shop, risk_model=model, algorithm="neh", iterations=0).total_cost > good.total_cost
    for limit in {"time_limit": 0.5}, {"iterations": 0}:
        result = solve(shop, risk_model=model, seed=1, **limit, **settings)
        assert result.total_cost <= good.total_cost


def test_progress_shows_a_bar_and_changes_nothing(capsys):
    result = solve(brils.Instance(random_times(24, 2)), iterations=2, seed=1, progress=True)
    shown = capsys.readouterr()
    assert (shown.out, "] best " in shown.err) == ("", True)
    assert result.schedule == solve(result.schedule.instance, iterations=2, seed=1).schedule
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    "settings",
    [
        {"plan_breaks": True, "risk_model": brils.RiskModel(min_break=15)},
        {"uncertainty": brils.LogNormal(0.1)},
    ],
    ids=["plan_breaks", "uncertainty"],
)
def test_a_limit_too_short_for_the_last_steps_still_gives_a_whole_result(settings):
    shop = brils.Instance(np.random.default_rng(1).integers(1, 99, (1000, 60)))
    result = solve(shop, time_limit=0.001, seed=1, **settings)
    model = settings.get("risk_model")
    assert result.schedule == brils.evaluate(shop, result.sequence, risk_model=model)
    assert not result.optimal
    if "uncertainty" in settings:
        low, high = result.confidence_interval
        assert low < result.expected_total_cost < high
        assert result.expected_total_cost == pytest.approx(result.total_cost, rel=0.05)


@pytest.mark.parametrize(("limit", "size"), [({"time_limit": 0.02}, 2), ({"iterations": 2}, 5)])
def test_workers_beyond_the_cores_start_only_for_a_repeatable_run(monkeypatch, limit, size):
    started, worker = [], team.Worker
    monkeypatch.setattr(team, "usable_cores", lambda: 2)
    monkeypatch.setattr(team, "Worker", lambda *given: started.append(given) or worker(*given))
    assert (solve(SHOP, workers=5, **limit).workers, len(started)) == (5, size)
