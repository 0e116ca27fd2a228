"""Late jobs, changeovers, blocked time and the objective, in every output."""

import csv
import io
import re
import zipfile
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from test_outputs import BROWSER, visit

import brils
from brils.report import exporting, facts, gains

calamine = pytest.importorskip("python_calamine")
Figure = pytest.importorskip("matplotlib.figure").Figure

TIMES = [[4, 2, 9], [1, 6, 0], [3, 0, 4], [2, 1, 1], [6, 3, 2]]
DATES = {"release": [0, 6, 0, 0, 20], "due": [10, 14, None, 20, 30], "priority": [1, 2, 1, 1, 3]}
A, B = "=$x^$", "</script><b>\x1b"
CHANGEOVERS = brils.Changeovers({A: {B: 2}, B: {A: 3}}, families=[A, B, A, B, B], current=B)
ALL = DATES | {"changeovers": CHANGEOVERS, "flow": "blocking"}
WEIGHTS = brils.Objective(makespan=1, tardiness=5, flow_time=0.5)


def plan(**fields):
    return brils.evaluate(brils.Instance(TIMES, **fields), range(5))


def solved(objective="total", **fields):
    return brils.solve(brils.Instance(TIMES, **fields), objective=objective, iterations=1, seed=1)


def rows_of(outcome):
    return dict(facts.summary_rows(outcome))


@pytest.fixture
def export(tmp_path):
    def write(ending, outcome):
        brils.export(outcome, tmp_path / f"plan.{ending}")
        return tmp_path / f"plan.{ending}"

    return write


def sheets_of(path):
    book = calamine.load_workbook(io.BytesIO(path.read_bytes()))
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {
        name: {column[0]: column[1:] for column in zip(*rows, strict=True)}
        for name, rows in tables.items()
    }


@pytest.mark.parametrize("objective", ["total", "makespan"])
def test_a_plain_shop_keeps_its_lines_and_columns(objective, export):
    result = solved(objective)
    labels = ["Shop", "Job order", "Makespan", "Risk cost", "Total cost", "Lower bound", "Search"]
    assert [line[:13].strip() for line in repr(result).splitlines()] == labels
    widths = {name: len(columns) for name, columns in sheets_of(export("xlsx", result)).items()}
    stations = dict.fromkeys(["M1", "M2", "M3"], 5)
    assert widths == {"Order": 4, "Operations": 9, "Risk by machine": 5, "Summary": 2} | stations


def test_the_summary_names_late_jobs_and_says_why_one_is_late_after_its_work():
    rows = rows_of(plan(**DATES))
    assert rows["Late jobs"] == "3 of 5: J1 by 5, J5 by 1 (priority 3), J2 by 1 (priority 2)"
    parts = sum(float(rows[label]) for label in ("Makespan", "Risk cost", "Tardiness"))
    assert float(rows["Total cost"]) == pytest.approx(parts, abs=1e-4)
    assert rows["Queueing"].startswith("J2 for 2. A job is complete only once")
    assert "Queueing" not in rows_of(plan(**DATES, skips=True))
    assert rows_of(plan(due=[99] * 5))["Late jobs"] == "none"


def test_the_summary_has_changeovers_and_blocked_time():
    changeovers = brils.Changeovers([[0, 2], [3, 0]], families=[0, 1, 0, 1, 1])
    rows = rows_of(plan(changeovers=changeovers, skips=True))
    assert rows["Changeovers"] == "5, which take 11 in all: M1 7, M2 2, M3 2"
    assert rows_of(plan(flow="blocking"))["Blocked"] == "11 in all: M1 7, M2 4"


