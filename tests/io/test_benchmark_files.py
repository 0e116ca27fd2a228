"""The layouts of the literature."""

import re

import pytest

import brils
from brils import InputError

TIMES = [[11, 21, 31], [12, 22, 32], [13, 23, 33], [14, 24, 34]]
BY_MACHINE = "11 12 13 14\n21 22 23 24\n31 32 33 34\n"
BY_JOB = "11 21 31\n12 22 32\n13 23 33\n14 24 34\n"
PAIRS = re.sub(r"(\d)\d", r"\1 \g<0>", BY_JOB)
ORIGINAL = f"""number of jobs, number of machines, initial seed, upper bound and lower bound :
    4    3   12345   20   18
processing times :
{BY_MACHINE}"""


def labelled(rows, pattern):
    return "".join(pattern.format(i) + row for i, row in enumerate(rows.splitlines(True), 1))


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (ORIGINAL, ""),
        (ORIGINAL.replace("\n", "\r\n"), ""),
        *((f"4 3\n{rows}", "") for rows in (BY_MACHINE, BY_JOB, PAIRS)),
        ("4 3\n" + re.sub(r"\b(\d) ", lambda machine: f"{int(machine[1]) - 1} ", PAIRS), ""),
        (f"4 3\n{BY_JOB}".replace(" ", "\t"), ""),
        (f"# n | m\n4 3 # sizes\n# m1 | m2 | m3\n{BY_JOB}// end", ""),
        (f"4 3 12345 20 18\n{BY_JOB}", ""),
        (f"4 3\n12345\n20 18\n{BY_MACHINE}", ""),
        (f"4\n3\n12345\n{BY_JOB}", ""),
        (f"seed: 77\njobs: 4\nmachines: 3\nupper bound: 20\n{BY_JOB}", ""),
        (f"m = 3, n = 4\n{BY_MACHINE}", ""),
        (f"machines jobs\n3 4\n{BY_MACHINE}", ""),
        (f"3 4\n{BY_MACHINE}", "each is read as a machine.*--jobs-in rows"),
        ("4 3\n" + labelled(BY_JOB, "Job {}: "), ""),
        ("4 3\n" + labelled(BY_MACHINE, "M{} "), ""),
        ("4 3\n" + labelled(BY_JOB, "{} "), ""),
        ("4 3\n" + labelled(BY_MACHINE, "{} "), ""),
        (f"4 3\n{PAIRS}Reldue\n-1 9 -1 2\n-1 8 -1 2\n", "left out .* lines 7 to 8"),
        (f"4 3\n{BY_MACHINE}\n50 60 70 80\n", "left out"),
        (f"4 3\n{BY_JOB}1278\n", "left out"),
    ],
)
def test_one_shop_in_many_layouts(read, content, told):
    shop, warnings = read(content)
    assert shop.times.tolist() == TIMES
    assert re.search(told, warnings) if told else not warnings


def test_a_square_shop_goes_by_its_hints(read):
    rows, times = "1 2 3\n4 5 6\n7 8 9", [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    shop, told = read(f"3 3\n{rows}")
    assert (shop.times.T.tolist(), "--jobs-in rows" in told) == (times, True)
    assert read(f"3 3 99 20 18\n{rows}") == (shop, "")
    for shop, told in (
        read(f"3 3\n{rows}", jobs_in="rows"),
        read(f"3 3\n# m1 m2 m3\n{rows}"),
        read("3 3\n" + labelled(rows, "J{} ")),
        read("3 3\n1 2 3 4 5\n6 7 8 9", jobs_in="rows"),
    ):
        assert (shop.times.tolist(), told) == (times, "")


def test_sizes_as_long_as_the_rows_must_fit_exactly(read):
    shop, told = read("3 2\n1 2\n3 4\n5 6")
    assert (shop.times.tolist(), "read as the sizes" in told) == ([[1, 2], [3, 4], [5, 6]], True)
    assert read("3 2\n1 2\n3 4\n5 6\n7 8")[0].n_jobs == 5


def test_columns_choose_among_the_machines(read):
    assert read(ORIGINAL, columns="M3,1")[0].times[0].tolist() == [31, 11]


def test_one_of_several_instances_must_be_chosen(file):
    path = file(ORIGINAL + ORIGINAL.replace("21", "9"))
    assert [shop.name for shop in brils.read_all(path)] == ["shop-1", "shop-2"]
    assert brils.read(path, instance=2) == brils.read(path, instance="shop-2")
    assert brils.read(path, instance=2).times[0, 1] == 9
    for wanted in None, 3:
        with pytest.raises(InputError, match="choose one of 1 to 2"):
            brils.read(path, instance=wanted)


def test_instances_keep_the_names_that_the_file_gives(file):
    block = " ++++\n instance {}\n ++++\n Someone's 4x3 instance (no. 1)\n 4 3\n" + PAIRS
    path = file("A set of 2 instances, from 1978.\n" + block.format("one") + block.format("two"))
    assert [shop.name for shop in brils.read_all(path)] == ["one", "two"]
    assert brils.read(path, instance="two").times.tolist() == TIMES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 2\n1 3 5", "only 1 of 2 rows"),
        ("3 2\n1 3 5\n2 4", "line 3 has 2 numbers, not 3"),
        (f"4 3\n{BY_MACHINE}41 42 43 44", "line 5: more rows"),
        ("3 1\n1 3 5\n2 4 6\n", "line 3: more rows"),
        ("3 2\n1 3 5\n2 x 0", "line 3, value 2: the time must be a number"),
        ("3 2\n1 3 5\n2 -1 0", "line 3, value 2: the time must not be negative"),
        ("3 2\n1 3 5 2 4 0", "--jobs-in rows"),
        (ORIGINAL + ORIGINAL[:-12], "line 8 announces.*only 2 of 3 rows"),
        ("99999 2\n1", "the limit is 20,000"),
        ("4 3\n" + PAIRS.replace("1 13 2 23", "2 23 1 13"), "line 4 has another route.*job shop"),
        ("4 3\n" + PAIRS.replace("1 13", "2 13"), "line 4 .* no pairs"),
        (f"4 3 7 8 20 18\nTimes\n{BY_JOB}Machines\n1 2 3\n3 1 2\n1 2 3\n2 1 3", "job shop"),
        ("p = [|1, 2|];\nroute = [|2, 1|];", "MiniZinc"),
        ("2\n2\n99\n0\n40\n1 2\n1\n50\n3\n", "line 9 .*ParadisEO"),
    ],
)
def test_bad_files_are_refused_with_place_and_cause(read, content, message):
    with pytest.raises(InputError, match=f"shop.txt: .*{message}"):
        read(content)
