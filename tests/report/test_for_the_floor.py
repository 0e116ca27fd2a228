"""Dates, units, closed time, notes and replans, in every output."""

import csv
import html
import io
import re
import zipfile
from datetime import date, datetime, timedelta
from itertools import pairwise

import numpy as np
import pytest
from test_outputs import BROWSER, visit

import brils
from brils.model import summary
from brils.model.provenance import Reading
from brils.report import answers, facts, page, page_chart, settings, sheets, stations
from brils.report.lists import Lists

calamine = pytest.importorskip("python_calamine")
Figure = pytest.importorskip("matplotlib.figure").Figure

MONDAY = datetime(2027, 3, 1, 8)
NOTE = "=1+1 <b>&G"


def bakery(**changes):
    """In its own order, Rolls overtakes Rye in the second oven, and Rye pauses overnight."""
    fields = {
        "job_names": ["Rye", "Rolls", "Seeded sourdough"],
        "machine_names": ["Mixer", "Oven", "Packing"],
        "name": "R&G",
        "units": [1, 2, 1],
        "calendar": brils.Calendar(start=MONDAY, shifts="Mon-Fri 08:00-12:00"),
        "changeovers": brils.Changeovers(
            {"dark": {"white": 10}, "white": {"dark": 20}}, families=["dark", "white", "dark"]
        ),
        "due": ["2027-03-01", None, "2027-03-03 09:30"],
    }
    shop = brils.Instance([[30, 240, 10], [20, 60, 10], [40, 50, 10]], **fields | changes)
    shop._reading = Reading({"Customer": ("Deli", "", NOTE), "Start": ("a", "b", "c")}, (NOTE,))
    return shop


PLAN = brils.evaluate(
    bakery(),
    range(3),
    start=[[0, 30, 1470], [40, 60, 120], [80, 140, 190]],
    unit=[[0, 0, 0], [0, 1, 0], [0, 1, 0]],
)


def at(minutes):
    return MONDAY + timedelta(minutes=minutes)


@pytest.fixture
def export(tmp_path):
    def write(ending, outcome=PLAN):
        brils.export(outcome, tmp_path / f"plan.{ending}")
        return tmp_path / f"plan.{ending}"

    return write


def book_of(path):
    book = calamine.load_workbook(io.BytesIO(path.read_bytes()))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def records(rows):
    headings, *rows = rows
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_the_summary_has_dates_units_and_the_bottleneck():
    rows = facts.summary_rows(PLAN)
    assert rows[2:6] == [
        ("Units", "Oven 1: Rye"),
        ("", "Oven 2: Rolls, Seeded sourdough"),
        ("Start", "Mon 2027-03-01 08:00"),
        ("Done", "Tue 2027-03-02 08:40"),
    ]
    assert dict(rows)["Late jobs"] == "1 of 3: Rye by 8 h 40 min"
    assert dict(rows)["Paused"].startswith("1 of the operations")
    assert dict(rows)["Bottleneck"] == f"Oven, busy {(350 + 20) / (2 * 280):.0%} of its open time"


@pytest.mark.parametrize(
    ("value", "time_unit", "text"),
    [
        (12.5, None, "12.5"),
        (0.5, "minutes", "30 s"),
        (59.99, "minutes", "1 h"),
        (1.5, "hours", "1 h 30 min"),
        (51, "hours", "2 d 3 h"),
        (2.5, "days", "2.5 d"),
    ],
)
def test_durations(value, time_unit, text):
    assert summary.duration(value, time_unit, in_days=True) == text


def test_a_unit_is_never_named_like_another_machine():
    shop = brils.Instance([[1] * 3], machine_names=["M1", "Oven", "Oven 2"], units=[2, 2, 1])
    names = ["M1 unit 1", "M1 unit 2", "Oven unit 1", "Oven unit 2", "Oven 2"]
    assert summary.station_names(shop) == names


