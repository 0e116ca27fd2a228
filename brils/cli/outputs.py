"""`-o` and `--json`: where a command's schedule goes."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

import click

from brils import files
from brils.cli import display
from brils.errors import InputError
from brils.model import summary
from brils.model.instance import Instance
from brils.model.record import as_json
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule
from brils.report import exporting, facts, front

Shown: TypeAlias = facts.Outcome | list[Schedule]


option = click.option(
    "-o",
    "--output",
    "paths",
    multiple=True,
    metavar="FILE",
    help="Also write .xlsx, .csv, .html, .png, .svg, .pdf, .json, .lp or .mps. Repeatable.",
)
choice_option = click.option(
    "--choose", type=click.IntRange(1), metavar="N", help="Show and write this schedule of a front."
)


def chosen(outcome: Shown, number: int | None) -> Shown:
    if number is None:
        return outcome
    if not isinstance(outcome, list):
        raise InputError("--choose is for a front, and this is one schedule")
    if number > len(outcome):
        display.show_tables([front.table(outcome)])
        _keep(outcome)
        raise InputError(f"--choose {number}: the front has only {len(outcome)} schedules")
    return outcome[number - 1]


def check(paths: Sequence[str], shop: Instance, risk_model: RiskModel, **kind: Any) -> None:
    for path in paths:
        exporting.check(path, shop, risk_model, **kind)
        files.check_writable(path)


def spare(source: str, paths: Sequence[str]) -> None:
    for path in paths:
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(source, path):
            raise InputError(f"{path} is the input: name another file to write")


def deliver(outcome: Shown, paths: Sequence[str], *, json: bool) -> None:
    """One output that fails, the terminal included, does not cost the others."""
    try:
        if json:
            click.echo(as_json(outcome), nl=False)
        elif isinstance(outcome, list):
            display.show_tables([front.table(outcome)])
        else:
            display.show_rows(facts.summary_rows(outcome))
    except Exception as error:
        if not paths and not isinstance(error, BrokenPipeError):  # whose reader has had enough
            _keep(outcome)
        raise
    finally:
        write_each(paths, partial(exporting.export, outcome), partial(_keep, outcome))


def write_each(
    paths: Sequence[str], write: Callable[[str], None], rescue: Callable[[], None] = lambda: None
) -> None:
    """Try every path, and raise the failures together.

    `rescue` is called if some content is lost, and no JSON file is there to make it again from.
    """
    failures: dict[str, Exception] = {}
    for path in paths:
        try:
            write(path)
        except Exception as error:
            failures[path] = error.with_traceback(None)  # which frees the memory that it took
    lost = {path for path, error in failures.items() if not isinstance(error, files.KeptElsewhere)}
    if lost and not any(path.lower().endswith(".json") for path in set(paths) - lost):
        rescue()
    message = "; ".join(_explain(path, error) for path, error in failures.items())
    if any(isinstance(error, MemoryError) for error in failures.values()):
        raise click.ClickException(summary.printable(message))  # with exit code 1
    if failures:
        raise InputError(message)


def _explain(path: str, error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    cause = ": ".join([type(error).__name__, *str(error).strip().splitlines()[:1]])
    cause = "out of memory" if isinstance(error, MemoryError) else cause
    return f"{path}: the file can't be written: {cause}"


def _keep(outcome: Shown) -> None:
    """So that the search need not be repeated."""
    if click.get_current_context().command.name == "report":  # which read it from a file
        return
    if kept := files.keep("brils-result.json", as_json(outcome).encode()):
        display.note(f"The result is kept in {kept}, which `brils report` reads.")
