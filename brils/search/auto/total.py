"""The strategies for the total cost."""

import math

from brils._core import dispatch
from brils.search.auto import guides
from brils.search.auto.starts import own_start
from brils.search.auto.worker import Account, Tasks, Worker, better


def beams(worker: Worker, account: Account) -> Tasks:
    """Narrow passes fit the guide to this shop, for a wide pass to use."""
    shop = worker.problem.shop
    beam = dispatch.beams().RiskBeam(shop, worker.kinds, worker.memory_cap * 3 // 4)
    tuner = guides.Tuner("risk", worker.rng)
    narrow = 8 * shop.n_jobs * shop.n_machines * (shop.n_jobs + 50)
    while True:
        length = worker.next_length(account, 3 * guides.GENERATION * narrow, growth=6)
        end = account.spent + length
        tuning = length * (0.5 if tuner.is_moving else 0.15)
        generations = int(min(max(1, math.sqrt(tuning / guides.GENERATION / narrow)), 50))
        for _ in range(generations):
            scores = []
            for guide in tuner.trials():
                beam.aim(guide, int(tuning / generations / guides.GENERATION), 0)
                scores.append((yield beam, worker.best.jobs).score)
            tuner.learn(scores)
            worker.report(account, min(scores), hope=0.01 * min(scores))
        beam.aim(tuner.guide, end - account.spent, 0)
        worker.report(account, (yield beam, worker.best.jobs).score)


def anneal(worker: Worker, account: Account) -> Tasks:
    """Ever longer coolings from a high temperature, that owe nothing to the other strategies."""
    shop = worker.problem.shop
    annealer = dispatch.kernels_for(shop).VectorAnnealer(shop, worker.rng)
    own = yield from own_start(worker)
    fall = min(1 + shop.n_jobs / 50, 6)  # a small shop meets its best without a quench
    # It suits short shops with many machines, where a beam is all opening and closing.
    account.weight = min(max(4 * shop.n_machines / shop.n_jobs, 1), 4)
    records = [own.score] * 2
    while True:
        hot = _temperature_unit(worker) * guides.log_uniform(worker.rng, 0.08, 0.16)
        annealer.aim(hot, hot / fall, worker.next_length(account, 3e6, growth=0.5))
        own = better(own, (yield annealer, own.jobs))
        # It starts far behind the beam and gains faster, so it is judged by where it is heading.
        records.append(own.score)
        time_ahead = worker.work_left / (worker.work_left + 8 * account.spent)
        worker.report(account, own.score, hope=2 * (records[-3] - own.score) * time_ahead)


def polish(worker: Worker, account: Account) -> Tasks:
    """Cool annealing of the best sequence, for as long as that pays."""
    shop = worker.problem.shop
    annealer = dispatch.kernels_for(shop).VectorAnnealer(shop, worker.rng)
    warmth, account.share = 0.03, 0.2
    while True:
        tried = warmth * guides.log_uniform(worker.rng, 1 / 3, 3)
        hot, start = _temperature_unit(worker) * tried, worker.best
        annealer.aim(hot, hot / 4, worker.next_length(account, 1e6, growth=0.3))
        found = yield annealer, start.jobs
        if start.score > found.score <= worker.best.score:
            warmth = min(max(tried, 0.005), 0.1)
            account.share = min(2 * account.share, 1)
        else:
            account.share = max(account.share / 2, 0.04)


def _temperature_unit(worker: Worker) -> float:
    """The score of a mean operation's time: under the paper's model, that time times the scale."""
    problem = worker.problem
    return worker.mean_time * (problem.scale / 2 + float(problem.prices.sum()))
