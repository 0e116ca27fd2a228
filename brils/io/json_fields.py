"""The keys that a JSON object has beside its times."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings
from brils.io.headings import SECONDS_IN
from brils.io.request import Request
from brils.io.roles import OF_JOBS, Role
from brils.io.uses import Families, Found, Offer, Taken, start_of
from brils.model import checks, clock, durations
from brils.model.changeovers import Changeovers
from brils.model.fields import FIELDS
from brils.model.instance import Instance

_OF_CALENDAR = ("closed", "pauses", "shifts", "holidays")
_DATE = re.compile("'[0-9]{4}-[0-9]{2}")
_FLAGS = {"tau": "--tau", "min_break": "--min-break"}


def of_saved(shop: Instance, request: Request) -> Found:
    """A saved shop is taken whole, unless some of its fields are named."""
    if request.use.is_given:
        plain = shop._replace(**{name: FIELDS[name].default for name in shop._fields})
        found = Found(plain, _saved_offers(shop, request), settles_skips=True)
    else:
        is_replaced = "changeovers" in request.use  # by those of a second file
        kinds = ("changeovers", "family") * is_replaced
        found = Found(
            shop, [offer for offer in _saved_offers(shop, request) if offer.kind in kinds]
        )
    _set_clock(found, shop.calendar._to_record() if shop.calendar else {})
    return found


def _set_clock(found: Found, keys: dict[str, Any]) -> None:
    if keys.get("start") is not None:
        found.start = clock.beginning(clock.checked_date(keys["start"], "start"))
    if keys.get("time_unit") is not None:
        found.seconds = SECONDS_IN[checks.one_of(keys["time_unit"], clock.TIME_UNITS, "time_unit")]


def _saved_offers(shop: Instance, request: Request) -> list[Offer]:
    keys = shop._fields | ({"calendar": shop.calendar._to_record()} if shop.calendar else {})
    offers = [_offer(name, name, keys, request) for name in keys]
    if shop.changeovers and shop.changeovers.families:
        offers.append(
            _offer("family", "families", {"families": shop.changeovers.families}, request)
        )
    return offers


def add_to(found: Found, keys: dict[str, Any], request: Request) -> None:
    keys = {key: value for key, value in keys.items() if value is not None}
    if flags := [f"{flag} {_as_flag(keys[key])}" for key, flag in _FLAGS.items() if key in keys]:
        request.notes.append(
            f"left out {' and '.join(key for key in _FLAGS if key in keys)}, for the risk model is "
            f"given apart: as {' '.join(flags)}, or in a RiskModel"
        )
    needs_clock = request.use or request.start
    if isinstance(calendar := keys.get("calendar"), dict) and needs_clock:
        _set_clock(found, calendar)
    if needs_clock and ("time_unit" in keys or isinstance(keys.get("start"), str)):
        _set_clock(found, keys)
    found.offers += [
        _offer(kind, key, keys, request) for key in keys if (kind := _kind_of(key, keys[key]))
    ]
    found.settles_skips = "skips" in keys


def _kind_of(key: str, value: object) -> str | None:
    if key in FIELDS:
        return None if value == FIELDS[key].default else key
    if key in _OF_CALENDAR:
        return "calendar"
    role = headings.of(key).role
    return role if isinstance(value, list) and role in (*OF_JOBS, Role.SETUP, Role.UNITS) else None


def _as_flag(value: object) -> str:
    numbers = [checks.as_float(one) for one in (value if isinstance(value, list) else [value])]
    return ",".join("X" if number is None else f"{number:.15g}" for number in numbers[:20])


def _offer(kind: str, key: str, keys: dict[str, Any], request: Request) -> Offer:
    value = keys[key]

    def read(found: Found) -> Any:
        if kind == "family":
            if len(value) != found.shop.n_jobs:
                raise InputError(f"{key!r} has {len(value)} values for {found.shop.n_jobs} jobs")
            return Families(value, lambda job: f"value {job + 1} of {key!r}")
        if kind in ("quantity", "setup"):
            return _by_operation(kind, key, value, found.shop)
        if kind == "changeovers":
            return _changeovers(value, keys.get("current"), found)
        if kind in ("due", "release", "calendar") and _DATE.search(str(value)):
            found.start = start_of(found, request, f"{key!r} has calendar dates")
        return _calendar(key, value) if kind == "calendar" else value

    is_unsure = kind == "quantity" or headings.of(key).is_made_of("weight")
    return Offer(kind, repr(key), read, Taken.BY_NAME if is_unsure else Taken.WITH_ALL)


def _by_operation(kind: str, key: str, value: list[Any], shop: Instance) -> NDArray[np.float64]:
    """From a value for each job, or for each of its operations."""
    cells = durations.cells_of(value, 2, key)
    if cells.shape not in (shop.times.shape, (shop.n_jobs,)):
        raise InputError(f"{key!r} must have a value for each job, or for each job and machine")
    numbers = durations.times(cells, lambda job, *_: f"value {job + 1} of {key!r}")
    numbers = numbers.reshape(shop.n_jobs, -1)
    return numbers * (shop.times if kind == "quantity" else (shop.times > 0) | (cells.ndim == 2))


def _changeovers(value: Any, current: Any, found: Found) -> Any:
    if isinstance(value, Changeovers):
        return value
    if isinstance(value, dict) and value.keys() == {"times", "labels", "families", "current"}:
        return FIELDS["changeovers"].from_record(value)
    return Changeovers(value, families=found.families and found.families.names, current=current)


def _calendar(key: str, value: object) -> dict[str, Any]:
    if key != "calendar" or not isinstance(value, dict):
        return {"closed" if key == "calendar" else key: value}
    for name in value.keys() - {*_OF_CALENDAR, "start", "time_unit"}:
        raise InputError(f"a calendar has no {name!r}, but {', '.join(_OF_CALENDAR)} and a start")
    return value
