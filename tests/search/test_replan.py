"""`replan`: the past stays as it was, and the rest is planned rightly."""

import math
import pickle
from dataclasses import astuple
from functools import cache

import numpy as np
import pytest
from days import eventful, morning

import brils
from brils import Calendar, Changeovers, InputError, Instance, RiskModel, evaluate

NO_RISK = RiskModel(rates=(0, 0, 0))


def replan(old, shop, now, **options):
    return brils.replan(old, shop, now=now, **{"iterations": 2, "seed": 0} | options)


def shop_of(jobs, **fields):
    return Instance(list(jobs.values()), job_names=list(jobs), **fields)


def starts_of(result):
    return dict(
        zip(result.schedule.instance.job_names, result.schedule.start.tolist(), strict=True)
    )


@cache
def mornings():
    return [morning(*size, seed) for size in ((3, 3), (7, 2)) for seed in range(10)]


def test_each_plan_of_an_eventful_day_is_true_to_the_past():
    for seed, day in enumerate(mornings()):
        for turn in range(2):
            day = eventful(day, seed + turn)
            day.check()


def test_an_unchanged_shop_gains_or_keeps_its_plan():
    for seed, day in enumerate(mornings()):
        later = day.then(day.moment(seed))
        later.check()
        gains = later.result.objective_value < day.result.objective_value * (1 - 1e-12)
        assert gains or later.result.schedule == day.result.schedule


def test_no_sequence_beats_the_new_plan_of_a_tiny_shop():
    for seed in range(16):
        day = eventful(morning(3, 2, seed, iterations=6), seed)
        assert day.first or day.result.objective_value <= day.least() * (1 + 1e-12)


JOBS = {"A": [4, 2], "B": [3, 5], "C": [2, 2], "D": [6, 1]}
OLD = evaluate(shop_of(JOBS, due=[6, 12, 14, 16]), range(4), risk_model=NO_RISK)


def test_a_rush_order_and_a_cancellation_are_reported(tmp_path):
    jobs = {"rush": [1, 1], "D": JOBS["D"], "B": JOBS["B"], "A": JOBS["A"]}
    result = replan(OLD, shop_of(jobs, due=[8, 14, 12, 6]), 5, first=["rush"])
    assert starts_of(result) == {"A": [0, 4], "B": [4, 7], "rush": [7, 12], "D": [8, 14]}
    assert astuple(result.replanning) == (5, ("rush",), ("C",), (), ("D",), ("rush", "D"))
    assert "Newly late" in str(result)
    result.save(tmp_path / "plan.json")
    for again in brils.load_result(tmp_path / "plan.json"), pickle.loads(pickle.dumps(result)):
        assert (again, again.replanning, str(again)) == (result, result.replanning, str(result))


def test_the_fewest_jobs_are_said_to_have_moved():
    result = replan(OLD, shop_of(JOBS, due=[None, None, None, 0], priority=[1, 1, 1, 9]), 1)
    assert (result.sequence, result.replanning.moved) == ([0, 3, 1, 2], ("D",))


def test_a_breakdown_draws_out_the_work_in_hand():
    result = replan(OLD, shop_of(JOBS, calendar=Calendar({"M1": [(5, 10)]})), 5)
    assert (result.schedule.start[1, 0], result.schedule.end[1, 0]) == (4, 12)


def test_a_job_that_is_gone_keeps_its_begun_work_and_no_more():
    result = replan(OLD, shop_of({name: JOBS[name] for name in "ACD"}), 5)
    assert result.schedule.instance.job_names == ("A", "C", "D", "B")
    assert (result.replanning.removed, result.schedule.completion[3]) == (("B",), 7)
    assert starts_of(result)["C"] == [7, 9]


def test_an_open_period_carries_over():
    shop, model = Instance([[10]] * 3), RiskModel(min_break=4, max_run=20)
    result = replan(evaluate(shop, range(3), risk_model=model), shop, 15, plan_breaks=True)
    assert sorted(result.schedule.start[:, 0]) == [0, 10, 24]


def test_old_breaks_stay_only_if_breaks_are_planned():
    shop = Instance([[10]] * 3)
    old = brils.solve(shop, risk_model=RiskModel(min_break=2), plan_breaks=True)
    assert replan(old, shop, 5).schedule == old.schedule  # as the old result had them
    assert sorted(replan(old, shop, 5, plan_breaks=False).schedule.start[:, 0]) == [0, 10, 20]


def test_a_wait_for_the_new_plan_is_no_planned_break():
    old = evaluate(shop_of({"A": [1]}), [0], risk_model=RiskModel(min_break=2))
    shop = shop_of({"A": [1], "B": [1]})
    result = replan(replan(old, shop, 9), shop, 20)
    assert (starts_of(result)["B"], result.schedule.breaks) == ([9], ())


@pytest.mark.parametrize("flow", ["buffered", "blocking"])
def test_equally_good_plans_keep_the_old_order(flow):
    times = np.random.default_rng(0).integers(1, 20, (13, 1))
    old = evaluate(Instance(times[:12], flow=flow), [5, 3, 8, 0, 11, 2, 7, 1, 10, 4, 9, 6])
    result = replan(old, Instance(times, flow=flow), 3)
    assert [job for job in result.sequence if job != 12] == old.sequence
    assert result.replanning.moved == ()


