"""The command, as a user sees it."""

import contextlib
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from places import ROOT

import brils
from brils.cli import main
from brils.search.run import RunState

EXAMPLE = str(ROOT / "examples" / "machine_shop.csv")
ORDERS = str(ROOT / "examples" / "print_shop.csv")
CHANGEOVERS = str(ROOT / "examples" / "print_shop_changeovers.csv")
SMALL = "4,2,5\n3,6,1\n5,1,4\n2,6,3\n6,3,2\n"


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False)


def test_solve_prints_names_and_says_how_it_read_the_file():
    done = run("solve", EXAMPLE, "--iterations", "5", "--seed", "1")
    expected = brils.solve(brils.read(EXAMPLE), iterations=5, seed=1)
    names = [expected.schedule.instance.job_names[job] for job in expected.sequence]
    assert done.exit_code == 0
    assert f"Job order    {', '.join(names)}\n" in done.stdout
    assert done.stderr.startswith("Read 16 jobs (Drive shaft, ")


def test_json_is_a_saved_result(tmp_path):
    done = run("solve", "ta001", "--iterations=3", "--seed=1", "--objective=makespan", "--json")
    (tmp_path / "result.json").write_text(done.stdout)
    result = brils.load_result(tmp_path / "result.json")
    expected = brils.solve(brils.taillard(1), iterations=3, seed=1, objective="makespan")
    assert result.schedule == expected.schedule
    assert json.loads(done.stdout)["job_order"] == [f"J{job + 1}" for job in result.sequence]


@pytest.mark.parametrize(
    ("flags", "risk"),
    [
        ([], 74 / 15),
        (["--min-break", "2"], 77 / 15),
        (["--tau", "19", "--weights", "1,0,0"], 4),
        (["--tau", "1,99,99", "--thresholds", "5", "--rates", "3"], 20),
    ],
)
def test_evaluate_takes_the_risk_flags(flags, risk):
    record = json.loads(run("evaluate", "-", "--json", *flags, stdin=SMALL).stdout)
    assert (record["makespan"], record["risk_cost"]) == (25, risk)


@pytest.mark.parametrize("names", ["J5,J4,J3,J2,J1", "J5, J4, J3, J2, J1", "J5 J4 J3 J2 J1"])
def test_evaluate_takes_a_sequence_of_names(names):
    done = run("evaluate", "-", "--json", "--sequence", names, stdin=SMALL)
    assert json.loads(done.stdout)["sequence"] == [4, 3, 2, 1, 0]


def test_the_reading_names_the_fields_in_use():
    flags = "--use=all", "--changeovers", CHANGEOVERS, "--flow=blocking", "--json"
    done = run("evaluate", ORDERS, *flags)
    shop = brils.read(ORDERS, use="all", changeovers=CHANGEOVERS)._replace(flow="blocking")
    assert json.loads(done.stdout)["total_cost"] == brils.evaluate(shop, range(14)).total_cost
    assert done.stderr.splitlines(keepends=True)[0].endswith(
        ", with due dates, priorities (higher counts more), skips, changeovers, blocking flow.\n"
    )
    assert "give --use due,priority" in run("evaluate", ORDERS).stderr


def test_a_built_in_shop_takes_a_flow():
    shop = json.loads(run("evaluate", "ta001", "--flow=no-wait", "--json").stdout)["instance"]
    assert (shop["flow"], shop["best_known_makespan"]) == ("no-wait", None)
    assert "best known" in run("evaluate", "ta001", "--flow=buffered").stdout


def test_the_changeovers_are_not_written_over(file):
    path = str(file(Path(CHANGEOVERS).read_bytes()))
    assert "is the input" in run("evaluate", ORDERS, "--changeovers", path, "-o", path).stderr


@pytest.mark.parametrize(
    ("text", "saved"),
    [
        ("tardiness", "tardiness"),
        ("flow_time", "flow_time"),
        ("makespan=1,tardiness=5", {"makespan": 1, "risk": 0, "tardiness": 5, "flow_time": 0}),
    ],
)
def test_the_objective_is_a_name_or_weights(text, saved):
    done = run("solve", ORDERS, "--use=due", "--objective", text, "--iterations=2", "--json")
    assert json.loads(done.stdout)["objective"] == saved


