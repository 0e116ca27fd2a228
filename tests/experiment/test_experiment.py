"""Making an experiment's runs, and resuming them."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import oracle
import pytest
from click.testing import CliRunner
from shops import random_times

import brils
from brils import InputError, InputWarning, IteratedLocalSearch, experiment
from brils.cli import main
from brils.experiment.log import key_of
from brils.parts import DestroyRebuild

SHOPS = [brils.Instance(random_times(12, 4, seed=seed), name=f"shop{seed}") for seed in range(2)]
SETTINGS = {"algorithms": ["brils", "ig"], "replicas": 2, "iterations": 5, "workers": 1}
COMMAND = [sys.executable, "-m", "brils", "experiment", "20x20", "--algorithm=brils"]
COMMAND += ["--replicas=3", "--budget=0.0002", "--log=log.jsonl"]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.jsonl"


def run(log, instances=SHOPS, **changes):
    return experiment.run(instances, log=log, **SETTINGS | changes)


def outcomes(runs):
    return sorted((replace(one, runtime=0) for one in runs), key=key_of)


def backwards(instance, **_):
    return range(instance.n_jobs)[::-1]


def dies(instance, **_):
    os._exit(1)


def wait_for_lines(log, count):
    deadline = time.monotonic() + 100
    while not log.exists() or log.read_bytes().count(b"\n") < count:
        assert time.monotonic() < deadline
        time.sleep(0.005)


def assert_each_run_once(log, count):
    lines = log.read_text().splitlines()[1:]
    assert len(lines) == len(experiment.load(log).runs) == count


def test_every_run_is_logged_and_can_be_repeated_from_its_line(log):
    model = brils.RiskModel(min_break=4)
    runs = run(log, objectives=["total", "makespan"], risk_model=model).runs
    assert runs == experiment.load(log).runs
    assert (len(set(map(key_of, runs))), len({one.seed for one in runs})) == (16, 4)
    for one in runs:
        shop = SHOPS[int(one.instance[-1])]
        settings = {"algorithm": one.algorithm, "objective": one.objective, "seed": one.seed}
        assert (
            one.sequence == brils.solve(shop, iterations=5, risk_model=model, **settings).sequence
        )
        assert one.total_cost == float(
            oracle.total(shop.times.astype(int).tolist(), one.sequence, model)
        )
        assert one.versions["brils"] == brils.__version__


def test_the_papers_protocol(log):
    limits = []

    def spy(instance, time_limit, **_):
        limits.append(time_limit)
        return range(instance.n_jobs)

    experiment.run(SHOPS[0], log=log, algorithms={"spy": spy}, workers=1)
    assert limits == [0.01 * 48] * 10
    runs = experiment.run(
        log=log.with_name("all"), paper=True, replicas=1, budget=1e-9, workers=1
    ).runs
    assert len({one.instance for one in runs}) == 120
    assert {(one.algorithm, one.objective) for one in runs} == {
        ("brils", "makespan"),
        *((name, "total") for name in ("brils", "ig", "ig-d2t03", "ils98")),
    }


def test_any_executor_gives_the_same_runs(tmp_path):
    mine = {"back": backwards, "d6": IteratedLocalSearch(perturb=DestroyRebuild(6)), "auto": "auto"}
    alone = outcomes(run(tmp_path / "a", algorithms=mine).runs)
    assert outcomes(run(tmp_path / "b", algorithms=mine, workers=2).runs) == alone
    with ThreadPoolExecutor(3) as threads:
        assert (
            outcomes(run(tmp_path / "c", algorithms=mine, workers=None, executor=threads).runs)
            == alone
        )


def test_a_log_cut_at_any_byte_resumes(log):
    expected, whole = outcomes(run(log).runs), log.read_bytes()
    ends = [index for index, byte in enumerate(whole) if byte == ord("\n")]
    for size in {0, 1, 9, *range(30, len(whole), 211), *ends[:3], *(end + 1 for end in ends)}:
        log.write_bytes(whole[:size])
        calls = []
        run(log, progress=lambda *told, calls=calls: calls.append(told))
        kept = whole[:size].rfind(b"\n") + 1
        assert log.read_bytes()[:kept] == whole[:kept]
        assert [done for done, *_ in calls] == [*range(max(whole[:size].count(b"\n") - 1, 0), 9)]
        assert calls[-1] == (8, 8, 0)
        assert outcomes(experiment.load(log).runs) == expected
        assert_each_run_once(log, 8)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals and locks")
@pytest.mark.parametrize(("name", "exit_code"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_the_command_resumes_after_a_kill(log, name, exit_code):
    pytest.importorskip("scipy")
    command = [*COMMAND, "--workers=2"]
    with subprocess.Popen(command, cwd=log.parent, stderr=subprocess.PIPE, text=True) as process:
        wait_for_lines(log, 4)
        with pytest.raises(InputError, match="in use"):
            run(log)
        process.send_signal(getattr(signal, name))
        errors = process.communicate(timeout=60)[1]  # it ends only when the workers have too
    assert (process.returncode, "Traceback" in errors) == (exit_code, False)
    before = experiment.load(log).runs
    assert len(before) < 30
    done = subprocess.run(command, cwd=log.parent, capture_output=True, text=True, check=True)
    assert done.stderr.startswith(f"{len(before)} of 30 runs done")
    assert experiment.load(log).runs[: len(before)] == before
    assert_each_run_once(log, 30)


def test_a_worker_that_dies_is_an_error_and_leaves_a_log_that_resumes(log):
    with pytest.raises(InputError, match="a worker process died"):
        run(log, algorithms={"dies": dies}, workers=2)
    assert len(run(log).runs) == 8


def test_a_log_grows_by_more_of_anything(log):
    first = run(log, SHOPS[:1], algorithms=["ig"], replicas=1).runs
    grown = run(log).runs
    assert grown[:1] == first
    assert outcomes(grown) == outcomes(run(log.with_name("fresh")).runs)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"iterations": 6}, "run with iterations 5, not 6"),
        ({"budget": 1}, "budget null, not 1.0"),
        ({"seed": 1}, "seed 0, not 1"),
        ({"risk_model": brils.RiskModel(tau=9)}, "risk_model"),
        ({"instances": [brils.Instance([[1]], name="shop1")]}, "'shop1' with other times"),
        (
            {"algorithms": {"mine": partial(backwards, d=2)}},
            r"backwards\(d=1\), not backwards\(d=2\)",
        ),
    ],
)
def test_changed_settings_are_noticed(log, changes, message):
    run(log, algorithms={"mine": partial(backwards, d=1)})
    before = log.read_bytes()
    with pytest.raises(InputError, match=message):
        run(log, **changes)
    assert log.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: "my notes", "is no log"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 4'), "upgrade brils"),
        (lambda text: text.replace('"seed"', '"sede"', 2), "line 1: it lacks 'seed'"),
        (lambda text: text.replace('"replica": 2', '"replica": []'), "line 6.*replica is"),
        (lambda text: text + "{\n", "line 10 can't be read"),
    ],
)
def test_a_file_that_is_no_whole_log_is_left_alone(log, spoil, message):
    run(log)
    log.write_text(text := spoil(log.read_text()))
    for call in run, experiment.load:
        with pytest.raises(InputError, match=message):
            call(log)
    assert log.read_text() == text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"algorithms": ["magic"]}, "must be one of"),
        ({"algorithms": [backwards]}, "needs a name"),
        ({"algorithms": {"ig": backwards}}, "taken"),
        ({"algorithms": {"mine": lambda *_, **__: 0}, "workers": 2}, "another process"),
        ({"algorithms": {"mine": lambda shop: 0}}, r"'mine' must take \(instance, .*'objective'"),
        ({"algorithms": {"mine": lambda shop, depth, **_: 0}}, "'mine' must take .*'depth'"),
        ({"algorithms": {"mine": IteratedLocalSearch}}, "'mine' must take"),
        ({"replicas": 0}, "at least"),
        ({"budget": -1}, "budget must be above zero"),
        ({"risk_model": brils.RiskModel(weights=[1])}, "1 values for 4 machines"),
        ({"instances": "missing.txt"}, "can't be read"),
    ],
)
def test_a_faulty_request_makes_no_log(log, changes, message):
    with pytest.raises(InputError, match=message):
        run(log, **changes)
    assert not log.exists()


def test_a_failing_run_is_named_and_loses_no_other(log):
    mine = {"ig": "ig", "short": lambda *_, **__: [0]}
    with (
        ThreadPoolExecutor(2) as threads,
        pytest.raises(InputError, match=r"short on shop.: the seq"),
    ):
        run(log, algorithms=mine, workers=None, executor=threads)
    assert {one.algorithm for one in experiment.load(log).runs} == {"ig"}


def test_instances_come_from_names_files_and_folders(log, tmp_path):
    for name, text in {
        "a/x.csv": "A,B\n1,2\n3,4",
        "a/b/x.csv": "A,B\n5,6\n7,9",
        "a/README": "Hello",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    with pytest.warns(InputWarning, match="left out .*README"):
        runs = run(log, ["ta003-ta004", "ta004", tmp_path / "a"], algorithms="neh", replicas=1).runs
    assert sorted(one.instance for one in runs) == ["ta003", "ta004", "x", "x (2)"]


@pytest.mark.parametrize(
    ("name", "code", "message"),
    [("narrow", "def solve(shop): ...", "must take (instance, *"), ("torn", "def (", "torn.py")],
)
def test_the_command_refuses_a_faulty_algorithm_in_a_line(name, code, message, log, monkeypatch):
    pytest.importorskip("scipy")
    monkeypatch.chdir(log.parent)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    log.with_name(f"{name}.py").write_text(code)
    flags = ["ta001", f"--algorithm={name}:solve", "--workers=1", "--log", log.name]
    done = CliRunner().invoke(main, ["experiment", *flags])
    assert (done.exit_code, message in done.stderr, log.exists()) == (2, True, False)


def test_the_command_takes_a_users_algorithm_and_reports_from_the_log(log, monkeypatch):
    pytest.importorskip("scipy")
    monkeypatch.chdir(log.parent)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    log.with_name("rival.py").write_text("def solve(shop, **_): return range(shop.n_jobs)")
    flags = ["ta001", "--algorithm=rival:solve", "--workers=1", "--replicas=1", "--min-break=15"]
    first = CliRunner().invoke(main, ["experiment", "--log", log.name, *flags])
    again = CliRunner().invoke(main, ["experiment", "--log", log.name, "-o", "tables.md"])
    assert (first.exit_code, again.exit_code, again.stdout) == (0, 0, first.stdout)
    assert "1867.4" in first.stdout
    assert json.loads(log.read_text().splitlines()[0])["format_version"] == 1
    assert os.path.exists("tables.md")
