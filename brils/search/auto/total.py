"""The strategies for the total cost."""

import math
from collections.abc import Generator

import numpy as np

from brils._core import dispatch
from brils.search.auto import guides
from brils.search.auto.starts import own_start
from brils.search.auto.worker import Account, Solution, Task, Tasks, Worker, better


_SAMPLE = 150  # jobs: in a shop of more than twice as many, trials use a sample of this size


def beams(worker: Worker, account: Account) -> Tasks:
    """Narrow passes fit the guide to this shop, for a wide pass to use."""
    shop, n = worker.problem.shop, worker.problem.shop.n_jobs
    beam = dispatch.beams().RiskBeam(shop, worker.kinds, worker.memory_cap * 3 // 4)
    tuner = guides.Tuner("risk", worker.rng)
    tried = _SAMPLE if n > 2 * _SAMPLE else n
    narrow = 8 * tried * shop.n_machines * (tried + 50)  # the least work for a trial

    def run(guide: guides.Guide, work: float, hope: float) -> Generator[Task, Solution, float]:
        beam.aim(guide + guides.size_shift(n, shop.n_machines), int(work), 0)
        score = (yield beam, worker.best.jobs).score
        worker.report(account, score, hope * score)
        return score

    def generation(work: float) -> Generator[Task, Solution, None]:
        scores = []
        if tried == n:
            for guide in tuner.trials():
                scores.append((yield from run(guide, work, hope=0.01)))
        else:
            jobs = np.arange(tried, dtype=np.int32)
            sample = shop.subset(worker.rng.choice(n, tried, replace=False))
            small_beam = dispatch.beams().RiskBeam(sample, jobs, 2**22)
            for guide in tuner.trials():
                small_beam.aim(guide + guides.size_shift(tried, shop.n_machines), int(work), 0)
                scores.append(sample.score((yield small_beam, jobs).jobs))
        tuner.learn(scores)

    first_pass = 4 * n * shop.n_machines * (n + 50)
    yield from run(tuner.guide, min(first_pass, worker.allowance(account) / 16), hope=0.05)
    while True:
        length = worker.next_length(account, 3 * guides.GENERATION * narrow, growth=6)
        end = account.spent + length
        per_trial = length * (0.4 if tuner.is_moving else 0.15) / guides.GENERATION
        generations = min(math.ceil(math.sqrt(2 * per_trial / narrow)), 50)
        for _ in range(generations):
            yield from generation(per_trial / generations)
        yield from run(tuner.guide, end - account.spent, hope=0)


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
        length = worker.next_length(account, 1e6, growth=0.3)
        annealer.aim(hot, hot / 4, length)
        found = yield annealer, start.jobs
        worker.reward(account, start, found, length, least=0.04)
        if found.score < start.score:
            warmth = min(max(tried, 0.005), 0.1)


def _temperature_unit(worker: Worker) -> float:
    """The score of a mean operation's time: under the paper's model, that time times the scale."""
    problem = worker.problem
    return worker.mean_time * (problem.scale / 2 + float(problem.prices.sum()))
