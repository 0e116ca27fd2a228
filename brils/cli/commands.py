"""The group of commands, with template, evaluate, report and info."""

import os
import platform

import click
import numpy as np

import brils
from brils import files
from brils._core import dispatch
from brils.cli import display, names, outputs
from brils.cli.ending import Commands
from brils.cli.experiment import experiment
from brils.cli.options import takes_shop
from brils.cli.pareto import pareto
from brils.cli.resolving import in_flags
from brils.cli.solving import plan, solve
from brils.model import summary, units
from brils.model.loading import load_outcome


@click.group(
    cls=Commands,
    commands=[experiment, pareto, plan, solve],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(brils.__version__, prog_name="brils")
def main() -> None:
    """Sequence jobs in a flow shop, for least makespan plus machine failure risk.

    \b
    Examples:
      brils template plant.xlsx
      brils plan plant.xlsx -o plan.html
      brils solve orders.xlsx --min-break 10 -o plan.html
      brils solve --help
    """


@main.command()
@click.argument("file")
@click.option("--force", is_flag=True, help="Replace FILE if it is there.")
def template(file: str, force: bool) -> None:
    """Write a workbook with an example plant, to fill in for `brils plan`.

    \b
    Example:
      brils template plant.xlsx
    """
    from brils.io.plant.writing import as_xlsx

    files.ending(file, [".xlsx"])
    if os.path.lexists(file) and not force:
        raise brils.InputError(f"{file} is there already: name another file, or give --force")
    files.check_writable(file)
    files.write_whole(file, as_xlsx())
    display.note(f"Wrote {file}. Fill it in, and give it to `brils plan`.")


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
    jobs = range(shop.n_jobs) if sequence is None else _all_jobs(sequence, shop)
    units.warn([shop], risk_model)
    with in_flags():
        schedule = brils.evaluate(shop, jobs, risk_model=risk_model)
    outputs.deliver(schedule, paths, json=json)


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


def _all_jobs(text: str, shop: brils.Instance) -> list[int]:
    jobs = names.jobs([text], shop, "--sequence")
    if missing := [shop.job_names[job] for job in sorted(set(range(shop.n_jobs)) - set(jobs))]:
        raise brils.InputError(f"--sequence leaves out {summary.listing(missing, 5)}")
    return jobs
