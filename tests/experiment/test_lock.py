"""A log has one writer at a time, and no writer erases a finished run."""

import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from brils import InputError, InputWarning, experiment

SETTINGS = {"algorithms": "neh", "replicas": 2, "iterations": 0, "workers": 1}
RIVAL = f"import brils, sys; brils.experiment.run('ta002', log=sys.argv[1], **{SETTINGS})"
# Is killed while it holds the log. Its forked child lives on until stdin is closed.
ORPHANING = f"""
import brils, os, sys
def fork_and_die(*_):
    if os.fork() == 0:
        print("forked", flush=True)
        sys.stdin.read()
    os.kill(os.getpid(), 9)
brils.experiment.run("ta001", log=sys.argv[1], progress=fork_and_die, **{SETTINGS})
"""


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.jsonl"


def run(log, shop="ta001", midway=None):
    """Calls `midway` between the two runs."""

    def progress(done, *_):
        if midway and done == 1:
            midway()

    return experiment.run(shop, log=log, progress=progress, **SETTINGS)


def run_elsewhere(log):
    return subprocess.run([sys.executable, "-c", RIVAL, log], capture_output=True, text=True)


def shops_in(log):
    return [one.instance for one in experiment.load(log).runs]


def assert_a_thread_is_refused(log):
    with ThreadPoolExecutor(1) as thread, pytest.raises(InputError, match="in use"):
        thread.submit(run, log, "ta002").result()


def test_reading_a_log_lets_no_other_process_in(log):
    def midway():
        assert shops_in(log) == ["ta001"]
        assert "in use by another experiment" in run_elsewhere(log).stderr

    run(log, midway=midway)
    assert shops_in(log) == ["ta001"] * 2


def test_a_second_thread_is_refused_under_any_name_and_leaves_the_lock(log):
    def midway():
        os.link(log, log.with_name("alias"))
        assert_a_thread_is_refused(log.with_name("alias"))
        assert "in use" in run_elsewhere(log).stderr

    run(log, midway=midway)
    assert len(run(log, "ta002").runs) == 4


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_that_outlives_a_killed_writer_holds_no_lock(log):
    command = [sys.executable, "-c", ORPHANING, log]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert (process.stdout.readline().strip(), process.wait()) == (b"forked", -9)
        assert len(run(log).runs) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs fcntl")
def test_a_file_system_without_locks_loses_no_run(log, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    def midway():
        assert_a_thread_is_refused(log)
        assert run_elsewhere(log).returncode == 0
        with log.open("ab") as file:
            file.write(b'{"instance": "torn')

    monkeypatch.setattr("fcntl.flock", unsupported)
    with pytest.warns(InputWarning, match="can't be locked"):
        run(log, midway=midway)
    assert shops_in(log) == ["ta001", "ta002", "ta002", "ta001"]


def test_windows_locks_a_byte_that_no_reader_needs(log, monkeypatch):
    from brils.experiment import lock

    held = set()

    def locking(descriptor, mode, count):
        span = os.lseek(descriptor, 0, os.SEEK_CUR), count
        if mode == "unlock":
            held.remove(span)
        elif span in held:
            raise PermissionError(errno.EACCES, "Permission denied")
        else:
            held.add(span)

    msvcrt = SimpleNamespace(locking=locking, LK_NBLCK="lock", LK_UNLCK="unlock")
    monkeypatch.setitem(sys.modules, "msvcrt", msvcrt)
    monkeypatch.setattr(lock, "sys", SimpleNamespace(platform="win32"))
    seen = []
    run(log, midway=lambda: seen.extend(held))
    assert (held, len(seen), seen[0][0] > 10**9) == (set(), 1, True)
    held.update(seen)  # as by another process
    with pytest.raises(InputError, match="in use"):
        run(log, "ta002")
    assert shops_in(log) == ["ta001"] * 2
