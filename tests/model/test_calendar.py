"""Calendars as people write them."""

import math
import pickle
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pytest

from brils import Calendar, InputError, Instance, RiskModel, evaluate
from brils.model import calendar as calendars

MONDAY = "2027-03-01"


def in_hours(shifts=None, start=MONDAY, **more):
    return Calendar(start=start, time_unit="hours", shifts=shifts, **more)


def worked(calendar, hours):
    """When one long operation is worked on."""
    schedule = evaluate(Instance([[hours]], calendar=calendar), [0])
    return [(period.start, period.end) for period in schedule.periods]


@pytest.mark.parametrize(
    ("shifts", "spans"),
    [
        ("Mon-Fri 06:00-14:00, 14:30-22:00", [(6, 14), (14.5, 22), (30, 38)]),
        ("mon, wed 6-8; Sat 6.30 to 12", [(6, 8), (54, 56), (126.5, 132), (174, 176)]),
        ("Tuesday 9am\u20135pm", [(33, 41), (201, 209)]),
        ("Mon 12am-12pm", [(0, 12), (168, 180)]),
        ("Mon-Tue 22:00-06:00", [(22, 30), (46, 54), (190, 198)]),
        ("Mon 22:00-02:00, 02:30-06:00", [(22, 26), (26.5, 30), (190, 194)]),
        ("Sun 22-6", [(0, 6), (166, 174)]),
        ("Sat-Mon 0-24", [(0, 24), (120, 192)]),
        ("Mon 6-14, 14-22, 22-6", [(6, 30), (174, 198)]),
        ("weekends 8-9", [(128, 129), (152, 153), (296, 297)]),
        ("daily 0-24", [(0, 5000)]),
    ],
)
def test_a_pattern_means_what_it_says(shifts, spans):
    assert worked(in_hours(shifts), sum(end - start for start, end in spans)) == spans


def test_the_start_may_fall_within_a_shift():
    assert worked(in_hours("Mon-Fri 6-14", "2027-03-05 13:00"), 3) == [(0, 1), (65, 67)]


def test_a_holiday_cancels_the_shifts_that_begin_on_it():
    assert worked(in_hours("Mon-Wed 22-6", holidays=["2027-03-02"]), 16) == [(22, 30), (70, 78)]
    assert worked(in_hours(holidays=[date(2027, 3, 2)]), 999) == [(0, 24), (48, 1023)]


def test_downtime_comes_on_top_of_the_shifts():
    closed = [("2027-03-01 08:00", "2027-03-01 09:00"), ("2027-03-02", "2027-03-03")]
    assert worked(in_hours("daily 6-10", closed=closed), 4) == [(6, 8), (9, 10), (78, 79)]


def test_a_weekly_pattern_never_runs_out():
    shop, later = Instance([[3]], calendar=in_hours("Mon 6-8")), 168 * 5000
    assert evaluate(shop, [0], start=[[later + 7]]).makespan == later + 168 + 8
    with pytest.raises(InputError, match="closed from Mon 2122-12-28 08:00 to Mon 2123-01-04"):
        evaluate(shop, [0], start=[[later + 8]])


@pytest.mark.parametrize(
    "given",
    [
        {"closed": [[], [(2, 4)]], "pauses": [True, False]},
        {"closed": {"M2": [(2, 4)]}, "pauses": {"M2": False}},
        {"closed": np.array([[[9, 9]], [[2, 4]]]), "pauses": np.array([True, False])},
        {"closed": [(timedelta(minutes=2), timedelta(minutes=4))], "pauses": False},
    ],
)
def test_each_machine_may_have_hours_of_its_own(given):
    assert evaluate(Instance([[1, 2]], calendar=Calendar(**given)), [0]).end.tolist() == [[1, 6]]


@pytest.mark.parametrize("end", [timedelta(seconds=49), np.timedelta64(49_000, "ms")])
def test_a_window_of_durations_counts_in_the_calendars_unit(end):
    calendar = Calendar(closed=[(0, end)], time_unit="seconds")
    assert evaluate(Instance([[1]], calendar=calendar), [0]).makespan == 50


@pytest.mark.parametrize(
    ("time_unit", "end"), [("seconds", 172_800), ("minutes", 2880), ("hours", 48), ("days", 2)]
)
def test_numpys_durations_count_in_each_time_unit(time_unit, end):
    calendar = Calendar(closed=[(0, np.timedelta64(2, "D"))], time_unit=time_unit)
    assert evaluate(Instance([[1]], calendar=calendar), [0]).makespan == end + 1


def test_a_window_in_months_is_refused():
    with pytest.raises(InputError, match="each end of"):
        Calendar(closed=[(0, np.timedelta64(1, "M"))])


def test_a_day_begins_for_a_release_and_ends_for_a_due_date():
    dates = ["2027-03-02", date(2027, 3, 2), np.datetime64("2027-03-02"), datetime(2027, 3, 2)]
    shop = Instance([[1]] * 4, release=dates, due=dates, calendar=in_hours())
    assert (shop.release, shop.due) == ((24,) * 4, (48, 48, 48, 24))


