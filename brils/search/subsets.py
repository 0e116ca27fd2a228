"""Sequences some of a shop's jobs for an outer loop, with no schedule or result to pay for."""

from collections.abc import Sequence
from contextlib import suppress
from time import perf_counter

from numpy.random import default_rng

from brils._core.precedence import mended
from brils.model import checks
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.search.auto import annealing, makespan, proofs, team
from brils.search.auto.worker import Strategy
from brils.search.run import RunState, Stop, limits_for

_BRIEF_ITERATIONS, _BRIEF_SECONDS = 3, 0.004


def solved(
    whole: Problem, jobs: Jobs, seconds: float | None, iterations: int | None, seed: int | None
) -> Jobs:
    started, shop = perf_counter(), whole.instance._subset(jobs) if len(jobs) else whole.instance
    limits = limits_for(started, shop, seconds, iterations, None)
    rng = default_rng(checks.seed(seed))
    if len(jobs) < 2:
        return jobs
    run = RunState(Problem(shop, whole.risk_model, whole.objective), limits, rng, 1, None)
    run.best = mended(run.problem.shop, run.best)
    is_brief = limits.iterations <= _BRIEF_ITERATIONS or limits.seconds <= _BRIEF_SECONDS
    with suppress(Stop):
        team.search(run, run.best, _one_strategy if is_brief else team.strategies_for)
    return jobs[run.best[: len(jobs)]]


def _one_strategy(problem: Problem, index: int) -> Sequence[Strategy]:
    """And any proof. In so brief a search, the others would only just have built their tables."""
    usual = team.strategies_for(problem, index)
    chosen = next((one for one in (makespan.greedy, annealing.anneal) if one in usual), usual[0])
    return [one for one in usual if one in (chosen, proofs.exhaust)]
