"""Makespans of the large instances of Vallada, Ruiz and Framinan, beside the best known.

FOLDER has the instance files, such as VFR100_20_1_Gap.txt. TABLE is a CSV file with the columns
instance and value. Each instance gets one seeded run on one thread.
"""

import csv
import json
import re
from collections import defaultdict
from pathlib import Path
from statistics import mean

import click

import brils

RECORDS = Path(__file__).with_name("best_vrf_makespans.jsonl")


def numbers_in(name: str) -> list[int]:
    return list(map(int, re.findall(r"\d+", name)))


def keep(name: str, best_known: int, result: brils.Result) -> None:
    lines = RECORDS.read_text().splitlines() if RECORDS.exists() else []
    records = {record["instance"]: record for record in map(json.loads, lines)}
    if result.makespan < records.get(name, {"makespan": best_known})["makespan"]:
        found = {"makespan": int(result.makespan), "sequence": result.sequence}
        records[name] = {"instance": name, "best_known": best_known} | found
        ordered = (records[key] for key in sorted(records, key=numbers_in))
        RECORDS.write_text(
            "".join(json.dumps(one, separators=(",", ":")) + "\n" for one in ordered)
        )


@click.command(help=__doc__)
@click.argument("folder", type=Path)
@click.argument("table", type=Path)
@click.option("--only", default=r"VFR\d00_", help="A pattern that the names must match.")
@click.option("--budget", default=0.001, help="Seconds per operation.")
@click.option("--seed", default=1)
@click.option("--keep", "keeps", is_flag=True, help=f"Enter new records in {RECORDS.name}.")
def main(folder: Path, table: Path, only: str, budget: float, seed: int, keeps: bool) -> None:
    gaps = defaultdict(list)
    for row in csv.DictReader(table.read_text().splitlines()):
        name, best_known = row["instance"], int(row["value"])
        if not re.match(only, name):
            continue
        shop = brils.read(folder / f"{name}_Gap.txt")
        seconds = budget * shop.times.size
        result = brils.solve(shop, objective="makespan", time_limit=seconds, seed=seed)
        gaps[shop.times.shape].append(gap := result.makespan / best_known - 1)
        click.echo(f"{name:<16}{result.makespan:>8.0f}{gap:>+10.3%}" + " proved" * result.optimal)
        if keeps:
            keep(name, best_known, result)
    for (n, m), some in sorted(gaps.items()):
        click.echo(f"{n}x{m}: {mean(some):+.3%}, below on {sum(gap < 0 for gap in some)}")
    every = [gap for some in gaps.values() for gap in some]
    click.echo(f"Mean: {mean(every):+.3%}, below on {sum(g < 0 for g in every)} of {len(every)}")


if __name__ == "__main__":
    main()
