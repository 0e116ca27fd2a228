import numpy as np
from numpy.typing import NDArray

NEVER: int
ALWAYS: int

class Shop:
    n_jobs: int
    n_machines: int
    horizon: int
    has_risk: bool
    rest: int
    def __init__(
        self,
        *,
        times: NDArray[np.int64],
        horizon: int,
        thresholds: NDArray[np.int64],
        prices: NDArray[np.float64],
        makespan_price: float,
        longest_gap: int,
        plans: bool,
    ) -> None: ...
    def score(self, sequence: NDArray[np.int32]) -> float: ...
    def with_whole_prices(self) -> Shop: ...
    def risk_alone(self) -> Shop: ...
    def subset(self, jobs: NDArray[np.int64]) -> Shop: ...
