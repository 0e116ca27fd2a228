"""The costs and the published algorithm in plain Python, slow and exact.

A shop is a `Plant`, or only its times.
"""

import itertools
import math
from fractions import Fraction
from functools import cache

from timetables import Plant, as_plant, queues, timetable

import brils

WEIGHTS = {
    "total": {"makespan": 1, "risk": 1, "tardiness": 1},
    **{name: {name: 1} for name in ("makespan", "tardiness", "flow_time")},
}


def ends(shop, sequence, rest=None):
    """A row per position."""
    return [row.end for row in timetable(shop, sequence, rest)]


def makespan(shop, sequence, rows=None):
    if not (rows or isinstance(shop, Plant)):
        return _heads(shop, sequence)[-1][-1]
    return max((row.end[-1] for row in rows or timetable(shop, sequence)), default=0)


def periods(shop, sequence, machine, min_break=0, rows=None):
    """The unit, the start, the end and the work of each of a machine's periods."""
    plant, rows, found = as_plant(shop), rows or timetable(shop, sequence), []
    for unit, queue in enumerate(queues(plant, sequence, rows, machine)):
        until = -math.inf
        for job, row in queue:
            if time := plant.times[job][machine]:
                for start, end in plant.hours(machine).stretches(row.start[machine], time):
                    is_break = start > until and start - until >= min_break
                    _, first, _, work = (unit, start, end, 0) if is_break else found.pop()
                    found.append((unit, first, until := end, work + end - start))
    return found


def priced_periods(shop, sequence, model=None, rows=None):
    """Machine, unit, start, end, work and cost."""
    times, model = as_plant(shop).times, model or brils.RiskModel()
    rows, tau = rows or timetable(shop, sequence), model.tau or max(map(max, times))
    for k in range(len(times[0])):
        bands, min_break = _bands(model, tau, k, len(times[0])), exact(model.min_break)
        for *period, work in periods(shop, sequence, k, min_break, rows):
            price = next((price for limit, price in bands if work > limit), 0)
            yield k, *period, work, work * price


def max_runs(model, n_machines):
    limits = model.max_run if isinstance(model.max_run, tuple) else [model.max_run] * n_machines
    return [math.inf if limit is None else exact(limit) for limit in limits]


@cache
def _bands(model, tau, k, m):
    """A machine's thresholds and weighted rates, the highest first."""
    tau = exact(tau[k] if isinstance(tau, tuple) else tau)
    weight = exact(model.weights[k]) if model.weights else Fraction(1, m)
    bands = zip(model.thresholds, model.rates, strict=True)
    return [(exact(threshold) * tau, exact(rate) * weight) for threshold, rate in bands][::-1]


def risk(shop, sequence, model=None, rows=None):
    return sum(period[-1] for period in priced_periods(shop, sequence, model, rows))


def tardiness(shop, sequence, rows=None):
    def late(job, end):
        return 0 if due is None or due[job] is None else max(0, end - due[job])

    due = as_plant(shop).due
    return _by_priority(shop, sequence, rows, late)


def flow_time(shop, sequence, rows=None):
    return _by_priority(shop, sequence, rows, lambda job, end: end - as_plant(shop).released(job))


def _by_priority(shop, sequence, rows, term):
    priority = as_plant(shop).priority
    pairs = zip(sequence, rows or timetable(shop, sequence), strict=True)
    return sum((priority[job] if priority else 1) * term(job, row.end[-1]) for job, row in pairs)


def cost(shop, sequence, model=None, objective="total", rest=None, rows=None):
    rows = rows or timetable(shop, sequence, rest)
    terms = {
        "makespan": lambda: makespan(shop, sequence, rows),
        "risk": lambda: risk(shop, sequence, model, rows),
        "tardiness": lambda: tardiness(shop, sequence, rows),
        "flow_time": lambda: flow_time(shop, sequence, rows),
    }
    weights = WEIGHTS.get(objective) or vars(objective)
    return sum(exact(weight) * terms[name]() for name, weight in weights.items() if weight)


def total(shop, sequence, model=None, rest=None):
    return cost(shop, sequence, model, "total", rest)


@cache
def exact(number):
    """The number as it was typed. Whole ones stay `int`, which is much faster."""
    fraction = Fraction(str(number))
    return fraction.numerator if fraction.denominator == 1 else fraction


