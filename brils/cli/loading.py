"""From SOURCE to a shop, with a start and a time unit where the file names none."""

import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from brils.cli import display, moments
from brils.cli.old_plan import OldPlan
from brils.errors import InputError
from brils.io import reading, sources
from brils.model.instance import Instance
from brils.model.taillard import NAME as TAILLARD_NAME
from brils.model.taillard import taillard
from brils.report import dates

FOR_FILES = ("jobs_in", "columns", "sheet", "encoding", "roles")
SETTINGS = (*FOR_FILES, "use", "changeovers", "start", "time_unit")


def shop_in(
    source: str,
    wanted: str | None,
    settings: dict[str, Any],
    old: OldPlan | None,
    needs_start: bool,
) -> Instance:
    content, source = _content(source, settings)
    earlier = old.shop._clock if old else None
    given = settings["time_unit"]
    settings = settings | {"time_unit": given or (earlier and earlier.time_unit)}
    usual = (
        earlier.start
        if earlier
        else moments.next_quarter_hour()
        if needs_start and not old
        else None
    )

    shops: list[Instance] = []
    is_open = usual is not None and settings["start"] is None
    with suppress(*[InputError] * is_open):  # for its dates may lack a start
        shops = reading.parse(content, source, **settings)
    if takes_usual := is_open and not (shops and all(shop._clock for shop in shops)):
        settings["start"] = usual
        shops = reading.parse(content, source, **settings)
    shop = reading.choose(shops, wanted, source)

    own = dates.time_unit(shop)
    if given and own not in (None, given):
        raise InputError(f"--time-unit {given}: {source} says that its times are in {own}")
    if takes_usual and not old:
        display.note(
            f"The plan starts at the next quarter hour, {shop._moment(0)}; --start sets another."
        )
    is_told = any("no time unit" in warning for warning in shop._reading.warnings)
    if shop._clock and not (settings["time_unit"] or shop._reading.time_unit or is_told):
        display.note(f"The times are read as {own}; --time-unit says if they are not.")
    shop._reading = replace(shop._reading, time_unit=own or given)
    return shop


def _content(source: str, settings: dict[str, Any]) -> tuple[Any, str]:
    if TAILLARD_NAME.fullmatch(source) and not Path(source).is_file():
        for name in (name for name in FOR_FILES if settings[name] is not None):
            flag = "role" if name == "roles" else name.replace("_", "-")
            raise InputError(f"--{flag} is for files, and {source} is built in")
        return taillard(source), source
    return sources.load(sys.stdin.buffer if source == "-" else source)
