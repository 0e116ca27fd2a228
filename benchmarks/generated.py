"""Seeded shops of several kinds. The solver is tuned on such shops, never on published ones."""

import numpy as np

import brils

KINDS = ["uniform", "correlated", "bottleneck", "skewed", "zeros", "seconds", "break5", "break30"]


def generate(kind: str, n: int, m: int, seed: int) -> tuple[brils.Instance, brils.RiskModel]:
    """A shop, with the risk model to solve it under."""
    rng = np.random.default_rng([n, m, seed])
    times = rng.integers(1, 100, (n, m))
    min_break = 0.0
    if kind == "correlated":  # a job that is long on one machine is long on all
        times = rng.integers(11, 90, (n, 1)) + rng.integers(-10, 11, (n, m))
    elif kind == "bottleneck":
        times[:, rng.integers(m)] += 30
    elif kind == "skewed":
        times = np.ceil(rng.lognormal(3, 0.9, (n, m)))
    elif kind == "zeros":
        times *= rng.random((n, m)) > 0.4
    elif kind == "seconds":
        times = times * 60 - rng.integers(60, size=(n, m))
    elif kind.startswith("break"):  # min_break, in percent of tau
        min_break = times.max() * int(kind.removeprefix("break")) / 100
    elif kind != "uniform":
        raise ValueError(kind)
    return brils.Instance(times), brils.RiskModel(min_break=min_break)
