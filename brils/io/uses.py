"""What a file offers beyond its times, and how much of that the caller takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.grid import Indices
from brils.io.headings import NAME_OF_SECONDS
from brils.io.request import USES, Request
from brils.model import summary
from brils.model.calendar import Calendar
from brils.model.instance import Instance
from brils.model.provenance import Reading

_SOURCES = {
    "due": "due dates, such as a column 'Due'",
    "release": "release dates, such as a column 'Release'",
    "priority": "priorities, such as a column 'Priority'",
    "quantity": "quantities, such as a column 'Quantity'",
    "setup": "setup times, such as a column 'Setup'",
    "changeovers": "changeovers; --changeovers FILE gives a table of them",
    "skips": "time that is 0 or empty",
    "units": "counts of machines, such as a row 'Machines'",
    "calendar": "shifts or closed times, such as a row 'Shifts'",
}
_IF_UNSURE = {
    "quantity": "the times are read as those of whole jobs; if they are per piece, give --use {}",
    "setup": "it names no machine; to add it at each that a job visits, give --use {}",
}
_OF_ALL = ("flow", "before")  # which have no name in `use`
_SEVERAL = ("setup", "calendar")  # of which all offers count


class Taken(IntEnum):
    """IF_ALONE is as WITH_ALL, but gives way to another offer of its kind."""

    BY_NAME, IF_ALONE, WITH_ALL, ALWAYS = range(4)


class Offer(NamedTuple):
    """It is read only if it is taken, so a fault in what is left out does no harm.

    A quantity gives all the times anew, a setup gives times to add, and a calendar gives
    arguments of `Calendar`. Any other gives the field of that name.
    """

    kind: str
    place: str
    read: Callable[["Found"], Any]
    taken: Taken = Taken.WITH_ALL
    is_given: bool = False  # by the caller, so it goes before others of its kind


class Families(NamedTuple):
    names: Sequence[Any]  # of each job
    place: Callable[[int], str]


class Shown(NamedTuple):
    """A column, or a row that is no job."""

    place: str
    heading: str
    role: str
    texts: tuple[str, ...] = ()  # that a report may show beside each job


@dataclass(frozen=True)
class TableReading(Reading):
    roles: tuple[tuple[str, str], ...] = ()  # each column, and each row that is no job, with its


@dataclass
class Found:
    shop: Instance
    offers: list[Offer] = field(default_factory=list)
    seconds: float = 0  # of the time unit, if the file tells
    start: datetime | None = None  # if the file tells
    shown: list[Shown] = field(default_factory=list)
    families: Families | None = None  # of the jobs, once changeovers are to be read
    warnings: list[str] = field(default_factory=list)  # of this shop alone, in a file of several
    is_table: bool = False  # whose reader has followed --columns already
    is_doubtful: bool = False  # another sheet would be preferred
    settles_skips: bool = False  # the file says whether jobs skip, so "all" does not go by zeros

    def machine_numbers(self, names: list[str]) -> Indices:
        """-1 for a name that is none of the shop's."""
        known = {name: at for at, name in enumerate(self.shop.machine_names)}
        bare = {headings.bare(name): at for name, at in known.items()}
        return np.array([known.get(n, bare.get(headings.bare(n), -1)) for n in names], np.int64)


def start_of(found: Found, request: Request, subject: str) -> datetime:
    if (start := found.start or request.start) is None:
        raise InputError(
            f'{subject}, so the plan needs a start: give --start, as in --start "2027-01-04 06:00"'
        )
    if not found.seconds:
        request.notes.append(
            "the times name no time unit, and are read as minutes beside the dates; "
            "--role \"HEADING=time (h)\" or a heading such as 'Saw (h)' sets another"
        )
    return start


