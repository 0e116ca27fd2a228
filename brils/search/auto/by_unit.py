"""The strategy for shops that need the rule in full: with units, windows, max_run or a past."""

from collections.abc import Generator
from itertools import count
from typing import TypeAlias

import numpy as np

from brils._core import dispatch
from brils._core.exchange import Exchange
from brils._core.shop import Shop
from brils.model import solutions, timetables
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.search.auto import annealing
from brils.search.auto.sketch import sketch_of
from brils.search.auto.worker import Account, Solution, Task, Tasks, Worker

_SMALL = 25  # jobs, up to which many short coolings do better than a few long ones
_SKETCH_SHARE, _EXCHANGE_SHARE = 0.3, 0.35  # of a round
_FIRST_ROUND = 2e7  # of work
_USUAL_HABITS = 3, 0.1, 0.15, 0.5  # the reach; then patience, thrift and care, in mean operations
_EXCHANGE_HONOURS = {"units", "release", "skips", "changeovers"}

Cooling: TypeAlias = Generator[Task, Solution, Solution]


def can_exchange(problem: Problem) -> bool:
    """Whether `Exchange` sees the whole of its score."""
    is_bare = problem.takes_placements and not problem.shop.has_risk
    return is_bare and problem.shop.overtakes and problem.features <= _EXCHANGE_HONOURS


def anneal(worker: Worker, account: Account) -> Tasks:
    """Ever longer rounds. The first is brief, and shows how fast the work goes."""
    shop = worker.problem.shop
    is_small = shop.n_jobs - shop.n_first <= _SMALL
    least, growth = (3e6, 0.3) if is_small else (min(2e6 * shop.n_jobs * shop.n_machines, 3e9), 8)
    exchange = Exchange(shop, worker.rng) if can_exchange(worker.problem) else None
    account.share, length = 8, int(min(least, _FIRST_ROUND))
    for turn in count():
        start = worker.best.jobs[: shop.solution_size].copy()
        if shop.overtakes:
            solutions.habits_of(start)[:] = _habits(worker, is_usual=not is_small and turn < 3)
        end, share = account.spent + length, 1 if exchange is None else 1 - _EXCHANGE_SHARE
        found = yield from _cool(worker, start, int(share * length), is_small=is_small)
        if exchange is not None:
            start = solutions.with_placements(worker.problem, found.jobs)
            yield from _exchange(worker, exchange, start, max(end - account.spent, 1))
        while not is_small and worker.allowance(account) < length / 2:  # too little for a round
            rest = worker.next_length(account, length, 0)
            if exchange is not None and len(worker.best.jobs) > shop.solution_size:
                yield from _exchange(worker, exchange, worker.best.jobs, rest)
            else:
                yield from _polish(worker, rest)
        length = worker.next_length(account, least, growth)


def _cool(worker: Worker, start: Jobs, work: int, *, is_small: bool) -> Cooling:
    """A sketch takes the hot part, if the order of the jobs matters in it."""
    shop, (hot, cold) = worker.problem.shop, annealing.temperatures(worker)
    if (shop.has_windows or shop.has_changeovers or shop.has_job_costs) and not is_small:
        yield from _cool_sketch(worker, start, hot, 3 * cold, int(_SKETCH_SHARE * work))
        hot, work = annealing.temperatures(worker)[0] / 3, work - int(_SKETCH_SHARE * work)
        cold = hot / 20
    elif not (is_small or worker.is_order_book):
        hot, cold = hot / 2, cold / 4
    annealer = annealing.annealer_for(worker, _narrowed(worker.problem, start))
    annealer.aim(hot, cold, work)
    return (yield annealer, start)


def _polish(worker: Worker, work: int) -> Tasks:
    start, hot = worker.best.jobs, annealing.temperatures(worker)[0] / 30
    annealer = annealing.annealer_for(worker, _narrowed(worker.problem, start))
    annealer.aim(hot, hot / 3, work)
    yield annealer, start[: worker.problem.shop.solution_size]


def _exchange(worker: Worker, exchange: Exchange, start: Jobs, work: int) -> Tasks:
    mean = worker.mean_time
    exchange.aim(0.012 * mean, 0.003 * mean, 0.9 * mean, work)
    yield exchange, start


def _cool_sketch(
    worker: Worker, solution: Jobs, hot: float, cold: float, work: int
) -> Generator[Task, Solution, None]:
    """It changes the solution's sequence."""
    problem, n = worker.problem, worker.problem.shop.n_jobs
    sketch = sketch_of(problem.shop, timetables.earliest(problem, solution).ends.max())
    annealer = dispatch.kernels_for(sketch).VectorAnnealer(sketch, worker.rng)
    annealer.aim(hot, cold, work)
    solution[:n] = (yield annealer, solution[:n]).jobs


def _narrowed(problem: Problem, start: Jobs) -> Shop:
    """In the narrowest lanes, if those hold far worse schedules than this one.

    With windows, the horizon is far beyond any schedule that annealing will meet. A lane that did
    overflow would only mislead it, since the worker scores what it finds in the real shop.
    """
    shop, limit = problem.shop, dispatch.LANE_LIMITS[16]
    if shop.largest <= limit or not shop.has_windows or problem.scenarios is not None:
        return shop
    horizon, end = (
        limit - (shop.largest - shop.horizon),
        timetables.earliest(problem, start).ends.max(),
    )
    steps = [np.diff(own.until(limit)).max(initial=0) for own in shop.fields["windows"] if own]
    steps += [problem.longest_gap, shop.fields["changeovers"].max() if shop.has_changeovers else 0]
    if 1.3 * end + 3 * max(steps) > horizon:
        return shop
    return shop.replace(horizon=horizon, thresholds=np.minimum(problem.thresholds, horizon))


def _habits(worker: Worker, *, is_usual: bool) -> list[int]:
    """The usual ones, or else any. At a reach of 0, a unit may wait for a job that is not ready."""
    shop, rng = worker.problem.shop, worker.rng
    reach, *shares = _USUAL_HABITS
    if not is_usual:
        reach, shares = rng.choice([0, 0, 1, 2, 4]), list(rng.choice([0, 0, 0.2, 0.6], 3))
    matter = [shop.has_changeovers or shop.has_job_costs, shop.has_changeovers, shop.has_risk]
    return [int(reach), *(worker.mean_time * np.multiply(shares, matter)).clip(max=2**31 - 1)]
