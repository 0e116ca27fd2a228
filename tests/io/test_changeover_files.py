"""Changeovers from a second file, another sheet, JSON and benchmark files."""

import json

import pytest
from test_uses import rows_of
from test_workbooks import workbook

from brils import InputError

ORDERS = "Job,Family,Saw,Mill\na,x,1,2\nb,y,3,4\nc,x,5,6\n"
TABLE, SHARED = "From / To,x,y\nx,0,7\ny,8,1\n", [[0, 7], [8, 1]]
LIST = "From,To,Time\nx,y,7\ny,x,8\ny,y,1\n"
BY_MACHINE = [SHARED, [[0, 2], [3, 0]]]
TABLES = ["0 1 2\n3 0 4\n5 6 0\n", "0 7 8\n9 0 1\n2 3 0\n"]
BARE = "3\n2\n1 2\n3 4\n5 6\n" + "".join(TABLES)
RUIZ = "3 2\n0 1 1 2\n0 3 1 4\n0 5 1 6\nSSD\nM0\n{}M1\n{}".format(*TABLES)


@pytest.fixture
def read_with(read, tmp_path):
    def read_both(second, orders=ORDERS, **settings):
        path = tmp_path / "second.csv"
        path.write_bytes(second if isinstance(second, bytes) else second.encode())
        return read(orders, changeovers=path, **settings)

    return read_both


@pytest.mark.parametrize(
    ("second", "times"),
    [
        (TABLE, SHARED),
        ("Changeovers\n\n,y,x\nx,7,-\ny,1,8\n\nAsk Ann\n", SHARED),
        (",,To\n,,x,y\nFrom,x,0,7\n,y,8,1\n", SHARED),
        (TABLE.replace("To,x,y", "To,X,Y"), SHARED),
        (LIST, SHARED),
        (LIST.replace("Time\n", "Time\n,,min\n"), SHARED),
        ("To family;From family;Changeover (min)\nx;x;\ny;x;7\nx;y;8\ny;y;1\nz;x;4\n", SHARED),
        ("Machine,,x,y\nSaw,x,0,7\nSaw,y,8,1\nmill,x,,2\nmill,y,3,\n", BY_MACHINE),
        ("From,To,Mill,Saw\nx,y,2,7\ny,x,3,8\ny,y,0,1\n", BY_MACHINE),
        (
            "Machine,From,To,Time\nSaw,x,y,7\nSaw,y,x,8\nSaw,y,y,1\nMill,x,y,2\nMill,y,x,3\n",
            BY_MACHINE,
        ),
    ],
)
def test_one_table_in_many_layouts(read, read_with, second, times):
    shop, told = read_with(second)
    changeovers = shop.changeovers
    assert (changeovers.times.tolist(), changeovers.families, told) == (times, tuple("xyx"), "")
    sheets = {"Orders": rows_of(ORDERS), "Changeovers": rows_of(second.replace(";", ","))}
    assert read(workbook(sheets), use="all") == (shop, "")


@pytest.mark.parametrize(
    "orders",
    [
        "Machine,a,b,c\nFamily,x,y,x\nSaw,1,3,5\nMill,2,4,6\n",
        "Machine,a,b,c\nSaw,1,3,5\nFamily,x,y,x\nMill,2,4,6\n",
        "Job,Family,Machine,Time\na,x,Saw,1\na,,Mill,2\nb,y,Saw,3\nb,y,Mill,4\nc,x,Saw,5\nc,x,Mill,6",
        '{"times": [[1, 2], [3, 4], [5, 6]], "families": ["x", "y", "x"]}',
    ],
)
def test_families_in_other_layouts(read_with, orders):
    shop, _ = read_with(TABLE, orders)
    assert (shop.times.tolist(), shop.changeovers) == (
        [[1, 2], [3, 4], [5, 6]],
        read_with(TABLE)[0].changeovers,
    )


def test_families_may_be_numbers_or_the_jobs_themselves(read_with):
    shop, _ = read_with(",1,2\n1,0,7\n2,8,1", ORDERS.replace("x", "1").replace(",y", ",2"))
    assert (shop.n_machines, shop.changeovers.families) == (2, ("1", "2", "1"))
    for second in TABLE, "0,7\n8,1":
        changeovers = read_with(second, "Job,Saw\nx,1\ny,2")[0].changeovers
        assert (changeovers.times.tolist(), changeovers.families) == (SHARED, None)