def test_dates_are_those_of_the_clock_on_the_wall():
    zoneinfo = pytest.importorskip("zoneinfo")
    if "Europe/Madrid" not in zoneinfo.available_timezones():
        pytest.skip("this system has no time zones")
    calendar = in_hours(start=datetime(2027, 3, 27, 12, tzinfo=zoneinfo.ZoneInfo("Europe/Madrid")))
    assert calendar.time_of("2027-03-28 12:00") == 24  # the clocks go forward in that night
    assert calendar.time_of(datetime(2027, 3, 28, 10, tzinfo=UTC)) == 24
    assert calendar.date_of(24) == datetime(2027, 3, 28, 12)


def test_a_date_in_another_zone_is_converted():
    calendar = in_hours(start=datetime(2027, 3, 1, tzinfo=timezone(timedelta(hours=2))))
    assert calendar.time_of("2027-03-01T00:00Z") == 2


def test_calendars_are_values():
    calendar = in_hours({"M1": "Mon 6-8"}, closed=[(1, 2)], holidays=["2027-03-08"])
    again = pickle.loads(pickle.dumps(calendar))
    assert (again, hash(again)) == (calendar, hash(calendar))
    assert calendar != in_hours({"M1": "Mon 6-8"}, closed=[(1, 2)])


@pytest.mark.parametrize(
    "shifts",
    ["", "Mon", "6-14", "Mon 6", "Mon 6-25", "Mon 6:60-7", "Mun 6-7", "T 6-7", "Mon 1-5pm", 7],
)
def test_a_pattern_that_cannot_be_read_is_refused(shifts):
    with pytest.raises(InputError, match="shifts"):
        in_hours(shifts)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"closed": [(5, 3)]}, "window 1 of closed ends at 3, before it begins"),
        ({"closed": [(1, 2, 3)]}, "must be a pair"),
        ({"closed": (1, 2)}, "window 1 of closed"),
        ({"closed": [(-1, 2)]}, "must not be negative"),
        ({"closed": [(1, math.nan)]}, "window 1 of closed"),
        ({"closed": [(1, math.inf)]}, "window 1 of closed"),
        ({"closed": [(MONDAY, MONDAY)]}, r"give Calendar\(start="),
        ({"closed": [[], [], []]}, "closed has 3 values for 2 machines"),
        ({"closed": {"Saw": []}}, "Saw"),
        ({"pauses": "no"}, "pauses"),
        ({"shifts": "Mon 6-8"}, r"give Calendar\(start="),
        ({"holidays": [MONDAY]}, r"give Calendar\(start="),
        ({"start": "1 March"}, "start must be a date"),
        ({"start": MONDAY, "time_unit": "weeks"}, "time_unit must be one of"),
        ({"start": MONDAY, "holidays": ["2027-03-02 06:00"]}, "a holiday is a whole day"),
        ({"start": MONDAY, "closed": [("2027-03-02T06:00Z", 9999)]}, "has a time zone"),
        ({"start": MONDAY, "shifts": "Mon 6-7", "pauses": False}, "job J1 on machine M2 takes 61"),
        ({"start": MONDAY, "shifts": "Mon 6-7", "closed": [(0, 1e12)]}, "1,000,000 closed windows"),
    ],
)
def test_a_bad_calendar_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        Instance([[60, 61]], calendar=Calendar(**given))


def test_the_number_of_windows_is_limited():
    with pytest.raises(InputError, match="1,000,001 windows"):
        Calendar({"M1": [(0, 1)] * (calendars.MAX_WINDOWS + 1)})


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"units": [1, 0]}, "units"),
        ({"units": [1, 1.5]}, "units"),
        ({"units": [1, 101]}, "100"),
        ({"units": [2]}, "units has 1 values for 2 machines"),
        ({"units": 2, "flow": "no-wait"}, "can't have units"),
        ({"calendar": Calendar([(1, 2)]), "flow": "no-wait"}, "can't have a calendar"),
        ({"before": [(0, 1), ("J2", "J1")]}, "cycle.*J1 before J2"),
        ({"before": [(0, 0)]}, "cycle"),
        ({"before": [(0, 2)]}, "pair 1 of before"),
        ({"due": [MONDAY, None]}, "due date of job J1"),
    ],
)
def test_other_bad_fields_are_refused(fields, message):
    with pytest.raises(InputError, match=message):
        Instance([[1, 2], [3, 4]], **fields)


def test_a_period_that_ends_between_ticks_is_held_to_the_exact_threshold():
    shop = Instance([[3], [3]], calendar=Calendar([(5, 7)]))
    model = {"tau": 3, "thresholds": [1.5], "rates": [1]}
    for start, risk in (0.5, 0), (0.25, 4.75):
        given = {"risk_model": RiskModel(**model), "start": [[start], [start + 3]]}
        assert evaluate(shop, [0, 1], **given).risk_cost == risk
