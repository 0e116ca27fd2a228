"""Total cost on Taillard's instances, beside the paper's: one seeded run each, on one thread."""

import json
from pathlib import Path
from statistics import mean

import click

import brils

# MKSP2 in Table 1 of Ferrer et al.: the mean over a set of the best of ten runs of 0.01 n m s.
PAPER = {
    "20x5": 1546.0,
    "20x10": 1770.0,
    "20x20": 2439.7,
    "50x5": 3762.9,
    "50x10": 3903.4,
    "50x20": 4507.0,
    "100x5": 7530.9,
    "100x10": 7744.8,
    "100x20": 8253.7,
    "200x10": 15244.4,
    "200x20": 15719.4,
    "500x20": 38247.3,
}


BEST = Path(__file__).with_name("best_total_costs.jsonl")


def keep_if_best(result: brils.Result) -> None:
    lines = BEST.read_text().splitlines() if BEST.exists() else []
    records = {record["instance"]: record for record in map(json.loads, lines)}
    name = result.schedule.instance.name
    if name not in records or result.total_cost < records[name]["total_cost"]:
        keys = "makespan", "risk_cost", "total_cost", "sequence"
        records[name] = {"instance": name} | {key: getattr(result, key) for key in keys}
        BEST.write_text("".join(json.dumps(records[name]) + "\n" for name in sorted(records)))


@click.command(help=__doc__)
@click.argument("sets", nargs=-1, type=click.Choice(list(PAPER)))
@click.option("--algorithm", default="auto")
@click.option("--budget", default=0.001, help="Seconds per operation.")
@click.option("--seed", default=1)
@click.option("--keep", is_flag=True, help=f"Enter new records in {BEST.name}.")
def main(sets: tuple[str, ...], algorithm: str, budget: float, seed: int, keep: bool) -> None:
    gaps = []
    for size in sets or PAPER:
        index, paper = list(PAPER).index(size), PAPER[size]
        shops = [brils.taillard(10 * index + number) for number in range(1, 11)]
        results = [
            brils.solve(shop, algorithm=algorithm, time_limit=budget * shop.times.size, seed=seed)
            for shop in shops
        ]
        for result in results if keep else ():
            keep_if_best(result)
        ours = mean(result.total_cost for result in results)
        gaps.append(ours / paper - 1)
        print(f"{size:>7} {paper:9.1f} {ours:9.1f} {gaps[-1]:+7.2%}", flush=True)
    print(f"{'mean':>7} {mean(gaps):+27.2%}")


if __name__ == "__main__":
    main()
