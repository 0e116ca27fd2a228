"""Templates as a planner may have left them."""

import io
import warnings
from datetime import date, time, timedelta

import pytest

import brils
from brils.io.plant import example

xlsxwriter = pytest.importorskip("xlsxwriter")
pytest.importorskip("python_calamine")


class Formula:
    def __init__(self, value):
        self.value = value


def sheets():
    """By name, as lists of rows. The first has the headings."""
    return {
        sheet.name: [
            [column.heading for column in sheet.columns],
            *([*row, *[None] * (len(sheet.columns) - len(row))] for row in rows),
        ]
        for sheet, rows in example.ROWS.items()
    }


def small():
    """Its times are [[16, 8], [0, 30], [11, 4]]."""
    return {
        "Plan": [
            ["Setting", "Value"],
            ["Start", "2027-03-01 06:00"],
            ["Time unit", "minutes"],
            ["Format", "brils plant 1"],
        ],
        "Orders": [
            ["Order", "Product", "Quantity", "Due", "Priority", "Release"],
            ["a", "Bun", 4, date(2027, 3, 1), 2, None],
            ["b", "Pie", 1, None, None, date(2027, 3, 2)],
            ["c", "Bun", 2, "2027-03-01 07:00", None, None],
        ],
        "Times": [
            ["Product", "Machine", "Per piece", "Per order", "Family"],
            ["Bun", "Mixer", 2.5, 6, None],
            ["Bun", "Oven", 2, None, None],
            ["Pie", "Oven", None, 30, None],
        ],
        "Machines": [
            ["Step", "Machine", "Units", "Tau", "Min break", "Max run", "May pause", "Set up for"],
            [1, "Mixer", None, None, None, None, None, None],
            [2, "Oven", None, None, None, None, None, None],
        ],
    }


def put(book, cell, value):
    """`cell` is such as "Orders!C2"."""
    name, address = cell.split("!")
    book[name][int(address[1:]) - 1][ord(address[0]) - ord("A")] = value
    return book


def written(book, finish=lambda workbook: None):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as workbook:
        looks = {date: "yyyy-mm-dd hh:mm", time: "hh:mm", timedelta: "[h]:mm"}
        looks = {kind: workbook.add_format({"num_format": look}) for kind, look in looks.items()}
        for name, rows in book.items():
            page = workbook.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    look = next((looks[kind] for kind in looks if isinstance(cell, kind)), None)
                    if isinstance(cell, Formula):
                        page.write_formula(row, column, "=1+1", None, cell.value)
                    elif cell is not None:
                        page.write(row, column, cell, look)
        finish(workbook)
    return data.getvalue()


def read(book, **settings):
    """The shop, and the warnings."""
    data = book if isinstance(book, bytes) else written(book)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shop = brils.read(io.BytesIO(data), **{"use": "all"} | settings)
    return shop, " | ".join(str(warning.message) for warning in caught)
