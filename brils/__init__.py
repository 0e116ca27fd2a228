"""Sequence jobs in a permutation flow shop, for least makespan plus failure risk.

The names below are the public API. The subpackages are private, and may change.
"""

from brils._version import __version__
from brils.errors import InputError, InputWarning
from brils.io.reading import read, read_all
from brils.model.instance import Instance
from brils.model.result import Result, load_result
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule, evaluate
from brils.model.taillard import taillard
from brils.search.evaluator import Evaluator
from brils.search.ils import IteratedLocalSearch
from brils.search.run import Progress
from brils.search.solving import Interrupted, solve

__all__ = [
    "Evaluator",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "IteratedLocalSearch",
    "Progress",
    "Result",
    "RiskModel",
    "Schedule",
    "__version__",
    "evaluate",
    "load_result",
    "read",
    "read_all",
    "solve",
    "taillard",
]
