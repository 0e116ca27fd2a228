"""Spreadsheets, pictures and the HTML report."""

import csv
import html
import io
import json
import re
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import brils

calamine = pytest.importorskip("python_calamine")
Figure = pytest.importorskip("matplotlib.figure").Figure

NAMES = ["=1+1", "<b>", "$x^$", "[/bold]", "</script><img src=x onerror=alert(1)>"]
TIMES = [[4, 2, 5], [3, 6, 1], [5, 0, 4], [2, 6, 3], [6, 3, 2]]
SHOP = brils.Instance(
    TIMES, job_names=NAMES, machine_names=["@A", "{=B}", "http://c"], name="<i>$$"
)
RESULT = brils.solve(SHOP, seed=1)
BROWSER = shutil.which("chromium") or shutil.which("google-chrome")


@pytest.fixture
def export(tmp_path):
    def write(ending, outcome=RESULT):
        brils.export(outcome, tmp_path / f"plan.{ending}")
        return tmp_path / f"plan.{ending}"

    return write


def test_the_csv_has_every_operation_and_no_formula(export):
    rows = list(csv.DictReader(export("csv").read_text("utf-8-sig").splitlines()))
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row.values())
    jobs = [NAMES[job] for job in RESULT.sequence for _ in TIMES[job]]
    assert [row["Job"].lstrip("'") for row in rows] == jobs
    ends = RESULT.schedule.end[RESULT.sequence].ravel().tolist()
    assert [float(row["End"]) for row in rows] == ends
    risk = sum(float(row["Time"]) * float(row["Risk rate"] or 0) for row in rows) / 3
    assert risk == pytest.approx(RESULT.risk_cost)


def test_the_workbook_has_names_as_text_and_reads_back(export):
    path = export("xlsx")
    with zipfile.ZipFile(path) as archive:
        assert not any(re.search(b"<f[ >]|<hyperlink", archive.read(n)) for n in archive.namelist())
    book = calamine.load_workbook(io.BytesIO(path.read_bytes()))
    assert book.sheet_names[:4] == ["Order", "Operations", "Risk by machine", "Summary"]
    assert book.sheet_names[4:] == ["@A", "{=B}", "http___c"]
    order, risks = (book.get_sheet_by_index(index).to_python() for index in (0, 2))
    assert [row[1] for row in order[1:]] == [NAMES[job] for job in RESULT.sequence]
    assert [row[:2] for row in risks[1:]] == [["@A", 20], ["{=B}", 17], ["http://c", 15]]
    assert sum(row[-1] for row in risks[1:]) == pytest.approx(RESULT.risk_cost)
    with pytest.warns(brils.InputWarning):
        assert np.array_equal(brils.read(path).times, SHOP.times[RESULT.sequence])


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_pictures(export, ending, start):
    assert export(ending).read_bytes().startswith(start)


@pytest.mark.parametrize("times", [[[0]], [[1e-9, 0]], np.ones((2, 70)), np.ones((3000, 1))])
def test_odd_shops_can_be_shown(export, times):
    model = brils.RiskModel(thresholds=[], rates=[]) if len(times) == 2 else None
    result = brils.solve(brils.Instance(times), risk_model=model, algorithm="neh")
    for ending in "csv", "xlsx", "svg", "html":
        assert export(ending, result).stat().st_size > 50


def test_the_gantt_chart_shows_the_schedule():
    ax = Figure((12, 4)).subplots()
    assert brils.plot.gantt(brils.evaluate(SHOP, range(5)), ax) is ax
    periods, bars = ax.collections
    spans = [tuple(path.get_extents().intervalx) for path in periods.get_paths()]
    assert spans == [(0, 20), (4, 6), (7, 13), (14, 23), (6, 11), (13, 18), (20, 25)]
    darkness = [-colour[:3].sum() for colour in periods.get_facecolor()]
    assert np.unique(darkness, return_inverse=True)[1].tolist() == [2, 0, 0, 1, 0, 0, 0]
    assert len(bars.get_paths()) == 14
    assert {"=1+1", "<b>", r"\$x^\$"} <= {text.get_text() for text in ax.texts}


def test_the_other_charts_show_the_result():
    line = brils.plot.convergence(RESULT, Figure().subplots()).lines[0]
    assert (line.get_xdata()[-1], line.get_ydata()[-1]) == (RESULT.runtime, RESULT.total_cost)
    bars = brils.plot.risk(RESULT, Figure().subplots()).patches
    assert sum(bar.get_width() for bar in bars) == pytest.approx(RESULT.risk_cost)


