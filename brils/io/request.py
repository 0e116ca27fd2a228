"""What the caller says of a file, and what the readers say back."""

import csv
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from numbers import Integral

from brils.errors import InputError
from brils.io.roles import Given
from brils.model import checks, summary

JOB_SHOP = "this is a job shop, and brils needs every job to visit the machines in one order"
USES = (
    *("due", "release", "priority", "quantity", "setup"),
    *("changeovers", "skips", "units", "calendar", "visible"),
)


@dataclass(frozen=True)
class Use:
    """What is to be read beside the times. A file must have all that `names` has."""

    names: frozenset[str] = frozenset()
    is_all: bool = False
    is_given: bool = False  # `use` itself, for a file of changeovers adds a name too

    def __bool__(self) -> bool:
        return self.is_all or bool(self.names)

    def __contains__(self, name: str) -> bool:
        return self.is_all or name in self.names


@dataclass
class Request:
    """`notes` collects each guess and each omission, to be told once the file has been read."""

    name: str
    jobs_in: str | None
    columns: list[str] | None
    sheet: str | int | None
    encoding: str | None
    use: Use
    roles: dict[str, Given]
    start: datetime | None
    notes: list[str] = field(default_factory=list)

    @contextmanager
    def within(self, place: str) -> Iterator[None]:
        """Puts a file or a sheet before each error and note."""
        told = len(self.notes)
        try:
            yield
        except InputError as error:
            kind = type(error) if isinstance(error, ImportError) else InputError
            raise kind(f"{place}: {error}") from None
        self.notes[told:] = [f"{place}: {note}" for note in self.notes[told:]]

    def given(self, text: str, place: str) -> str | None:
        """The key in `roles` for a row or a column: its text, or a place such as "line 3"."""
        if text in self.roles:
            return text
        names = {text.casefold(), place.casefold().replace("line ", "row ")} - {""}
        spelled = ((key, key.casefold()) for key in self.roles)
        return next(
            (key for key, one in spelled if names & {one, one.replace("line ", "row ")}), None
        )


def use_of(given: object, *, has_changeovers: bool) -> Use:
    if isinstance(given, str):
        given = [name.lower() for name in split_names(given) if name]
    names = [] if given is None else checks.items(given, "use")
    for name in names:
        checks.one_of(name, ("all", *USES), "use")
    chosen = frozenset(names + ["changeovers"] * has_changeovers) - {"all"}
    return Use(chosen, "all" in names, bool(names))


def column_list(given: object) -> list[str] | None:
    if given is None:
        return None
    wanted = split_names(given) if isinstance(given, str) else checks.items(given, "columns")
    if not wanted or not all(isinstance(column, str | Integral) for column in wanted):
        raise InputError(f"columns must list headings or numbers, not {checks.describe(given)}")
    return list(map(str, wanted))


def split_names(text: str) -> list[str]:
    """At commas. A name with a comma of its own goes in double quotes."""
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def pick(
    wanted: Sequence[str], headings: Sequence[str], aliases: Sequence[Sequence[str]]
) -> list[int]:
    """The index of each wanted column: by its heading, or else by its number or letter."""
    folded = [heading.casefold() for heading in headings]
    picked = []
    for name in wanted:
        matches = [i for i, heading in enumerate(headings) if heading == name]
        matches = matches or [i for i, heading in enumerate(folded) if heading == name.casefold()]
        matches = matches or [i for i, others in enumerate(aliases) if name.upper() in others]
        if not (name and matches):
            known = summary.listing([heading for heading in headings if heading], 12)
            raise InputError(
                f"--columns: there is no column {name!r}" + f" among {known}" * bool(known)
            )
        unused = [index for index in matches if index not in picked]
        if not unused:
            raise InputError(f"--columns names {name!r} twice")
        picked.append(unused[0])
    return picked


def own_names(
    given: list[str], kind: str, place: Callable[[int], str], request: Request
) -> list[str]:
    """A name of its own for each job or machine."""
    taken, uses, result, changes = set(given), dict.fromkeys(given, 0), [], []
    for index, name in enumerate(given):
        new = name
        if not name or uses[name]:
            stem = name or f"{kind[0].upper()}{index + 1}"
            new = stem
            while new in taken:
                uses[name] += 1
                new = f"{stem} ({uses[name]})"
            taken.add(new)
            fault = f"repeats the name {name!r}" if name else "has no name"
            changes.append(f"{place(index)} {fault}: read as a {kind} of its own, {new!r}")
        uses[name] = max(uses[name], 1)
        result.append(new)
    if changes:
        request.notes.append(
            changes[0] + f", and likewise {len(changes) - 1} more" * (len(changes) > 1)
        )
    return result
