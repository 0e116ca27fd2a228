"""Experiments on shops with dates, changeovers and flows, and under every objective."""

import json
from itertools import product

import pytest
from click.testing import CliRunner
from places import ROOT
from shops import random_times

import brils
from brils import InputError, experiment
from brils.cli import main
from brils.experiment.log import as_logged
from brils.experiment.sources import digest
from brils.model.fields import FIELDS
from brils.model.objective import from_text, value_of

pytest.importorskip("scipy")
pytest.importorskip("matplotlib")

TIMES = random_times(8, 3, "zeros")
GIVEN = {
    "release": [0, 50] * 4,
    "due": [100, None] * 4,
    "priority": [1, 2, 3, 4] * 2,
    "skips": True,
    "changeovers": brils.Changeovers([[0, 9], [20, 0]], families=[0, 1] * 4),
    "flow": "blocking",
}
SHOPS = {
    "all": brils.Instance(TIMES, name="all", **GIVEN),
    "no-wait": brils.Instance(TIMES, name="no-wait", **GIVEN | {"flow": "no-wait"}),
}
WEIGHTS = brils.Objective(makespan=1, tardiness=5)
OBJECTIVES = ["total", "makespan", "tardiness", "flow_time", WEIGHTS]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.jsonl"


def run(log, shops=(SHOPS["all"],), **changes):
    settings = {"algorithms": "neh", "replicas": 1, "iterations": 1, "workers": 1}
    return experiment.run(shops, log=log, **settings | changes)


def test_runs_are_logged_and_tabled_by_their_own_objective(log):
    outcome = run(log, SHOPS.values(), algorithms=["auto", "ig"], objectives=OBJECTIVES)
    assert outcome.runs == experiment.load(log).runs
    assert json.loads(log.read_text().splitlines()[0])["format_version"] == 2
    tables = outcome.tables(by_instance=True)
    nouns = "total", "makespan", "tardiness", "flow time", "objective makespan=1,tardiness=5"
    assert [table.title for table in tables[:5]] == [f"Results for the {noun}" for noun in nouns]
    for one in outcome.runs:
        schedule = brils.evaluate(SHOPS[one.instance], one.sequence)
        assert (one.tardiness, one.flow_time) == (schedule.tardiness, schedule.flow_time)
        table = tables[OBJECTIVES.index(objective := from_text(one.objective))]
        row = table.rows[list(SHOPS).index(one.instance)]
        assert row[table.headings.index(f"{one.algorithm} BEST1")] == value_of(objective, schedule)
    *parts, total = tables[5].rows[0][1:5]
    assert (tables[5].headings[3], sum(parts)) == ("MKSP1 tardiness", pytest.approx(total))
    outcome.save(log.with_name("figures.svg"))
    assert "Tardiness" in log.with_name("figures.svg").read_text()


def test_a_function_is_given_the_objective_and_its_schedule_is_costed_as_a_sequence(log):
    def delayed(shop, objective, **_):
        seen.append(objective)
        return brils.evaluate(shop, range(8), start=brils.evaluate(shop, range(8)).start + 7)

    seen = []
    texts = [WEIGHTS, "tardiness=5.0, makespan=1"]
    (one,) = run(log, algorithms={"mine": delayed}, objectives=texts).runs
    assert (seen, one.tardiness) == ([WEIGHTS], brils.evaluate(SHOPS["all"], range(8)).tardiness)


def test_every_field_changes_the_digest(log):
    given = GIVEN | {"calendar": brils.Calendar([(5, 9)]), "units": 2, "before": [(1, 0)]}
    shops = [brils.Instance(TIMES, **{name: given[name]}) for name in FIELDS]
    shops.append(brils.Instance(TIMES))
    assert len(set(map(digest, shops))) == len(run(log, shops).runs) == len(FIELDS) + 1
    with pytest.raises(InputError, match="other times or fields"):
        run(log, shops[::-1])


