"""The risk model of a command: flags go before a template, and that goes before an old plan."""

import math
from typing import Any

from brils.cli import changes, display, names
from brils.errors import InputError
from brils.io.plant.reading import is_whole, risk_arguments
from brils.model import checks
from brils.model.instance import Instance
from brils.model.risk import RiskModel, to_record


def model_of(shop: Instance, old: RiskModel | None, flags: dict[str, Any]) -> RiskModel:
    in_file, flags = risk_arguments(shop), dict(flags)
    settings = to_record(old) if old else {}
    if is_whole(shop) and old is None:
        settings["weights"] = [0] * shop.n_machines  # until a machine has a tau
    if is_whole(shop) and "max_run" in settings.keys() - in_file.keys() - flags.keys():
        display.note("The old plan's --max-run is kept; --max-run none lifts it.")
    _lay_over(settings, in_file, shop)
    for name in sorted(in_file.keys() & flags.keys() - {"max_run", "weights"}):
        display.note(f"--{name.replace('_', '-')} replaces that of sheet Machines.")
    if texts := flags.pop("max_run", None):
        flags["max_run"] = _limits(texts, settings.get("max_run"), shop)
    _lay_over(settings, flags, shop)
    return RiskModel(**settings)


def limit(text: str, flag: str) -> float | None:
    try:
        number = math.inf if text.casefold() == "none" else float(text)
    except ValueError:
        raise InputError(f"{flag} takes numbers, or none, not {text!r}") from None
    return None if number == math.inf else checks.amount(number, flag, positive=True)


def _lay_over(settings: dict[str, Any], upper: dict[str, Any], shop: Instance) -> None:
    """Weights that only tell which machines had a tau give way with it."""
    if "tau" in upper and set(settings.get("weights", ())) <= {0, 1 / shop.n_machines}:
        settings.pop("weights", None)
    settings |= upper


def _limits(texts: list[str], earlier: Any, shop: Instance) -> Any:
    each = earlier if isinstance(earlier, list | tuple) else [earlier] * shop.n_machines
    old, new = dict(enumerate(each)), names.by_machine(texts, shop, "--max-run", limit)
    changes.tell_replaced("--max-run", old, new, shop)
    limits = list((old | new).values())
    return limits[0] if len(set(limits)) == 1 else limits