@pytest.mark.parametrize("objective", ["makespan", "tardiness", "flow_time", WEIGHTS])
def test_the_gain_is_by_the_objective(objective):
    result = solved(objective, **ALL)
    rows, shop = rows_of(result), result.schedule.instance
    assert float(rows["Objective"].split()[0]) == result.objective_value
    assert ("Flow time" in rows) == (objective in ("flow_time", WEIGHTS))
    as_given = brils.Evaluator(shop, objective=objective).cost(range(5))
    neh = brils.solve(shop, objective=objective, algorithm="neh").objective_value
    assert list(map(float, re.findall(r"\((.*?)\)", rows["Gain"]))) == [as_given, neh]
    assert rows["Gain"].startswith(f"{1 - result.objective_value / as_given:.1%} below")


def test_a_loss_against_zero_is_no_gain():
    result = solved("tardiness", due=[0] * 5)
    assert gains.row(result, {"NEH": 0})[1] == f"{result.tardiness:g} above NEH (0)"


@pytest.mark.parametrize(
    ("flow", "objective", "has_neh"),
    [
        ("buffered", "makespan", True),
        ("blocking", "total", False),
        ("buffered", "flow_time", False),
    ],
)
def test_neh_is_left_out_where_it_is_slow(flow, objective, has_neh):
    shop = brils.Instance(np.arange(1200).reshape(600, 2) % 7, flow=flow)
    result = brils.solve(shop, objective=objective, time_limit=1e-3)
    assert ("NEH" in rows_of(result)["Gain"]) == has_neh


@pytest.mark.parametrize(
    ("fields", "holds"), [({"due": [9] * 20}, True), ({"flow": "no-wait"}, False)]
)
def test_a_best_known_makespan_is_shown_only_where_it_holds(fields, holds):
    shop = brils.Instance(brils.taillard(1).times, **fields)
    shop._best_known_makespan = 1278
    assert ("best known" in rows_of(brils.evaluate(shop, range(20)))["Makespan"]) == holds


@pytest.mark.parametrize(
    ("skips", "flow"), list(product([False, True], ["buffered", "blocking", "no-wait"]))
)
def test_the_columns_add_up(skips, flow, export):
    times = [*TIMES[:3], [0, 0, 0], TIMES[4]]
    shop = brils.Instance(times, **ALL | {"skips": skips, "flow": flow, "due": [1, 2, None, -3, 4]})
    result = brils.solve(shop, objective=WEIGHTS, iterations=1, seed=1)
    sums = {"Tardiness": result.tardiness, "Flow time": result.flow_time}
    lost = {"Changeover before": result.schedule.changeover.sum()}
    lost |= {"Blocked after": result.schedule.blocked.sum()} if flow == "blocking" else {}
    rows = list(csv.DictReader(export("csv", result).read_text("utf-8-sig").splitlines()))
    assert {key: sum(float(row[key] or 0) for row in rows) for key in sums | lost} == sums | lost
    assert {row["Family"] for row in rows} == {f"'{A}", B}
    book = sheets_of(export("xlsx", result))
    assert {key: sum(book["Order"][key]) for key in sums} == sums
    assert sum(book["Late jobs"]["Tardiness"]) == result.tardiness
    changing = book["Changeovers"]["Length"], book["Risk by machine"]["Changeover time"]
    assert set(map(sum, changing)) == {lost["Changeover before"]}


def test_the_workbook_lists_changeovers_and_queueing(export):
    path = export("xlsx", plan(**DATES, changeovers=CHANGEOVERS))
    with zipfile.ZipFile(path) as archive:
        assert not any(re.search(b"<f[ >]", archive.read(name)) for name in archive.namelist())
    book = sheets_of(path)
    first, second, *_ = zip(*book["Changeovers"].values(), strict=True)
    assert (first[:4], first[5:]) == (("M1", 0, 3, 3), (A, "J1"))
    assert (second[:5], second[6]) == (("M1", 7, 9, 2, A), "J2")
    assert [bool(note) for note in book["Order"]["Note"]] == [False, True, False, False, False]
    assert (book["Order"]["End"][1], book["Order"]["Completion"][1]) == (17, 20)


