"""Time and memory with every field in use and a year of shifts, at 200 and 2,000 jobs."""

import json
import resource
import subprocess
import sys
from time import perf_counter

import numpy as np

import brils

LIMITS = 0.5, 2, 10  # seconds
MODEL = brils.RiskModel(tau=120, min_break=10, max_run=300)


def full_shop(n: int, flow: str) -> brils.Instance:
    """Of 20 machines, each with its own downtime. 2,000 jobs take about a year."""
    rng, m, span = np.random.default_rng(n), 20, 260 * n
    downtimes = [[(int(t), int(t) + 300) for t in rng.integers(span, size=12)] for _ in range(m)]
    calendar = brils.Calendar(
        downtimes,
        pauses=[k % 5 > 0 for k in range(m)],
        start="2027-01-04 06:00",
        shifts="Mon-Fri 06:00-10:00, 10:30-18:00, 18:30-22:00",
        holidays=["2027-03-29", "2027-05-03", "2027-12-24"],
    )
    units, release = rng.integers(1, 4, m), rng.integers(span // 2, size=n)
    return brils.Instance(
        rng.integers(1, 100, (n, m)) * units * (rng.random((n, m)) > 0.1),
        release=release,
        due=release + rng.integers(10_000, span, n),
        priority=rng.integers(1, 4, n),
        skips=True,
        before=np.sort(rng.permutation(n)[: n // 5].reshape(-1, 2)),
        changeovers=brils.Changeovers(
            rng.integers(30, size=(m, 20, 20)) * (1 - np.eye(20)), families=rng.integers(20, size=n)
        ),
        flow=flow,
        calendar=calendar,
        units=units,
    )


def measure(n: int, flow: str) -> dict[str, object]:
    shop = full_shop(n, flow)
    settings = {"risk_model": MODEL, "plan_breaks": True, "seed": 1}
    figures: dict[str, object] = {}
    for limit in LIMITS:
        started = perf_counter()
        result = brils.solve(shop, time_limit=limit, **settings)
        figures[f"solve for {limit} s"] = round(perf_counter() - started, 3)
        started = perf_counter()
        brils.replan(result, shop, now=result.makespan // 3, time_limit=limit, **settings)
        figures[f"replan for {limit} s"] = round(perf_counter() - started, 3)
    started = perf_counter()
    brils.evaluate(shop, result.sequence, risk_model=MODEL)
    figures["evaluate, s"] = round(perf_counter() - started, 4)
    figures["days"] = round(result.makespan / 1440)
    figures["peak, MiB"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return figures


def main() -> None:
    """Each size has a process of its own, for the sake of its peak memory."""
    if len(sys.argv) > 1:
        brils.replan(
            brils.solve(shop := brils.taillard(1), iterations=1), shop, now=0, iterations=1
        )
        print(*sys.argv[1:], json.dumps(measure(int(sys.argv[1]), sys.argv[2])))
        return
    for flow in "buffered", "blocking":
        for n in "200", "2000":
            subprocess.run([sys.executable, __file__, n, flow], check=True)


if __name__ == "__main__":
    main()
