from brils._core.kernels import *  # noqa: F403
