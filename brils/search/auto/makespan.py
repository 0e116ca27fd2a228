"""The strategies for the makespan."""

import math
from collections.abc import Generator
from typing import TypeAlias

from brils._core import dispatch
from brils._core.greedy import IteratedGreedy
from brils._core.tour import TourSearch
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.search.auto import guides
from brils.search.auto.starts import own_start
from brils.search.auto.worker import Account, Solution, Task, Tasks, Worker, better

Pass: TypeAlias = Generator[Task, Solution, Solution]

_FITTING = 0.04  # of a round, for the whole passes
_STRICT = 0.85  # of the passes over windows must shorten the makespan, and end early if they can't
_PATIENCE = 30  # whole passes' worth of work, at least, before a sequence is given up


def beams(worker: Worker, account: Account) -> Tasks:
    """Whole passes fit the guide to this shop. Then passes order windows of a sequence anew.

    It also serves the total cost, in shops where little can be done about the risk.
    """
    problem, rng = worker.problem, worker.rng
    n, m = problem.ticks.counts.shape
    shop = Problem(problem.instance, problem.risk_model, "makespan").shop
    beam = dispatch.beams().MakespanBeam(shop, worker.kinds, worker.memory_cap // 4)
    tuner, per_width = guides.Tuner("makespan", rng), _work(n, m, 1) - _work(n, m, 0)

    def run(guide: guides.Guide, width: float, jobs: Jobs, window: range, ceiling: float) -> Pass:
        picks_side = ceiling < math.inf and rng.random() < (0.5 if m < 30 else 0.15)
        guide, budget = guides.sized(guide, "makespan", n, m), _work(len(window), m, width)
        beam.aim(guide, budget, window.start, window.stop, ceiling, picks_side)
        found = yield beam, jobs
        worker.report(account, found.score)
        return found

    def reorder(own: Solution, width: float) -> Pass:
        size = min(n, int(guides.log_uniform(rng, 25, 1.2 * max(n, 25))))
        first = min(max(0, int(rng.random() * (n - size / 3) - size / 3)), n - size)
        ceiling = round(shop.score(own.jobs) / shop.makespan_price) - (rng.random() < _STRICT)
        guide, width = tuner.stray(tuner.guide, 0.8), guides.log_uniform(rng, width / 3, 3 * width)
        return (yield from run(guide, width, own.jobs, range(first, first + size), ceiling))

    own = Solution(math.inf, worker.best.jobs)
    while True:
        length = worker.next_length(account, 4 * guides.GENERATION * _work(n, m, 4), growth=8)
        begun, width = account.spent, max(4.0, 1.5 * math.sqrt(length / per_width))
        while own.score == math.inf or account.spent < begun + _FITTING * length:
            scores, narrow = [], min(width, length / per_width / 100)
            for guide in tuner.trials():
                found = yield from run(guide, narrow, own.jobs, range(n), math.inf)
                scores.append(found.score)
                own = better(own, found)
            tuner.learn(scores)
        born = gained = account.spent
        while account.spent < begun + length:
            if account.spent > begun + 0.7 * length:
                own = own if problem.shop.has_risk else better(own, worker.best)
            elif account.spent - gained > gained - born + _PATIENCE * width * per_width:
                own = yield from run(tuner.stray(tuner.guide), width, own.jobs, range(n), math.inf)
                born = gained = account.spent
            found = yield from reorder(own, width)
            own, gained = found, account.spent if found.score < own.score else gained


def _work(n_jobs: int, n_machines: int, width: float) -> int:
    """Of a pass over so many jobs, roughly."""
    node = (n_jobs / 2 + 24) * (n_machines + 6) / 2 + 8 * n_machines + 300
    return int(n_jobs * (width * node + (n_jobs + 250 + 5 * min(n_machines, 100)) * n_machines))


def greedy(worker: Worker, account: Account) -> Tasks:
    """Iterated greedy: from a start of its own at first, and then from the best sequence."""
    shop = worker.problem.shop
    search = IteratedGreedy(dispatch.inserter_for(shop), worker.rng)
    start = yield from own_start(worker)
    # The bidirectional beam leaves it little to do. The forward beam, of other shops, leaves more.
    reach = 20 if shop.is_plain else 60 if shop.has_changeovers else 28
    unit = worker.mean_time * (1 if shop.is_plain else 1.7 * shop.makespan_price)  # a score there
    account.least = account.share = min(max((reach / shop.n_jobs) ** 2, 0.02), 1)
    while True:
        temperature = unit * guides.log_uniform(worker.rng, 0.02, 0.09)
        length = worker.next_length(account, 2e6, growth=0.3)
        search.aim(temperature, length, int(worker.rng.integers(2, 5)))
        found = yield search, start.jobs
        worker.reward(account, start, found, length)
        start = worker.best


def tours(worker: Worker, account: Account) -> Tasks:
    """For a no-wait shop, whose makespan is the length of a tour."""
    shop = worker.problem.shop
    search = TourSearch(shop, worker.rng)
    preparation = shop.n_jobs**2 * (12 * shop.n_machines + 200)  # the work to find the arcs
    while True:
        account.share = 30 if preparation - account.spent < 0.8 * worker.work_left else 0.02
        temperature = worker.mean_time * guides.log_uniform(worker.rng, 0.003, 0.05)
        search.aim(temperature, worker.next_length(account, 3e6, growth=0.3))
        yield search, worker.best.jobs
        worker.proved |= worker.best.score <= search.least_makespan * shop.makespan_price
