"""Every kernel against the oracle, on every instruction set and lane width."""

from functools import cache, partial

import numpy as np
import oracle
import pytest
from shops import KINDS, SIZES, frozen, random_model, random_times, reaching, shuffled

import brils
from brils._core import dispatch, published, rivals
from brils.model.problem import Problem
from brils.parts import DestroyRebuild, Metropolis, Neh
from brils.search.run import ENDLESS

SHOPS = [random_times(n, m, kind) for n, m in SIZES for kind in KINDS] + [[[0, 0]] * 3]
EDGES = {2**16 - 1: 16, 2**16: 32, 2**31 - 1: 32, 2**31: 64, 2**46: 64}
SHOPS_AT_EDGES = [reaching(horizon, n, m) for horizon in EDGES for n, m in [(2, 2), (35, 3)]]

STEPS = {
    published.Neh: lambda times, start, rng: oracle.neh(times),
    published.BiasedNeh: lambda times, start, rng: oracle.neh(times, rng),
    published.EnhancedSwap: oracle.enhanced_swap,
    published.InsertionSearch: oracle.local_search,
    partial(rivals.DestroyRebuild, removed=4): oracle.destroy_rebuild,
    rivals.SmallSwaps: oracle.small_swaps,
}


@cache
def expected_step(kind, times, seed):
    return STEPS[kind](times, shuffled(len(times), seed), np.random.default_rng(seed))


@cache
def expected_insertions(times, seed, size):
    job, *others = shuffled(len(times), seed)[: size + 1]
    model = random_model(times, seed)
    costs = [float(oracle.total(times, s, model)) for s in oracle.insertions(others, job)]
    return model, others, job, costs


def check_step(kind, times, work=ENDLESS):
    shop = Problem(brils.Instance(times), None, "makespan").shop
    inserter = dispatch.kernels_for(shop).VectorInserter(shop)
    for seed in range(2):  # the second finds the first one's leavings in the scratch memory
        sequence = np.array(shuffled(len(times), seed), dtype=np.int32)
        step = kind(inserter, np.random.default_rng(seed))
        while not step.advance(sequence, work):
            assert sorted(sequence) == list(range(len(times)))
        assert sequence.tolist() == expected_step(kind, frozen(times), seed), times


