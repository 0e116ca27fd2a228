"""Fits a column of guides.csv, such as risk:skewed or size:50x5, and prints it.

It needs `pip install cma`. Each generation meets new shops, so nothing is learnt by heart.
"""

import math

import click
import cma
import numpy as np
from generated import generate

from brils._core import dispatch
from brils.model.problem import Problem
from brils.search.auto.guides import Guide, table
from brils.search.auto.worker import kinds_of
from brils.search.run import ENDLESS

SIZES = {
    "risk": [(50, 5), (50, 10), (50, 20), (100, 5), (100, 10), (100, 20), (200, 10)],
    "makespan": [(50, 10), (50, 20), (100, 20), (200, 20), (100, 40), (100, 60), (300, 20)],
    "pruning": [(30, 20), (50, 5), (50, 10), (100, 10), (100, 20)],
}


def log_score(beam_name: str, problem: Problem, guide: Guide) -> float:
    """Of one pass, some 30 nodes wide."""
    shop, n = problem.shop, problem.shop.n_jobs
    budget = 15 * n * (n + 60) * (shop.n_machines + 4)
    if beam_name == "risk":
        beam = dispatch.beams().RiskBeam(shop, kinds_of(problem), 2**28)
        beam.aim(guide, 2 * budget, 0)
    else:
        beam = dispatch.beams().MakespanBeam(shop, kinds_of(problem), 2**28)
        beam.aim(guide, budget, 0, n, math.inf, beam_name == "pruning")
    sequence = np.arange(n, dtype=np.int32)
    beam.advance(sequence, ENDLESS)
    return math.log(shop.score(sequence))


@click.command(help=__doc__)
@click.argument("preset")
@click.option("--generations", default=150)
def main(preset: str, generations: int) -> None:
    beam_name, kind = preset.split(":")
    if beam_name == "size":
        sizes, beam_name, kind = [tuple(map(int, kind.split("x")))] * 2, "risk", "uniform"
    else:
        sizes = SIZES[beam_name]
    objective = "total" if beam_name == "risk" else "makespan"
    start, steps = table().get(preset, table()[f"{beam_name}:uniform"]), table()["step"]
    options = {"popsize": 32, "CMA_diagonal": True, "seed": 1, "verbose": -9}
    strategy, means = cma.CMAEvolutionStrategy(np.zeros(len(steps)), 1.0, options), []
    for generation in range(generations):
        shops = (generate(kind, *size, 100 + 10 * generation + i) for i, size in enumerate(sizes))
        problems = [Problem(shop, model, objective) for shop, model in shops]
        trials = strategy.ask()
        guides = np.float32(start + steps * trials)
        strategy.tell(trials, [sum(log_score(beam_name, p, g) for p in problems) for g in guides])
        means.append(strategy.mean.copy())
    fitted = start + steps * np.mean(means[3 * generations // 4 :], axis=0)
    for name, value in zip(dispatch.beams().SETTINGS, fitted, strict=True):
        print(f"{name},{value:.2f}")


if __name__ == "__main__":
    main()
