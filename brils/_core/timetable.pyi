import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop

def run(
    shop: Shop, solution: NDArray[np.int32]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...
