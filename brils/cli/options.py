"""The flags that several commands share, and the shop and risk model that they describe."""

import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import click

from brils.cli import display, outputs
from brils.errors import InputError
from brils.io import reading, sources
from brils.io.request import USES
from brils.model.fields import FLOWS
from brils.model.instance import Instance
from brils.model.risk import RiskModel
from brils.model.taillard import NAME as TAILLARD_NAME
from brils.model.taillard import taillard

Command: TypeAlias = Callable[..., None]

_READING_FIELDS = ("jobs_in", "columns", "sheet", "encoding", "roles")
_RISK_FIELDS = ("tau", "thresholds", "rates", "min_break", "weights")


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
]
_SEARCH_OPTIONS = [
    click.option(
        "--time-limit", type=float, metavar="S", help="Seconds. [0.01 an operation, to 60]"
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
        help=f"Also read these: {', '.join(USES)}. [the times alone]",
    ),
    click.option("--start", metavar="DATE", help='Of time 0, such as "2027-01-04 06:00". [none]'),
    click.option("--changeovers", metavar="FILE", help="A from-to table or list of their times."),
    click.option("--flow", type=click.Choice(list(FLOWS)), help="Between machines. [buffered]"),
    click.option("--json", is_flag=True, help="Print one JSON object."),
    outputs.option,
]


def search_options(command: Command) -> Command:
    return _with(_SEARCH_OPTIONS, command)


def takes_risk_model(command: Command) -> Command:
    """Adds the risk flags, and hands the command a `risk_model` for them."""

    @functools.wraps(command)
    def wrapper(**flags: Any) -> None:
        given = {name: value for name in _RISK_FIELDS if (value := flags.pop(name)) is not None}
        if len(given.get("tau", ())) == 1:
            (given["tau"],) = given["tau"]
        command(risk_model=RiskModel(**given), **flags)

    return _with(_RISK_OPTIONS, wrapper)


def takes_shop(command: Command) -> Command:
    """Adds SOURCE and its flags too, and hands the command a `shop` for them."""

    @functools.wraps(command)
    def wrapper(source: str, instance: str | None, flow: str | None, **flags: Any) -> None:
        names = *_READING_FIELDS, "use", "changeovers", "start"
        settings = {name: flags.pop(name) for name in names}
        for path in filter(None, (source, settings["changeovers"])):
            outputs.spare(path, flags["paths"])
        shop = _load(source, instance, settings)
        if flow not in (None, shop.flow):
            shop = shop._replace(flow=flow)
        display.show_reading(shop)
        command(shop=shop, **flags)

    return takes_risk_model(_with(_SHOP_OPTIONS, wrapper))


def _with(options: list[Callable[..., Any]], command: Command) -> Command:
    return functools.reduce(lambda inner, add: add(inner), reversed(options), command)


def _load(source: str, wanted: str | None, settings: dict[str, Any]) -> Instance:
    if TAILLARD_NAME.fullmatch(source) and not Path(source).is_file():
        for name in (name for name in _READING_FIELDS if settings[name] is not None):
            flag = "role" if name == "roles" else name.replace("_", "-")
            raise InputError(f"--{flag} is for files, and {source} is built in")
        shops = reading.parse(taillard(source), source, **settings)
    else:
        content, name = sources.load(sys.stdin.buffer if source == "-" else source, "stdin")
        shops = reading.parse(content, name, **settings)
    return reading.choose(shops, wanted, source)
