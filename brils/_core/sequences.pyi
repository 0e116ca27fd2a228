import numpy as np
from numpy.typing import NDArray

def distinct_jobs(values: object, n_jobs: int) -> NDArray[np.int32] | None: ...
