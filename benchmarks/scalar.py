"""Compiles and calls `scalar.c`, the yardstick of the kernel benchmarks."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import brils


@cache
def _library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(__file__).with_suffix(".c"), Path(folder, "scalar.so")
        flags = ["-O3", "-march=native", "-shared", "-fPIC"]
        subprocess.run([os.environ.get("CC", "cc"), *flags, source, "-o", target], check=True)
        return ctypes.CDLL(str(target))


class _Shop(ctypes.Structure):
    _fields_ = [(name, ctypes.c_int32) for name in ("n", "m", "tau")] + [
        (name, ctypes.c_void_p) for name in ("times", "heads", "tails", "uniform", "state", "dates")
    ]


class Scalar:
    def __init__(self, instance: brils.Instance) -> None:
        n, m = instance.times.shape
        self._times = instance.times.astype(np.int32)
        self._scratch = np.zeros((2, n + 1, m), dtype=np.int32)
        addresses = (array.ctypes.data for array in (self._times, *self._scratch))
        self._shop = _Shop(n, m, int(self._times.max()), *addresses)
        if instance.due:
            self._dates = np.int32([instance.release, instance.due, instance.priority]).T.copy()
            self._shop.dates = self._dates.ctypes.data
        self._library = _library()

    def neh(self) -> NDArray[np.int32]:
        sequence = np.argsort(-self._times.sum(axis=1), kind="stable").astype(np.int32)
        self._library.neh(ctypes.byref(self._shop), sequence.ctypes)
        return sequence

    def brils(self, initial: NDArray[np.int32], iterations: int, seed: int) -> NDArray[np.int32]:
        bits = np.random.default_rng(seed).bit_generator
        self._shop.uniform = ctypes.cast(bits.ctypes.next_double, ctypes.c_void_p)
        self._shop.state = bits.ctypes.state
        best = initial.copy()
        self._library.brils(ctypes.byref(self._shop), best.ctypes, iterations)
        return best

    def insertion_costs(self, others: NDArray[np.int32], job: int) -> NDArray[np.float64]:
        scores = np.empty(self._shop.n, dtype=np.int64)
        self._library.insertion_scores(ctypes.byref(self._shop), others.ctypes, job, scores.ctypes)
        return scores / (10 * self._shop.m)

    def costs(self, sequences: NDArray[np.int32]) -> NDArray[np.float64]:
        scores = np.empty(len(sequences), dtype=np.int64)
        shop = ctypes.byref(self._shop)
        self._library.all_scores(shop, sequences.ctypes, len(sequences), scores.ctypes)
        return scores / (10 * self._shop.m)
