"""Builds outside Cython modules against the installed package."""

import importlib
import math
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import oracle
import pytest
from places import ROOT
from shops import random_times, shuffled

import brils

pytest.importorskip("Cython")

PROBE = """
from brils.capi cimport Kernel, job_t, kernel_for

def probe(evaluator, job_t a, job_t b, job_t job, Py_ssize_t size=2):
    cdef Kernel kernel = kernel_for(evaluator)
    cdef job_t[2] jobs = [a, b]
    cdef double cost = -1
    return kernel.cost(jobs, size), kernel.best_insertion(jobs, size, job, &cost), cost
"""
TIMES = [[time / 4 for time in row] for row in random_times(20, 4)]
SHOP = brils.Instance(TIMES)


@pytest.fixture(scope="module")
def outside(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outside")
    shutil.copy(ROOT / "examples" / "greedy.pyx", folder / "outside.pyx")
    with open(folder / "outside.pyx", "a") as source:
        source.write(PROBE)
    # An editable install hides the package from Cython, which looks along sys.path.
    env = os.environ | {"PYTHONPATH": str(Path(brils.__file__).parents[1]), "CFLAGS": "-O0"}
    command = [sys.executable, "-m", "Cython.Build.Cythonize", "-i", "outside.pyx"]
    subprocess.run(command, cwd=folder, env=env, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        return importlib.import_module("outside")


@pytest.mark.parametrize(
    ("objective", "cost"), [("total", oracle.total), ("makespan", oracle.makespan)]
)
def test_the_example_inserts_as_the_oracle_does(outside, objective, cost):
    exact, order, expected = [list(map(oracle.exact, row)) for row in TIMES], shuffled(20, 0), []
    for job in order:
        expected = min(oracle.insertions(expected, job), key=partial(cost, exact))
    found = outside.build(brils.Evaluator(SHOP, objective=objective), order)
    assert found == (expected, float(cost(exact, expected)))


def test_the_kernel_checks_its_jobs(outside):
    evaluator = brils.Evaluator(SHOP)
    costs = evaluator.insertion_costs([3, 1], 2)
    assert outside.probe(evaluator, 3, 1, 2) == (
        evaluator.cost([3, 1]),
        costs.argmin(),
        costs.min(),
    )
    for job in 3, 20, -1:
        assert outside.probe(evaluator, 3, 1, job)[1:] == (-1, -1)
    for faulty in (3, 3, 2), (3, 20, 2), (-1, 1, 2), (3, 1, 2, -1):
        cost, position, _ = outside.probe(evaluator, *faulty)
        assert math.isnan(cost)
        assert position == -1
    with pytest.raises(brils.InputError, match="evaluator must be"):
        outside.probe(SHOP, 3, 1, 2)
