"""The keys that a JSON object has beside its times."""

from typing import Any

from brils.errors import InputError
from brils.io import headings
from brils.io.request import Request
from brils.io.uses import Families, Found, Offer
from brils.model import checks
from brils.model.changeovers import Changeovers
from brils.model.fields import FIELDS
from brils.model.instance import Instance

_NOT_YET = ("closed", "pauses", "calendar", "units", "before")  # they change every timetable
_FLAGS = {"tau": "--tau", "min_break": "--min-break"}


def of_saved(shop: Instance, request: Request) -> Found:
    """A saved shop is taken whole, unless some of its fields are named."""
    if not request.use.is_given:
        is_replaced = "changeovers" in request.use  # by those of a second file
        kinds = ("changeovers", "family") * is_replaced
        offers = [offer for offer in _saved_offers(shop) if offer.kind in kinds]
        return Found(shop, offers)
    plain = shop._replace(**{name: FIELDS[name].default for name in shop._fields})
    return Found(plain, _saved_offers(shop), settles_skips=True)


def _saved_offers(shop: Instance) -> list[Offer]:
    offers = [_offer(name, name, shop._fields) for name in shop._fields]
    if shop.changeovers and shop.changeovers.families:
        offers.append(_offer("family", "families", {"families": shop.changeovers.families}))
    return offers


def add_to(found: Found, keys: dict[str, Any], request: Request) -> None:
    keys = {key: value for key, value in keys.items() if value is not None}
    if flags := [f"{flag} {_as_flag(keys[key])}" for key, flag in _FLAGS.items() if key in keys]:
        request.notes.append(
            f"left out {' and '.join(key for key in _FLAGS if key in keys)}, for the risk model is "
            f"given apart: as {' '.join(flags)}, or in a RiskModel"
        )
    offers = [
        _offer(kind, key, keys)
        for key, value in keys.items()
        if key not in _NOT_YET and (kind := _kind_of(key, value))
    ]
    if blocked := ", ".join(repr(key) for key in _NOT_YET if key in keys):
        if request.use:
            raise InputError(f"it has {blocked}, not supported yet, so only its times can be used")
        places = ", ".join([blocked, *(offer.place for offer in offers)])
        request.notes.append(f"left out {places}: a shop with {blocked} is not supported yet")
        return
    found.offers += offers
    found.settles_skips = "skips" in keys


def _kind_of(key: str, value: object) -> str | None:
    if key in FIELDS:
        return None if value == FIELDS[key].default else key
    return headings.kind_of(key) if isinstance(value, list) else None


def _as_flag(value: object) -> str:
    numbers = [checks.as_float(one) for one in (value if isinstance(value, list) else [value])]
    return ",".join("X" if number is None else f"{number:.15g}" for number in numbers[:20])


def _offer(kind: str, key: str, keys: dict[str, Any]) -> Offer:
    def read(found: Found) -> Any:
        value, shop = keys[key], found.shop
        if kind == "family":
            if len(value) != shop.n_jobs:
                raise InputError(f"{key!r} has {len(value)} values for {shop.n_jobs} jobs")
            return Families(value, lambda job: f"value {job + 1} of {key!r}")
        if kind != "changeovers" or isinstance(value, Changeovers):
            return value
        if isinstance(value, dict) and value.keys() == {"times", "labels", "families", "current"}:
            return FIELDS[kind].from_record(value)
        families = found.families()
        names = None if families is None else families.names
        return Changeovers(value, families=names, current=keys.get("current"))

    return Offer(kind, repr(key), read, headings.is_sure(key))
