"""`-o` and `--json`: where a command's schedule goes."""

import os
from collections.abc import Sequence
from typing import TypeAlias

import click

from brils.cli import display
from brils.errors import InputError
from brils.model.instance import Instance
from brils.model.result import as_json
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
        raise InputError(f"--choose {number}: the front has only {len(outcome)} schedules")
    return outcome[number - 1]


def check(paths: Sequence[str], shop: Instance, risk_model: RiskModel, **kind: bool) -> None:
    for path in paths:
        exporting.check(path, shop, risk_model, **kind)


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
    finally:
        save(outcome, paths)


def save(outcome: Shown, paths: Sequence[str]) -> None:
    failures = []
    for path in paths:
        try:
            exporting.export(outcome, path)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("; ".join(failures))
