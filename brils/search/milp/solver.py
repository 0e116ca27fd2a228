"""The algorithm "milp": HiGHS on the model, from a heuristic start.

HiGHS looks at its limits only now and then. So it works in a thread of its own, while the caller's
watches the limits, the callback and Ctrl-C.
"""

import math
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any

import numpy as np

from brils import extras
from brils.model.checks import Jobs
from brils.search.auto import team
from brils.search.milp.model import Model, check_fit
from brils.search.run import RunState, Stop

_START_ITERATIONS = 20  # of "auto"
_POLL, _GRACE = 0.005, 0.02  # seconds
_NOISE = 1e-7  # in a bound, relative


def search(run: RunState, initial: Jobs | None) -> None:
    check_fit(run.problem)
    extras.require("milp", 'the algorithm "milp"')
    import_module("highspy")  # before the start, which can then allow for the time that this takes
    run.offer(_start(run, initial))
    run.keeps_going()
    own_bound = run.bound
    solver, thread = _Solver(run), ThreadPoolExecutor(1)
    job = thread.submit(solver.solve, run.best)
    thread.shutdown(wait=False)
    try:
        while not wait([job], _POLL).done:
            solver.report()
            run.check()
    finally:
        solver.called_off = True
        wait([job], _GRACE)
    job.result()
    if solver.failure:
        run.bound = own_bound
        message = f"HiGHS gave up ({solver.failure}), so this is the best schedule before that"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    solver.report()
    run.keeps_going()


def _start(run: RunState, initial: Jobs | None) -> Jobs:
    """Only the sequence counts: any proof must be the model's."""
    heuristic = run.sibling(run.rng, lambda _: False)
    heuristic.limits = heuristic.limits._replace(iterations=_START_ITERATIONS)
    heuristic.best = run.best
    with suppress(Stop):
        team.search(heuristic, initial)
    return heuristic.best


class _Solver:
    def __init__(self, run: RunState) -> None:
        self.called_off = False
        self.failure: str | None = None
        self._run = run
        self._found: SimpleQueue[Jobs] = SimpleQueue()
        self._bound, self._nodes = -math.inf, 0

    def solve(self, start: Jobs) -> None:
        """In HiGHS's thread. An iteration is a node of its search tree."""
        run, model = self._run, Model(self._run.problem)
        highs = model.to_highs()
        highs.setOptionValue("threads", 1)  # which binds this thread alone, not the host's solves
        highs.setOptionValue("random_seed", int(run.rng.integers(2**31 - 1)))
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(self.called_off))
        self._start_from(highs, model.start_from(start))
        if self.called_off:
            return

        def note_progress(event: Any) -> None:
            self._bound, self._nodes = event.data_out.mip_dual_bound, event.data_out.mip_node_count

        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_max_nodes", min(run.limits.iterations, 2**31 - 1))
        highs.cbMipInterrupt.subscribe(note_progress)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: self._found.put(model.sequence_of(event.data_out.mip_solution))
        )
        self.failure = self._run_highs(highs)
        if self.failure:
            self._bound = -math.inf
            return
        if highs.getSolution().value_valid:
            self._found.put(model.sequence_of(highs.getSolution().col_value))
        self._bound, self._nodes = highs.getInfo().mip_dual_bound, highs.getInfo().mip_node_count

    def _start_from(self, highs: Any, binaries: dict[int, float]) -> None:
        """Fill in the other variables by a solve of its own, whose bound must not pass for ours."""
        columns, values = np.array([*binaries], np.int32), np.array([*binaries.values()])
        highs.changeColsBounds(len(columns), columns, values, values)
        self._run_highs(highs)
        start = highs.getSolution()
        highs.changeColsBounds(len(columns), columns, np.zeros_like(values), np.ones_like(values))
        if start.value_valid:
            highs.setSolution(start)

    def _run_highs(self, highs: Any) -> str | None:
        """The status, if it is a failure. Each run has its own clock."""
        from highspy import HighsModelStatus as Status

        highs.setOptionValue("time_limit", max(self._run.limits.seconds - self._run.elapsed, 0.0))
        highs.run()
        status, limits = highs.getModelStatus(), (Status.kTimeLimit, Status.kSolutionLimit)
        is_usual = status in (Status.kOptimal, Status.kInterrupt, *limits)
        return None if is_usual else str(highs.modelStatusToString(status))

    def report(self) -> None:
        """In the caller's thread. Sequences are costed again, exactly."""
        run, bound = self._run, self._bound * self._run.problem.scale
        run.iterations = max(self._nodes, 0)
        while not self._found.empty():
            run.offer(self._found.get())
        if bound >= run.best_score * (1 - _NOISE):
            run.bound = run.best_score
            run.stop("optimal")
        run.bound = max(run.bound, bound * (1 - _NOISE))
