"""Pairs of jobs of which one must come before the other in a sequence."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError, TooLarge
from brils.model import checks

if TYPE_CHECKING:
    from brils.model.instance import Instance

Pairs: TypeAlias = tuple[tuple[int, int], ...]

MAX_PAIRS = 200_000


def checked(given: object, job_names: Sequence[str]) -> Pairs:
    """Of job numbers or names."""
    listed, numbers = checks.items(given, "before"), {name: i for i, name in enumerate(job_names)}
    if len(listed) > MAX_PAIRS:
        raise TooLarge(f"before has {len(listed):,} pairs, and the limit is {MAX_PAIRS:,}")
    pairs = []
    for index, pair in enumerate(listed, 1):
        what = f"pair {index} of before"
        if len(jobs := checks.items(pair, what)) != 2:
            raise InputError(f"{what} must be two jobs, not {checks.describe(pair)}")
        first, second = (checks.named_job(job, numbers, f"a job in {what}") for job in jobs)
        pairs.append((first, second))
    if cycle := cycle_in(pairs):
        names = [job_names[job] for job in cycle]
        shown = names if len(names) < 12 else [*names[:8], "...", *names[-2:]]
        raise InputError(
            f"before has a cycle, so no sequence can meet it: {' before '.join(shown)}"
        )
    return tuple(pairs)


def among(pairs: Pairs, jobs: list[int]) -> Pairs:
    """Those that have both their jobs in the list, as places in it."""
    places = {job: place for place, job in enumerate(jobs)}
    return tuple((places[a], places[b]) for a, b in pairs if a in places and b in places)


def cycle_in(pairs: Sequence[Sequence[int]]) -> list[int]:
    """Jobs that must each come before the next, the last being the first. It may be empty."""
    from graphlib import CycleError, TopologicalSorter

    sorter: TopologicalSorter[int] = TopologicalSorter()
    for earlier, later in pairs:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def broken(pairs: NDArray[np.int32], jobs: checks.Jobs, n_jobs: int) -> NDArray[np.int32]:
    """The pairs that stand the wrong way round in a sequence, which need not have all jobs."""
    positions = np.full(n_jobs, -1)
    positions[jobs] = np.arange(len(jobs))
    earlier, later = positions[pairs].T
    return np.asarray(pairs[(earlier > later) & (later >= 0)])


def check_order(instance: "Instance", jobs: checks.Jobs, what: str) -> None:
    if (pairs := instance._whole_fields["before"]) is not None:
        for pair in broken(pairs, jobs, instance.n_jobs)[:1]:
            raise refusal(instance, pair, what)


def refusal(instance: "Instance", pair: Iterable[int], what: str) -> InputError:
    earlier, later = (instance.job_names[job] for job in pair)
    return InputError(
        f"{what} has job {later} ahead of job {earlier}, which must come before it (before)"
    )
