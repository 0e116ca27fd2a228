# The stub of every build of the beams; those named for a build re-export it.

import numpy as np
from numpy.typing import NDArray

from brils._core.shop import Shop
from brils._core.steps import Effort

SETTINGS: tuple[str, ...]

class Beam(Effort):
    exhaustive: bool
    def __init__(self, shop: Shop, kinds: NDArray[np.int32], memory_cap: int) -> None: ...

class ForwardBeam(Beam):
    def aim(self, guide: NDArray[np.float32], budget: int, first: int) -> None: ...

class RiskBeam(Beam):
    def aim(self, guide: NDArray[np.float32], budget: int, first: int) -> None: ...

def suits_risk_beam(shop: Shop) -> bool: ...

class MakespanBeam(Beam):
    def aim(
        self,
        guide: NDArray[np.float32],
        budget: int,
        first: int,
        stop: int,
        ceiling: float,
        picks_side: bool,
    ) -> None: ...
