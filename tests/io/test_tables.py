"""Tables as people save them: CSV and its kin, and JSON."""

import io
import json
import re

import pandas as pd
import pytest

import brils
from brils import InputError

TIMES = [[1, 2.5], [3, 4], [5, 0]]
SHOP = brils.Instance(TIMES, job_names=["a", "b", "c"], machine_names=["Säge", "Mill"], name="shop")
NAMED = "Job,Säge,Mill\na,1,2.5\nb,3,4\nc,5,0\n"
LONG = "Job,Machine,Time\na,Säge,1\na,Mill,2.5\nb,Säge,3\nb,Mill,4\nc,Säge,5\nc,Mill,0\n"


def beside(text, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), cells, strict=True))


def before(text, *cells):
    return "".join(f"{cell},{line}\n" for line, cell in zip(text.splitlines(), cells, strict=True))


def assert_told(told, expected):
    assert re.search(expected, told) if expected else not told, told


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (NAMED, ""),
        *((NAMED.encode(name), "") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        (NAMED.encode("cp1252"), "line 1 is not UTF-8.*cp1252"),
        (NAMED.replace("\n", "\r\n"), ""),
        (NAMED.replace("\n", "\r"), ""),
        (NAMED.replace("Job", ""), ""),
        *((NAMED.replace(",", mark), "") for mark in ("\t", " , ", "|", "   ")),
        (NAMED.replace(",", ";").replace(".", ","), ""),
        (NAMED.replace("2.5", '"2,5"'), ""),
        ("sep=;\n" + NAMED.replace(",", ";"), ""),
        ("|Job|Säge|Mill|\n|--|--:|--:|\n|a|1|2.5|\n|b|3|4|\n|c|5|0|", ""),
        (NAMED.replace("\n", ",,\n,,\n"), ""),
        ("Plan for week 12, hall 3\n\n" + NAMED, ""),
        ("Plan, week 12\n" + NAMED.replace(",", ";"), ""),
        ("2026\n" + NAMED, "outside"),
        ("Week,12\nShift,2\n" + NAMED, "outside it .2, the first at line 1, column 2"),
        ("Plan\n" + before(NAMED, *[""] * 4), ""),
        (NAMED.replace("\na", "\n,min,min\na"), "line 2"),
        (NAMED.replace("\nb", "\nUrgent\nb"), "left out line 3 .'Urgent'"),
        (NAMED + "\nMachine,Rate,Age\nSäge,40,3\n", "took the first table.* to line 4, column 3"),
        (NAMED + NAMED, "took the first table"),
        (beside("Plan,,\n" + NAMED, ",Shift,8", ",Rate,9", ",,", ",,", ",,"), "first table"),
        (NAMED + "Total,9,6.5", "left out line 5 .'Total'"),
        (NAMED + "Zusammen,9,6.5", "sum of the others"),
        (NAMED + ",9,6.5", "sum of the others"),
        (beside(NAMED, "Total (min)", 3.5, 7, 5), "column 4 .'Total .min.'.: by its heading"),
        (beside(NAMED, "Razem", 3.5, 7, 5), "sum of the others"),
        *(
            (beside(NAMED, title, 9, 8, 4), title)
            for title in ("Due date", "DueDate", "Qty", "Menge")
        ),
        *((beside(NAMED, title, 9, 8, 4), title) for title in ("Batch size", "Weight", "Part no")),
        (beside(NAMED, "Ship by", "2026-01-02", "3/4/2026", "4.5.2026"), "Ship by"),
        (beside(NAMED, "Colour", "red", "", "blue"), "Colour"),
        (beside(NAMED, "Paint", "", "", ""), "Paint'.: empty"),
        (before(NAMED, "No.", 7, 3, 9), "'No.'"),
        (before(NAMED, "Lp", 1, 2, 3), "'Lp'"),
        (before(NAMED, "Zlecenie", 40011, 40907, 40233), "'Zlecenie'"),
        (before(NAMED, "", 0, 1, 2), "column 1"),
        (NAMED.replace(",0", ","), "empty cell at line 4, column 3: read as 0"),
        (NAMED.replace(",0", ",-"), "read as 0"),
        (NAMED.replace(",0", ""), "read as 0"),
        ("Job,Säge,Mill\na,0:01,0:02:30\nb,3 min,240 s\nc,0:05,0", "read as minutes"),
        ("Machine,a,b,c\nSäge,1,3,5\nMill,2.5,4,0", ""),
        (
            "Machine,a,b,c,Total\nSäge,1,3,5,9\nMill,2.5,4,0,6.5\nDue date,7,8,9,",
            "Total.*Due date.*--use due",
        ),
        (LONG, ""),
        (LONG.replace("Job,Machine,Time", "Zlecenie,Maszyna,Czas"), ""),
        (LONG.partition("\n")[2], "as an operation"),
        (LONG.replace("c,Mill,0\n", ""), "'c' has no row for 'Mill'"),
        (LONG.replace("b,Mill", ",Mill"), "job above"),
        (LONG + "Total,,15.5", "Total"),
        (beside(LONG, "Qty", *[7] * 6), "left out column 4 .'Qty'"),
        (
            "Step,Order,Work center,Minutes\n20,a,Mill,2.5\n10,a,Säge,1\n"
            "1,b,Säge,3\n2,b,Mill,4\n2,c,Mill,0\n1,c,Säge,5",
            "",
        ),
        (
            json.dumps({"times": TIMES, "job_names": SHOP.job_names, "machines": ["Säge", "Mill"]}),
            "",
        ),
        (pd.read_csv(io.StringIO(NAMED)).to_json(orient="records"), ""),
        (pd.read_csv(io.StringIO(NAMED), index_col=0).to_json(orient="index"), ""),
        (pd.read_csv(io.StringIO(NAMED), index_col=0).to_json(orient="split"), ""),
        (pd.read_csv(io.StringIO(LONG)).to_json(orient="records"), ""),
    ],
)
def test_one_shop_saved_in_many_ways(read, content, told):
    shop, warnings = read(content)
    assert shop == SHOP
    assert_told(warnings, told)


