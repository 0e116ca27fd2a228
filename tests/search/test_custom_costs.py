"""A cost of the caller's own, in each of its three forms."""

import ctypes
import itertools
import json
import math
import sys
import threading

import numpy as np
import pytest
from shops import random_times

import brils
from brils import BatchCost, CompiledCost, CostError, InputError, IteratedLocalSearch, solve
from brils.search import run
from brils.search.custom import annealing

JOBS = ctypes.POINTER(ctypes.c_int32)
PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_double, JOBS, ctypes.c_ssize_t)
WITH_DATA = ctypes.CFUNCTYPE(ctypes.c_double, JOBS, ctypes.c_ssize_t, ctypes.c_void_p)
FORMS = {
    "list": lambda cost: cost,
    "batch": lambda cost: BatchCost(lambda rows: [cost(row) for row in rows.tolist()]),
    "c": lambda cost: PROTOTYPE(lambda jobs, size: cost(jobs[:size])),
}
SMALL, SHOP = (brils.Instance(random_times(n, 4)) for n in (7, 14))
TABLE = np.random.default_rng(5).integers(1, 100, (14, 14)).tolist()
HIDDEN = np.random.default_rng(6).permutation(14).tolist()


@pytest.fixture(params=FORMS)
def form(request):
    return FORMS[request.param]


def changeovers(jobs):
    return sum(TABLE[a][b] for a, b in itertools.pairwise(jobs))


def distance(jobs):
    """From the one order that costs nothing."""
    return sum(abs(place - HIDDEN[job]) for place, job in enumerate(jobs))


def course(result):
    return result.sequence, result.iterations, [best[1:] for best in result.history]


def test_a_small_shop_is_solved_to_the_end(form):
    least = min(map(changeovers, itertools.permutations(range(7))))
    result = solve(SMALL, objective=form(changeovers), iterations=100, seed=1)
    assert result.objective_value == changeovers(result.sequence) == result.lower_bound == least
    assert (result.optimal, result.stop_reason, result.objective) == (True, "optimal", "custom")


@pytest.mark.parametrize("scale", [1e-12, 1e9])
def test_the_scale_of_a_cost_plays_no_part(form, scale):
    cost = form(lambda jobs: scale * (distance(jobs) - 5))
    result = solve(SHOP, objective=cost, iterations=40, seed=2)
    assert (distance(result.sequence), result.objective_value) == (0, -5 * scale)
    assert (result.optimal, result.lower_bound, result.iterations) == (False, -math.inf, 40)


@pytest.mark.parametrize("penalty", [1e6, math.inf])
@pytest.mark.parametrize("algorithm", ["auto", IteratedLocalSearch()], ids=["auto", "ils"])
def test_a_precedence_written_as_a_penalty_holds(form, algorithm, penalty):
    makespan = brils.Evaluator(SHOP, objective="makespan").cost
    a, b, c = np.array(solve(SHOP, iterations=2, seed=1).sequence)[[-1, 6, 0]].tolist()

    def cost(jobs):
        return makespan(jobs) + (0 if jobs.index(a) < jobs.index(b) < jobs.index(c) else penalty)

    for seed in range(3):
        result = solve(SHOP, objective=form(cost), algorithm=algorithm, iterations=5, seed=seed)
        assert result.objective_value == result.makespan
        assert all(math.isfinite(best.cost) for best in result.history)


def test_the_parts_left_out_go_by_the_cost(form):
    result = solve(SHOP, algorithm=IteratedLocalSearch(cost=form(distance)), iterations=20, seed=1)
    assert result.objective_value == distance(result.sequence) == 0
    assert "Objective    0 (custom)" in repr(result)


def test_the_published_parts_leave_a_deep_minimum():
    least = min(map(changeovers, itertools.permutations(range(7))))
    search = IteratedLocalSearch(cost=changeovers)
    for seed in range(10):
        stop = brils.parts.TargetCost(least)
        result = solve(SMALL, algorithm=search, iterations=1000, stop=stop, seed=seed)
        assert result.objective_value == least


