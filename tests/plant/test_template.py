"""The workbook of `brils template`: what it says, and what planners may do to it."""

import random
import shutil
import subprocess
from datetime import date, datetime, time, timedelta

import pytest
from places import ROOT
from workbooks import Formula, put, read, sheets, small, written

import brils
from brils.io.plant.reading import risk_arguments
from brils.io.plant.writing import as_xlsx

TIMES = [[16, 8], [0, 30], [11, 4]]
DAY = 24 * 60


def meaning(book):
    shop, _ = read(book)
    return shop, risk_arguments(shop), shop._reading.notes


@pytest.fixture(scope="module")
def example():
    return meaning(as_xlsx())


def test_the_template_holds_the_whole_plant(example):
    shop, risk, notes = example
    assert shop.machine_names == ("Laser", "Press brake", "Welding", "Powder coat", "Assembly")
    assert shop.times[[0, 3]].tolist() == [[130, 260, 210, 120, 490], [110, 215, 0, 120, 0]]
    assert (shop.units, shop.skips, shop.due[3:5]) == ((1, 2, 2, 1, 3), True, (None, DAY + 360))
    assert shop.calendar.closed == {"Laser": ((DAY, DAY + 120),)}
    assert (shop.calendar.pauses, len(shop.calendar.holidays)) == ({"Powder coat": False}, 4)
    assert shop.calendar.shifts["Assembly"] == "Mon-Fri 07:00-12:00; Mon-Fri 12:30-17:00"
    assert (risk["min_break"], risk["max_run"]) == (15, [300, None, None, 360, None])
    assert (risk["tau"][:4], risk["weights"]) == ([180, 240, 180, 240], [0.2] * 4 + [0])
    assert [texts[4] for texts in notes.values()] == [
        *("Medicine cabinet", "30", "Hospital", "Collected at noon")
    ]


def test_the_example_that_ships_is_the_template(example):
    assert meaning((ROOT / "examples" / "plant.xlsx").read_bytes()) == example


def test_dates_count_from_the_start_and_a_due_day_to_its_end():
    shop, warned = read(small())
    assert (shop.times.tolist(), warned) == (TIMES, "")
    assert (shop.due, shop.release, shop.priority) == ((1080, None, 60), (0, 1080, 0), (2, 1, 1))
    shop, warned = read(small(), start="2027-03-01 05:00")
    assert (shop.due[0], "--start replaces" in warned) == (1140, True)


def test_by_default_only_the_times_are_read_and_the_rest_is_told(example):
    shop, warned = read(as_xlsx(), use=None)
    assert (shop.times.tolist(), shop._fields) == (example[0].times.tolist(), {})
    for part in "Due", "Units", "shifts", "Changeovers", "Max run", "--use":
        assert part in warned
    assert set(read(as_xlsx(), use="units,quantity,setup")[0]._fields) == {"units"}
    assert set(read(as_xlsx(), use="due")[0]._fields) == {"due", "calendar"}


def test_read_says_which_risk_model_it_cannot_hand_over(example):
    told = read(as_xlsx())[1].partition(" as ")[2]
    assert eval(told, {"RiskModel": brils.RiskModel}) == brils.RiskModel(**example[1])


def test_some_of_the_machines_keep_their_own_settings():
    shop, _ = read(as_xlsx(), columns="Powder coat,Laser")
    assert (risk_arguments(shop)["max_run"], shop.calendar.pauses) == ([360, 300], (False, True))


@pytest.mark.parametrize("seed", range(3))
def test_rows_columns_and_sheets_may_be_moved_and_spaced_out(example, seed):
    rng, book = random.Random(seed), {}
    for name, (headings, *rows) in rng.sample(list(sheets().items()), 8):
        if name != "Orders":
            rng.shuffle(rows)
        rows.insert(rng.randrange(len(rows)), [None] * len(headings))
        order = rng.sample(range(len(headings)), len(headings))
        table = [[text.upper() for text in headings], *rows]
        book[name.lower()] = [
            ["Week 9"],
            [],
            *([None, *(row[at] for at in order)] for row in table),
        ]
    assert meaning(book)[:2] == example[:2]


@pytest.mark.parametrize("name", ["Changeovers", "Shifts", "Downtime", "Holidays"])
def test_an_optional_sheet_may_be_emptied_or_deleted(example, name):
    book = sheets()
    emptied, cleared = meaning(book | {name: book[name][:1]}), meaning(book | {name: []})
    del book[name]
    assert emptied == cleared == meaning(book) != example


