"""Seeded shops of several kinds. The solver is tuned on such shops, never on published ones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import brils

KINDS = ["uniform", "correlated", "bottleneck", "skewed", "zeros", "seconds", "break5", "break30"]
_LOTS = [3, 5, 5, 4, 4, 2, 1, 0.7]  # how often each quantity of an order book comes up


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


def order_book(n: int, m: int, seed: int, *features: str) -> tuple[brils.Instance, brils.RiskModel]:
    """A few products in varying quantities: many jobs are identical, and a few are very long.

    features: any of "loose" or "tight" (due dates), "release", "skips", "changeovers", "blocking",
    "no-wait", "units" and "shifts".
    """
    rng = np.random.default_rng([n, m, seed, 1])
    n_products = int(rng.integers(5, 8 + n // 20))
    rates = rng.uniform(0.5, 1.5, (n_products, 1)) * rng.uniform(0.5, 1.5, (n_products, m))
    rates *= rng.uniform(0.85, 1.15, m)
    if "skips" in features:
        rates[:, 1:] *= rng.random((n_products, m - 1)) > 0.2
    products = rng.integers(n_products, size=n)
    quantities = rng.choice([5, 10, 20, 30, 50, 80, 120, 200], n, p=np.divide(_LOTS, sum(_LOTS)))
    times = np.ceil(quantities[:, None] * rates[products])
    fields: dict[str, Any] = {"skips": "skips" in features}
    span = times.sum(axis=0).max() + times.sum(axis=1).mean()
    if "units" in features:  # a machine has several because it is slow
        fields["units"] = units = np.append(rng.integers(1, 4, m - 1), 2)[rng.permutation(m)]
        times *= units
        span += times.sum(axis=1).mean()
    if "changeovers" in features:
        tables = rng.integers(5, 40, (m, n_products, n_products)) * rng.choice(
            [0.3, 1, 1, 2], (m, 1, 1)
        )
        tables = np.ceil(tables) * (1 - np.eye(n_products))
        fields["changeovers"] = brils.Changeovers(tables, families=products)
        span += 0.3 * n * tables.mean()
    for flow in {"blocking", "no-wait"}.intersection(features):
        fields["flow"], span = flow, 1.2 * span
    span *= 1.05 if "shifts" in features else 1
    release = np.zeros(n)
    if "release" in features:
        fields["release"] = release = np.rint(rng.uniform(0, 0.4 * span, n) * (rng.random(n) < 0.4))
    for tightness in {"loose", "tight"}.intersection(features):
        latest = span * (1.1 if tightness == "loose" else 0.85)
        due = np.maximum(rng.uniform(0.1 * span, latest, n), release + 1.5 * times.sum(axis=1))
        fields["due"] = [round(date) if rng.random() > 0.15 else None for date in due]
        fields["priority"] = rng.choice([1, 1, 1, 2, 5], n)
    if "shifts" in features:
        fields["calendar"] = two_shifts(times, rng)
        for name in {"release", "due"}.intersection(fields):
            fields[name] = [date and on_the_clock(int(date)) for date in fields[name]]
    return brils.Instance(times, **fields), brils.RiskModel(tau=120, min_break=10)


def two_shifts(times: NDArray[np.float64], rng: np.random.Generator) -> brils.Calendar:
    """With meal breaks, one machine that is down for a while, and one that can't pause."""
    m, down = times.shape[1], int(rng.integers(4000))
    closed = [[(down, down + 480)] * int(k == 0) for k in rng.permutation(m)]
    pauses = (rng.permutation(m) > 0) | (times.max(axis=0) > 450)
    shifts = "Mon-Fri 06:00-10:00, 10:30-18:00, 18:30-22:00"
    return brils.Calendar(closed, pauses=pauses, start="2027-01-04 06:00", shifts=shifts)


def on_the_clock(worked: int) -> int:
    """When `two_shifts` have worked for so many minutes."""
    days, minutes = divmod(worked, 900)
    return 1440 * (days + days // 5 * 2) + minutes + 30 * (minutes > 240) + 30 * (minutes > 690)


def with_units(n: int, m: int, seed: int) -> brils.Instance:
    """Uniform times, and the same number of units at every machine."""
    rng = np.random.default_rng([n, m, seed, 4])
    return brils.Instance(rng.integers(1, 100, (n, m)), units=2 + seed % 4)


def with_due_dates(n: int, m: int, seed: int) -> brils.Instance:
    """Uniform times, and due dates of which a fifth to three fifths can't be met."""
    rng = np.random.default_rng([n, m, seed, 2])
    times = rng.integers(1, 100, (n, m))
    span = times.sum(axis=0).max() + 0.6 * times.sum(axis=1).mean()
    middle, spread = 1 - rng.choice([0.2, 0.4, 0.6]), rng.choice([0.2, 0.6, 1])
    due = span * rng.uniform(middle - spread / 2, middle + spread / 2, n)
    return brils.Instance(times, due=np.rint(due).clip(0))


def with_changeovers(n: int, m: int, seed: int) -> brils.Instance:
    """Uniform times, and changeovers by job and machine, from short ones to long."""
    rng = np.random.default_rng([n, m, seed, 3])
    times, longest = rng.integers(1, 100, (n, m)), [10, 50, 100, 125][seed % 4]
    return brils.Instance(times, changeovers=brils.Changeovers(rng.integers(1, longest, (m, n, n))))
