"""Gaps to the best known on the published variants of the flow shop, on one thread.

flow_time, blocking and no-wait run on Taillard's instances, against taillard_variants.csv.
tardiness, changeovers and units need --folder: the instance files, and a best_known.csv with the
columns instance, value and file, if the instance is not its name.
For tardiness, the gap is in percent of the range from there to worst_value_for_rdi.
"""

import csv
import json
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import click

import brils

HERE = Path(__file__).parent
RECORDS = HERE / "best_variants.jsonl"
VARIANTS = ["flow_time", "tardiness", "changeovers", "blocking", "no-wait", "units"]
IN_FILES = ["tardiness", "changeovers", "units"]


class Case(NamedTuple):
    name: str
    shop: brils.Instance
    best: float
    scale: float  # a gap of 100%


def on_taillard(variant: str, name: str) -> brils.Instance:
    flow = "buffered" if variant == "flow_time" else variant
    return brils.Instance(brils.taillard(name).times, flow=flow)


def cases(variant: str, folder: Path | None) -> list[Case]:
    table = folder / "best_known.csv" if folder else HERE / "taillard_variants.csv"
    found = []
    for row in csv.DictReader(table.read_text().splitlines()):
        name, best = row["instance"], float(row["value" if folder else variant])
        if folder is None:
            found.append(Case(name, on_taillard(variant, name), best, best))
        elif (path := folder / row.get("file", name)).exists():
            scale = float(row["worst_value_for_rdi"]) - best if variant == "tardiness" else best
            found.append(Case(name, brils.read(path, use="all"), best, scale))
    return found


def solve(variant: str, budget: float, case: Case) -> brils.Result:
    objective = variant if variant in ("flow_time", "tardiness") else "makespan"
    seconds = budget * case.shop.times.size
    return brils.solve(case.shop, objective=objective, time_limit=seconds, seed=1)


def keep(variant: str, case: Case, result: brils.Result) -> None:
    lines = RECORDS.read_text().splitlines() if RECORDS.exists() else []
    records = {(one["variant"], one["instance"]): one for one in map(json.loads, lines)}
    if result.objective_value < records.get((variant, case.name), {"value": case.best})["value"]:
        records[variant, case.name] = {
            "variant": variant,
            "instance": case.name,
            "best_known": int(case.best),
            "value": int(result.objective_value),
            "sequence": result.sequence,
        }
        lines = [json.dumps(records[key], separators=(",", ":")) for key in sorted(records)]
        RECORDS.write_text("\n".join(lines) + "\n")


@click.command(help=__doc__)
@click.argument("variant", type=click.Choice(VARIANTS))
@click.option("--folder", type=Path)
@click.option("--budget", default=0.005, help="Seconds per operation.")
@click.option("--processes", default=1, help="Instances that run at once.")
@click.option("--keep", "keeps", is_flag=True, help="Enter what beats the best known as a record.")
def main(variant: str, folder: Path | None, budget: float, processes: int, keeps: bool) -> None:
    if (folder is None) == (variant in IN_FILES):
        raise click.UsageError(f"{', '.join(IN_FILES)} need --folder, and the others take none")
    if keeps and variant == "units":
        raise click.UsageError("--keep stores sequences, and with units a sequence is no schedule")
    all_cases, gaps = cases(variant, folder), defaultdict(list)
    with ProcessPoolExecutor(processes) as pool:
        results = pool.map(partial(solve, variant, budget), all_cases)
        for case, result in zip(all_cases, results, strict=True):
            gap = 100 * (result.objective_value - case.best) / case.scale
            gaps[case.shop.times.shape].append(gap)
            click.echo(f"{case.name:<24}{result.objective_value:>10.0f}{gap:>+9.3f}%")
            if keeps:
                keep(variant, case, result)
    for (n, m), some in sorted(gaps.items()):
        click.echo(f"{n}x{m}: {mean(some):+.3f}%")
    every = [gap for some in gaps.values() for gap in some]
    below = sum(gap < 0 for gap in every)
    click.echo(f"Mean: {mean(every):+.3f}%, and below the best known on {below} of {len(every)}")


if __name__ == "__main__":
    main()
