"""Setting roles, showing them, what is carried along, and sources other than a path."""

import datetime
import io

import pandas as pd
import pytest
from click.testing import CliRunner
from test_sheets import PLAIN, A
from test_workbooks import workbook

import brils
from brils import InputError, InputWarning
from brils.cli import main

ORDERS = "Order,Customer,Qty,Ups,Print,Cut\nA,Acme,10,4,3,1\nB,Beta,20,8,2,5\n"
BY_PIECE = "Order,Qty,Print (min/pc),Cut (min/pc)\nA,10,3,1\nB,20,2,5\n"


@pytest.mark.parametrize(
    ("content", "roles", "times"),
    [
        (ORDERS, {"Ups": "note"}, [[3, 1], [2, 5]]),
        (ORDERS, {"column 4": "unknown", "print": "Time per piece"}, [[30, 1], [40, 5]]),
        (
            ORDERS,
            {"Ups": "quantity", "Print": "per piece", "Cut": "rate (min)"},
            [[12, 4], [16, 1.6]],
        ),
        (
            ORDERS,
            {"Ups": "note", "Print": "time (h)", "Cut": "time (s)"},
            [[180, 1 / 60], [120, 5 / 60]],
        ),
        (ORDERS, {"Qty": "machine", "B": "subtotal"}, [[10, 4, 3, 1]]),
        (BY_PIECE, {"Cut (min/pc)": "time"}, [[30, 1], [40, 5]]),
        ("Job,A,B\nA,1,2\nB,3,4", {"B": "note"}, [[1], [3]]),
        (PLAIN, {"line 3": "note", "d": "note"}, [A[0], A[2]]),
        (PLAIN + "Total,61,76,85", {"Total": "job"}, [*A, [61, 76, 85]]),
        (PLAIN + "\nA,B,C,D\ne,1,2,3", {"line 8": "job"}, [*A, [1, 2, 3]]),
        (PLAIN + "\nJob,X,Y\ne,1,2", {"row 7": "heading"}, [[1, 2]]),
        ("Machine,a,b\nSaw,1,2\nUps,4,8", {"Ups": "note"}, [[1], [2]]),
        ("Machine,a,b\nSaw,1,2\nMill,4,8", {"b": "note"}, [[1, 4]]),
        (
            "T,K,X,Y\na,1,5,9\na,2,6,9\nb,1,7,9\nb,2,8,9",
            {"K": "machine", "X": "time"},
            [[5, 6], [7, 8]],
        ),
    ],
)
def test_any_column_or_row_takes_the_role_that_is_given(read, content, roles, times):
    assert read(content, roles=roles)[0].times.tolist() == times


def test_a_role_gives_a_field(read):
    roles = {"Ups": "due", "Qty": "priority", "Presses": "count of machines"}
    shop, _ = read(ORDERS + "Presses,,,,2,3", roles=roles, use="all")
    assert (shop.due, shop.priority, shop.units) == ((4, 8), (10, 20), (2, 3))


@pytest.mark.parametrize(
    ("content", "roles", "message"),
    [
        (ORDERS, {"Pages": "note"}, "no column or row 'Pages' .* are Order, Customer"),
        (ORDERS, {"Ups": "job"}, "no column or row 'Ups' can be 'job'"),
        (ORDERS, {"Ups": "colour"}, "'colour' is none of name, machine"),
        (ORDERS, {"Ups": "time (moons)"}, "'moons' is no time unit"),
        (ORDERS, {"line 2": "due"}, "line 2 is a row"),
        (ORDERS, ["Ups"], "roles must be a dict"),
        ("3 2\n1 2 3\n4 5 6", {"M1": "note"}, "--role is for .* tables"),
    ],
)
def test_a_role_that_cannot_be_set_is_refused(read, content, roles, message):
    with pytest.raises(InputError, match=message):
        read(content, roles=roles)


def test_the_command_shows_the_whole_reading():
    table = "Job,Qty,Ups,A,B,C,D\nx,5,4,1,2,3,4\ny,6,8,5,6,7,9\nTotal,11,12,6,8,10,13\n"
    done = CliRunner().invoke(main, ["evaluate", "-", "--role", "Ups=note"], input=table)
    assert done.exit_code == 0
    assert done.stderr.splitlines()[-6:] == [
        "Read 2 jobs (x, y) on 4 machines (A, B, C, D).",
        "  name:               Job",
        "  quantity, not used: Qty",
        "  note:               Ups",
        "  time:               A, B, C, D",
        "  subtotal:           line 4 ('Total')",
    ]


