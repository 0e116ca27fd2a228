"""How far `solve` overruns its time limit, against the allowance of 5% + 50 ms."""

from time import perf_counter
from typing import Any

import numpy as np

import brils

BREAKS = {"plan_breaks": True, "risk_model": brils.RiskModel(min_break=15)}
REQUESTS = {
    "plain": [
        {"algorithm": a, "objective": o} for a in ("brils", "auto") for o in ("total", "makespan")
    ],
    "plan_breaks": [BREAKS],
    "uncertainty": [{"uncertainty": brils.LogNormal(0.1)}],
    "custom cost": [{"objective": lambda sequence: sequence[0] - sequence[-1]}],
}


def overrun(shop: brils.Instance, limit: float, settings: dict[str, Any]) -> tuple[float, float]:
    started = perf_counter()
    brils.solve(shop, time_limit=limit, **settings)
    return perf_counter() - started - limit, limit


def main() -> None:
    rng = np.random.default_rng(0)
    brils.solve(brils.taillard(1), iterations=1)  # which loads the modules
    for size in (20, 5), (500, 20), (2000, 2), (2000, 100):
        for longest in 99, 5999, 10**10:
            shop = brils.Instance(rng.integers(1, longest, size))
            for kind, requests in REQUESTS.items():
                overruns = [
                    overrun(shop, limit, one) for one in requests for limit in (0.001, 0.1, 1.0)
                ]
                over, limit = max(overruns, key=lambda run: run[0] / (0.05 * run[1] + 0.05))
                print(
                    f"{size!s:>12}, times to {longest:<12}",
                    f"{kind:<12} {over * 1e3:5.1f} ms over {limit} s",
                )


if __name__ == "__main__":
    main()
