"""CSV files and Taillard's layouts."""

import pytest

import brils
from brils import InputError

TIMES = [[1, 2.5], [3, 4], [5, 0]]
NAMED = "Job,Säge,Mill\na,1,2.5\nb,3,4\nc,5,0\n"
ORIGINAL = """number of jobs, number of machines, initial seed, upper bound and lower bound :
    3    2   12345   20   18
processing times :
 1 3 5
 2.5 4 0
"""


@pytest.fixture
def file(tmp_path):
    def write(content):
        path = tmp_path / "shop.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.mark.parametrize(
    "content",
    [
        NAMED,
        NAMED.encode("utf-8-sig"),
        NAMED.encode("utf-16"),
        NAMED.replace("\n", "\r\n"),
        NAMED.replace("\n", "\r"),
        NAMED.replace("Job", ""),
        NAMED.replace(",", "\t"),
        NAMED.replace(",", " , "),
        NAMED.replace(",", ";").replace(".", ","),
        NAMED.replace("\n", ",,\n,,\n"),
    ],
)
def test_a_csv_with_names(file, content):
    expected = brils.Instance(
        TIMES, job_names=["a", "b", "c"], machine_names=["Säge", "Mill"], name="shop"
    )
    assert brils.read(file(content)) == expected


@pytest.mark.parametrize(
    ("content", "jobs_in", "jobs", "machines"),
    [
        ("1,2.5\n3,4\n5,0", None, "J1 J2 J3", "M1 M2"),
        ("A,B\n1,2.5\n3,4\n5,0", None, "J1 J2 J3", "A B"),
        ("a,1,2.5\nb,3,4\nc,5,0", None, "a b c", "M1 M2"),
        ("Order no.,A,B\n7,1,2.5\n8,3,4\n9,5,0", None, "7 8 9", "A B"),
        (",10,20\n7,1,2.5\n8,3,4\n9,5,0", None, "7 8 9", "10 20"),
        ("Machine,a,b,c\nA,1,3,5\nB,2.5,4,0", "columns", "a b c", "A B"),
        (ORIGINAL, None, "J1 J2 J3", "M1 M2"),
        ("3 2 12345 20 18\n1 3 5\n2.5 4 0", None, "J1 J2 J3", "M1 M2"),
        ("3\t2\n1\t3\t5\n2.5\t4\t0", None, "J1 J2 J3", "M1 M2"),
        ("3 2\n1 2.5\n3 4\n5 0", "rows", "J1 J2 J3", "M1 M2"),
    ],
)
def test_layouts(file, content, jobs_in, jobs, machines):
    shop = brils.read(file(content), jobs_in=jobs_in)
    assert shop.times.tolist() == TIMES
    assert (" ".join(shop.job_names), " ".join(shop.machine_names)) == (jobs, machines)


def test_one_of_several_instances_must_be_chosen(file):
    path = file(ORIGINAL + ORIGINAL.replace("2.5", "9"))
    assert [shop.name for shop in brils.read_all(path)] == ["shop-1", "shop-2"]
    assert brils.read(path, instance=2) == brils.read(path, instance="shop-2")
    assert brils.read(path, instance=2).times[0, 1] == 9
    for wanted in None, 3:
        with pytest.raises(InputError, match="choose one of 1 to 2"):
            brils.read(path, instance=wanted)


def test_a_legacy_encoding_must_be_named(file):
    path = file(NAMED.encode("cp1252"))
    assert brils.read(path, encoding="cp1252").machine_names[0] == "Säge"
    with pytest.raises(InputError, match=r"line 1 is not utf-8.*--encoding"):
        brils.read(path)
    with pytest.raises(InputError, match="no encoding named"):
        brils.read(path, encoding="morse")


def test_a_mark_that_may_be_for_thousands_is_warned_of(file):
    with pytest.warns(brils.InputWarning, match="read as a decimal mark"):
        assert brils.read(file("Job;A\na;1.250")).times[0, 0] == 1.25


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (",,\n", "only empty cells"),
        ("Job,A,B\n", "no jobs"),
        (NAMED.replace("4", "-4"), "line 3, column 3: the time must not be negative"),
        (NAMED.replace("4", "nan"), "line 3, column 3: the time must be a number"),
        (NAMED.replace("4", "inf"), "line 3, column 3: the time must be finite"),
        (NAMED.replace("4", "four"), "line 3, column 3: the time must be a number, not 'four'"),
        (NAMED.replace("4", ""), "line 3, column 3: the time is missing"),
        (NAMED.replace(",4", ""), "line 3 has 2 cells, but line 1 has 3"),
        (NAMED.replace("b,", "a,"), "line 3, column 1: the name 'a' is already used at line 2"),
        (NAMED + "Total,9,6.5", "line 5, column 1: 'Total' is neither a job nor a machine"),
        ("1,x\n3,4", "line 1, column 2: the time must be a number"),
        ("a,1,x\nb,3,4", "line 1, column 3: the time must be a number"),
        ("3 2\n1 2\n3 4\n5 0", "line 2 has 2 times.*--jobs-in rows"),
        ("3 2\n1 3 5", "only 1 of 2 rows"),
        ("3 1\n1 3 5\n2 4 6\n", "line 3"),
        ("3 2\n1 3 5\n2 x 0", "line 3, value 2: the time must be a number"),
        ("99999 2\n1", "the limit is 20,000"),
        (b"PK\x03\x04", "save the table as CSV"),
    ],
)
def test_bad_files_are_refused_with_place_and_cause(file, content, message):
    with pytest.raises(InputError, match=f"shop.txt: .*{message}"):
        brils.read(file(content))


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in tmp_path / "missing.csv", tmp_path:
        with pytest.raises(InputError, match="can't be read"):
            brils.read(path)
