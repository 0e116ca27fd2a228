from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

NEVER: int
ALWAYS: int
BUFFERED: int
BLOCKING: int
NO_WAIT: int
MOST_UNITS: int
MOST_REACH: int

class Shop:
    n_jobs: int
    n_machines: int
    horizon: int
    largest: int
    rest: int
    makespan_price: float
    tardiness_price: float
    flow_time_price: float
    tick_price: float
    flow: int
    skips: bool
    has_release: bool
    has_changeovers: bool
    has_risk: bool
    has_job_costs: bool
    is_plain: bool
    n_units: int
    has_windows: bool
    has_max_run: bool
    has_past: bool
    overtakes: bool
    by_unit: bool
    has_pairs: bool
    n_first: int
    solution_size: int
    fields: dict[str, Any]
    def __init__(
        self,
        *,
        times: NDArray[np.int64],
        horizon: int,
        most_load: int,
        thresholds: NDArray[np.int64],
        prices: NDArray[np.float64],
        makespan_price: float,
        tardiness_price: float,
        flow_time_price: float,
        longest_gap: int,
        plans: bool,
        release: NDArray[np.int64] | None,
        due: NDArray[np.int64] | None,
        priority: NDArray[np.int64] | None,
        skips: bool,
        changeovers: NDArray[np.int64] | None,
        families: NDArray[np.int64] | None,
        first_families: NDArray[np.int64] | None,
        flow: int,
        units: NDArray[np.int64] | None,
        overtakes: bool,
        windows: Sequence[Any] | None,
        longest_whole: NDArray[np.int64] | None,
        max_run: NDArray[np.int64] | None,
        before: NDArray[np.int32] | None,
        paired: Sequence[int],
        n_first: int,
        past: Any,
    ) -> None: ...
    def score(self, sequence: NDArray[np.int32]) -> float: ...
    def replace(self, **changes: Any) -> Shop: ...
    def risk_alone(self) -> Shop: ...
    def subset(self, jobs: NDArray[np.int64]) -> Shop: ...
    def mirrored(self) -> Shop: ...
    def kinds(self) -> NDArray[np.int32]: ...