def insertions(partial, job):
    return [[*partial[:i], job, *partial[i:]] for i in range(len(partial) + 1)]


def _heads(times, sequence):
    """The ends in a plain shop, after a row of zeros."""
    rows = [[0] * len(times[0])]
    for job in sequence:
        end, steps = 0, zip(rows[-1], times[job], strict=True)
        rows.append([end := max(end, free) + time for free, time in steps])
    return rows


def insert_best(times, partial, job):
    """By Taillard's heads and tails; `min` takes the leftmost."""
    heads = _heads(times, partial)
    tails = _heads([row[::-1] for row in times], partial[::-1])[::-1]

    def makespan_at(i):
        end, steps = 0, zip(heads[i], times[job], tails[i][::-1], strict=True)
        return max((end := max(end, head) + time) + tail for head, time, tail in steps)

    best = min(range(len(partial) + 1), key=makespan_at)
    return [*partial[:best], job, *partial[best:]]


def neh(times, rng=None):
    waiting, sequence = sorted(range(len(times)), key=lambda job: -sum(times[job])), []
    while waiting:
        index = 0 if rng is None else int(len(waiting) * (1 - math.sqrt(1 - rng.random())))
        sequence = insert_best(times, sequence, waiting.pop(index))
    return sequence


def enhanced_swap(times, sequence, rng):
    sequence, n = list(sequence), len(sequence)
    if n > 1:
        a = int(rng.random() * n)
        b = (a + 1 + int(rng.random() * (n - 1))) % n
        sequence[a], sequence[b] = sequence[b], sequence[a]
        for i in sorted((a, b)):
            sequence[: i + 1] = insert_best(times, sequence[:i], sequence[i])
    return sequence


def destroy_rebuild(times, sequence, rng, d=4):
    sequence = list(sequence)
    removed = [
        sequence.pop(int(rng.random() * len(sequence))) for _ in range(min(d, len(sequence)))
    ]
    for job in removed:
        sequence = insert_best(times, sequence, job)
    return sequence


def small_swaps(times, sequence, rng):
    sequence, n = list(sequence), len(sequence)
    for turn in range(3 if n > 1 else 0):
        a = int(rng.random() * (n if turn == 2 else n - 1))
        near = [b for b in range(n) if 0 < abs(a - b) <= max(n / 5, 30)]
        b = near[int(rng.random() * len(near))] if turn == 2 else a + 1
        sequence[a], sequence[b] = sequence[b], sequence[a]
    return sequence


def local_search(times, sequence, rng):
    while True:
        before, jobs = makespan(times, sequence), list(sequence)
        for i in range(len(jobs) - 1, 0, -1):
            other = int(rng.random() * (i + 1))
            jobs[i], jobs[other] = jobs[other], jobs[i]
        for job in jobs:
            sequence = insert_best(times, [other for other in sequence if other != job], job)
        if makespan(times, sequence) == before:
            return sequence


def descend(sequence, cost):
    """Until no insertion lowers the cost."""
    turns, failures = itertools.cycle(list(sequence)), 0
    while failures < len(sequence):
        job = next(turns)
        best = min(insertions([other for other in sequence if other != job], job), key=cost)
        sequence, failures = (best, 0) if cost(best) < cost(sequence) else (sequence, failures + 1)
    return sequence


def rival_search(times, cost, iterations, rng, perturb, t):
    temperature = t * sum(map(sum, times)) / (10 * len(times) * len(times[0]))
    best = start = neh(times)
    current = local_search(times, start, rng)
    best = min(best, current, key=cost)
    for _ in range(iterations):
        candidate = local_search(times, perturb(times, current, rng), rng)
        best = min(best, candidate, key=cost)
        change = cost(candidate) - cost(current)
        if change <= 0 or rng.random() < math.exp(-change / temperature):
            current = candidate
    return best


def brils_search(times, cost, iterations, rng):
    best = start = neh(times, rng)
    current, credit = local_search(times, start, rng), 0
    best = min(best, current, key=cost)
    for _ in range(iterations):
        candidate = local_search(times, enhanced_swap(times, current, rng), rng)
        best = min(best, candidate, key=cost)
        change = cost(candidate) - cost(current)
        if change != 0 and change <= credit:
            current, credit = candidate, max(-change, 0)
    return best
