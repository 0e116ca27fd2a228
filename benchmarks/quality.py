"""Prints, as JSON, the costs that fixed seeds and iteration counts reach on generated shops.

No clock plays a part, so one version of brils prints the same on every machine.
"""

import json
import sys
from collections.abc import Iterator

from generated import KINDS, generate, order_book

import brils

SIZES = [(20, 10), (50, 5), (60, 20), (150, 10)]
ITERATIONS = {"auto": 60, "brils": 100}
ORDER_BOOKS = [
    ("", "total"),
    ("loose release", "total"),
    ("skips", "flow_time"),
    ("changeovers skips", "total"),
    ("changeovers", "makespan"),
    ("blocking", "makespan"),
    ("no-wait", "makespan"),
    ("changeovers blocking", "total"),
]


def costs(kinds: list[str]) -> dict[str, dict[str, float]]:
    """By algorithm and objective, then by shop."""
    groups: dict[str, dict[str, float]] = {}
    for algorithm, iterations in ITERATIONS.items():
        for objective in "total", "makespan":
            group = groups[f"{algorithm}, {objective}"] = {}
            settings = {"algorithm": algorithm, "objective": objective, "iterations": iterations}
            for kind in kinds:
                for n, m in SIZES:
                    shop, model = generate(kind, n, m, seed=1)
                    result = brils.solve(shop, risk_model=model, seed=len(group), **settings)
                    group[f"{kind} {n}x{m}"] = result.history[-1].cost
    if hasattr(brils, "Objective"):  # an older revision may lack it
        groups["auto, order books"] = dict(order_books())
    return groups


def order_books() -> Iterator[tuple[str, float]]:
    for seed, (features, objective) in enumerate(ORDER_BOOKS * 2):
        shop, model = order_book(40 + 3 * seed, 6, seed, *features.split())
        settings = {"objective": objective, "risk_model": model, "seed": seed}
        result = brils.solve(shop, iterations=ITERATIONS["auto"], **settings)
        yield f"{features} {objective} {shop.n_jobs}x6".strip(), result.objective_value


if __name__ == "__main__":
    print(json.dumps(costs(sys.argv[1:] or KINDS)))
