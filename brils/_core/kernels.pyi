# The stub of every build of the vector kernels; those named for a build re-export it.

from brils._core.interfaces import Inserter, InsertionScorer
from brils._core.shop import Shop

class VectorInserter(Inserter):
    def __init__(self, shop: Shop) -> None: ...

class VectorScorer(InsertionScorer):
    def __init__(self, shop: Shop) -> None: ...
