"""How many workers there may be, and how an algorithm that knows of none gets several."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from threading import Event, Thread

from brils.errors import InputError
from brils.model import checks
from brils.model.checks import Jobs
from brils.search.run import RunState, Search, Stop

MAX_WORKERS = 256


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_WORKERS)


def check_workers(workers: int) -> int:
    if not 1 <= checks.count(workers, "workers") <= MAX_WORKERS:
        raise InputError(f"workers must be from 1 to {MAX_WORKERS}, not {workers}")
    return int(workers)


@contextmanager
def in_threads(tasks: Sequence[Callable[[], None]]) -> Iterator[Callable[[], None]]:
    """Run them beside the block, wait for them, and raise any failure. It yields a way to wait.

    A thread pool would do, but `concurrent.futures` takes as long to import as a short search.
    """
    failures: list[BaseException] = []

    def perform(task: Callable[[], None]) -> None:
        try:
            task()
        except BaseException as error:
            failures.append(error)

    def wait() -> None:
        for thread in filter(Thread.is_alive, threads):
            thread.join()

    threads = [Thread(target=perform, args=(task,)) for task in tasks]
    try:
        for thread in threads:
            thread.start()
        yield wait
        wait()
    finally:
        wait()  # after Ctrl-C too
        if failures:
            raise failures[0]


def independently(search: Search, run: RunState, initial: Jobs | None) -> None:
    """Independent runs, of which the best wins. Callback and stopping rules see only the first."""
    if run.workers == 1:
        return search(run, initial)
    called_off = Event()
    others = [
        run.sibling(rng, lambda _: called_off.is_set()) for rng in run.rng.spawn(run.workers - 1)
    ]

    def finish(other: RunState) -> None:
        with suppress(Stop), other.working():
            search(other, initial)

    try:
        with in_threads([partial(finish, other) for other in others]) as wait:
            try:
                search(run, initial)
            except Stop as stopped:
                if stopped.args[0] == "iterations":  # the others have as many to do
                    wait()
                raise
            finally:
                called_off.set()
    finally:
        for other in others:
            run.absorb(other)
