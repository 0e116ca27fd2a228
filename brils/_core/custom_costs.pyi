from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Meter:
    width: int
    best: NDArray[np.int32]
    best_cost: float
    failure: BaseException | float | None
    culprit: list[int] | None
    has_ended: bool
    def wake(self) -> None: ...
    def cost(self, sequence: NDArray[np.int32]) -> float: ...
    def adopt(self, sequence: NDArray[np.int32], cost: float) -> None: ...
    def fail(self, failure: BaseException | float, culprit: list[int] | None = None) -> None: ...

class ListMeter(Meter):
    def __init__(
        self,
        n_jobs: int,
        deadline: float,
        function: Callable[[list[int]], object],
        to_float: Callable[[Any], float],
    ) -> None: ...

class BatchMeter(Meter):
    def __init__(
        self,
        n_jobs: int,
        deadline: float,
        function: Callable[[NDArray[np.int64]], NDArray[np.float64]],
    ) -> None: ...

class PointerMeter(Meter):
    def __init__(self, n_jobs: int, deadline: float, address: int, data: int | None) -> None: ...

def opened(capsule: object) -> tuple[int, str] | None: ...
