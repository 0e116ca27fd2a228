"""Sequence jobs in a permutation flow shop, for least makespan plus failure risk.

The names in `__all__` are the public API, with those of `brils.parts`, `brils.plot` and
`brils.experiment`, and `brils.capi` for Cython. All other modules are private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from brils._core import cpu as _cpu  # noqa: F401  (a wrong build fails here, and early)
from brils._version import __version__ as __version__

if _TYPE_CHECKING:  # for type checkers and bundlers. At run time, a name is loaded on first use.
    from brils import experiment as experiment
    from brils import parts as parts
    from brils import plot as plot
    from brils.errors import InputError as InputError
    from brils.errors import InputWarning as InputWarning
    from brils.io.reading import read as read
    from brils.io.reading import read_all as read_all
    from brils.model.calendar import Calendar as Calendar
    from brils.model.changeovers import Changeovers as Changeovers
    from brils.model.instance import Instance as Instance
    from brils.model.loading import load_result as load_result
    from brils.model.objective import Objective as Objective
    from brils.model.result import Result as Result
    from brils.model.risk import RiskModel as RiskModel
    from brils.model.schedule import Schedule as Schedule
    from brils.model.schedule import evaluate as evaluate
    from brils.model.simulation import Simulation as Simulation
    from brils.model.simulation import simulate as simulate
    from brils.model.taillard import taillard as taillard
    from brils.model.uncertainty import LogNormal as LogNormal
    from brils.report.exporting import export as export
    from brils.search.custom.costs import BatchCost as BatchCost
    from brils.search.custom.costs import CompiledCost as CompiledCost
    from brils.search.custom.costs import CostError as CostError
    from brils.search.evaluator import Evaluator as Evaluator
    from brils.search.ils import IteratedLocalSearch as IteratedLocalSearch
    from brils.search.milp.export import write_milp as write_milp
    from brils.search.pareto import pareto as pareto
    from brils.search.replanning import replan as replan
    from brils.search.run import Progress as Progress
    from brils.search.solving import Interrupted as Interrupted
    from brils.search.solving import solve as solve
else:
    _HOMES = {
        "errors": ["InputError", "InputWarning"],
        "io.reading": ["read", "read_all"],
        "model.calendar": ["Calendar"],
        "model.changeovers": ["Changeovers"],
        "model.instance": ["Instance"],
        "model.loading": ["load_result"],
        "model.objective": ["Objective"],
        "model.result": ["Result"],
        "model.risk": ["RiskModel"],
        "model.schedule": ["Schedule", "evaluate"],
        "model.simulation": ["Simulation", "simulate"],
        "model.taillard": ["taillard"],
        "model.uncertainty": ["LogNormal"],
        "report.exporting": ["export"],
        "search.custom.costs": ["BatchCost", "CompiledCost", "CostError"],
        "search.evaluator": ["Evaluator"],
        "search.ils": ["IteratedLocalSearch"],
        "search.milp.export": ["write_milp"],
        "search.pareto": ["pareto"],
        "search.replanning": ["replan"],
        "search.run": ["Progress"],
        "search.solving": ["Interrupted", "solve"],
    }
    _HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
    _MODULES = ["experiment", "parts"]
    __all__ = sorted([*_HOME_OF, *_MODULES, "__version__"])

    def __getattr__(name: str) -> object:
        if name in (*_MODULES, "plot"):  # that one needs an extra, so `import *` leaves it out
            return _import_module(f"brils.{name}")
        if name not in _HOME_OF:
            raise AttributeError(f"module 'brils' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"brils.{_HOME_OF[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
