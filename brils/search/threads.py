"""How many workers there may be, and how an algorithm that knows of none gets several."""

import os
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Event

from brils.errors import InputError
from brils.model import checks
from brils.model.checks import Jobs
from brils.search.run import Run, Search, Stop

MAX_WORKERS = 256


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_WORKERS)


def check_workers(workers: int) -> int:
    if not 1 <= checks.count(workers, "workers") <= MAX_WORKERS:
        raise InputError(f"workers must be from 1 to {MAX_WORKERS}, not {workers}")
    return int(workers)


def independently(search: Search, run: Run, initial: Jobs | None) -> None:
    """Independent runs, of which the best wins. Callback and stopping rules see only the first."""
    if run.workers == 1:
        return search(run, initial)
    called_off = Event()
    others = [
        run.sibling(rng, lambda _: called_off.is_set()) for rng in run.rng.spawn(run.workers - 1)
    ]

    def finish(other: Run) -> None:
        with suppress(Stop):
            search(other, initial)

    with ThreadPoolExecutor(len(others)) as threads:
        pending = [threads.submit(finish, other) for other in others]
        try:
            search(run, initial)
        except Stop as stopped:
            if stopped.args[0] == "iterations":  # the others have as many to do
                wait(pending)
            raise
        finally:
            called_off.set()
            for future, other in zip(pending, others, strict=True):
                future.result()
                run.salvage(other.best)
