"""A cost that is not built in: our three forms beside pymoo and alns, on the same functions.

The shop has 50 jobs and 5 machines. Its cost is the bill for energy, whose price changes by the
hour, plus a charge for each minute of the makespan. All get the same CPU time, and the rivals also
get the start that brils finds for the shop. It needs numba, pymoo and alns.

    python benchmarks/custom_cost.py [SECONDS [SEEDS]]
"""

import itertools
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

# On a busy machine each still gets its share. This must come before brils is imported.
time.perf_counter = time.process_time  # type: ignore[assignment]

import numba  # noqa: E402
import numpy as np  # noqa: E402
from alns import ALNS  # noqa: E402
from alns.select import RouletteWheel  # noqa: E402
from pymoo.algorithms.soo.nonconvex.ga import GA  # noqa: E402
from pymoo.core.problem import Problem  # noqa: E402
from pymoo.operators.crossover.ox import OrderCrossover  # noqa: E402
from pymoo.operators.mutation.inversion import InversionMutation  # noqa: E402

import brils  # noqa: E402

N, M, MINUTE = 50, 5, 2.0  # the last is the charge
_rng = np.random.default_rng(2027)
TIMES, POWER = (
    _rng.integers(1, 100, (N, M)),
    _rng.uniform(0.2, 2, (N, M)) * _rng.gamma(2, size=(N, 1)),
)
HOURS = np.repeat([0.1, 0.25, 0.45, 0.2, 0.5, 0.15], [6, 2, 4, 5, 4, 3])  # prices through a day
PAID = np.cumsum([0, *np.tile(HOURS, 18).repeat(60)])  # for a unit of power, up to each minute
SHOP = brils.Instance(TIMES)
EVALUATOR = brils.Evaluator(SHOP)
SIGNATURE = numba.float64(numba.types.CPointer(numba.int32), numba.intp)


def bill(times: Any, power: Any, paid: Any, ends: Any, jobs: Any) -> float:
    """For Python and for numba alike."""
    energy, end = 0.0, 0
    for job in jobs:
        end, own, needs = 0, times[job], power[job]
        for k in range(M):
            start = max(end, ends[k])
            ends[k] = end = start + own[k]
            energy += needs[k] * (paid[end] - paid[start])
    return energy + MINUTE * end


_LISTS, _compiled = (TIMES.tolist(), POWER.tolist(), PAID.tolist()), numba.njit(bill)


def in_python(jobs: list[int]) -> float:
    return bill(*_LISTS, [0] * M, jobs)


def in_numpy(sequences: np.ndarray) -> np.ndarray:
    start, end = EVALUATOR.timetables(sequences)
    paid = PAID[end.astype(int)] - PAID[start.astype(int)]
    return paid.reshape(len(paid), -1) @ POWER.ravel() + MINUTE * end[:, :, -1].max(axis=1)


@numba.njit
def in_numba(jobs: np.ndarray) -> float:
    return _compiled(TIMES, POWER, PAID, np.zeros(M, np.int64), jobs)


@numba.cfunc(SIGNATURE)
def in_c(jobs: Any, size: int) -> float:
    return in_numba(numba.carray(jobs, size))


@numba.njit
def rows_in_numba(sequences: np.ndarray) -> np.ndarray:
    return np.array([in_numba(row) for row in sequences])


OURS = {"Python": in_python, "numpy": brils.BatchCost(in_numpy), "C": in_c}
THEIRS: dict[str, Callable[[np.ndarray], Any]] = {
    "Python": lambda rows: np.array([in_python(row) for row in rows.tolist()]),
    "numpy": in_numpy,
    "C": rows_in_numba,
}


def by_brils(form: str, seconds: float, seed: int) -> tuple[list[int], int]:
    result = brils.solve(SHOP, objective=OURS[form], time_limit=seconds, seed=seed)
    return result.sequence, 128 * result.iterations


def start_of(seed: int) -> list[int]:
    return brils.solve(SHOP, iterations=10, seed=seed).sequence


