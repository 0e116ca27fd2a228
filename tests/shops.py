"""Seeded shops and risk models that reach the kernels' corners."""

import numpy as np

import brils

# Around every lane count from 2 to 32, with one job, one machine, and more machines than lanes.
SIZES = [(1, 1), (1, 5), (2, 2), (6, 1), (3, 40), (5, 3), (8, 4), (9, 33), (16, 2), (17, 5)]
SIZES += [(31, 3), (32, 2), (33, 4), (66, 3)]
KINDS = ["uniform", "ties", "zeros"]


def random_times(n, m, kind="uniform", seed=0):
    rng = np.random.default_rng([seed, n, m])
    times = rng.integers(1, 4 if kind == "ties" else 100, (n, m))
    if kind == "zeros":
        times[rng.random((n, m)) < 0.4] = 0
    return times.tolist()


def reaching(horizon, n, m):
    """A shop whose horizon, and the makespan of its worst sequence, are exactly `horizon`.

    Job 0 is the longest on every machine, and the others have their longest on the last one.
    """
    share = horizon // (n + m)
    times = np.random.default_rng(horizon).integers(share // 2, share, (n, m))
    times[:, -1] = times[0] = share
    times[0, 0] += horizon - (n + m - 1) * share
    return times.tolist()


def random_model(times, seed):
    """By turns the paper's, one with real breaks, and ones with every field set."""
    rng, m, longest = np.random.default_rng(seed), len(times[0]), max(1, *map(max, times))
    if seed % 4 == 0:
        return brils.RiskModel()
    if seed % 4 == 1:
        return brils.RiskModel(min_break=int(rng.integers(1, longest // 3 + 3)))
    bands, digits = int(rng.integers(1, 8)), 2 if seed % 4 == 2 else 15
    return brils.RiskModel(
        tau=rng.integers(1, longest + 1, m),
        thresholds=np.sort(rng.choice(12, bands, replace=False)) / 2,
        rates=np.sort(rng.random(bands).round(digits)),
        min_break=int(rng.integers(0, longest + 1)) / 4,
        weights=rng.random(m).round(digits),
    )


def frozen(times):
    return tuple(map(tuple, times))


def shuffled(n, seed):
    return np.random.default_rng(seed).permutation(n).tolist()
