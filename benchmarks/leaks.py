"""What 10,000 small solves of every kind leave behind in one process. Linux only."""

import gc
import os
import sys
import threading
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import numpy as np

import brils

REQUESTS: list[dict[str, Any]] = [
    {},
    {"objective": "makespan"},
    {"workers": 2},
    {"algorithm": "brils", "callback": lambda _: False},
    {"algorithm": "ig", "workers": 2},
    {"algorithm": brils.IteratedLocalSearch(perturb=lambda jobs, *_: jobs[::-1])},
    {"plan_breaks": True, "risk_model": brils.RiskModel(min_break=15)},
    {"uncertainty": brils.LogNormal(0.1), "time_limit": 0.05},
]


def main() -> None:
    rng, requests = np.random.default_rng(0), cycle(REQUESTS)
    print("solves  resident KiB  blocks  objects  threads  files")
    for done in range(1000, 10_001, 1000):
        for request in islice(requests, 1000):
            shop = brils.Instance(rng.integers(1, 100, rng.integers(2, 20, 2)))
            brils.solve(shop, iterations=3, **request)
        gc.collect()
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        resident = pages * os.sysconf("SC_PAGE_SIZE") // 1024
        print(
            f"{done:6} {resident:13} {sys.getallocatedblocks():7}",
            f"{len(gc.get_objects()):8} {threading.active_count():8}",
            f"{len(os.listdir('/proc/self/fd')):6}",
            flush=True,
        )


if __name__ == "__main__":
    main()
