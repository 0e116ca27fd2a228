"""An experiment's tables and figures, from runs whose costs are made up."""

import csv

import numpy as np
import pytest

from brils import InputError, InputWarning, RiskModel, experiment
from brils.experiment.log import as_logged

stats = pytest.importorskip("scipy.stats")
pytest.importorskip("matplotlib")

from brils.experiment.significance import holm  # noqa: E402


def made_up(*runs):
    """From tuples of instance, algorithm, objective, replica, makespan and risk."""
    rest = {"seed": 0, "runtime": 0, "iterations": 0, "n_jobs": 20, "n_machines": 5, "digest": ""}
    rest |= {"recipe": "", "versions": {}, "sequence": []}
    names = "instance", "algorithm", "objective", "replica", "makespan", "risk_cost"
    return experiment.Experiment(
        {"risk_model": as_logged(RiskModel())},
        [
            experiment.Run(**dict(zip(names, r, strict=True)), total_cost=sum(r[4:]), **rest)
            for r in runs
        ],
    )


TWO_SHOPS = [
    ("a", "brils", "makespan", 1, 100, 50),
    ("a", "brils", "makespan", 2, 100, 10),  # MKSP1 does not see the lower risk
    ("a", "brils", "total", 1, 120, 20),
    ("a", "brils", "total", 2, 110, 10),
    ("b", "brils", "makespan", 1, 1100, 100),
    ("b", "brils", "makespan", 2, 1000, 200),
    ("b", "brils", "total", 1, 1000, 200),
    ("b", "brils", "total", 2, 1200, 200),
]


def test_best_avg_and_table_1():
    total, makespan, table_1 = made_up(*TWO_SHOPS).tables()
    assert total.headings == ["Set", "brils BEST2", "brils AVG2"]
    assert (total.rows[0], makespan.rows[0]) == (["20x5", 660, 715], ["20x5", 550, 575])
    assert table_1.rows[0][1:] == pytest.approx([550, 125, 675, 555, 105, 660, 5, -40, -10])
    assert len(table_1.rows) == 2  # the size is that of a set of Taillard's, but the shops are not


def test_the_paper_stands_beside_taillards_sets(tmp_path):
    settings = {"paper": True, "replicas": 1, "iterations": 0, "workers": 1}
    table = experiment.run(["20x5", "ta011"], log=tmp_path / "a", **settings).tables()[2]
    assert [row[0] for row in table.rows] == ["20x5", "20x5, paper", "20x10", "Mean"]
    assert table.rows[1][6:] == [1546.0, 1.54, -19.47, -3.67]
    other = experiment.run("20x5", log=tmp_path / "b", risk_model=RiskModel(tau=5), **settings)
    assert len(other.tables()[2].rows) == 2


def test_unmatched_runs_are_left_out():
    with pytest.warns(InputWarning, match="3 runs are left out"):
        assert made_up(*TWO_SHOPS[:-1]).tables()[0].headings[1] == "brils BEST1"
    with pytest.raises(InputError, match="no instance yet"):
        made_up().tables()


def test_replicas_are_matched_by_number():
    has = {"a": ([1, 2, 3], [2, 3]), "b": ([1, 2], [1, 2]), "c": ([1], [2])}
    runs = [
        (shop, algorithm, "total", replica, 10 * replica, 0)
        for shop, both in has.items()
        for algorithm, replicas in zip(["brils", "ig"], both, strict=True)
        for replica in replicas
    ]
    with pytest.warns(InputWarning, match="3 runs are left out"):
        rows = made_up(*runs).tables(by_instance=True)[0].rows
    assert rows[:-1] == [["a", 20, 25, 20, 25], ["b", 10, 15, 10, 15]]


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_the_tests_are_paired_by_instance():
    rng = np.random.default_rng(0)
    sizes = 10 ** rng.uniform(2, 5, 15)
    costs = {
        "brils": sizes,
        "ig": sizes * rng.normal(1, 0.01, 15),
        "mine": sizes * rng.uniform(0.97, 0.99, 15),
    }
    runs = [
        (f"{i:02}", name, "total", 1, cost[i], 0) for name, cost in costs.items() for i in range(15)
    ]
    friedman, ig, mine, *_ = made_up(*runs).tables()[1].rows
    assert friedman[4] == stats.friedmanchisquare(*costs.values()).pvalue
    assert ig[4] > 0.05
    assert mine[0] == "AVG1, mine against brils"
    assert mine[2:] == pytest.approx([15, 0, 2 / 2**15, 3 * 2 / 2**15])


def test_equal_algorithms_do_not_differ():
    runs = [(shop, name, "total", 1, 0, 0) for shop in "ab" for name in "xyz"]
    assert {row[4] for row in made_up(*runs).tables()[1].rows} == {1}


def test_every_format_keeps_a_name_as_text(tmp_path):
    name = "=$x^$|<b>_&"
    outcome = made_up(*TWO_SHOPS, *((shop, name, *rest) for shop, _, *rest in TWO_SHOPS))
    for ending in "csv", "md", "tex", "png", "svg", "pdf":
        outcome.save(tmp_path / f"out.{ending}")
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert ["Results for the total", "b", f"'{name} AVG2", "1300"] in rows
    assert r"=\$x^\$\|\<b\>\_\&" in (tmp_path / "out.md").read_text()
    assert r"=\$x\textasciicircum{}\$\textbar{}" in (tmp_path / "out.tex").read_text()
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


def test_figure_5_shows_the_gaps():
    from matplotlib.figure import Figure

    ax = made_up(*TWO_SHOPS).plot(5, Figure().subplots())
    assert [bar.get_height() for bar in ax.patches] == pytest.approx([5, -40, -10])
    with pytest.raises(InputError, match=r"figures \[5\], not 6"):
        made_up(*TWO_SHOPS).plot(6)