def check_insertion_costs(times, seeds=range(4)):
    for seed in seeds:
        for size in {len(times) - 1, len(times) // 3}:
            model, others, job, expected = expected_insertions(frozen(times), seed, size)
            evaluator = brils.Evaluator(brils.Instance(times), risk_model=model)
            costs = evaluator.insertion_costs(others, job).tolist()
            assert costs == pytest.approx(expected, rel=1e-13), (times, model)
            assert costs == [evaluator.cost(s) for s in oracle.insertions(others, job)]


def check_costs(times, seeds=range(4)):
    for seed in seeds:
        evaluator = brils.Evaluator(brils.Instance(times), risk_model=random_model(times, seed))
        for rows, size in (67, len(times)), (3, len(times) // 2):
            sequences = np.array([shuffled(len(times), row) for row in range(rows)])[:, :size]
            assert evaluator.costs(sequences).tolist() == list(map(evaluator.cost, sequences))


def check_makespans(times):
    evaluator = brils.Evaluator(brils.Instance(times), objective="makespan")
    for size in len(times), (len(times) + 1) // 2:
        job, *others = shuffled(len(times), size)[:size]
        sequences = oracle.insertions(others, job)
        expected = makespans(frozen(times), frozen(sequences))
        assert evaluator.insertion_costs(others, job).tolist() == expected
        assert evaluator.costs(sequences).tolist() == expected


@cache
def makespans(times, sequences):
    return [oracle.makespan(times, sequence) for sequence in sequences]


@cache
def expected_descent(times, objective):
    cost = partial(oracle.total if objective == "total" else oracle.makespan, times)
    sequence = oracle.descend(shuffled(len(times), 1), cost)
    return sequence, float(cost(sequence))


def test_the_oracles_fast_insertion_is_the_plain_one():
    for times in SHOPS:
        job, *others = shuffled(len(times), 0)
        plain = min(oracle.insertions(others, job), key=partial(oracle.makespan, times))
        assert oracle.insert_best(times, others, job) == plain


@pytest.mark.parametrize("kind", STEPS)
def test_steps_make_the_oracles_moves(build, kind):
    for times in SHOPS:
        check_step(kind, times)


@pytest.mark.parametrize("kind", STEPS)
def test_pausing_a_step_changes_nothing(kind):
    for times in SHOPS:
        check_step(kind, times, work=1)


@pytest.mark.parametrize("kind", [published.Neh, published.InsertionSearch])
def test_jobs_move_within_and_between_long_stretches(build, kind):
    check_step(kind, random_times(130, 3, "zeros"))


def test_insertion_costs_are_exact(build):
    for times in SHOPS:
        check_insertion_costs(times)


def test_a_batch_costs_what_its_sequences_do(build):
    for times in SHOPS:
        check_costs(times)
        check_makespans(times)


@pytest.mark.parametrize("objective", ["total", "makespan"])
def test_improve_makes_the_oracles_moves(build, objective):
    for times in (times for times in SHOPS if len(times) * len(times[0]) < 90 and len(times) < 20):
        evaluator = brils.Evaluator(brils.Instance(times), objective=objective)
        found = evaluator.improve(shuffled(len(times), 1))
        assert found == expected_descent(frozen(times), objective), times


@pytest.mark.parametrize(("horizon", "bits"), EDGES.items())
def test_the_shops_at_the_edges_fill_their_lanes(horizon, bits):
    times = reaching(horizon, 35, 3)
    assert oracle.makespan(times, range(35)) == horizon
    assert dispatch.lane_bits(Problem(brils.Instance(times), None, "total").shop.largest) == bits


def test_nothing_overflows_at_a_lanes_edge(simd):
    for times in SHOPS_AT_EDGES:
        check_insertion_costs(times)
        check_costs(times)
        check_makespans(times)
        for kind in STEPS:
            check_step(kind, times)


def test_a_kernel_refuses_a_shop_too_wide_for_it(simd):
    shop = Problem(brils.Instance(reaching(2**16, 35, 3)), None, "total").shop
    narrow = dispatch.builds(simd).kernels[16]
    for kernel in narrow.VectorInserter, narrow.VectorScorer, narrow.BatchScorer:
        with pytest.raises(OverflowError, match="16 bits"):
            kernel(shop)


@pytest.mark.skipif("avx2" not in dispatch.AVAILABLE, reason="it loads the AVX2 builds")
def test_avx512_leaves_the_narrow_inserters_of_few_jobs_to_avx2(monkeypatch):
    avx2, stand_in = dispatch.builds("avx2"), dispatch.builds("baseline")
    monkeypatch.setattr(dispatch, "builds", lambda simd: stand_in)  # so that any processor will do
    for simd, narrow in ("avx512", avx2), ("baseline", stand_in):
        monkeypatch.setattr(dispatch, "_active", dispatch.fastest_builds(simd))
        for horizon, bits in EDGES.items():
            shop = Problem(brils.Instance(reaching(horizon, 2, 2)), None, "total").shop
            expected = (narrow if bits < 64 else stand_in).kernels[bits]
            assert type(dispatch.inserter_for(shop)) is expected.VectorInserter
            assert dispatch.kernels_for(shop) is stand_in.kernels[bits]
        many = Problem(brils.Instance([[1, 2]] * 200), None, "total").shop
        assert type(dispatch.inserter_for(many)) is stand_in.kernels[16].VectorInserter


@cache
def expected_search(times, objective):
    cost = partial(oracle.total if objective == "total" else oracle.makespan, times)
    return oracle.brils_search(times, cost, 40, np.random.default_rng(7))


@pytest.mark.parametrize("objective", ["total", "makespan"])
def test_brils_is_the_published_algorithm(build, objective):
    for kind in KINDS:
        times = random_times(14, 6, kind)
        result = brils.solve(
            brils.Instance(times), algorithm="brils", objective=objective, iterations=40, seed=7
        )
        assert result.sequence == expected_search(frozen(times), objective)


@pytest.mark.parametrize("objective", ["total", "makespan"])
@pytest.mark.parametrize(
    ("algorithm", "perturb", "t"),
    [
        ("ig", oracle.destroy_rebuild, 0.4),
        ("ig-d2t03", partial(oracle.destroy_rebuild, d=2), 0.3),
        ("ils98", oracle.small_swaps, 0.4),
        (
            brils.IteratedLocalSearch(
                construct=Neh(), perturb=DestroyRebuild(7), accept=Metropolis(5)
            ),
            partial(oracle.destroy_rebuild, d=7),
            5,
        ),
    ],
)
def test_the_rivals_are_the_published_algorithms(algorithm, perturb, t, objective):
    times = random_times(15, 9)
    cost = partial(oracle.total if objective == "total" else oracle.makespan, times)
    in_hours = brils.Instance(np.divide(times, 60))
    result = brils.solve(in_hours, algorithm=algorithm, objective=objective, iterations=60, seed=3)
    assert result.sequence == oracle.rival_search(
        times, cost, 60, np.random.default_rng(3), perturb, t
    )


@pytest.mark.parametrize("loss", [0.1, 2, 9])
def test_metropolis_goes_by_the_exponential(loss):
    accept = rivals.Metropolis(np.random.default_rng(0), 2)
    expected = np.random.default_rng(0).random(5000) < np.exp(-loss / 2)
    assert [accept(10 + loss, 10) for _ in expected] == expected.tolist()


def test_the_demon_spends_its_credit_once():
    demon = published.Demon()
    trials = [(11, 10), (10, 10), (7, 10), (7, 7), (11, 7), (10, 7), (11, 10)]
    assert [demon(*trial) for trial in trials] == [False, False, True, False, False, True, False]
