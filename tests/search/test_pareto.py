"""The front of makespan against risk."""

import json
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import oracle
import pytest
from click.testing import CliRunner
from shops import KINDS, random_model, random_times

import brils
from brils._core import dispatch
from brils._core.front import Front
from brils.cli import main
from brils.model.problem import Problem
from brils.search import pareto


def enumerated(times, model):
    orders = permutations(range(len(times)))
    front = []
    for point in sorted((oracle.makespan(times, s), oracle.risk(times, s, model)) for s in orders):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return np.array(front, float)


def points(front):
    return np.array([(schedule.makespan, schedule.risk_cost) for schedule in front])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", [(1, 2), (2, 2), (6, 4)])
def test_a_tiny_shops_front_is_enumerations(kind, size):
    for seed in range(4):
        times = random_times(*size, kind, seed)
        model = random_model(times, seed)
        front = brils.pareto(brils.Instance(times), risk_model=model, time_limit=60)
        assert points(front) == pytest.approx(enumerated(times, model), rel=1e-12)


def searched(shop, room):
    problem = Problem(shop, None, "total")
    shops = Problem(shop, None, "makespan").shop, problem.shop.risk_alone()
    front = Front(*map(dispatch.scorer_for, shops), np.random.default_rng(0), room, False)
    front.offer(current := np.arange(shop.n_jobs, dtype=np.int32))
    front.advance(current, 30_000_000)
    return points(brils.evaluate(shop, jobs) for *_, jobs in front.members())


def test_the_local_search_finds_the_whole_front_and_a_full_one_keeps_its_ends(build):
    shop = brils.Instance(random_times(8, 6))
    whole = points(brils.pareto(shop, time_limit=60))
    assert searched(shop, 100).tolist() == whole.tolist()
    thinned = searched(shop, 3)
    assert len(whole) > len(thinned) == 3
    assert thinned[[0, -1]].tolist() == whole[[0, -1]].tolist()


@pytest.mark.parametrize(
    "model", [None, brils.RiskModel(weights=[1e-6] * 5), brils.RiskModel(tau=1e9)]
)
def test_no_member_dominates_another(model):
    shop = brils.taillard(1)
    front = brils.pareto(shop, risk_model=model, time_limit=0.3, seed=1, workers=2)
    assert front == [brils.evaluate(shop, one.sequence, risk_model=model) for one in front]
    assert all(a.makespan < b.makespan and a.risk_cost > b.risk_cost for a, b in pairwise(front))


def test_ctrl_c_keeps_the_front(monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(pareto._Search, "_explore", press)
    with pytest.raises(brils.Interrupted) as interruption:
        brils.pareto(brils.taillard(1), time_limit=0.5)
    assert interruption.value.result[0].makespan < 1448


def test_the_command_lists_plots_and_exports_a_choice(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.chdir(tmp_path)
    times = random_times(6, 6)
    np.savetxt("shop.csv", times, delimiter=",", fmt="%d")
    expected = enumerated(times, None)

    def run(command):
        return CliRunner().invoke(main, command.split(), catch_exceptions=False)

    listed = run("pareto shop.csv -o front.json -o front.csv -o front.svg")
    assert [float(line.split()[1]) for line in listed.stdout.splitlines()[4:-1]] == [
        *expected[:, 0]
    ]
    assert len(Path("front.csv").read_text("utf-8").splitlines()) == 1 + len(expected)
    assert run("report front.json").stdout == listed.stdout
    for command in "report front.json", "pareto shop.csv":
        assert run(f"{command} --choose 2 -o plan.json").exit_code == 0
        assert json.loads(Path("plan.json").read_text())["makespan"] == expected[1, 0]
        assert "pick it with --choose" in run(f"{command} -o plan.html").stderr
        assert "has only" in run(f"{command} --choose 99").stderr
