import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop
from brils._core.steps import Acceptance, Step

class Walk:
    candidate: NDArray[np.int32]
    candidate_score: float
    iterations: int
    def __init__(
        self, shop: Shop, start: NDArray[np.int32], perturb: Step, improve: Step, accept: Acceptance
    ) -> None: ...
    def advance(self, work: int, last_iteration: int, record: float) -> bool: ...
