"""Experiments on a Dask cluster of our own, on loopback."""

import subprocess
import sys
from contextlib import ExitStack

import pytest
from test_experiment import COMMAND, assert_each_run_once, wait_for_lines

import brils

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture
def start(tmp_path):
    """Starts a process that ends with the test."""
    with ExitStack() as stack:

        def start(*command, **streams):
            process = subprocess.Popen(command, cwd=tmp_path, text=True, **streams)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def cluster():
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address=None, silence_logs=50
    ) as cluster:
        yield cluster


@pytest.fixture
def worker(start, cluster):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard"]
    return lambda: start(*command)


def error_of(process):
    errors = process.communicate(timeout=50)[1]
    assert (process.returncode, "Traceback" in errors) == (2, False), errors
    return errors


def test_no_run_is_lost_with_a_worker(start, cluster, worker, tmp_path):
    workers = [worker(), worker()]
    with distributed.Client(cluster) as client:
        client.wait_for_workers(2, timeout=100)
        process = start(*COMMAND, "--scheduler", cluster.scheduler_address)
        wait_for_lines(tmp_path / "log.jsonl", 4)
        assert all(client.processing().values())
    workers[0].kill()
    assert process.wait(100) == 0
    assert_each_run_once(tmp_path / "log.jsonl", 30)


def test_a_run_that_kills_too_many_workers_is_an_error(start, cluster, worker, tmp_path):
    cluster.scheduler.allowed_failures = 0
    doomed = worker()
    process = start(*COMMAND, "--scheduler", cluster.scheduler_address, stderr=subprocess.PIPE)
    wait_for_lines(tmp_path / "log.jsonl", 2)
    doomed.kill()
    assert "worker after worker died" in error_of(process)
    assert brils.experiment.load(tmp_path / "log.jsonl").runs


def test_no_workers_are_told_and_a_lost_scheduler_is_an_error(start, cluster):
    process = start(*COMMAND, "--scheduler", cluster.scheduler_address, stderr=subprocess.PIPE)
    assert "has no workers yet" in process.stderr.readline()
    assert process.stderr.readline().startswith("0 of 30")
    cluster.close()
    assert "was lost" in error_of(process)


@pytest.mark.parametrize("address", ["127.0.0.1", "nonsense://127.0.0.1:1"])
def test_a_malformed_address_is_refused(start, address):
    process = start(*COMMAND, "--scheduler", address, stderr=subprocess.PIPE)
    assert "no Dask scheduler answers" in error_of(process)
