import numpy as np
from numpy.typing import NDArray

from brils._core.custom_costs import Meter
from brils._core.interfaces import Inserter
from brils._core.shop import Shop

class CustomAnnealer:
    limit: float
    spent: int
    complete: bool
    def __init__(
        self, shop: Shop, meter: Meter, start: NDArray[np.int32], generator: np.random.Generator
    ) -> None: ...
    def advance(self, until: int) -> None: ...

class CustomInserter(Inserter):
    def __init__(self, shop: Shop, meter: Meter) -> None: ...
