import os
import signal
import warnings

import pytest

import brils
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


@pytest.fixture
def file(tmp_path):
    def write(content):
        path = tmp_path / "shop.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(file):
    """Reads a file's content, and returns the shop and the warnings."""

    def read(content, **settings):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", brils.InputWarning)
            shop = brils.read(file(content), **settings)
        return shop, " | ".join(str(warning.message) for warning in caught)

    return read


def pytest_configure():
    """A shell starts a background job with Ctrl-C ignored, and its children inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_report_header():
    return f"instruction sets under test: {', '.join(INSTRUCTION_SETS)}"


@pytest.fixture(autouse=True)
def own_temporary_folder(tmp_path_factory, monkeypatch):
    """What can't be written where asked is kept there."""
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path_factory.getbasetemp()))
