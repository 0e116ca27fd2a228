from brils._core.interfaces import Inserter
from brils._core.steps import Step

class Descent(Step):
    def __init__(self, inserter: Inserter) -> None: ...
