"""What the Evaluator takes and refuses. Its kernels are tested in test_kernels.py."""

import copy
import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracle
import pandas as pd
import pytest
from plants import SMALL_SIZES, full_cases, random_cases
from shops import random_times, shuffled

import brils
from brils import InputError

TIMES = random_times(200, 12)
EVALUATOR = brils.Evaluator(brils.Instance(TIMES), risk_model=brils.RiskModel(min_break=5))
JOBS = [4, 127, 2, 7]
COST = float(oracle.total(TIMES, JOBS, brils.RiskModel(min_break=5)))


def forms(rows):
    """The same numbers in every kind of integer array."""
    for dtype in "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">i4", ">u8", object:
        array = np.array(rows, dtype)
        yield array
        yield np.asfortranarray(array)
        yield np.repeat(array, 2, axis=-1)[..., ::2]
        yield array[..., ::-1].copy()[..., ::-1]
        yield np.broadcast_to(array, array.shape)  # read-only
    yield np.frombuffer(b"\0" + np.array(rows).tobytes(), int, offset=1).reshape(np.shape(rows))


def test_any_list_or_integer_array_is_a_sequence():
    others = [tuple(JOBS), list(np.array(JOBS)), pd.Series(JOBS)]
    for jobs in [JOBS, *others, *forms(JOBS)]:
        assert EVALUATOR.cost(jobs) == COST
        assert EVALUATOR.improve(jobs) == EVALUATOR.improve(JOBS)
        assert EVALUATOR.insertion_costs(jobs, 0)[0] == EVALUATOR.cost([0, *JOBS])
        assert list(jobs) == [4, 127, 2, 7]
    assert EVALUATOR.cost(iter(JOBS)) == COST
    assert EVALUATOR.cost(np.array([199, 128], np.uint8)) == EVALUATOR.cost([199, 128])


def test_any_table_is_a_batch():
    rows = [JOBS, JOBS[::-1]]
    for table in [rows, iter(rows), pd.DataFrame(rows), *forms(rows)]:
        assert EVALUATOR.costs(table).tolist() == [COST, EVALUATOR.cost(JOBS[::-1])]


def test_nothing_costs_nothing():
    assert EVALUATOR.cost([]) == 0
    assert EVALUATOR.improve([]) == ([], 0)
    assert EVALUATOR.costs([[], []]).tolist() == [0, 0]
    assert EVALUATOR.costs([]).shape == EVALUATOR.costs(np.zeros((0, 200), int)).shape == (0,)


@pytest.mark.parametrize(
    "jobs",
    [
        [1, 1],
        [0, -1],
        [200],
        [2**70],
        [True],
        [0.5],
        ["1"],
        [*range(200), 0],
        range(10**4),
        np.array([2**32]),
        np.array([2**63], np.uint64),
        np.array([1.0]),
        np.array([True]),
        np.array([1], "M8[s]"),
        np.array([[1]]),
        np.array(1),
        np.zeros(5000, int),
        None,
    ],
    ids=lambda jobs: repr(jobs)[:24],
)
def test_what_is_no_sequence_is_refused(jobs):
    for call in EVALUATOR.cost, EVALUATOR.improve, lambda jobs: EVALUATOR.costs([jobs]):
        with pytest.raises(InputError):
            call(jobs)
    if isinstance(jobs, np.ndarray):
        with pytest.raises(InputError):
            EVALUATOR.costs(jobs[None])


def test_a_batch_names_its_faulty_row():
    table = np.tile(np.arange(200), (70, 1))
    table[68, 5] = 9
    with pytest.raises(InputError, match="sequence 68 has job 9 twice: positions 5 and 9"):
        EVALUATOR.costs(table)
    with pytest.raises(InputError, match="sequence 1 has 1 jobs, not 2"):
        EVALUATOR.costs([[0, 1], [0]])


@pytest.mark.parametrize(("job", "message"), [(2, "already in"), (200, "numbered 0 to 199")])
def test_the_job_to_insert_is_checked(job, message):
    with pytest.raises(InputError, match=message):
        EVALUATOR.insertion_costs([4, 2], job)


def test_it_pickles_and_copies():
    assert pickle.loads(pickle.dumps(EVALUATOR)).cost(JOBS) == COST
    assert copy.deepcopy(EVALUATOR).cost(JOBS) == COST


def test_threads_share_an_evaluator():
    def answers(seed):
        jobs = shuffled(200, seed)
        return (
            EVALUATOR.cost(jobs),
            EVALUATOR.costs(np.tile(jobs, (100, 1))).tolist(),
            EVALUATOR.insertion_costs(jobs[1:], jobs[0]).tolist(),
            EVALUATOR.improve(jobs[:30]),
        )

    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(answers, range(64))) == list(map(answers, range(64)))


CASES = random_cases(SMALL_SIZES[:6], 3) + full_cases([(5, 3), (9, 2)], 12)


def test_timetables_are_those_of_evaluate():
    for case in CASES:
        shop, n = case.instance, case.instance.n_jobs
        free, model = shop._replace(before=None), case.options["risk_model"]
        rows = [shuffled(n, seed) for seed in range(3)]
        starts, ends = brils.Evaluator(shop, risk_model=model).timetables(rows)
        for row, start, end in zip(rows, starts, ends, strict=True):
            schedule = brils.evaluate(free, row, risk_model=model)
            assert np.array_equal([start, end], [schedule.start, schedule.end]), case


def test_a_timetable_has_nan_for_the_jobs_left_out():
    evaluator = brils.Evaluator(brils.Instance([[0.5, 1], [2, 2], [1, 3]]))
    start, end = evaluator.timetables([["J3", "J1"]])
    assert np.array_equal(start, [[[1, 4], [np.nan] * 2, [0, 1]]], equal_nan=True)
    assert np.array_equal(end[:, :, -1], [[5, np.nan, 4]], equal_nan=True)
    assert evaluator.timetables([])[0].shape == (0, 3, 2)
    with pytest.raises(InputError, match="sequence 1 has job 2 twice"):
        evaluator.timetables(np.array([[0, 1], [2, 2]]))


def test_a_subset_is_solved_under_the_whole_shops_costs():
    for case in CASES:
        options = {key: case.options[key] for key in ("objective", "risk_model")}
        evaluator = brils.Evaluator(case.instance, **options)
        jobs = shuffled(case.instance.n_jobs, 1)[:4]
        least = evaluator.costs(list(itertools.permutations(jobs))).min()
        for iterations in 2, 5:
            sequence, cost = evaluator.solve(jobs, iterations=iterations, seed=1)
            assert sorted(sequence) == sorted(jobs)
            assert cost == evaluator.cost(sequence) == pytest.approx(least, rel=1e-12), case


def test_a_subset_is_never_worse_than_it_was_given():
    jobs, cost = EVALUATOR.solve(range(100, 130), iterations=20, seed=1)
    assert cost < EVALUATOR.improve(range(100, 130))[1]
    assert EVALUATOR.solve(jobs, iterations=1, seed=2)[1] <= cost
    assert EVALUATOR.solve([]) == ([], 0)
    assert EVALUATOR.solve(["J8"]) == ([7], EVALUATOR.cost([7]))
