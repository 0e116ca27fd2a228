"""The strategy for shops that need the rule in full: with units, windows, max_run or a past."""

from itertools import count

import numpy as np

from brils._core import dispatch
from brils._core.exchange import Exchange
from brils.model import solutions, timetables
from brils.model.problem import Problem
from brils.search.auto import annealing
from brils.search.auto.sketch import sketch_of
from brils.search.auto.worker import Account, Tasks, Worker

_SMALL = 25  # jobs, up to which many short coolings do better than a few long ones
_EXCHANGE_HONOURS = {"units", "release", "skips", "changeovers"}
K = dict(
    least=1e8,
    growth=20,
    shot=1,
    scold=1,
    share=0.35,
    hot=0.3,
    cold=0.015,
    dhot=1,
    dcold=1,
    reach=4,
    pat=0.1,
    thrift=0.1,
    care=0.3,
    xs=0.45,
    xhot=0.024,
    xcold=0.002,
    xreach=0.5,
)


def can_exchange(problem: Problem) -> bool:
    """Whether `Exchange` sees the whole of its score."""
    is_bare = problem.takes_placements and not problem.shop.has_risk
    return is_bare and problem.shop.overtakes and problem.features <= _EXCHANGE_HONOURS


def anneal(worker: Worker, account: Account) -> Tasks:
    """Each cooling has up to three parts: on a sketch, on the shop, and of single operations."""
    problem, shop, mean = worker.problem, worker.problem.shop, worker.mean_time
    is_small = shop.n_jobs - shop.n_first <= _SMALL
    annealer, sketcher = annealing.annealer_for(worker), None
    if (shop.has_windows or shop.has_changeovers or shop.has_job_costs) and not is_small:
        sketch = sketch_of(shop, timetables.earliest(problem, worker.best.jobs).ends.max())
        sketcher = dispatch.kernels_for(sketch).VectorAnnealer(sketch, worker.rng)
    exchange = Exchange(shop, worker.rng) if can_exchange(problem) else None
    account.share = 4
    for turn in count():
        length = worker.next_length(
            account, *((3e6, 0.3) if is_small else (K["least"], K["growth"]))
        )
        end = account.spent + length
        start, (hot, cold) = (
            worker.best.jobs[: shop.solution_size].copy(),
            annealing.temperatures(worker),
        )
        if shop.overtakes:
            solutions.habits_of(start)[:] = _habits(worker, is_usual=not is_small and turn % 3 != 2)
        if sketcher is not None:
            sketcher.aim(hot * K["shot"], cold * K["scold"], int(K["share"] * length))
            start[: shop.n_jobs] = (yield sketcher, start[: shop.n_jobs]).jobs
            hot, cold = K["hot"] * mean * shop.tick_price, K["cold"] * mean * shop.tick_price
        else:
            hot, cold = hot * K["dhot"], cold * K["dcold"]
        annealer.aim(hot, cold, max(int((end - account.spent) * (1 - K["xs"] * bool(exchange))), 1))
        found = yield annealer, start
        if exchange is not None:
            exchange.aim(
                K["xhot"] * mean, K["xcold"] * mean, K["xreach"] * mean, max(end - account.spent, 1)
            )
            yield exchange, solutions.with_placements(problem, found.jobs)


def _habits(worker: Worker, *, is_usual: bool) -> list[int]:
    """The usual ones, or else any. At a reach of 0, a unit may wait for a job that is not ready."""
    shop = worker.problem.shop
    reach, shares = K["reach"], np.array([K["pat"], K["thrift"], K["care"]])
    if not is_usual:
        reach, shares = worker.rng.choice([0, 0, 1, 2, 4]), worker.rng.choice([0, 0, 0.2, 0.6], 3)
    times = shares * [
        shop.has_changeovers or shop.has_job_costs,
        shop.has_changeovers,
        shop.has_risk,
    ]
    return [reach, *(times * worker.mean_time).clip(max=2**31 - 1)]
