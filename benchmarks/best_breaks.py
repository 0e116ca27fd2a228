"""How much is left to gain from better breaks, in the sequences that `solve` finds.

HiGHS plans the breaks of each sequence anew. Each machine chooses a chain of periods that covers
all positions, and an operation that opens a period starts at least `min_break` after the last.
"""

from statistics import mean

import click
import numpy as np

import brils
from brils.experiment.paper import numbers_in
from brils.search.milp.program import Program


def program_for(result: brils.Result, model: brils.RiskModel) -> Program:
    times = result.schedule.instance.times[list(result.sequence)]
    (n, m), program = times.shape, Program()
    starts = [[program.variable(f"start_{i}_{k}", np.inf) for k in range(m)] for i in range(n)]
    makespan = program.variable("makespan", np.inf, cost=1)
    program.at_most("end", {starts[-1][-1]: 1, makespan: -1}, -times[-1, -1])
    for k in range(m):
        periods = {}
        for first, stop in zip(*np.triu_indices(n + 1, 1), strict=True):
            work = times[first:stop, k].sum()
            band = sum(work > threshold * times.max() for threshold in model.thresholds)
            risk = [0, *model.rates][band] * work / m
            periods[first, stop] = program.variable(f"period_{first}_{stop}_{k}", 1, cost=risk)
        program.equal(f"first_{k}", {periods[0, stop]: 1 for stop in range(1, n + 1)}, 1)
        for i in range(1, n):
            rests = program.binary(f"rests_{i}_{k}")
            closing = {periods[first, i]: 1.0 for first in range(i)}
            opening = {periods[i, stop]: 1.0 for stop in range(i + 1, n + 1)}
            program.equal(f"closing_{i}_{k}", closing | {rests: -1}, 0)
            program.equal(f"opening_{i}_{k}", opening | {rests: -1}, 0)
            terms = {starts[i - 1][k]: 1, rests: model.min_break, starts[i][k]: -1}
            program.at_most(f"machine_{i}_{k}", terms, -times[i - 1, k])
        for i in range(n if k else 0):
            terms = {starts[i][k - 1]: 1, starts[i][k]: -1}
            program.at_most(f"job_{i}_{k}", terms, -times[i, k - 1])
    return program


@click.command(help=__doc__)
@click.option("--min-break", default=15.0)
@click.option("--size", default="50x10")
@click.option("--seconds", default=30.0, help="For HiGHS, on each sequence.")
def main(min_break: float, size: str, seconds: float) -> None:
    model, rows = brils.RiskModel(min_break=min_break), []
    for shop in map(brils.taillard, numbers_in(size)):
        limit = 0.003 * shop.times.size
        result = brils.solve(shop, risk_model=model, plan_breaks=True, time_limit=limit, seed=1)
        highs = program_for(result, model).to_highs()
        highs.setOptionValue("time_limit", seconds)
        highs.run()
        info = highs.getInfo()
        best = min(info.objective_function_value, result.total_cost)
        rows.append((result.total_cost, best, info.mip_dual_bound))
        click.echo("{}: ours {:.1f}, best {:.1f}, bound {:.1f}".format(shop.name, *rows[-1]))
    means = map(mean, zip(*rows, strict=True))
    click.echo("Mean: ours {:.1f}, best {:.1f}, bound {:.1f}".format(*means))


if __name__ == "__main__":
    main()
