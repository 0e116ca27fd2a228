"""`run`: works out which runs the log lacks, and has them made."""

import hashlib
import math
import pickle
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from itertools import product
from time import perf_counter
from typing import TypeAlias

from numpy.random import default_rng

from brils import files
from brils.errors import InputError
from brils.experiment import executors, sources
from brils.experiment import paper as published
from brils.experiment.analysis import Experiment
from brils.experiment.log import Run, as_logged, key_of, opened, version_for
from brils.experiment.sources import Algorithm, Source
from brils.experiment.task import Task
from brils.model import checks, units
from brils.model.instance import Instance
from brils.model.objective import Objective, as_text, from_text, is_custom
from brils.model.problem import Problem
from brils.model.risk import RiskModel, resolve
from brils.search.ils import IteratedLocalSearch
from brils.search.milp.model import check_fit
from brils.search.threads import usable_cores
from brils.search.variants import variant_for

Reporter: TypeAlias = Callable[[int, int, float | None], object]


def run(
    instances: Source | Iterable[Source] = (),
    *,
    log: files.AnyPath,
    algorithms: Iterable[str] | Mapping[str, Algorithm] = (),
    objectives: Iterable[str | Objective] = ("total",),
    paper: bool = False,
    replicas: int = published.REPLICAS,
    budget: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    risk_model: RiskModel | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Reporter | None = None,
    plan_breaks: bool = False,
) -> Experiment:
    """Make every run that the log lacks, and return all that it then holds.

    Args:
        instances: Instances, files, folders, "ta001", "ta001-ta030", a set such as "50x10", or
            "taillard".
        log: The path of the log. One that is there is resumed.
        algorithms: Our names; or a dict of names to ours, to an `IteratedLocalSearch`, or to a
            function `f(instance, *, objective, risk_model, time_limit, iterations, seed)` that
            returns a sequence. Where units stand in parallel or breaks are planned, a `Schedule`
            counts with its start times.
        objectives: Names or `Objective` weights. The log has those as "makespan=1,risk=2".
        paper: Add the paper's algorithms and objectives. Without instances, take all Taillard's.
        replicas: Runs of each algorithm on each instance.
        budget: Seconds per operation for each run. It is 0.01 unless `iterations` is given.
        iterations: For each run, in place of the budget.
        seed: Each run's seed comes from this, the instance's name and the replica.
        risk_model: For all the instances. Default: the paper's model.
        workers: Local processes. Default: one per core.
        executor: Any `concurrent.futures` executor, in place of those.
        progress: Called with the runs done, all runs, and the seconds left once those are known.
        plan_breaks: As in `solve`. A risk model with `max_run` implies it.
    """
    shops = sources.named_instances(instances) or sources.named_instances(["taillard"] * paper)
    solvers = sources.named_algorithms(algorithms) or ({} if paper else {"auto": "auto"})
    pairs = [*product(solvers, _objective_texts(objectives))]
    pairs = list(dict.fromkeys(published.CONTESTANTS * paper + pairs))
    solvers = {name: solvers.get(name, name) for name, _ in pairs}
    if not (shops and pairs and checks.count(replicas, "replicas")):
        raise InputError("an experiment needs an instance, an objective and a replica at least")
    if iterations is not None:
        iterations = checks.count(iterations, "iterations")
    if budget is not None or iterations is None:
        budget = checks.amount(
            published.BUDGET if budget is None else budget, "budget", positive=True
        )
    for shop in shops.values():
        resolve(risk_model, shop)
    model, seed = risk_model or RiskModel(), checks.count(seed, "seed")
    plan_breaks = checks.flag(plan_breaks, "plan_breaks") or model.max_run is not None
    _check_fit(shops, pairs, solvers, model, plan_breaks)
    report = checks.function(progress or (lambda *_: None), "progress")
    perform_all = _performer(executor, workers, solvers)
    units.warn(shops.values(), risk_model)

    # A replica at a time, so that a log cut short is balanced; the long runs first within it.
    by_size = sorted(shops.items(), key=lambda item: -item[1].times.size)
    digests = {name: sources.digest(shop) for name, shop in shops.items()}
    tasks = [
        Task(
            key=(name, solver, objective, replica),
            instance=shop,
            digest=digests[name],
            algorithm=solvers[solver],
            risk_model=model,
            time_limit=budget and budget * shop.times.size,
            iterations=iterations,
            seed=_seed(seed, name, replica),
            plan_breaks=plan_breaks,
        )
        for replica, (name, shop), (solver, objective) in product(
            range(1, replicas + 1), by_size, pairs
        )
    ]
    settings = {
        "budget": budget,
        "iterations": iterations,
        "seed": seed,
        "risk_model": as_logged(model),
        **({"plan_breaks": True} if plan_breaks else {}),
    }
    version = version_for(shops.values(), (objective for _, objective in pairs), plan_breaks)
    with opened(log, settings, version) as logbook:
        _check_names(logbook.runs, digests, solvers, log)
        done = set(map(key_of, logbook.runs))
        waiting = [task for task in tasks if task.key not in done]
        report(len(tasks) - len(waiting), len(tasks), None if waiting else 0.0)
        work, worked, started = sum(task.instance.times.size for task in waiting), 0, perf_counter()
        with closing(perform_all(waiting)) as finished:
            for count, result in enumerate(finished, len(tasks) - len(waiting) + 1):
                logbook.append(result)
                worked += result.n_jobs * result.n_machines
                report(count, len(tasks), (perf_counter() - started) * (work - worked) / worked)
    return Experiment(settings, logbook.runs)


