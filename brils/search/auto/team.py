"""Runs the workers of "auto" in rounds, between which they share their best."""

import math
from collections.abc import Callable, Sequence, Set
from contextlib import ExitStack
from functools import partial

import numpy as np

from brils._core.precedence import mended
from brils._core.shop import NO_WAIT
from brils.model.checks import Jobs
from brils.model.problem import BOUNDED, BY_UNIT, FEATURES, Problem
from brils.search import binding
from brils.search.auto import annealing, by_unit, makespan, proofs, starts, total, triggers
from brils.search.auto.worker import ITERATION, Solution, Strategy, Worker
from brils.search.run import ENDLESS, RunState
from brils.search.threads import in_threads, usable_cores

BEAM_MEMORY = 400 * 2**20  # for all workers together
_ROUND_ITERATIONS = 16  # of a team under an iteration limit
_ROUND_SECONDS = 0.015  # of any other team, whose workers then never wait for each other


_MOST_TOUR_JOBS = 2000  # whose arcs take 32 MB
_HONOURS: dict[Strategy, Set[str]] = {  # beyond a plain shop
    # These know the shop only by the rule, or are scored by it.
    annealing.anneal: FEATURES.keys(),
    by_unit.anneal: FEATURES.keys(),
    annealing.polish: FEATURES.keys(),
    triggers.set_triggers: FEATURES.keys(),
    # These make assumptions of their own.
    total.beams: FEATURES.keys() - BY_UNIT - {"before"},
    proofs.exhaust: BOUNDED - BY_UNIT,
    makespan.greedy: {"release", "skips", "changeovers", "blocking", "no-wait"},
    makespan.tours: {"changeovers", "no-wait"},
    makespan.beams: set(),
    proofs.prune: set(),
}


def strategies_for(problem: Problem, index: int) -> Sequence[Strategy]:
    """Those of the worker with this index. Branch and bound is left to the first."""
    shop = problem.shop
    if shop.by_unit:
        chosen = [by_unit.anneal, *[annealing.polish] * (not by_unit.can_exchange(problem))]
    elif shop.has_risk or not shop.is_plain:
        chosen = [total.beams, annealing.anneal, annealing.polish, makespan.beams]
        if problem.scenarios is not None and shop.n_jobs > 25:  # too slow there from a cold start
            chosen.remove(annealing.anneal)
        if not (shop.has_risk or shop.has_job_costs or problem.scenarios is not None):
            chosen += [makespan.greedy]
            chosen += [makespan.tours] * (shop.flow == NO_WAIT and shop.n_jobs <= _MOST_TOUR_JOBS)
    elif problem.scenarios is not None:
        chosen = [makespan.beams, annealing.anneal, annealing.polish]
    else:
        chosen = [makespan.beams, makespan.greedy, proofs.prune]
    if shop.rest:
        chosen.insert(0, triggers.set_triggers)
    if index == 0 and proofs.is_small(problem):
        chosen.append(proofs.exhaust)
    return [strategy for strategy in chosen if problem.features <= _HONOURS[strategy]]


def search(
    run: RunState,
    initial: Jobs | None,
    strategies: Callable[[Problem, int], Sequence[Strategy]] = strategies_for,
) -> None:
    shop, given = run.problem.shop, run.best  # the warm start, or else the shop's own order
    run.offer(given)
    for jobs in starts.dispatched(shop):
        if shop.by_unit and run.elapsed >= run.limits.seconds:  # there even a score takes a while
            break
        run.offer(mended(shop, np.concatenate([jobs, given[shop.n_jobs :]])))
    if starts.can_afford_neh(shop):
        binding.neh(run, None)
    if run.best_score == 0 or (shop.n_first == shop.n_jobs and shop.solution_size == shop.n_jobs):
        # There is nothing to choose.
        return
    run.keeps_going()
    problem, start = run.problem, Solution(run.best_score, run.best)
    # Against the clock, workers that share a core would only make each other's beams narrow.
    size = run.workers if run.limits.iterations < ENDLESS else min(run.workers, usable_cores())
    team = [
        Worker(problem, start, rng, strategies(problem, index), BEAM_MEMORY // size)
        for index, rng in enumerate(run.rng.spawn(size))
    ]
    paces = [_Pace(run, worker) for worker in team]
    with ExitStack() as stack:
        for worker in team:
            stack.callback(worker.close)
        while run.keeps_going():
            iterations, until = _next_round(run, size)
            with in_threads([partial(pace.play, iterations, until) for pace in paces[1:]]):
                paces[0].play(iterations, until)
            run.iterations = paces[0].iterations
            best = min((worker.best for worker in team), key=lambda solution: solution.score)
            if is_over := any(worker.proved for worker in team):
                run.bound = best.score
            run.offer(best.jobs, best.score)
            if is_over:  # though a best on samples of the times proves nothing
                return
            for worker in team:
                if best.score < worker.best.score:
                    worker.best = best


def _next_round(run: RunState, team_size: int) -> tuple[int, float]:
    """Its most iterations, and the time at which it ends."""
    limits = run.limits
    if team_size == 1:
        return 1, math.inf
    if limits.iterations < ENDLESS:
        return min(_ROUND_ITERATIONS, limits.iterations - run.iterations), limits.seconds
    return ENDLESS, min(run.elapsed + _ROUND_SECONDS, limits.seconds)


class _Pace:
    """Turns the run's limits into the work that one worker has left."""

    def __init__(self, run: RunState, worker: Worker) -> None:
        self.run, self.worker = run, worker
        self.iterations = 0
        self.started = run.elapsed

    def play(self, iterations: int, until: float) -> None:
        limits = self.run.limits
        for _ in range(iterations):
            now = self.run.elapsed
            if now >= until or self.worker.proved:
                return
            rate = (self.iterations + 2) / (now - self.started + 0.003)
            left = min(limits.iterations - self.iterations, (limits.seconds - now) * rate, 1e9)
            self.worker.iterate(left * ITERATION)
            self.iterations += 1
