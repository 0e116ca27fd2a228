"""`simulate` against the oracle, with any mix of fields."""

from dataclasses import replace
from functools import cache
from itertools import takewhile

import numpy as np
import oracle
import pytest
from plants import EDGES, edge_cases, narrow_cases, planned_cases, random_cases
from shops import frozen
from timetables import Rests, Unit, queues, rows_from, timetable

from brils import Changeovers, InputError, Instance, LogNormal, RiskModel, evaluate, simulate, solve


class Kept(Rests):
    """A schedule's breaks, each for as long as its machine was open, and those of `max_run`."""

    def __init__(self, case, schedule):
        super().__init__(case.max_runs, oracle.exact(case.model.min_break))
        self.lengths = {}
        for machine, *span, job in schedule.breaks:
            start, end = (oracle.exact(round(time, 6)) for time in span)
            spans = takewhile(
                lambda one, end=end: one[0] < end, case.plant.hours(machine).openings(start)
            )
            length = sum(min(closes, end) - opens for opens, closes in spans)
            self.lengths[schedule.sequence.index(job), machine] = max(length, self.min_break)

    def __call__(self, position, machine, period, time):
        is_forced = period + time > self.limits[machine]
        return self.lengths.get((position, machine), self.min_break * is_forced)


def replayed(plant, sequence, planned, rests):
    """Each operation keeps its unit and its turn in the `planned` rows."""
    rows, start = (
        planned,
        {job: list(row.start) for job, row in zip(sequence, planned, strict=True)},
    )
    units = {job: row.unit for job, row in zip(sequence, planned, strict=True)}
    while True:
        for k in range(len(plant.times[0])):
            for queue in queues(plant, sequence, planned, k):
                unit, hours = Unit(), plant.hours(k)
                for job, old in queue:
                    row = rows[position := sequence.index(job)]
                    ready = row.end[k - 1] if k else plant.released(job)
                    ready = max(ready, hours.after_changeover(unit.free, old.changeover[k]))
                    stretches = unit.stretches(
                        hours, ready, plant.times[job][k], rests, position, k
                    )
                    unit.work(stretches * bool(plant.times[job][k]), rests.is_break)
                    start[job][k], unit.free = stretches[0][0], stretches[-1][1]
                    if plant.flow == "blocking":
                        unit.free = next(
                            (row.start[i] for i in plant.route(job) if i > k), unit.free
                        )
        if rows == (rows := rows_from(plant, sequence, start, units)):
            return rows


@cache
def outcomes(case, kind, count):
    """A schedule, scenarios for it, and the makespan, risk and tardiness in each."""
    n, m, rng = case.n_jobs, case.n_machines, np.random.default_rng(0)
    times, expected = np.array(case.plant.times), []
    scenarios = times + rng.integers(0, 4, (count, n, m)) * (times > 0)
    if kind == "plan":
        schedule = case.plan_schedule(case.random_plan(0))
    elif kind == "solved":
        schedule = solve(case.instance, **case.options, iterations=3, seed=0).schedule
    else:
        schedule = evaluate(case.instance, case.shuffled(0), risk_model=case.model)
        if not schedule.breaks:  # a job may skip other machines than it was to
            scenarios = np.maximum(times + rng.integers(-3, 3, (count, n, m)), 0)
    sequence, rests = schedule.sequence, Kept(case, schedule)
    model = replace(case.model, tau=schedule.risk_model.tau)
    planned = case.audit(sequence, schedule.start, schedule.unit)
    keeps_units = case.plant.has_units and (schedule.breaks or planned != case.timetable(sequence))
    for one in scenarios.tolist():
        plant = replace(case.plant, times=frozen(one))
        rows = (
            replayed(plant, sequence, planned, rests)
            if keeps_units
            else timetable(plant, sequence, rests)
        )
        costs = oracle.makespan(plant, sequence, rows), oracle.risk(plant, sequence, model, rows)
        expected.append([*costs, oracle.tardiness(plant, sequence, rows)])
    return schedule, scenarios, np.array(expected, float)


def check(case, kind="earliest", count=3):
    schedule, scenarios, expected = outcomes(case, kind, count)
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
        check(case, "plan")


def test_calendars_units_and_max_run_hold_in_each_scenario(build):
    for case in narrow_cases([(1, 2), (8, 3)], 12):
        check(case)
    for case in planned_cases(((7, 3),), 15, narrow_cases):
        check(case, "plan")


def test_jobs_that_overtake_keep_their_units_and_turns(build):
    for case in narrow_cases([(9, 3)], 25):
        if case.plant.has_units:
            check(case, "solved")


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
