"""The variant of a search under uncertain times."""

import math
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING

import numpy as np

from brils.errors import InputError
from brils.model import uncertainty
from brils.model.problem import Problem
from brils.model.result import Result
from brils.model.simulation import simulated
from brils.model.uncertainty import LogNormal, UncertainProblem, Uncertainty
from brils.search.run import RunState
from brils.search.variants import Variant

if TYPE_CHECKING:
    from numpy.random import Generator

_SAMPLING_SECONDS = 4e-8  # for each time drawn
_SAMPLING_SHARE = 0.04  # of the time limit: once for the search, and once for the report
_REPORT_TO_DRAW = 3  # a sample takes this much longer to simulate than only to draw
_MOST_CLOSING_SHARE = 0.2  # of the time limit, so that a stall in the draw costs the search little
_LEAST_SECONDS = 7e-7  # for each operation, that the least samples take; less 30 ms of grace
_MOST_TIMES = 2**22
_MOST_SEARCH_SAMPLES, _LEAST_SAMPLES = 512, 4
_SEARCH_TICKS = 400  # in the mean operation; fine enough, and often within 16-bit lanes


class WithUncertainty(Variant):
    """The search and the report have samples of their own: of given scenarios, half each.

    The time left for the report follows from how fast this machine drew those of the search.
    A limit too short for any, on a large shop, leaves the nominal times, and two to report on.
    """

    def __init__(
        self, plain: Problem, given: Uncertainty, seconds: float, rng: "Generator"
    ) -> None:
        instance, size = plain.instance, plain.instance.times.size
        source = uncertainty.checked(given, instance)
        times = min(seconds * _SAMPLING_SHARE / _SAMPLING_SECONDS, _MOST_TIMES)
        self._samples = max(min(math.floor(times / size), 10_000), _LEAST_SAMPLES)
        for_search = min(self._samples, _MOST_SEARCH_SAMPLES)
        self._described: LogNormal | dict[str, int]
        if is_rushed := seconds + 0.03 < _LEAST_SECONDS * size:
            self._samples, for_search = 2, 0
        started = perf_counter()
        if isinstance(source, LogNormal):
            draw = partial(uncertainty.draw, source, instance, for_search, rng, _SEARCH_TICKS)
            self._fresh: uncertainty.Source = source
            self._described = source
        elif len(source) < 2 * _LEAST_SAMPLES:
            raise InputError(
                f"solve needs {2 * _LEAST_SAMPLES} scenarios at least, for it keeps half of them "
                f"to report on, and there are {len(source)}"
            )
        else:
            order = rng.permutation(len(source))
            draw = partial(uncertainty.given, source[order[::2][:for_search]], instance)
            self._fresh = source[order[1::2][: self._samples]]
            self._described = {"scenarios": len(source)}
        if is_rushed:
            plain.can_prove = False
            super().__init__(plain, seconds)
            self.closing_seconds += _LEAST_SECONDS * size / 4
        else:
            scenarios = draw()
            per_sample = _REPORT_TO_DRAW * (perf_counter() - started) / len(scenarios.counts)
            super().__init__(UncertainProblem(plain, scenarios), seconds)
            most = max(_MOST_CLOSING_SHARE * seconds, _LEAST_SECONDS * size / 2)
            self.closing_seconds += min(per_sample * self._samples, most)
        self._seed = int(rng.integers(2**63))

    def result(self, run: RunState, algorithm: str, seed: int, reason: str) -> Result:
        result = super().result(run, algorithm, seed, reason)
        rests = np.zeros((1, 1))  # a sequence's own timetable has none
        outcome = simulated(result.schedule, self._fresh, self._samples, self._seed, rests, None)
        return replace(
            result,
            uncertainty=self._described,
            expected_total_cost=outcome.mean,
            confidence_interval=outcome.confidence_interval,
            runtime=run.elapsed,
        )