def test_changeovers_by_job_name_the_jobs_that_visit(export):
    changeovers = brils.Changeovers(np.ones((5, 5)))
    listed = sheets_of(export("xlsx", plan(changeovers=changeovers, skips=True)))["Changeovers"]
    assert (listed["From"][-3:], listed["To"][-3:]) == (("J1", "J3", "J4"), ("J3", "J4", "J5"))


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "changeovers", [CHANGEOVERS, brils.Changeovers([[0, 2], [3, 0]], families=[0, 1, 0, 1, 1])]
)
def test_the_csv_and_the_workbook_read_back(ending, changeovers, export):
    schedule = plan(**ALL | {"changeovers": changeovers})
    with_flow_time = replace(solved(WEIGHTS, **ALL), schedule=schedule)
    for outcome in schedule, with_flow_time:
        with pytest.warns(brils.InputWarning):
            assert brils.read(export(ending, outcome)).times.tolist() == TIMES


def test_the_gantt_chart_shows_what_holds_jobs_up():
    schedule = plan(**ALL)
    ax = brils.plot.gantt(schedule, Figure((12, 5)).subplots())
    ax.figure.draw_without_rendering()
    drawn = {one.get_label(): one.get_paths() for one in ax.collections}

    def spans(label):
        return np.array([path.get_extents().intervalx for path in drawn[label]]).T.tolist()

    assert spans("_changeover")[0][:4] == [0, 7, 11, 23]  # as soon as M1 is left
    changeovers, blocked = schedule.changeover.T, schedule.blocked.T
    assert (
        np.diff(spans("_changeover"), axis=0)[0].tolist() == changeovers[changeovers > 0].tolist()
    )
    ends = schedule.end.T[blocked > 0]
    assert spans("_blocked") == [list(ends), list(ends + blocked[blocked > 0])]
    labels = [label.get_text() for label in ax.get_yticklabels(minor=True)]
    assert {"J1 late by 8", "J2 late by 6"} < set(labels)
    assert sorted(spans("_late")[0]) == [10, 14, 20, 30]
    assert f"+ tardiness {schedule.tardiness:g} = " in ax.get_title("left")
    assert ax.get_legend().get_texts()[0].get_text() == r"=\$x^\$"


def test_the_convergence_names_its_objective():
    ax = brils.plot.convergence(result := solved("flow_time"), Figure().subplots())
    assert (ax.get_ylabel(), ax.lines[0].get_ydata()[-1]) == ("Best flow time", result.flow_time)


VISIT = """
seen.bold = document.querySelectorAll("b").length;
for (const kind of ["changeover", "blocked"]) {
  const { start, end } = stations[0].gaps[kind], x = xOf((start[0] + end[0]) / 2);
  const at = new DOMPoint(x, barTop(0) + 5).matrixTransform(svg.getScreenCTM());
  svg.dispatchEvent(new PointerEvent("pointermove", { clientX: at.x, clientY: at.y }));
  seen[kind] = details.textContent;
}
"""


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
def test_the_report_tells_of_them_in_a_browser(export):
    seen = visit(export("html", plan(**ALL)), VISIT)
    assert seen["bold"] == 0
    assert f"from </script><b>\\x1b to {A}\nFrom 0 to 3: 3" in seen["changeover"]
    assert "Due: 10\nPriority: 1\nCompletion: 18\nLate by: 8" in seen["changeover"]
    assert "on M1\nBlocked" in seen["blocked"]


@pytest.mark.parametrize(
    ("fields", "objective", "name"),
    [
        *(({name: ALL[name]}, "total", name) for name in ("release", "due", "changeovers", "flow")),
        ({"skips": True}, "total", "skips"),
        ({}, "flow_time", "flow_time"),
    ],
)
def test_what_the_milp_lacks_is_refused_before_the_search(fields, objective, name):
    pytest.importorskip("highspy")
    with pytest.raises(brils.InputError, match=f"MILP can't allow for .*{name}"):
        exporting.check("model.lp", brils.Instance(TIMES, **fields), None, objective=objective)
