"""Quantities, setups, units, calendars, dates and hidden rows, from each kind of file."""

import datetime
import io
import json
import re

import pytest
from test_uses import rows_of, with_column
from test_workbooks import ROWS, ods, ods_block, workbook

import brils
from brils import InputError

START = "2027-03-01 06:00"  # a Monday
SHIFTS = "Mon-Fri 06:00-14:00"
JOBS = "Job,Saw,Mill\na,1,2\nb,3,0\n"
TIMES = [[1, 2], [3, 0]]


@pytest.mark.parametrize(
    "content",
    [
        "Job,Qty,Setup,Saw,Mill\na,10,5,1,2\nb,20,7,3,0",
        "Job,Machine,Qty,Setup,Time\na,Saw,10,5,1\na,Mill,,5,2\nb,Saw,20,7,3",
        json.dumps({"times": TIMES, "quantity": [10, 20], "setup": [5, 7]}),
        json.dumps({"times": TIMES, "qty": [10, 20], "setup_times": [[5, 5], [7, 0]]}),
    ],
)
def test_quantities_multiply_and_setups_add_on_request(read, content):
    shop, told = read(content)
    assert shop.times.tolist() == TIMES
    assert re.search("per piece, give --use quantity", told)
    assert "--use setup" in told
    assert read(content, use="setup")[0].times.tolist() == [[6, 7], [10, 0]]
    assert read(content, use="setup,quantity")[0].times.tolist() == [[15, 25], [67, 0]]
    assert "give --use all,quantity" in read(content, use="all")[1]


def test_a_row_of_setups_has_its_own_time_unit(read):
    shop, _ = read("Job,Saw (min),Mill (min)\nSetup (h),0.5,1\na,1,2\nb,3,0", use="all")
    assert shop.times.tolist() == [[31, 62], [33, 0]]


@pytest.mark.parametrize(
    "content",
    [
        f"Job,Saw,Mill\nMachines,2,1\nShifts,{SHIFTS},\na,1,2\nb,3,0",
        f"Machine,Units,Shifts,a,b\nSaw,2,{SHIFTS},1,3\nMill,1,,2,0",
        f"Job,Machine,Time,No. of machines,Shifts\na,Saw,1,2,{SHIFTS}\na,Mill,2,,\nb,Saw,3,2,",
        json.dumps({"times": TIMES, "units": [2, 1], "calendar": {"shifts": [SHIFTS, None]}}),
        {
            "Machines": rows_of(f"Machine,Count,Shifts\nMill,1,\nSaw,2,{SHIFTS}"),
            "Jobs": rows_of(JOBS),
        },
    ],
    ids=range(5),
)
def test_machines_have_units_and_shifts_on_request(read, content):
    content = workbook(content) if isinstance(content, dict) else content
    shop, _ = read(content, use="all", start=START)
    assert (shop.times.tolist(), shop.units) == (TIMES, (2, 1))
    assert shop.calendar == brils.Calendar(start=START, shifts=[SHIFTS, None])
    plain, told = read(content)
    assert (plain.times.tolist(), plain._fields, "--use units,calendar" in told) == (
        TIMES,
        {},
        True,
    )
    with pytest.raises(InputError, match="give --start"):
        read(content, use="calendar")


def test_a_sheet_of_downtime_closes_machines(read):
    downtime = rows_of("Machine,From,To\nMill,2027-03-01 07:00,2027-03-01 08:30")
    shop, _ = read(workbook({"Downtime": downtime, "Jobs": rows_of(JOBS)}), use="all", start=START)
    assert shop.calendar.closed == ((), ((60, 150),))


def test_a_plant_in_json_is_read_whole(read):
    keys = {"units": [2, 3], "before": [[1, 0]], "closed": [[], [[4, 6]]], "pauses": [True, False]}
    plant = json.dumps({"times": TIMES, "skips": False, **keys})
    calendar = brils.Calendar(keys["closed"], pauses=keys["pauses"])
    expected = brils.Instance(TIMES, name="shop", units=[2, 3], before=[(1, 0)], calendar=calendar)
    assert read(plant, use="all") == (expected, "")
    assert "left out 'before': --use all takes it" in read(plant, use="units")[1]
    second = read(plant, use="all", columns="M2")[0]
    assert (second.units, second.calendar) == ((3,), brils.Calendar([[(4, 6)]], pauses=[False]))


def test_dates_in_json_count_from_its_own_start(read):
    plant = {"times": TIMES, "due": ["2027-03-01 09:00", None]}
    assert read(json.dumps(plant), use="due", start=START)[0].due == (180, None)
    with pytest.raises(InputError, match="give --start"):
        read(json.dumps(plant), use="due")
    plant["calendar"] = {"start": START, "time_unit": "hours"}
    shop, told = read(json.dumps(plant), use="due", start="2027-01-01")
    assert (shop.due, "its own start" in told) == ((3, None), True)


