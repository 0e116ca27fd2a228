"""Exact costs of sequences, for use inside another optimiser or a part of ours."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from brils._core import dispatch
from brils._core.interfaces import InsertionScorer
from brils.errors import InputError
from brils.model import checks
from brils.model.instance import Instance
from brils.model.problem import Problem
from brils.model.risk import RiskModel


class Evaluator:
    """Costs under one objective. A partial sequence is costed with the whole shop's tau."""

    def __init__(
        self, instance: Instance, *, objective: str = "total", risk_model: RiskModel | None = None
    ) -> None:
        self._problem = Problem(instance, risk_model, objective)
        self._idle_scorers: list[InsertionScorer] = []  # a thread takes one while it works

    @property
    def instance(self) -> Instance:
        return self._problem.instance

    def cost(self, sequence: Iterable[int]) -> float:
        """The cost of a whole or partial sequence."""
        jobs = checks.partial_sequence(sequence, self.instance.n_jobs, "the sequence")
        return self._problem.cost(self._problem.shop.score(jobs))

    def insertion_costs(self, partial: Iterable[int], job: int) -> NDArray[np.float64]:
        """The cost with `job` put at each position from 0 to len(partial)."""
        shop = self._problem.shop
        jobs = checks.partial_sequence(partial, shop.n_jobs, "the partial sequence")
        job = checks.job(job, shop.n_jobs, "the job to insert")
        if np.count_nonzero(jobs == job):
            raise InputError(f"job {job} is already in the partial sequence")
        try:
            scorer = self._idle_scorers.pop()
        except IndexError:
            scorer = dispatch.kernels_for(shop).VectorScorer(shop)
        scores = scorer.scores(jobs, job)
        self._idle_scorers.append(scorer)
        return self._problem.costs(scores)
