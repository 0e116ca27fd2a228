"""Dates, priorities and skips, from tables, JSON and benchmark files."""

import datetime
import json
import re

import pytest
from test_workbooks import workbook

import brils
from brils import InputError

FIELDS = {"release": (0, 5, 0), "due": (40, None, -3), "priority": (2, 1, 0.5), "skips": True}
TIMES = [[1, 2], [3, 0], [5, 6]]
WIDE = "Job,Due date,Saw,Mill,Release,Priority\na,40,1,2,,2\nb,,3,0,5,\nc,-3,5,6,0,0.5\n"
TURNED = "Machine,a,b,c\nDue,40,,-3\nSaw,1,3,5\nMill,2,0,6\nReady,,5,0\nPrio,2,,0.5\n"
LONG = """Job,Machine,Time,Deadline,Release,Priority
a,Saw,1,40,,2
a,Mill,2,40,,
b,Saw,3,,,
b,Mill,0,,5,
c,Saw,5,-3,0,0.5
c,Mill,6,,0,0.5
"""
PLANT = {"times": TIMES, **FIELDS}


def rows_of(text):
    rows = [line.split(",") for line in text.splitlines()]
    width = max(map(len, rows))
    return [[cell or None for cell in row + [""] * (width - len(row))] for row in rows]


def with_column(title, *cells, machine="Saw"):
    return f"Job;{machine};{title}\n" + "".join(f"j{i};7;{cell}\n" for i, cell in enumerate(cells))


@pytest.mark.parametrize(
    "content",
    [
        WIDE,
        WIDE.replace(",", ";").replace(".", ","),
        WIDE.replace("Due date", "d_j").replace("Release", "r_j").replace("Priority", "w_j"),
        TURNED,
        LONG,
        json.dumps(PLANT),
        json.dumps([dict(zip(rows_of(WIDE)[0], row, strict=True)) for row in rows_of(WIDE)[1:]]),
        "P = [|1, 2|3, 0|5, 6|];%a\nRelease = [0,5,0]; DueDates = [40,-1,-3]; Weights = [2,1,.5];",
    ],
)
def test_fields_are_read_on_request_and_told_otherwise(read, content):
    shop, told = read(content, use="all")
    assert (shop.times.tolist(), shop._fields, told) == (TIMES, FIELDS, "")
    assert read(content, use=list(FIELDS))[0] == shop
    shop, told = read(content)
    assert (shop.times.tolist(), shop._fields) == (TIMES, {})
    assert "give --use due,release,priority" in told
    shop, told = read(content, use="Due, skips")
    assert list(shop._fields) == ["due", "skips"]
    assert "give --use due,release,priority,skips" in told


def test_a_workbook_names_sheet_and_cell(read):
    assert read(workbook({"Plan": rows_of(WIDE)}), use="all")[0]._fields == FIELDS
    for cell in datetime.date(2027, 1, 5), datetime.time(14), 46392:
        book = workbook({"Plan": [["Job", "Saw", "Due"], ["a", 1, cell], ["b", 2, None]]})
        with pytest.raises(InputError, match=r"'Plan': column C .'Due'. has calendar .* row 2"):
            read(book, use="due")


@pytest.mark.parametrize(
    ("title", "cell", "machine", "due"),
    [
        ("Due (h)", "1,5", "Saw (min)", 90),
        ("Due in minutes", "90", "Saw (h)", 1.5),
        ("Due (min)", "90", "Saw", 90),
        ("Due", "2 h", "Saw (s)", 7200),
        ("Due", "3", "Saw (h)", 3),
    ],
)
def test_dates_take_the_unit_of_the_times(read, title, cell, machine, due):
    assert read(with_column(title, cell, "", machine=machine), use="due")[0].due == (due, None)


def test_a_row_of_units_is_no_header(read):
    text = WIDE.replace("\na", "\n,min,min,min,min,-\na")
    assert read(text, use="all")[0]._fields == FIELDS
    assert read(text.replace("min", "h", 1), use="due")[0].due == (2400, None, -180)


def test_a_weight_is_a_priority_only_by_name(read):
    shop, told = read(with_column("Weight", 4, 5), use="all")
    assert (shop.priority, "--use all,priority" in told) == (None, True)
    assert read(with_column("Weight", 4, 5), use="priority")[0].priority == (4, 5)


def test_an_empty_time_says_how_to_skip(read):
    assert "--use skips" in read("Job,A,B\nx,1,\ny,2,3")[1]
    shop, told = read("Job,A,B\nx,1,\ny,2,3", use="skips")
    assert (shop.skips, told) == (True, "")


