"""Between schedules and the arrays that a search works on, which src/shop/shop.pxd describes."""

import numpy as np
from numpy.typing import NDArray

from brils._core import precedence, timetable
from brils._core.shop import ALWAYS, NEVER, Shop
from brils.errors import InputError
from brils.model import holds, timetables
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.model.schedule import Schedule, evaluate


def triggers_of(solution: Jobs, shop: Shop) -> NDArray[np.int32]:
    """A view of a plan's, as [machine, position]."""
    return solution[shop.n_jobs :][: shop.n_jobs * shop.n_machines].reshape(-1, shop.n_jobs)


def habits_of(solution: Jobs) -> NDArray[np.int32]:
    """A view of them, in a solution that has no placements."""
    return solution[-4:]


def solution_of(problem: Problem, jobs: Jobs, schedule: Schedule | None = None) -> Jobs:
    """With no overtaking, and with no breaks but those of a schedule of the same jobs."""
    shop, begun = problem.shop, problem.opening.begun
    solution = np.zeros(shop.solution_size, dtype=np.int32)
    solution[: len(jobs)] = jobs
    solution = precedence.mended(shop, solution)
    if shop.rest and schedule is not None:
        table = schedule._period_table[schedule._opens_with_operation]
        triggers = np.full((shop.n_machines, len(schedule._jobs) + 1), NEVER)  # last: a new job's
        triggers[table["machine"], table["position"]] = ALWAYS
        places = schedule._timetable.positions if begun is None else begun.places
        triggers_of(solution, shop)[:] = triggers[:, places[solution[: shop.n_jobs]]]
    return solution


def with_triggers(shop: Shop, solution: Jobs) -> Jobs:
    """As a plan, if it is none yet."""
    return np.insert(solution, shop.n_jobs, np.zeros(shop.solution_size - len(solution), np.int32))


def with_placements(problem: Problem, solution: Jobs) -> Jobs:
    """The same schedule, spelled out operation by operation."""
    return np.append(solution, timetables.earliest(problem, solution).placements)


def kept(problem: Problem, jobs: Jobs, old: Schedule, *, may_hold: bool) -> Schedule | None:
    """The old schedule's own times, if the problem still allows them.

    An operation waits for no reason only if the search `may_hold` operations back.
    """
    begun, visits = problem.opening.begun, problem.instance._visits
    starts, units = (old.start, old.unit) if begun is None else (begun.starts, begun.units)
    if np.isinf(starts[visits]).any() or not problem.opening.has_first(jobs):
        return None
    try:
        schedule = _checked(problem, jobs, np.where(visits, starts, 0), units)
    except InputError:
        return None
    if begun is None:  # where jobs overtake, waiting for another job looks like a break
        return schedule if may_hold or problem.shop.overtakes or not schedule.breaks else None
    holds_back = (holds.is_held(schedule) & ~holds.is_under_way(schedule) & ~begun.has_begun).any()
    is_allowed = (may_hold or not holds_back) and begun.leaves_time_for_changeovers(schedule)
    return schedule if is_allowed else None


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
    is_bare = len(solution) == shop.n_jobs or not (shop.by_unit or solution[shop.n_jobs :].any())
    if is_bare and begun is None:
        if problem.is_as_evaluated:
            return Schedule(problem, timetables.earliest(problem, jobs.copy()))
        return evaluate(instance, jobs, risk_model=problem.risk_model)
    starts, units = timetable.run(shop, solution)
    starts = problem.ticks.to_time(starts)
    if begun is not None:
        starts, units = begun.joined(starts, units)
        if shop.overtakes:  # then the starts tell the order, and the sequence only how jobs entered
            started = begun.order[begun.is_started[begun.order]]
            jobs = np.append(started, jobs[~begun.is_started[jobs]])
        jobs = precedence.mended(begun.problem.shop, jobs)  # the search had only the open pairs
    return _checked(problem, jobs, starts, units)
