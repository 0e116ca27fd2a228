"""What a file offers beyond its times, and how much of that the caller takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from brils.errors import InputError
from brils.io.request import USES, Request
from brils.model import summary
from brils.model.instance import Instance

_SOURCES = {
    "due": "due dates, such as a column 'Due'",
    "release": "release dates, such as a column 'Release'",
    "priority": "priorities, such as a column 'Priority'",
    "changeovers": "changeovers; --changeovers FILE gives a table of them",
    "skips": "time that is 0 or empty",
}


class Offer(NamedTuple):
    """It is read only if it is taken, so a fault in what is left out does no harm."""

    kind: str  # a field of Instance, "family", or one of NOT_YET
    place: str
    read: Callable[["Found"], Any]
    is_sure: bool = True  # otherwise it is taken only by name, and not as part of "all"


class Families(NamedTuple):
    names: Sequence[Any]  # of each job
    place: Callable[[int], str]


@dataclass
class Found:
    shop: Instance
    offers: list[Offer] = field(default_factory=list)
    unit: str | None = None  # of the times, if the file tells
    is_table: bool = False  # whose reader has followed --columns already
    settles_skips: bool = False  # the file says whether jobs skip, so "all" does not go by zeros

    def families(self) -> Families | None:
        offer = _one_of(self.offers, "family")
        return None if offer is None else offer.read(self)


def shop_of(found: Found, request: Request) -> Instance:
    """With the fields that were asked for. All others are told."""
    use, offers = request.use, found.offers
    taken = {}
    for kind in (*USES, "flow"):
        offer = _one_of(offers, kind) if kind in use else None
        if offer is not None and (offer.is_sure or kind in use.names):
            taken[kind] = offer
    kinds = {offer.kind for offer in offers}
    for offer in offers:
        if use.is_all and offer.kind not in (*USES, "flow", "family"):
            usable = ",".join(kind for kind in USES if kind in kinds)
            raise InputError(
                f"{offer.place}: {offer.kind} is not supported yet, so --use all can't be met; "
                "to go on without it, name what to use" + f", as in --use {usable}" * bool(usable)
            )
    values = {kind: offer.read(found) for kind, offer in taken.items()}
    may_skip = "skips" in use.names or (use.is_all and not found.settles_skips)
    if may_skip and not found.shop.times.all():
        values["skips"] = True
    for kind in USES:
        if kind in use.names and kind not in values:
            raise InputError(f"--use {kind}: the file has no {_SOURCES[kind]}")
    _tell([offer for offer in offers if offer is not taken.get(offer.kind)], taken, request)
    return found.shop._replace(**values) if values else found.shop


def _one_of(offers: list[Offer], kind: str) -> Offer | None:
    alike = [offer for offer in offers if offer.kind == kind]
    alike = [offer for offer in alike if offer.is_sure] or alike
    if len(alike) > 1:
        raise InputError(f"{alike[0].place} and {alike[1].place} both give {kind}: keep one")
    return alike[0] if alike else None


def _tell(left: list[Offer], taken: dict[str, Offer], request: Request) -> None:
    places: dict[str, list[str]] = {}  # by the advice that goes with them
    kinds = {offer.kind for offer in left} | taken.keys()
    wanted = ",".join(kind for kind in USES if kind in kinds or kind in request.use.names)
    for offer in left:
        if offer.kind in taken:
            advice = f"{taken[offer.kind].place} is used instead"
        elif offer.kind in USES or (offer.kind == "family" and "changeovers" in kinds):
            advice = f"to use what is there, give --use {wanted}"
        elif offer.kind == "family":
            advice = "--changeovers FILE gives the times between families"
        elif offer.kind == "flow":
            advice = "--use all takes it, and --flow sets it"
        else:
            advice = "not supported yet"
        if not (offer.kind == "family" and "changeovers" in taken):
            places.setdefault(advice, []).append(offer.place)
    for advice, listed in places.items():
        request.notes.append(f"left out {summary.listing(listed, 12)}: {advice}")
