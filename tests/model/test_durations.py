"""Durations are minutes wherever a time is taken, and are refused wherever none is."""

from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest

import brils
from brils import InputError, Instance, RiskModel

TIMES, START = [[1.5, 2], [3, 4]], [[0, 2], [2, 5.5]]
SHOP = Instance(TIMES)
KINDS = {
    "datetime": lambda minutes: timedelta(minutes=minutes),
    "pandas": lambda minutes: pd.Timedelta(minutes=minutes),
    "numpy s": lambda minutes: np.timedelta64(int(minutes * 60), "s"),
    "numpy ns": lambda minutes: np.timedelta64(int(minutes * 60e9), "ns"),
}
NO_TIMES = [date(2026, 1, 5), datetime(2026, 1, 5, 8), time(1, 30), True, "3"]


def polars_frame(rows):
    polars = pytest.importorskip("polars")
    columns = {f"M{k + 1}": [row[k] for row in rows] for k in range(2)}
    return polars.DataFrame(columns, strict=False)


def durations(rows, kind="numpy ns"):
    return [list(map(KINDS[kind], row)) for row in rows]


def beside_numbers(rows, kind="datetime"):
    return [[KINDS[kind](first), second] for first, second in rows]


TABLES = {
    **{kind: lambda rows, kind=kind: durations(rows, kind) for kind in KINDS},
    "array": lambda rows: np.array(durations(rows)),
    "masked array": lambda rows: np.ma.masked_array(durations(rows)),
    "rows of arrays": lambda rows: list(np.array(durations(rows))),
    "an array beside a list": lambda rows: [np.array(durations(rows)[0]), rows[1]],
    "mixed lists": lambda rows: beside_numbers(rows, "numpy ns"),
    "pandas frame": lambda rows: pd.DataFrame(durations(rows)),
    "mixed pandas frame": lambda rows: pd.DataFrame(beside_numbers(rows)),
    "polars frame": lambda rows: polars_frame(durations(rows, "datetime")),
    "mixed polars frame": lambda rows: polars_frame(beside_numbers(rows)),
}
TAKERS = {
    "the time of": Instance,
    "the start of": lambda table: brils.evaluate(SHOP, [0, 1], start=table),
    "scenario 1, the time of": lambda table: brils.simulate(
        brils.evaluate(SHOP, [0, 1]), [TIMES, table]
    ),
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_a_table_of_durations_is_in_minutes(table):
    assert Instance(table(TIMES)) == SHOP
    schedule = brils.evaluate(SHOP, [0, 1], start=table(START))
    assert schedule.start.tolist() == START
    outcome = brils.simulate(brils.evaluate(SHOP, [0, 1]), [table(TIMES), table([[1, 1], [1, 1]])])
    assert outcome.makespan.tolist() == [8.5, 3]


def test_an_array_of_scenarios_is_in_minutes():
    result = brils.solve(SHOP, uncertainty=np.array([durations(TIMES)] * 8), iterations=1)
    assert result.expected_total_cost == pytest.approx(result.total_cost)


@pytest.mark.parametrize("duration", KINDS.values(), ids=KINDS)
def test_tau_and_min_break_are_in_minutes(duration):
    assert RiskModel(tau=duration(90), min_break=duration(0.5)) == RiskModel(tau=90, min_break=0.5)
    assert RiskModel(tau=[duration(1), 2]).tau == (1, 2)
    assert RiskModel(tau=np.array([duration(1), duration(2)])).tau == (1, 2)
    with pytest.raises(InputError, match="min_break must not be negative, but is -1"):
        RiskModel(min_break=duration(-1))


@pytest.mark.parametrize("duration", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize(
    "call",
    [
        lambda value: RiskModel(rates=[0, 0, value]),
        lambda value: RiskModel(thresholds=[0, 0.5, value]),
        lambda value: RiskModel(weights=np.array([value])),
        lambda value: brils.LogNormal(value),
        lambda value: brils.solve(SHOP, time_limit=value),
        lambda value: brils.solve(SHOP, iterations=value),
        lambda value: brils.pareto(SHOP, time_limit=value),
        lambda value: brils.evaluate(SHOP, np.array([value * 0, value])),
        lambda value: brils.simulate(brils.evaluate(SHOP, [0, 1]), [TIMES]).quantile(value * 0),
    ],
)
def test_a_duration_is_no_pure_number(duration, call):
    with pytest.raises(InputError, match="the duration"):
        call(duration(1))


@pytest.mark.parametrize("what", TAKERS)
@pytest.mark.parametrize("table", [list, pd.DataFrame, polars_frame])
@pytest.mark.parametrize("value", NO_TIMES, ids=str)
def test_a_column_of_no_times_is_named(what, table, value):
    with pytest.raises(InputError, match=f"{what} job J1 on machine M2 must be a number"):
        TAKERS[what](table([[1, value], [2, value]]))


@pytest.mark.parametrize("what", TAKERS)
@pytest.mark.parametrize(
    ("cells", "found"),
    [
        (np.ones((2, 2), "datetime64[ns]"), "the date 1970"),
        (np.ones((2, 2), "timedelta64[M]"), "the duration 1 months"),
        (np.full((2, 2), "NaT", "timedelta64[s]"), "nan"),
        (np.ones((2, 2), bool), "True"),
    ],
)
def test_an_array_of_no_times_is_refused(what, cells, found):
    with pytest.raises(InputError, match=f"{what} job J1 on machine M1 must be .*, not {found}"):
        TAKERS[what](cells)


@pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)
def test_a_lazy_frame_must_be_collected(take):
    with pytest.raises(InputError, match=r"is a LazyFrame: call its collect\(\)"):
        take(polars_frame(beside_numbers(TIMES)).lazy())


def test_a_column_may_have_any_name():
    names = ("filled", "collect")
    assert Instance(pd.DataFrame(TIMES, columns=names)) == Instance(TIMES, machine_names=names)


def test_a_huge_count_of_minutes_does_not_wrap():
    assert brils.Instance([[np.timedelta64(2**62, "m")]]).times.tolist() == [[2.0**62]]
