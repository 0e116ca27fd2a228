import numpy as np

from brils._core.interfaces import Inserter
from brils._core.steps import Effort

class IteratedGreedy(Effort):
    def __init__(self, inserter: Inserter, generator: np.random.Generator) -> None: ...
    def aim(self, temperature: float, budget: int, removed: int) -> None: ...
