"""Where a strategy starts that keeps its own course."""

from collections.abc import Generator

from brils._core import dispatch, published
from brils._core.steps import Step
from brils.model.checks import Jobs
from brils.search.auto.worker import Solution, Worker


def own_start(worker: Worker) -> Generator[tuple[Step, Jobs], Solution, Solution]:
    """By biased-randomised NEH, so it differs from worker to worker."""
    shop = worker.problem.shop
    inserter = dispatch.kernels_for(shop).VectorInserter(shop)
    return (yield published.BiasedNeh(inserter, worker.rng), worker.best.jobs)
