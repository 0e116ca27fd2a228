from brils._core.beams import *  # noqa: F403
