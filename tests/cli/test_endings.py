"""A full disk, a closed pipe and a signal cost no earlier file, and print no traceback."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import brils

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and signals")

SOLVE = ["solve", "ta031", "--iterations=2"]
LONG_EXPERIMENT = ["experiment", "ta051", "--replicas=999", "--iterations=50", "--log=log"]
# Sends a signal to the command from inside its search, twice, as `timeout` does.
SIGNAL = """
import os, brils.search.run as module
def check(run):
    try:
        os.kill(os.getpid(), {0})
    finally:
        os.kill(os.getpid(), {0})
module.RunState.check = check
"""
# No file may grow past 1,000 bytes: a write fails in its middle, as on a full disk.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"


@pytest.fixture(autouse=True)
def _in_folders_of_its_own(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path_factory.mktemp("kept")))


def start(*arguments, prelude="", **streams):
    script = f"{prelude}\nfrom brils.cli import main\nmain()"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.Popen([sys.executable, "-Bc", script, *arguments], text=True, **streams)


def ending(process):
    """The exit code and stderr."""
    _, errors = process.communicate(timeout=120)
    assert "Traceback" not in (errors or "")
    assert "Exception" not in (errors or "")
    return process.returncode, errors


@pytest.mark.parametrize(
    ("name", "library"),
    [
        ("plan.json", "json"),
        ("plan.csv", "csv"),
        ("plan.xlsx", "xlsxwriter"),
        ("plan.html", "matplotlib"),
        ("plan.png", "matplotlib"),
        ("plan.lp", "highspy"),
        ("plan.mps", "highspy"),
    ],
)
def test_a_full_disk_leaves_the_earlier_file(name, library):
    pytest.importorskip(library)
    Path(name).write_text("earlier")
    code, errors = ending(start(*SOLVE, "-o", name, prelude=FULL_DISK))
    assert (code, f"{name}: the file can't be written" in errors) == (2, True)
    assert (os.listdir(), Path(name).read_text()) == ([name], "earlier")


def test_a_full_disk_leaves_the_earlier_runs_of_a_log():
    pytest.importorskip("scipy")
    code, errors = ending(start(*LONG_EXPERIMENT, "--workers=1", prelude=FULL_DISK))
    assert (code, "log: the file can't be written" in errors) == (2, True)
    assert len(brils.experiment.load("log").runs) == 1


def test_a_file_that_is_replaced_keeps_its_mode():
    Path("plan.json").touch(0o600)
    brils.solve(brils.taillard(1), iterations=0).save("plan.json")
    assert Path("plan.json").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("arguments", [SOLVE, [*SOLVE, "--json"], ["info"], ["--help"]])
def test_a_full_stdout_is_an_error(arguments):
    with open("/dev/full", "w") as full:
        code, errors = ending(start(*arguments, stdout=full))
    assert (code, errors.splitlines()[-1]) == (1, "Error: the output: No space left on device")


@pytest.mark.parametrize(("stream", "expected"), [("stdout", 1), ("stderr", 0)])
@pytest.mark.parametrize("fault", ["full", "closed pipe"])
def test_a_stream_that_fails_does_not_cost_the_file(stream, expected, fault):
    reading, writing = os.pipe()
    os.close(reading)
    with open("/dev/full", "w") as full, open(writing, "w") as pipe:
        process = start(*SOLVE, "-o", "plan.json", **{stream: full if fault == "full" else pipe})
        assert ending(process)[0] == expected
    assert brils.load_result("plan.json").iterations == 2


@pytest.mark.parametrize(
    ("redirection", "expected"), [("ta001 >&-", 0), ("ta001 2>&-", 0), ("- <&-", 2)]
)
def test_a_stream_may_be_closed_from_the_start(redirection, expected):
    command = ["sh", "-c", f'"$0" -m brils evaluate {redirection}', sys.executable]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert ending(process)[0] == expected


@pytest.mark.parametrize("command", ["solve", "pareto"])
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_saves_the_best_so_far(command, name):
    number = int(signal.Signals[name])
    prelude = f"import signal; signal.signal({number}, signal.SIG_DFL)" + SIGNAL.format(number)
    process = start(command, "ta051", "-o", "best.json", prelude=prelude)
    assert ending(process)[0] == 128 + number
    assert json.loads(Path("best.json").read_text())["instance"]["name"] == "ta051"


def test_a_signal_in_mid_write_leaves_the_earlier_file():
    Path("plan.json").write_text("earlier")
    prelude = "import os; os.fsync = lambda _: os.kill(os.getpid(), 15)"
    assert ending(start(*SOLVE, "-o", "plan.json", prelude=prelude))[0] == 143
    assert (os.listdir(), Path("plan.json").read_text()) == (["plan.json"], "earlier")


@pytest.mark.parametrize("kill", ["kill", "killpg"])
def test_sigterm_leaves_an_experiment_its_runs(kill):
    pytest.importorskip("scipy")
    process = start(*LONG_EXPERIMENT, "--workers=2", start_new_session=True)
    while not process.stderr.readline().startswith("1 of"):
        assert process.poll() is None
    getattr(os, kill)(process.pid, signal.SIGTERM)
    assert ending(process)[0] == 143
    assert brils.experiment.load("log").runs


def test_lack_of_memory_is_an_error():
    prelude = "import brils, numpy; brils.solve = lambda *_, **__: numpy.empty(2**62, 'u1')"
    code, errors = ending(start(*SOLVE, prelude=prelude))
    assert (code, errors.splitlines()[-1]) == (1, "Error: out of memory")
