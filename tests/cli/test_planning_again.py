"""`--from` and `--now`."""

import shutil

import numpy as np
import pytest
from click.testing import CliRunner
from places import ROOT

import brils
from brils.cli import main

SHEET = "Order,Saw,Oven\na,60,120\nb,90,100\nc,100,60\nd,120,30\n"
SETTINGS = ["--start=2027-03-01 06:00", "--shifts=Mon-Fri 6-22", "--units=Oven=2"]
SETTINGS += ["--tau=150", "--min-break=10", "--max-run=300", "--objective=makespan=1,risk=2"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(SHEET)
    return tmp_path


def run(*arguments):
    arguments += ("--iterations=2", "--seed=1")
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def planned(*flags, source="orders.csv", command="plan"):
    """It is saved as plan.json, from which the next may start."""
    done = run(command, source, *flags, "-o", "plan.json")
    assert done.exit_code == 0, done.stderr
    return brils.load_result("plan.json"), done.stderr


def again(now, *flags, **where):
    return planned("--from=plan.json", f"--now={now}", *flags, **where)


@pytest.mark.parametrize("command", ["plan", "solve"])
@pytest.mark.parametrize("now", ["90", "07:30", "7.30am", "Mon 07:30", "2027-03-01 07:30"])
def test_the_old_plans_settings_are_kept(command, now):
    old, _ = planned(*SETTINGS)
    new, told = again(now, command=command)
    assert (new.replanning.now, new.objective, new.plan_breaks) == (90, old.objective, True)
    assert (new.schedule.instance, new.schedule.risk_model) == (
        old.schedule.instance,
        old.schedule.risk_model,
    )
    assert "Kept from plan.json: --units, --shifts." in told


def test_flags_go_before_the_old_plan():
    planned(*SETTINGS)
    new, _ = again(30, "--tau=99", "--units=Saw=2", "--objective=total")
    model = new.schedule.risk_model
    assert (model.tau, model.min_break, model.max_run) == (99, 10, 300)
    assert (new.schedule.instance.units, new.objective) == ((2, 2), "total")


def test_a_plan_without_dates_is_given_none():
    planned("--flow=blocking", "--before=d,a", command="solve")
    shop = again(10)[0].schedule.instance
    assert (shop.calendar, shop.flow, shop.before) == (None, "blocking", ((3, 0),))
    assert "Other than in plan.json: --before." in again(11, "--before=d,c")[1]


def test_a_rush_order_comes_next(folder):
    old, _ = planned(*SETTINGS)
    (folder / "orders.csv").write_text(SHEET + "rush,200,5\n")
    new, _ = again("06:30", "--first=rush")
    assert new.replanning.added == ("rush",)
    assert np.argsort(new.schedule.start[:, 0])[:2].tolist() == [old.sequence[0], 4]


def test_a_machine_is_down_until_noon():
    old, _ = planned(*SETTINGS)
    new, _ = again("10:00", "--closed=Saw until noon")
    starts, begun = new.schedule.start, old.schedule.start < 240
    assert np.array_equal(starts[begun], old.schedule.start[begun])
    assert new.schedule.instance.calendar.closed == {"Saw": ((240, 360),)}
    assert new.makespan >= old.makespan + 100


def test_a_cancelled_order_is_gone_and_its_return_is_told():
    old, _ = planned(*SETTINGS)
    name = old.schedule.instance.job_names[old.sequence[-1]]
    new, _ = again("06:30", f"--cancel={name}")
    assert (new.replanning.removed, new.schedule.instance.n_jobs) == ((name,), 3)
    assert f"left out {name}; if that holds, give --cancel" in again("06:40")[1]


def test_a_template_is_whole_but_downtime_that_has_begun_stays():
    pytest.importorskip("python_calamine")
    shutil.copy(ROOT / "examples" / "plant.xlsx", "plant.xlsx")
    old, _ = planned("--rates=0.1,0.2,0.3", source="plant.xlsx")
    flags = "--closed=Laser until 12:00", "--closed=Welding Tue", "--units=Assembly=4"
    begun = old.schedule.instance.job_names[old.schedule.start[:, 0].argmin()]
    again("Mon 10:00", *flags, f"--cancel={begun}", source="plant.xlsx")
    new, told = again("Mon 10:01", f"--cancel={begun}", "--units=Assembly=5", source="plant.xlsx")
    assert new.schedule.instance.calendar.closed == {"Laser": ((240, 360), (1440, 1560))}
    assert new.schedule.risk_model == old.schedule.risk_model
    assert "Warning: plan.json closed Welding from Tue 2027-03-02 00:00" in told
    assert "Other than in plan.json: --units." in told


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--now=07:00"], 'name the day, as in --now "2027-03-01 07:00" or --now "Mon 07:00"'),
        (["--now=2027-02-28 10:00"], "before the plan's start"),
        (["--now=soon"], "--now: 'soon' is no time"),
        (["--now=5", "--start=2027-03-02 06:00"], 'as with --start "2027-03-01 06:00"'),
        (["--now=5", "--time-unit=hours"], "the old plan counts in minutes"),
        (["--now=5", "--columns=Saw"], "the old plan is for the machines Saw, Oven"),
    ],
)
def test_refusals(flags, message):
    planned("--start=2027-03-01 06:00", "--shifts=Mon-Fri 6-9")
    done = run("plan", "orders.csv", "--from=plan.json", *flags)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr


def test_midnight_at_the_end_of_a_weekday_is_not_its_beginning():
    result, _ = planned(SETTINGS[0], "--closed=Oven Fri 14:00 to Sun 24:00")
    assert result.schedule.instance.calendar.closed == {"Oven": ((4 * 1440 + 480, 7 * 1440 - 360),)}


def test_a_misspelt_machine_is_no_weekday():
    done = run("plan", "orders.csv", SETTINGS[0], "--closed=Ovn 2027-03-01 08:00 to 12:00")
    assert (done.exit_code, "the machines are Saw, Oven" in done.stderr) == (2, True)


def test_a_chain_holds_when_its_middle_is_cancelled():
    result, _ = planned("--before=d,c,b,a", "--cancel=b,c")
    assert result.job_order == ["d", "a"]


def test_lost_priorities_are_told(folder):
    (folder / "ranked.csv").write_text("Order,Priority,Saw,Oven\na,2,60,120\nb,1,90,100\n")
    planned(SETTINGS[0], source="ranked.csv")
    assert "has priorities, and the shop has none" in again(0)[1]


def test_a_json_files_time_unit_holds_beside_a_start(folder):
    (folder / "shop.json").write_text('{"times": [[1, 2]], "time_unit": "hours"}')
    result, _ = planned(SETTINGS[0], source="shop.json", command="solve")
    assert result.schedule.instance.calendar.time_unit == "hours"


def test_an_experiment_does_not_write_over_its_input(folder):
    done = run("experiment", "orders.csv", "--log=log.jsonl", "-o", "orders.csv")
    assert (done.exit_code, (folder / "orders.csv").read_text()) == (2, SHEET)


def test_the_report_does_not_compare_with_an_order_that_first_forbids(folder):
    pytest.importorskip("matplotlib")
    for first in "a", "c":
        planned(f"--first={first}", "-o", "plan.html")
        assert ("Against the file" in (folder / "plan.html").read_text("utf-8")) == (first == "a")
