"""What a part of an iterated local search, or a stopping rule, must look like."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from numpy.random import Generator

    from brils.search.evaluator import Evaluator
    from brils.search.run import Progress


class Construction(Protocol):
    """What `construct=` takes."""

    def __call__(self, evaluator: "Evaluator", rng: "Generator", /) -> Iterable[int | str]:
        """A first sequence of all the jobs."""


class Move(Protocol):
    """What `perturb=` and `improve=` take."""

    def __call__(
        self, sequence: list[int], evaluator: "Evaluator", rng: "Generator", /
    ) -> Iterable[int | str]:
        """A perturbation or a local search. The list is the part's own to change."""


class Acceptance(Protocol):
    """A rule of your own. `accept=` also takes `Demon` and `Metropolis`, which are not called."""

    def __call__(self, candidate_cost: float, current_cost: float, rng: "Generator", /) -> bool:
        """Whether the search goes on from the candidate."""


class Cost(Protocol):
    """What `cost=` takes, and `solve` as its `objective`."""

    def __call__(self, sequence: list[int], /) -> float:
        """What to minimise, in place of the objective. Infinity forbids the sequence."""


class StoppingRule(Protocol):
    """What `solve` takes as `stop`."""

    def __call__(self, progress: "Progress", /) -> bool:
        """Whether the run ends now."""
