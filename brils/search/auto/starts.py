"""Where a strategy starts that keeps its own course."""

from collections.abc import Generator

from brils._core import dispatch, published
from brils.search.auto.worker import Solution, Task, Worker


def own_start(worker: Worker) -> Generator[Task, Solution, Solution]:
    """By biased-randomised NEH, so it differs from worker to worker."""
    shop = worker.problem.shop
    inserter = dispatch.kernels_for(shop).VectorInserter(shop)
    return (yield published.BiasedNeh(inserter, worker.rng), worker.best.jobs)
