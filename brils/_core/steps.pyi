import numpy as np
from numpy.typing import NDArray

class Step:
    spent: int
    def advance(self, sequence: NDArray[np.int32], work: int) -> bool: ...

class Effort(Step):
    budget: int

class Acceptance:
    def __call__(self, candidate: float, current: float) -> bool: ...
