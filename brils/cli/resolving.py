"""What the flags of a command with a SOURCE come to: a shop, a risk model, and perhaps a past."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from brils.cli import changes, display, loading, old_plan, outputs, risks
from brils.errors import InputError
from brils.io.plant.reading import is_whole

_ARGUMENTS = re.compile(
    r"(?<!\S)(?:plan_breaks \(--plan-breaks\)|max_run|time_unit)(?!\S)"
    r"|^(?:before|first|units)(?= has )"
)


def resolved(
    flags: dict[str, Any], risk_flags: dict[str, Any], needs_start: bool
) -> dict[str, Any]:
    """The flags that are left, with `shop` and `risk_model`. If it may replan, `old` and `now`."""
    source, wanted, flow = (flags.pop(name) for name in ("source", "instance", "flow"))
    settings, given = {name: flags.pop(name) for name in loading.SETTINGS}, changes.take(flags)
    for path in filter(None, (source, settings["changeovers"])):
        outputs.spare(path, flags["paths"])
    old = old_plan.given(flags.get("old"), flags.get("now"))
    shop = loading.shop_in(source, wanted, settings, old, needs_start)
    plant, now = changes.plant_of(shop), old.now_in(shop) if old else 0.0
    if old:
        old.fill_in(plant, shop, has_pairs=bool(given["before"]))
        flow = flow or (old.shop.flow if shop.flow == "buffered" and not is_whole(shop) else None)
        flags |= {"old": old, "now": now}
        old.keep_begun_downtime(plant, shop, now)
    changes.apply(plant, given, shop, now)
    with in_flags():
        shop = changes.with_plant(changes.without(shop, given["cancel"]), plant)
        shop = shop if flow in (None, shop.flow) else shop._replace(flow=flow)
    display.show_reading(shop)
    if old:
        old.tell_losses(shop)
    model = risks.model_of(shop, old.schedule.risk_model if old else None, risk_flags)
    return flags | {"shop": shop, "risk_model": model}


@contextmanager
def in_flags() -> Iterator[None]:
    """The library names its arguments in errors, and here those came from flags."""
    try:
        yield
    except InputError as error:
        words = _ARGUMENTS.sub(lambda name: "--" + name[0].split()[0].replace("_", "-"), str(error))
        raise InputError(words.replace(" (before)", " (--before)")) from None
