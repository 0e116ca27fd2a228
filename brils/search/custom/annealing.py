"""What "auto" does with a caller's cost: it solves the shop briefly, and anneals from there."""

import math
from contextlib import suppress
from functools import partial
from threading import Event

import numpy as np

from brils._core.custom_search import CustomAnnealer
from brils._core.precedence import mended
from brils.model.checks import Jobs
from brils.search.auto import starts, team
from brils.search.custom.run import CustomRun
from brils.search.run import ENDLESS, RunState, Stop
from brils.search.threads import in_threads

ITERATION = 128  # candidates
_START_SHARE = (
    0.08  # of the limits, for the shop's own objective; an iteration per operation at most
)
_ROUNDS, _MOST_ROUND_ITERATIONS = 32, 2048  # of a team under an iteration limit
_ROUND_SECONDS = 0.05  # of any other team


def search(run: RunState, initial: Jobs | None) -> None:
    """Workers anneal on their own, and share the best between rounds."""
    assert isinstance(run, CustomRun)
    _offer_starts(run, initial)
    called_off = Event()
    others = [
        run.sibling(rng, lambda _: called_off.is_set()) for rng in run.rng.spawn(run.workers - 1)
    ]
    first, *helpers = (_Pace(one) for one in (run, *others))
    while run.keeps_going():
        for other in others:
            other.meter.adopt(run.meter.best, run.meter.best_cost)
        last, until = _next_round(run)
        tasks = [partial(helper.help, last, until, called_off) for helper in helpers]
        try:
            with in_threads(tasks) as wait:
                try:
                    first.play(last, until, called_off)
                    wait()
                except BaseException:
                    called_off.set()
                    raise
        finally:
            for other in others:
                run.meter.adopt(other.meter.best, other.meter.best_cost)
        run.check()


def _offer_starts(run: CustomRun, initial: Jobs | None) -> None:
    shop, given = run.problem.shop, run.best
    run.offer(given)
    run.check()
    run.offer(_best_for_shop(run, initial))
    for jobs in (*starts.dispatched(shop), np.flip(given)):
        run.offer(mended(shop, jobs))


def _best_for_shop(run: CustomRun, initial: Jobs | None) -> Jobs:
    """By its total cost. The run's stopping rules hold meanwhile."""
    limits, ending = run.limits, list[Stop]()

    def has_ended(_: object) -> bool:
        try:
            run.check()
        except Stop as stopped:
            ending.append(stopped)
        return bool(ending)

    own = limits._replace(
        seconds=run.elapsed + _START_SHARE * limits.seconds,
        iterations=min(
            math.ceil(_START_SHARE * limits.iterations), run.problem.instance.times.size
        ),
        rules=[has_ended],
    )
    solved = RunState(run.problem, own, run.rng, run.workers, None)
    solved.best = run.best
    with suppress(Stop):
        team.search(solved, initial)
    if ending:
        raise ending[0]
    return solved.best


def _next_round(run: RunState) -> tuple[int, float]:
    """The iteration with which it ends, and the time."""
    limit = run.limits.iterations
    if run.workers == 1:
        return limit, math.inf
    if limit == ENDLESS:
        return limit, run.elapsed + _ROUND_SECONDS
    return min(run.iterations + min(limit // _ROUNDS + 1, _MOST_ROUND_ITERATIONS), limit), math.inf


class _Pace:
    """Turns the run's limits into the candidates that one worker will have."""

    def __init__(self, run: CustomRun) -> None:
        self._run, self._started = run, run.elapsed
        self._annealer = CustomAnnealer(run.problem.shop, run.meter, run.best, run.rng)

    def play(self, last: int, until: float, called_off: Event) -> None:
        run, annealer, limits = self._run, self._annealer, self._run.limits
        while run.iterations < last and (now := run.elapsed) < until and not called_off.is_set():
            rate = annealer.spent / max(now - self._started, 1e-9) or math.inf
            in_time = annealer.spent + max(limits.seconds - now, 1e-9) * rate
            annealer.limit = min(in_time, limits.iterations * ITERATION)
            annealer.advance(min(last * ITERATION, ENDLESS))
            run.iterations = annealer.spent // ITERATION
            if annealer.complete:
                run.bound = run.meter.best_cost
                run.offer(run.meter.best, run.bound)
            run.check()

    def help(self, last: int, until: float, called_off: Event) -> None:
        """A failure here ends the others too."""
        try:
            with suppress(Stop), self._run.working():
                self.play(last, until, called_off)
        except BaseException:
            called_off.set()
            raise
