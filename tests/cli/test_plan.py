"""`template` and `plan`, and the flags for shifts, units, precedence and max_run."""

import json
from datetime import date, datetime, timedelta

import pytest
from click.testing import CliRunner
from places import ROOT

import brils
from brils.cli import main

PLANT = str(ROOT / "examples" / "plant.xlsx")
SHEET = "Order,Saw,Oven 2\na,30,60\nb,20,45\nc,50,10\n"
START = "--start=2027-03-01 06:00"
DAY = 24 * 60


def run(*arguments, stdin=SHEET):
    return CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False)


def record(command, *flags, source="-", stdin=SHEET):
    limits = ["--iterations=1", "--seed=1"] * (command != "evaluate")
    done = run(command, source, "--json", *limits, *flags, stdin=stdin)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout), done.stderr


@pytest.fixture
def excel():
    pytest.importorskip("python_calamine")
    pytest.importorskip("xlsxwriter")


def test_a_template_replaces_no_file_unasked(excel, tmp_path):
    (path := tmp_path / "plant.xlsx").write_text("mine")
    done = run("template", str(path))
    assert (done.exit_code, "--force" in done.stderr, path.read_text()) == (2, True, "mine")
    assert run("template", str(path), "--force").exit_code == 0
    assert record("evaluate", source=str(path))[0]["instance"]["n_jobs"] == 16
    assert "must end in one of .xlsx" in run("template", str(tmp_path / "plant.csv")).stderr


def test_plan_takes_all_of_a_template_without_a_warning_as_solve_does_with_use_all(excel):
    planned, told = record("plan", source=PLANT)
    assert (planned["plan_breaks"], "Warning" in told) == (True, False)
    assert planned["risk_model"]["max_run"] == [300, None, None, 360, None]
    assert planned["start_date"][planned["sequence"][0]][0] == "2027-03-01T06:00:00"
    assert record("solve", "--use=all", source=PLANT)[0]["start"] == planned["start"]
    given, _ = record("evaluate", "--use=all", source=PLANT)
    assert given["risk_model"] == planned["risk_model"]
    assert given["total_cost"] > 2 * planned["total_cost"]
    assert "max_run" not in record("solve", source=PLANT)[0]["risk_model"]


def test_flags_add_to_a_template_or_say_what_they_replace(excel):
    flags = ["--units=welding=3", "--shifts=Laser=daily 0-24", "--holidays=2027-05-06"]
    flags += ["--closed=Laser 10 to 20", "--no-pause=Laser", "--max-run=Laser=none", "--tau=200"]
    found, told = record("evaluate", "--use=all", *flags, source=PLANT)
    calendar, model = found["instance"]["calendar"], found["risk_model"]
    assert found["instance"]["units"] == [1, 2, 3, 1, 3]
    assert calendar["closed"] == {"Laser": [[10, 20], [DAY, DAY + 120]]}
    assert (calendar["shifts"]["Laser"], len(calendar["shifts"])) == ("daily 0-24", 5)
    assert (len(calendar["holidays"]), set(calendar["pauses"])) == (5, {"Laser", "Powder coat"})
    assert (model["max_run"], model["min_break"]) == ([None, None, None, 360, None], 15)
    assert (model["tau"], model["weights"]) == (200, [0.2] * 5)
    for flag in "--units", "--shifts", "--max-run", "--tau":
        assert f"{flag} replaces" in told


def test_plan_picks_a_start_and_says_so():
    before, (found, told) = datetime.now(), record("plan")
    start = datetime.fromisoformat(found["instance"]["calendar"]["start"])
    assert before < start <= datetime.now() + timedelta(minutes=15)
    assert f"{start:%Y-%m-%d %H:%M}; --start sets another" in told
    assert ("--time-unit" in told, found["plan_breaks"]) == (True, False)
    assert record("plan", "--flow=no-wait")[0]["instance"]["flow"] == "no-wait"
    assert record("plan", "--min-break=5")[0]["plan_breaks"]
    assert not record("plan", "--min-break=5", "--no-plan-breaks")[0]["plan_breaks"]


def test_plan_takes_an_export_with_a_row_per_operation():
    export = "Order,Op,Work center,Run time (h),Due\n"
    export += "7,10,Saw,1,2027-03-01\n7,20,Mill,2,2027-03-01\n8,10,Mill,3,2027-03-02\n"
    shop = record("plan", START, stdin=export)[0]["instance"]
    assert (shop["times"], shop["due"], shop["skips"]) == ([[1, 2], [0, 3]], [18, 42], True)


def test_the_time_unit_holds_for_the_dates_of_the_file_too():
    dated = "Order,Saw,Oven,Due\na,1,2,2027-03-01 12:00\nb,2,1,2027-03-02 06:00\n"
    found, told = record("plan", START, "--time-unit=hours", stdin=dated)
    assert (found["instance"]["due"], "minutes" in told) == ([6, 24], False)
    done = run(
        "plan", "-", "--time-unit=hours", stdin=SHEET.replace(",Saw,Oven 2", ",A (min),B (min)")
    )
    assert (done.exit_code, "its times are in minutes" in done.stderr) == (2, True)