def test_it_starts_from_the_best_for_the_shop():
    shop = brils.taillard(31)
    result = solve(shop, objective=brils.Evaluator(shop).cost, iterations=0, seed=1)
    assert result.objective_value <= solve(shop, algorithm="neh").total_cost


@pytest.mark.parametrize("workers", [1, 3])
def test_a_seed_and_iterations_fix_the_result(form, workers):
    settings = {"objective": form(changeovers), "iterations": 6, "seed": 3, "workers": workers}
    first, again = (solve(SHOP, **settings) for _ in range(2))
    assert course(first) == course(again)
    assert first.objective_value == changeovers(first.sequence)
    assert course(solve(SHOP, **settings | {"seed": 4})) != course(first)


def test_the_form_of_single_calls_plays_no_part():
    results = [
        solve(SHOP, objective=FORMS[name](changeovers), iterations=10, seed=1)
        for name in ("list", "c")
    ]
    assert course(results[0]) == course(results[1])


def test_every_worker_calls_and_the_best_of_all_is_kept(form):
    seen = {}

    def cost(jobs):
        seen.setdefault(threading.current_thread(), []).append(changeovers(jobs))
        return changeovers(jobs)

    result = solve(SHOP, objective=form(cost), iterations=1, seed=1, workers=3)
    assert len(seen) == 3
    assert min(map(len, seen.values())) == annealing.ITERATION
    assert result.objective_value == min(map(min, seen.values()))


@pytest.mark.parametrize("n_jobs", [1, 2, 6, 14])
def test_it_sees_only_orders_that_keep_first_and_before(form, n_jobs):
    pairs = [(5, 1), (1, 3), (4, 2)] if n_jobs > 5 else []
    shop, first, seen = brils.Instance(random_times(n_jobs, 3), before=pairs), [n_jobs - 1], []

    def is_allowed(jobs):
        return [jobs[0]] == first and all(jobs.index(a) < jobs.index(b) for a, b in pairs)

    def cost(jobs):
        seen.append(jobs.copy())
        jobs.reverse()  # its own to change
        return changeovers(jobs[::-1])

    result = solve(shop, objective=form(cost), first=first, iterations=10, seed=1)
    assert all(sorted(jobs) == list(range(n_jobs)) and is_allowed(jobs) for jobs in seen)
    assert result.optimal == (n_jobs <= 6)
    if result.optimal:
        orders = filter(is_allowed, itertools.permutations(range(n_jobs)))
        assert result.objective_value == min(map(changeovers, orders))


def test_an_allowed_start_is_never_lost(form):
    only = form(lambda jobs: 7 if jobs == HIDDEN else math.inf)
    names = [SHOP.job_names[job] for job in HIDDEN]
    result = solve(SHOP, objective=only, initial=names, iterations=5, seed=1)
    assert (result.sequence, result.objective_value) == (HIDDEN, 7)
    with pytest.raises(CostError, match="infinity for every sequence tried: give") as caught:
        solve(SHOP, objective=only, iterations=5, seed=1)
    assert caught.value.result is None


