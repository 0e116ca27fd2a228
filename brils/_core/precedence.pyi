import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop

def mended(shop: Shop, solution: NDArray[np.int32]) -> NDArray[np.int32]: ...
def allowed(shop: Shop, sequences: NDArray[np.int32]) -> NDArray[np.bool_]: ...
