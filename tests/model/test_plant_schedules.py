"""`evaluate` against the oracle, with any mix of fields."""

import pickle
from fractions import Fraction

import numpy as np
import oracle
import pytest
from cases import TIME_UNITS, instance_of
from plants import EDGES, LARGE_SIZES, SMALL_SIZES, edge_cases, full_cases, random_cases
from timetables import faults

from brils import Calendar, Changeovers, InputError, Instance, RiskModel, evaluate

TIMES = [[4, 2, 9], [1, 6, 0], [3, 0, 4], [2, 1, 1], [6, 3, 2]]
DATES = {"release": [0, 6, 0, 0, 20], "due": [10, 15, None, 20, 30], "priority": [1, 2, 1, 1, 3]}
CHANGEOVERS = Changeovers([[0, 2], [3, 0]], families=[0, 1, 0, 1, 1])
CAUSES = {
    "release": "before its release",
    "route": " ends at ",
    "busy": " ends at ",
    "blocked": "leaves that machine",
    "changeover": "its changeover",
    "wait": "in a no-wait shop",
    "closed": "that machine is closed from",
}


def costs(schedule):
    return schedule.makespan, schedule.risk_cost, schedule.tardiness, schedule.flow_time


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, (22, 2.1333, 0, 91)),
        ({"skips": True}, (22, 2.1333, 0, 88)),
        (DATES, (31, 0.9333, 8, 105)),
        ({"changeovers": CHANGEOVERS}, (29, 0, 0, 112)),
        ({"flow": "blocking"}, (28, 0.9333, 0, 97)),
        ({"flow": "no-wait"}, (29, 0.9333, 0, 98)),
        ({"calendar": Calendar([(10, 14)])}, (26, 1.4667, 0, 111)),
        ({"calendar": Calendar([(10, 14)], pauses=False)}, (30, 2.4, 0, 131)),
        ({"units": [2, 2, 2]}, (15, 0.6667, 0, 60)),
    ],
)
def test_the_check_values(fields, expected):
    schedule = evaluate(Instance(TIMES, **fields), range(5))
    assert costs(schedule) == pytest.approx(expected, abs=5e-5)
    assert schedule.total_cost == pytest.approx(sum(expected[:3]), abs=5e-5)


def test_the_check_value_of_all_fields_together():
    fields = {"skips": True, "changeovers": CHANGEOVERS, "flow": "blocking", "units": [2, 2, 2]}
    shop = Instance(TIMES, **DATES, **fields, calendar=Calendar([(10, 14)]))
    assert costs(evaluate(shop, range(5), risk_model=RiskModel(min_break=3))) == (31, 0, 16, 91)


def check(schedule, case, sequence, rows, unit=1):
    def agree(found, expected):
        expected = np.array(expected, float) / unit
        assert np.shape(found) == expected.shape, case
        assert np.allclose(found, expected, rtol=1e-12, atol=0), (found, expected, case)

    plant = case.plant
    assert schedule.unit[sequence].tolist() == [row.unit for row in rows], case
    for name in "start", "end", "changeover", "blocked":
        agree(getattr(schedule, name)[sequence], [getattr(row, name) for row in rows])
    agree(schedule.completion[sequence], [row.end[-1] for row in rows])
    periods = list(oracle.priced_periods(plant, sequence, case.model, rows))
    assert [(one.machine, one.unit) for one in schedule.periods] == [one[:2] for one in periods]
    agree([period[1:] for period in schedule.periods], [period[2:] for period in periods])
    expected = [oracle.makespan(plant, sequence, rows), sum(period[-1] for period in periods)]
    expected += oracle.tardiness(plant, sequence, rows), oracle.flow_time(plant, sequence, rows)
    agree([*costs(schedule), schedule.total_cost], [*expected, sum(expected[:3])])


def check_earliest(case):
    sequence = case.shuffled(1)
    schedule = evaluate(case.instance, sequence, risk_model=case.model)
    check(schedule, case, sequence, case.timetable(sequence))
    assert schedule.breaks == () or case.model.max_run, case
    given = {"start": schedule.start, "unit": schedule.unit}
    case.audit(sequence, **given)
    assert evaluate(case.instance, sequence, risk_model=case.model, **given) == schedule
    assert pickle.loads(pickle.dumps(schedule)) == schedule


def test_schedules_agree_with_the_oracle():
    for case in random_cases(SMALL_SIZES, 10) + random_cases(LARGE_SIZES, 2):
        check_earliest(case)
    for case in full_cases(SMALL_SIZES, 15):
        check_earliest(case)


