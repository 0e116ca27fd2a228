from brils._core.shop import Shop
from brils._core.steps import Effort

class Exhaustive(Effort):
    finished: bool
    progress: float
    def __init__(self, shop: Shop) -> None: ...
    def aim(self, record: float, budget: int) -> None: ...
