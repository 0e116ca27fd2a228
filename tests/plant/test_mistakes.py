"""A mistake in a template is named by sheet and cell, and all are listed at once."""

from datetime import date, datetime, timedelta

import pytest
from click.testing import CliRunner
from workbooks import Formula, put, read, sheets, small, written

from brils import InputError
from brils.cli import main

MISTAKES = [
    ("Plan!B2", "soon", "must be a date"),
    ("Plan!B3", "fortnights", "is no time unit"),
    ("Plan!B3", None, "is empty"),
    ("Plan!B4", "fast", "is no flow"),
    ("Plan!B4", "no-wait", "neither units nor closed times"),
    ("Plan!A2", "Begin", "is no setting"),
    ("Orders!A3", "A-101", "A2 has that name too"),
    ("Orders!A4", None, "is empty"),
    ("Orders!B5", "Shelv", "is it 'Shelf'?"),
    ("Orders!C2", None, "is empty"),
    ("Orders!C3", -3, "above zero"),
    ("Orders!C4", "1.200", "decimals or thousands"),
    ("Orders!C5", "many", "must be a number"),
    ("Orders!C6", timedelta(hours=1), "must be a number"),
    ("Orders!C7", 90, "more than the Max run in Machines!F2"),
    ("Orders!D2", "03/04/2027", "the day may come first"),
    ("Orders!D3", "5 March", "with its year"),
    ("Orders!D4", 480, "must be a date"),
    ("Orders!D5", Formula("#N/A"), "formula gives '#N/A'"),
    ("Orders!D6", Formula(""), "no value yet"),
    ("Orders!D7", "2027-02-30", "is no date"),
    ("Orders!D1", "Due date", "head it 'Due'"),
    ("Orders!G1", "Priority", "stands twice"),
    ("Orders!E2", "high", "must be a number"),
    ("Times!B2", "Lazer", "is it 'Laser'?"),
    ("Times!B3", "Laser", "B2 has this product and machine too"),
    ("Times!C4", "200/h", "must be a number"),
    ("Times!C5", "n/a", "must be a number"),
    ("Times!C1", "Per piece (s)", "head it 'Per piece'"),
    ("Times!E5", "Red", "E2 gives this product another family"),
    ("Machines!A3", 1, "A2 has that step too"),
    ("Machines!C2", 1.5, "whole number"),
    ("Machines!D3", 0, "above zero"),
    ("Machines!E4", 20, "all machines share one value, and E2 has 15"),
    ("Machines!G2", "perhaps", "yes or no"),
    ("Machines!H5", "Pink", "is no family"),
    ("Changeovers!A2", None, "or write All"),
    ("Changeovers!C3", "Hygenic", "is it 'Hygienic'?"),
    ("Shifts!B2", "Mon-Fry", "must be days"),
    ("Shifts!C3", "25:00", "time of day"),
    ("Shifts!D4", timedelta(days=6), "time of day"),
    ("Downtime!C2", datetime(2027, 3, 2, 5), "must lie after"),
    ("Holidays!A2", datetime(2027, 3, 26, 12), "whole day"),
    ("Holidays!B2", date(2027, 3, 1), "within the year"),
]


def refusal(book, **settings):
    with pytest.raises(InputError) as caught:
        read(book, **settings)
    return str(caught.value).removeprefix("file: ")


@pytest.mark.parametrize(("cell", "value", "cause"), MISTAKES, ids=[one[0] for one in MISTAKES])
def test_one_mistake_is_one_line(cell, value, cause):
    message = refusal(put(sheets(), cell, value))
    assert (message.startswith(f"{cell} ("), cause in message, "\n" in message) == (
        True,
        True,
        False,
    )


def test_the_command_lists_all_at_once(tmp_path):
    book, cells = sheets(), ["Plan!B2", "Orders!B5", "Orders!C3", "Machines!E4", "Shifts!C3"]
    for cell, value, _ in MISTAKES:
        if cell in cells:
            put(book, cell, value)
    put(put(book, "Times!D8", "x\x1b\n  - y"), "Times!D9", "x\x1b\n  - y")
    (tmp_path / "plant.xlsx").write_bytes(written(book))
    done = CliRunner().invoke(main, ["plan", str(tmp_path / "plant.xlsx")])
    first, *lines = done.stderr.splitlines()
    assert (done.exit_code, first.endswith(": 7 mistakes:"), "\x1b" in done.stderr) == (
        2,
        True,
        False,
    )
    assert {line.split(" (")[0] for line in lines} == {
        f"  - {one}" for one in [*cells, "Times!D8, D9"]
    }


@pytest.mark.parametrize("name", ["Plan", "Orders", "Times", "Machines"])
def test_a_sheet_that_is_needed(name):
    book = sheets()
    assert refusal(book | {name: book[name][:1]}).startswith(f"sheet {name}: it ")
    del book[name]
    assert refusal(book) == f"sheet {name}: it is missing; `brils template` writes one"


def test_rows_that_have_lost_their_headings():
    book = sheets()
    assert "sheet Shifts: it has no row of headings" in refusal(
        book | {"Shifts": book["Shifts"][1:]}
    )
    headings, first, *others = book["Orders"]
    assert "Orders!1:1 (row): it stands above" in refusal(
        book | {"Orders": [first, headings, *others]}
    )


def test_a_renamed_sheet_is_not_left_out():
    from brils.io.plant.layout import SHIFTS

    book = sheets()
    book["Hours"] = [[SHIFTS.purpose], *book.pop("Shifts")]
    assert "now named 'Hours'" in refusal(book)


def test_a_merged_cell_is_not_taken_for_an_empty_one():
    def merge(workbook):
        workbook.get_worksheet_by_name("Orders").merge_range("E2:E3", 2)

    assert refusal(written(small(), merge)).startswith("Orders!E3 (Priority): it is merged")


def test_limits_that_cannot_be_kept():
    assert "F2 (Max run): it needs a Min break" in refusal(put(small(), "Machines!F2", 99))
    short = {"Shifts": [sheets()["Shifts"][0], ["All", "Mon", "06:00", "06:20"]]}
    assert "Machines!G3 (May pause): job b on" in refusal(put(small(), "Machines!G3", "no") | short)


def test_a_later_format_and_a_missing_start():
    assert "upgrade brils" in refusal(put(small(), "Plan!B4", "brils plant 2"))
    assert "no Start, so the plan needs a start" in refusal(put(small(), "Plan!B2", None))
