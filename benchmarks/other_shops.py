"""Total cost on generated shops: "auto" beside "brils", its own parts, and itself in hours.

Each figure is the rival's cost above that of "auto", so a negative one beats it.
"""

from functools import partial
from unittest.mock import patch

import click
from generated import KINDS, generate

import brils
from brils.search import solving
from brils.search.auto import annealing, makespan, team, total

# Jobs, machines and seconds.
SIZES = [(8, 60, 0.05), (30, 2, 0.2), (50, 10, 0.5), (200, 20, 1), (2000, 5, 1.5)]
ITERATIONS_A_SECOND = 750  # "auto" and its parts get equal counted work, free of timing noise
PARTS = {"beam": total.beams, "anneal": annealing.anneal, "mk-beam": makespan.beams}
ALONE = {
    name: partial(team.search, strategies=lambda *_, part=part: [part])
    for name, part in PARTS.items()
}


@click.command(help=__doc__)
@click.option("--seed", default=50, help="Of the shops.")
@patch.dict(solving.ALGORITHMS, ALONE)
def main(seed: int) -> None:
    print(" " * 19, *(f"{name:>8}" for name in ("brils", *ALONE, "hours")))
    for kind in KINDS:
        for n, m, seconds in SIZES:
            shop, model = generate(kind, n, m, seed)
            solve = partial(brils.solve, iterations=int(ITERATIONS_A_SECOND * seconds), seed=1)
            ours = solve(shop, risk_model=model)
            rivals = [
                solve(
                    shop, risk_model=model, algorithm="brils", iterations=None, time_limit=seconds
                ),
                *(solve(shop, risk_model=model, algorithm=name) for name in ALONE),
            ]
            in_hours = brils.RiskModel(min_break=model.min_break / 60)
            costs = [rival.total_cost for rival in rivals]
            costs.append(
                60 * solve(brils.Instance(shop.times / 60), risk_model=in_hours).total_cost
            )
            gaps = (f"{cost / ours.total_cost - 1:+8.2%}" for cost in costs)
            print(f"{kind:>11} {f'{n}x{m}':>7}", *gaps, flush=True)


if __name__ == "__main__":
    main()
