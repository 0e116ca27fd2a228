"""The command `experiment`."""

import glob
import importlib
import os
import sys
from contextlib import ExitStack
from typing import Any

import click

import brils
from brils import extras, files
from brils.cli import display, meters
from brils.cli.options import takes_risk_model
from brils.cli.outputs import spare, write_each
from brils.model.fields import FLOWS
from brils.model.objective import OBJECTIVES, from_text


@click.command()
@click.argument("instances", nargs=-1)
@click.option("--log", required=True, metavar="FILE", help="Where runs are kept, and resumed from.")
@click.option("--paper", is_flag=True, help="Add the paper's algorithms. Alone, on all Taillard's.")
@click.option("--algorithm", "algorithms", multiple=True, help="Ours, or MODULE:NAME. Repeatable.")
@click.option(
    "--objective",
    "objectives",
    multiple=True,
    metavar="NAME_OR_WEIGHTS",
    default=["total"],
    help=f"{', '.join(OBJECTIVES)}, or weights as in makespan=1,tardiness=5. Repeatable. [total]",
    callback=lambda _context, _option, texts: [from_text(text, "--objective") for text in texts],
)
@click.option("--use", metavar="all|A,B,...", help="What to read beside the times, as for solve.")
@click.option("--start", metavar="DATE", help="Of time 0, for files with dates.")
@click.option("--plan-breaks", is_flag=True, help="As for solve. --max-run implies it.")
@click.option("--flow", type=click.Choice(list(FLOWS)), help="Of every instance. [its own]")
@click.option("--replicas", default=10, show_default=True, help="Runs of each on each instance.")
@click.option("--budget", type=float, metavar="S", help="Seconds per operation for a run. [0.01]")
@click.option("--iterations", type=int, metavar="N", help="For a run, in place of the budget.")
@click.option("--seed", default=0, show_default=True, help="Each run's seed is derived from it.")
@click.option("--workers", type=int, metavar="N", help="Local processes. [all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    metavar="FILE",
    help="Tables as .csv, .md or .tex; figures as .png, .svg or .pdf. Repeatable.",
)
@takes_risk_model
def experiment(
    log: str,
    algorithms: list[str],
    use: str | None,
    start: str | None,
    flow: str | None,
    scheduler: str | None,
    outputs: list[str],
    **settings: Any,
) -> None:
    """Compare algorithms on INSTANCES. Run it again to resume, or with --log alone to report.

    INSTANCES are files, folders, ta001, ta001-ta030, a set such as 50x10, or taillard for all 120.

    \b
    Examples:
      brils experiment --paper --log paper.jsonl -o tables.md -o figures.pdf
      brils experiment 20x5 50x5 --algorithm auto --algorithm mine:solve --log mine.jsonl
    """
    from brils.cli.cluster import cluster
    from brils.experiment import analysis

    extras.require("experiment", "an experiment")
    for path in outputs:
        files.ending(path, analysis.ENDINGS)
        files.check_writable(path)
        if os.path.realpath(path) == os.path.realpath(log):
            raise brils.InputError(f"{path} is the log: name another file")
    for source in settings["instances"]:
        spare(source, outputs)
    if not (settings["instances"] or settings["paper"]):
        if algorithms or use or start or flow:
            raise brils.InputError("name the instances to run on, or give --paper")
        outcome = brils.experiment.load(log)
    else:
        settings["instances"] = _shops(
            settings["instances"] or ["taillard"], flow, use=use, start=start
        )
        named = {name: _imported(name) if ":" in name else name for name in algorithms}
        with ExitStack() as stack:
            if scheduler is not None:
                settings["executor"] = stack.enter_context(cluster(scheduler))
            meter = stack.enter_context(meters.runs())
            outcome = brils.experiment.run(log=log, algorithms=named, progress=meter, **settings)
    tables = outcome.tables()
    try:
        display.show_tables(tables)
    finally:
        write_each(outputs, outcome.save)


def _shops(patterns: list[str], flow: str | None, **reading: str | None) -> list[brils.Instance]:
    from brils.experiment.sources import named_instances

    paths = [path for pattern in patterns for path in _matches(pattern)]
    shops = named_instances(paths, **reading).values()
    return [shop if flow is None else shop._replace(flow=flow) for shop in shops]


def _matches(pattern: str) -> list[str]:
    """The shells of Windows leave wildcards to the program."""
    if sys.platform != "win32" or os.path.exists(pattern):
        return [pattern]
    return sorted(glob.glob(pattern, recursive=True)) or [pattern]


def _imported(address: str) -> Any:
    module, _, name = address.partition(":")
    sys.path.append(os.getcwd())
    try:
        return getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError, ValueError, TypeError, SyntaxError) as error:
        raise brils.InputError(f"--algorithm {address}: {error}") from None