def _objective_texts(given: object) -> list[str]:
    """Equal weights give the same text, in whatever order they were typed."""
    aims = (
        [given]
        if isinstance(given, str | Objective) or is_custom(given)
        else checks.items(given, "objectives")
    )
    return [
        as_text(aim if isinstance(aim, Objective) else from_text(aim, "an objective"))
        for aim in aims
    ]


def _check_fit(
    shops: dict[str, Instance],
    pairs: list[tuple[str, str]],
    solvers: dict[str, Algorithm],
    model: RiskModel,
    plan_breaks: bool,
) -> None:
    """Refuse now what a run would refuse, perhaps after hours of other runs."""
    for (name, shop), (solver, objective) in product(shops.items(), pairs):
        algorithm = solvers[solver]
        if not (shop._fields or plan_breaks or algorithm == "milp"):
            continue
        try:
            problem = Problem(shop, model, from_text(objective))
            if isinstance(algorithm, str | IteratedLocalSearch):
                kind = algorithm if isinstance(algorithm, str) else "custom"
                variant_for(problem, kind, plan_breaks, None, math.inf, default_rng(0))
            if algorithm == "milp":
                check_fit(problem)
        except InputError as error:
            raise InputError(f"{solver} on {name}: {error}") from None


def _seed(seed: int, instance: str, replica: int) -> int:
    """The same for every algorithm, and whatever else the experiment holds."""
    return (
        int.from_bytes(hashlib.sha256(ascii((seed, instance, replica)).encode()).digest()[:4]) >> 1
    )


def _performer(
    executor: Executor | None, workers: int | None, solvers: dict[str, Algorithm]
) -> Callable[[list[Task]], executors.Runs]:
    if executor is not None:
        if workers is not None or not hasattr(executor, "submit"):
            raise InputError("give either workers, or a concurrent.futures executor")
        return partial(executors.on_executor, executor)
    if workers is not None and checks.count(workers, "workers") == 0:
        raise InputError("workers must be at least 1")
    if (workers := workers or usable_cores()) == 1:
        return executors.in_turn
    for name, solver in solvers.items():
        try:
            pickle.dumps(solver)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise InputError(
                f"the algorithm {name!r} can't be sent to another process: "
                "define its functions at the top of a module, or give workers=1"
            ) from None
    return partial(executors.on_cores, workers)


def _check_names(
    runs: list[Run], digests: dict[str, str], solvers: dict[str, Algorithm], log: files.AnyPath
) -> None:
    """A log may grow by new names, but a name must keep its meaning."""
    recipes = {name: sources.recipe(solver) for name, solver in solvers.items()}
    for old in runs:
        if digests.get(old.instance, old.digest) != old.digest:
            raise InputError(
                f"{log} has runs on {old.instance!r} with other times or fields: use another log"
            )
        if recipes.get(old.algorithm, old.recipe) != old.recipe:
            raise InputError(
                f"in {log}, {old.algorithm!r} is {old.recipe}, not {recipes[old.algorithm]}: "
                "use another name, or another log"
            )