def shop_of(found: Found, request: Request) -> Instance:
    """With the fields that were asked for. All others are told."""
    use, shop = request.use, found.shop
    taken = [
        offer
        for kind in (*USES, *_OF_ALL)
        for offer in _best(found.offers, kind, is_wanted=kind in use)
        if offer.taken == Taken.ALWAYS
        or kind in use.names
        or (use.is_all and offer.taken > Taken.BY_NAME)
    ]
    if any(offer.kind == "changeovers" for offer in taken):
        taken += _best(found.offers, "family", is_wanted=True)
        found.families = taken[-1].read(found) if taken[-1].kind == "family" else None
    values = {
        offer.kind: offer.read(found) for offer in taken if offer.kind not in (*_SEVERAL, "family")
    }
    setups, hours = ([one.read(found) for one in taken if one.kind == kind] for kind in _SEVERAL)
    times = shop.times
    if setups or "quantity" in values:
        times = values["times"] = tidy(sum(setups, values.pop("quantity", times)))
    may_skip = "skips" in use.names or (use.is_all and not found.settles_skips)
    if may_skip and not times.all():
        values["skips"] = True
    for kind in sorted(use.names & _SOURCES.keys() - {*values, *(one.kind for one in taken)}):
        raise InputError(f"--use {kind}: the file has no {_SOURCES[kind]}")
    if hours or request.start or (found.start and values.keys() & {"due", "release"}):
        values["calendar"] = _calendar(found, hours, request)
    left = [offer for offer in found.offers if offer not in taken]
    _tell(left, taken, request)
    shop = shop._replace(**values) if values else shop
    if found.is_table:
        shop._reading = _reading(found, left)
    return shop


def tidy(times: Any) -> Any:
    """0.1 x 3 is 0.3 to those who typed it."""
    with np.errstate(over="ignore", invalid="ignore"):
        rounded = np.round(times, 9)
        return np.where(np.isclose(rounded, times, rtol=1e-13, atol=0), rounded, times)


def _calendar(found: Found, hours: list[dict[str, Any]], request: Request) -> Calendar:
    settings = found.shop.calendar._to_record() if found.shop.calendar else {}
    for more in hours:
        for name in settings.keys() & more.keys():
            raise InputError(f"the file gives the calendar's {name} twice: keep one")
        settings |= more
    start = found.start or request.start
    if settings.get("shifts") or settings.get("holidays"):
        start = start_of(found, request, "the file has shifts or holidays")
    if request.start not in (None, start):
        request.notes.append(
            f"the file's times count from its own start, {start}, not from --start"
        )
    settings.update(start=start, time_unit=NAME_OF_SECONDS[found.seconds or 60])
    return Calendar(**settings)


def _reading(found: Found, left: list[Offer]) -> Reading:
    unused = {offer.place for offer in left}
    used = {one.place for one in found.offers if one.kind != "quantity"} - unused
    return TableReading(
        notes={
            one.heading: one.texts
            for one in found.shown
            if any(one.texts) and one.place not in used
        },
        time_unit=NAME_OF_SECONDS.get(found.seconds),
        roles=tuple(
            (one.heading, one.role + ", not used" * (one.place in unused)) for one in found.shown
        ),
    )


def _best(offers: list[Offer], kind: str, *, is_wanted: bool) -> list[Offer]:
    alike = [offer for offer in offers if offer.kind == kind]
    if kind in _SEVERAL:
        return alike
    best = max(((offer.is_given, offer.taken) for offer in alike), default=None)
    alike = [offer for offer in alike if (offer.is_given, offer.taken) == best]
    if len(alike) > 1 and is_wanted:
        raise InputError(
            f"{alike[0].place} and {alike[1].place} both give {kind}: keep one, or choose one "
            f'with --role "HEADING={kind}"'
        )
    return alike


def _tell(left: list[Offer], taken: list[Offer], request: Request) -> None:
    places: dict[str, list[str]] = {}  # by the advice that goes with them
    used = {offer.kind: offer for offer in taken if offer.kind not in _SEVERAL}
    doubts = [one for one in left if one.kind in _IF_UNSURE and one.taken == Taken.BY_NAME]
    kinds = {one.kind for one in left + taken if one not in doubts and one.taken != Taken.ALWAYS}

    def with_(kinds: set[str]) -> str:
        named = [kind for kind in USES if kind in kinds or kind in request.use.names]
        is_all = request.use.is_all
        return ",".join(
            ["all"] * is_all + [kind for kind in named if not (is_all and kind in used)]
        )

    for offer in left:
        if offer.kind in used:
            advice = f"{used[offer.kind].place} is used instead"
        elif offer in doubts:
            advice = _IF_UNSURE[offer.kind].format(with_({offer.kind}))
        elif offer.kind in USES or (offer.kind == "family" and "changeovers" in kinds):
            advice = f"to use what is there, give --use {with_(kinds)}"
        elif offer.kind == "family":
            advice = "--changeovers FILE gives the times between families"
        else:
            advice = "--use all takes it" + ", and --flow sets it" * (offer.kind == "flow")
        places.setdefault(advice, []).append(offer.place)
    for advice, listed in places.items():
        request.notes.append(f"left out {summary.listing(listed, 12)}: {advice}")