@pytest.mark.parametrize(
    ("content", "settings", "jobs", "machines", "told"),
    [
        ("1,2.5\n3,4\n5,0", {}, "J1 J2 J3", "M1 M2", "each row is read as a job"),
        ("1 2.5\n3 4\n5 0", {"jobs_in": "rows"}, "J1 J2 J3", "M1 M2", ""),
        ("1\t3\t5\n2.5\t4\t0", {"jobs_in": "columns"}, "J1 J2 J3", "M1 M2", ""),
        ("3,2\n1,3,5\n2.5,4,0", {}, "J1 J2 J3", "M1 M2", ""),
        (json.dumps(TIMES), {}, "J1 J2 J3", "M1 M2", "each row"),
        ("M2,M1\n1,2.5\n3,4\n5,0", {}, "J1 J2 J3", "M2 M1", "not by their numbers"),
        ('// times\n{"times": [[1, 2.5], [3, 4], [5, 0]]}', {}, "J1 J2 J3", "M1 M2", ""),
        ("Job,Load,Wash\nMax,1,2.5\nb,3,4\nc,5,0\nMean,3,2", {}, "Max b c", "Load Wash", "Mean"),
        (LONG + "a,Oven,7", {"columns": "Säge,Mill"}, "a b c", "Säge Mill", ""),
        ("A,B\n1,2.5\n3,4\n5,0", {}, "J1 J2 J3", "A B", ""),
        ("a,1,2.5\nb,3,4\nc,5,0", {}, "a b c", "M1 M2", ""),
        ("M1 M2\na 1 2.5\nb 3 4\nc 5 0", {}, "a b c", "M1 M2", ""),
        ("Order no.,A,B\n007,1,2.5\n8,3,4\n9,5,0", {}, "007 8 9", "A B", ""),
        ("Job\t10\t20\n1\t1\t2.5\n2\t3\t4\n3\t5\t0", {}, "1 2 3", "10 20", ""),
        (",10,20\n7,1,2.5\n8,3,4\n9,5,0", {}, "7 8 9", "10 20", "column 1 is read as the jobs'"),
        (",J1,J2,J3\nA,1,3,5\nB,2.5,4,0", {}, "J1 J2 J3", "A B", ""),
        ("M1,1,3,5\nM2,2.5,4,0", {}, "J1 J2 J3", "M1 M2", ""),
        (",a,b,c\nA,1,3,5\nB,2.5,4,0", {"jobs_in": "columns"}, "a b c", "A B", ""),
        ("Job,Finish,End mill\na,1,2.5\nb,3,4\nc,5,0", {}, "a b c", "Finish End mill", ""),
        ("Job,A,A\na,1,2.5\na,3,4\n,5,0", {}, "a a (2) J3", "A A (2)", "line 3 repeats.*column 3"),
        (
            "Job,B,X,Total\na,2.5,9,1\nb,4,9,3\nc,0,9,5",
            {"columns": "total, B"},
            "a b c",
            "Total B",
            "'X'",
        ),
        ("Job,B,X,A\na,2.5,9,1\nb,4,9,3\nc,0,9,5", {"columns": [4, 2]}, "a b c", "A B", "'X'"),
        ("1,1,1\n1,2,2.5\n2,1,3\n2,2,4\n3,1,5\n3,2,0", {}, "1 2 3", "1 2", "as an operation"),
        (
            "job,machine,p\na,M10,2.5\na,M2,1\nb,M10,4\nb,M2,3\nc,M10,0\nc,M2,5",
            {},
            "a b c",
            "M2 M10",
            "their numbers",
        ),
        (
            beside(LONG, "Setup", *[7] * 6),
            {"columns": "Job,Machine,Time"},
            "a b c",
            "Säge Mill",
            "Setup",
        ),
    ],
)
def test_layouts(read, content, settings, jobs, machines, told):
    shop, warnings = read(content, **settings)
    assert shop.times.tolist() == TIMES
    assert (" ".join(shop.job_names), " ".join(shop.machine_names)) == (jobs, machines)
    assert_told(warnings, told)


