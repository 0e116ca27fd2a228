"""Searches beside each other give the results that they give alone."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from threading import Barrier

import pytest

import brils

SHOP = brils.taillard("ta031")
REQUESTS = [
    {},
    {},
    {"objective": "makespan"},
    {"workers": 3},
    {"algorithm": "brils"},
    {"algorithm": "ig", "workers": 2},
    {"plan_breaks": True, "risk_model": brils.RiskModel(min_break=15)},
    {"uncertainty": brils.LogNormal(0.1)},
]


def outcome(shop, number):
    result = brils.solve(shop, iterations=40, seed=number, **REQUESTS[number])
    return result.schedule, result.expected_total_cost, [best[1:] for best in result.history]


@pytest.fixture(scope="module")
def alone():
    return [outcome(SHOP, number) for number in range(8)]


def test_eight_threads_at_once(alone):
    barrier, interval = Barrier(8), sys.getswitchinterval()

    def together(number):
        barrier.wait()
        return outcome(SHOP, number)

    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as threads:
            assert list(threads.map(together, range(8))) == alone
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_processes_however_they_are_started(method, alone):
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as processes:
        assert list(processes.map(outcome, [SHOP] * 8, range(8))) == alone
