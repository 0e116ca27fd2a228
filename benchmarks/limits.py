"""Time and peak memory of the command, on large shops and at and past each limit. Linux only.

Each case is a process of its own, which reads a CSV file and writes JSON. Those past a limit have
an address space of 1 GB, and must be refused.
"""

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


def measure(label: str, arguments: list[object], cap: int = resource.RLIM_INFINITY) -> None:
    started = perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "brils", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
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
            measure(label, ["evaluate", path], cap=10**9)


if __name__ == "__main__":
    main()
