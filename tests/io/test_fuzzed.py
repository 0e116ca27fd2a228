"""What fuzz.py has found, and other files of the same kinds."""

import json
import math

import numpy as np
import pytest
from places import DATA
from test_workbooks import changed, workbook

import brils
from brils import InputError
from brils.cli import moments

STORED = DATA / "v1"


@pytest.mark.parametrize("number", ["1e308", "inf", "-inf", "nan"])
def test_huge_numbers_beside_the_times_do_not_upset_the_search_for_totals(read, number):
    text = f"Job,A,B,C,D\nx,1,{number},{number},3\ny,2,{number},{number},4\nz,5,6,7,1\n"
    assert read(text, columns="A,D")[0].times.tolist() == [[1, 3], [2, 4], [5, 1]]
    with pytest.raises(InputError, match="line 2, column 3: the time must"):
        read(text)


def test_a_list_of_operations_with_only_a_total_is_refused(read):
    with pytest.raises(InputError, match="every row has another role"):
        read("Job,Machine,Time\nTotal,,9")


def test_a_cell_far_below_the_table_keeps_its_row_number(read):
    whole = workbook({"Plan": [["Job", "A", "B"], ["x", 1, 2], ["y", 3, 4], [9, None, None]]})
    shop, told = read(changed(whole, "sheet1", lambda xml: xml.replace(b'"A4"', b'"A1048576"')))
    assert shop.times.tolist() == [[1, 2], [3, 4]]
    assert "row 1048576, column A" in told


def test_a_table_away_from_the_corner_keeps_its_places(read):
    table = [[None] * 3, [None] * 3, ["Job", "A", "B"], ["x", 1, "y"], ["z", 3, 4]]
    rows = [[None, None, *row] for row in table]
    with pytest.raises(InputError, match="row 4, column E"):
        read(workbook({"Empty": [], "Plan": rows}))


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("solve", {"expected_total_cost": 1, "confidence_interval": 0.5}),
        ("solve", {"confidence_interval": [1, 2]}),
        ("lognormal", {"uncertainty": None}),
        ("lognormal", {"uncertainty": "cv"}),
        ("lognormal", {"uncertainty": {}}),
        ("lognormal", {"confidence_interval": "12"}),
        ("lognormal", {"confidence_interval": [1, 2, 3]}),
        ("lognormal", {"expected_total_cost": None}),
        ("scenarios", {"uncertainty": {"scenarios": []}}),
    ],
)
def test_a_result_whose_expectation_is_not_whole_is_refused(name, changes, file):
    path = file(json.dumps(json.loads((STORED / f"{name}.json").read_text()) | changes))
    with pytest.raises(InputError, match=r"shop\.txt: this"):
        brils.load_result(path)


@pytest.mark.parametrize("cost", [-1, math.inf, math.nan])
def test_a_log_with_an_impossible_cost_is_refused(cost, file):
    heading, line, *_ = (STORED / "experiment.jsonl").read_text().splitlines()
    path = file(f"{heading}\n{json.dumps(json.loads(line) | {'total_cost': cost})}\n")
    with pytest.raises(InputError, match="line 2 can't be read"):
        brils.experiment.load(path)


def test_a_cost_of_zero_ranks_as_the_largest_difference():
    pytest.importorskip("scipy")
    from brils.experiment.significance import wilcoxon

    first, second = np.array([[5, 10, 10, 10], [0, 11, 12, 13]], dtype=float)
    # One of the ranks 1 to 4 is negative, the 4. Of 16 signings, 7 sum to no more than that.
    assert wilcoxon(first, second) == wilcoxon(second, first) == pytest.approx(2 * 7 / 16)


def test_sizes_far_beyond_the_file_take_no_memory(read):
    shop, warned = read("99999999999999999\n2\n2 1\n11 12\n13 14\n")
    assert (shop.n_jobs, shop.n_machines) == (5, 2)  # they are no sizes, so it is a table
    assert "the empty cell at line 1, column 2" in warned


def test_a_time_beside_which_a_week_is_nothing_is_refused():
    calendar = brils.Calendar(start="2027-03-01", shifts="Mon-Fri 6-14")
    with pytest.raises(InputError, match="is time_unit right"):
        brils.Instance([[1e99]], calendar=calendar)


def test_a_date_at_the_edge_of_the_calendar_is_refused():
    calendar = brils.Calendar(start="9999-12-30T00:00Z")
    shop = brils.Instance([[1]], calendar=calendar)
    for attempt in (
        lambda: calendar.time_of("0001-01-01T00:00+05:00"),
        lambda: moments.now_of("10:00", shop, (0, 1)),
        lambda: moments.downtime_of("Mon 10:00 to 12:00", shop, 0),
    ):
        with pytest.raises(InputError, match="too near the year 1"):
            attempt()