def test_names_stay_text():
    done = run("evaluate", "-", stdin="Job,A\n[/bold],1\nred\x1b[31m,2\n")
    assert "[/bold], red\\x1b[31m" in done.stdout
    assert "\x1b" not in done.stdout + done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.csv"], "missing.csv: the file can't be read: no such file"),
        (["solve", "ta121"], "ta001 to ta120"),
        (["solve", "ta001", "--time-limit", "nan"], "time_limit must be a number"),
        (["solve", "ta001", "--iterations", "-1"], "iterations must be a whole number"),
        (["solve", "ta001", "--rates", "a,b"], "not numbers separated by commas"),
        (["solve", "ta001", "--weights", "1,2"], "weights has 2 values for 5 machines"),
        (["solve", "ta001", "--algorithm", "magic"], "'magic' is not one of"),
        (["solve", "ta001", "--objective", "speed"], "--objective must be one of 'total', "),
        (["solve", "ta001", "--objective", "makespan=x"], "weight of makespan must be a number"),
        (["solve", "ta001", "--flow", "fast"], "'fast' is not one of"),
        (["solve", "ta001", "--use", "due"], "has no due dates"),
        (["pareto", "-", "--use", "units"], "the file has no counts of machines"),
        (["evaluate", "-", "--changeovers", "none.csv"], "none.csv: the file can't be read"),
        (["evaluate", "-", "--sequence", "J1,J9"], "no job is named 'J9'"),
        (["evaluate", "-", "--sequence", "J1,J1"], "names 'J1' 2 times"),
        (["evaluate", "-", "--sequence", "J1,J2,J4"], "leaves out J3, J5"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    done = run(*arguments, stdin=SMALL)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_ctrl_c_prints_and_saves_the_best_and_exits_with_130(monkeypatch, tmp_path):
    def press(run):
        raise KeyboardInterrupt

    monkeypatch.setattr(RunState, "check", press)
    done = run("solve", "ta051", "--json", "-o", str(tmp_path / "best.json"))
    assert (tmp_path / "best.json").read_text() == done.stdout
    assert (done.exit_code, json.loads(done.stdout)["stop_reason"]) == (130, "interrupted")


def test_the_summary_compares_and_names_the_riskiest_machines():
    done = run("solve", "-", "--algorithm=neh", stdin="Job,A,B\nx,9,1\ny,1,9\nz,5,5\n")
    assert "Total cost   19\n" in done.stdout  # 16 + (0.2 * 15 + 0.2 * 15) / 2
    assert "Most risk    A 50%, B 50%\n" in done.stdout
    assert "29.6% below the file's order (27), 0.0% below NEH (19)\n" in done.stdout
    assert done.stderr == "Read 3 jobs (x, y, z) on 2 machines (A, B).\n  name: Job\n  time: A, B\n"


def test_what_is_left_out_is_told_on_stderr():
    done = run("evaluate", "-", "--columns", "B,A", stdin="Job,A,B,C\nx,9,1,2\ny,1,9,2\n")
    assert "left out column 4 ('C')" in done.stderr
    assert "2 machines (B, A)" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar_and_names_as_text(tmp_path):
    import pty

    shop = Path(EXAMPLE).read_text().replace("Drive shaft", "[/bold]")
    (tmp_path / "shop.csv").write_text(shop)
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "brils", "solve", tmp_path / "shop.csv", "--iterations=20"]
    env = os.environ | {"TERM": "xterm", "COLUMNS": "300"}
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=env) as process:
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert process.returncode == 0
    assert re.search(rb"best [0-9.]+ after.*Job order[^\n]*\[/bold\]", shown, re.DOTALL)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("no/plan.csv", "no such file"),
        ("plan.doc", "must end in"),
        ("dir.csv", "a folder"),
        ("shop.csv", "the input"),
    ],
)
def test_a_path_that_cannot_be_written_is_refused_before_the_search(
    path, message, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(brils, "solve", None)
    Path("shop.csv").write_text(SMALL)
    Path("dir.csv").mkdir()
    done = run("solve", "shop.csv", "-o", "fine.json", "-o", path)
    assert (done.exit_code, message in done.stderr) == (2, True)
    assert (sorted(os.listdir()), Path("shop.csv").read_text()) == (["dir.csv", "shop.csv"], SMALL)


@pytest.mark.parametrize("command", [["solve", "--iterations=2"], ["evaluate"]])
def test_report_makes_the_same_files_from_a_saved_result(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = run(*command, EXAMPLE, "--min-break=9", "-o", "a.json", "-o", "a.csv")
    again = run("report", "a.json", "-o", "b.json", "-o", "b.csv")
    assert (again.exit_code, again.stdout) == (0, first.stdout)
    for ending in ".json", ".csv":
        assert Path("a" + ending).read_bytes() == Path("b" + ending).read_bytes()


@pytest.mark.parametrize(("flags", "is_told"), [([], True), (["--min-break=5"], False)])
def test_a_gain_that_rests_on_short_gaps_is_pointed_out(flags, is_told):
    done = run("solve", "ta041", "--iterations=50", "--seed=1", *flags)
    assert ("gaps under 4.95" in done.stdout) == ("--min-break" in done.stdout) == is_told


def test_breaks_and_uncertainty_have_flags():
    flags = "solve", "ta001", "--iterations=3", "--json"
    record = json.loads(run(*flags, "--plan-breaks", "--min-break=9").stdout)
    assert (record["plan_breaks"], record["uncertainty"]) == (True, None)
    assert record["breaks"]
    assert json.loads(run(*flags, "--cv=0.1").stdout)["uncertainty"] == {"cv": 0.1}


@pytest.mark.parametrize("flag", ["--plan-breaks", "--cv=0.1"])
def test_the_milp_is_not_written_for_a_problem_that_it_does_not_model(flag, tmp_path):
    flags = "solve", "ta001", "--iterations=1", "--min-break=9", flag
    saved, model = str(tmp_path / "plan.json"), str(tmp_path / "model.lp")
    assert run(*flags, "-o", saved).exit_code == 0
    before_the_search = run(*flags, "-o", model)
    for done in before_the_search, run("report", saved, "-o", model):
        assert (done.exit_code, "MILP models neither" in done.stderr) == (2, True)
    assert (before_the_search.stdout, os.listdir(tmp_path)) == ("", ["plan.json"])


def test_an_objective_that_the_milp_lacks_is_refused_before_the_search(tmp_path):
    pytest.importorskip("highspy")
    model = str(tmp_path / "x.lp")
    done = run("solve", "ta001", "--iterations=1", "--objective=flow_time", "-o", model)
    assert "MILP can't allow for an objective with flow_time" in done.stderr
    assert (done.exit_code, done.stdout, os.listdir(tmp_path)) == (2, "", [])


@pytest.mark.parametrize("objective", ["tardiness", "makespan=1,tardiness=2"])
def test_tardiness_without_due_dates_is_refused(objective):
    done = CliRunner().invoke(main, ["solve", "ta001", "--objective", objective])
    assert done.exit_code == 2
    assert "add --use due" in done.stderr
