import numpy as np
from numpy.typing import NDArray

class Inserter: ...

class InsertionScorer:
    def costs(
        self, sequence: NDArray[np.int32], job: int, numerator: float, denominator: float
    ) -> NDArray[np.float64] | None: ...

class ScoreInserter(Inserter):
    def __init__(self, scorer: InsertionScorer) -> None: ...
