"""The strategy that searches the score with a forward beam."""

import math
from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from brils._core import dispatch
from brils._core.shop import Shop
from brils.model.checks import Jobs
from brils.search.auto.guides import GENERATION, Guide, Tuner, log_uniform, sized
from brils.search.auto.worker import Account, Solution, Task, Tasks, Worker

if TYPE_CHECKING:
    from brils._core.beams import ForwardBeam, RiskBeam

_SAMPLE = 150  # jobs: in a shop of more than twice as many, trials use a sample of this size
# Narrow passes flatter a guide that was fitted on them, so it must lead the default by this much.
# Where breaks are planned, the best guide differs more from shop to shop, and any lead will do.
_MARGIN = 0.008
_ENDINGS = 24  # passes over the last jobs, where a guide is at its weakest

Scores: TypeAlias = Generator[Task, Solution, list[float]]


def beams(worker: Worker, account: Account) -> Tasks:
    """Narrow passes fit the guide to this shop, a wide one uses it, and short ones mend the end."""
    shop, rng = worker.problem.guide_shop, worker.rng
    n, m = shop.n_jobs, shop.n_machines
    beam = beam_for(shop, worker.kinds, worker.memory_cap * 3 // 4)
    tuner = Tuner(worker.problem.guide_family, rng)
    tried = _SAMPLE if n > 2 * _SAMPLE and _can_sample(shop) else n
    expected_gain = 0.01 if worker.is_order_book else 0.04
    margin = 0 if shop.rest else _MARGIN
    narrow = 8 * tried * m * (tried + 50)  # the work of a pass some 8 nodes wide

    def run(guides: Iterable[Guide], work: float) -> Scores:
        scores = []
        for guide in guides:
            beam.aim(sized(guide, "risk", n, m), int(work), shop.n_first)
            scores.append((yield beam, worker.best.jobs).score)
            worker.report(account, scores[-1], expected_gain * scores[-1])
        return scores

    def try_out(guides: Iterable[Guide], work: float) -> Scores:
        if tried == n:
            return (yield from run(guides, work))
        jobs, scores = np.arange(tried, dtype=np.int32), []
        plan = np.pad(jobs, (0, tried * m * bool(shop.rest)))
        sample = shop.subset(rng.choice(n, tried, replace=False))
        small_beam = beam_for(sample, jobs, 2**22)
        for guide in guides:
            small_beam.aim(sized(guide, "risk", tried, m), int(work), 0)
            scores.append(sample.score((yield small_beam, plan).jobs))
        return scores

    first_pass = min(4 * n * m * (n + 50), worker.allowance(account) / 16)
    if worker.is_order_book or not shop.is_plain:  # there the presets differ by several percent
        first_pass = min(first_pass, worker.allowance(account) / 16 / len(tuner.presets))
        tuner.prefer(int(np.argmin((yield from run(tuner.presets, first_pass)))))
    else:
        yield from run([tuner.default], first_pass)
    tuning, lead = 0.1, None  # the share of the work for trials, and the fitted guide's lead
    while True:
        length = worker.next_length(account, 3 * GENERATION * narrow, growth=8)
        end = account.spent + length
        generations = min(1 + math.ceil(math.sqrt(tuning * length / GENERATION / narrow)), 50)
        trial = tuning * length / GENERATION / (generations + 1)
        if tried > 2 * _SAMPLE and trial < narrow / 8:  # too long a shop for so many passes
            yield from run([tuner.stray(tuner.default, 0.1)], min(length, 4 * account.spent))
            continue
        for _ in range(generations):
            tuner.learn((yield from try_out(tuner.trials(), trial)))
        pair = [tuner.default, tuner.guide]
        if n > 4 * tried:  # a sample misjudges so long a shop, and luck there evens out
            scores = yield from run(pair, first_pass)
        else:
            scores = yield from try_out(
                [tuner.stray(g, 0.25) for g in pair * (GENERATION // 2)], trial
            )
        latest = 1 - math.fsum(scores[1::2]) / max(math.fsum(scores[::2]), 1)
        lead = latest if lead is None else (lead + 3 * latest) / 4
        guide, tuning = (tuner.guide, 0.25) if lead > margin else (tuner.default, 0.06)

        yield from run([tuner.stray(guide, 0.1)], 0.88 * (end - account.spent))
        ending = (end - account.spent) // _ENDINGS
        for _ in range(_ENDINGS):
            beam.aim(
                tuner.stray(guide), ending, max(n - int(log_uniform(rng, 8, 40)), shop.n_first)
            )
            yield beam, worker.best.jobs


def _can_sample(shop: Shop) -> bool:
    """Dates and pairs would not fit a sample, and many changeovers are slow to take along."""
    tables = shop.fields["changeovers"]
    is_tied = shop.has_release or shop.tardiness_price or shop.has_pairs
    return not is_tied and (tables is None or tables.size < 1e5)


def beam_for(shop: Shop, kinds: Jobs, memory_cap: int) -> "ForwardBeam | RiskBeam":
    beams = dispatch.beams()
    fastest = beams.RiskBeam if beams.suits_risk_beam(shop) else beams.ForwardBeam
    return fastest(shop, kinds, memory_cap)
