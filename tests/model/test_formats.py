"""Files that earlier releases wrote must open, whole, in this one."""

import json
from dataclasses import asdict

import pytest
from click.testing import CliRunner
from places import DATA

import brils
from brils import parts
from brils.cli import main
from brils.experiment import log
from brils.model import record

RESULTS = sorted(DATA.glob("v*/*.json"))
LOGS = sorted(DATA.glob("v*/*.jsonl"))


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
