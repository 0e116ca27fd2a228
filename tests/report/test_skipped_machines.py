"""A machine that a job skips is no operation of it, in any output."""

import csv
import io
import re

import pytest

import brils
from brils.report import sheets

TIMES = [[10, 10, 200], [20, 10, 0], [0, 5, 0], [0, 0, 0]]
NAMES = {
    "job_names": ["Book", "Flyer", "Card", "Nothing"],
    "machine_names": ["Print", "Cut", "Bind"],
}
SHOP = brils.Instance(TIMES, **NAMES, skips=True)
PLAN = brils.evaluate(SHOP, range(4))
OPERATIONS = [
    ["Book", "Print", 0, 10],
    ["Book", "Cut", 10, 20],
    ["Book", "Bind", 20, 220],
    ["Flyer", "Print", 10, 30],
    ["Flyer", "Cut", 30, 40],
    ["Card", "Cut", 40, 45],
]


def test_the_csv_lists_real_operations(tmp_path):
    brils.export(PLAN, path := tmp_path / "plan.csv")
    _, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert [[*row[1:3], *map(float, row[3:5])] for row in rows] == OPERATIONS
    with pytest.warns(brils.InputWarning):
        assert brils.read(path).times.tolist() == SHOP.times[:3].tolist()


def test_without_skips_the_csv_has_a_row_for_each_job_and_machine(tmp_path):
    plan = brils.evaluate(brils.Instance(TIMES, **NAMES), range(4))
    brils.export(plan, path := tmp_path / "plan.csv")
    _, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert [float(row[4]) for row in rows] == plan.end.ravel().tolist()
    with pytest.warns(brils.InputWarning):
        assert brils.read(path).times.tolist() == TIMES


def test_in_the_workbook_a_job_spans_its_real_operations(tmp_path, monkeypatch):
    calamine = pytest.importorskip("python_calamine")
    monkeypatch.setattr(sheets, "MAX_ROWS", len(OPERATIONS) + 1)
    brils.export(PLAN, path := tmp_path / "plan.xlsx")
    book = calamine.load_workbook(io.BytesIO(path.read_bytes()))
    order, operations = (book.get_sheet_by_index(index).to_python()[1:] for index in (0, 1))
    assert [row[2:] for row in order] == [[0, 220], [10, 40], [40, 45], ["", ""]]
    assert [row[1:5] for row in operations] == OPERATIONS


def test_in_the_report_a_job_spans_its_real_operations(tmp_path):
    pytest.importorskip("matplotlib")
    brils.export(PLAN, path := tmp_path / "plan.html")
    table = path.read_text("utf-8").partition("<h2>Job order")[2]
    spans = re.findall(r'"name">\w+<td>(\d*)<td>(\d*)', table)
    assert spans == [("0", "220"), ("10", "40"), ("40", "45"), ("", "")]


def test_the_chart_names_a_job_at_its_first_real_operation():
    figure = pytest.importorskip("matplotlib.figure").Figure((12, 0.5))
    (top,) = brils.plot.gantt(PLAN, figure.subplots()).child_axes
    marks = {label.get_text(): label.get_position()[0] for label in top.get_xticklabels()}
    assert marks == {"Book": 5, "Flyer": 20, "Card": 42.5}
