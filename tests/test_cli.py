"""The command, as a user sees it."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import brils
from brils.cli import main
from brils.search.run import Run

EXAMPLE = str(Path(__file__).parents[1] / "examples" / "machine_shop.csv")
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
        (["evaluate", "-", "--sequence", "J1,J9"], "no job is named 'J9'"),
        (["evaluate", "-", "--sequence", "J1,J1"], "names 'J1' 2 times"),
        (["evaluate", "-", "--sequence", "J1,J2,J4"], "leaves out J3, J5"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    done = run(*arguments, stdin=SMALL)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_ctrl_c_prints_the_best_and_exits_with_130(monkeypatch):
    def press(run):
        raise KeyboardInterrupt

    monkeypatch.setattr(Run, "check", press)
    done = run("solve", "ta051", "--json")
    assert (done.exit_code, json.loads(done.stdout)["stop_reason"]) == (130, "interrupted")
