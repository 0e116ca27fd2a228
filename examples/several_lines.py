"""Splits orders among three lines: an outer search, with brils as its inner one.

The lines differ in their machines and their changeovers. They also differ in how far they are from
the customers, so an order is due sooner on one than on another.
"""

import sys

import numpy as np

import brils

ORDERS, FAMILIES = 45, 5
LINES = {  # machines, time for a unit of work, longest changeover, time to deliver
    "North": (4, 1.0, 60, 30),
    "South": (3, 1.4, 15, 120),
    "East": (5, 0.8, 90, 240),
}
OBJECTIVE = brils.Objective(makespan=1, tardiness=2)

Plan = dict[str, tuple[list[int], float]]  # for each line, its orders in sequence and their cost


def evaluators(rng: np.random.Generator) -> dict[str, brils.Evaluator]:
    """Each line is a shop of all the orders, of which it will get only some."""
    work, families = rng.integers(10, 80, (ORDERS, 5)), rng.integers(FAMILIES, size=ORDERS)
    promised, lines = rng.integers(400, 1200, ORDERS), {}
    for name, (machines, slowness, longest, delivery) in LINES.items():
        table = rng.integers(5, longest, (FAMILIES, FAMILIES)) * (1 - np.eye(FAMILIES))
        shop = brils.Instance(
            np.rint(work[:, :machines] * slowness),
            due=promised - delivery,
            changeovers=brils.Changeovers(table, families=families),
        )
        lines[name] = brils.Evaluator(shop, objective=OBJECTIVE)
    return lines


def total(plan: Plan) -> float:
    return sum(cost for _, cost in plan.values())


def placed(lines: dict[str, brils.Evaluator], plan: Plan, order: int) -> Plan:
    """With the order on the line, and at the place, where it adds least."""
    options = []
    for name, (orders, _) in plan.items():
        costs = lines[name].insertion_costs(orders, order)
        place = costs.argmin()
        options.append(plan | {name: ([*orders[:place], order, *orders[place:]], costs[place])})
    return min(options, key=total)


def changed(lines: dict[str, brils.Evaluator], old: Plan, rng: np.random.Generator) -> Plan:
    """Takes out a few orders and places them anew. Then each line is sequenced again."""
    taken, plan = rng.choice(ORDERS, 6, replace=False).tolist(), {}
    for name, (orders, _) in old.items():
        kept = [order for order in orders if order not in taken]
        plan[name] = kept, lines[name].cost(kept)
    for order in taken:
        plan = placed(lines, plan, order)
    seed = int(rng.integers(2**32))
    return {name: lines[name].solve(plan[name][0], iterations=1, seed=seed) for name in plan}


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    lines = evaluators(rng)
    plan = {
        name: line.solve(range(first, ORDERS, len(lines)), iterations=10, seed=1)
        for first, (name, line) in enumerate(lines.items())
    }
    print(f"orders dealt in turn: cost {total(plan):.0f}")
    for _ in range(3 if "--quick" in sys.argv else 400):
        plan = min(changed(lines, plan, rng), plan, key=total)
    print(f"after the search:     cost {total(plan):.0f}")
    for name, (orders, cost) in plan.items():
        print(f"{name} ({cost:.0f}):", *(lines[name].instance.job_names[order] for order in orders))
