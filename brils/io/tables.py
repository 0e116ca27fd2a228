"""From a grid to a shop, and which sheets of a workbook hold the shop and its changeovers."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from brils.errors import InputError, TooLarge
from brils.io import building, delimited, from_to, headings, layout, machine_fields, workbook
from brils.io.grid import Grid
from brils.io.locate import NoTable
from brils.io.request import Request
from brils.io.text import decode
from brils.io.uses import Families, Found, Offer
from brils.io.workbook import Workbook
from brils.model import summary
from brils.model.changeovers import Changeovers


def from_grid(grid: Grid, request: Request) -> Found:
    return building.shop_in(layout.of(grid, request), request)


def from_workbook(book: Workbook, request: Request) -> Found:
    names = book.visible if request.sheet is None else [book.find(request.sheet)]
    name, found, notes = _sheet_of_jobs(book, names, request)
    if book.has_errors and (notes or found.offers):
        notes.append("it has error values such as #DIV/0!, which count as empty cells")
    if "visible" in request.use and not book.is_zipped:
        fault = "an xls file's hidden rows can't be told from the others: save it as xlsx"
        if "visible" in request.use.names:
            raise InputError(f"--use visible: {fault}")
        notes.append(fault)
    offered = {other: _offers_in(book, other, request) for other in book.visible if other != name}
    if others := [other for other in names if other != name and not offered[other]]:
        left_out = summary.listing(others, 8)
        notes.insert(0, f"took sheet {name!r}, and left out {left_out}; --sheet chooses")
    request.notes += notes
    found.offers = [_in_sheet(name, offer) for offer in found.offers]
    found.offers += [offer for offers in offered.values() for offer in offers]
    return found


def _sheet_of_jobs(
    book: Workbook, names: list[str], request: Request
) -> tuple[str, Found, list[str]]:
    """The first with times, but one that seems to list machines or results gives way."""
    refusals, doubtful = [], []
    for name in sorted(names, key=lambda name: headings.of(name).has("closed shift")):
        told = len(request.notes)
        try:
            grid = book.grid(name)
            if len(names) > 1 and _is_plainly_changeovers(name, grid):
                raise NoTable("it holds changeovers, and no jobs")
            found = from_grid(grid, request)
            if not found.is_doubtful:
                return name, found, request.notes[told:]
            doubtful.append((name, found, request.notes[told:]))
        except InputError as error:
            is_aside = len(names) > 1 and headings.of(name).is_made_of("machine|closed|shift")
            if not (isinstance(error, NoTable) or is_aside):
                hint = " (--sheet chooses another)" * (len(names) > 1)
                raise InputError(f"sheet {name!r}: {error}{hint}") from None
            refusals.append(f"sheet {name!r}: {error}")
        finally:
            del request.notes[told:]
    if not doubtful:
        raise InputError("; ".join(refusals[:4]) or "the workbook has no visible sheet")
    return doubtful[0]


def changeovers_in(
    data: bytes, most_bytes: int, found: Found, families: Families | None, request: Request
) -> Changeovers:
    """Of a file that is there for them."""
    if not workbook.recognises(data):
        return from_to.read(delimited.read(decode(data, request)), found, families, request)
    book = Workbook(data, most_bytes)
    names = [name for name in book.visible if _has_changeovers(book, name, request)] or book.visible
    if len(names) != 1:
        raise InputError(f"one sheet must hold the changeovers, not {summary.listing(names, 8)}")
    with within(f"sheet {names[0]!r}", request):
        return from_to.read(book.grid(names[0]), found, families, request)


@contextmanager
def within(place: str, request: Request) -> Iterator[None]:
    """Puts a file or a sheet before each error and note."""
    told = len(request.notes)
    try:
        yield
    except InputError as error:
        raise (type(error) if isinstance(error, ImportError) else InputError)(
            f"{place}: {error}"
        ) from None
    request.notes[told:] = [f"{place}: {note}" for note in request.notes[told:]]


def _is_plainly_changeovers(name: str, grid: Grid) -> bool:
    is_named = headings.of(name).has("setup")
    return from_to.says_from_to(grid) or (is_named and from_to.is_square(grid))


def _has_changeovers(book: Workbook, name: str, request: Request) -> bool:
    """By its name, and if they are wanted, by its content too. A plan's list of them is none."""
    heading = headings.of(name)
    if heading.has("setup") or ("changeovers" in request.use and not heading.has("closed shift")):
        with suppress(TooLarge):
            grid = book.grid(name)
            is_named = "changeover" in name.casefold()
            has_them = is_named or from_to.says_from_to(grid) or from_to.is_square(grid)
            return has_them and not from_to.is_timetable(grid)
    return False


def _offers_in(book: Workbook, name: str, request: Request) -> list[Offer]:
    def read(found: Found) -> Changeovers:
        families = found.families()
        with within(f"sheet {name!r}", request):
            return from_to.read(book.grid(name), found, families, request)

    if _has_changeovers(book, name, request):
        return [Offer("changeovers", f"sheet {name!r}", read)]
    is_wanted = "units" in request.use or "calendar" in request.use
    if is_wanted or headings.of(name).has("machine closed shift"):
        with suppress(TooLarge):
            offers = machine_fields.in_sheet(name, book.grid(name), request)
            return [_in_sheet(name, offer) for offer in offers]
    return []


def _in_sheet(name: str, offer: Offer) -> Offer:
    def read(found: Found) -> object:
        try:
            return offer.read(found)
        except InputError as error:
            raise InputError(f"sheet {name!r}: {error}") from None

    return offer._replace(read=read)
