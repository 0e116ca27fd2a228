"""Workbooks: xlsx, xls and ods."""

import datetime
import io
import re
import zipfile

import pandas as pd
import pytest
from test_tables import SHOP, TIMES

from brils import InputError


def workbook(sheets, kind="xlsx"):
    """From a dict of names to rows."""
    pytest.importorskip("python_calamine")
    data = io.BytesIO()
    if kind == "xls":
        book = pytest.importorskip("xlwt").Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell)
        book.save(data)
    else:
        engine = {"xlsx": "xlsxwriter", "ods": "odf"}[kind]
        pytest.importorskip(engine)
        with pd.ExcelWriter(data, engine=engine) as book:
            for name, rows in sheets.items():
                pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    return data.getvalue()


def changed(whole, part, change):
    """The workbook with other content in the members whose names hold `part`."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(data, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if part in name else old.read(name))
    return data.getvalue()


ROWS = [
    ["Plan", None, None, None],
    [None] * 4,
    [None, "Job", "Säge", "Mill"],
    *([None, j, *t] for j, t in zip("abc", TIMES, strict=True)),
]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_the_first_sheet_with_a_table_is_taken(read, kind):
    data = workbook(
        {"Notes": [["Hello"]], "Plan": ROWS, "Old": [["Job", "A"], [7, "x"], [8, 1]]}, kind
    )
    shop, told = read(data)
    assert shop == SHOP
    assert "took sheet 'Plan', and left out Notes, Old" in told
    assert read(data, sheet=2) == read(data, sheet="plan", columns="C,D") == (SHOP, "")
    with pytest.raises(InputError, match="sheet 'Old': row 2, column B: the time must be a number"):
        read(data, sheet="Old")
    with pytest.raises(InputError, match="no 'New' among Notes, Plan, Old"):
        read(data, sheet="New")


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("shown_as", ["h:mm", "[h]:mm:ss"])
def test_cells_formatted_as_durations_are_minutes(read, shown_as, from_1904):
    pytest.importorskip("python_calamine")
    data = io.BytesIO()
    with pytest.importorskip("xlsxwriter").Workbook(data, {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Job", "Saw", "Ship"])
        sheet.write_column(1, 0, [4711, 4712, 4713, 4714])
        days = [1.5 / 24, 7 / 1440, 26 / 24, 2]
        sheet.write_column(1, 1, days, book.add_format({"num_format": shown_as}))
        sheet.write(1, 2, datetime.date(2026, 1, 2), book.add_format({"num_format": "d/m/yy"}))
    shop, told = read(data.getvalue())
    assert (shop.times.tolist(), shop.job_names[0]) == ([[90], [7], [1560], [2880]], "4711")
    assert "read as minutes" in told


def test_a_workbook_beyond_the_limits_or_damaged_is_refused(read):
    whole = workbook({"Plan": ROWS})

    def with_sheet(change):
        return changed(whole, "sheet1", change)

    for data, message in [
        (whole[:-40], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (whole.replace(b"xl/workbook.xml", b"xl/workbook.bin"), "xlsb"),
        (with_sheet(lambda xml: xml + b" " * 50_000_000), "unpacked, it is larger"),
        (with_sheet(lambda xml: xml.replace(b'r="D6"', b'r="XFD1048576"')), "limit is 20,000,000"),
    ]:
        with pytest.raises(InputError, match=message):
            read(data)


def test_an_error_value_is_told_from_an_empty_cell(read):
    whole = workbook({"Plan": ROWS})
    faulty = b'<c r="D6" t="e"><v>#DIV/0!</v></c>'
    data = changed(whole, "sheet1", lambda xml: re.sub(b'<c r="D6".*?</c>', faulty, xml))
    shop, told = read(data)
    assert shop == SHOP
    assert re.search("row 6, column D.*error values", told)


def ods(*sheets):
    """Of the XML of each sheet's rows."""
    tables = "".join(
        f'<table:table table:name="S{i}">{s}</table:table>' for i, s in enumerate(sheets)
    )
    return changed(
        workbook({"Plan": ROWS}, "ods"),
        "content.xml",
        lambda xml: re.sub(b"(?s)<table:table .*</table:table>", tables.encode(), xml),
    )


def ods_block(rows, columns, value='office:value-type="float" office:value="7"'):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" {value}/></table:table-row>'
    )


def test_an_ods_duration_may_pass_a_day(read):
    cells = [f'office:value-type="time" office:time-value="PT{hours}H30M00S"' for hours in (1, 26)]
    shop, _ = read(ods("".join(ods_block(1, 2, cell) for cell in cells)))
    assert shop.times.tolist() == [[90, 90], [1590, 1590]]


def test_ods_repeats_count_towards_the_limit_unless_they_are_empty(read):
    assert read(ods(ods_block(3, 2) + ods_block(1_000_000, 1024, "")))[0].times.shape == (3, 2)
    for sheets in [ods_block(6000, 16_000)], [ods_block(4000, 4000)] * 2:
        with pytest.raises(InputError, match=r"limit (is|of) 20,000,000 cells"):
            read(ods(*sheets))


def test_an_error_value_does_not_pass_for_a_skipped_machine(read):
    whole = workbook({"Plan": [["Job", "Saw", "Mill"], ["x", 1, 77], ["y", 3, 4]]})
    spoilt = changed(whole, "sheet1", lambda xml: xml.replace(b"><v>77<", b' t="e"><v>#N/A<'))
    for content in spoilt, "Job,Saw,Mill\nx,1,#N/A\ny,3,4\n":
        assert "error value" in read(content, use="all")[1]
