import numpy as np

from brils._core.shop import Shop
from brils._core.steps import Effort

class Exchange(Effort):
    def __init__(self, shop: Shop, generator: np.random.Generator) -> None: ...
    def aim(self, hot: float, cold: float, reach: float, budget: int) -> None: ...
