"""Chooses the build of the vector kernels: by processor at import, and by data at each call."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, Protocol

from brils._core import cpu
from brils._core.interfaces import Inserter, ScoreInserter
from brils._core.shop import Shop

if TYPE_CHECKING:
    from brils._core import kernels
    from brils._core.beams import ForwardBeam, MakespanBeam, RiskBeam
    from brils._core.interfaces import InsertionScorer

LANE_LIMITS = {16: 2**16 - 1, 32: 2**31 - 1, 64: 2**63 - 1}
_FEW_JOBS = 150


class Kernels(Protocol):
    """One build of `src/kernels/kernels.pyx`."""

    VectorInserter: type[kernels.VectorInserter]
    VectorScorer: type[kernels.VectorScorer]
    MakespanScorer: type[kernels.MakespanScorer]
    TailScorer: type[kernels.TailScorer]
    BatchScorer: type[kernels.BatchScorer]
    ScenarioScorer: type[kernels.ScenarioScorer]
    VectorAnnealer: type[kernels.VectorAnnealer]


class Beams(Protocol):
    """One build of `src/beam/beams.pyx`."""

    SETTINGS: tuple[str, ...]
    ForwardBeam: type[ForwardBeam]
    MakespanBeam: type[MakespanBeam]
    RiskBeam: type[RiskBeam]

    def suits_risk_beam(self, shop: Shop) -> bool: ...


class Builds(NamedTuple):
    kernels: dict[int, Kernels]  # by lane width
    beams: Beams
    inserters: Mapping[int, Kernels] = {}  # builds whose `VectorInserter` is faster for few jobs


def builds(simd: str) -> Builds:
    """Even importing them may fault on a processor without `simd`."""
    if simd == "avx512":
        from brils._core import avx512_16, avx512_32, avx512_64, avx512_beams

        return Builds({16: avx512_16, 32: avx512_32, 64: avx512_64}, avx512_beams)
    if simd == "avx2":
        from brils._core import avx2_16, avx2_32, avx2_64, avx2_beams

        return Builds({16: avx2_16, 32: avx2_32, 64: avx2_64}, avx2_beams)
    from brils._core import baseline_16, baseline_32, baseline_64, baseline_beams

    return Builds({16: baseline_16, 32: baseline_32, 64: baseline_64}, baseline_beams)


def fastest_builds(simd: str) -> Builds:
    """Few jobs make short stretches, so the scan across the lanes outweighs their width."""
    if simd != "avx512":
        return builds(simd)
    from brils._core import avx2_16, avx2_32

    return builds(simd)._replace(inserters={16: avx2_16, 32: avx2_32})


def lane_bits(horizon: int) -> int:
    """The narrowest lane that holds every time up to `horizon`."""
    return next(bits for bits, limit in LANE_LIMITS.items() if horizon <= limit)


def kernels_for(shop: Shop) -> Kernels:
    return _active.kernels[lane_bits(shop.largest)]


def scorer_for(shop: Shop) -> InsertionScorer:
    build = kernels_for(shop)
    if shop.has_risk or shop.has_job_costs or shop.by_unit:
        return build.VectorScorer(shop)
    return build.MakespanScorer(shop) if shop.is_plain else build.TailScorer(shop)


def inserter_for(shop: Shop) -> Inserter:
    """It goes by makespan in a plain shop, as the literature does, and by score in any other."""
    if shop.is_plain:
        faster = _active.inserters if shop.n_jobs <= _FEW_JOBS else {}
        return faster.get(lane_bits(shop.largest), kernels_for(shop)).VectorInserter(shop)
    return ScoreInserter(scorer_for(shop))


def beams() -> Beams:
    return _active.beams


AVAILABLE = cpu.instruction_sets()
_forced = os.environ.get("BRILS_SIMD", "").strip().lower()
SIMD = _forced or AVAILABLE[0]
if SIMD not in AVAILABLE:
    raise ImportError(f"BRILS_SIMD is {SIMD!r}, but this machine runs {' or '.join(AVAILABLE)}")
_active = builds(SIMD) if _forced else fastest_builds(SIMD)