@pytest.mark.parametrize("largest", EDGES[1::2])
def test_long_schedules_agree_with_the_oracle(largest):
    for case in edge_cases(largest):
        check_earliest(case)


@pytest.mark.parametrize("unit", [60, 7, 86400, 24, Fraction(1, 60), Fraction(1, 3600)])
def test_every_time_unit_gives_the_same_schedule(unit):
    sizes = (2, 3), (7, 5)
    for case in random_cases(sizes, 16) + full_cases(sizes, 15 * (unit in TIME_UNITS)):
        sequence, model = case.shuffled(1), case.model_in(unit)
        schedule = evaluate(instance_of(case.plant, unit), sequence, risk_model=model)
        check(schedule, case, sequence, case.timetable(sequence), float(unit))


def delayed(case, sequence, rng):
    """A feasible timetable, in which some operations wait by quarters for no reason."""
    shape = case.n_jobs, case.n_machines
    quarters = rng.integers(1, 40, shape) * (rng.random(shape) < 0.3)
    return case.timetable(sequence, quarters * Fraction(1, 4))


def by_job(sequence, rows):
    """The starts and the units."""
    rows = [rows[sequence.index(job)] for job in range(len(rows))]
    return np.array([row.start for row in rows], object), [row.unit for row in rows]


def test_given_starts_are_costed_as_they_are():
    rng = np.random.default_rng(0)
    sizes = (1, 4), (5, 1), (7, 5)
    for case in random_cases(sizes, 16) + full_cases(sizes, 20):
        sequence = case.shuffled(2)
        start, unit = by_job(sequence, rows := delayed(case, sequence, rng))
        assert not faults(case.plant, sequence, start, unit)
        schedule = evaluate(case.instance, sequence, risk_model=case.model, start=start, unit=unit)
        check(schedule, case, sequence, rows)


def test_only_feasible_starts_are_accepted_and_a_refusal_names_a_true_cause():
    rng, named = np.random.default_rng(0), set()
    sizes = (2, 3), (4, 2), (4, 4)
    for case in random_cases(sizes, 25) + full_cases(sizes, 25):
        sequence = case.shuffled(2)
        feasible, unit = by_job(sequence, delayed(case, sequence, rng))
        for turn in range(8):
            start, (job, k) = feasible.copy(), rng.integers(feasible.shape)
            shift = Fraction(int(rng.choice([-24, -8, -1, 1, 8])), 8)
            start[job, k if turn % 2 else slice(None)] += shift
            start = np.maximum(start, 0)
            if not (found := faults(case.plant, sequence, start, unit)):
                schedule = evaluate(case.instance, sequence, start=start, unit=unit)
                route = case.plant.route(job)
                assert schedule.start[job, route] == pytest.approx(start[job, route].astype(float))
                continue
            with pytest.raises(InputError) as refusal:
                evaluate(case.instance, sequence, start=start, unit=unit)
            message = str(refusal.value)
            true = {
                rule
                for job, k, rule in found
                if message.startswith(f"job J{job + 1} on machine M{k + 1} starts")
                and CAUSES[rule] in message
            }
            assert true, (message, found, case)
            named |= true
    assert named == set(CAUSES)


def test_a_far_due_date_rounds_no_other_date():
    shop = Instance([[1], [2]], release=[0.25, 0], due=[1.125, 1e12])
    schedule = evaluate(shop, [0, 1], risk_model=RiskModel(tau=9))
    assert costs(schedule) == (3.25, 0, 0.125, 4.25)


def test_a_date_in_quarters_does_not_blur_given_starts():
    schedule = evaluate(Instance([[10**6]], release=[0.25]), [0], start=[[10**6 + 0.1]])
    assert schedule.start[0, 0] == 10**6 + 0.1


def test_dates_in_float32_are_read_as_they_were_typed():
    shop = Instance([[1], [2]], release=np.float32([0.1, 1.1]), due=np.float32([1.1, 3.1]))
    schedule = evaluate(shop, [0, 1])
    assert (schedule.makespan, schedule.tardiness, len(schedule.periods)) == (3.1, 0, 1)


def test_dates_with_no_common_tick_are_rounded_but_nothing_starts_early():
    rng = np.random.default_rng(0)
    release, table = rng.uniform(0, 30, 5), rng.uniform(0, 3, (5, 5))
    shop = Instance(TIMES, release=release, changeovers=Changeovers(table))
    schedule = evaluate(shop, range(5))
    assert (schedule.start[:, 0] >= release).all()
    gaps = schedule.start[1:] - schedule.end[:-1] - np.diag(table, 1)[:, None]
    assert 0 <= gaps.min() < 1e-5
    assert evaluate(shop, range(5), start=schedule.start) == schedule
