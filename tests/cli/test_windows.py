"""What the command does on Windows alone, by mocks."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

import brils
from brils.cli import main

EXPERIMENT = ["--algorithm=neh", "--iterations=0", "--replicas=1", "--log=log"]


class WindowsSys:
    platform = "win32"

    def __getattr__(self, name):
        return getattr(sys, name)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command from `sys.argv`, which is all that click would expand."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("click.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    for module in "cli.ending", "cli.experiment", "experiment.executors":
        monkeypatch.setattr(import_module(f"brils.{module}"), "sys", WindowsSys(), raising=False)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["brils", *arguments])
        with pytest.raises(SystemExit) as caught:
            main()
        return caught.value.code

    return run


@pytest.mark.parametrize("name", ["%SAW%", "$SAW", "s*", "sho?.csv", "~"])
def test_names_are_not_expanded(name, run, monkeypatch, capsys):
    monkeypatch.setenv("SAW", "Mill")
    Path("shop.csv").write_text(f"Job,{name},Mill\nx,9,1\ny,1,7\n")
    assert run("evaluate", "shop.csv", "--columns", name) == 0
    assert f"1 machines ({name})" in capsys.readouterr().err


def test_a_path_may_start_at_home(run, tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path))
    assert (run("evaluate", "ta001", "-o", "~/plan.csv"), os.listdir()) == (0, ["plan.csv"])


def test_an_experiments_instances_may_have_wildcards(run):
    pytest.importorskip("scipy")
    for name in "a1", "a2", "b[1]", "b1":
        Path(f"{name}.csv").write_text("A,B\n1,2\n3,4")
    assert run("experiment", "a*.csv", "b[1].csv", "ta001", "--workers=1", *EXPERIMENT) == 0
    shops = {one.instance for one in brils.experiment.load("log").runs}
    assert shops == {"a1", "a2", "b[1]", "ta001"}


@pytest.mark.parametrize("flags", [[], ["--workers=62"]])
def test_a_pool_has_no_more_processes_than_windows_allows(flags, run, monkeypatch):
    pytest.importorskip("scipy")
    sizes = []
    monkeypatch.setattr("brils.experiment.running.usable_cores", lambda: 128)
    monkeypatch.setattr(
        "brils.experiment.executors.ProcessPoolExecutor",
        lambda size, **_: sizes.append(size) or ThreadPoolExecutor(1),
    )
    assert (run("experiment", "ta001", *flags, *EXPERIMENT), sizes) == (0, [61])