def test_a_failed_write_leaves_the_earlier_file(export, monkeypatch):
    path = export("csv")
    before = path.read_bytes()

    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(brils.InputError, match="no space left"):
        export("csv", brils.evaluate(SHOP, range(5)))
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)


def test_a_missing_extra_is_named(export, monkeypatch):
    monkeypatch.setitem(sys.modules, "jinja2", None)
    with pytest.raises(brils.InputError, match=r'pip install "brils\[plot\]"'):
        export("html")


VISIT = """
const labels = () => [...document.querySelectorAll("#gantt .job")];
seen.labels = labels().length;
seen.bold = document.querySelectorAll("b, img:not([alt])").length;
const label = labels()[0].getBoundingClientRect();
const at = { clientX: label.x + label.width / 2, clientY: label.y + label.height / 2 };
svg.dispatchEvent(new PointerEvent("pointermove", at));
seen.details = details.hidden ? null : details.textContent;
document.getElementById("zoom-in").click();
seen.zoomed = labels().length;
document.getElementById("zoom-all").click();
seen.restored = labels().length;
svg.dispatchEvent(new WheelEvent("wheel", { ...at, deltaY: -1, ctrlKey: true }));
seen.span = view.span;
seen.fetched = performance.getEntriesByType("resource").length;
seen.order = [...document.querySelectorAll("#order td.name")].map((cell) => cell.textContent);
"""


def browse(path, *flags):
    command = [BROWSER, "--headless", "--no-sandbox", "--disable-background-networking"]
    command += [f"--user-data-dir={path.parent / 'profile'}", "--window-size=1300,1000", *flags]
    done = subprocess.run([*command, path.as_uri()], capture_output=True, check=True, timeout=120)
    return done.stdout.decode()


def visit(path, script):
    """What a script puts into `seen`, once the report has loaded."""
    shown = "document.body.textContent = JSON.stringify(seen);"
    script = f"<script>const seen = {{}}; {{{script}}} {shown}</script></body>"
    path.write_text(path.read_text("utf-8").replace("</body>", script), "utf-8")
    body = re.search("<body[^>]*>(.*}).*</body>", browse(path, "--dump-dom"), re.S)[1]
    return json.loads(html.unescape(body))


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
def test_the_report_works_in_a_browser(export):
    path = export("html")
    assert not re.search(r"""(src|href)=["'](?!data:)""", path.read_text("utf-8"))
    browse(path, f"--print-to-pdf={path.with_suffix('.pdf')}")
    assert 1 <= len(re.findall(rb"/Type /Page\b", path.with_suffix(".pdf").read_bytes())) <= 3

    seen = visit(path, VISIT)
    first = RESULT.sequence[0]
    assert seen["order"] == [NAMES[job] for job in RESULT.sequence]
    assert seen["details"].startswith(
        f"{NAMES[first]} (position 1) on @A\nFrom 0 to {TIMES[first][0]}"
    )
    assert seen["zoomed"] < seen["labels"] == seen["restored"]
    assert seen["span"] == pytest.approx(0.8 * RESULT.makespan)
    assert (seen["bold"], seen["fetched"]) == (0, 0)


def test_planned_breaks_are_in_every_output(export):
    model = brils.RiskModel(min_break=1)
    result = brils.solve(SHOP, risk_model=model, plan_breaks=True, seed=1, iterations=500)
    expected = [[rest.start, rest.end] for rest in result.schedule.breaks]
    assert expected
    rows = csv.DictReader(export("csv", result).read_text("utf-8-sig").splitlines())
    assert [row["Planned break before"] for row in rows].count("1") == len(expected)
    book = calamine.load_workbook(io.BytesIO(export("xlsx", result).read_bytes()))
    assert [
        row[1:3] for row in book.get_sheet_by_name("Planned breaks").to_python()[1:]
    ] == expected
    record = json.loads(export("json", result).read_text())
    assert [[rest["start"], rest["end"]] for rest in record["breaks"]] == expected
    marks = brils.plot.gantt(result, Figure().subplots()).collections[1].get_paths()
    assert [list(path.get_extents().intervalx) for path in marks] == expected
    listed = re.findall(r'"aside"><td>(.*?)<td>(.*?)<', export("html", result).read_text("utf-8"))
    assert [list(map(float, span)) for span in listed] == expected
