"""Between schedules and the arrays that a search works on, which src/shop/shop.pxd describes."""

import numpy as np
from numpy.typing import NDArray

from brils._core import precedence, timetable
from brils._core.shop import ALWAYS, Shop
from brils.errors import InputError
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.model.schedule import Schedule, evaluate


def triggers_of(solution: Jobs, shop: Shop) -> NDArray[np.int32]:
    """A view of a plan's, as [machine, position]."""
    return solution[shop.n_jobs :][: shop.n_jobs * shop.n_machines].reshape(-1, shop.n_jobs)


def habits_of(solution: Jobs) -> NDArray[np.int32]:
    """A view of them, where jobs may overtake."""
    return solution[-4:]


def solution_of(problem: Problem, jobs: Jobs, schedule: Schedule | None = None) -> Jobs:
    """With no overtaking, and with no breaks but those of a schedule of the same jobs."""
    shop = problem.shop
    solution = precedence.mended(shop, np.pad(jobs, (0, shop.solution_size - len(jobs))))
    if shop.rest and schedule is not None:
        positions = {
            problem.instance.job_names[job]: i for i, job in enumerate(solution[: shop.n_jobs])
        }
        names = schedule._job_order
        if problem.opening.begun is None:  # then the jobs go by number
            positions = {name: i for i, name in enumerate(names)}
        places = np.array([positions.get(name, -1) for name in names])
        table = schedule._period_table[schedule._opens_with_operation]
        is_known = (places[table["position"]] >= 0) & (table["machine"] < shop.n_machines)
        table = table[is_known]
        triggers_of(solution, shop)[table["machine"], places[table["position"]]] = ALWAYS
    return solution


def with_triggers(shop: Shop, solution: Jobs) -> Jobs:
    """As a plan, if it is none yet."""
    return np.insert(solution, shop.n_jobs, np.zeros(shop.solution_size - len(solution), np.int32))


def kept(problem: Problem, jobs: Jobs, old: Schedule) -> Schedule | None:
    """The old schedule's own times, if the problem still allows them."""
    shop, begun = problem.shop, problem.opening.begun
    starts, units = old.start, old.unit
    if begun is not None:
        visits = problem.instance._visits
        if len(jobs) != len(starts) or np.isinf(begun.starts[visits]).any():
            return None
        starts, units = np.where(visits, begun.starts, 0), begun.units
    try:
        schedule = _checked(problem, jobs, starts, units)
    except InputError:
        return None
    return schedule if np.array_equal(precedence.mended(shop, jobs), jobs) else None


def _checked(
    problem: Problem, jobs: Jobs, starts: NDArray[np.float64], units: NDArray[np.int64]
) -> Schedule:
    schedule = evaluate(
        problem.instance, jobs, risk_model=problem.risk_model, start=starts, unit=units
    )
    schedule._now = 0.0 if problem.opening.begun is None else problem.opening.begun.now
    return schedule


def schedule_of(problem: Problem, solution: Jobs) -> Schedule:
    """Costed and checked like any that a caller gives."""
    instance, shop, begun = problem.instance, problem.shop, problem.opening.begun
    jobs = solution[: shop.n_jobs]
    if len(solution) == shop.n_jobs and begun is None:
        return evaluate(instance, jobs, risk_model=problem.risk_model)
    starts, units = timetable.run(shop, solution)
    starts = problem.ticks.to_time(starts)
    if begun is not None:
        starts, units = begun.joined(starts, units)
        jobs = precedence.mended(begun.problem.shop, jobs)  # the search had only the open pairs
    return _checked(problem, jobs, starts, units)
