"""Experiments on shops with calendars, parallel units, precedence and planned breaks."""

import json
from itertools import combinations

import pytest
from places import DATA
from shops import random_times

import brils
from brils import InputError, experiment

TIMES = random_times(9, 3)
FIELDS = {
    "calendar": brils.Calendar(start="2027-03-01 06:00", shifts="Mon-Fri 6-10, 10:30-14"),
    "units": [2, 1, 3],
    "before": [(5, 0), (7, 2)],
}
BREAKS = {"plan_breaks": True, "risk_model": brils.RiskModel(tau=100, min_break=5)}
MAX_RUN = {"risk_model": brils.RiskModel(min_break=5, max_run=150)}


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.jsonl"


def run(log, shop, **changes):
    return experiment.run(shop, log=log, **{"replicas": 1, "iterations": 3, "workers": 1} | changes)


def lines(log):
    return [json.loads(line) for line in log.read_text().splitlines()]


@pytest.mark.parametrize("settings", [{}, BREAKS, MAX_RUN], ids=["", "breaks", "max_run"])
@pytest.mark.parametrize(
    "names", [names for size in range(4) for names in combinations(FIELDS, size)], ids="+".join
)
def test_a_line_has_the_cost_that_solve_found_and_what_gives_it(log, names, settings):
    shop, model = brils.Instance(TIMES, **{n: FIELDS[n] for n in names}), settings.get("risk_model")
    run(log, shop, **settings)
    (one,) = experiment.load(log).runs
    found = brils.solve(
        shop, iterations=3, seed=one.seed, risk_model=model, plan_breaks=bool(settings)
    )
    again = brils.evaluate(shop, one.sequence, risk_model=model, start=one.start, unit=one.unit)
    assert one.total_cost == found.total_cost == again.total_cost
    heading, line = lines(log)
    has_timetable = bool(settings) or "units" in names
    assert heading["format_version"] == (3 if has_timetable else 2 if names else 1)
    assert ("start" in line, "unit" in line) == (has_timetable, "units" in names)


def test_a_schedule_in_which_a_job_overtakes_keeps_its_cost(log):
    shop = brils.Instance([[9, 1], [1, 8]], units=[2, 1])

    def overtaking(shop, **_):
        return brils.evaluate(shop, [0, 1], start=[[0, 9], [0, 1]], unit=[[0, 0], [1, 0]])

    def of_another_shop(shop, **_):
        return brils.evaluate(brils.Instance([[1, 1], [1, 1]], units=[2, 1]), [0, 1])

    runs = run(
        log, shop, algorithms={"overtaking": overtaking, "bare": lambda *_, **__: [0, 1]}
    ).runs
    assert [one.makespan for one in runs] == [10, 18]
    with pytest.raises(InputError, match="cheat on instance"):
        run(log, shop, algorithms={"cheat": of_another_shop})


@pytest.mark.parametrize(
    ("fields", "settings", "message"),
    [
        ({"before": [(1, 0)]}, {"algorithms": ["auto", "ig"]}, "ig on instance: .*before"),
        ({}, {"algorithms": ["auto", "ig"], **BREAKS}, 'only the algorithm "auto" can plan'),
        ({}, {"plan_breaks": True}, "needs a min_break"),
        ({}, {"risk_model": brils.RiskModel(min_break=1, max_run=2)}, "longer than .* max_run"),
    ],
)
def test_what_a_run_would_refuse_makes_no_log(log, fields, settings, message):
    with pytest.raises(InputError, match=message):
        run(log, brils.Instance(TIMES, **fields), **settings)
    assert not log.exists()


@pytest.mark.parametrize("first", [False, True])
def test_runs_with_and_without_planned_breaks_share_no_log(log, first):
    run(log, brils.Instance(TIMES), **BREAKS | {"plan_breaks": first})
    with pytest.raises(InputError, match=f"was run with plan_breaks {json.dumps(first)}"):
        run(log, brils.Instance(TIMES), **BREAKS | {"plan_breaks": not first})


def test_a_stored_log_of_version_3_is_resumed_with_the_same_digest(log):
    heading, first, _ = (DATA / "v3" / "experiment.jsonl").read_text().splitlines(keepends=True)
    log.write_text(heading + first)
    shop = brils.Instance(TIMES, name="plant", **FIELDS)
    old, new = run(log, shop, replicas=2, **MAX_RUN).runs
    again = brils.evaluate(shop, old.sequence, start=old.start, unit=old.unit, **MAX_RUN)
    assert (old.total_cost, old.digest, new.replica) == (again.total_cost, new.digest, 2)