def test_an_old_plan_stays_although_no_search_could_give_it():
    """On the second machine B passes A, which has begun and blocks a unit."""
    shop = shop_of({"A": [9, 1], "B": [1, 7]}, units=[2, 1], flow="blocking", release=[0, 1])
    old = evaluate(shop, [1, 0], risk_model=NO_RISK, start=[[0, 9], [1, 2]], unit=[[0, 0], [1, 0]])
    assert replan(old, shop, 0.5).schedule == old


def painted(**families):
    table = Changeovers([[0, 10, 10], [10, 0, 10], [10, 10, 0]], families=families.values())
    return shop_of(dict.fromkeys(families, (1,)), changeovers=table)


@pytest.mark.parametrize(
    ("families", "start"),
    [({"B": 1}, 11), ({"C": 1}, 11), ({"B": 2}, 15), ({"C": 2}, 15), ({"C": 0}, 5)],
)
def test_only_the_planned_changeover_has_begun(families, start):
    old = evaluate(painted(A=0, B=1, C=2), range(3))
    assert replan(old, painted(A=0, **families), 5).schedule.start[1, 0] == start


def test_a_changeover_does_not_slip_into_the_past_from_plan_to_plan(tmp_path):
    result, shop = evaluate(painted(A=0), [0]), painted(A=0, B=1)
    for now in 5, 7, 9:
        replan(result, shop, now).save(tmp_path / "plan.json")
        result = brils.load_result(tmp_path / "plan.json")
        assert (starts_of(result)["B"], result.schedule.breaks) == ([15], ())


@pytest.mark.parametrize("now", [math.pi, 4 + 1e-7, 1 / 3])
def test_now_may_have_no_common_tick_with_the_times(now):
    shop = shop_of(JOBS | {"E": [0, 1]}, skips=True)
    result = replan(replan(OLD, shop, now), shop, now + math.e)
    has_begun = OLD.start < now
    assert result.schedule.start[:4][has_begun].tolist() == OLD.start[has_begun].tolist()
    assert min(*result.schedule.start[:4][~has_begun], result.schedule.start[4, 1]) >= now


def test_a_shop_without_work_keeps_its_calendar():
    shop = Instance([[0]], calendar=Calendar(start="2027-03-01", shifts="Mon 6-7"))
    assert replan(evaluate(shop, [0]), shop, 1440).schedule == evaluate(shop, [0])


def test_the_new_shop_may_count_from_another_start():
    def shop(start):
        return shop_of(JOBS, calendar=Calendar(start=start, time_unit="hours"))

    old = evaluate(shop("2027-03-01 06:00"), range(4), risk_model=NO_RISK)
    result = replan(old, shop("2027-03-01"), "2027-03-01 11:00")
    assert (result.schedule.start == old.start + 6).all()
    assert (result.replanning.now, result.replanning.shifted) == (11, ())
    with pytest.raises(InputError, match="job A on machine M1 began before the start"):
        replan(old, shop("2027-03-01 07:00"), "2027-03-01 11:00")


@pytest.mark.parametrize(
    ("jobs", "fields", "message"),
    [
        ({"A": [5, 2]}, {}, "job A on machine M2 starts at 4, before job A on machine M1 ends"),
        ({"B": [0, 5]}, {"skips": True}, "job B on machine M1 has begun, but now has no time"),
        ({}, {"release": [0, 5, 0, 0]}, "job B on machine M1 starts at 4, before its release"),
        ({}, {"before": [("C", "B")]}, "job B on machine M1 has begun, but job C must come"),
        ({}, {"calendar": Calendar([(4, 5)])}, "job A on machine M2 starts at 4, but that"),
        (
            {},
            {"calendar": Calendar([(6, 9)], pauses=False)},
            "job B on machine M1 .* may not pause",
        ),
        ({}, {"changeovers": Changeovers(np.ones((4, 4)))}, "job B on machine M1 .* changeover"),
    ],
)
def test_a_contradiction_names_the_operation(jobs, fields, message):
    with pytest.raises(InputError, match=f"contradict work that has begun: {message}"):
        replan(OLD, shop_of(JOBS | jobs, **fields), 5)


def test_a_unit_that_has_begun_cannot_go():
    old = evaluate(shop_of(JOBS, units=2), range(4))
    with pytest.raises(InputError, match="job B on machine M1 has begun on a unit that is gone"):
        replan(old, shop_of(JOBS), 1)


def test_a_route_that_no_common_sequence_allows_is_refused():
    old = evaluate(shop_of({"A": [1, 0, 0], "B": [1, 0, 1]}, skips=True), [0, 1])
    with pytest.raises(InputError, match="has begun, and no sequence has"):
        replan(old, shop_of({"A": [1, 0, 1], "B": [1, 0, 1]}, skips=True), 3)


@pytest.mark.parametrize(
    ("shop", "now", "options", "message"),
    [
        (OLD.instance, -1, {}, "now must not be negative"),
        (OLD.instance, math.nan, {}, "now"),
        (OLD.instance, 1e40, {}, "now"),
        (OLD.instance, "2027-03-01", {}, "now"),
        (OLD.instance, 1, {"initial": range(4)}, "takes no initial"),
        (OLD.instance, 1, {"algorithm": "ig"}, r"\(replan\)"),
        (OLD.instance, 1, {"uncertainty": brils.LogNormal(0.1)}, r"\(replan\)"),
        (Instance([[1]]), 1, {}, "the old plan is for the machines M1, M2"),
    ],
)
def test_a_bad_request_is_refused(shop, now, options, message):
    with pytest.raises(InputError, match=message):
        replan(OLD, shop, now, **options)