def test_other_columns_are_notes_and_a_total_is_no_order():
    book = small()
    for row, more in zip(
        book["Orders"], [["Rep", "Product code"], ["=1", 7], [], [None, 8]], strict=True
    ):
        row += more
    put(book, "Orders!G2", "<b>")["Orders"] += [[None, None, 0, "2027-03-09"], ["Total", None, 7]]
    shop, warned = read(book)
    assert (shop.job_names, warned) == (("a", "b", "c"), "")
    assert shop._reading.notes["Rep"] == ("<b>", "", "")
    assert shop._reading.notes["Product code"] == ("7", "", "8")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("Orders!C2", Formula(4)),
        ("Orders!C2", " 4 "),
        ("Orders!B2", " bun"),
        ("Orders!D2", "1 March 2027"),
        ("Orders!D2", 46447),
        ("Orders!D3", "-"),
        ("Orders!D4", datetime(2027, 3, 1, 7)),
        ("Times!C2", "2,5"),
        ("Times!C2", "150 s"),
        ("Times!D4", timedelta(minutes=30)),
        ("Plan!B3", "Min"),
    ],
)
def test_other_ways_to_say_the_same(cell, value):
    assert read(put(small(), cell, value)) == read(small())


def test_durations_and_dates_are_in_the_workbooks_time_unit():
    shop, _ = read(put(put(small(), "Plan!B3", "hours"), "Times!D4", time(1, 30)))
    assert (shop.times[1, 1], shop.due[0], shop.calendar.time_unit) == (1.5, 18, "hours")


def test_the_most_exact_changeover_counts():
    rows = [
        ["Oven", "Pie", "Bun", 2],
        ["Oven", "Bun", "Bun", 1],
        ["All", "any", "Any", 5],
        ["All", "Bun", "Any", 7],
        ["All", "Any", "Pie", 6],
    ]
    book = put(small(), "Machines!H3", "pie") | {"Changeovers": [sheets()["Changeovers"][0], *rows]}
    table = read(book)[0].changeovers
    assert table.times.tolist() == [[[0, 7], [5, 0]], [[1, 7], [2, 0]]]
    assert (table.families, table.current) == (("Bun", "Pie", "Bun"), (None, "Pie"))


def test_shifts_and_downtime():
    shifts = [["All", "Mon-Fri", "6 am", 14], ["Oven", "Sat, Sun", time(22), 0.25]]
    downtime = [
        ["All", date(2027, 3, 2)],
        ["Oven", datetime(2027, 3, 1, 8), time(9)],
        ["Oven", date(2027, 3, 3), date(2027, 3, 4)],
    ]
    more = {
        "Shifts": [sheets()["Shifts"][0], *shifts],
        "Downtime": [sheets()["Downtime"][0], *downtime],
    }
    calendar = read(small() | more)[0].calendar
    assert calendar.shifts == {"Mixer": "Mon-Fri 06:00-14:00", "Oven": "Sat, Sun 22:00-06:00"}
    tuesday = 1080, 1080 + DAY
    later = 1080 + DAY, 1080 + 3 * DAY
    assert calendar.closed == {"Mixer": (tuesday,), "Oven": ((120, 180), tuesday, later)}


def test_only_orders_can_be_hidden():
    def hide(workbook):
        for name in "Orders", "Times":
            workbook.get_worksheet_by_name(name).set_row(1, options={"hidden": True})
        workbook.get_worksheet_by_name("Machines").hide()

    shop, warned = read(written(small(), hide))
    assert (shop.times.tolist(), "left out the hidden rows" in warned) == (TIMES[1:], True)
    assert read(written(small(), hide), use=None)[0].times.tolist() == TIMES


def test_what_is_not_read_is_told():
    _, warned = read(put(small(), "Orders!D1", "Wanted") | {"Prices": [[1]], "Sheet1": []})
    assert "has no column 'Due'" in warned
    assert warned.endswith("not the template's: Prices")


def test_a_misspelt_product_that_loses_a_machine_is_told():
    assert "Times!A2: 'Bunn' has this one row" in read(put(small(), "Times!A2", "Bunn"))[1]
    book = put(put(small(), "Orders!B3", "Cr\u00eape"), "Times!A4", "Cre\u0302pe")
    assert read(book)[0].times.tolist() == TIMES


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_it_survives_libreoffice(example, tmp_path):
    (tmp_path / "plant.xlsx").write_bytes(as_xlsx())
    office = ["soffice", f"-env:UserInstallation={(tmp_path / 'user').as_uri()}", "--headless"]
    command = [*office, "--convert-to", "xlsx", "--outdir", "saved", "plant.xlsx"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    if not (saved := tmp_path / "saved" / "plant.xlsx").exists():
        pytest.skip("needs LibreOffice Calc")
    assert meaning(saved.read_bytes()) == example


def test_set_ups_that_a_second_file_of_changeovers_displaces_are_told(tmp_path):
    (tmp_path / "more.csv").write_text("From / To,Bun,Pie\nBun,0,5\nPie,7,0\n")
    book = put(small(), "Machines!H2", "Pie")
    for more in {}, {"Changeovers": [["Machine", "From", "To", "Time"], ["All", "Bun", "Pie", 3]]}:
        assert "Set up for" in read(book | more, changeovers=tmp_path / "more.csv")[1]
