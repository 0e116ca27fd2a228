"""An output that fails costs neither another output nor the result."""

import errno
import json
import os
import re
import tempfile
from pathlib import Path

import pytest
from click.testing import CliRunner

import brils
from brils.cli import display, main
from brils.report import sheets

SOLVE = ["solve", "ta001", "--iterations=1"]
EXPERIMENT = ["experiment", "ta001", "--iterations=0", "--replicas=1", "--workers=1", "--log=log"]
RESULT = brils.solve(brils.taillard(1), iterations=0)


@pytest.fixture(autouse=True)
def _in_folders_of_its_own(tmp_path, monkeypatch):
    for name in "work", "temp":
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))


@pytest.fixture
def open_in_excel(monkeypatch):
    """As on Windows, such a file can be neither renamed nor replaced."""

    def hold(name):
        def move(source, target, real=os.replace):
            if Path(target).name == name:
                raise PermissionError(errno.EACCES, "Access is denied")
            real(source, target)

        Path(name).write_text("earlier")
        monkeypatch.setattr(os, "rename", move)
        monkeypatch.setattr(os, "replace", move)

    return hold


def run(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def kept_in(message):
    (path,) = re.findall(r"kept in (.*?\.(?:json|csv))", str(message))
    return Path(path)


def test_a_file_that_is_open_elsewhere_is_refused_before_the_search(open_in_excel, monkeypatch):
    open_in_excel("plan.csv")
    monkeypatch.setattr(brils, "solve", None)
    done = run(*SOLVE, "-o", "plan.csv")
    assert (done.exit_code, "open in another program" in done.stderr) == (2, True)
    assert (os.listdir(), Path("plan.csv").read_text()) == (["plan.csv"], "earlier")


def test_a_file_that_is_opened_during_the_search_gets_a_neighbour(open_in_excel, monkeypatch):
    monkeypatch.setattr(brils, "solve", lambda *_, **__: open_in_excel("plan.csv") or RESULT)
    done = run(*SOLVE, "-o", "plan.csv", "-o", "other.csv")
    kept = kept_in(done.stderr)
    assert (done.exit_code, Path("plan.csv").read_text()) == (2, "earlier")
    assert sorted(os.listdir()) == ["other.csv", kept.name, "plan.csv"]
    assert kept.read_bytes() == Path("other.csv").read_bytes()


@pytest.mark.parametrize("fault", ["open", "no folder"])
@pytest.mark.parametrize("call", ["export", "Result.save", "Experiment.save"])
def test_python_calls_keep_what_they_cannot_write(call, fault, open_in_excel, tmp_path):
    save, name = RESULT.save, "plan.json"
    if call == "export":
        save, name = lambda path: brils.export(RESULT, path), "plan.csv"
    elif call == "Experiment.save":
        pytest.importorskip("scipy")
        run(*EXPERIMENT)
        save, name = brils.experiment.load("log").save, "plan.csv"
    save(name)
    expected = Path(name).read_bytes()
    open_in_excel(name)
    with pytest.raises(brils.InputError, match="can't be written") as caught:
        save(name if fault == "open" else f"gone/{name}")
    kept = kept_in(caught.value)
    assert kept.parent.samefile(tmp_path / ("work" if fault == "open" else "temp"))
    assert (kept.read_bytes(), Path(name).read_text()) == (expected, "earlier")


@pytest.mark.parametrize(
    ("error", "code", "cause"),
    [(RuntimeError("no latex\nmore"), 2, "RuntimeError: no latex"), (MemoryError(), 1, "memory")],
)
def test_no_kind_of_failure_costs_another_output(error, code, cause, monkeypatch):
    monkeypatch.setattr(sheets, "as_csv", failing(error))
    done = run(*SOLVE, "-o", "plan.csv", "-o", "plan.json")
    assert (done.exit_code, os.listdir()) == (code, ["plan.json"])
    assert re.search(f"plan.csv: the file can't be written: .*{cause}\n", done.stderr)
    assert "kept" not in done.stderr


def test_a_result_that_no_file_holds_is_kept_as_json(monkeypatch):
    monkeypatch.setattr(sheets, "as_csv", failing(RuntimeError()))
    kept = kept_in(run(*SOLVE, "-o", "plan.csv").stderr)
    assert brils.load_result(kept).iterations == 1
    again = run("report", str(kept), "-o", "plan.csv")
    assert (again.exit_code, "kept" in again.stderr) == (2, False)


def test_a_result_that_stdout_cannot_take_is_kept_as_json(monkeypatch):
    monkeypatch.setattr(display, "show_rows", failing(OSError(errno.ENOSPC, "No space left")))
    monkeypatch.setattr(display, "abandon", lambda _: None)
    done = run(*SOLVE)
    assert (done.exit_code, brils.load_result(kept_in(done.stderr)).iterations) == (1, 1)


def test_a_front_that_lacks_the_chosen_schedule_is_kept_as_json():
    done = run("pareto", "ta001", "--time-limit=0.01", "--choose=9999", "-o", "plan.csv")
    assert (done.exit_code, os.listdir()) == (2, [])
    assert json.loads(kept_in(done.stderr).read_text())["front"]


def test_an_experiments_outputs_do_not_depend_on_each_other(monkeypatch):
    pytest.importorskip("scipy")
    done = run(*EXPERIMENT, "-o", "figures.png", "-o", "a.md")
    assert (done.exit_code, "a figure needs two algorithms" in done.stderr) == (2, True)
    monkeypatch.setattr(display, "show_tables", failing(MemoryError()))
    assert run(*EXPERIMENT, "-o", "b.md").exit_code == 1
    assert sorted(os.listdir()) == ["a.md", "b.md", "log"]


@pytest.mark.skipif(os.name == "nt", reason="the working folder can't be removed there")
def test_a_result_is_kept_when_the_working_folder_is_gone():
    os.rmdir(os.getcwd())
    with pytest.raises(brils.InputError) as caught:
        RESULT.save("plan.json")
    assert brils.load_result(kept_in(caught.value)) == RESULT
