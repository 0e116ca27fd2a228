"""The commands `solve` and `plan`, which differ only in their defaults."""

import sys
from functools import partial
from typing import Any

import click

import brils
from brils.cli import display, names, old_plan, outputs
from brils.cli.old_plan import OldPlan
from brils.cli.options import Command, search_options, takes_shop, with_options
from brils.cli.resolving import in_flags
from brils.io.plant.reading import risk_arguments
from brils.model.objective import OBJECTIVES, from_text, weights_of
from brils.search.run import default_time_limit
from brils.search.solving import ALGORITHMS
from brils.search.threads import usable_cores

_PATIENCE = 2, 10  # the seconds that `plan` takes by default: at least, and at most

_WHAT = [
    click.option(
        "--objective",
        metavar="NAME_OR_WEIGHTS",
        help=f"{', '.join(OBJECTIVES)}, or weights such as makespan=1,tardiness=5. [total]",
        callback=lambda _context, _, text: None if text is None else from_text(text, "--objective"),
    ),
    *old_plan.OPTIONS,
    click.option("--first", multiple=True, metavar="NAMES", help="Begin with these jobs."),
]
_HOW = [
    click.option(
        "--iterations", type=int, metavar="N", help="With --seed, gives a repeatable run."
    ),
    click.option(
        "--algorithm", type=click.Choice(list(ALGORITHMS)), default="auto", show_default=True
    ),
    click.option(
        "--plan-breaks/--no-plan-breaks",
        default=None,
        help="Hold jobs back to give breaks of --min-break. [plan: if that is set]",
    ),
    click.option(
        "--cv", type=float, metavar="X", help="Times vary by about this share, such as 0.1."
    ),
]


def _options(command: Command) -> Command:
    return with_options(_WHAT, search_options(with_options(_HOW, command)))


@click.command()
@_options
@takes_shop
def solve(shop: brils.Instance, **settings: Any) -> None:
    """Find a good job order for SOURCE: a file, - for standard input, or ta001 to ta120.

    \b
    Examples:
      brils solve orders.xlsx --min-break 10 --plan-breaks -o plan.xlsx -o plan.html
      brils solve orders.csv --columns Saw,Lathe,Mill --time-limit 5
      brils solve orders.csv --use all --changeovers changeovers.csv
      brils solve ta051 --objective makespan --json
    """
    old, model = settings["old"], settings["risk_model"]
    if settings["plan_breaks"] is None:
        had_breaks = old is not None and old.result is not None and old.result.plan_breaks
        is_forced = model.max_run is not None and "max_run" in risk_arguments(shop)
        settings["plan_breaks"] = is_forced or (had_breaks and model.min_break > 0)
    _search(shop, default_time_limit(shop), **settings)


@click.command(context_settings={"default_map": {"use": "all"}})
@_options
@partial(takes_shop, needs_start=True)
def plan(shop: brils.Instance, **settings: Any) -> None:
    """Plan the orders in SOURCE: the workbook of `brils template`, or a sheet of your own.

    It is `solve` with --use all, clock times, and planned breaks where --min-break is set.

    \b
    Examples:
      brils plan plant.xlsx -o plan.html -o plan.xlsx -o plan.json
      brils plan orders.csv --start "2027-03-01 06:00" --shifts "Mon-Fri 06:00-14:00"
      brils plan plant.xlsx --from plan.json --now "Mon 10:00" --first A-117
      brils plan plant.xlsx --from plan.json --now "Mon 10:00" --closed "Laser until 12:00"
      brils plan plant.xlsx --from plan.json --now "Mon 10:00" --cancel A-108
    """
    model = settings["risk_model"]
    if settings["plan_breaks"] is None:
        can = settings["algorithm"] == "auto" and settings["cv"] is None
        settings["plan_breaks"] = model.max_run is not None or (can and model.min_break > 0)
    _search(shop, min(max(default_time_limit(shop), _PATIENCE[0]), _PATIENCE[1]), **settings)
    if not (settings["paths"] or settings["json"]):
        display.note(
            "-o plan.html or -o plan.xlsx is for the floor, -o plan.json for planning again."
        )


def _search(
    shop: brils.Instance,
    usual_seconds: float,
    *,
    old: OldPlan | None,
    now: float | None,
    workers: int | None,
    cv: float | None,
    json: bool,
    paths: list[str],
    **settings: Any,
) -> None:
    objective = settings["objective"] or (old.result.objective if old and old.result else "total")
    if objective != "total" and weights_of(objective).tardiness and shop.due is None:
        raise brils.InputError(
            "--objective counts tardiness, but the shop has no due dates: "
            "to read them from the file, add --use due"
        )
    is_plain = not settings["plan_breaks"] and cv is None
    outputs.check(paths, shop, settings["risk_model"], objective=objective, is_plain=is_plain)
    if workers is None:
        workers = usable_cores() if settings["iterations"] is None else 1
    if settings["time_limit"] is None and settings["iterations"] is None:
        settings["time_limit"] = usual_seconds
    settings["objective"], settings["workers"] = objective, workers
    settings["first"] = names.jobs(settings["first"], shop, "--first") or None
    settings["uncertainty"] = None if cv is None else brils.LogNormal(cv)
    search = brils.solve if old is None else partial(brils.replan, old.schedule, now=now or 0)
    try:
        with in_flags():
            result = search(shop, progress=sys.stderr.isatty(), **settings)
    except brils.Interrupted as interruption:
        result = interruption.result
    outputs.deliver(result, paths, json=json)
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