def test_the_csv_has_dates_units_pauses_and_notes(export):
    rows = list(csv.DictReader(export("csv").read_text("utf-8-sig").splitlines()))
    expected = {"Start": "2027-03-01 08:30:00", "End": "2027-03-02 08:30:00", "Time": "240"}
    expected |= {"Unit": "1", "Paused": "1200", "Work in period": "210", "Due": "2027-03-01"}
    assert rows[1].items() >= (expected | {"Customer": "Deli", "Start (2)": "a"}).items()
    assert [row["Changeover from"] for row in rows[1::3]] == ["", "", "white"]  # the ovens
    assert [row["Changeover from"] for row in rows[2::3]] == ["", "", "white"]  # Rye is packed last
    assert (rows[-1]["Unit"], rows[-2]["Unit"], rows[-1]["Customer"]) == ("1", "2", f"'{NOTE}")


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_dated_plan_reads_back(ending, export):
    with pytest.warns(brils.InputWarning):
        assert brils.read(export(ending)).times.tolist() == PLAN.instance.times.tolist()


def test_the_workbook_has_a_sheet_for_each_station_with_dates_as_dates(export):
    book = book_of(export("xlsx"))
    assert list(book)[-4:] == ["Mixer", "Oven 1", "Oven 2", "Packing"]
    assert [row[:6] for row in book["Packing"][1:]] == [
        [at(120), at(130), 2, "Rolls", 10, ""],
        [at(130), at(150), "", "Changeover", 20, "white to dark"],
        [at(190), at(200), 3, "Seeded sourdough", 10, ""],
        [at(1470), at(1480), 1, "Rye", 10, "late"],
    ]
    (rye,) = records(book["Oven 1"])
    assert rye["Remark"] == "pauses 12:00\u2013Tue 08:00; late"
    assert [row["Due"] for row in records(book["Order"])] == [date(2027, 3, 1), "", at(2970)]
    assert records(book["Oven 2"])[-1]["Customer"] == NOTE
    assert book["Changeovers"][3][:4] == ["Oven", 2, at(120), at(140)]
    assert records(book["Risk by machine"])[1]["Open time"] == 560
    assert ["Warning", NOTE] in book["Summary"]
    assert ["Shifts", "Mon-Fri 08:00-12:00"] in book["Summary"]


def test_every_sheet_is_set_up_to_print(export):
    with zipfile.ZipFile(export("xlsx")) as archive:
        parts = [archive.read(name).decode() for name in archive.namelist() if "/sheet" in name]
        assert archive.read("xl/workbook.xml").count(b"Print_Titles") == len(parts) == 10
    for part in parts:
        assert 'fitToPage="1"' in part
        assert "R\uff06G. Plan from Mon 2027-03-01 08:00" in part
        assert not re.search("<f[ >]", part)


def test_any_machine_can_name_a_sheet(export):
    names = ["order", "History", "'a/b'", "a_b", "x" * 40, "x" * 41, "", "\U0001f35e" * 30, "\0"]
    book = book_of(
        export("xlsx", brils.evaluate(brils.Instance([range(9)], machine_names=names), [0]))
    )
    assert list(book)[4:8] == ["order (2)", "History (2)", "a_b", "a_b (2)"]
    assert [rows[1][-1] for rows in list(book.values())[5:]] == list(range(1, 9))