def test_the_flags_make_the_shop_that_python_would():
    flags = [START, "--shifts=Saw=Mon 6-7", "--shifts=Mon-Fri 6-14", "--shifts=Sat 6-7"]
    flags += ["--units=1,2", "--no-pause=oven 2", "--holidays=2027-03-02 to 2027-03-03,2027-03-08"]
    calendar = brils.Calendar(
        start="2027-03-01 06:00",
        shifts=["Mon 6-7", "Mon-Fri 6-14; Sat 6-7"],
        pauses=[True, False],
        holidays=[date(2027, 3, day) for day in (2, 3, 8)],
    )
    shop = brils.Instance([[30, 60], [20, 45], [50, 10]], calendar=calendar, units=[1, 2])
    assert record("evaluate", *flags)[0]["end"] == brils.evaluate(shop, [0, 1, 2]).end.tolist()


@pytest.mark.parametrize(
    ("text", "machines", "window"),
    [
        ("Oven 2 2027-03-01 08:00 to 12:00", ["Oven 2"], [120, 360]),
        ("saw: 2027-03-01T22:00 - 2027-03-02 00:00", ["Saw"], [960, 1080]),
        ("Saw=from 22:00 to 6am", ["Saw"], [960, DAY]),
        ("Saw 05:00-07:00", ["Saw"], [-60, 60]),
        ("Saw 02:00-03:00", ["Saw"], [1200, 1260]),
        ("Saw until noon", ["Saw"], [0, 360]),
        ("Saw Tue 8:00 to 24:00", ["Saw"], [DAY + 120, DAY + 1080]),
        ("Saw until Tuesday", ["Saw"], [0, DAY + 1080]),
        ("2027-03-02", ["Saw", "Oven 2"], [1080, 1080 + DAY]),
        ("all 2027-03-02 to 2027-03-03", ["Saw", "Oven 2"], [1080, 1080 + 2 * DAY]),
        ("Oven 2 10 to 14.5", ["Oven 2"], [10, 14.5]),
        ("10-14", ["Saw", "Oven 2"], [10, 14]),
    ],
)
def test_closed(text, machines, window):
    calendar = record("evaluate", START, "--closed", text)[0]["instance"]["calendar"]
    assert calendar["closed"] == {name: [window] for name in machines}


def test_first_before_and_cancel():
    assert record("solve")[0]["job_order"] == ["b", "a", "c"]
    assert record("solve", "--first=c")[0]["job_order"][0] == "c"
    assert record("solve", "--before=c,a,b")[0]["job_order"] == ["c", "a", "b"]
    assert record("solve", "--before=c,a", "--before=a,b", "--cancel=b")[0]["job_order"] == [
        "c",
        "a",
    ]


def test_max_run_forces_a_break():
    flags = "--min-break=7", "--max-run=Oven 2=100", "--objective=makespan", "--first=b,a,c"
    assert record("solve", "--plan-breaks", *flags)[0]["makespan"] == 20 + 115 + 7


def test_an_experiment_takes_max_run(tmp_path):
    pytest.importorskip("scipy")
    flags = ["--min-break=5", "--max-run=300", "--iterations=1", "--replicas=1", "--workers=1"]
    assert run("experiment", "ta001", f"--log={tmp_path / 'log'}", *flags).exit_code == 0
    settings = brils.experiment.load(tmp_path / "log").settings
    assert (settings["plan_breaks"], settings["risk_model"]["max_run"]) == (True, 300)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--units=1,2,3"], "--units has 3 values for 2 machines"),
        (["--units=0"], "--units takes whole numbers"),
        (["--units=Mill=2"], "--units: no machine is named 'Mill'"),
        (["--shifts=Mon 6-14"], "--shifts needs a start: give --start"),
        ([START, "--shifts=always"], "--shifts: can't read"),
        (["--holidays=2027-03-01"], "--holidays needs a start"),
        ([START, "--holidays=Easter"], "--holidays: 'easter' is no date"),
        (["--closed=Saw until 12:00"], "in --closed needs a start"),
        ([START, "--closed=Mill 1 to 2"], "--closed: can't read"),
        ([START, "--closed=Saw 8 to 12:00"], "--closed: can't read"),
        ([START, "--closed=Saw 12:00"], "--closed: can't read"),
        ([START, "--closed=Saw 9999-12-31 to Mon"], "--closed: can't read"),
        (["--closed=9 to 3"], "must end after it begins"),
        (["--no-pause=Mill"], "--no-pause: no machine"),
        (["--first=z"], "--first: no job is named 'z'"),
        (["--before=a"], "--before needs two jobs"),
        (["--before=a,b", "--before=b,a"], "--before has a cycle"),
        (
            ["--before=a,b", "--first=b"],
            "--first has job b ahead of job a, which must come before it (--before)",
        ),
        (["--cancel=a,b,c"], "--cancel leaves no job"),
        (["--max-run=x"], "--max-run takes numbers"),
        (["--max-run=99", "--min-break=1"], "--max-run forces breaks, so it needs --plan-breaks"),
        (["--max-run=50", "--min-break=1", "--plan-breaks"], "that machine's --max-run of 50"),
        (["--now=5"], "--from and --now go together"),
    ],
)
def test_an_error_names_the_flag(flags, message):
    done = run("solve", "-", "--iterations=1", *flags)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr
