import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop

def earliest_starts(shop: Shop, sequence: NDArray[np.int32]) -> NDArray[np.float64]: ...
def find_periods(
    shop: Shop,
    sequence: NDArray[np.int32],
    starts: NDArray[np.float64],
    min_break: float,
    tolerance: float,
) -> NDArray[np.float64]: ...
