"""Kernel speed beside the scalar yardstick. Run with `pytest benchmarks`.

Every case checks that its answer is the yardstick's, so a ratio compares equal work.
"""

from collections.abc import Callable
from functools import cache
from timeit import timeit

import numpy as np
import pytest
from numpy.typing import NDArray
from pytest_benchmark.fixture import BenchmarkFixture
from scalar import Scalar

import brils
from brils._core import dispatch, published
from brils.model.problem import Problem
from brils.search.run import ENDLESS

ITERATIONS = {"20x5": 2000, "100x20": 30, "500x20": 3, "800x60": 1}

pytestmark = [
    pytest.mark.parametrize("build", dispatch.AVAILABLE),
    pytest.mark.parametrize("unit", ["minutes", "seconds"]),
    pytest.mark.parametrize("size", ITERATIONS),
]
Race = Callable[[Callable[[], object], Callable[[], object]], None]


@cache
def shop(size: str, unit: str) -> brils.Instance:
    """Uniform times of 1 to 99 minutes, which to the second need 32-bit lanes."""
    n, m = map(int, size.split("x"))
    scale = 60 if unit == "seconds" else 1
    return brils.Instance(np.random.default_rng(0).integers(scale, 99 * scale + 1, (n, m)))


@cache
def local_optimum(size: str, unit: str) -> NDArray[np.int32]:
    result = brils.solve(shop(size, unit), algorithm="brils", iterations=0, seed=0)
    return np.array(result.sequence, dtype=np.int32)


@pytest.fixture
def race(
    benchmark: BenchmarkFixture,
    request: pytest.FixtureRequest,
    monkeypatch: pytest.MonkeyPatch,
    size: str,
    unit: str,
    build: str,
) -> Race:
    monkeypatch.setattr(dispatch, "_active", dispatch.builds(build))

    def time_in_turns(yardstick: Callable[[], object], ours: Callable[[], object]) -> None:
        """A round of one, then a round of the other, so that both meet the same noise."""
        bits = dispatch.lane_bits(Problem(shop(size, unit), None, "total").shop.largest)
        task = request.node.originalname.removeprefix("test_")
        benchmark.group = f"{task} {size} {unit} ({bits}-bit)"
        np.testing.assert_array_equal(ours(), yardstick())
        seconds = [timeit(yardstick, number=1)]
        rounds = min(max(int(0.6 / seconds[0]), 2), 1000)
        benchmark.pedantic(
            ours, setup=lambda: seconds.append(timeit(yardstick, number=1)), rounds=rounds
        )
        benchmark.extra_info["scalar_seconds"] = min(seconds)

    return time_in_turns


def test_neh(race: Race, size: str, unit: str) -> None:
    """Sorting and construction. Both sides have their scratch memory already."""
    instance = shop(size, unit)
    core, rng = Problem(instance, None, "makespan").shop, np.random.default_rng(0)

    inserter = dispatch.kernels_for(core).VectorInserter(core)

    def ours() -> object:
        sequence = np.empty(instance.n_jobs, dtype=np.int32)
        published.Neh(inserter, rng).advance(sequence, ENDLESS)
        return sequence

    race(Scalar(instance).neh, ours)


def test_iterations(race: Race, size: str, unit: str) -> None:
    """A whole call of `solve`, Python included, from a local optimum."""
    instance, iterations = shop(size, unit), ITERATIONS[size]
    scalar = Scalar(instance)
    start = local_optimum(size, unit)
    settings = {"algorithm": "brils", "initial": start, "iterations": iterations, "seed": 1}
    race(
        lambda: scalar.brils(start, iterations, seed=1),
        lambda: brils.solve(instance, **settings).sequence,
    )


def race_insertion_costs(race: Race, instance: brils.Instance) -> None:
    """Through `Evaluator`, checks included."""
    scalar, evaluator = Scalar(instance), brils.Evaluator(instance)
    start = scalar.neh()
    others, job = start[:-1], int(start[-1])
    race(
        lambda: scalar.insertion_costs(others, job),
        lambda: evaluator.insertion_costs(others, job),
    )


def test_insertion_costs(race: Race, size: str, unit: str) -> None:
    race_insertion_costs(race, shop(size, unit))


def test_insertion_costs_with_dates(race: Race, size: str, unit: str) -> None:
    """Every job has a release date, a due date and a priority, and about half are late."""
    times, rng = shop(size, unit).times, np.random.default_rng(1)
    n, span = len(times), int(times.sum(axis=0).max())
    dates = {
        "release": rng.integers(span // 10, size=n),
        "due": rng.integers(span * 4 // 3, size=n),
    }
    race_insertion_costs(race, brils.Instance(times, priority=rng.integers(1, 6, n), **dates))


def test_costs(race: Race, size: str, unit: str) -> None:
    """256 random sequences through `Evaluator`, checks included."""
    instance = shop(size, unit)
    scalar, evaluator = Scalar(instance), brils.Evaluator(instance)
    rows = np.tile(np.arange(instance.n_jobs), (256, 1))
    sequences = np.random.default_rng(0).permuted(rows, axis=1)
    narrow = sequences.astype(np.int32)
    race(lambda: scalar.costs(narrow), lambda: evaluator.costs(sequences))
