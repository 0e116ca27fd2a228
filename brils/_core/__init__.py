"""The compiled core, built from `src/`."""

from importlib.util import find_spec
from pathlib import Path

if find_spec("brils._core.brils_cython") is None:
    raise ImportError(
        f"the compiled core of brils is missing from {Path(__file__).parent}. "
        'In a checkout, build it by running "pip install -e ." in the top folder.'
    )
