import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop
from brils._core.steps import Effort

class Exhaustive(Effort):
    finished: bool
    progress: float
    def __init__(self, shop: Shop, kinds: NDArray[np.int32]) -> None: ...
    def aim(self, record: float, budget: int) -> None: ...
