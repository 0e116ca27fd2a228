"""From a grid to a shop, and which sheets of a workbook hold the shop and its changeovers."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from brils.errors import InputError, TooLarge
from brils.io import delimited, from_to, headings, long, wide, workbook
from brils.io.grid import Grid
from brils.io.locate import NoTable, below_sizes, first_table
from brils.io.request import Request
from brils.io.text import decode
from brils.io.uses import Families, Found, Offer
from brils.io.workbook import Workbook
from brils.model import summary
from brils.model.changeovers import Changeovers


def from_grid(grid: Grid, request: Request) -> Found:
    if sized := below_sizes(grid):
        grid, request = sized[0], replace(request, jobs_in=request.jobs_in or sized[1])
    table = first_table(grid, request)
    layout = long.layout_of(table, request)
    return wide.read(table, request) if layout is None else long.read(table, layout, request)


def from_workbook(book: Workbook, request: Request) -> Found:
    names = book.visible if request.sheet is None else [book.find(request.sheet)]
    refusal = "the workbook has no visible sheet"
    for name in names:
        told = len(request.notes)
        try:
            grid = book.grid(name)
            if len(names) > 1 and _is_plainly_changeovers(name, grid):
                raise NoTable("it holds changeovers, and no jobs")
            found = from_grid(grid, request)
        except NoTable as error:
            refusal = f"sheet {name!r}: {error}"
            del request.notes[told:]
            continue
        except InputError as error:
            hint = " (--sheet chooses another)" * (len(names) > 1)
            raise InputError(f"sheet {name!r}: {error}{hint}") from None
        if book.has_errors and (request.notes[told:] or found.offers):
            request.notes.append("it has error values such as #DIV/0!, which count as empty cells")
        if book.has_hidden_rows and request.use.is_all:
            request.notes.append("it has hidden rows, which are read: visible is not supported yet")
        offered = _changeover_sheets(book, name, request)
        if others := [other for other in names if other not in (name, *offered)]:
            left_out = summary.listing(others, 8)
            request.notes.insert(
                told, f"took sheet {name!r}, and left out {left_out}; --sheet chooses"
            )
        found.offers = [_in_sheet(name, offer) for offer in found.offers]
        found.offers += [_sheet_offer(book, other, request) for other in offered]
        return found
    raise InputError(refusal)


def changeovers_in(
    data: bytes, most_bytes: int, found: Found, families: Families | None, request: Request
) -> Changeovers:
    """Of a file that is there for them."""
    if not workbook.recognises(data):
        return from_to.read(delimited.read(decode(data, request)), found, families, request)
    book = Workbook(data, most_bytes)
    names = _changeover_sheets(book, None, request) or book.visible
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
    is_named = headings.kind_of(name) == "setup"
    return from_to.says_from_to(grid) or (is_named and from_to.is_square(grid))


def _changeover_sheets(book: Workbook, taken: str | None, request: Request) -> list[str]:
    """By their names, and if they are wanted, by their content too."""

    def holds_them(name: str) -> bool:
        if "changeover" in name.casefold():
            return True
        if "changeovers" in request.use or headings.kind_of(name) == "setup":
            with suppress(TooLarge):
                grid = book.grid(name)
                return from_to.says_from_to(grid) or from_to.is_square(grid)
        return False

    return [name for name in book.visible if name != taken and holds_them(name)]


def _sheet_offer(book: Workbook, name: str, request: Request) -> Offer:
    def read(found: Found) -> Changeovers:
        families = found.families()
        with within(f"sheet {name!r}", request):
            return from_to.read(book.grid(name), found, families, request)

    return Offer("changeovers", f"sheet {name!r}", read)


def _in_sheet(name: str, offer: Offer) -> Offer:
    def read(found: Found) -> object:
        try:
            return offer.read(found)
        except InputError as error:
            raise InputError(f"sheet {name!r}: {error}") from None

    return offer._replace(read=read)
