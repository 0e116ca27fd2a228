"""Files that earlier releases wrote must open, whole, in this one."""

import copy
import json
import pickle
from dataclasses import asdict

import numpy as np
import pytest
from click.testing import CliRunner
from places import DATA

import brils
from brils import parts
from brils.cli import main
from brils.experiment import log
from brils.model import fields, record

RESULTS = sorted(DATA.glob("v*/*.json"))
LOGS = sorted(DATA.glob("v*/*.jsonl"))
V2_SHOPS = "weights.json", "no_wait.json"
WEIGHTED = json.loads((DATA / "v2" / "weights.json").read_text())

TIMES = [[4, 2, 9], [1, 6, 0], [3, 0, 4], [2, 1, 1], [6, 3, 2]]
LATER_FIELDS = {
    "before": [(3, 0), (0, 2)],
    "calendar": brils.Calendar([(10, 14)], start="2027-03-01 06:00", shifts="Mon-Fri 6:00-6:20"),
    "units": [2, 1, 3],
}
WEIGHTS = brils.Objective(makespan=1, risk=2, tardiness=5, flow_time=0.1)
EVERY_FIELD = {
    "release": [0, 6, 0, 0, 20.5],
    "due": [10, 15, None, -2, 30],
    "priority": [1, 2, 1, 0.5, 3],
    "skips": True,
    "changeovers": brils.Changeovers(
        {"white": {"red": 2}, "red": {"white": 3.5}},
        families=["red", "white", "red", "white", "white"],
        current=["red", None, "white"],
    ),
    "flow": "blocking",
}


def name_of(path):
    return f"{path.parent.name}/{path.name}"


def test_every_version_of_each_format_has_a_stored_file():
    for paths, newest in (RESULTS, record.FORMAT_VERSION), (LOGS, log.FORMAT_VERSION):
        first_lines = [json.loads(path.read_text().splitlines()[0]) for path in paths]
        assert {line["format_version"] for line in first_lines} == set(range(1, newest + 1))


@pytest.mark.parametrize("path", RESULTS, ids=name_of)
def test_a_stored_result_keeps_every_value(path, tmp_path):
    done = CliRunner().invoke(main, ["report", str(path), "-o", str(tmp_path / "again.json")])
    assert done.exit_code == 0, done.stderr
    stored, again = (json.loads(one.read_text()) for one in (path, tmp_path / "again.json"))
    del stored["brils_version"], stored["format_version"]
    assert {key: again[key] for key in stored} == stored
    assert brils.read(path).times.tolist() == stored["instance"]["times"]


def test_a_stored_result_loads_in_python():
    result = brils.load_result(DATA / "v1" / "breaks.json")
    assert (result.makespan, result.total_cost, result.optimal) == (30.5, 32.3, True)
    assert result.schedule.breaks[0] == (0, 7, 7.5, 5)
    assert brils.load_result(DATA / "v1" / "lognormal.json").uncertainty == brils.LogNormal(0.1)


@pytest.mark.parametrize("path", LOGS, ids=name_of)
def test_a_stored_log_keeps_every_value(path):
    heading, *lines = map(json.loads, path.read_text().splitlines())
    outcome = brils.experiment.load(path)
    assert outcome.settings == heading["settings"]
    for run, line in zip(outcome.runs, lines, strict=True):
        assert {key: asdict(run)[key] for key in line} == line


def test_a_stored_log_is_resumed_with_the_same_seeds(tmp_path):
    *lines, last = (DATA / "v1" / "experiment.jsonl").read_bytes().splitlines(keepends=True)
    (tmp_path / "log").write_bytes(b"".join(lines))
    mine = brils.IteratedLocalSearch(perturb=parts.DestroyRebuild(2), accept=parts.Metropolis(0.5))
    outcome = brils.experiment.run(
        ["ta001", DATA / "v1" / "solve.json"],
        algorithms={"brils": "brils", "mine": mine},
        objectives=["total", "makespan"],
        replicas=1,
        iterations=3,
        log=tmp_path / "log",
        workers=1,
    )
    assert len(outcome.runs) == len(lines)
    for key in "instance", "algorithm", "objective", "seed", "digest", "recipe":
        assert getattr(outcome.runs[-1], key) == json.loads(last)[key]


def test_a_stored_log_of_version_1_grows_by_new_objectives(tmp_path):
    stored = (DATA / "v1" / "experiment.jsonl").read_bytes()
    (path := tmp_path / "log").write_bytes(stored)
    settings = {"algorithms": "brils", "replicas": 1, "iterations": 3, "workers": 1}
    outcome = brils.experiment.run("ta001", objectives=["total", "flow_time"], log=path, **settings)
    *old, new = brils.experiment.load(path).runs
    assert path.read_bytes().startswith(stored)
    assert (*old, new) == outcome.runs
    assert {(run.tardiness, run.flow_time) for run in old} == {(0, None)}
    assert new.flow_time == brils.evaluate(brils.taillard(1), new.sequence).flow_time


def test_a_stored_log_of_version_2_is_resumed_with_the_same_digests(tmp_path):
    *lines, last = (DATA / "v2" / "experiment.jsonl").read_bytes().splitlines(keepends=True)
    (tmp_path / "log").write_bytes(b"".join(lines))
    shops = [brils.load_result(DATA / "v2" / name).schedule.instance for name in V2_SHOPS]
    settings = {"algorithms": "neh", "replicas": 1, "iterations": 3, "workers": 1}
    objectives = ["total", "tardiness", WEIGHTS]
    outcome = brils.experiment.run(shops, objectives=objectives, log=tmp_path / "log", **settings)
    assert len(outcome.runs) == len(lines)
    for key in "instance", "objective", "seed", "digest":
        assert getattr(outcome.runs[-1], key) == json.loads(last)[key]