@pytest.mark.parametrize("sizes", ["2\n3\n", "jobs machines\n2 3\n"])
def test_a_benchmark_file_has_machines_per_stage(read, sizes):
    times = "11 12 13\n14 15 16\n"
    shop, told = read(f"{sizes}2\t3\t1\t\n{times}", use="all")
    assert (shop.times.tolist(), shop.units, told) == ([[11, 12, 13], [14, 15, 16]], (2, 3, 1), "")
    assert "--use units" in read(f"{sizes}2 3 1\n{times}")[1]
    assert "counts factories" in read(f"{sizes}2\n{times}")[1]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        *(
            ([text], [42])  # the end of the day after the start
            for text in (
                *("2027-03-02", "2027/3/2", "2.3.27", "02.03.2027", "20270302", "46448"),
                *("2 Mar 2027", "Tue, March 2, 2027", "02-Mär-27", "2027年3月2日", "2 Mar"),
                "2027-03-02 00:00:00",
            )
        ),
        (["2027-03-02T14:30", "2.3.2027 2:30 PM", "14:00"], [32.5, 32.5, 8]),
        (["2/3/2027", "13/3/2027"], [42, 306]),
        (["3/2/2027", "3/13/2027", "-"], [42, 306, None]),
    ],
)
def test_dates_count_from_the_start(read, cells, hours):
    shop, _ = read(with_column("Due", *cells, machine="Saw (h)"), use="due", start=START)
    assert (list(shop.due), shop.calendar.time_unit) == (hours, "hours")


def test_a_workbook_s_dates_are_dates(read):
    day, noon = datetime.date(2027, 3, 2), datetime.datetime(2027, 3, 1, 12)
    book = workbook({"Plan": [["Job", "Saw", "Release", "Delivery"], ["a", 1, day, noon]]})
    shop, told = read(book, use="all", start=START)
    assert (shop.release, shop.due, "read as minutes" in told) == ((1080,), (360,), True)


def test_the_order_of_day_and_month_is_never_guessed(read):
    text = with_column("Due", "3/3/2027", "3/4/2027", machine="Saw (h)")
    with pytest.raises(InputError, match=r'line 3, .*--role "Due=due \(day first\)"'):
        read(text, use="all", start=START)
    for order, days in ("day first", 33), ("month first", 3):
        shop, _ = read(text, use="all", start=START, roles={"Due": f"due ({order})"})
        assert shop.due == (66, 24 * days + 18)
    for cells in ("13/3/2027", "3/14/2027"), ("2027-02-30",), ("2027-03-02", "480"), ("Fri",):
        with pytest.raises(InputError, match=r"line \d, column 3: "):
            read(with_column("Due", *cells), use="all", start=START)


def test_hidden_rows_and_columns_are_left_out_on_request(read):
    data = io.BytesIO()
    with pytest.importorskip("xlsxwriter").Workbook(data) as book:
        book.add_worksheet("Notes").set_row(1, options={"hidden": True})
        sheet = book.add_worksheet("R&D")
        for row, cells in enumerate(rows_of("Job,Saw,Old,Mill\na,1,9,2\nx,7,9,7\nb,3,9,0")):
            sheet.write_row(row, 0, cells)
        sheet.set_row(2, options={"hidden": True})
        sheet.set_column(2, 2, options={"hidden": True})
    shop, told = read(data.getvalue())
    assert (shop.times.shape, "row 3, column C ('Old'): hidden" in told) == ((3, 3), True)
    assert read(data.getvalue(), use="visible")[0].times.tolist() == TIMES
    hidden = ods_block(2, 2).replace(
        "<table:table-row", '<table:table-row table:visibility="filter"'
    )
    assert read(ods(ods_block(1, 2) + hidden + ods_block(2, 2)), use="all")[0].n_jobs == 3
    with pytest.raises(InputError, match="save it as xlsx"):
        read(workbook({"Plan": ROWS}, "xls"), use="visible")


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("use", [None, "all"])
def test_our_own_plans_read_back(read, tmp_path, ending, use):
    if ending == "xlsx":
        pytest.importorskip("python_calamine")
    text = "Job,Family,Qty,Pages,Due,Saw (min/pc),Mill (min/pc)\na,x,2,8,9,1,2\nb,y,3,4,5,3,1\n"
    (tmp_path / "changeovers.csv").write_text(",x,y\nx,0,7\ny,8,0")
    shop, _ = read(text, use="all", changeovers=tmp_path / "changeovers.csv")
    brils.export(brils.evaluate(shop, [0, 1]), tmp_path / f"plan.{ending}")
    again, _ = read((tmp_path / f"plan.{ending}").read_bytes(), use=use)
    assert (again.times.tolist(), again.machine_names) == ([[2, 4], [9, 3]], ("Saw", "Mill"))
    assert again.due == (use and (9, 5))


def test_a_plan_with_dates_counts_from_its_first_start(read):
    plan = "Position,Job,Machine,Start,End,Time,Unit,Due\n" + "".join(
        f"1,a,{machine},2027-03-01 0{hour}:00,2027-03-01 0{hour + 1}:00,60,1,2027-03-01 09:00\n"
        for machine, hour in (("Saw", 6), ("Mill", 7))
    )
    shop, told = read(plan, use="all")
    assert (shop.times.tolist(), shop.due, "first start" in told) == ([[60, 60]], (180,), True)
