import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop

class Coster:
    def __init__(self, shop: Shop, numerator: float, denominator: float) -> None: ...
    def cost(self, values: object, /) -> float | None: ...

def distinct_jobs(values: object, n_jobs: int) -> NDArray[np.int32] | None: ...
