"""How far `solve` overruns its time limit, against the allowance of 5% + 50 ms."""

from time import perf_counter

import numpy as np

import brils


def main() -> None:
    rng = np.random.default_rng(0)
    for size in (20, 5), (500, 20), (2000, 2), (2000, 100):
        for longest in 99, 5999, 10**10:
            shop = brils.Instance(rng.integers(1, longest, size))
            overruns = []
            for algorithm in "brils", "auto":
                for objective in "total", "makespan":
                    for limit in 0.001, 0.1, 1.0:
                        started = perf_counter()
                        brils.solve(
                            shop, algorithm=algorithm, objective=objective, time_limit=limit
                        )
                        overruns.append((perf_counter() - started - limit, limit))
            over, limit = max(overruns, key=lambda run: run[0] / (0.05 * run[1] + 0.05))
            print(f"{size!s:>12}, times to {longest:<12} {over * 1e3:5.1f} ms over {limit} s")


if __name__ == "__main__":
    main()
