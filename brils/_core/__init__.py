"""The compiled core, built from `src/`."""

from importlib.util import find_spec

if find_spec("brils._core.brils_cython") is None:
    raise ImportError(
        f"the compiled core of brils is missing from {__path__[0]}. "
        'In a checkout, build it by running "pip install -e ." in the top folder.'
    )
