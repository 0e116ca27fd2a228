"""The group of commands, with solve, evaluate, report and info."""

import platform
from collections import Counter
from typing import Any

import click
import numpy as np

import brils
from brils._core import dispatch
from brils.cli import display, meters, outputs
from brils.cli.ending import Commands
from brils.cli.experiment import experiment
from brils.cli.options import search_options, takes_shop
from brils.cli.pareto import pareto
from brils.io.request import split_names
from brils.model import summary, units
from brils.model.loading import load_outcome
from brils.model.objective import OBJECTIVES, from_text, weights_of
from brils.search.solving import ALGORITHMS, default_time_limit
from brils.search.threads import usable_cores


@click.group(
    cls=Commands,
    commands=[experiment, pareto],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(brils.__version__, prog_name="brils")
def main() -> None:
    """Sequence jobs in a flow shop, for least makespan plus machine failure risk.

    \b
    Examples:
      brils solve orders.xlsx --min-break 10 -o plan.html
      brils solve --help
    """


@main.command()
@click.option(
    "--objective",
    metavar="NAME_OR_WEIGHTS",
    default="total",
    help=f"{', '.join(OBJECTIVES)}, or weights such as makespan=1,tardiness=5. [total]",
    callback=lambda _context, _option, text: from_text(text, "--objective"),
)
@click.option("--algorithm", type=click.Choice(list(ALGORITHMS)), default="auto", show_default=True)
@search_options
@click.option("--iterations", type=int, metavar="N", help="With --seed, gives a repeatable run.")
@click.option("--plan-breaks", is_flag=True, help="Hold jobs back to give breaks of --min-break.")
@click.option("--cv", type=float, metavar="X", help="Times vary by about this share, such as 0.1.")
@takes_shop
def solve(
    shop: brils.Instance,
    workers: int | None,
    cv: float | None,
    json: bool,
    paths: list[str],
    **settings: Any,
) -> None:
    """Find a good job order for SOURCE: a file, - for standard input, or ta001 to ta120.

    \b
    Examples:
      brils solve orders.xlsx --min-break 10 --plan-breaks -o plan.xlsx -o plan.html
      brils solve orders.csv --columns Saw,Lathe,Mill --time-limit 5
      brils solve orders.csv --use all --changeovers changeovers.csv
      brils solve ta051 --objective makespan --json
    """
    weights = weights_of(settings["objective"])
    if settings["objective"] != "total" and weights.tardiness and shop.due is None:
        raise brils.InputError(
            "--objective counts tardiness, but the shop has no due dates: "
            "to read them from the file, add --use due"
        )
    is_plain = not settings["plan_breaks"] and cv is None
    outputs.check(
        paths, shop, settings["risk_model"], objective=settings["objective"], is_plain=is_plain
    )
    if workers is None:
        workers = usable_cores() if settings["iterations"] is None else 1
    if settings["time_limit"] is None and settings["iterations"] is None:
        settings["time_limit"] = default_time_limit(shop)
    settings["uncertainty"] = None if cv is None else brils.LogNormal(cv)
    try:
        with meters.search(settings["time_limit"], settings["iterations"]) as meter:
            result = brils.solve(shop, workers=workers, stop=meter, **settings)
    except brils.Interrupted as interruption:
        result = interruption.result
    outputs.deliver(result, paths, json=json)
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt


@main.command()
@click.option("--sequence", metavar="NAMES", help="Job names, separated by commas. [file's order]")
@takes_shop
def evaluate(
    shop: brils.Instance,
    risk_model: brils.RiskModel,
    sequence: str | None,
    json: bool,
    paths: list[str],
) -> None:
    """Cost a job order for SOURCE: a file, - for standard input, or ta001 to ta120.

    \b
    Examples:
      brils evaluate orders.csv -o today.html
      brils evaluate orders.csv --sequence "Gear,Shaft,Flange"
    """
    outputs.check(paths, shop, risk_model)
    jobs = range(shop.n_jobs) if sequence is None else _jobs_named(sequence, shop)
    units.warn([shop], risk_model)
    outputs.deliver(brils.evaluate(shop, jobs, risk_model=risk_model), paths, json=json)


@main.command()
@click.argument("result")
@outputs.choice_option
@outputs.option
def report(result: str, choose: int | None, paths: list[str]) -> None:
    """Show a saved RESULT again, and write it in other formats. Nothing is solved anew.

    \b
    Example:
      brils solve orders.csv -o plan.json
      brils report plan.json -o plan.html -o plan.pdf
    """
    outputs.spare(result, paths)
    outputs.deliver(outputs.chosen(load_outcome(result), choose), paths, json=False)


@main.command()
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def info(as_json: bool) -> None:
    """Show versions, and the instruction set in use."""
    facts = {
        "version": brils.__version__,
        "simd": dispatch.SIMD,
        "available": dispatch.AVAILABLE,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "platform": f"{platform.system()} {platform.machine()}",
    }
    if as_json:
        display.show_json(facts)
    else:
        facts["available"] = ", ".join(dispatch.AVAILABLE)
        display.show_rows([(label, str(value)) for label, value in facts.items()])


def _jobs_named(text: str, shop: brils.Instance) -> list[int]:
    numbers = {name: number for number, name in enumerate(shop.job_names)}
    names = split_names(text)
    if len(names) == 1 and names[0] not in numbers:
        names = names[0].split()
    for name, uses in Counter(names).items():
        if name not in numbers:
            known = summary.listing(shop.job_names, 5)
            raise brils.InputError(f"--sequence: no job is named {name!r}; the jobs are {known}")
        if uses > 1:
            raise brils.InputError(f"--sequence names {name!r} {uses} times")
    if len(names) < shop.n_jobs:
        missing = sorted(numbers.keys() - set(names), key=numbers.__getitem__)
        raise brils.InputError(f"--sequence leaves out {summary.listing(missing, 5)}")
    return [numbers[name] for name in names]
