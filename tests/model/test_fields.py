"""The forms in which fields may be given, and the refusal of bad ones."""

import math
import pickle
import tracemalloc
from datetime import date, timedelta

import numpy as np
import pytest

import brils
from brils import Changeovers, InputError, Instance, Objective, evaluate

TIMES = [[4, 2], [1, 6], [3, 0]]
TABLE = [[0, 2], [3, 1]]
NAMED = {"red": {"blue": 2}, "blue": {"red": 3, "blue": 1}}
COLOURS = ["red", "blue", "blue"]


def starts(changeovers):
    return evaluate(Instance(TIMES, changeovers=changeovers), [1, 0, 2]).start.tolist()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"release": [0, 1]}, "release has 2 values for 3 jobs"),
        ({"due": [1] * 4}, "due has 4 values for 3 jobs"),
        ({"priority": []}, "priority has 0 values for 3 jobs"),
        ({"release": 5}, "release must have a value for each job"),
        ({"due": "123"}, "due must have a value for each job"),
        ({"due": {"J1": 1, "J2": 2, "J3": 3}}, "due must have a value for each job"),
        ({"priority": np.ones((3, 1))}, "priority must have a value for each job"),
        ({"release": [0, math.nan, 0]}, "release date of job J2 must be a number"),
        ({"release": [0, None, 0]}, "release date of job J2 must be a number"),
        ({"release": [0, 0, -1]}, "release date of job J3 must not be negative"),
        ({"release": [0, 0, math.inf]}, "release date of job J3 must be finite"),
        ({"release": [date(2030, 1, 1)] * 3}, "release date of job J1 .* the date 2030"),
        ({"due": [1, math.nan, 1]}, "due date of job J2 must be a finite number, or None"),
        ({"due": [1, -math.inf, 1]}, "due date of job J2 must be a finite number"),
        ({"due": [1, "2", 1]}, "due date of job J2 must be a finite number"),
        ({"due": [1, True, 1]}, "due date of job J2 must be a finite number"),
        ({"due": [1, [1, 2], 1]}, "due date of job J2 must be a finite number"),
        ({"priority": [1, 1, -2]}, "priority of job J3 must not be negative"),
        ({"priority": [1, math.nan, 1]}, "priority of job J2 must be a number"),
        ({"priority": [timedelta(hours=1), 1, 1]}, "priority of job J1 .* the duration"),
        ({"priority": np.array([1, 2, 3], "m8[m]")}, "priority of job J1 .* the duration"),
        ({"release": [0, 1e16, 0]}, "release date of job J2 .* overflow"),
        ({"release": [0.5, 1e90, 0]}, "release date of job J2 .* overflow"),
        ({"due": [0, 0, -1e16]}, "due date of job J3 .* overflow"),
        ({"due": [0, 0, 10**400]}, "due date of job J3 must be a finite number"),
        ({"skips": "yes"}, "skips must be True or False"),
        ({"flow": "nowait"}, "flow must be one of .*'no-wait'"),
        ({"changeovers": TABLE}, "changeovers must be a brils.Changeovers"),
        ({"changeovers": Changeovers(TABLE)}, "2 rows for 3 jobs: if those are families"),
        ({"changeovers": Changeovers(TABLE, families=[0, 1])}, "families has 2 values for 3"),
        ({"changeovers": Changeovers([TABLE] * 3, families=[0] * 3)}, "3 tables for 2 machines"),
        ({"changeovers": Changeovers(np.eye(3), current=[0])}, "current has 1 values for 2"),
        ({"changeovers": Changeovers(np.eye(3), current=3)}, "current has family 3, which has no"),
        ({"changeovers": Changeovers(NAMED)}, "family 'J1', which has no row"),
        ({"changeovers": Changeovers(np.eye(3) * 1e16)}, "changeover from 0 to 0 .* overflow"),
    ],
)
def test_a_bad_field_is_refused_with_place_and_cause(fields, message):
    with pytest.raises(InputError, match=message):
        Instance(TIMES, **fields)