def test_a_stored_result_of_version_2_loads_in_python():
    result = brils.load_result(DATA / "v2" / "weights.json")
    assert result.objective == WEIGHTS
    assert result.schedule.instance == brils.Instance(TIMES, name="everything", **EVERY_FIELD)


@pytest.mark.parametrize(
    ("given", "objective"),
    [
        *(({name: value}, "total") for name, value in (EVERY_FIELD | LATER_FIELDS).items()),
        ({"changeovers": brils.Changeovers(np.arange(75).reshape(3, 5, 5), current=4)}, "makespan"),
        ({"changeovers": brils.Changeovers([[0, 2], [3, 0]], families=[1] * 5)}, "makespan"),
        (EVERY_FIELD, WEIGHTS),
        (EVERY_FIELD | LATER_FIELDS, WEIGHTS),
        (EVERY_FIELD | {"flow": "no-wait", "skips": False}, "tardiness"),
        ({}, "flow_time"),
        ({}, brils.Objective(makespan=1)),
    ],
)
@pytest.mark.parametrize("unit", [1, 1 / 60, 2**0.5])
def test_a_result_survives_saving_and_pickling(given, objective, unit, tmp_path):
    shop = brils.Instance(np.multiply(TIMES, unit), **given)
    result = brils.solve(shop, objective=objective, iterations=1, seed=1)
    result.save(path := tmp_path / "plan.json")
    assert json.loads(path.read_text())["format_version"] == 2
    for again in brils.load_result(path), pickle.loads(pickle.dumps(result)):
        assert (again, repr(again), hash(again)) == (result, repr(result), hash(result))
        assert record.as_json(again) == path.read_text()


def test_every_field_is_tried():
    assert EVERY_FIELD.keys() | LATER_FIELDS.keys() == fields.FIELDS.keys()


def test_a_plain_shop_is_saved_as_version_1_with_the_same_instance():
    stored = json.loads((path := DATA / "v1" / "solve.json").read_text())
    again = json.loads(record.as_json(brils.load_result(path)))
    assert (again["format_version"], again["instance"]) == (1, stored["instance"])
    assert again.keys() - stored.keys() == {
        "tardiness",
        "flow_time",
        "completion",
        "objective_value",
    }
    assert again["total_cost"] == pytest.approx(again["makespan"] + again["risk_cost"])


def spoiled(place, value):
    """The stored record with another value at a place, or with none for `...`."""
    whole = part = copy.deepcopy(WEIGHTED)
    for key in place[:-1]:
        part = part[key]
    part[place[-1]] = value
    if value is ...:
        del part[place[-1]]
    return json.dumps(whole)


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (["format_version"], 3, "upgrade brils"),
        (["instance", "dew"], [1] * 5, "instance has 'dew'"),
        (["instance", "due"], [1], "due has 1 values for 5 jobs"),
        (["instance", "priority", 1], -1, "priority of job J2 must not be negative"),
        (["instance", "release", 0], 900, "job J1 .* before its release"),
        (["instance", "flow"], "fast", "flow must be one of"),
        (["instance", "changeovers"], [[0]], "changeovers must be an object"),
        (["instance", "changeovers", "labels"], ..., "changeovers lacks 'labels'"),
        (["instance", "changeovers", "families", 0], "blue", "'blue', which has no row"),
        (["objective", "speed"], 1, "objective has 'speed'"),
        (["objective", "risk"], ..., "objective lacks 'risk'"),
        (["objective", "risk"], "1", "weight of risk must be a number"),
        (["objective"], [], "objective must be one of"),
    ],
)
def test_damage_to_version_2_is_named(place, value, message, file):
    with pytest.raises(brils.InputError, match=f"shop.txt: .*{message}"):
        brils.load_result(file(spoiled(place, value)))


def places_in(part):
    keys = part if isinstance(part, dict) else [0] if isinstance(part, list) and part else []
    for key in keys:
        yield [key]
        yield from ([key, *rest] for rest in places_in(part[key]))


def test_any_damage_to_version_2_is_refused_or_loads_soundly(file):
    refused = 0
    for place in places_in({key: WEIGHTED[key] for key in ("instance", "objective")}):
        for value in ..., None, True, -1, 1e308, 10**400, "x", [], [[]], {}, {"a": 1}, np.nan:
            path = file(spoiled(place, value))
            try:
                brils.read(path)
                result = brils.load_result(path)
            except brils.InputError:
                refused += 1
            else:
                parts = result.makespan + result.risk_cost + result.tardiness
                assert result.total_cost == pytest.approx(parts)
    assert refused > 250


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"Job,Saw\nShaft,18\n", "no saved result.*brils solve"),
        (b"PK\x03\x04\xff\xfe", "no saved result"),
        (b"", "no saved result"),
        (b"12", "no saved result"),
        (b"[[1, 2], [3, 4]]", "no saved result"),
        (b'{"times": [[1, 2]]}', "no result of solve"),
        (LOGS[0].read_bytes(), "log of an experiment.*brils experiment --log"),
        (RESULTS[0].read_bytes()[:200], r"cut short or damaged at line 1, column \d+"),
    ],
    ids=["csv", "workbook", "empty", "number", "matrix", "shop", "log", "torn"],
)
def test_a_file_that_is_no_result_is_told_apart(content, message, file):
    path = file(content)
    with pytest.raises(brils.InputError, match=message) as caught:
        brils.load_result(path)
    done = CliRunner().invoke(main, ["report", str(path)])
    assert (done.exit_code, done.stderr) == (2, f"Error: {caught.value}\n")
