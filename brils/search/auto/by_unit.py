"""The strategy for shops that need the rule in full: with units, windows, max_run or a past."""

import math
from collections.abc import Generator
from itertools import count, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils._core import dispatch
from brils._core.exchange import Exchange
from brils._core.shop import Shop
from brils.model import solutions, timetables
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.search.auto import annealing
from brils.search.auto.nights import without_nights
from brils.search.auto.sketch import sketch_of
from brils.search.auto.worker import Account, Solution, Task, Tasks, Worker

_SMALL = 25  # jobs, up to which many short coolings do better than a few long ones
_SKETCH_SHARE, _EXCHANGE_SHARE = 0.3, 0.35  # of a round
_DATES_SHARE = 0.78  # of what the sketch leaves
_STAGES, _SHORTEST_STAGE, _USUAL_WEIGHT = 10, 3e6, 8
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
        part = int(_SKETCH_SHARE * work)
        sketch, n = sketch_of(shop, _completions(worker, start).max()), shop.n_jobs
        annealer = dispatch.kernels_for(sketch).VectorAnnealer(sketch, worker.rng)
        annealer.aim(hot, 3 * cold, part)
        start[:n] = (yield annealer, start[:n]).jobs
        hot, work = annealing.temperatures(worker)[0], work - part
        if shop.has_windows and shop.tardiness_price and work > _STAGES * _SHORTEST_STAGE:
            start = yield from _meet_dates(worker, start, hot, hot / 9, int(_DATES_SHARE * work))
            hot, cold, work = hot / 9, hot / 30, int((1 - _DATES_SHARE) * work)
        else:
            hot, cold = hot / 3, hot / 60
    elif not (is_small or worker.is_order_book):
        hot, cold = hot / 2, cold / 4
    return (yield from _cool_in(worker, shop, start, hot, cold, work))


def _meet_dates(
    worker: Worker, start: Jobs, hot: float, cold: float, work: int
) -> Generator[Task, Solution, Jobs]:
    """Cool without nights, in stages. A job counts for more after each stage that leaves it late.

    Otherwise the search gives up on a long job early, and never finds room for it again.
    """
    fields = worker.problem.shop.fields
    shop = without_nights(worker.problem.shop, _completions(worker, start).max())
    weights, price = np.full(shop.n_jobs, _USUAL_WEIGHT), shop.tardiness_price / _USUAL_WEIGHT
    flow_price = shop.flow_time_price / _USUAL_WEIGHT
    for high, low in pairwise(hot * math.pow(cold / hot, i / _STAGES) for i in range(_STAGES + 1)):
        weighted = shop.replace(
            priority=fields["priority"] * weights, tardiness_price=price, flow_time_price=flow_price
        )
        start = (yield from _cool_in(worker, weighted, start, high, low, work // _STAGES)).jobs
        is_late = _completions(worker, start) > fields["due"]
        weights = np.where(is_late, weights * 3 // 2, weights * 9 // 10)
        weights = weights.clip(_USUAL_WEIGHT, 30 * _USUAL_WEIGHT)
    return start


def _cool_in(
    worker: Worker, shop: Shop, start: Jobs, hot: float, cold: float, work: int
) -> Cooling:
    annealer = annealing.annealer_for(worker, _narrowed(worker, shop, start))
    annealer.aim(hot, cold, work)
    return (yield annealer, start[: shop.solution_size])


def _polish(worker: Worker, work: int) -> Tasks:
    start, hot = worker.best.jobs, annealing.temperatures(worker)[0] / 30
    yield from _cool_in(worker, worker.problem.shop, start, hot, hot / 3, work)


def _exchange(worker: Worker, exchange: Exchange, start: Jobs, work: int) -> Tasks:
    mean = worker.mean_time
    exchange.aim(0.012 * mean, 0.003 * mean, 0.9 * mean, work)
    yield exchange, start


def _completions(worker: Worker, solution: Jobs) -> NDArray[np.float64]:
    return timetables.earliest(worker.problem, solution).ends[:, -1]


def _narrowed(worker: Worker, shop: Shop, start: Jobs) -> Shop:
    """In the narrowest lanes, if those hold far worse schedules than this one.

    With windows, the horizon is far beyond any schedule that annealing will meet. A lane that did
    overflow would only mislead it, since the worker scores what it finds in the real shop.
    """
    problem, limit = worker.problem, dispatch.LANE_LIMITS[16]
    if shop.largest <= limit or not shop.has_windows or problem.scenarios is not None:
        return shop
    horizon, end = limit - (shop.largest - shop.horizon), _completions(worker, start).max()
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
