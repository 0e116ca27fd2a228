"""The flags that several commands share, and the shop and risk model that they describe."""

import functools
from collections.abc import Callable
from typing import Any, TypeAlias

import click

from brils.cli import changes, outputs, risks
from brils.cli.resolving import resolved
from brils.io.request import USES
from brils.model.clock import TIME_UNITS
from brils.model.fields import FLOWS
from brils.model.risk import RiskModel

Command: TypeAlias = Callable[..., None]

_RISK_FIELDS = ("tau", "thresholds", "rates", "min_break", "weights", "max_run")


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(word) for word in text.split(","))
    except ValueError:
        raise click.BadParameter(f"{text!r} is not numbers separated by commas") from None


def _roles(_context: object, _option: object, texts: tuple[str, ...]) -> dict[str, str] | None:
    for text in (text for text in texts if "=" not in text):
        raise click.BadParameter(f"{text!r} is not HEADING=ROLE")
    return dict(text.rsplit("=", 1) for text in texts) or None


def _list_option(flag: str, help: str) -> Callable[..., Any]:
    return click.option(flag, type=_numbers, metavar="X,Y,...", help=help)


_RISK_OPTIONS = [
    _list_option("--tau", "Unit of the thresholds: one, or one per machine. [longest operation]"),
    _list_option("--thresholds", "Multiples of tau at which the rate rises. [1,2,3]"),
    _list_option("--rates", "Rate above each threshold. [0.2,0.3,0.5]"),
    click.option("--min-break", type=float, help="Shortest gap that counts as a break. [0]"),
    _list_option("--weights", "Weight of each machine's risk. [1/machines each]"),
    click.option(
        "--max-run",
        multiple=True,
        metavar="X,...|MACHINE=X",
        help="Most work without a break. It needs planned breaks. [none]",
    ),
]
_SEARCH_OPTIONS = [
    click.option(
        "--time-limit",
        type=float,
        metavar="S",
        help="Seconds. [0.01 an operation, to 60; plan: 2 to 10]",
    ),
    click.option("--seed", type=int, metavar="N", help="Of the random numbers. [drawn]"),
    click.option(
        "--workers", type=int, metavar="N", help="Threads. [all cores; 1 with --iterations]"
    ),
]
_SHOP_OPTIONS = [
    click.argument("source"),
    click.option("--instance", metavar="NAME_OR_NUMBER", help="Which one, in a file of several."),
    click.option("--jobs-in", type=click.Choice(["rows", "columns"]), help="Layout of the file."),
    click.option(
        "--columns", metavar="A,B,...", help="The machines, by heading or number. [detected]"
    ),
    click.option(
        "--role",
        "roles",
        metavar="HEADING=ROLE",
        multiple=True,
        callback=_roles,
        help="What a column or row is, such as time, quantity or note. Repeatable. [detected]",
    ),
    click.option("--sheet", metavar="NAME_OR_NUMBER", help="Of a workbook. [the first with times]"),
    click.option("--encoding", help="Of the file, such as cp1250. [detected]"),
    click.option(
        "--use",
        metavar="all|A,B,...",
        help=f"Also read these: {', '.join(USES)}. [the times alone; plan: all]",
    ),
    click.option(
        "--start", metavar="DATE", help='Of time 0, such as "2027-01-04 06:00". [none; plan: now]'
    ),
    click.option(
        "--time-unit", type=click.Choice(list(TIME_UNITS)), help="If the file names none. [minutes]"
    ),
    click.option("--changeovers", metavar="FILE", help="A from-to table or list of their times."),
    click.option("--flow", type=click.Choice(list(FLOWS)), help="Between machines. [buffered]"),
    *changes.OPTIONS,
    click.option("--json", is_flag=True, help="Print one JSON object."),
    outputs.option,
]


def search_options(command: Command) -> Command:
    return with_options(_SEARCH_OPTIONS, command)


def takes_risk_model(command: Command) -> Command:
    """Adds the risk flags, and hands the command a `risk_model` for them."""

    @functools.wraps(command)
    def wrapper(**flags: Any) -> None:
        given = _risk_flags(flags)
        if texts := given.get("max_run"):
            limits = [risks.limit(word, "--max-run") for word in ",".join(texts).split(",")]
            given["max_run"] = limits if len(limits) > 1 else limits[0]
        command(risk_model=RiskModel(**given), **flags)

    return with_options(_RISK_OPTIONS, wrapper)


def takes_shop(command: Command, *, needs_start: bool = False) -> Command:
    """Adds SOURCE and its flags too, and hands the command a `shop` for them."""

    @functools.wraps(command)
    def wrapper(**flags: Any) -> None:
        risk_flags = _risk_flags(flags)
        command(**resolved(flags, risk_flags, needs_start))

    return with_options([*_SHOP_OPTIONS, *_RISK_OPTIONS], wrapper)


def with_options(options: list[Callable[..., Any]], command: Command) -> Command:
    return functools.reduce(lambda inner, add: add(inner), reversed(options), command)


def _risk_flags(flags: dict[str, Any]) -> dict[str, Any]:
    """Takes them out of the others."""
    given = {name: value for name in _RISK_FIELDS if (value := flags.pop(name)) not in (None, ())}
    if len(given.get("tau", ())) == 1:
        (given["tau"],) = given["tau"]
    return given
