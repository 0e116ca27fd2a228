"""Scores that no sequence can beat."""

import numpy as np

from brils.model.problem import Problem


def lower_bound(problem: Problem) -> float:
    return _makespan_bound(problem) * problem.scale + _risk_bound(problem)


def _makespan_bound(problem: Problem) -> int:
    """The longest job, or a machine's load with the shortest way to it and from it."""
    times = problem.ticks.counts
    through = times.cumsum(axis=1)
    before, after = through - times, through[:, -1:] - through
    by_machine = before.min(axis=0) + times.sum(axis=0) + after.min(axis=0)
    return int(max(by_machine.max(), through.max()))


def _risk_bound(problem: Problem) -> float:
    """The first machine never waits; on the others, at best each operation stands alone."""
    times = problem.ticks.counts
    machines = np.arange(times.shape[1])
    first = problem.risk_scores(machines[:1], times[:, :1].sum(axis=0))
    return float(first.sum() + problem.risk_scores(machines[1:], times[:, 1:]).sum())
