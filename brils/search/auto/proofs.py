"""The strategies that can prove a sequence optimal."""

from brils._core import dispatch
from brils._core.exhaustive import Exhaustive
from brils.model.problem import Problem
from brils.search.auto import guides
from brils.search.auto.worker import Account, Tasks, Worker

_EXACT_IN_FLOAT32 = 2**24


def is_small(problem: Problem) -> bool:
    """Whether `exhaust` has a chance, and its table of bounds fits in 32 MB."""
    n, m = problem.shop.n_jobs, problem.shop.n_machines
    if problem.shop.rest:
        return n <= 9 and m <= 8
    return problem.can_prove and n <= 16 and m << n <= 2**22


def exhaust(worker: Worker, account: Account) -> Tasks:
    """Branch and bound, with most of the time for as long as it is on course to finish."""
    search = Exhaustive(worker.problem.shop)
    jobs, account.share = worker.best.jobs, 2
    while not search.finished:
        search.aim(worker.best.score, 1_000_000)
        jobs = (yield search, jobs).jobs
        if account.spent > 50_000_000:
            needed = account.spent / max(search.progress, 1e-12) - account.spent
            account.share = 10 if needed < 1.5 * worker.work_left else 0.1
    worker.proved = True
    yield search, jobs


def prune(worker: Worker, account: Account) -> Tasks:
    """Beam passes that seek a shorter makespan. One that never lacks room is a proof.

    They need a tight bound, which shops with few jobs or few machines have.
    """
    problem = worker.problem
    shop, n = problem.shop, problem.shop.n_jobs
    beam = dispatch.beams().MakespanBeam(shop, worker.kinds, worker.memory_cap * 3 // 4)
    tuner = guides.Tuner("makespan", worker.rng)
    account.share = 0.5 if n <= 20 or shop.n_machines <= 10 else 0.03
    while True:
        start = worker.best
        length = worker.next_length(account, 100 * n * n * shop.n_machines, growth=1)
        beam.aim(
            guides.sized(tuner.stray(tuner.guide), "makespan", n, shop.n_machines),
            length,
            0,
            n,
            round(start.score / shop.makespan_price) - 1,
            True,
        )
        yield beam, start.jobs
        worker.proved = beam.exhaustive and shop.horizon < _EXACT_IN_FLOAT32
