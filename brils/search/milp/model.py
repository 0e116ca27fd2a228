"""Equations 1 to 13 of Ferrer et al., made linear. All times are in ticks.

i is a position, j a job, k a machine and h a band. In names they count from 1, as in the paper.
"""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from brils._core import timetable
from brils.errors import InputError
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.search.milp.program import Program, Terms

MAX_JOBS, MAX_OPERATIONS = 100, 1000
# A solver takes a binary within 1e-6 of 0 for 0. Times the horizon, that must stay below a tick.
MAX_HORIZON = 500_000


def check_fit(problem: Problem) -> None:
    problem.require(frozenset(), "the MILP", 'use the algorithm "auto"')
    n, m = problem.ticks.counts.shape
    if n > MAX_JOBS or n * m > MAX_OPERATIONS:
        raise InputError(
            f"this shop of {n} jobs x {m} machines is too large for the MILP, whose limits are "
            f'{MAX_JOBS} jobs and {MAX_OPERATIONS:,} operations: use the algorithm "auto"'
        )
    if problem.shop.horizon > MAX_HORIZON:
        raise InputError(
            f"the times are too fine for the MILP's tolerances: a schedule may take "
            f"{problem.shop.horizon:,} ticks, and the limit is {MAX_HORIZON:,}. "
            'Round the times, or use the algorithm "auto"'
        )


def _name(letter: str, *indices: int) -> str:
    return "_".join([letter, *(str(index + 1) for index in indices)])


