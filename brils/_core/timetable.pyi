import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop

START: int
EARLIEST: int
CHANGEOVER: int
DEPARTURE: int

def run(
    shop: Shop, sequence: NDArray[np.int32], given: NDArray[np.float64] | None = None
) -> NDArray[np.float64]: ...
def find_periods(
    shop: Shop,
    sequence: NDArray[np.int32],
    starts: NDArray[np.float64],
    min_break: float,
    tolerance: float,
) -> NDArray[np.float64]: ...
