import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop

def run(
    shop: Shop, solution: NDArray[np.int32]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...
def run_all(
    shop: Shop,
    sequences: NDArray[np.int64],
    times: NDArray[np.float64],
    numerator: float,
    denominator: float,
) -> int: ...
