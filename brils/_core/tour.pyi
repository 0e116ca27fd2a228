import numpy as np

from brils._core.shop import Shop
from brils._core.steps import Effort

class TourSearch(Effort):
    def __init__(self, shop: Shop, generator: np.random.Generator) -> None: ...
    @property
    def least_makespan(self) -> int: ...
    def aim(self, temperature: float, budget: int) -> None: ...
