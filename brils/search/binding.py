"""Puts NEH to work in a run. Most searches begin with it, and need no other part."""

from brils._core.published import Neh
from brils.model.checks import Jobs
from brils.search.run import RunState


def neh(run: RunState, initial: Jobs | None) -> None:
    """Offer the warm start, if any, and then NEH's sequence."""
    if initial is not None:
        run.offer(initial)
    run.offer(run.apply(Neh(run.inserter, run.rng), run.best))
