"""Seeded shops with any mix of fields, each with a risk model and an objective."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import permutations, product

import numpy as np
import oracle
from shops import frozen, random_model, shuffled
from timetables import Plant, Rests

import brils
from brils import Objective
from brils.model.planning import PlannedProblem
from brils.model.problem import Problem

FIELDS = ["release", "due", "priority", "skips", "changeovers", "blocking", "no-wait"]
OBJECTIVES = [
    "total",
    Objective(makespan=0.5, risk=2, tardiness=1.5, flow_time=0.25),
    "tardiness",
    "total",
    "flow_time",
    Objective(risk=1, tardiness=0.1),
    "makespan",
    Objective(risk=3, flow_time=1 / math.pi),
    Objective(risk=1),
]
# Around the lane counts and the chunks of 8, 32 and 128 positions, and around blocks of machines.
SMALL_SIZES = [(1, 1), (1, 4), (2, 3), (5, 1), (7, 5), (8, 2), (9, 9), (3, 35), (17, 4)]
LARGE_SIZES = [(31, 2), (32, 3), (33, 4), (65, 2), (127, 1), (128, 2), (129, 3)]


@dataclass(frozen=True, eq=False)
class Case:
    plant: Plant
    model: brils.RiskModel
    objective: str | Objective = "total"

    @property
    def n_jobs(self):
        return len(self.plant.times)

    @property
    def n_machines(self):
        return len(self.plant.times[0])

    @cached_property
    def instance(self):
        return instance_of(self.plant)

    @property
    def settings(self):
        return {"objective": self.objective, "risk_model": self.model}

    @cached_property
    def problem(self):
        return Problem(self.instance, self.model, self.objective)

    @cached_property
    def planned(self):
        return PlannedProblem(self.instance, self.model, self.objective)

    @cached_property
    def _costs(self):
        return {}

    def cost(self, sequence, limits=None):
        """The oracle's, which is kept for the next build. `limits` are those of `Rests`."""
        if (key := (tuple(sequence), limits)) not in self._costs:
            rests = limits and Rests(limits, oracle.exact(self.model.min_break))
            self._costs[key] = oracle.cost(self.plant, key[0], self.model, self.objective, rests)
        return self._costs[key]

    def limits(self, plan):
        """What the triggers of a plan stand for."""
        problem, n, limits = self.planned, self.n_jobs, []
        for k, tau in enumerate(np.broadcast_to(problem.risk_model.tau, self.n_machines).tolist()):
            thresholds = [oracle.exact(t) * oracle.exact(tau) for t in self.model.thresholds]
            top = max(np.extract(problem.prices[k] > 0, thresholds), default=0)
            by_trigger = [math.inf, 0, *(min(threshold, top) for threshold in thresholds)]
            limits.append([by_trigger[trigger] for trigger in plan[n + k * n :][:n]])
        return frozen(limits)

    def plan_cost(self, plan):
        return self.cost(plan[: self.n_jobs].tolist(), self.limits(plan))

    def random_plan(self, seed):
        size, kinds = self.n_jobs * self.n_machines, 2 + len(self.model.thresholds)
        triggers = np.random.default_rng(seed).integers(kinds, size=size)
        return np.int32([*shuffled(self.n_jobs, seed), *triggers])

    @cached_property
    def least(self):
        return float(min(map(self.cost, permutations(range(self.n_jobs)))))

    @cached_property
    def least_with_breaks(self):
        choices = [(math.inf, *rest) for rest in product([0, math.inf], repeat=self.n_jobs - 1)]
        plans = product(permutations(range(self.n_jobs)), product(choices, repeat=self.n_machines))
        return float(min(self.cost(*plan) for plan in plans))

    def model_in(self, unit):
        tau = self.model.tau and np.divide(self.model.tau, float(unit))
        return replace(self.model, tau=tau, min_break=self.model.min_break / float(unit))

    def with_breaks(self, seed):
        """Breaks are short enough to pay, and by turns no whole number of ticks."""
        min_break = max(map(max, self.plant.times)) // 8 + 1 + seed % 2 / 2
        return replace(self, model=replace(self.model, min_break=min_break))


def instance_of(plant, unit=1):
    """With so many of the plant's units of time in one of its own."""

    def scaled(values):
        return values and [None if value is None else float(value / unit) for value in values]

    changeovers, current = None, plant.current or (None,)
    if plant.changeovers:
        tables = [list(map(scaled, table)) for table in plant.changeovers]
        changeovers = brils.Changeovers(
            tables if len(set(plant.changeovers)) > 1 else tables[0],
            families=plant.families,
            current=current if len(set(current)) > 1 else current[0],
        )
    return brils.Instance(
        list(map(scaled, plant.times)),
        release=scaled(plant.release),
        due=scaled(plant.due),
        priority=plant.priority and list(map(float, plant.priority)),
        skips=plant.skips,
        changeovers=changeovers,
        flow=plant.flow,
    )


