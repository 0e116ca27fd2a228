import numpy as np
from numpy.typing import NDArray

class Inserter: ...

class InsertionScorer:
    def scores(self, sequence: NDArray[np.int32], job: int) -> NDArray[np.float64]: ...

class ScoreInserter(Inserter):
    def __init__(self, scorer: InsertionScorer) -> None: ...