@pytest.mark.parametrize(
    ("times", "others", "message"),
    [
        ([[0, 1, 2], [1, 0, 2]], {}, "must be square, not 2 x 3"),
        (np.zeros((2, 3, 2)), {}, "must be square, not 3 x 2"),
        ([[0, 1], [1]], {}, "rows of equal length"),
        ([TABLE, np.eye(3)], {}, "rows of equal length"),
        ([1, 2], {}, "must be a table"),
        ([], {}, "must be a table"),
        (np.zeros((2,) * 4), {}, "must be a table"),
        (5, {}, "changeovers must be a list"),
        ({}, {}, "is empty"),
        ([[0, -1], [1, 0]], {}, "changeover from 0 to 1 must not be negative"),
        ([TABLE, [[0, 1], [math.nan, 0]]], {}, "from 1 to 0 in table 1 must be a number"),
        ({"a": {"b": -1}, "b": {"a": 1}}, {}, "from 'a' to 'b' must not be negative"),
        ({"a": {"b": [1, 2]}, "b": {"a": 1}}, {}, "from 'a' to 'b' must be a number"),
        ({"a": {"b": 1}}, {}, "'b' has a column in the changeovers, but no row"),
        ({"a": {"b": 1}, "b": {}}, {}, "from 'b' to 'a' is missing"),
        ({"a": [0]}, {}, "from 'a' must be a dict"),
        ({1: {"1": 2}, "1": {1: 3}}, {}, "two rows or columns of one name"),
        ([NAMED, {"red": {}}], {}, "'blue' has a row in only some"),
        (TABLE, {"families": [0, 2]}, "job 1 is of family 2, which has no row"),
        (TABLE, {"families": [0, -1]}, "family -1, which has no row"),
        (TABLE, {"families": [0, 0.5]}, "value 2 of families must be a whole number or a name"),
        (TABLE, {"families": [0, None]}, "value 2 of families"),
        (TABLE, {"families": ["a", "b", "c"]}, "family 'c' has no row"),
        (TABLE, {"families": COLOURS}, "must say which row is which"),
        (NAMED, {"families": ["red", "green"]}, "family 'green', which has no row"),
        (NAMED, {"families": COLOURS, "current": "green"}, "current has family 'green'"),
        (np.broadcast_to(1, (20, 1000, 1000)), {}, "20,000,000 times, and the limit is"),
        ([[0] * 5000] * 5000, {}, "25,000,000 times, and the limit is"),
    ],
)
def test_bad_changeovers_are_refused_with_place_and_cause(times, others, message):
    with pytest.raises(InputError, match=message):
        Changeovers(times, **others)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({}, "a weight above zero"),
        ({"risk": -1}, "weight of risk must not be negative"),
        ({"tardiness": math.nan}, "weight of tardiness must be a number"),
        ({"flow_time": "1"}, "weight of flow_time must be a number"),
    ],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(InputError, match=message):
        Objective(**weights)


def test_every_form_of_a_table_gives_the_same_schedule():
    expected = starts(Changeovers(TABLE, families=[0, 1, 1], current=0))
    assert expected == [[6, 12], [2, 3], [12, 16]]
    minutes = [[timedelta(minutes=time) for time in row] for row in TABLE]
    by_name = {f"J{i + 1}": {f"J{j + 1}": TABLE[i > 0][j > 0] for j in range(3)} for i in range(3)}
    for changeovers in (
        Changeovers(np.array([TABLE] * 2, np.uint8), families=np.array([0, 1, 1]), current=[0, 0]),
        Changeovers(minutes, families=iter([0.0, 1.0, 1.0]), current=np.int8(0)),
        Changeovers(TABLE, families=["a", "b", "b"], current="a"),
        Changeovers(NAMED, families=COLOURS, current="red"),
        Changeovers([NAMED, dict(reversed(NAMED.items()))], families=COLOURS, current="red"),
        Changeovers([[0, 2, 2], [3, 1, 1], [3, 1, 1]], current=0),
        Changeovers(dict(reversed(by_name.items())), current="J1"),
    ):
        assert starts(changeovers) == expected
        assert pickle.loads(pickle.dumps(changeovers)) == changeovers


def test_a_table_may_be_a_data_frame():
    frame = pytest.importorskip("pandas").DataFrame
    expected = starts(Changeovers(TABLE, families=[0, 1, 1]))
    named = frame(TABLE, ["red", "blue"], ["red", "blue"])
    for table in named, named[["blue", "red"]], [named, named[::-1]]:
        assert starts(Changeovers(table, families=COLOURS)) == expected
    for table in frame(TABLE), [frame(TABLE)] * 2, frame(TABLE)[::-1]:
        assert starts(Changeovers(table, families=[0, 1, 1])) == expected


def test_dates_may_be_durations():
    shop = Instance(
        TIMES, release=np.array([0, 90, 30], "m8[s]"), due=[timedelta(hours=-1), None, 2]
    )
    assert (shop.release, shop.due) == ((0, 1.5, 0.5), (-60, None, 2))


def test_every_field_is_part_of_a_shops_identity_and_of_its_copies():
    fields = [{"release": [0, 1, 2]}, {"due": [0, 1, 2]}, {"priority": [0, 1, 2]}, {"skips": True}]
    fields += [{"changeovers": Changeovers(np.eye(3), current=row)} for row in (None, 0)]
    shops = [Instance(TIMES, **one) for one in ({}, {"flow": "blocking"}, *fields)]
    assert len(set(shops)) == len(shops)
    assert pickle.loads(pickle.dumps(shops)) == shops == [shop._replace() for shop in shops]


def test_families_make_no_table_by_job():
    rng = np.random.default_rng(0)
    times, table = rng.integers(1, 99, (5000, 4)), rng.integers(0, 30, (4, 20, 20))
    tracemalloc.start()
    try:
        shop = Instance(times, changeovers=Changeovers(table, families=np.arange(5000) % 20))
        assert brils.solve(shop, iterations=1, seed=0).schedule.changeover.any()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 5000 * 5000  # bytes
