"""Fits a column of guides.csv, such as risk:skewed or size:50x5, and prints it.

It needs `pip install cma`. Each generation meets new shops, so nothing is learnt by heart.
"""

import math

import click
import cma
import numpy as np
from generated import KINDS, generate, order_book, with_changeovers, with_due_dates

import brils
from brils._core import dispatch
from brils.model import planning, solutions
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.model.uncertainty import UncertainProblem, draw
from brils.search.auto.guides import Guide, table
from brils.search.auto.starts import dispatched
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
SIZES |= dict.fromkeys(["flow_time", "blocking", "changeovers"], SIZES["risk"])
SIZES["tardiness"] = [(50, 10), (50, 30), (100, 10), (150, 10), (100, 30), (150, 30), (100, 50)]
SIZES["plant"] = [(60, 6), (100, 8), (150, 6), (80, 5), (80, 6)]
ORDER_BOOKS = {  # by turns, these features
    "orders": [[]],
    "due": [["loose"], ["loose", "release"], ["tight"], ["loose", "skips"]],
    "changeovers": [["changeovers"], ["changeovers", "skips"]],
}


def one_pass(
    beam_name: str, problem: Problem, guide: Guide, width: int, reference: Jobs | None = None
) -> Jobs:
    shop, n = problem.guide_shop, problem.shop.n_jobs
    budget = width // 2 * n * (n + 60) * (shop.n_machines + 4)
    if beam_name not in ("makespan", "pruning"):
        beam = dispatch.beams().ForwardBeam(shop, problem.shop.kinds(), 2**28)
        beam.aim(guide, 2 * budget, 0)
    else:
        beam = dispatch.beams().MakespanBeam(shop, problem.shop.kinds(), 2**28)
        beam.aim(guide, budget, 0, n, math.inf, beam_name == "pruning")
    sequence = solutions.solution_of(problem, np.arange(n, dtype=np.int32))
    if reference is not None:
        sequence = reference.copy()
    beam.advance(sequence, ENDLESS)
    return sequence


def log_scores(beam_name: str, problem: Problem, guides: Guide, width: int) -> list[float]:
    """Where jobs have costs, a beam takes its prices from a good sequence, found here first."""
    shop, reference, floor = problem.shop, None, 0.0
    if shop.has_job_costs:
        reference = min(dispatched(shop), key=problem.score)
        for _ in range(2):
            found = one_pass(beam_name, problem, guides.mean(axis=0), width, reference)
            reference = min(reference, found, key=problem.score)
    if beam_name == "tardiness":  # which may be 0
        floor = 1 + 0.15 * problem.score(np.arange(shop.n_jobs, dtype=np.int32))
    passes = (one_pass(beam_name, problem, guide, width, reference) for guide in guides)
    return [math.log(problem.score(sequence) + floor) for sequence in passes]


def problem_for(preset: str, size: tuple[int, ...], seed: int) -> Problem:
    (family, kind), (n, m) = preset.split(":"), size
    objective = "total" if family in ("risk", "size", "plant") else "makespan"
    objective = family if family in ("flow_time", "tardiness") else objective
    if kind in ORDER_BOOKS:
        turns = ORDER_BOOKS["due" if family == "tardiness" else kind]
        return Problem(*order_book(n, m, seed, *turns[seed % len(turns)]), objective)
    if family in ("tardiness", "changeovers"):
        make = with_due_dates if family == "tardiness" else with_changeovers
        return Problem(make(n, m, seed), None, objective)
    shop, model = generate(kind if kind in KINDS else "uniform", n, m, seed)
    if family == "planned":
        return with_breaks(shop, BREAKS[preset], seed)
    if family in CVS:
        return with_noise(shop, CVS[family], seed)
    if family == "blocking":
        shop = brils.Instance(shop.times, flow="blocking")
    return Problem(shop, model, objective)


def with_breaks(shop: brils.Instance, lengths: list[int], turn: int) -> Problem:
    """Breaks of several lengths. By turns the machines' loads are made even, which is harder."""
    times = (
        np.rint(shop.times * 50 / shop.times.mean(axis=0)).clip(1, 99) if turn % 2 else shop.times
    )
    model = brils.RiskModel(min_break=lengths[turn % 5])
    return planning.planned(Problem(brils.Instance(times), model, "total"), "total")


def with_noise(shop: brils.Instance, cvs: list[float], turn: int) -> UncertainProblem:
    scenarios = draw(brils.LogNormal(cvs[turn % 5]), shop, 128, np.random.default_rng(turn), 400)
    return UncertainProblem(Problem(shop, None, "total"), scenarios)


@click.command(help=__doc__)
@click.argument("preset")
@click.option("--generations", default=150)
@click.option("--width", default=30, help="Of a pass, in nodes, roughly.")
def main(preset: str, generations: int, width: int) -> None:
    beam_name, kind = preset.split(":")
    sizes = [tuple(map(int, kind.split("x")))] * 2 if beam_name == "size" else SIZES[beam_name]
    start, steps = table().get(preset, table()["risk:uniform"]), table()["step"]
    options = {"popsize": 32, "CMA_diagonal": True, "seed": 1, "verbose": -9}
    strategy, means = cma.CMAEvolutionStrategy(np.zeros(len(steps)), 1.0, options), []
    for generation in range(generations):
        seeds = range(100 + 11 * generation, 100 + 11 * generation + len(sizes))
        problems = [problem_for(preset, *shop) for shop in zip(sizes, seeds, strict=True)]
        trials = strategy.ask()
        guides = np.float32(start + steps * trials)
        scores = [log_scores(beam_name, problem, guides, width) for problem in problems]
        strategy.tell(trials, np.sum(scores, axis=0).tolist())
        means.append(strategy.mean.copy())
    fitted = start + steps * np.mean(means[3 * generations // 4 :], axis=0)
    for name, value in zip(dispatch.beams().SETTINGS, fitted, strict=True):
        print(f"{name},{value:.2f}")


if __name__ == "__main__":
    main()
