"""The versions of brils that compare.py measures: saved figures, and trees that it can run."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from losses import Costs

ROOT = Path(__file__).resolve().parents[1]
FORMAT_VERSION = 2


class Saved:
    def __init__(self, path: Path) -> None:
        self.path, self.figures = path, json.loads(path.read_text())
        if self.figures.get("format_version") != FORMAT_VERSION:
            raise click.UsageError(f"{path} is no baseline of format {FORMAT_VERSION}")

    def quality(self, groups: Sequence[str], seeds: Sequence[int]) -> dict[str, Costs]:
        """With the seeds that it was saved with."""
        return chosen(self._figures_of("quality"), groups)

    def speed(self) -> dict[str, float]:
        return self._figures_of("speed")

    def _figures_of(self, topic: str) -> Any:
        if topic not in self.figures:
            raise click.UsageError(f"{self.path} has no figures of {topic}: see --only")
        return self.figures[topic]


class Solver:
    """A process of quality.py, which solves one shop at a time."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.process = process
        greeting = self._answer()
        self.package = Path(greeting["package"]).resolve()
        self.shops: dict[str, dict[str, int]] = greeting["shops"]  # how many, by group and kind
        self.refusals: dict[tuple[str, str], str] = {}

    def costs(
        self, group: str, kind: str, shop: int, seeds: Sequence[int], budget: float | None = None
    ) -> list[float] | None:
        """None if this version cannot state the kind."""
        if (group, kind) in self.refusals:
            return None
        request = [group, kind, shop, list(seeds), budget]
        print(json.dumps(request), file=self.process.stdin, flush=True)
        answer = self._answer()
        if "refusal" in answer:
            self.refusals[group, kind] = answer["refusal"]
        return answer.get("costs")

    def _answer(self) -> Any:
        if not (line := self.process.stdout.readline()):
            raise click.UsageError("quality.py failed, with the error above")
        return json.loads(line)


class Tree:
    """A checkout, and the folder that its build is in, unless that is installed."""

    def __init__(self, root: Path, scratch: Path, site: Path | None = None) -> None:
        self.root, self.scratch, self.site = root, scratch, site
        self.env = os.environ | ({"PYTHONPATH": str(site)} if site else {})
        self.seconds: dict[str, list[float]] = {}  # the yardstick's and ours

    @contextmanager
    def solver(self) -> Iterator[Solver]:
        command = [sys.executable, ROOT / "benchmarks" / "quality.py", "--serve"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, cwd=self.scratch, env=self.env, **pipes) as process:
            solver = Solver(process)
            if self.site and not solver.package.is_relative_to(self.site.resolve()):
                raise click.UsageError(f"{solver.package} was imported in place of {self.site}")
            yield solver

    def quality(self, groups: Sequence[str], seeds: Sequence[int]) -> dict[str, Costs]:
        """The kinds that it can state. Each core takes its share of the shops of every kind."""
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1

        def share(core: int) -> dict[tuple[str, str, int], list[float] | None]:
            with self.solver() as solver:
                found = {
                    (group, kind, shop): solver.costs(group, kind, shop, seeds)
                    for group, kinds in chosen(solver.shops, groups).items()
                    for kind, count in kinds.items()
                    for shop in range(core, count, cores)
                }
                if solver.refusals and not self.site:  # the working tree must state them all
                    raise click.UsageError(f"the working tree fails on {solver.refusals}")
                if core == 0:
                    tell_refusals(solver)
                return found

        with ThreadPoolExecutor(cores) as pool:
            runs = [run for found in pool.map(share, range(cores)) for run in found.items()]
        figures: dict[str, Costs] = {}
        for (group, kind, _), costs in sorted(runs, key=lambda run: run[0][2]):
            if costs is not None:
                figures.setdefault(group, {}).setdefault(kind, []).append(costs)
        return figures

    def speed(self) -> dict[str, float]:
        """Each call times the kernels again, and the fastest timing so far counts."""
        simd = json.loads(self._python("-m", "brils", "info", "--json"))["simd"]
        report, cases = self.scratch / "speed.json", f"{simd} and (100x20 or 500x20)"
        kernels = self.root / "benchmarks" / "test_kernels.py"  # its own, for they use its core
        self._python("-m", "pytest", kernels, "-k", cases, f"--benchmark-json={report}")
        for case in json.loads(report.read_text())["benchmarks"]:
            name = f"{case['group']}, {simd}"
            latest = [case["extra_info"]["scalar_seconds"], case["stats"]["min"]]
            self.seconds[name] = list(map(min, latest, self.seconds.get(name, latest)))
        return {name: scalar / ours for name, (scalar, ours) in self.seconds.items()}

    def _python(self, *arguments: str | Path) -> str:
        return run(sys.executable, *arguments, cwd=self.scratch, env=self.env)


def chosen(by_group: dict[str, Any], groups: Sequence[str]) -> dict[str, Any]:
    """Those of these groups, or all if none is named."""
    if unknown := [group for group in groups if group not in by_group]:
        raise click.UsageError(f"no group is called {unknown[0]}: there are {', '.join(by_group)}")
    return {group: by_group[group] for group in groups or by_group}


def tell_refusals(solver: Solver) -> None:
    for (group, kind), refusal in solver.refusals.items():
        click.echo(f"Left out of {group}: {kind} ({refusal})")


def run(*command: str | Path, **settings: Any) -> str:
    done = subprocess.run(command, capture_output=True, text=True, **settings)
    if done.returncode:
        raise click.UsageError(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def version(name: str | None, scratch: Path) -> Saved | Tree:
    """Of a file, a folder or a revision; or else the working tree."""
    if name is None:
        return Tree(ROOT, scratch)
    path = Path(name).resolve()
    if path.is_file():
        return Saved(path)
    if (path / "brils").is_dir():
        return Tree(path, scratch, path)
    click.echo(f"Building {name}", err=True)
    folder = Path(tempfile.mkdtemp(dir=scratch))
    run("git", "archive", "-o", folder / "source.zip", name, cwd=ROOT)
    source, site = folder / "source", folder / "site"
    shutil.unpack_archive(folder / "source.zip", source)
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, source)
    return Tree(source, scratch, site)