def test_what_is_not_used_is_carried_along(read):
    text = "Order,Product,Customer,Qty,Due,Saw (h/pc)\nA,Door,Acme,10,9,3\nB,Door,,20,8,2\n"
    shop, told = read(text)
    notes = {"Product": ("Door", "Door"), "Customer": ("Acme", ""), "Qty": ("10", "20")}
    assert (shop._reading.notes, shop._reading.time_unit) == (notes | {"Due": ("9", "8")}, "hours")
    assert " | ".join(shop._reading.warnings) == told != ""
    assert read(text, use="all")[0]._reading.notes == notes
    text = "Job,Client,Machine,Text,Time,Notes\na,X,A,saw,1,wet\na,,B,mill,2,hot\nb,Y,A,saw,3,"
    assert read(text)[0]._reading.notes == {"Client": ("X", "Y"), "Notes": ("wet; hot", "")}


def test_only_the_chosen_instance_is_warned_of(read):
    text = "3 2\n11 12 13\n14 15 16\n\n3 2\n11 12 13\n14 15 17\n\nbest:\n140\n"
    assert (read(text, instance=1)[1], "lines 10 to 10" in read(text, instance=2)[1]) == ("", True)


@pytest.mark.parametrize(
    "source",
    [
        lambda: io.StringIO(BY_PIECE),
        lambda: io.BytesIO(BY_PIECE.encode("utf-16")),
        lambda: io.BytesIO(workbook({"Plan": [row.split(",") for row in BY_PIECE.splitlines()]})),
        lambda: pd.read_csv(io.StringIO(BY_PIECE)),
        lambda: pd.read_csv(io.StringIO(BY_PIECE), index_col=0),
        lambda: pd.read_csv(io.StringIO(BY_PIECE)).convert_dtypes().set_axis([7, 3]),
        lambda: pd.read_csv(io.StringIO("Week,,,\n" + BY_PIECE)),
        lambda: pytest.importorskip("polars").read_csv(io.StringIO(BY_PIECE)),
    ],
)
def test_open_files_and_frames_are_read_like_paths(source):
    shop = brils.read(source())
    assert (shop.times.tolist(), shop.job_names) == ([[30, 10], [40, 100]], ("A", "B"))
    assert shop.machine_names == ("Print", "Cut")


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frame_may_hold_dates_durations_and_gaps(library):
    library = pytest.importorskip(library)
    columns = {
        "Job": ["a", "b"],
        "Saw": [datetime.timedelta(hours=1), None],
        "Mill": [float("nan"), 2.5],
        "Due": [datetime.datetime(2027, 1, 4, 8), None],
    }
    with pytest.warns(InputWarning, match="durations are read as minutes"):
        shop = brils.read(library.DataFrame(columns), use="all", start="2027-01-04 06:00")
    assert (shop.times.tolist(), shop.due) == ([[60, 0], [0, 2.5]], (120, None))


def test_a_source_that_cannot_be_read_is_refused():
    closed = io.StringIO(PLAIN)
    closed.close()
    lazy = pytest.importorskip("polars").LazyFrame()
    for source, message in (closed, "can't be read"), (lazy, "collect"), (7, "path"):
        with pytest.raises(InputError, match=message):
            brils.read(source)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_an_instance_takes_every_column_but_warns(library):
    library = pytest.importorskip(library)
    times = {"Saw": [1, 2], "Mill": [3, 4]}
    for heading, cells, kind in [
        ("Order no.", [7, 9], "an order number"),
        ("Laufzettel", [40011, 40907], "an order number"),
        ("OrderQty", [7, 9], "a quantity"),
    ]:
        with pytest.warns(InputWarning, match=f"{heading}.* looks like {kind}: brils.read"):
            assert brils.Instance(library.DataFrame({heading: cells} | times)).n_machines == 3
    with pytest.raises(InputError, match=r"not 'a'.*brils\.read\(frame\)"):
        brils.Instance(library.DataFrame({"Job": ["a", "b"]} | times))
