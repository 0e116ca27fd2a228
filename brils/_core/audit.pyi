import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop

CHANGEOVER: int
CHANGEOVER_START: int
FREE: int
EARLIEST: int
DEPARTURE: int

def spans(shop: Shop, given: NDArray[np.float64]) -> NDArray[np.float64]: ...
def limits(
    shop: Shop,
    orders: NDArray[np.int32],
    units: NDArray[np.int64],
    starts: NDArray[np.float64],
    ends: NDArray[np.float64],
    now: float,
) -> NDArray[np.float64]: ...
def find_periods(
    shop: Shop,
    orders: NDArray[np.int32],
    units: NDArray[np.int64],
    starts: NDArray[np.float64],
    min_break: float,
    tolerance: float,
    most: int,
) -> NDArray[np.float64] | None: ...
