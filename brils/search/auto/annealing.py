"""The strategies that anneal the score."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from brils._core import dispatch
from brils._core.shop import BLOCKING, Shop
from brils.model import timetables
from brils.search.auto import guides
from brils.search.auto.starts import own_start
from brils.search.auto.worker import Account, Tasks, Worker, better

if TYPE_CHECKING:
    from brils._core.kernels import VectorAnnealer

_SCENARIOS_AT_ONCE = 64  # where times are uncertain


def anneal(worker: Worker, account: Account) -> Tasks:
    """Ever longer coolings from a high temperature, that owe nothing to the other strategies."""
    shop, is_order_book = worker.problem.shop, worker.is_order_book
    annealer = annealer_for(worker, shop)
    own = yield from own_start(worker)
    # It suits short shops with many machines, where a beam is all opening and closing.
    account.weight = 4 if is_order_book else min(max(4 * shop.n_machines / shop.n_jobs, 1), 4)
    if shop.n_jobs <= min(30, shop.n_machines * 4 / 3):
        account.least = 12
    account.share, account.prospective_weight = (4, 4) if is_order_book else (1, 0.15)
    records = [own.score] * 2
    while True:
        length = worker.next_length(account, 3e6, growth=8 if is_order_book else 0.5)
        annealer.aim(*temperatures(worker), length)
        own = better(own, (yield annealer, own.jobs))
        # It starts far behind the beam and gains faster, so it is judged by where it is heading.
        records.append(own.score)
        gain = records[-2] - own.score if is_order_book else 2 * (records[-3] - own.score)
        worker.report(account, own.score, expected_gain=gain)


def polish(worker: Worker, account: Account) -> Tasks:
    """Cool annealing of the best sequence, for as long as that pays."""
    shop = worker.problem.shop
    annealer = annealer_for(worker, shop)
    warmth, account.share, account.least = 0.03, 0.2, 0.04
    if shop.flow == BLOCKING and not (shop.has_risk or shop.has_job_costs):
        warmth, account.share, account.least = 0.045, 1, 1  # there it gains as much as a wider beam
    while True:
        tried = warmth * guides.log_uniform(worker.rng, 1 / 3, 3)
        by_shop, by_job, late = _units(worker)
        hot, start = (by_shop + 0.2 * late * by_job or by_job) * tried, worker.best
        length = worker.next_length(account, 1e6, growth=0.3)
        annealer.aim(hot, hot / 4, length)
        found = yield annealer, start.jobs
        worker.reward(account, start, found, length)
        if found.score < start.score:
            warmth = min(max(tried, 0.005), 0.1)


def annealer_for(worker: Worker, shop: Shop) -> "VectorAnnealer":
    build, scenarios = dispatch.kernels_for(shop), worker.problem.scenarios
    return build.VectorAnnealer(shop, worker.rng, scenarios, _SCENARIOS_AT_ONCE)


def temperatures(worker: Worker) -> tuple[float, float]:
    """At the start and at the end of a cooling."""
    shop = worker.problem.shop
    by_shop, by_job, late = _units(worker)
    luck = guides.log_uniform(worker.rng, 0.7, 1.4)
    hot = 0.115 * by_shop + (0.3 + 0.05 * late) * by_job
    if shop.has_changeovers and worker.is_order_book:  # enough to split a campaign
        hot += 0.35 * by_shop * _typical(shop.fields["changeovers"]) / worker.mean_time
    hot *= luck
    if worker.is_order_book:  # its short jobs settle only when it is far colder than the long ones
        cold = 0.006 * by_shop + 0.001 * late * by_job
    else:  # a small shop meets its best without a quench
        cold = hot / min(1 + shop.n_jobs / 50, 6) / (1 + 3 * shop.has_job_costs)
    return hot, cold or hot / 300


def _units(worker: Worker) -> tuple[float, float, int]:
    """What a mean operation's time scores in makespan and risk, and in one late job's cost.

    Last, how many jobs of the best sequence pay for a delay.
    """
    problem, shop = worker.problem, worker.problem.shop
    by_shop = worker.mean_time * (shop.makespan_price / 2 + float(problem.prices.sum()))
    if not shop.has_risk:
        by_shop *= 2
    if shop.rest or problem.scenarios is not None:  # both smooth the score
        by_shop /= 4
    if not shop.has_job_costs:
        return by_shop, 0, 0
    by_job = worker.mean_time * _typical(shop.fields["priority"])
    by_job *= shop.tardiness_price + shop.flow_time_price
    if shop.flow_time_price > shop.tardiness_price:
        return by_shop, by_job, shop.n_jobs
    is_late = timetables.earliest(problem, worker.best.jobs).ends[:, -1] > shop.fields["due"]
    return by_shop, by_job, int(np.count_nonzero(is_late))


def _typical(values: NDArray[np.int64]) -> float:
    """Their mean, but for the huge ones by which planners say "never" or "first of all"."""
    sample = np.sort(values.ravel()[:: values.size // 5000 + 1])
    given = sample[sample > 0]
    return float(np.minimum(sample, 5 * given[len(given) // 2]).mean()) if given.size else 1.0
