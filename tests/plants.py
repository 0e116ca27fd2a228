"""Seeded shops with any mix of fields, each with a risk model and an objective."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
import oracle
from cases import Case
from hours import DAY, WEEK, Hours
from shops import frozen, random_model
from timetables import Plant

import brils
from brils import Objective

FIELDS = ["release", "due", "priority", "skips", "changeovers", "blocking", "no-wait"]
LATER_FIELDS = ["closed", "shifts", "units", "before", "max_run"]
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


def random_plant(n, m, seed, fields=None):
    """With these fields, or else any of `FIELDS`. Up to 130 x 3 it fits the narrowest lanes."""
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
    if "closed" in fields or "shifts" in fields:
        calendar = random_calendar(m, fields, rng, numbers, span)
        given["calendar"] = calendar[:1] * m if rng.random() < 0.3 else calendar
    if "units" in fields:
        given["units"] = tuple(rng.permutation([2, *rng.integers(1, 4, m - 1)]).tolist())
    if "before" in fields:
        order, places = rng.permutation(n), np.sort(rng.integers(n, size=(n // 2 + 1, 2)))
        given["before"] = frozen(order[places[places[:, 0] < places[:, 1]]].tolist())
    return Plant(frozen(times.tolist()), skips="skips" in fields, flow=flow, **given)


def random_calendar(m, fields, rng, numbers, span):
    """Windows may touch, overlap or be empty. Each week has a shift that any operation fits."""
    calendar, clock, holidays = [], 0, ()
    if "shifts" in fields:
        clock, holidays = int(rng.integers(WEEK)), tuple(rng.choice(20, rng.integers(4)).tolist())
    for _ in range(m):
        count = int(rng.integers(span // 8 + 3)) * ("closed" in fields)
        begins, shifts = numbers(0, span, count, zeros=0.05), ()
        closed = frozen(np.column_stack([begins, begins + numbers(0, 6, count)]).tolist())
        if "shifts" in fields and rng.random() < 0.85:
            days, hours = rng.integers(7, size=6).tolist(), rng.integers(DAY, size=6).tolist()
            lengths = [DAY, *rng.integers(6, DAY, 5).tolist()]
            shifts = tuple(
                (d, h, h + length) for d, h, length in zip(days, hours, lengths, strict=True)
            )
        calendar.append(Hours(closed, bool(rng.random() < 0.6), shifts, holidays, clock))
    return tuple(calendar)


def random_fields(n, m, seed):
    """Any mix that a shop may have, with one of `LATER_FIELDS` at least."""
    rng = np.random.default_rng([seed, n, m, 2])
    flow = str(rng.choice(["buffered"] * 4 + ["blocking"] * 2 + ["no-wait"]))
    later = LATER_FIELDS[3:] if flow == "no-wait" else LATER_FIELDS
    chosen = [name for name in FIELDS[:5] + later if rng.random() < 0.42]
    return flow, later[seed % len(later)], *chosen


@cache
def random_case(n, m, seed, fields=None, objective=None):
    plant, rng = random_plant(n, m, seed, fields), np.random.default_rng([n, m, seed, 1])
    model = random_model(plant.times, int(rng.integers(1000)))
    objective = objective or OBJECTIVES[rng.integers(len(OBJECTIVES))]
    if "max_run" in (fields or ()):  # with room for the longer times of a scenario
        longest = max(map(max, plant.times)) + 3
        limits = [
            one if one < 3 * longest else None for one in rng.integers(longest, 3.5 * longest, m)
        ]
        model = replace(model, min_break=model.min_break or 2, max_run=limits)
    return Case(plant, model, objective)


def random_cases(sizes, seeds, **choices):
    return [random_case(*size, seed, **choices) for size in sizes for seed in range(seeds)]


def full_case(n, m, seed, objective=None):
    return random_case(n, m, seed, random_fields(n, m, seed), objective)


def full_cases(sizes, seeds, **choices):
    """Those with a calendar, units, pairs or `max_run`, among any other fields."""
    return [full_case(*size, seed, **choices) for size in sizes for seed in range(seeds)]


def narrow_cases(sizes, seeds):
    """Those of them that fit the narrowest lanes, with room for breaks and longer times."""
    return [case for case in full_cases(sizes, seeds) if case.problem.shop.largest < 2**14]


@cache
def planned_cases(sizes, seeds, source=random_cases):
    """Those in which a break may pay."""
    cases = (case.with_breaks(i) for i, case in enumerate(source(sizes, seeds)))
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
        elif cause == "closed":  # work runs into the window, and the rest comes at the very end
            hours = [Hours(((30 + k, size), (size + 9, size + 11)), k != 1) for k in range(3)]
            plant = replace(plant, calendar=tuple(hours))
        elif cause == "units":
            release = (*(size - shares).tolist(), size)
            plant = replace(plant, release=release, units=(2, 1, 3))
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
    mixes = [
        *product(CAUSES, ["buffered", *FIELDS[5:]]),
        ("closed", "buffered"),
        ("units", "blocking"),
    ]
    return [edge_case(cause, largest, flow) for cause, flow in mixes]


@cache
def far_case(flow):
    """Its changeovers take it far past the weeks that are written out for the work."""
    case = random_case(6, 2, 1, (flow, "shifts", "units"), "total")
    table = ((650, 700), (601, 2))
    return replace(case, plant=replace(case.plant, changeovers=(table,) * 2, families=(0, 1) * 3))
