"""Fits presets of the beams' guides, such as risk:skewed, and writes them into their tables.

With risk:uniform or makespan:uniform, the four presets for sizes are fitted too. The method is an
evolution strategy that takes small steps. Each generation meets new shops, so nothing is learnt by
heart.
"""

import csv
import math
from pathlib import Path

import click
import numpy as np
from generated import KINDS, generate, order_book, with_changeovers, with_due_dates

import brils
from brils._core import dispatch
from brils.model import planning, solutions
from brils.model.checks import Jobs
from brils.model.problem import Problem
from brils.model.uncertainty import UncertainProblem, draw
from brils.search.auto import guides
from brils.search.auto.guides import Guide, size_weights, sized, table
from brils.search.auto.starts import dispatched
from brils.search.auto.total import beam_for
from brils.search.run import ENDLESS

PAIRS, SPREAD = 8, 0.7  # of opposite trials on each shop; and how many steps they stray
SIZES = {
    "risk": [(50, 5), (50, 10), (50, 20), (100, 5), (100, 10), (100, 20), (200, 10)],
    "risk:uniform": [(n, m) for n in (40, 60, 80, 120, 250) for m in (5, 10, 20)],
    "makespan:uniform": [(n, m) for n in (50, 100, 200, 600) for m in (20, 40, 60)],
    "planned": [(30, 10), (50, 5), (50, 10), (50, 10), (50, 20), (100, 10)],
    "makespan": [(50, 10), (50, 20), (100, 20), (200, 20), (100, 40), (100, 60), (300, 20)],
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
    budget = width * n * (n // 2 + 50) * (shop.n_machines + 4)
    if beam_name == "makespan":
        beam = dispatch.beams().MakespanBeam(shop, problem.shop.kinds(), 2**28)
        beam.aim(guide, budget // 2, 0, n, math.inf, False)
    else:
        beam = beam_for(shop, problem.shop.kinds(), 2**28)
        beam.aim(guide, budget * (1 if shop.is_plain and not shop.rest else 2), 0)
    sequence = solutions.solution_of(problem, np.arange(n, dtype=np.int32))
    if reference is not None:
        sequence = reference.copy()
    beam.advance(sequence, ENDLESS)
    return sequence


def log_scores(beam_name: str, problem: Problem, trials: Guide, width: int) -> list[float]:
    """Where jobs have costs, a beam takes its prices from a good sequence, found here first."""
    shop, reference, floor = problem.shop, None, 0.0
    if shop.has_job_costs:
        reference = min(dispatched(shop), key=problem.score)
        for _ in range(2):
            found = one_pass(beam_name, problem, trials.mean(axis=0), width, reference)
            reference = min(reference, found, key=problem.score)
    if beam_name == "tardiness":  # which may be 0
        floor = 1 + 0.15 * problem.score(np.arange(shop.n_jobs, dtype=np.int32))
    passes = (one_pass(beam_name, problem, guide, width, reference) for guide in trials)
    return [math.log(problem.score(sequence) + floor) for sequence in passes]


def problem_for(preset: str, size: tuple[int, ...], seed: int) -> Problem:
    (family, kind), (n, m) = preset.split(":"), size
    objective = "total" if family in ("risk", "plant") else "makespan"
    objective = family if family in ("flow_time", "tardiness") else objective
    if kind in ORDER_BOOKS:
        turns = ORDER_BOOKS["due" if family == "tardiness" else kind]
        return Problem(*order_book(n, m, seed, *turns[seed % len(turns)]), objective)
    if family in ("tardiness", "changeovers"):
        make = with_due_dates if family == "tardiness" else with_changeovers
        return Problem(make(n, m, seed), None, objective)
    if kind == "mixed":
        kind = ["correlated", "bottleneck", "skewed", "zeros"][seed % 4]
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


def felt_steps(preset: str, size: tuple[int, int]) -> Guide:
    """A setting that changes nothing on these shops has none, or else it would wander."""
    family, guide = preset.split(":")[0], table()[preset]
    steps = table().get(f"{family}_step", table()["step"])
    trials = np.vstack([guide, guide + 5 * np.diag(steps)])
    scores = np.array(
        [log_scores(family, problem_for(preset, size, s), trials, 4) for s in range(8)]
    )
    return steps * (scores[:, 1:] != scores[:, :1]).any(axis=0)


def descent(
    family: str, problem: Problem, guide: Guide, steps: Guide, width: int, rng: np.random.Generator
) -> Guide:
    """The way in which the guide does better on one shop. Only the order of the trials counts."""
    noise = rng.standard_normal((PAIRS, len(steps)), np.float32)
    moves = steps * np.concatenate([noise, -noise])
    scores = np.array(log_scores(family, problem, guide + SPREAD * moves, width))
    wins = np.sign(scores - scores[:, None]).mean(axis=1)
    return np.float32(wins @ moves / math.sqrt(PAIRS))


def fit(preset: str, shops: int, width: int, rate: float, seed: int) -> dict[str, Guide]:
    """The mean of each column over the last half of the way."""
    family = preset.split(":")[0]
    sizes, columns = SIZES.get(preset, SIZES[family]), table()
    corners = list(size_weights(family, 1, 1)) if preset in SIZES else []
    seen: dict[str, list[Guide]] = {name: [] for name in [preset, *corners]}
    steps, rng = felt_steps(preset, sizes[0]), np.random.default_rng(seed)
    for turn in range(shops):
        size = sizes[turn % len(sizes)]
        guide = sized(columns[preset], family, *size)
        problem = problem_for(preset, size, 100_000 * seed + turn)
        move = rate * descent(family, problem, guide, steps, width, rng)
        for name, way in seen.items():  # what is learnt at one size partly holds at all
            share = 0.5 + 2 * size_weights(family, *size)[name] if name in corners else 1
            columns[name] = columns[name] + share * move
            way.append(columns[name])
    return {name: np.mean(way[shops // 2 :], axis=0) for name, way in seen.items()}


def write(columns: dict[str, Guide]) -> None:
    for path in Path(guides.__file__).parent.glob("*guides.csv"):
        rows = list(csv.DictReader(path.read_text().splitlines()))
        for row in rows:
            setting = dispatch.beams().SETTINGS.index(row["setting"])
            for name in columns.keys() & row.keys():
                row[name] = f"{round(float(columns[name][setting]), 2) + 0:g}"
        lines = [rows[0].keys(), *(row.values() for row in rows)]
        path.write_text("".join(",".join(line) + "\n" for line in lines))


@click.command(help=__doc__)
@click.argument("presets", nargs=-1)
@click.option("--shops", default=2000)
@click.option("--width", default=30, help="Of a pass, in nodes, roughly.")
@click.option("--rate", default=0.04, help="How far one shop moves the guide, in steps.")
@click.option("--seed", default=1)
def main(presets: tuple[str, ...], shops: int, width: int, rate: float, seed: int) -> None:
    for preset in presets:
        write(fit(preset, shops, width, rate, seed))


if __name__ == "__main__":
    main()