class Model(Program):
    """x: job j is at position i.     p: the time of that position on machine k.
    v: machine k's idle time before it.   w: its wait for machine k + 1.   y: machine k idles.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self._problem, self._times = problem, problem.ticks.counts
        self._n, self._m = n, m = self._times.shape
        self.x = np.array([[self.binary(_name("x", i, j)) for j in range(n)] for i in range(n)])
        self._p: dict[tuple[int, int], int] = {}
        self._v: dict[tuple[int, int], int] = {}
        self._w: dict[tuple[int, int], int] = {}
        self._y: dict[tuple[int, int], int] = {}
        # A machine idles for no longer than the job takes to reach it.
        self._longest_idle = (self._times.cumsum(axis=1) - self._times).max(axis=0)
        self._assign()
        self._flow()
        if problem.shop.has_risk:
            self._start_early()
            for k in range(m):
                self._price_periods(k)

    def start_from(self, jobs: Jobs) -> dict[int, float]:
        """The binaries that fix a sequence's schedule, from which a solver soon finds the rest."""
        starts = timetable.run(self._problem.shop, jobs)[0][jobs]
        idles = starts[1:] > (starts + self._times[jobs])[:-1]
        values = dict(zip(self.x.flat, np.eye(self._n)[jobs].flat, strict=True))
        return values | {column: float(idles[i - 1, k]) for (i, k), column in self._y.items()}

    def sequence_of(self, solution: ArrayLike) -> Jobs:
        return np.array(np.asarray(solution)[self.x].argmax(axis=1), dtype=np.int32)

    def _cost_of_time(self, k: int) -> float:
        """The last machine's work and idle time add up to the makespan."""
        return self._problem.shop.makespan_price / self._problem.scale if k == self._m - 1 else 0

    def _assign(self) -> None:
        """Equations 2 to 4."""
        for i in range(self._n):
            self.equal(_name("position", i), dict.fromkeys(self.x[i], 1), 1)
            self.equal(_name("job", i), dict.fromkeys(self.x[:, i], 1), 1)
        for i, (k, times) in product(range(self._n), enumerate(self._times.T)):
            p = self._p[i, k] = self.variable(_name("p", i, k), times.max(), self._cost_of_time(k))
            chosen = dict(zip(self.x[i][times > 0], -times[times > 0], strict=True))
            self.equal(_name("time", i, k), {p: 1, **chosen}, 0)

    def _flow(self) -> None:
        """Equations 1 and 5 to 8. The first job never waits, and the first machine never idles."""
        p, v, w, horizon = self._p, self._v, self._w, self._problem.shop.horizon
        for i, k in product(range(self._n), range(self._m)):
            v[i, k] = self.variable(_name("v", i, k), self._longest_idle[k], self._cost_of_time(k))
            if k < self._m - 1:
                w[i, k] = self.variable(_name("w", i, k), horizon if i else 0)
        for k in range(1, self._m):
            self.equal(_name("first", k), {v[0, k]: 1} | {p[0, r]: -1 for r in range(k)}, 0)
        for i, k in product(range(self._n - 1), range(self._m - 1)):
            left = dict.fromkeys([v[i + 1, k], p[i + 1, k], w[i + 1, k]], 1)
            right = dict.fromkeys([w[i, k], p[i, k + 1], v[i + 1, k + 1]], -1)
            self.equal(_name("flow", i, k), {**left, **right}, 0)

    def _start_early(self) -> None:
        """Not in the paper: a machine idles, or the job has waited for it, but never both."""
        for i, k in product(range(1, self._n), range(1, self._m)):
            y = self._y[i, k] = self.binary(_name("y", i, k))
            # The job waits at most for the i jobs before it to get through this machine.
            wait = np.sort(self._times[:, k])[-i:].sum()
            self.at_most(_name("idles", i, k), {self._v[i, k]: 1, y: -self._longest_idle[k]}, 0)
            self.at_most(_name("waits", i, k), {self._w[i, k - 1]: 1, y: wait}, wait)

    def _breaks(self, k: int) -> dict[int, int]:
        """b: a break comes before position i. A break never costs, so it need only be allowed.

        r: the rest so far, which is the idle time, carried on across operations of no length.
        """
        least, skips = self._problem.longest_gap + 1, self._times[:, k] == 0
        breaks: dict[int, int] = {}
        before = None
        for i in range(1, self._n):
            rest = v = self._v[i, k]
            if skips.any():
                rest = self.variable(_name("r", i, k), least)
                carried: Terms = {} if before is None else {before: -1}
                self.at_most(_name("rests", i, k), {rest: 1, v: -1, **carried}, 0)
                skipped = dict.fromkeys(self.x[i - 1][skips], -least)
                self.at_most(_name("carries", i, k), {rest: 1, v: -1, **skipped}, 0)
                before = rest
            is_any_gap = least == 1 and not skips.any()
            breaks[i] = self._y[i, k] if is_any_gap else self.binary(_name("b", i, k))
            self.at_most(_name("break", i, k), {breaks[i]: least, rest: -1}, 0)
        return breaks

    def _price_periods(self, k: int) -> None:
        """Equations 10 to 13. A period pays a band's price on each of its operations.

        t: the period's work up to position i.   u: the period ends above threshold h.
        c: the operation's time if so, and otherwise 0.
        """
        problem, p = self._problem, self._p
        load, longest = self._times[:, k].sum(), self._times[:, k].max()
        bands = [
            (h, threshold, price / problem.scale)
            for h, (threshold, price) in enumerate(
                zip(problem.thresholds[k], problem.prices[k], strict=True)
            )
            if price > 0 and threshold < load
        ]
        if k == 0 or not bands:  # one period, whatever the sequence
            risk = self.variable(_name("t", 0, k), load, sum(price for *_, price in bands))
            return self.equal(_name("period", 0, k), {risk: 1}, load)
        breaks = self._breaks(k)
        most = np.sort(self._times[:, k])[::-1].cumsum()
        t = [self.variable(_name("t", i, k), most[i]) for i in range(self._n)]
        for i in range(self._n):
            self.at_most(_name("opens", i, k), {p[i, k]: 1, t[i]: -1}, 0)
            if i:
                terms = {t[i - 1]: 1, p[i, k]: 1, t[i]: -1, breaks[i]: -most[i - 1]}
                self.at_most(_name("period", i, k), terms, 0)
        for h, threshold, price in bands:
            u = [self.binary(_name("u", i, k, h)) for i in range(self._n)]
            for i in range(self._n):
                c = self.variable(_name("c", i, k, h), longest, price)
                above = {t[i]: 1, u[i]: -max(most[i] - threshold, 0)}
                self.at_most(_name("above", i, k, h), above, threshold)
                self.at_most(_name("pays", i, k, h), {p[i, k]: 1, c: -1, u[i]: longest}, longest)
                if i:
                    self.at_most(_name("same", i, k, h), {u[i]: 1, u[i - 1]: -1, breaks[i]: -1}, 0)
