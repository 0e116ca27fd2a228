"""Fits a column of guides.csv, such as risk:skewed or size:50x5, and prints it.

It needs `pip install cma`. Each generation meets new shops, so nothing is learnt by heart.
"""

import math

import click
import cma
import numpy as np
from generated import generate

import brils
from brils._core import dispatch
from brils.model.planning import PlannedProblem
from brils.model.problem import Problem
from brils.model.uncertainty import UncertainProblem, draw
from brils.search.auto.guides import Guide, table
from brils.search.run import ENDLESS

SIZES = {
    "risk": [(50, 5), (50, 10), (50, 20), (100, 5), (100, 10), (100, 20), (200, 10)],
    "planned": [(30, 10), (50, 5), (50, 10), (50, 10), (50, 20), (100, 10)],
    "makespan": [(50, 10), (50, 20), (100, 20), (200, 20), (100, 40), (100, 60), (300, 20)],
    "pruning": [(30, 20), (50, 5), (50, 10), (100, 10), (100, 20)],
}
BREAKS = {"planned:uniform": [8, 12, 16, 22, 30], "planned:long": [35, 45, 55, 70, 90]}
CVS = {"calm": [0.03, 0.04, 0.05, 0.06, 0.08], "rough": [0.1, 0.12, 0.15, 0.2, 0.25]}
SIZES |= {name: [(30, 5), (50, 10), (100, 5), (100, 10), (100, 10)] for name in CVS}


def log_score(beam_name: str, problem: Problem, guide: Guide, width: int) -> float:
    """Of one pass."""
    shop, n = problem.guide_shop, problem.shop.n_jobs
    budget = width // 2 * n * (n + 60) * (shop.n_machines + 4)
    if beam_name not in ("makespan", "pruning"):
        beam = dispatch.beams().ForwardBeam(shop, problem.shop.kinds(), 2**28)
        beam.aim(guide, 2 * budget, 0)
    else:
        beam = dispatch.beams().MakespanBeam(shop, problem.shop.kinds(), 2**28)
        beam.aim(guide, budget, 0, n, math.inf, beam_name == "pruning")
    sequence = np.arange(n, dtype=np.int32)
    if isinstance(problem, PlannedProblem):
        sequence = problem.solution(sequence)
    beam.advance(sequence, ENDLESS)
    return math.log(problem.score(sequence))


def with_breaks(shop: brils.Instance, lengths: list[int], turn: int) -> PlannedProblem:
    """Breaks of several lengths. By turns the machines' loads are made even, which is harder."""
    times = (
        np.rint(shop.times * 50 / shop.times.mean(axis=0)).clip(1, 99) if turn % 2 else shop.times
    )
    model = brils.RiskModel(min_break=lengths[turn % 5])
    return PlannedProblem(brils.Instance(times), model)


def with_noise(shop: brils.Instance, cvs: list[float], turn: int) -> UncertainProblem:
    scenarios = draw(brils.LogNormal(cvs[turn % 5]), shop, 128, np.random.default_rng(turn), 400)
    return UncertainProblem(shop, None, "total", scenarios)


@click.command(help=__doc__)
@click.argument("preset")
@click.option("--generations", default=150)
@click.option("--width", default=30, help="Of a pass, in nodes, roughly.")
def main(preset: str, generations: int, width: int) -> None:
    beam_name, kind = preset.split(":")
    if beam_name == "size":
        sizes, beam_name, kind = [tuple(map(int, kind.split("x")))] * 2, "risk", "uniform"
    else:
        sizes, kind = SIZES[beam_name], "uniform" if preset in BREAKS else kind
    objective = "total" if beam_name == "risk" else "makespan"
    start, steps = table().get(preset, table()[f"{beam_name}:uniform"]), table()["step"]
    options = {"popsize": 32, "CMA_diagonal": True, "seed": 1, "verbose": -9}
    strategy, means = cma.CMAEvolutionStrategy(np.zeros(len(steps)), 1.0, options), []
    for generation in range(generations):
        shops = (generate(kind, *size, 100 + 10 * generation + i) for i, size in enumerate(sizes))
        if beam_name == "planned":
            problems = [
                with_breaks(shop, BREAKS[preset], generation + i)
                for i, (shop, _) in enumerate(shops)
            ]
        elif beam_name in CVS:
            problems = [
                with_noise(shop, CVS[beam_name], generation + i)
                for i, (shop, _) in enumerate(shops)
            ]
        else:
            problems = [Problem(shop, model, objective) for shop, model in shops]
        trials = strategy.ask()
        guides = np.float32(start + steps * trials)
        strategy.tell(
            trials, [sum(log_score(beam_name, p, g, width) for p in problems) for g in guides]
        )
        means.append(strategy.mean.copy())
    fitted = start + steps * np.mean(means[3 * generations // 4 :], axis=0)
    for name, value in zip(dispatch.beams().SETTINGS, fitted, strict=True):
        print(f"{name},{value:.2f}")


if __name__ == "__main__":
    main()
