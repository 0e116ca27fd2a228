"""`simulate` against the oracle, with any mix of fields."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import oracle
import pytest
from plants import EDGES, edge_cases, planned_cases, random_cases
from shops import frozen, shuffled
from timetables import Rests, timetable

from brils import Changeovers, InputError, Instance, LogNormal, RiskModel, evaluate, simulate


@cache
def outcomes(case, plans, count):
    """A schedule, scenarios for it, and the makespan, risk and tardiness in each."""
    n, m, rng = case.n_jobs, case.n_machines, np.random.default_rng(0)
    times, lengths = np.array(case.plant.times), {}
    if plans:
        schedule = case.plan_schedule(case.random_plan(0))
        scenarios = times + rng.integers(0, 4, (count, n, m)) * (times > 0)
    else:  # a job may skip other machines than it was to
        schedule = evaluate(case.instance, shuffled(n, 0), risk_model=case.model)
        scenarios = np.maximum(times + rng.integers(-3, 3, (count, n, m)), 0)
    sequence, model, expected = (
        schedule.sequence,
        replace(case.model, tau=schedule.risk_model.tau),
        [],
    )
    for rest in schedule.breaks:
        lengths[sequence.index(rest.job), rest.machine] = oracle.exact(
            round(rest.end - rest.start, 6)
        )

    class Kept(Rests):
        def __call__(self, position, machine, period, time):
            return lengths.get((position, machine), 0)

    for one in scenarios.tolist():
        plant = replace(case.plant, times=frozen(one))
        rows = timetable(plant, sequence, Kept(None, math.inf))
        makespan, risk = (
            oracle.makespan(plant, sequence, rows),
            oracle.risk(plant, sequence, model, rows),
        )
        expected.append([makespan, risk, oracle.tardiness(plant, sequence, rows)])
    return schedule, scenarios, np.array(expected, float)


def check(case, plans=False, count=3):
    schedule, scenarios, expected = outcomes(case, plans, count)
    outcome = simulate(schedule, scenarios)
    found = np.transpose([outcome.makespan, outcome.risk_cost, outcome.tardiness])
    assert found == pytest.approx(expected, rel=1e-12), case
    assert outcome.total_cost == pytest.approx(expected.sum(axis=1), rel=1e-12)


def test_each_scenario_costs_what_the_oracle_says(build):
    for case in random_cases([(1, 1), (9, 4), (33, 2)], 12):
        check(case)
    for case in random_cases([(4, 3)], 12):
        check(case, count=35)


def test_planned_breaks_are_kept_as_rests(build):
    for case in planned_cases(((4, 1), (9, 3), (33, 2)), 14):
        check(case, plans=True)


@pytest.mark.parametrize("largest", EDGES[::2])
def test_scenarios_may_pass_a_lanes_edge(simd, largest):
    for case in edge_cases(largest):
        check(case)


def test_without_noise_a_plan_costs_what_it_did():
    for seed, case in enumerate(planned_cases(((3, 2), (9, 3), (12, 5)), 20)):
        schedule = case.plan_schedule(case.random_plan(seed))
        for source in LogNormal(0), [case.plant.times]:
            outcome = simulate(schedule, source, samples=1)
            assert outcome.mean == pytest.approx(schedule.total_cost, rel=1e-12), case


def test_without_waits_a_break_is_that_of_the_machine_which_rests():
    shop, model = Instance([[1, 9], [1, 9]], flow="no-wait"), RiskModel(min_break=2)
    schedule = evaluate(shop, [0, 1], risk_model=model, start=[[0, 1], [11, 12]])
    assert schedule.breaks == ((1, 10, 12, 1),)


@pytest.mark.parametrize("times", [[[2_000_001], [4]], [[0], [0]]])
def test_scenarios_round_no_date_and_no_changeover(times):
    changeovers = Changeovers([[0, 0.2], [0, 0]])
    shop = Instance(times, release=[0.25, 0], due=[-0.125, None], changeovers=changeovers)
    schedule = evaluate(shop, [0, 1])
    for source in LogNormal(0), [times]:
        assert simulate(schedule, source).mean == pytest.approx(schedule.total_cost, rel=1e-14)


@pytest.mark.parametrize("source", [LogNormal(0), [[[1.00001], [2]]]])
def test_far_dates_do_not_overflow_in_the_finer_ticks_of_scenarios(source):
    def run(**fields):
        return simulate(evaluate(Instance([[1], [2]], **fields), [0, 1]), source, samples=1)

    assert run(due=[2e15, 1]).tardiness == pytest.approx([2], rel=1e-4)
    for fields, place in (
        ({"due": [-2e15, 1]}, "due date of job J1"),
        ({"release": [1, 2e15]}, "release date of job J2"),
        ({"changeovers": Changeovers([[0, 2e15], [0, 0]])}, "changeover from 0 to 1"),
    ):
        with pytest.raises(InputError, match=f"{place} .* overflow"):
            run(**fields)
