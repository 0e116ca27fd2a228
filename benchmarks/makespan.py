"""Makespan beside the best known: one seeded run each, on one thread.

A source is a Taillard name, or FILE=BEST_KNOWN. With none, it runs all of Taillard's sets.
"""

from statistics import mean

import click

import brils


@click.command(help=__doc__)
@click.argument("sources", nargs=-1)
@click.option("--budget", default=0.002, help="Seconds per operation.")
@click.option("--time-limit", type=float, help="Seconds per instance, in place of the budget.")
@click.option("--seed", default=1)
def main(sources: tuple[str, ...], budget: float, time_limit: float | None, seed: int) -> None:
    def run(shop: brils.Instance) -> brils.Result:
        seconds = time_limit or budget * shop.times.size
        return brils.solve(shop, objective="makespan", time_limit=seconds, seed=seed)

    gaps = []
    for source in sources:
        path, _, known = source.partition("=")
        shop = brils.read(path) if known else brils.taillard(source)
        makespan = run(shop).makespan
        gaps.append(makespan / float(known or shop.best_known_makespan) - 1)
        print(f"{shop.name:>16} {makespan:7.0f} {gaps[-1]:+7.2%}", flush=True)
    for first in () if sources else range(1, 121, 10):
        shops = [brils.taillard(number) for number in range(first, first + 10)]
        results = list(map(run, shops))
        gaps.append(mean(r.makespan / r.schedule.instance.best_known_makespan - 1 for r in results))
        size, proved = "{}x{}".format(*shops[0].times.shape), sum(r.optimal for r in results)
        print(f"{size:>16} {proved:2} proved {gaps[-1]:+8.3%}", flush=True)
    print(f"{'mean':>16} {mean(gaps):+18.3%}")


if __name__ == "__main__":
    main()
