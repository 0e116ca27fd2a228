"""How a schedule must begin: with the jobs that are to be first, and the work that has begun."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from brils.model import checks, precedence
from brils.model.checks import Jobs
from brils.model.instance import Instance

if TYPE_CHECKING:
    from brils.model.begun import Begun

_NO_JOBS = np.zeros(0, dtype=np.int32)
_NO_PAIRS = np.zeros((0, 2), dtype=np.int32)


class Opening:
    """`solve` takes one as `first`, which is how `replan` tells it of the past."""

    since: float | None = None  # by perf_counter: when the call began, if before `solve`

    def __init__(
        self,
        jobs: Jobs = _NO_JOBS,
        pairs: NDArray[np.int32] = _NO_PAIRS,
        begun: "Begun | None" = None,
        next_jobs: Jobs = _NO_JOBS,
    ) -> None:
        self.jobs = jobs  # the first, in order
        self.pairs = pairs  # in place of the shop's
        self.begun = begun
        self.next_jobs = next_jobs  # the first that have not begun

    def __iter__(self) -> Iterator[int]:
        return map(int, self.jobs)

    @property
    def wanted(self) -> Jobs:
        """The jobs that the caller wants first, of those that have not begun."""
        return self.jobs if self.begun is None else self.next_jobs

    def has_first(self, sequence: Jobs) -> bool:
        """Whether those are. The pairs may ask for more."""
        waiting = sequence if self.begun is None else sequence[~self.begun.is_started[sequence]]
        return np.array_equal(waiting[: len(self.wanted)], self.wanted)

    def all_pairs(self, n_jobs: int) -> NDArray[np.int32] | None:
        """With those that tie the first jobs to their places."""
        if not (len(self.jobs) or len(self.pairs)):
            return None
        pairs = np.concatenate([self.pairs, pairs_for(self.jobs, np.arange(n_jobs))])
        return pairs.astype(np.int32) if len(pairs) else None


_FREE = Opening()


def opening_for(instance: Instance, first: Iterable[int | str] | None) -> Opening:
    if isinstance(first, Opening):
        return first
    if first is None and not instance.before:
        return _FREE
    jobs = checked_first(instance, first)
    pairs = instance._whole_fields["before"]
    pairs = _NO_PAIRS if pairs is None else pairs
    check_agreement(instance, jobs, pairs)
    return Opening(jobs, pairs[~np.isin(pairs[:, 0], jobs)])


def checked_first(instance: Instance, first: Iterable[int | str] | None) -> Jobs:
    if first is None:
        return _NO_JOBS
    numbers, listed = instance._job_numbers, checks.items(first, "first")
    jobs = [checks.named_job(job, numbers, "a job of first") for job in listed]
    return checks.partial_sequence(jobs, instance.n_jobs, "first")


def check_agreement(instance: Instance, first: Jobs, pairs: NDArray[np.int32]) -> None:
    """That these jobs can be the first, in spite of the pairs."""
    positions = np.full(instance.n_jobs, len(first))
    positions[first] = np.arange(len(first))
    for pair in pairs[positions[pairs[:, 0]] > positions[pairs[:, 1]]][:1]:
        raise precedence.refusal(instance, pair, "first")


def pairs_for(first: Jobs, jobs: NDArray[np.int64]) -> NDArray[np.int32]:
    """Those that put some jobs in order, ahead of the other `jobs`."""
    if not len(first):
        return _NO_PAIRS
    later = np.concatenate([first[1:], jobs[~np.isin(jobs, first)]])
    earlier = first[np.minimum(np.arange(len(later)), len(first) - 1)]
    return np.column_stack([earlier, later]).astype(np.int32)
