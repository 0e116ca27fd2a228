"""The verdicts of benchmarks/compare.py, on saved figures."""

import json
import subprocess
import sys

import pytest
from places import ROOT

SCRIPT = ROOT / "benchmarks" / "compare.py"


def figures(costs=(1000,) * 8, speed=10, kernel="neh"):
    quality = {"auto": {str(shop): cost for shop, cost in enumerate(costs)}}
    return json.dumps({"format_version": 1, "quality": quality, "speed": {kernel: speed}})


@pytest.mark.parametrize(
    ("new", "exit_code"),
    [
        (figures(), 0),
        (figures([990] * 8, speed=20), 0),
        (figures([1005, 996] * 4, speed=9), 0),  # luck and noise
        (figures([1001] * 8), 1),
        (figures([1000] * 7 + [1100]), 1),
        (figures(speed=7), 1),
        (figures(kernel="other"), 2),
    ],
)
def test_only_a_regression_fails(tmp_path, new, exit_code):
    (tmp_path / "old.json").write_text(figures())
    (tmp_path / "new.json").write_text(new)
    command = [sys.executable, SCRIPT, "old.json", "new.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "REGRESSION" in done.stdout) == (exit_code, exit_code == 1)
