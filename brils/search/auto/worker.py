"""One thread's search: it deals its work out among strategies, by their shares."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils._core.steps import Effort, Step
from brils.model.checks import Jobs
from brils.model.problem import Problem

if TYPE_CHECKING:
    from numpy.random import Generator as Random

ITERATION = 3_000_000  # of counted work: a millisecond or so
_HANDOVER = 60_000  # what Python spends on a task, in the same unit


class Solution(NamedTuple):
    score: float
    jobs: Jobs


def better(old: Solution, new: Solution) -> Solution:
    return new if new.score < old.score else old


# A strategy is a generator. It yields a step with the sequence to apply it to, and gets the result.
# A sequence of fewer jobs than the shop has is the strategy's own affair, and comes back unscored.
Task: TypeAlias = tuple[Step, Jobs]
Tasks: TypeAlias = Generator[Task, Solution, None]
Strategy: TypeAlias = Callable[["Worker", "Account"], Tasks]


class Account:
    """A strategy's claim on its worker's time.

    A strategy either sets its `share` itself, or is a *rival*: it reports its own best `record`,
    and its share fades with the distance to the best rival's.
    """

    def __init__(self, worker: "Worker", strategy: Strategy) -> None:
        self.share = 1.0
        self.least = 0.02  # that its share falls to
        self.weight = 1.0  # a rival's share while it leads
        self.prospective_weight = 1.0  # and while it is only expected to
        self.record = math.inf
        self.expected_gain = 0.0  # from far more work
        self.spent = 0
        self.turn = 0.0  # work divided by share; the lowest goes next
        self.tasks = strategy(worker, self)
        self.task: Task | None = None
        self.latest: Solution | None = None  # what the task has made of its sequence so far


class Worker:
    def __init__(
        self,
        problem: Problem,
        start: Solution,
        rng: "Random",
        strategies: Sequence[Strategy],
        memory_cap: int,
    ) -> None:
        self.problem, self.rng, self.memory_cap = problem, rng, memory_cap
        self.best = start
        self.proved = False
        self.work_left = 0.0  # as its team last estimated
        self.mean_time = max(float(problem.ticks.counts.mean()), 1e-3)
        self.kinds = problem.shop.kinds()
        self.is_order_book = _is_order_book(problem.ticks.counts)
        self._accounts = [Account(self, strategy) for strategy in strategies]
        self._credit = 0

    def iterate(self, work_left: float) -> None:
        """Do one iteration's work. `work_left` includes it."""
        self.work_left = work_left
        self._credit += ITERATION
        while self._credit > 0 and not self.proved:
            account = min(self._accounts, key=lambda account: account.turn)
            work = self._advance(account)
            account.spent += work
            account.turn += work / account.share
            self._credit -= work
            self.work_left -= work

    def close(self) -> None:
        """Free the beams now. The strategies refer to their worker, which would delay that."""
        for account in self._accounts:
            account.tasks.close()
            account.task = None
        self._accounts.clear()

    def allowance(self, account: Account) -> float:
        """The work that a strategy can still count on."""
        return max(self.work_left, 0) * account.share / sum(a.share for a in self._accounts)

    def next_length(self, account: Account, least: float, growth: float) -> int:
        """Lengths that grow, so that there is always a recent answer, and that end on time."""
        length, allowance = max(least, growth * account.spent), 0.95 * self.allowance(account)
        if allowance < (1 + growth / 2) * length:
            length = allowance
        elif allowance < (2 + growth) * length:
            length = max(least, allowance / (2 + growth))
        return int(max(length, _HANDOVER))

    def report(self, account: Account, score: float, expected_gain: float = 0) -> None:
        """Enter a rival's result. At 0.3% behind its share is a quarter, and at 1% a twentieth.

        `expected_gain` would come from far more work, and counts while such work is still ahead.
        """
        account.record, account.expected_gain = min(account.record, score), expected_gain
        rivals = [rival for rival in self._accounts if rival.record < math.inf]
        lead, left = min(rival.record for rival in rivals), max(self.work_left, 0)
        for rival in rivals:
            expected = rival.record - rival.expected_gain * left / (left + 8 * rival.spent)
            by_record = rival.weight * _fading(rival.record / lead - 1)
            by_prospect = rival.prospective_weight * _fading(expected / lead - 1)
            rival.share = max(rival.least, by_record, by_prospect)

    def reward(self, account: Account, start: Solution, found: Solution, length: int) -> None:
        """Set the share of a strategy that improves the best, by its gain for `length` of work.

        It has the whole share at 0.3% for all the work so far. Early gains count for less, since
        a wider beam is likely to overtake them.
        """
        spent = sum(account.spent for account in self._accounts)
        gain = 1 - found.score / start.score if found.score <= self.best.score else 0
        lateness = max(spent / (spent + max(self.work_left, 0)), 0.2)
        payoff = min(gain / 0.003 * spent / length, 2) * lateness**2
        account.share = min(max((account.share + payoff) / 2, account.least), 1)

    def _advance(self, account: Account) -> int:
        if account.task is None:
            is_first = account.latest is None
            step, jobs = account.tasks.send(account.latest)  # type: ignore[arg-type]
            account.task = step, jobs.copy()
            account.latest = Solution(math.inf, jobs[:0])
            if is_first:  # it has just built its tables
                return _HANDOVER + 100 * self.problem.ticks.counts.size
        (step, jobs), problem = account.task, self.problem
        if isinstance(step, Effort):
            step.budget = int(min(step.budget, 0.97 * self.allowance(account)))
        before = step.spent
        if step.advance(jobs, self._credit):
            account.task = None
        assert account.latest is not None
        size = problem.shop.solution_size
        is_whole = len(jobs) >= size
        if account.latest.jobs.tobytes() != jobs.tobytes():
            account.latest = Solution(problem.score(jobs) if is_whole else math.inf, jobs.copy())
            self.best = better(self.best, account.latest)
            self.proved |= self.best.score == 0
        scoring = problem.scoring_work * min(len(jobs), size) // size
        return step.spent - before + _HANDOVER + scoring


def _is_order_book(times: NDArray[np.int64]) -> bool:
    """Whether a job that is long on one machine tends to be long on all.

    Long jobs then set the shape of the whole schedule, which a beam cannot foresee.
    """
    apart, together = float(times.var(axis=0).sum()), float(times.sum(axis=1).var())
    return bool(together > apart * (1 + 0.3 * (times.shape[1] - 1)) * (1 + 1e-9))


def _fading(gap: float) -> float:
    return 1 / (1 + max(gap, 0) / 0.003) ** 2
