"""The strategy that sets, machine by machine, after how much work a break is planned."""

from typing import Any

import numpy as np

from brils._core.shop import ALWAYS, NEVER
from brils._core.steps import Step
from brils.model.solutions import triggers_of
from brils.search.auto.worker import Account, Solution, Tasks, Worker, better


def set_triggers(worker: Worker, account: Account) -> Tasks:
    """Tries one trigger on all machines, then on each, and then on long stretches of one.

    These are the moves that are too wide for the annealer's window.
    """
    problem, rng = worker.problem, worker.rng
    n, m = problem.ticks.counts.shape
    triggers = [NEVER, *range(ALWAYS + 1, ALWAYS + 1 + len(problem.risk_model.thresholds))]
    nothing = Step(rng)  # the worker scores whatever a step leaves

    def with_trigger(start: Solution, trigger: int, where: Any) -> np.ndarray:
        plan = start.jobs.copy()
        triggers_of(plan, problem.shop)[where] = trigger
        return plan

    account.share = 50
    for where in [..., *range(m), *range(m)]:
        for trigger in triggers:
            yield nothing, with_trigger(worker.best, trigger, where)
    while True:
        start = found = worker.best
        spent = account.spent
        for _ in range(2 * m):
            first, last = sorted(rng.integers(-n // 3, n + n // 3, 2).clip(0, n - 1))
            stretch = rng.integers(m), slice(first, last + 1)
            found = better(
                found, (yield nothing, with_trigger(found, rng.choice(triggers), stretch))
            )
        worker.reward(account, start, found, account.spent - spent)
