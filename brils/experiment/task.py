"""One run, as it is sent to a worker."""

import platform
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np

from brils._core import dispatch
from brils._version import __version__
from brils.errors import InputError
from brils.experiment.log import Key, Run, needs_timetable
from brils.experiment.sources import KEYWORDS, Algorithm, recipe
from brils.model import units
from brils.model.instance import Instance
from brils.model.objective import Objective, from_text
from brils.model.result import Result
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule, evaluate
from brils.search.ils import IteratedLocalSearch
from brils.search.solving import Interrupted, solve


@dataclass(frozen=True)
class Task:
    key: Key
    instance: Instance
    digest: str
    algorithm: Algorithm
    risk_model: RiskModel
    time_limit: float | None
    iterations: int | None
    seed: int
    plan_breaks: bool = False


def perform(task: Task) -> Run:
    instance, algorithm, objective, replica = task.key
    shop, started = task.instance, perf_counter()
    try:
        with units.quiet():
            found = _solve(task, from_text(objective))
        runtime = perf_counter() - started
        schedule = _costed(found, task)
    except InputError as error:
        raise InputError(f"{algorithm} on {instance}: {error}") from None
    except Interrupted:
        raise KeyboardInterrupt from None
    except Exception as error:
        error.add_note(f"in the run of {algorithm} on {instance}, with seed {task.seed}")
        raise
    return Run(
        instance=instance,
        algorithm=algorithm,
        objective=objective,
        replica=replica,
        seed=task.seed,
        makespan=schedule.makespan,
        risk_cost=schedule.risk_cost,
        tardiness=schedule.tardiness,
        flow_time=schedule.flow_time,
        total_cost=schedule.total_cost,
        runtime=runtime,
        iterations=int(found.iterations) if hasattr(found, "iterations") else None,
        n_jobs=shop.n_jobs,
        n_machines=shop.n_machines,
        digest=task.digest,
        recipe=recipe(task.algorithm),
        versions={
            "brils": __version__,
            "numpy": np.__version__,
            "python": platform.python_version(),
            "simd": dispatch.SIMD,
        },
        sequence=schedule.sequence,
        start=schedule.start.tolist() if needs_timetable(shop, task.plan_breaks) else None,
        unit=schedule.unit.tolist() if needs_timetable(shop, False) else None,
    )


def _costed(found: Any, task: Task) -> Schedule:
    """Whatever an algorithm claims, its answer is checked and costed here."""
    shop, found = task.instance, found.schedule if isinstance(found, Result) else found
    timetable = {}
    if isinstance(found, Schedule) and needs_timetable(shop, task.plan_breaks):
        timetable = {"start": found.start, "unit": found.unit}
    sequence = getattr(found, "sequence", found)
    return evaluate(shop, sequence, risk_model=task.risk_model, **timetable)


def _solve(task: Task, objective: str | Objective) -> Any:
    values = objective, task.risk_model, task.time_limit, task.iterations, task.seed
    settings: dict[str, Any] = dict(zip(KEYWORDS, values, strict=True))
    if isinstance(task.algorithm, str | IteratedLocalSearch):
        settings |= {"algorithm": task.algorithm, "plan_breaks": task.plan_breaks}
        return solve(task.instance, **settings)
    return task.algorithm(task.instance, **settings)
