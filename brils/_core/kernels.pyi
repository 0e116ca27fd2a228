# The stub of every build of the vector kernels; those named for a build re-export it.

import numpy as np
from numpy.typing import NDArray

from brils._core.interfaces import Inserter, InsertionScorer
from brils._core.shop import Shop
from brils._core.steps import Effort

class VectorInserter(Inserter):
    def __init__(self, shop: Shop) -> None: ...

class VectorScorer(InsertionScorer):
    def __init__(self, shop: Shop) -> None: ...

class MakespanScorer(InsertionScorer):
    def __init__(self, shop: Shop) -> None: ...

class TailScorer(InsertionScorer):
    def __init__(self, shop: Shop) -> None: ...

class BatchScorer:
    def __init__(self, shop: Shop) -> None: ...
    def score(self, sequences: NDArray[np.int64], scores: NDArray[np.float64]) -> int: ...

class ScenarioScorer:
    def __init__(self, shop: Shop, scenarios: NDArray[np.int64]) -> None: ...
    def score(
        self,
        sequence: NDArray[np.int32],
        rests: NDArray[np.int64] | None = None,
        placements: NDArray[np.int32] | None = None,
    ) -> NDArray[np.float64]: ...

class VectorAnnealer(Effort):
    def __init__(
        self,
        shop: Shop,
        generator: np.random.Generator,
        scenarios: NDArray[np.int64] | None = None,
        n_scorers: int = 1,
    ) -> None: ...
    def aim(self, hot: float, cold: float, budget: int) -> None: ...
    def aim_to_tidy(self, places: NDArray[np.int32] | None, budget: int) -> None: ...
    @property
    def tracked_score(self) -> float: ...
    def changes(
        self,
        sequence: NDArray[np.int32],
        blocks: list[tuple[int, int, int, int]],
        machine: int = -1,
        trigger: int = 0,
    ) -> list[float]: ...
