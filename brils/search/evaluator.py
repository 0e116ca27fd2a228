"""Exact costs of sequences, for use inside another optimiser or a part of ours."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from brils._core import dispatch, timetable
from brils._core.descent import Descent
from brils._core.interfaces import ScoreInserter
from brils._core.precedence import allowed
from brils._core.sequences import Coster
from brils._core.shop import Shop
from brils._core.steps import Step, finish
from brils.errors import InputError
from brils.model import checks, precedence
from brils.model.instance import Instance
from brils.model.objective import Objective, ObjectiveName
from brils.model.problem import Problem
from brils.model.risk import RiskModel

T = TypeVar("T")


class Evaluator:
    """Exact costs of whole and partial sequences. Several threads may use it at once.

    A sequence is a list or an integer array of distinct jobs, by number or by name. It need not
    have them all: a partial one is costed with the whole shop's tau. One that has both jobs of a
    pair of `before`, the wrong way round, costs infinity.

    Args:
        instance: The shop.
        objective: A name or an `Objective`, as for `solve`.
        risk_model: What wears the machines. Default: the paper's model.
    """

    def __init__(
        self,
        instance: Instance,
        *,
        objective: ObjectiveName | Objective = "total",
        risk_model: RiskModel | None = None,
    ) -> None:
        self._problem = problem = Problem(instance, risk_model, objective)
        self._shop = shop = problem.shop
        self._quick_cost = Coster(shop, problem.numerator, problem.denominator).cost
        self._scorers = _Pool(shop, dispatch.scorer_for)
        self._batch_scorers = _Pool(shop, dispatch.kernels_for(shop).BatchScorer)
        self._inserters = _Pool(shop, dispatch.inserter_for)
        self._descents = _Pool(shop, _descent)

    @property
    def instance(self) -> Instance:
        return self._problem.instance

    def cost(self, sequence: Iterable[int | str]) -> float:
        """The cost of one sequence."""
        cost = self._quick_cost(sequence)
        if cost is None:
            cost = self._quick_cost(self._jobs(sequence, "the sequence"))
            assert cost is not None
        return cost

    def costs(self, sequences: Iterable[Iterable[int | str]]) -> NDArray[np.float64]:
        """The cost of each row. A 2-D integer array is the fastest."""
        table = self._table(sequences)
        scores, scorer = np.empty(len(table)), self._batch_scorers.take()
        stopped_at = scorer.score(np.require(table, np.int64, ["C", "A"]), scores)
        self._batch_scorers.give_back(scorer)
        if stopped_at < len(table):
            self._jobs(table[stopped_at], f"sequence {stopped_at}")
        if self._shop.has_pairs:
            scores[~allowed(self._shop, np.require(table, np.int32, "C"))] = np.inf
        return self._problem.costs(scores)

    def timetables(
        self, sequences: Iterable[Iterable[int | str]]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The start and the end of every operation, each as sequences x jobs x machines.

        Jobs stand by number, so `end[:, :, -1]` has their completions. One that a sequence leaves
        out has NaN. The pairs of `before` are not checked.
        """
        table, unit = self._table(sequences), self._problem.ticks.unit
        times = np.empty((2, len(table), *self.instance.times.shape))
        rows = np.require(table, np.int64, ["C", "A"])
        stopped_at = timetable.run_all(self._shop, rows, times, unit.numerator, unit.denominator)
        if stopped_at < len(table):
            self._jobs(table[stopped_at], f"sequence {stopped_at}")
        return times[0], times[1]

    def insertion_costs(self, partial: Iterable[int | str], job: int | str) -> NDArray[np.float64]:
        """The cost with `job` put at each position from 0 to len(partial)."""
        jobs = self._jobs(partial, "the partial sequence")
        job = checks.named_job(job, self.instance._job_numbers, "the job to insert")
        scorer = self._scorers.take()
        costs = scorer.costs(jobs, job, self._problem.numerator, self._problem.denominator)
        self._scorers.give_back(scorer)
        if costs is None:
            raise InputError(f"job {job} is already in the partial sequence")
        return costs

    def improve(self, sequence: Iterable[int | str]) -> tuple[list[int], float]:
        """Move jobs to their best places until no move lowers the cost. Nothing is random."""
        jobs, step = self._jobs(sequence, "the sequence"), self._descents.take()
        precedence.check_order(self.instance, jobs, "the sequence")
        if len(jobs) > 1:
            finish(step, jobs)
        self._descents.give_back(step)
        return jobs.tolist(), self.cost(jobs)

    def solve(
        self,
        jobs: Iterable[int | str],
        *,
        time_limit: float | None = None,
        iterations: int | None = None,
        seed: int | None = None,
    ) -> tuple[list[int], float]:
        """The best order that "auto" finds for some of the jobs, and its cost.

        It starts from the order given, and is never worse. The limits are those of `brils.solve`.
        """
        from brils.search.subsets import solved

        sequence = solved(self._problem, self._jobs(jobs, "jobs"), time_limit, iterations, seed)
        return sequence.tolist(), self.cost(sequence)

    def __reduce__(self) -> tuple[Any, ...]:
        problem = self._problem
        make = partial(type(self), objective=problem.objective, risk_model=problem.risk_model)  # type: ignore[arg-type]
        return make, (problem.instance,)

    def _jobs(self, sequence: object, what: str) -> checks.Jobs:
        return self.instance._sequence(sequence, what)

    def _table(self, sequences: Any) -> NDArray[Any]:
        """Integers in rows. Those of an array are left for the kernel to check."""
        if type(sequences) is np.ndarray and sequences.ndim == 2 and sequences.dtype.kind in "iu":
            return sequences
        if hasattr(sequences, "columns"):
            return self._table(np.asarray(sequences))
        listed = checks.items(sequences, "sequences")
        rows = [self._jobs(row, f"sequence {number}") for number, row in enumerate(listed)]
        for number, row in enumerate(rows):
            if len(row) != len(rows[0]):
                raise InputError(f"sequence {number} has {len(row)} jobs, not {len(rows[0])}")
        return np.array(rows, ndmin=2)[: len(rows)]


class _Pool(Generic[T]):
    """Kernels own scratch memory, so a thread takes one for itself while it works."""

    def __init__(self, shop: Shop, make: Callable[[Shop], T]) -> None:
        self._make = partial(make, shop)
        self._idle: list[T] = []
        self.give_back = self._idle.append

    def take(self) -> T:
        try:
            return self._idle.pop()
        except IndexError:
            return self._make()


def _descent(shop: Shop) -> Step:
    if shop.has_risk:
        return Descent(ScoreInserter(dispatch.scorer_for(shop)))
    return Descent(dispatch.inserter_for(shop))