@pytest.mark.parametrize(
    "more",
    [
        {"units": [2, 1, 3, 2]},
        {"calendar": brils.Calendar([(50, 90)]), "due": range(0, 700, 50)},
        {"flow": "no-wait"},
    ],
    ids=["units", "calendar", "no-wait"],
)
@pytest.mark.parametrize("max_run", [None, 150])
def test_the_schedule_is_the_one_that_an_evaluator_costs(more, max_run):
    max_run = None if "flow" in more else max_run
    shop, model = SHOP._replace(**more), brils.RiskModel(min_break=5, max_run=max_run)
    evaluator, start = brils.Evaluator(shop, risk_model=model), solve(shop, iterations=2, seed=1)
    settings = {"risk_model": model, "plan_breaks": bool(max_run), "initial": start.schedule}
    result = solve(shop, objective=BatchCost(evaluator.costs), iterations=13, seed=1, **settings)
    assert result.schedule == brils.evaluate(shop, result.sequence, risk_model=model)
    assert result.objective_value == pytest.approx(result.total_cost)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda: math.nan, "must be a number, not nan, for the sequence"),
        (lambda: -math.inf, "above minus infinity"),
        (lambda: 1 / 0, "cost raised ZeroDivisionError"),
        (lambda: "low", "must be a number, not 'low'|a number for each row|TypeError"),
        (lambda: None, "must be a number, not None|a number for each row|TypeError"),
    ],
)
def test_a_fault_ends_the_run_and_the_best_is_kept(form, workers, fault, message):
    calls, hook, threads = itertools.count(), sys.unraisablehook, threading.active_count()
    cost = form(lambda jobs: fault() if next(calls) == 300 else changeovers(jobs))
    with pytest.raises(CostError, match=message) as caught:
        solve(SHOP, objective=cost, iterations=50, seed=1, workers=workers)
    best = caught.value.result
    assert best.objective_value == changeovers(best.sequence) < changeovers(range(14))
    assert (best.stop_reason, sys.unraisablehook) == ("error", hook)
    assert threading.active_count() == threads
    if "raised" in message:
        assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_a_batch_of_the_wrong_shape_is_named():
    with pytest.raises(CostError, match=r"for 1 it returned int64 of shape \(1, 14\)"):
        solve(SHOP, objective=BatchCost(lambda rows: rows), iterations=1)


def test_ctrl_c_keeps_the_best(form):
    calls = itertools.count()

    def cost(jobs):
        if next(calls) == 200:
            raise KeyboardInterrupt
        return changeovers(jobs)

    with pytest.raises(brils.Interrupted, match="the best cost so far") as caught:
        solve(SHOP, objective=form(cost), iterations=50, seed=1)
    best = caught.value.result
    assert (best.objective_value, best.stop_reason) == (changeovers(best.sequence), "interrupted")


def test_rules_and_callbacks_see_the_cost(form):
    settings, seen = {"objective": form(distance), "iterations": 100, "seed": 1}, []
    result = solve(SHOP, stop=brils.parts.TargetCost(20), callback=seen.append, **settings)
    assert result.stop_reason == "stop"
    assert [one.best_cost for one in seen] == [best.cost for best in result.history]
    assert all(one.best_cost == distance(one.best_sequence) for one in seen)
    assert seen[-1].best_cost <= 20 < seen[-2].best_cost
    assert solve(SHOP, callback=lambda _: True, **settings).stop_reason == "callback"


@pytest.mark.parametrize("algorithm", ["auto", IteratedLocalSearch()], ids=["auto", "ils"])
def test_no_call_begins_that_would_pass_the_time_limit(form, algorithm, monkeypatch):
    calls = []  # each takes a second, by a clock that stands still otherwise

    def cost(jobs):
        calls.append(jobs)
        return changeovers(jobs)

    for module in "brils.search.solving", run.__name__, "brils._core.custom_costs":
        monkeypatch.setattr(f"{module}.perf_counter", lambda: float(len(calls)))
    result = solve(SMALL, objective=form(cost), algorithm=algorithm, time_limit=40.5, seed=1)
    assert (len(calls), result.stop_reason) == (40, "time_limit")
    assert result.objective_value == min(map(changeovers, calls))


def test_a_c_function_gets_its_data():
    def cost(jobs, size, data):
        weights = ctypes.cast(data, ctypes.POINTER(ctypes.c_double))
        return sum(place * weights[jobs[place]] for place in range(size))

    weights = np.array([3.0, 1, 6, 2, 7, 5, 4])
    result = solve(SMALL, objective=CompiledCost(WITH_DATA(cost), weights), iterations=10, seed=1)
    assert result.sequence == (-weights).argsort().tolist()


