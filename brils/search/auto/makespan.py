"""The strategies for the makespan."""

import math

from brils._core import dispatch
from brils._core.greedy import IteratedGreedy
from brils._core.tour import TourSearch
from brils.model.problem import Problem
from brils.search.auto import guides
from brils.search.auto.starts import own_start
from brils.search.auto.worker import Account, Solution, Tasks, Worker, better


def beams(worker: Worker, account: Account) -> Tasks:
    """Whole passes that fit the guide to this shop, then passes over windows of a sequence.

    It also serves the total cost, in shops where little can be done about the risk.
    """
    problem, rng = worker.problem, worker.rng
    n, m = problem.ticks.counts.shape
    shop = Problem(problem.instance, problem.risk_model, "makespan").shop
    beam = dispatch.beams().MakespanBeam(shop, worker.kinds, worker.memory_cap // 4)
    tuner = guides.Tuner("makespan", rng)

    def work(jobs: int, width: float) -> int:
        return int(width * jobs * (m + 6) * (jobs / 2 + 30))

    while True:
        length = worker.next_length(account, 3 * guides.GENERATION * work(n, 4), growth=1)
        begun, own = account.spent, Solution(math.inf, worker.best.jobs)
        width = max(4.0, 2 * math.sqrt(length / work(n, 1)))
        width = min(width, length / work(n, 3 * guides.GENERATION))
        while own.score == math.inf or account.spent < begun + 0.2 * length:
            scores = []
            for guide in tuner.trials():
                beam.aim(guide, work(n, width), 0, n, math.inf, False)
                found = yield beam, own.jobs
                scores.append(found.score)
                own = better(own, found)
                worker.report(account, own.score)
            tuner.learn(scores)
        while account.spent < begun + length:
            if account.spent > begun + 0.7 * length and not problem.shop.has_risk:
                own = better(own, worker.best)
            size = min(n, int(guides.log_uniform(rng, 12, max(n, 12))))
            first = min(max(0, int(rng.random() * (n - size / 3) - size / 3)), n - size)
            budget = work(size, guides.log_uniform(rng, width / 3, 1.5 * width))
            beam.aim(
                tuner.stray(tuner.guide), budget, first, first + size, shop.score(own.jobs), False
            )
            own = yield beam, own.jobs
            worker.report(account, own.score)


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