def random_plant(n, m, seed, fields=None):
    """With these of `FIELDS`, or else any. Up to 130 x 3 it fits the narrowest lanes."""
    rng = np.random.default_rng([seed, n, m])
    if fields is None:
        fields = [name for name in FIELDS[:5] if rng.random() < 0.55]
        fields.append(rng.choice(["buffered", "buffered", "blocking", "no-wait"]))
    longest, parts = rng.choice([3, 20, 20]), int(rng.choice([1, 1, 2, 10 if n * m < 50 else 2]))
    span = longest * (n + m) * 2 // 3

    def numbers(low, high, *shape, zeros=0.0):
        counts = rng.integers(low * parts, high * parts + 1, shape) * (rng.random(shape) >= zeros)
        return np.frompyfunc(lambda count: oracle.exact(Fraction(count, parts)), 1, 1)(counts)

    times = rng.integers(1, longest + 1, (n, m))
    if "skips" in fields or rng.random() < 0.4:
        times *= (rng.random((n, m)) < 0.7) & (rng.random((n, 1)) < 0.9)
    n_rows = int(rng.choice([n, 1, 2, 4]))
    by_job = {
        "times": times,
        "release": numbers(0, span, n, zeros=0.3),
        "due": np.where(rng.random(n) < 0.2, None, numbers(-span // 4, span, n)),
        "priority": numbers(0, 5, n, zeros=0.15),
        "families": rng.integers(n_rows, size=n),
    }
    for job in range(1, n if rng.random() < 0.4 else 0, 2):  # twins, but for one field at most
        differs = rng.choice(list(by_job))
        for name, values in by_job.items():
            if name != differs or name == "times":
                values[job] = values[job - 1]
    given = {name: tuple(by_job[name].tolist()) for name in FIELDS[:3] if name in fields}
    if "changeovers" in fields:
        tables = numbers(0, longest * 2 // 3, rng.choice([1, m]), n_rows, n_rows, zeros=0.3)
        rows = [None, *range(n_rows)]
        current = tuple(rows[i] for i in rng.integers(len(rows), size=m))
        given["changeovers"] = tuple(map(frozen, tables.tolist())) * (m // len(tables))
        given["families"] = None if n_rows == n else tuple(by_job["families"].tolist())
        given["current"] = [None, current, current[:1] * m][rng.integers(3)]
    flow = next((flow for flow in FIELDS[5:] if flow in fields), "buffered")
    return Plant(frozen(times.tolist()), skips="skips" in fields, flow=flow, **given)


@cache
def random_case(n, m, seed, fields=None, objective=None):
    plant, rng = random_plant(n, m, seed, fields), np.random.default_rng([n, m, seed, 1])
    model = random_model(plant.times, int(rng.integers(1000)))
    return Case(plant, model, objective or OBJECTIVES[rng.integers(len(OBJECTIVES))])


def random_cases(sizes, seeds, **choices):
    return [random_case(*size, seed, **choices) for size in sizes for seed in range(seeds)]


@cache
def planned_cases(sizes, seeds):
    """Those in which a break may pay."""
    cases = (case.with_breaks(i) for i, case in enumerate(random_cases(sizes, seeds)))
    return [case for case in cases if case.planned.shop.rest]


EDGES = [2**16 - 1, 2**16, 2**31 - 1, 2**31]
CAUSES = ["release", "due", "priority", "changeovers", "times"]


@cache
def edge_case(cause, largest, flow):
    """A shop of 12 x 3 in which, by that cause, the most that a lane must hold is `largest`."""
    rng = np.random.default_rng(largest)
    times, shares = rng.integers(1, 20, (12, 3)), rng.integers(0, 9, 11)
    times[0, 0], times[3, 1] = 1, 0  # the tick is 1
    due, priority = rng.integers(0, 100, 12).tolist(), [1, *rng.integers(0, 6, 11).tolist()]
    each = largest // 15

    def case(size):
        plant = Plant(frozen(times.tolist()), None, tuple(due), tuple(priority), flow=flow)
        if cause == "release":
            plant = replace(plant, release=(*(size * shares // 8).tolist(), size), skips=True)
        elif cause == "due":
            plant = replace(plant, due=(-size, *due[1:-1], size))
        elif cause == "priority":
            plant = replace(plant, priority=(*priority[:-1], size))
        elif cause == "changeovers":  # that to the last job takes up what is left
            table = (each, each - 3, 0), (each - 5, each, 0), (each, each - 1, 0)
            first = tuple((*row[:2], size) for row in table)
            plant = replace(plant, changeovers=(first, table, table), families=(0, 1) * 5 + (0, 2))
        else:
            rows = [plant.times[0], *(times[1:-1] * (each // 60)).tolist(), (size, 1, 2)]
            plant = replace(plant, times=frozen(rows))
        return Case(plant, brils.RiskModel(tau=9, min_break=4), OBJECTIVES[1])

    size = largest // 6
    for _ in range(3):
        size += largest - case(size).problem.shop.largest
    assert case(size).problem.shop.largest == largest
    return case(size)


def edge_cases(largest):
    return [edge_case(c, largest, flow) for c in CAUSES for flow in ("buffered", *FIELDS[5:])]
