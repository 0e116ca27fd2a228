"""The sequences that the strategies start from."""

from collections.abc import Generator, Iterator

import numpy as np

from brils._core import dispatch, published
from brils._core.shop import Shop
from brils.model.checks import Jobs
from brils.search.auto.worker import Solution, Task, Worker

_MOST_NEH_WORK = 50_000_000  # n x n x n x m, without Taillard's acceleration: a few milliseconds


def can_afford_neh(shop: Shop) -> bool:
    steps = shop.n_jobs if shop.has_risk or shop.has_job_costs else 25  # for each position
    if shop.by_unit:
        steps = 8 * shop.n_jobs * shop.n_units // shop.n_machines
    return shop.is_plain or steps * shop.n_jobs**2 * shop.n_machines <= _MOST_NEH_WORK


def own_start(worker: Worker) -> Generator[Task, Solution, Solution]:
    """By biased-randomised NEH, so it differs from worker to worker."""
    shop = worker.problem.shop
    if not can_afford_neh(shop):
        return worker.best
    return (yield published.BiasedNeh(dispatch.inserter_for(shop), worker.rng), worker.best.jobs)


def dispatched(shop: Shop) -> Iterator[Jobs]:
    """The orders of the usual dispatching rules, as far as they apply to the shop."""
    fields, lengths = shop.fields, shop.fields["times"].sum(axis=1)
    rules = [[fields[name]] for name in ("due", "release") if fields[name] is not None]
    if fields["priority"] is not None:
        rules.append([lengths / np.maximum(fields["priority"], 1e-9)])
    if fields["families"] is not None:
        rules += [[*keys, fields["families"]] for keys in rules[:1] or [[]]]
    for keys in rules:
        yield np.lexsort([lengths, *keys]).astype(np.int32)
