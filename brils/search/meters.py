"""A bar on stderr that shows how far a search has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic
from typing import TypeAlias

from brils.model import summary
from brils.search.run import Limits, Observer, Progress

Show: TypeAlias = Callable[[float, str], None]  # takes the share done, and a text

_WIDTH = 30


@contextmanager
def bar() -> Iterator[Show]:
    """For a terminal. It leaves nothing behind."""
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(_WIDTH), progress.TextColumn("{task.description}", markup=False)
    # It is drawn only when set, so there is no thread that a fork could catch holding a lock.
    with progress.Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    ) as drawn:
        task = drawn.add_task("", total=1)
        yield _every(
            0.1,
            lambda share, text: drawn.update(task, completed=share, description=text, refresh=True),
        )


@contextmanager
def _plain_bar() -> Iterator[Show]:
    """A notebook shows it in place. A log gets a line now and then."""
    is_in_place = "ipykernel" in sys.modules

    def show(share: float, text: str) -> None:
        line = f"[{'#' * round(_WIDTH * min(share, 1)):{_WIDTH}}] {text}"
        print(*([f"\r{line:79}"] if is_in_place else [line, "\n"]), sep="", end="", file=sys.stderr)
        sys.stderr.flush()

    try:
        yield _every(0.2 if is_in_place else 5, show)
    finally:
        if is_in_place:
            print(f"\r{'':79}", end="\r", file=sys.stderr, flush=True)


def _every(seconds: float, show: Show) -> Show:
    shown = -inf

    def now_and_then(share: float, text: str) -> None:
        nonlocal shown
        if monotonic() - shown > seconds:
            show(share, text)
            shown = monotonic()

    return now_and_then


@contextmanager
def watching(limits: Limits) -> Iterator[Observer]:
    """A stopping rule that never stops the run, but draws its bar."""
    with bar() if sys.stderr.isatty() else _plain_bar() as show:

        def watch(progress: Progress) -> bool:
            by_time = progress.elapsed / limits.seconds if limits.seconds > 0 else 1
            share = max(by_time, progress.iterations / max(limits.iterations, 1))
            show(share, f"best {summary.number(progress.best_cost)} after {progress.elapsed:.1f} s")
            return False

        yield watch
