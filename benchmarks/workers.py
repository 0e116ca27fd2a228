"""Two workers beside one, one with 1.7 times the time, and four, on generated shops."""

from itertools import product
from statistics import mean, stdev

from generated import generate

import brils

SIZES = [(50, 20), (100, 10), (100, 20), (200, 20)]
SECONDS, SHOPS = 0.5, 15
RIVALS = {"one": (1, 1), "one at 1.7x": (1, 1.7), "four": (4, 1)}  # workers, and their time


def cost(shop: brils.Instance, objective: str, workers: int, factor: float) -> float:
    settings = {"objective": objective, "workers": workers, "time_limit": factor * SECONDS}
    return brils.solve(shop, **settings, seed=1).objective_value


def main() -> None:
    for objective in "total", "makespan":
        gaps: dict[str, list[float]] = {name: [] for name in RIVALS}
        for (n, m), seed in product(SIZES, range(50, 50 + SHOPS)):
            shop = generate("uniform", n, m, seed)[0]
            two = cost(shop, objective, 2, 1)
            for name, rival in RIVALS.items():
                gaps[name].append(two / cost(shop, objective, *rival) - 1)
        for name, found in gaps.items():
            error = stdev(found) / len(found) ** 0.5
            print(f"{objective}: two less {name}: {mean(found):+.3%} ± {error:.3%}", flush=True)


if __name__ == "__main__":
    main()
