"""Chooses the build of the vector kernels: by processor at import, and by data at each call."""

import os
from collections.abc import Callable
from typing import Protocol

from brils._core import cpu
from brils._core.interfaces import Inserter, InsertionScorer
from brils._core.shop import Shop

LANE_LIMITS = {16: 2**16 - 1, 32: 2**31 - 1, 64: 2**63 - 1}


class Kernels(Protocol):
    """One build of `src/vector/kernels.pyx`."""

    @property
    def VectorInserter(self) -> Callable[[Shop], Inserter]: ...
    @property
    def VectorScorer(self) -> Callable[[Shop], InsertionScorer]: ...


def builds(simd: str) -> dict[int, Kernels]:
    """By lane width. Even importing them may fault on a processor without `simd`."""
    if simd == "avx512":
        from brils._core import avx512_16, avx512_32, avx512_64

        return {16: avx512_16, 32: avx512_32, 64: avx512_64}
    if simd == "avx2":
        from brils._core import avx2_16, avx2_32, avx2_64

        return {16: avx2_16, 32: avx2_32, 64: avx2_64}
    from brils._core import baseline_16, baseline_32, baseline_64

    return {16: baseline_16, 32: baseline_32, 64: baseline_64}


def lane_bits(horizon: int) -> int:
    """The narrowest lane that holds every time up to `horizon`."""
    return next(bits for bits, limit in LANE_LIMITS.items() if horizon <= limit)


def kernels_for(shop: Shop) -> Kernels:
    return _active[lane_bits(shop.horizon)]


AVAILABLE = cpu.instruction_sets()
SIMD = os.environ.get("BRILS_SIMD", "").strip().lower() or AVAILABLE[0]
if SIMD not in AVAILABLE:
    raise ImportError(f"BRILS_SIMD is {SIMD!r}, but this machine runs {' or '.join(AVAILABLE)}")
_active = builds(SIMD)
