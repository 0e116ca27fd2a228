import os

import pytest

from brils._core import dispatch

# For a build whose wider kernels were translated to run here: see .ci/other-targets.
INSTRUCTION_SETS = os.environ.get("BRILS_TEST_SIMD", "").split() or dispatch.AVAILABLE


@pytest.fixture(params=INSTRUCTION_SETS)
def simd(request, monkeypatch):
    """Runs a test on every instruction set that this machine has."""
    monkeypatch.setattr(dispatch, "_active", dispatch.builds(request.param))
    return request.param


@pytest.fixture(params=dispatch.LANE_LIMITS)
def build(request, simd, monkeypatch):
    """Runs a test on every instruction set and every lane width."""
    builds = dispatch.builds(simd)
    one_width = dict.fromkeys(dispatch.LANE_LIMITS, builds.kernels[request.param])
    monkeypatch.setattr(dispatch, "_active", builds._replace(kernels=one_width))


def pytest_report_header():
    return f"instruction sets under test: {', '.join(INSTRUCTION_SETS)}"
