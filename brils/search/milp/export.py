"""The model as a file, for another solver."""

import tempfile
from pathlib import Path

from brils import extras, files
from brils.model.instance import Instance
from brils.model.objective import Objective, ObjectiveName
from brils.model.problem import Problem
from brils.model.risk import RiskModel
from brils.search.milp.model import Model, check_fit

ENDINGS = (".lp", ".mps")


def write_milp(
    instance: Instance,
    path: files.AnyPath,
    *,
    objective: ObjectiveName | Objective = "total",
    risk_model: RiskModel | None = None,
) -> None:
    """Write the mathematical model of a plain shop. Its optimum is the least cost.

    Args:
        instance: The shop.
        path: It ends in .lp or .mps.
        objective: The makespan, alone or with risk.
        risk_model: What wears the machines. Default: the paper's model.
    """
    problem, ending = Problem(instance, risk_model, objective), files.ending(path, ENDINGS)
    check_fit(problem)
    extras.require("milp", "writing the MILP")
    highs = Model(problem).to_highs(float(problem.ticks.unit))
    with files.explained(path, "written"), tempfile.TemporaryDirectory() as folder:
        highs.writeModel(str(draft := Path(folder, f"model{ending}")))
        text = draft.read_bytes()
        if not text.rstrip().endswith((b"\nend", b"\nENDATA")):  # HiGHS misses a failed write
            raise OSError("its draft was cut short: is the temporary folder full?")
    files.write_whole(path, text)
