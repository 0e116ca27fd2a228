"""The strategies that anneal the total cost."""

from typing import TYPE_CHECKING

from brils._core import dispatch
from brils.search.auto import guides
from brils.search.auto.starts import own_start
from brils.search.auto.worker import Account, Tasks, Worker, better

if TYPE_CHECKING:
    from brils._core.kernels import VectorAnnealer

_SCENARIOS_AT_ONCE = 64  # where times are uncertain


def anneal(worker: Worker, account: Account) -> Tasks:
    """Ever longer coolings from a high temperature, that owe nothing to the other strategies."""
    shop = worker.problem.shop
    annealer = _annealer(worker)
    own = yield from own_start(worker)
    fall = min(1 + shop.n_jobs / 50, 6)  # a small shop meets its best without a quench
    # It suits short shops with many machines, where a beam is all opening and closing.
    account.weight = min(max(4 * shop.n_machines / shop.n_jobs, 1), 4)
    if shop.n_jobs <= min(30, shop.n_machines * 4 / 3):
        account.least = 12
    account.prospective_weight = 0.15
    records = [own.score] * 2
    while True:
        hot = _temperature_unit(worker) * guides.log_uniform(worker.rng, 0.08, 0.16)
        annealer.aim(hot, hot / fall, worker.next_length(account, 3e6, growth=0.5))
        own = better(own, (yield annealer, own.jobs))
        # It starts far behind the beam and gains faster, so it is judged by where it is heading.
        records.append(own.score)
        worker.report(account, own.score, expected_gain=2 * (records[-3] - own.score))


def polish(worker: Worker, account: Account) -> Tasks:
    """Cool annealing of the best sequence, for as long as that pays."""
    annealer = _annealer(worker)
    warmth, account.share, account.least = 0.03, 0.2, 0.04
    while True:
        tried = warmth * guides.log_uniform(worker.rng, 1 / 3, 3)
        hot, start = _temperature_unit(worker) * tried, worker.best
        length = worker.next_length(account, 1e6, growth=0.3)
        annealer.aim(hot, hot / 4, length)
        found = yield annealer, start.jobs
        worker.reward(account, start, found, length)
        if found.score < start.score:
            warmth = min(max(tried, 0.005), 0.1)


def _annealer(worker: Worker) -> "VectorAnnealer":
    shop, scenarios = worker.problem.shop, worker.problem.scenarios
    return dispatch.kernels_for(shop).VectorAnnealer(
        shop, worker.rng, scenarios, _SCENARIOS_AT_ONCE
    )


def _temperature_unit(worker: Worker) -> float:
    """The score of a mean operation's time: under the paper's model, that time times the scale."""
    problem = worker.problem
    unit = worker.mean_time * (problem.shop.makespan_price / 2 + float(problem.prices.sum()))
    if problem.shop.has_job_costs:
        price = problem.shop.tardiness_price + problem.shop.flow_time_price
        unit += 4 * worker.mean_time * price * problem.shop.fields["priority"].mean()
    # Planned breaks, and a mean over scenarios, both smooth the cost.
    return unit / 4 if problem.shop.rest or problem.scenarios is not None else unit
