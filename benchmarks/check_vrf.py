"""Checks the sequences in best_vrf_makespans.jsonl. It needs nothing but Python.

    python check_vrf.py FOLDER [RECORDS]

FOLDER has the instances of Vallada, Ruiz and Framinan, such as VFR100_20_1_Gap.txt. A file starts
with the numbers of jobs and machines. Then it has either a row of times for each machine, or a row
for each job in which each time follows its machine's number. Sequences count jobs from 0.
"""

import json
import sys
from pathlib import Path


def times_in(path: Path) -> list[list[int]]:
    """A row for each job."""
    n, m, *numbers = map(int, path.read_text().split())
    if len(numbers) == 2 * n * m:
        return [numbers[2 * m * job + 1 : 2 * m * (job + 1) : 2] for job in range(n)]
    if len(numbers) != n * m:
        sys.exit(f"{path} does not hold {n} x {m} times")
    return [numbers[job::n] for job in range(n)]


def makespan(times: list[list[int]], sequence: list[int]) -> int:
    ends = [0] * len(times[0])
    for job in sequence:
        ready = 0
        for machine, time in enumerate(times[job]):
            ready = ends[machine] = max(ready, ends[machine]) + time
    return ends[-1]


def main(
    folder: str, records: str = str(Path(__file__).with_name("best_vrf_makespans.jsonl"))
) -> None:
    lines = Path(records).read_text().splitlines()
    for record in map(json.loads, lines):
        name, sequence = record["instance"], record["sequence"]
        times = times_in(Path(folder, f"{name}_Gap.txt"))
        if sorted(sequence) != list(range(len(times))):
            sys.exit(f"{name}: the sequence does not hold each job once")
        if not makespan(times, sequence) == record["makespan"] < record["best_known"]:
            sys.exit(f"{name}: the makespan is {makespan(times, sequence)}, which is not as listed")
    print(f"All {len(lines)} sequences have their listed makespans, below the listed best known.")


if __name__ == "__main__":
    main(*sys.argv[1:])
