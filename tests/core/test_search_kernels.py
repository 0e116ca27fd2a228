"""The kernels of "auto" against the oracle and against enumeration, on every build."""

import itertools
from functools import cache

import numpy as np
import oracle
import pytest
from shops import KINDS, frozen, random_model, random_times, shuffled

import brils
from brils._core import dispatch
from brils._core.exhaustive import Exhaustive
from brils._core.greedy import IteratedGreedy
from brils.model.problem import Problem
from brils.search.auto.guides import table

TINY = [
    random_times(n, m, kind) for n, m in [(1, 3), (2, 1), (6, 2), (6, 5), (5, 35)] for kind in KINDS
]
TINY.append(random_times(3, 4) * 2)  # identical jobs
AMPLE = 10**9


def finish(step, start, work=10_000):
    sequence = np.array(start, dtype=np.int32)
    while not step.advance(sequence, work):
        pass
    assert sorted(sequence) == sorted(start)
    return sequence.tolist()


def orders(start, first, stop):
    for middle in itertools.permutations(start[first:stop]):
        yield [*start[:first], *middle, *start[stop:]]


@cache
def least_total(times, model, first=0):
    start = shuffled(len(times), 0)
    return min(oracle.total(times, order, model) for order in orders(start, first, len(times)))


def least_makespan(times, first, stop):
    return min(
        oracle.makespan(times, order) for order in orders(shuffled(len(times), 0), first, stop)
    )


@pytest.mark.parametrize("seed", [0, 1, 5])  # three thresholds each: a beam would merge more
@pytest.mark.parametrize("name", ["ForwardBeam", "RiskBeam"])
def test_a_forward_beam_with_room_for_all_finds_the_best(simd, name, seed):
    tried = 0
    for times in TINY:
        model = random_model(times, seed)
        shop = Problem(brils.Instance(times), model, "total").shop
        if name == "RiskBeam" and not dispatch.beams().suits_risk_beam(shop):
            continue
        beam, tried = getattr(dispatch.beams(), name)(shop, shop.kinds(), 2**24), tried + 1
        for first in {0, len(times) // 3}:
            beam.aim(table()["risk:uniform"], AMPLE, first)
            found = finish(beam, shuffled(len(times), 0))
            assert oracle.total(times, found, model) == least_total(frozen(times), model, first)
    assert tried > len(TINY) / 2


@pytest.mark.parametrize("picks_side", [False, True])
def test_a_makespan_beam_with_room_for_all_finds_the_best_or_proves_there_is_none(simd, picks_side):
    for times in TINY:
        n, problem = len(times), Problem(brils.Instance(times), None, "makespan")
        beam = dispatch.beams().MakespanBeam(problem.shop, problem.shop.kinds(), 2**24)
        start, guide = shuffled(n, 0), table()["makespan:uniform"]
        for first, stop in {(0, n), (n // 4, n - n // 4)}:
            least = least_makespan(times, first, stop)
            ticks = least / problem.ticks.unit
            for ceiling in np.inf, ticks:
                beam.aim(guide, AMPLE, first, stop, ceiling, picks_side)
                assert oracle.makespan(times, finish(beam, start)) == least
            beam.aim(guide, AMPLE, first, stop, ticks - 1, picks_side)
            assert (finish(beam, start), beam.exhaustive) == (start, True)


@pytest.mark.parametrize(("budget", "memory"), [(1000, 2**24), (AMPLE, 1000)])
def test_a_beam_short_of_work_or_memory_claims_no_proof(budget, memory):
    problem = Problem(brils.Instance(random_times(7, 5)), None, "makespan")
    beam = dispatch.beams().MakespanBeam(problem.shop, problem.shop.kinds(), memory)
    beam.aim(table()["makespan:uniform"], budget, 0, 7, np.inf, True)
    finish(beam, range(7))
    assert not beam.exhaustive


def test_iterated_greedy_finds_the_best_of_tiny_shops(build):
    for times in TINY:
        n, shop = len(times), Problem(brils.Instance(times), None, "makespan").shop
        inserter = dispatch.kernels_for(shop).VectorInserter(shop)
        search = IteratedGreedy(inserter, np.random.default_rng(0))
        search.aim(10, 2_000_000, 4)
        assert oracle.makespan(times, finish(search, range(n))) == least_makespan(times, 0, n)


@pytest.mark.parametrize("seed", range(4))
def test_branch_and_bound_finds_what_enumeration_does(seed):
    for times in TINY:
        model = random_model(times, seed)
        problem = Problem(brils.Instance(times), model, "total")
        search = Exhaustive(problem.shop)
        search.aim(np.inf, AMPLE)
        cost = oracle.total(times, finish(search, range(len(times)), work=100), model)
        assert float(cost) == pytest.approx(float(least_total(frozen(times), model)), rel=1e-14)
        assert (search.finished, search.progress) == (True, pytest.approx(1))


def solve_some(objective, workers):
    sequences = []
    for seed, (n, m, kind) in enumerate(
        [(45, 12, "uniform"), (70, 9, "zeros"), (21, 17, "uniform")]
    ):
        times = random_times(n, m, kind)
        model = random_model(times, 3 * seed)
        settings = {"objective": objective, "risk_model": model, "workers": workers}
        sequences.append(
            brils.solve(brils.Instance(times), iterations=20, seed=1, **settings).sequence
        )
    return sequences


@cache
def solve_some_on_the_baseline(objective, workers):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dispatch, "_active", dispatch.builds("baseline"))
        return solve_some(objective, workers)


@pytest.mark.parametrize("objective", ["total", "makespan"])
@pytest.mark.parametrize("workers", [1, 2])
def test_auto_gives_the_same_sequence_on_every_build(build, objective, workers):
    assert solve_some(objective, workers) == solve_some_on_the_baseline(objective, workers)
