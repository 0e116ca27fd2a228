"""Time and peak memory of the command, on large shops and at and past each limit. Linux only.

Each case is a process of its own, which reads a file and writes JSON. Those past a limit must be
refused. They, and the plants at a limit, have an address space of 1 GB and a minute of CPU time.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import click

SIZES = [(500, 20), (5000, 20), (2000, 100), (20_000, 100), (2000, 1000)]
VARIANTS = [[], ["--objective=makespan"], ["--plan-breaks", "--min-break=15"], ["--cv=0.1"]]


def write_table(path: Path, n: int, m: int, pad: int = 0) -> Path:
    """In plain Python, so that this process stays small: a child's peak starts from its size."""
    state = 1
    with path.open("w") as file:
        print("Job", *(f"M{k + 1}" for k in range(m)), sep=",", file=file)
        for job in range(n):
            times = [(state := state * 16807 % (2**31 - 1)) % 99 + 1 for _ in range(m)]
            print(f"J{job + 1}" + " " * pad, *times, sep=",", file=file)
    return path


def too_large(folder: Path) -> Iterator[tuple[str, Path]]:
    path = folder / "shop.csv"
    for n, m in (20_001, 1), (2, 1001), (2001, 1000), (20_001, 100), (150_000, 100):
        yield f"{n}x{m}", write_table(path, n, m)
    for name, line, count in [
        ("49 MB in one line", "1,", 24_500_000),
        ("49 MB in one column", "1\n", 24_500_000),
        ("49 MB of JSON", "[1,2],", 8_000_000),
        ("51 MB", "1,2\n", 12_750_000),
    ]:
        with path.open("w") as file:
            file.write("[" * ("JSON" in name))
            file.writelines([line * 1000] * (count // 1000))
            file.write("[1,2]]" * ("JSON" in name))
        yield name, path
    yield "endless", Path("/dev/zero")


def plants(folder: Path, past: bool) -> Iterator[tuple[str, list[object]]]:
    """At each limit of a plant's fields, or one step past it."""

    def shop(n: int, m: int, time: float = 7, **fields: object) -> list[object]:
        times = [[time + (job + k) % 5 for k in range(m)] for job in range(n)]
        (folder / "shop.json").write_text(json.dumps({"times": times} | fields))
        return [folder / "shop.json", "--use=all"]

    yield f"{100 + past} units at a machine", shop(500, 2, units=[100 + past, 1])
    yield f"{2000 + past} units", shop(500, 21, units=[100] * 19 + [99, 1 + past])
    windows = [[10 * i, 10 * i + 1] for i in range(1_000_000 + past)]
    yield f"{len(windows)} windows", shop(500, 2, closed=windows)
    del windows
    pairs = [[a, a + step] for a in range(1001) for step in range(1, 201)][: 200_000 + past]
    yield f"{len(pairs)} pairs", shop(2000, 5, before=pairs)
    years = 9000 if past else 500
    shifts = {"start": "0500-01-04 06:00", "shifts": "Mon-Fri 06:00-10:00, 10:30-14:00"}
    yield f"{years} years of shifts", shop(50, 2, release=[years * 525_600] * 50, **shifts)
    n = 4000 + past
    with (folder / "changeovers.csv").open("w") as file:
        file.writelines(",".join("123"[(a + b) % 3] for b in range(n)) + "\n" for a in range(n))
    yield f"{n}x{n} changeovers", [*shop(n, 2), "--changeovers", folder / "changeovers.csv"]


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def measure(label: str, arguments: list[object], capped: bool = False) -> None:
    started = perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "brils", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=cap if capped else None,
    ) as process:
        assert process.stderr is not None
        last_line = process.stderr.read().strip().rpartition("\n")[2].rpartition(".csv: ")[2]
        _, status, usage = os.wait4(process.pid, 0)
    code = os.waitstatus_to_exitcode(status)
    print(
        f"{label:<42} {perf_counter() - started:5.1f} s {usage.ru_maxrss / 1024:5.0f} MiB",
        f"exit {code}: {last_line}" if code else "",
        flush=True,
    )


@click.command(help=__doc__)
@click.option("--time-limit", default=5.0)
@click.option("--refusals", is_flag=True, help="Only the cases past a limit.")
def main(time_limit: float, refusals: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        solve = [f"--time-limit={time_limit}", "--workers=1", "-o", folder / "plan.json"]
        for n, m in [] if refusals else SIZES:
            path = write_table(folder / "shop.csv", n, m)
            measure(f"{n}x{m} evaluate", ["evaluate", path])
            for flags in VARIANTS:
                measure(f"{n}x{m} solve {' '.join(flags[:1])}", ["solve", path, *solve, *flags])
        if not refusals:
            path = write_table(folder / "shop.csv", 20_000, 100, pad=2190)
            measure(f"{path.stat().st_size / 1e6:.1f} MB evaluate", ["evaluate", path])
        for label, path in too_large(folder):
            measure(label, ["evaluate", path], capped=True)
        for past in [True] if refusals else [False, True]:
            for label, source in plants(folder, past):
                measure(label, ["solve", *source, *solve], capped=True)


if __name__ == "__main__":
    main()