def by_pymoo(form: str, seconds: float, seed: int) -> tuple[list[int], int]:
    """With its operators for permutations, on a population of 30."""

    class Shop(Problem):
        def _evaluate(self, rows: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = THEIRS[form](rows)

    rng, deadline = np.random.default_rng(seed), time.process_time() + seconds
    first = np.array([start_of(seed), *(rng.permutation(N) for _ in range(29))])
    moves = {"crossover": OrderCrossover(), "mutation": InversionMutation()}
    search = GA(pop_size=len(first), sampling=first, eliminate_duplicates=True, **moves)
    problem = Shop(n_var=N, n_obj=1, xl=0, xu=N - 1, vtype=int)
    search.setup(problem, termination=("n_gen", 10**9), seed=seed, verbose=False)
    while time.process_time() < deadline:
        search.next()
    return search.opt[0].X.tolist(), search.evaluator.n_eval


@dataclass
class Plan:
    jobs: np.ndarray
    cost: float
    waiting: int = 0  # so many of the last jobs

    def objective(self) -> float:
        return self.cost


def by_alns(form: str, seconds: float, seed: int) -> tuple[list[int], int]:
    """It takes out three jobs and puts each back at its best place, and anneals by the clock."""
    deadline, costs, calls = time.process_time() + seconds, THEIRS[form], itertools.count()
    places = np.array([np.insert(np.arange(N - 1), place, N - 1) for place in range(N)])

    def without(plan: Plan, taken: np.ndarray) -> Plan:
        return Plan(np.append(np.delete(plan.jobs, taken), plan.jobs[taken]), np.inf, len(taken))

    def remove_any(plan: Plan, rng: np.random.Generator) -> Plan:
        return without(plan, rng.choice(N, 3, replace=False))

    def remove_neighbours(plan: Plan, rng: np.random.Generator) -> Plan:
        return without(plan, rng.integers(N - 2) + np.arange(3))

    def insert(plan: Plan, rng: np.random.Generator) -> Plan:
        for left in range(plan.waiting, 0, -1):
            jobs = np.append(np.delete(plan.jobs, N - left), plan.jobs[N - left])
            rows = jobs[places[: N - left + 1]]
            found = costs(rows)
            plan = Plan(rows[found.argmin()], found.min(), left - 1)
            next(calls)
        return plan

    def accept(rng: np.random.Generator, best: Plan, current: Plan, candidate: Plan) -> bool:
        temperature = 0.002 * best.cost * max(deadline - time.process_time(), 0) / seconds
        return candidate.cost <= current.cost + temperature * rng.exponential()

    search, start = ALNS(np.random.default_rng(seed)), np.array([start_of(seed)])
    search.add_destroy_operator(remove_any)
    search.add_destroy_operator(remove_neighbours)
    search.add_repair_operator(insert)
    best = search.iterate(
        Plan(start[0], costs(start)[0]),
        RouletteWheel([5, 2, 1, 0.5], 0.9, num_destroy=2, num_repair=1),
        accept,
        lambda *_: time.process_time() > deadline,
    ).best_state
    return best.jobs.tolist(), next(calls) * (N - 1)


def eight_jobs() -> None:
    """Makespan and changeovers, with a precedence as a penalty, against all 40,320 orders."""
    rng = np.random.default_rng(8)
    times, table = rng.integers(1, 30, (8, 3)), rng.integers(1, 40, (8, 8))

    def cost(jobs: Any) -> float:
        first = second = third = changes = 0
        has_begun = False
        for i, job in enumerate(jobs):
            first += times[job, 0]
            second = max(first, second) + times[job, 1]
            third = max(second, third) + times[job, 2]
            changes += table[jobs[i - 1], job] * (i > 0) + 1000 * (job == 2 and not has_begun)
            has_begun |= job == 5
        return third + changes

    compiled = numba.njit(cost)
    least = min(map(compiled, np.array(list(itertools.permutations(range(8))))))
    forms = {
        "Python": cost,
        "batch": brils.BatchCost(lambda rows: [cost(row) for row in rows.tolist()]),
        "C": numba.cfunc(SIGNATURE)(lambda jobs, size: compiled(numba.carray(jobs, size))),
    }
    for name, form in forms.items():
        stop = brils.parts.TargetCost(least)
        results = [
            brils.solve(brils.Instance(times), objective=form, time_limit=0.5, stop=stop, seed=seed)
            for seed in range(30)
        ]
        hits = sum(result.objective_value == least for result in results)
        slowest = max(result.runtime for result in results)
        print(f"8 jobs, {name}: the optimum on {hits} of 30 seeds, within {slowest:.3f} s")


def main() -> None:
    seconds, seeds = float([*sys.argv, 2][1]), int([*sys.argv, 5, 5][2])
    eight_jobs()
    rows = np.array([start_of(0)])
    for costs in THEIRS.values():  # which also compiles them
        assert np.allclose(costs(rows), in_python(rows[0]))
    print(f"The shop's own best costs {in_python(rows[0]):.0f}. {seconds:g} s, {seeds} seeds:")
    for form, search in itertools.product(OURS, (by_brils, by_pymoo, by_alns)):
        runs = [search(form, seconds, seed) for seed in range(seeds)]
        found = np.array([in_python(sequence) for sequence, _ in runs])
        print(
            f"{form:<7}{search.__name__[3:]:<6} mean {found.mean():6.0f}, "
            f"{found.min():.0f} to {found.max():.0f}, "
            f"{np.mean([count for _, count in runs]) / seconds:9,.0f} sequences a second"
        )


if __name__ == "__main__":
    main()