def test_a_tardiness_of_zero_counts_though_it_has_no_gap():
    from matplotlib.figure import Figure

    rest = {"seed": 0, "runtime": 0, "iterations": 0, "n_jobs": 2, "n_machines": 2, "digest": ""}
    rest |= {"recipe": "", "versions": {}, "sequence": [], "objective": "tardiness", "replica": 1}
    rest |= {"makespan": 1, "risk_cost": 0, "total_cost": 1}
    late = {"ig": {"a": 0, "b": 10}, "mine": {"a": 5, "b": 20}}
    runs = [
        experiment.Run(instance=shop, algorithm=name, tardiness=late[name][shop], **rest)
        for name, shop in product(late, "ab")
    ]
    outcome = experiment.Experiment({"risk_model": as_logged(brils.RiskModel())}, runs)
    assert outcome.tables()[1].rows[0][2:4] == [0, 2]
    assert list(outcome.plot(6, Figure().subplots()).lines[0].get_ydata()) == [100] * 5


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("flow_time", ..., "lacks 'flow_time'"),
        ("flow_time", None, "flow_time must be a number"),
        ("tardiness", -1, "negative"),
        ("objective", "speed=1", "a term of objective"),
    ],
)
def test_a_damaged_line_is_named(log, key, value, message):
    run(log)
    heading, line = log.read_text().splitlines()
    spoiled = {k: v for k, v in (json.loads(line) | {key: value}).items() if v is not ...}
    log.write_text(f"{heading}\n{json.dumps(spoiled)}\n")
    with pytest.raises(InputError, match=f"line 2.*{message}"):
        experiment.load(log)


def test_the_command_takes_weights_and_a_flow(log):
    command = ["experiment", "ta001", "--algorithm=neh", "--replicas=1", "--workers=1"]
    command += ["--iterations=0", "--flow=no-wait", f"--log={log}"]
    wrong = CliRunner().invoke(main, [*command, "--objective=makespan=x"])
    assert (wrong.exit_code, "weight of makespan" in wrong.stderr, log.exists()) == (2, True, False)
    done = CliRunner().invoke(main, [*command, "--objective=flow_time=0.5,makespan=1"])
    assert "Results for the objective makespan=1,flow_time=0.5" in done.stdout
    (one,) = experiment.load(log).runs
    shop = brils.Instance(brils.taillard(1).times, flow="no-wait")
    assert (one.instance, one.makespan) == ("ta001", brils.evaluate(shop, one.sequence).makespan)


@pytest.mark.filterwarnings("ignore::brils.InputWarning")
@pytest.mark.parametrize("use", [None, "due", "all"])
def test_the_command_reads_the_fields_that_it_is_told_to_use(log, use):
    orders = ROOT / "examples" / "print_shop.csv"
    command = ["experiment", str(orders), "--algorithm=neh", "--replicas=1", "--workers=1"]
    command += ["--iterations=0", f"--log={log}", *[f"--use={use}"] * bool(use)]
    assert CliRunner().invoke(main, command).exit_code == 0
    (one,) = experiment.load(log).runs
    shop = brils.read(orders, use=use)
    assert one.digest == digest(shop)
    assert one.total_cost == brils.evaluate(shop, one.sequence).total_cost


@pytest.mark.parametrize(
    ("fields", "objective", "name"),
    [
        *(({name: GIVEN[name]}, "total", name) for name in GIVEN if name != "priority"),
        ({}, "flow_time", "flow_time"),
    ],
)
def test_what_the_milp_lacks_is_refused_before_the_log_is_made(log, fields, objective, name):
    shop = brils.Instance(TIMES, name="mine", **fields)
    with pytest.raises(InputError, match=f"exact on mine: the MILP can't allow for .*{name}"):
        run(log, [shop], algorithms={"neh": "neh", "exact": "milp"}, objectives=[objective])
    assert not list(log.parent.iterdir())


def test_shops_differ_if_their_calendars_name_other_machines(tmp_path):
    calendar = brils.Calendar({"Saw": [(5, 15)]})
    shops = [
        brils.Instance([[10, 20]], machine_names=names, calendar=calendar)
        for names in (["Saw", "Mill"], ["Mill", "Saw"])
    ]
    settings = {"algorithms": "neh", "replicas": 1, "iterations": 1, "workers": 1}
    outcome = brils.experiment.run(shops, log=tmp_path / "log", **settings)
    assert sorted(run.makespan for run in outcome.runs) == [35, 40]