def test_long_lists_are_bounded_and_say_so(export, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_STATIONS", 3)
    monkeypatch.setattr(page, "MOST_ROWS", 8)
    assert list(book_of(export("xlsx")).values())[-1][-1][0] == "Stations"
    assert re.findall(r"(\d+) more rows", export("html").read_text("utf-8")) == ["3", "1", "2"]


def test_the_report_answers_first_and_tells_of_the_search_last(export):
    result = brils.solve(bakery(), iterations=2, seed=1)
    text = html.unescape(export("html", result).read_text("utf-8").partition("<body>")[2])
    parts = ["All done", "Late jobs", "Bottleneck", "Against the file's order", "Gantt chart"]
    parts += ["Monday 2027-03-01", "<h3>Oven 2", f"<li>{NOTE}", "Settings", "NEH", "Lower bound"]
    places = [text.index(part) for part in [*parts, "Convergence"]]
    assert places == sorted(places)


def test_the_gain_is_told_in_a_planners_terms():
    given = brils.evaluate(PLAN.instance, range(3))
    assert (given.makespan, given.changeover.sum(), PLAN.changeover.sum()) == (1530, 80, 70)
    assert answers.of(PLAN)[-1].lines == ["Done 50 min sooner", "Changeovers: 10 min less"]
    assert answers.of(given)[-1].headline == "The same plan"


def test_the_picture_has_stations_pauses_closed_time_and_dates():
    ax = brils.plot.gantt(PLAN, Figure((12, 5)).subplots())
    ax.figure.draw_without_rendering()
    drawn = {
        one.get_label(): [path.get_extents() for path in one.get_paths()] for one in ax.collections
    }
    assert [label.get_text() for label in ax.get_yticklabels()][1:3] == ["Oven 1", "Oven 2"]
    bars = [tuple(box.intervalx) for box in drawn["_operations"] if box.containsy(1)]
    assert bars == [(30, 240), (1440, 1470)]
    assert {tuple(box.intervalx) for box in drawn["_closed"]} == {(240, 1440)}
    ticks = {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}
    assert ticks["00:00\nTue 2 Mar"] == 960
    assert {text.get_text() for text in ax.texts} == {"Rye", "Rolls", "#3"}
    assert "#3 Seeded sourdough" in [one.get_text() for one in ax.child_axes[0].get_xticklabels()]


@pytest.mark.parametrize("flow", ["buffered", "blocking"])
@pytest.mark.parametrize("seed", range(6))
def test_the_lists_and_bars_agree_with_the_schedule(flow, seed):
    rng = np.random.default_rng(seed)
    closed = [np.sort(rng.choice(90, 8, replace=False)).reshape(4, 2).tolist() for _ in range(3)]
    shop = brils.Instance(
        rng.integers(0, 9, (9, 3)) / (1 + seed % 3),
        units=rng.integers(1, 4, 3),
        calendar=brils.Calendar(closed),
        changeovers=brils.Changeovers(rng.integers(0, 3, (9, 9))),
        skips=seed < 4,
        flow=flow,
    )
    model = brils.RiskModel(tau=4, min_break=2, max_run=12)
    result = brils.solve(shop, risk_model=model, plan_breaks=True, iterations=2, seed=1)
    plan, lists, where = result.schedule, Lists(result), summary.stations_of(result.schedule)
    for station, k in enumerate(stations.machines(shop)):
        rows = list(lists.rows(station))
        listed = {row[3]: tuple(row[:2]) for row in rows if row[2]}
        own = np.flatnonzero((where[:, k] == station) & (shop.times[:, k] > 0))
        assert listed == {shop.job_names[j]: (plan.start[j, k], plan.end[j, k]) for j in own}
        busy = [row for row in rows if row[2] or row[3] == "Changeover"]
        assert all(one[1] <= following[0] + 1e-9 for one, following in pairwise(busy))
    parts = stations.open_parts(plan, stations.operations(plan))
    assert np.bincount(parts.job, parts.end - parts.start, 9) == pytest.approx(
        shop.times.sum(axis=1)
    )
    changes = records(sheets.changeovers(plan, stations.gaps(plan)["changeover"]))
    assert sum(row["Length"] for row in changes) == pytest.approx(plan.changeover.sum())
    for row in changes:
        before, after = (shop.job_names.index(row[key]) for key in ("From", "To"))
        assert shop.changeovers.times[before, after] == row["Length"]
    for (job, k), index in np.ndenumerate(facts.operation_periods(plan)):
        if index >= 0:
            period = plan.periods[index]
            assert (period.machine, period.unit) == (k, plan.unit[job, k])
            assert max(period.start, plan.start[job, k]) < min(period.end, plan.end[job, k])
    assert stations.loads(plan).max() <= 1
    assert "NEH" in dict(facts.summary_rows(result))["Gain"]
    assert dict(settings.rows(result))["Longest run"] == "12"


def test_time_is_shrunk_only_where_every_machine_is_closed():
    calendar = brils.Calendar([[(2, 6), (8, 9)], [(1, 3), (5, 10)]])
    plan = brils.evaluate(brils.Instance([[9, 9]], calendar=calendar), [0])
    assert page_chart.data(plan, [""])["allClosed"] == [[2, 3], [5, 6], [8, 9]]


def test_the_files_order_is_no_rival_if_it_is_forbidden():
    result = brils.solve(bakery(before=[(2, 0)]), iterations=1, seed=1)
    assert re.fullmatch(r"\S+ below NEH \S+", dict(facts.summary_rows(result))["Gain"])
    assert answers.of(result)[-1].topic == "Bottleneck"


def test_a_replan_says_what_changed_and_has_no_rivals(export):
    shop = bakery(job_names=["Rye", "Rolls", "Rush"])
    result = brils.replan(PLAN, shop, now=at(50), iterations=2, seed=1)
    rows = dict(facts.summary_rows(result))
    assert (rows["New jobs"], "Gain" in rows) == ("1: Rush", False)
    book = book_of(export("xlsx", result))
    assert {row["Job"]: row["Replanned"] for row in records(book["Order"])}["Rush"] == "new"
    begun = [row["Job"] for row in records(book["Mixer"]) if "begun" in row["Remark"]]
    assert begun == ["Rye", "Rolls"]
    assert ",Replanned," in export("csv", result).read_text("utf-8")
    text = export("html", result).read_text("utf-8")
    assert text.index("1: Seeded sourdough") < text.index("<h2>Gantt chart")
    assert "Against the file" not in text
    lines = brils.plot.gantt(result, Figure().subplots()).lines
    assert list(lines[-1].get_xdata()) == [50, 50]


VISIT = """
const texts = (selector) => [...document.querySelectorAll(selector)].map((one) => one.textContent);
const point = (time, station) => {
  const at = new DOMPoint(xOf(time), barTop(station) + 5).matrixTransform(svg.getScreenCTM());
  svg.dispatchEvent(new PointerEvent("pointermove", { clientX: at.x, clientY: at.y }));
  return details.textContent;
};
const type = (text) => {
  byId("find").value = text;
  byId("find").dispatchEvent(new Event("input"));
  return [...kept];
};
seen.bold = texts("b").length;
seen.dates = texts("#gantt .date");
seen.night = (xOf(1440) - xOf(240)) / (xOf(1480) - xOf(0));
seen.closed = point(800, 1);
seen.rye = point(100, 1);
seen.lit = texts("#lights text");
seen.tints = [0, 1, 2].map(tintOf);
seen.found = ["ROLLS", "#3", "deli", "dark", "cake"].map(type);
document.body.style.width = "366px";
dispatchEvent(new Event("resize"));
byId("zoom-all").click();
seen.overflow = document.body.scrollWidth - document.body.clientWidth;
seen.scale = svg.getScreenCTM().a;
seen.rows = texts("#gantt .row");
seen.labels = texts("#gantt .job");
"""


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
def test_a_job_can_be_followed_and_found_in_a_browser(export):
    seen = visit(export("html"), VISIT)
    assert (seen["bold"], seen["dates"]) == (0, ["Mon 1 Mar", "Tue 2 Mar"])
    assert seen["night"] < 0.15
    assert seen["closed"] == "Oven 1 is closed\nFrom Mon 1 Mar 12:00 to Tue 2 Mar 08:00"
    assert "Mon 1 Mar 08:30 to Tue 2 Mar 08:30: 4 h, and pauses for 20 h" in seen["rye"]
    assert seen["lit"] == ["Due Mon 1 Mar 24:00", *["Rye"] * 4]
    assert seen["tints"][0] == seen["tints"][2] != seen["tints"][1]
    assert seen["found"] == [[1], [2], [0], [0, 2], []]
    assert (seen["overflow"], seen["scale"]) == (0, pytest.approx(1))
    assert seen["rows"] == ["Mixer", "Oven 1", "Oven 2", "Packing"]
    assert "#3" in seen["labels"]
    assert set(seen["labels"]) <= {"Rye", "Rolls", "Seeded", "sourdough", "#1", "#2", "#3"}