def test_guesses_about_a_table_are_told(read_with):
    shop, told = read_with(TABLE.replace("From / To", "To / From"))
    assert (shop.changeovers.times.T.tolist(), "from column to row" in told) == (SHARED, True)
    shop, told = read_with(",X,Y,Remarks\nX,0,7,wash\nY,8,1,")
    assert (shop.changeovers.times.tolist(), "left out column 4" in told) == (SHARED, True)
    shop, told = read_with("From,To,Saw\nx,y,7\ny,x,8")
    assert (shop.changeovers.times[1].any(), "given for Mill: read as 0" in told) == (False, True)
    shop, _ = read_with(LIST.replace("Time", "Time (h)"), ORDERS.replace("Saw", "Saw (min)"))
    assert shop.changeovers.times[0, 1] == 420


def test_a_sheet_of_changeovers_is_not_the_shop(read, read_with):
    book = workbook({"Sheet1": rows_of(TABLE), "Orders": rows_of(ORDERS)})
    assert read(book, use="changeovers") == read_with(TABLE) == read_with(book)
    shop, told = read(workbook({"Changeovers": rows_of(TABLE), "Orders": rows_of(ORDERS)}))
    assert (shop.n_jobs, shop.changeovers, "give --use changeovers" in told) == (3, None, True)
    shop, told = read_with(LIST.replace("7", "9"), book)
    assert (shop.changeovers.times[0, 1], "second.csv is used instead" in told) == (9, True)
    faulty = workbook({"Orders": rows_of(ORDERS), "Wash": rows_of(TABLE.replace("7", "-7"))})
    with pytest.raises(InputError, match=r"'Wash': row 2, column C: .* not be negative"):
        read(faulty, use="all")


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (",x,y,z\nx,0,1,2\ny,1,0,2", "column 4: the table is not square: family 'z' has a column"),
        (TABLE + "z,1,1", "line 4: the table is not square: family 'z' has a row"),
        (TABLE.replace("y", "z"), "family 'y' .of job 'b', at line 3, column 2. has no row"),
        (TABLE.replace("7", "-7"), "line 2, column 3: the changeover must not be negative"),
        (TABLE.replace("7", "long"), "line 2, column 3: the changeover must be a number"),
        (TABLE.replace("7", ""), "line 2, column 3: the changeover from 'x' to 'y' is missing"),
        (LIST + "x,y,9", "line 5, column 3: the changeover from 'x' to 'y' is given twice"),
        (LIST + ",y,9", "line 5, column 1: the family's name is missing"),
        ("From,To,Time\nx,y,7", "no row gives the changeover from 'y' to 'x'"),
        ("From,To,Saw,Oven\nx,y,7,1", "line 1, column 4: there is no machine 'Oven'"),
        ("From,To,A,B\nx,y,7,1", "line 1: a list needs one column of times"),
        ("", "no cell holds a number"),
    ],
)
def test_faulty_changeovers_are_refused_with_place_and_cause(read_with, second, message):
    with pytest.raises(InputError, match=rf"second\.csv: .*{message}"):
        read_with(second)


def test_every_job_needs_a_family(read, read_with):
    with pytest.raises(InputError, match=r"shop\.txt: line 3, column 2: job 'b' has no family"):
        read_with(TABLE, ORDERS.replace(",y", ","))
    with pytest.raises(InputError, match="give the jobs a column 'Family'"):
        read_with(TABLE, ORDERS.replace("Family", "Paper"))
    assert "--changeovers FILE" in read(ORDERS, use="all")[1]


def test_a_plant_has_its_changeovers(read):
    plant = {"times": [[1, 2], [3, 4]], "families": [1, 0], "changeovers": BY_MACHINE}
    changeovers = read(json.dumps(plant), use="changeovers")[0].changeovers
    assert (changeovers.times.tolist(), changeovers.families) == (BY_MACHINE, (1, 0))


@pytest.mark.parametrize("content", [BARE, BARE.replace("\n", "\t\r\n"), RUIZ])
def test_benchmark_files_with_setups(read, content):
    shop, told = read(content, use="changeovers")
    assert (shop.times.tolist(), told) == ([[1, 2], [3, 4], [5, 6]], "")
    assert shop.changeovers.times[:, 0].tolist() == [[0, 1, 2], [0, 7, 8]]
    plain, told = read(content)
    assert (plain, "--use changeovers" in told) == (shop._replace(changeovers=None), True)
    assert read(content, use="all", columns="M2")[0].changeovers.times[0, 0, 1] == 7


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BARE[:-6], "lines 6 to 10 have 5 rows of changeovers"),
        (BARE.replace("9 0 1", "9 0"), "line 10 has 2 numbers, not 3"),
        (BARE.replace("9 0 1", "9 0 -1"), "line 10, value 3: the changeover must not be negative"),
        (RUIZ.replace("5 6 0\n", ""), "line 9: M1 is out of place"),
        ("4001 1\n" + "0 1\n" * 4001 + "SSD\nM0\n0", "the limit is 16,000,000"),
    ],
    ids=range(5),
)
def test_faulty_setups_are_refused_with_place_and_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, use="all")
