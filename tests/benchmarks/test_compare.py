"""The verdicts of benchmarks/compare.py."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from places import ROOT

BENCHMARKS = ROOT / "benchmarks"
sys.path.append(str(BENCHMARKS))

import compare  # noqa: E402
import losses  # noqa: E402
import quality  # noqa: E402

BASELINE = json.loads((BENCHMARKS / "baseline.json").read_text())["quality"]


def figures(costs=(1000,) * 8, speed=10, kernel="neh", kind="uniform"):
    shops = {"total": {kind: [[cost, cost] for cost in costs]}}
    return json.dumps({"format_version": 2, "quality": shops, "speed": {kernel: speed}})


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.json").write_text(figures())
    return lambda *arguments: CliRunner().invoke(compare.main, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("new", "exit_code"),
    [
        (figures(), 0),
        (figures([990] * 8, speed=20), 0),
        (figures([1005, 996] * 4, speed=9), 0),  # luck and noise
        (figures([1000.5] * 8), 1),
        (figures([1000] * 7 + [1100]), 1),
        (figures(speed=7), 1),
        (figures(kernel="other"), 2),
        (figures(kind="other"), 2),
        (figures([1000] * 7), 2),
    ],
)
def test_only_a_regression_fails(command, tmp_path, new, exit_code):
    (tmp_path / "new.json").write_text(new)
    done = command("old.json", "new.json")
    assert (done.exit_code, "REGRESSION" in done.output) == (exit_code, exit_code == 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--factor 3", "--factor needs --equal-time"),
        ("--equal-time", "neither can be a file"),
        ("--group risk", "no group is called risk: there are total"),
    ],
)
def test_an_option_is_never_ignored(command, options, message):
    done = command("old.json", "old.json", *options.split())
    assert (done.exit_code, message in done.output) == (2, True)


def test_a_loss_is_caught_as_often_as_stated_and_luck_is_not():
    rng = np.random.default_rng(0)

    def runs(seeds, loss=0):
        noises = {"calm": 0.002, "rough": 0.005}
        return {k: rng.lognormal(loss, noise, (100, seeds)).tolist() for k, noise in noises.items()}

    caught = alarms = 0
    for _ in range(40):
        old = runs(2)
        weights = losses.weights_by_noise(old)
        for loss in 0, losses.detectable(old, weights):
            found = losses.mean_loss(old, runs(1, loss), weights)
            fails = found.mean > found.margin(losses.FALSE_ALARM)
            caught, alarms = caught + (fails and loss > 0), alarms + (fails and loss == 0)
    assert alarms == 0
    assert 32 <= caught < 40


def test_one_unlucky_shop_among_hundreds_is_no_regression():
    old = {"shifts": [[1000, 1001]] * 200}
    assert not compare.quality_row("shifts", old, {"shifts": [[1000]] * 199 + [[1500]]})[1]
    assert compare.quality_row("shifts", old, {"shifts": [[1000]] * 180 + [[1500]] * 20})[1]


def test_the_interval_is_students():
    old, new = {"a": [[1]] * 5}, {"a": [[math.exp(loss)] for loss in (1, 2, 3, 4, 5)]}
    loss = losses.mean_loss(old, new, {"a": 1})
    assert (loss.mean, loss.margin(0.025)) == pytest.approx((3, 2.776 * 0.5**0.5), rel=0.005)


def test_the_baseline_has_every_shop():
    saved = {(g, kind): len(shops) for g in BASELINE for kind, shops in BASELINE[g].items()}
    assert saved == {(g, k.name): n for g, (n, kinds) in quality.GROUPS.items() for k in kinds}


OLD_PACKAGE = """
from types import SimpleNamespace

class InputError(ValueError):
    pass

class RiskModel:
    def __init__(self, tau=None, min_break=0):
        pass

class Instance:
    def __init__(self, times):
        self.times = times

def solve(instance, time_limit, **settings):
    return SimpleNamespace(history=[SimpleNamespace(cost=1 / time_limit)])
"""


def test_equal_time_leaves_out_by_name_what_the_old_version_cannot_state(tmp_path):
    """Two stand-ins for built trees, whose cost is halved by twice the time."""
    for name, fields in ("old", "times"), ("new", "times, **fields"):
        package = tmp_path / name / "brils"
        package.mkdir(parents=True)
        (package / "__init__.py").write_text(OLD_PACKAGE.replace("times):", f"{fields}):"))
    options = ["--equal-time", "--factor", "2", "--group", "order-books"]
    arguments = [sys.executable, BENCHMARKS / "compare.py", "old", "new", *options]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    verdict, left_out = done.stdout.splitlines()
    assert verdict.endswith("95% interval +69.315% to +69.315%, 8 shops  REGRESSION")
    assert left_out.startswith("Left out of order-books: orders skips 40x6")
