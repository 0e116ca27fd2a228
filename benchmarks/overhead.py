"""What small calls spend outside their kernels, and what `import brils` adds."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from timeit import repeat

import numpy as np

import brils

STATEMENTS = [
    "import brils",
    "from brils import Evaluator",
    "from brils import solve",
    "from brils import Instance, solve; solve(Instance([[4, 2], [1, 3], [2, 2]]))",
]
TIMED = "import time, numpy; t = time.perf_counter(); {}; print(time.perf_counter() - t)"


def microseconds(evaluator: brils.Evaluator, sequence: object) -> float:
    names = {"cost": evaluator.cost, "sequence": sequence}
    return min(repeat("cost(sequence)", globals=names, number=1000, repeat=100)) * 1000


def first_iteration(solve: Callable[[int], object]) -> str:
    """What a solve of one iteration takes beyond it, going by the next two."""
    one, three = (min(repeat(partial(solve, n), number=3, repeat=50)) / 3 for n in (1, 3))
    return f"{one * 1e3:.2f} ms, of which {(1.5 * one - three / 2) * 1e3:.2f} beyond the iteration"


def main() -> None:
    print("A whole call on a shop of one machine, which bounds the overhead from above")
    for n in 1, 20, 100:
        evaluator = brils.Evaluator(brils.Instance(np.ones((n, 1))), objective="makespan")
        times = [microseconds(evaluator, jobs) for jobs in (list(range(n)), np.arange(n))]
        print(f"{n:5} jobs: list {times[0]:.2f} us, array {times[1]:.2f} us")
    whole, part = brils.Evaluator(brils.taillard(41)), brils.taillard(11)
    print("20 jobs x 10 machines, one iteration")
    print(
        "  Evaluator.solve:",
        first_iteration(lambda n: whole.solve(range(20), iterations=n, seed=1)),
    )
    print("  solve:", first_iteration(lambda n: brils.solve(part, iterations=n, seed=1)))
    for statement in STATEMENTS:
        command = [sys.executable, "-c", TIMED.format(statement)]
        runs = [float(subprocess.check_output(command)) for _ in range(15)]
        print(f"{statement}, after numpy: median {np.median(runs) * 1e3:.1f} ms")


if __name__ == "__main__":
    main()
