"""The last step of a search: changes that cost nothing, and make a plan easier to follow."""

import numpy as np
from numpy.typing import NDArray

from brils._core import dispatch
from brils._core.steps import SLICE
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.search.auto.worker import ITERATION
from brils.search.run import RunState

SHARE = 0.08  # of the run
_LEAST_ITERATIONS = 4


def tidied(run: RunState, problem: Problem, solution: Jobs, seconds: float) -> Jobs:
    """With fewer needless breaks and, after a change of plan, nearer to the old order."""
    begun = problem.opening.begun
    if run.limits.seconds + seconds <= 0:  # the limit is too short even for the first schedule
        return solution
    if begun is not None:
        in_order = _twins_in_order(problem, solution, begun.places)
        solution = min(in_order, solution, key=problem.score)
    annealer = dispatch.kernels_for(problem.shop).VectorAnnealer(problem.shop, run.rng)
    budget = int(max(SHARE * run.iterations, _LEAST_ITERATIONS) * ITERATION)
    annealer.aim_to_tidy(None if begun is None else begun.places, budget)
    tidy = solution.copy()
    while run.elapsed < run.limits.seconds + seconds and not annealer.advance(tidy, SLICE):
        pass
    return tidy


def _twins_in_order(problem: Problem, solution: Jobs, places: NDArray[np.int32]) -> Jobs:
    """Identical jobs take their positions in their old order."""
    result, jobs, kinds = solution.copy(), solution[: len(places)], problem.shop.kinds()
    positions = np.flatnonzero((places[jobs] >= 0) & (np.arange(len(jobs)) >= problem.shop.n_first))
    old = jobs[positions]
    result[positions[kinds[old].argsort(kind="stable")]] = old[
        np.lexsort([places[old], kinds[old]])
    ]
    return result