def test_a_capsule_is_taken_by_its_signature():
    make = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p)
    capsule, function = make(("PyCapsule_New", ctypes.pythonapi)), FORMS["c"](distance)
    right, wrong = b"double (int32_t const *, Py_ssize_t)", b"float (int32_t const *, int)"
    result = solve(SHOP, objective=capsule(function, right, None), iterations=1, seed=1)
    assert result.objective_value == distance(result.sequence)
    with pytest.raises(InputError, match="not 'float"):
        solve(SHOP, objective=capsule(function, wrong, None))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([distance], "takes a numba cfunc"),
        ([ctypes.CFUNCTYPE(ctypes.c_int, JOBS, ctypes.c_ssize_t)(min)], r"not c_\w+ \(LP_c_"),
        ([ctypes.CFUNCTYPE(ctypes.c_double)(min)], r"not c_double \(\)"),
        ([PROTOTYPE()], "null pointer"),
        ([WITH_DATA(min)], "has a third argument"),
        ([PROTOTYPE(min), np.zeros(3)], "no third argument"),
        ([WITH_DATA(min), np.zeros(6)[::2]], "contiguous"),
    ],
)
def test_a_c_function_of_another_kind_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        CompiledCost(*arguments)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"plan_breaks": True, "risk_model": brils.RiskModel(min_break=5)}, "plan_breaks"),
        ({"uncertainty": brils.LogNormal(0.1)}, "uncertainty"),
        *(({"algorithm": name}, f'"{name}"') for name in ("brils", "ig", "neh", "milp")),
        ({"algorithm": IteratedLocalSearch(cost=distance)}, "give one"),
        ({"algorithm": IteratedLocalSearch(), "first": [0]}, r"\(first\)"),
    ],
)
def test_what_it_cannot_honour_is_refused_by_name(settings, message):
    with pytest.raises(InputError, match=message):
        solve(SHOP, objective=distance, iterations=1, **settings)


def test_only_solve_takes_one(tmp_path):
    old = brils.evaluate(SHOP, range(14))
    for call in (
        lambda: brils.replan(old, SHOP, now=100, objective=distance),
        lambda: brils.Evaluator(SHOP, objective=distance),
        lambda: brils.write_milp(SHOP, tmp_path / "shop.lp", objective=distance),
        lambda: brils.experiment.run([SHOP], objectives=distance, log=tmp_path / "log"),
        lambda: brils.export(solve(SHOP, objective=distance, iterations=0), tmp_path / "shop.lp"),
    ):
        with pytest.raises(InputError, match="a cost of your own"):
            call()


@pytest.mark.parametrize("shop", [SHOP, brils.Instance(random_times(4, 2))], ids=["open", "proved"])
def test_the_saved_result_has_the_cost_and_needs_no_function(shop, tmp_path):
    result = solve(shop, objective=lambda jobs: changeovers(jobs) + 0.25, iterations=2, seed=1)
    result.save(path := tmp_path / "result.json")
    record = json.loads(path.read_text(), parse_constant=pytest.fail)
    assert record["objective_value"] == changeovers(result.sequence) + 0.25
    loaded = brils.load_result(path)
    assert (loaded, loaded.objective_value) == (result, record["objective_value"])
    assert f"Objective    {record['objective_value']} (custom)" in repr(loaded)


def test_the_outputs_show_the_cost(tmp_path):
    for library in "matplotlib", "jinja2", "xlsxwriter":
        pytest.importorskip(library)
    result = solve(SMALL, objective=lambda jobs: jobs[0] + 0.625, iterations=1, seed=1)
    for ending in "csv", "xlsx", "html":
        brils.export(result, tmp_path / f"plan.{ending}")
    assert "0.625 (custom)" in (tmp_path / "plan.html").read_text(encoding="utf-8")
