"""Several workers for an algorithm that knows of none: independent runs, of which the best wins."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event

from brils.model.checks import Jobs
from brils.search.run import Run, Search, Stop


def independently(search: Search, run: Run, initial: Jobs | None) -> None:
    """The callback and the stopping rules see the first worker; the others report at the end."""
    if run.workers == 1:
        return search(run, initial)
    called_off = Event()
    others = [
        run.sibling(rng, lambda _: called_off.is_set()) for rng in run.rng.spawn(run.workers - 1)
    ]

    def finish(other: Run) -> None:
        with suppress(Stop):
            search(other, initial)

    try:
        with ThreadPoolExecutor(len(others)) as threads:
            pending = [threads.submit(finish, other) for other in others]
            try:
                search(run, initial)
            except Stop as stopped:
                if stopped.args[0] == "iterations":
                    for future in pending:
                        future.result()
                raise
            finally:
                called_off.set()
    finally:
        for other in others:
            run.salvage(other.best)
