"""Two workers beside one, and beside one with 1.7 times the time, on generated shops."""

from statistics import mean, stdev

from generated import generate

import brils

SIZES = [(50, 20), (100, 10), (100, 20), (200, 20)]
SECONDS, SHOPS = 1.0, 15


def main() -> None:
    for objective in "total", "makespan":
        gaps: dict[float, list[float]] = {1: [], 1.7: []}
        for n, m in SIZES:
            for seed in range(50, 50 + SHOPS):
                settings = {"instance": generate("uniform", n, m, seed)[0], "objective": objective}
                two = brils.solve(**settings, time_limit=SECONDS, workers=2, seed=1)
                for factor, found in gaps.items():
                    one = brils.solve(**settings, time_limit=factor * SECONDS, seed=1)
                    found.append(two.history[-1].cost / one.history[-1].cost - 1)
        for factor, found in gaps.items():
            error = stdev(found) / len(found) ** 0.5
            print(f"{objective}: two less one at {factor}x: {mean(found):+.3%} ± {error:.3%}")


if __name__ == "__main__":
    main()