@pytest.mark.parametrize(
    ("delimiter", "cells", "times", "told"),
    [
        (",", ["1.250", "3"], [1.25, 3], ""),
        (",", ['"1,250"', "3.5"], [1250, 3.5], ""),
        (",", ['"1,250"', "3"], [1250, 3], "'1,250' is read as 1250"),
        (";", ["1.250", "3,5"], [1250, 3.5], ""),
        (";", ["1,250", "0,125"], [1.25, 0.125], ""),
        (";", ["1.250", "3"], [1.25, 3], "'1.250' is read as 1.25"),
        (";", ["1.250", "980"], [1250, 980], "'1.250' is read as 1250"),
        (";", ["1.234.567,5", "1\u00a0200"], [1234567.5, 1200], ""),
        ("\t", ["1'200.5", "1e3"], [1200.5, 1000], ""),
        (",", ["1:30", "100:00:30"], [90, 6000.5], "minutes"),
        (",", ["1.5 h", "20"], [90, 20], "so are the plain numbers"),
    ],
)
def test_numbers(read, delimiter, cells, times, told):
    shop, warnings = read("Job,A\na,{}\nb,{}".replace(",", delimiter).format(*cells))
    assert shop.times[:, 0].tolist() == times
    assert_told(warnings, told)


def test_a_machine_that_happens_to_be_a_sum_stays(read):
    assert read("Job,M1,M2,M3\nJ1,1,2,3\nJ2,2,3,5\nJ3,3,5,8")[0].times.shape == (3, 3)


def test_a_doubtful_machine_is_kept_and_warned_of(read):
    shop, told = read(beside(NAMED, "Kiln", 900, 800, 950))
    assert shop.n_machines == 3
    assert "far larger" in told


def test_another_code_page_can_be_named(read):
    assert read("Job,Пила\na,1".encode("cp1251"), encoding="cp1251")[0].machine_names == ("Пила",)


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        ("", {}, "the file is empty"),
        (",,\n", {}, "only empty cells"),
        ("Job,A,B\n", {}, "no jobs"),
        ("Job,Due\na,3", {}, "no column holds processing times"),
        (b"\x89PNG\0\0\1" * 9, {}, "neither text nor a workbook"),
        (NAMED, {"encoding": "morse"}, "no encoding named"),
        (NAMED, {"encoding": "ascii"}, "line 1 is not ascii"),
        (NAMED, {"columns": "Saw"}, "no column 'Saw' among Job, Säge, Mill"),
        (NAMED, {"columns": "Mill,3"}, "twice"),
        (NAMED, {"sheet": 1}, "for workbooks"),
        (NAMED.replace("4", "-4"), {}, "line 3, column 3: the time must not be negative"),
        (NAMED.replace("4", "nan"), {}, "line 3, column 3: the time must be a number"),
        (NAMED.replace("4", "inf"), {}, "line 3, column 3: the time must be finite"),
        (NAMED.replace("4", "four"), {}, "line 3, column 3: the time must be a number, not 'four'"),
        (NAMED.replace("3,4", "x,y"), {}, "line 3, column 2: the time must be a number"),
        (NAMED.replace("1,2.5", "x,y"), {}, "line 2, column 2: the time must be a number"),
        (LONG.replace(",1", ",x"), {}, "line 2, column 3: the time must be a number"),
        (LONG.replace(",0", ",x"), {}, "line 7, column 3: the time must be a number"),
        (NAMED.replace("2.5", "2,5"), {}, "line 2, column 4 has no heading"),
        ("1,x\n3,4", {}, "line 1, column 2: the time must be a number"),
        ("a,1,x\nb,3,4", {}, "line 1, column 3: the time must be a number"),
        (LONG + "a,Mill,9", {}, "line 8: job 'a' is already on machine 'Mill' at line 3"),
        (LONG + "d,Mill,9\nd,Säge,1", {}, "job shop"),
        ("a,1\n" * 10**6, {}, "first 0.2 MB alone.*the limit is 20,000"),
        ("1 2\n" * 30_000, {}, "the limit is 20,000"),
        ("a,1\n" * 20_001, {}, "the limit is 20,000"),
        ("1," * 50_000, {}, "50,001 columns, and the limit is 40,000"),
        ("[" + "[1]," * 2_500_000 + "[1]]", {}, "more lists and objects than the limit"),
        ('{"a": [' + "1," * 10**7 + "1,1]}", {}, "more values than the limit"),
        ('{"a": [' + "1," * 50_000 + "1]}", {}, "the limit is 40,000"),
        ('{"times": [[1, 2], [3]]}', {}, "ragged"),
        ('{"times": [[1, 2],\n?', {}, "line 2, column 1: faulty JSON"),
        ('{"a": 1}', {}, "holds no shop"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_files_are_refused_with_place_and_cause(read, content, settings, message):
    with pytest.raises(InputError, match=f"shop.txt: .*{message}"):
        read(content, **settings)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in tmp_path / "missing.csv", tmp_path:
        with pytest.raises(InputError, match="can't be read"):
            brils.read(path)


def test_our_own_result_is_a_shop(tmp_path):
    brils.solve(SHOP, iterations=1).save(tmp_path / "result.json")
    assert brils.read(tmp_path / "result.json") == SHOP
