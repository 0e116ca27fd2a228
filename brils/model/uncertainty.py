"""Times that vary: where scenarios come from, and the problem of least expected cost."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils._core import dispatch
from brils.errors import InputError
from brils.model import checks, durations, fields
from brils.model.checks import Jobs
from brils.model.instance import Instance
from brils.model.problem import Problem
from brils.model.ticks import EXACT, RESOLUTION, Ticks, divisions_for, to_ticks

if TYPE_CHECKING:
    from numpy.random import Generator

MAX_CV = 10
_ROUGH = 0.07  # the mean deviation, as a share of the mean time, from which another guide is better


@dataclass(frozen=True)
class LogNormal:
    """Each time varies on its own, with its nominal value as the mean.

    Args:
        cv: The standard deviation over the mean: at 0.1, two times in three are within 10%.
    """

    cv: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "cv", checks.amount(self.cv, "cv"))
        if self.cv > MAX_CV:
            raise InputError(f"cv is {self.cv:g}, and the limit is {MAX_CV}: 15% is written 0.15")


Uncertainty: TypeAlias = LogNormal | ArrayLike
Source: TypeAlias = LogNormal | NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Scenarios:
    """`counts` is samples x jobs x machines, in the same ticks as the nominal times."""

    nominal: Ticks
    counts: NDArray[np.int64]

    def fitting(self, length: float) -> "Scenarios":
        """In ticks of which this length is a whole number, unless they are very fine already."""
        ticks = float(self.nominal.measure(length))
        finer = min(divisions_for(ticks), max(1, RESOLUTION // max(int(self.counts.max()), 1)))
        return self if finer == 1 else Scenarios(self.nominal.finer(finer), self.counts * finer)


def checked(uncertainty: Any, instance: Instance) -> Source:
    if isinstance(uncertainty, LogNormal):
        return uncertainty
    fields.check_durations(instance, "uncertainty", uncertainty)
    given = durations.cells_of(uncertainty, 3, "uncertainty")
    if given.shape[1:] != instance.times.shape or not given.size:
        found = f"of shape {given.shape}" if given.ndim else checks.describe(uncertainty)
        raise InputError(
            f"uncertainty must be a LogNormal, or numbers of shape (samples, {instance.n_jobs}, "
            f"{instance.n_machines}), not {found}"
        )
    return durations.times(
        given, lambda sample, *cell: f"in scenario {sample}, the time of {instance._place(*cell)}"
    )


def draw(law: LogNormal, instance: Instance, count: int, rng: "Generator", ticks: int) -> Scenarios:
    """In ticks so fine that the mean operation has at least about `ticks` of them."""
    coarse = instance._ticks
    parts = max(1, int(ticks / max(coarse.counts.mean(), 1)))
    nominal = coarse.finer(parts // 60 * 60 or parts)  # so that the usual breaks are whole
    variance = math.log1p(law.cv**2)
    times = rng.standard_normal((count, *nominal.counts.shape))
    times *= math.sqrt(variance)
    times -= variance / 2
    np.exp(times, out=times)
    times *= nominal.counts
    np.maximum(np.rint(times, out=times), nominal.counts > 0, out=times)
    if times.sum(axis=(1, 2)).max() >= EXACT:
        raise InputError("the times have too many digits to vary so much: round them")
    return Scenarios(nominal, times.astype(np.int64))


def given(times: NDArray[np.float64], instance: Instance) -> Scenarios:
    joint = to_ticks(np.concatenate([instance.times, *times]))
    if instance.release or instance.due or instance.changeovers or instance.calendar:
        joint = joint.dividing(np.array([float(instance._ticks.unit)]))
    nominal, counts = np.split(joint.counts, [instance.n_jobs])
    return Scenarios(Ticks(nominal, joint.unit, joint.tolerance), counts.reshape(times.shape))


class UncertainProblem(Problem):
    """Scores a sequence by its mean over fixed scenarios, with tau at its nominal value."""

    can_prove = False

    def __init__(self, plain: Problem, scenarios: Scenarios) -> None:
        super().__init__(
            plain.instance,
            plain.risk_model,
            plain.objective,
            ticks=scenarios.nominal,
            scenarios=scenarios.counts,
            opening=plain.opening,
        )
        self.scenarios = scenarios.counts
        self.scoring_work = scenarios.counts.size
        self._scorer = dispatch.kernels_for(self.shop).ScenarioScorer(self.shop, scenarios.counts)
        # A beam sees only nominal times. So that it counts on no gap or period that a little noise
        # would spoil, it is shown a stricter model.
        noise = float(np.abs(scenarios.counts[:8] - self.ticks.counts).mean())
        if self.guide_family == "risk":
            self.guide_family = "calm" if noise < _ROUGH * self.ticks.counts.mean() else "rough"
        self.guide_shop = self.shop.replace(
            thresholds=np.maximum(self.thresholds - int(noise), 0),
            longest_gap=min(self.longest_gap + int(1.5 * noise), self.shop.horizon),
        )

    def score(self, solution: Jobs) -> float:
        makespans, risks, job_costs = self._scorer.score(solution)
        return math.fsum((makespans + risks + job_costs).tolist()) / len(risks)