def test_machines_with_like_names_stay_machines(read):
    shop, _ = read("Job,Group A,Group H,Weight check,Due\nx,1,2,4,9\ny,2,3,1,9", use="all")
    assert (shop.n_machines, shop.due) == (3, (9, 9))


@pytest.mark.parametrize(
    ("content", "use", "message"),
    [
        (WIDE, "due,quantity", "--use quantity: the file has no"),
        *((WIDE, use, f"--use {use}: the file has no") for use in ("setup", "units", "calendar")),
        (WIDE, "dates", "use must be one of 'all', 'due'"),
        (WIDE, True, "use must be a list"),
        (WIDE, "changeovers", "--use changeovers: the file has no"),
        (with_column("Due", 1, 2), "skips", "--use skips: the file has no"),
        (with_column("Weight (kg)", 1, 2), "priority", "--use priority: the file has no"),
        *(
            (with_column("Due", "", date), "all", "column 3 .'Due'. has calendar dates .* line 3")
            for date in ("2027-01-05", "5.1.27", "1/5", "Fri", "5 Jan", "20270105", "14:00")
        ),
        ("Machine,a,b\nSaw,1,2\nFamily,x,y\nDue,Mon,Fri", "all", "line 4 .'Due'. has calendar"),
        (with_column("Due (days)", 1, 2), "due", "column 3 .* without a calendar"),
        (with_column("Due (h)", 1, 2), "due", "is in hours, and the processing times name no"),
        (with_column("Due", 1, "soon"), "due", "line 3, column 3: the due date must be a number"),
        (with_column("Priority", 1, "High"), "all", "line 3, column 3: the priority .* 'High'"),
        (with_column("Release", 1, -2), "all", "line 3, column 3: .* must not be negative"),
        (with_column("Due;Deadline", "1;2", "3;4"), "due", "column 3 .* and column 4 .* keep one"),
        (LONG.replace("2,40", "2,41"), "due", "line 3, column 4: .* another due date in line 2"),
        (json.dumps(PLANT | {"due": [1]}), "all", "due has 1 values for 3 jobs"),
        ("2 1\n0 4\n0 5\nReldue\n3 9 -1 -1\n-1 9 -1 -1", "due", "line 5: only the second"),
    ],
)
def test_what_cannot_be_used_is_refused_with_place_and_cause(read, content, use, message):
    with pytest.raises(InputError, match=message):
        read(content, use=use)


def test_a_plant_tells_what_is_given_as_flags(read):
    plant = json.dumps(PLANT | {"tau": 120, "min_break": 10, "flow": "blocking"})
    shop, told = read(plant, use="all")
    assert (shop.flow, "--tau 120 --min-break 10" in told) == ("blocking", True)
    assert "left out 'flow'" in read(plant, use="due")[1]
    assert not read(json.dumps(PLANT | {"skips": False}), use="all")[0].skips


def test_a_saved_shop_keeps_its_fields(read, tmp_path):
    tables = [[[0, 1], [2, 0]], [[0, 3], [4, 0]]]
    changeovers = brils.Changeovers(tables, families=[0, 1, 0], current=[None, 1])
    whole = brils.Instance(TIMES, **FIELDS, changeovers=changeovers, flow="no-wait")
    brils.export(brils.evaluate(whole, range(3)), tmp_path / "plan.json")
    saved = (tmp_path / "plan.json").read_text()
    assert read(saved) == read(saved, use="all") == (whole, "")
    shop, told = read(saved, use="due")
    assert list(shop._fields) == ["due"]
    assert re.search("'changeovers'.*'flow'", told)
    second = brils.Changeovers(tables[1:], families=[0, 1, 0], current=[1])
    assert read(saved, columns="M2")[0]._fields == whole._fields | {"changeovers": second}


@pytest.mark.parametrize(
    ("content", "times"),
    [
        ("3\n2\n40 50 60\n1 2\n3 4\n5 6\n", [[1, 2], [3, 4], [5, 6]]),
        ("3\n3\n40 50 60\n1 2 3\n4 5 6\n7 8 9\n", [[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
        ("3\n2\n99\n0\n40\n1 2\n1\n50\n3 4\n2\n60\n5 6\n", [[1, 2], [3, 4], [5, 6]]),
        (
            "3 2\n0 1 1 2\n0 3 1 4\n0 5 1 6\nReldue\n-1 40 -1 -1\n-1 50 -1 -1\n-1 60 -1 -1\n",
            [[1, 2], [3, 4], [5, 6]],
        ),
    ],
)
def test_benchmark_files_with_due_dates(read, content, times):
    shop, told = read(content, use="all")
    assert (shop.times.tolist(), shop.due, told) == (times, (40, 50, 60), "")
    plain, told = read(content)
    assert (plain, "--use due" in told) == (shop._replace(due=None), True)
