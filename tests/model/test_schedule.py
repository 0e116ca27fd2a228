"""The cost model, through `evaluate`."""

import json
import pickle

import numpy as np
import oracle
import pytest
from places import DATA
from shops import KINDS, SIZES, random_model, random_times

import brils
from brils import InputError, Instance, RiskModel, evaluate

SMALL = Instance([[4, 2, 5], [3, 6, 1], [5, 1, 4], [2, 6, 3], [6, 3, 2]])
KNOWN = DATA / "known_sequences.jsonl"


@pytest.mark.parametrize(
    ("instance", "min_break", "makespan", "risk"),
    [
        (SMALL, 0, 25, 74 / 15),
        (SMALL, 2, 25, 77 / 15),
        (Instance([[20], [10], [10]]), 0, 40, 8),
        (Instance(np.array([[20], [10], [10]]) / 60), 0, 2 / 3, 8 / 60),
        (brils.taillard("ta001"), 0, 1448, 397.9),
        (brils.taillard("ta001"), 15, 1448, 419.38),
    ],
)
def test_check_values(instance, min_break, makespan, risk):
    schedule = evaluate(instance, range(instance.n_jobs), risk_model=RiskModel(min_break=min_break))
    assert (schedule.makespan, schedule.risk_cost) == (makespan, risk)
    assert schedule.total_cost == pytest.approx(makespan + risk, rel=1e-15)


@pytest.mark.parametrize("line", KNOWN.read_text().splitlines(), ids=lambda line: line[14:19])
def test_known_sequences_have_their_listed_cost(line):
    known = json.loads(line)
    schedule = evaluate(brils.taillard(known.pop("instance")), known.pop("sequence"))
    assert {key: getattr(schedule, key) for key in known} == known


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_schedules_agree_with_the_oracle(kind, seed):
    for n, m in SIZES:
        times = random_times(n, m, kind, seed)
        model, sequence = random_model(times, seed), np.random.default_rng(seed).permutation(n)
        schedule = evaluate(Instance(times), sequence, risk_model=model)
        assert schedule.end[sequence].tolist() == oracle.ends(times, sequence)
        assert (schedule.end - schedule.start).tolist() == times
        assert schedule.risk_cost == pytest.approx(float(oracle.risk(times, sequence, model)))
        assert [(period.machine, period.work) for period in schedule.periods] == [
            (k, work)
            for k in range(m)
            for *_, work in oracle.periods(times, sequence, k, model.min_break)
        ]
        assert sum(period.cost for period in schedule.periods) == pytest.approx(schedule.risk_cost)


def test_a_period_spans_its_short_gaps():
    schedule = evaluate(Instance([[2, 1], [2, 4]]), [0, 1], risk_model=RiskModel(min_break=2))
    assert schedule.periods == ((0, 0, 4, 4, 0), (1, 2, 8, 5, 0.5))


def test_an_operation_of_no_length_does_not_split_a_gap():
    shop = Instance([[1, 5], [7, 0], [2, 5]])  # the second machine idles from 6 to 10
    assert len(evaluate(shop, range(3), risk_model=RiskModel(min_break=4)).periods) == 3
    assert len(evaluate(shop, range(3), risk_model=RiskModel(min_break=5)).periods) == 2


def test_a_shop_without_work_costs_nothing():
    schedule = evaluate(Instance([[0, 0], [0, 0]]), [1, 0])
    assert (schedule.total_cost, schedule.periods) == (0, ())


def test_the_risk_model_comes_back_resolved():
    assert evaluate(SMALL, range(5)).risk_model == RiskModel(tau=6, weights=[1 / 3] * 3)


def test_given_starts_are_costed_even_between_ticks():
    shop = Instance([[20], [10], [10]])
    rested = evaluate(shop, range(3), start=[[0], [20.5], [30.5]])
    assert (rested.makespan, rested.risk_cost) == (40.5, 0)
    model = RiskModel(min_break=0.6)
    assert evaluate(shop, range(3), start=rested.start, risk_model=model).risk_cost == 8
    assert evaluate(shop, range(3), start=[[0.1], [20.7], [30.7]], risk_model=model).risk_cost == 0


def test_noise_in_given_starts_makes_no_break():
    shop = Instance([[0.1], [0.2], [0.3]])
    for offset in (0, 0.037):
        start = np.array([[0], [0.1], [0.1 + 0.2]]) + offset
        assert len(evaluate(shop, range(3), start=start).periods) == 1


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (
            [[0, 2], [1, 5]],
            "job J2 on machine M1 starts at 1, before job J1 on machine M1 ends at 2",
        ),
        (
            [[0, 1], [2, 5]],
            "job J1 on machine M2 starts at 1, before job J1 on machine M1 ends at 2",
        ),
        ([[-1, 2], [2, 5]], "start of job J1 on machine M1 must not be negative"),
        ([[0, 2], [2, np.nan]], "start of job J2 on machine M2 must be a number"),
        ([[0, 2]], r"shape \(1, 2\)"),
        ([[0, 2], [1]], "table of numbers"),
    ],
)
def test_infeasible_starts_are_refused(start, message):
    with pytest.raises(InputError, match=message):
        evaluate(Instance([[2, 3], [1, 1]]), [0, 1], start=start)


@pytest.mark.parametrize(
    ("sequence", "message"),
    [
        ([0, 1, 2, 3], "job 4 is missing"),
        ([], "job 0 is missing"),
        ([0, 1, 2, 3, 3], "job 3 twice: positions 3 and 4"),
        ([1, 2, 3, 4, 5], "position 4, is 5, but jobs are numbered 0 to 4"),
        ([0, 1, 2, 3, -1], "position 4, is -1"),
        ([0, 1, 2, 3, 2**32 + 4], "position 4, is 4294967300"),
        ([0, 1, 2, 3, 2**70], "position 4"),
        ([0, 1, 2, 3, 4.5], "position 4, is 4.5"),
        ([0, True, 2, 3, 4], "position 1, is True"),
        (np.zeros((5, 1), dtype=int), "position 0"),
        ("01234", "must be a list"),
        ({0, 1, 2, 3, 4}, "must be a list"),
        (None, "must be a list"),
    ],
)
def test_a_sequence_must_be_a_permutation(sequence, message):
    with pytest.raises(InputError, match=message):
        evaluate(SMALL, sequence)


def test_schedules_pickle_and_stay_read_only():
    schedule = evaluate(SMALL, [4, 3, 2, 1, 0])
    copy = pickle.loads(pickle.dumps(schedule))
    copy.sequence.reverse()
    assert copy == schedule != evaluate(SMALL, range(5))
    for array in copy.start, copy.end, copy.instance.times:
        with pytest.raises(ValueError, match="read-only"):
            array[0, 0] = 1
