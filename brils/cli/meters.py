"""Progress on stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from time import monotonic

from brils.cli import display
from brils.search.meters import bar

_LINE_EVERY = 30  # seconds


@contextmanager
def waiting(text: str) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console

    with Console(stderr=True).status(text):
        yield


@contextmanager
def runs() -> Iterator[Callable[[int, int, float | None], None]]:
    """For an experiment: a bar at a terminal, and otherwise a line now and then."""
    if sys.stderr.isatty():
        with bar() as show:
            yield lambda done, total, left: show(done / total, _runs(done, total, left))
        return
    due = 0.0

    def write(done: int, total: int, left: float | None) -> None:
        nonlocal due
        if monotonic() >= due or done == total:
            display.note(_runs(done, total, left))
            due = monotonic() + _LINE_EVERY * (left is not None)

    yield write


def _runs(done: int, total: int, left: float | None) -> str:
    outlook = f", about {timedelta(seconds=round(left))} left" if left else ""
    return f"{done:,} of {total:,} runs done{outlook}"
