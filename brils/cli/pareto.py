"""The command `pareto`."""

from typing import Any

import click

import brils
from brils.cli import meters, outputs
from brils.cli.options import search_options, takes_shop
from brils.search.threads import usable_cores


@click.command()
@search_options
@outputs.choice_option
@takes_shop
def pareto(
    shop: brils.Instance,
    workers: int | None,
    choose: int | None,
    json: bool,
    paths: list[str],
    **settings: Any,
) -> None:
    """List the schedules for SOURCE of which none is beaten in both makespan and risk.

    \b
    Examples:
      brils pareto orders.xlsx --time-limit 10 -o front.json -o front.png
      brils report front.json --choose 4 -o plan.xlsx
    """
    outputs.check(paths, shop, settings["risk_model"], as_front=choose is None)
    workers = usable_cores() if workers is None else workers
    try:
        with meters.waiting("Searching"):
            front = brils.pareto(shop, workers=workers, **settings)
    except brils.Interrupted as interruption:
        outputs.deliver(outputs.chosen(interruption.result, choose), paths, json=json)
        raise
    outputs.deliver(outputs.chosen(front, choose), paths, json=json)
