"""From a file to instances: finds out from the content which reader it needs."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from brils import files
from brils.errors import InputError, InputWarning, TooLarge
from brils.io import delimited, json_data, sources, uses, workbook
from brils.io.benchmarks import dialects
from brils.io.benchmarks import text as benchmark_text
from brils.io.grid import Grid
from brils.io.plant import reading as plant
from brils.io.plant.sheets import is_template
from brils.io.request import Request, column_list, pick, use_of
from brils.io.roles import given_roles
from brils.io.sources import MAX_BYTES, Source, decode
from brils.io.tables import building, from_to, sheets
from brils.io.uses import Found, Offer
from brils.model import checks, clock, summary
from brils.model.calendar import Calendar
from brils.model.changeovers import Changeovers, labelled
from brils.model.clock import Date
from brils.model.instance import Instance

_MOST_NOTES = 20
_PROBES = (0.2, 8)  # MB of a long text that are read first, so that one past a limit fails quickly


def read(
    path: Source,
    *,
    instance: str | int | None = None,
    jobs_in: str | None = None,
    columns: str | Iterable[str | int] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    use: str | Iterable[str] | None = None,
    changeovers: files.AnyPath | None = None,
    roles: Mapping[str, str] | None = None,
    start: Date | None = None,
) -> Instance:
    """Read a shop from a table (CSV, TSV, xlsx, xls, ods), JSON, or a benchmark file.

    Each guess, and each number that is left out, gives an `InputWarning`.

    Args:
        path: A file's path, an open file, or a DataFrame of pandas or polars.
        instance: In a file of several shops: a name, or a number counted from 1.
        jobs_in: "rows" or "columns".
        columns: The machines, in their order: by heading, or by number counted from 1.
        sheet: A name, or a number counted from 1. Default: the first with a table of times.
        encoding: Needed only for a legacy code page other than cp1252.
        use: What to read beside the times: "all", or some of "due", "release", "priority",
            "quantity", "setup", "changeovers", "skips", "units", "calendar" and "visible", as a
            list or with commas. The file must have those named.
        changeovers: A second file, with a from-to table or list of them.
        roles: What columns or rows of a table are, by heading or place, such as
            `{"Pages": "note", "Print": "time per piece (s)", "row 9": "subtotal"}`.
        start: The date and time of time 0. Dates and shifts in the file need it.
    """
    settings = dict(locals())
    content, source = sources.load(settings.pop("path"))
    del settings["instance"]
    shop = choose(parse(content, source, **settings), instance, source)
    _warn(plant.unused_risk([shop], source), source)
    return shop


def read_all(
    path: Source,
    *,
    jobs_in: str | None = None,
    columns: str | Iterable[str | int] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    use: str | Iterable[str] | None = None,
    changeovers: files.AnyPath | None = None,
    roles: Mapping[str, str] | None = None,
    start: Date | None = None,
) -> list[Instance]:
    """Every shop in a file. The arguments are those of `read`."""
    settings = dict(locals())
    content, source = sources.load(settings.pop("path"))
    shops = parse(content, source, **settings)
    _warn([note for shop in shops for note in shop._reading.warnings], source)
    _warn(plant.unused_risk(shops, source), source)
    return shops


def parse(
    content: bytes | str | Grid | Instance,
    source: str,
    *,
    columns: object,
    use: object,
    changeovers: files.AnyPath | None,
    roles: object = None,
    start: object = None,
    time_unit: str | None = None,
    **settings: Any,
) -> list[Instance]:
    """Of what `sources.load` returns, or of a built-in shop. Each shop keeps its own warnings."""
    request = Request(
        Path(source).stem,
        columns=column_list(columns),
        use=use_of(use, has_changeovers=changeovers is not None),
        roles=given_roles(roles),
        start=None if start is None else clock.beginning(clock.checked_date(start, "--start")),
        **settings,
    )
    if request.jobs_in is not None:
        checks.one_of(request.jobs_in, ("rows", "columns"), "jobs_in")
    second = None if changeovers is None else _second_file(changeovers, request)
    with request.within(source):
        every = _found_in(content, request)
    shops, shared = [], list(request.notes)
    for found in every:
        request.notes.clear()
        if time_unit and not found.seconds:
            found.seconds = clock.TIME_UNITS[time_unit].total_seconds()
        with request.within(source):
            request.notes += found.warnings
            shop = _finished(found, second, request)
        told = tuple(dict.fromkeys(shared + request.notes))
        shop._reading = replace(shop._reading, warnings=told)
        shops.append(shop)
    return shops


def _warn(notes: Iterable[str], source: str) -> None:
    notes = list(dict.fromkeys(notes))
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{source}: and {len(notes) - _MOST_NOTES} more warnings"]
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=1)


def _found_in(content: bytes | str | Grid | Instance, request: Request) -> list[Found]:
    if isinstance(content, bytes) and workbook.recognises(content):
        book = workbook.Workbook(content, MAX_BYTES)
        if request.sheet is None and is_template(book):
            return [plant.found_in(book, content, request)]
        return [sheets.from_workbook(book, request)]
    if request.sheet is not None:
        raise InputError("--sheet is for workbooks, and this is none")
    if isinstance(content, Instance):
        return [Found(content)]
    if isinstance(content, Grid):
        return [building.from_grid(content, request)]
    return _from_text(decode(content, request), request)


def _second_file(path: files.AnyPath, request: Request) -> Offer:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"changeovers must be the path of a file, not {checks.describe(path)}")
    data, _ = sources.load(path)
    assert isinstance(data, bytes)

    def read(found: Found) -> Changeovers:
        if not workbook.recognises(data):
            return from_to.read(delimited.read(decode(data, request)), request, found)
        book = workbook.Workbook(data, MAX_BYTES)
        name = sheets.sheet_of_changeovers(book, request)
        with request.within(f"sheet {name!r}"):
            return from_to.read(book.grid(name), request, found)

    return Offer("changeovers", str(path), request.within(str(path))(read), is_given=True)


def _finished(found: Found, second: Offer | None, request: Request) -> Instance:
    if request.roles and not found.is_table:
        raise InputError("--role is for the columns and rows of tables, and this is none")
    found.offers += [second] if second else []
    shop = uses.shop_of(found, request)
    return shop if found.is_table else _chosen_machines(shop, request)


def _from_text(text: str, request: Request) -> list[Found]:
    if not text.strip():
        raise InputError("the file is empty")
    if json_data.recognises(text):
        return [json_data.parse(text, request)]
    for megabytes in _PROBES:
        if len(text) > 3 * megabytes * 10**6:
            try:
                _from_lines(text[: int(megabytes * 10**6)], replace(request, notes=[]))
            except TooLarge as error:
                raise TooLarge(f"in its first {megabytes:g} MB alone, {error}") from None
            except InputError:
                pass  # it may be the cut that is at fault
    return _from_lines(text, request)


def _from_lines(text: str, request: Request) -> list[Found]:
    if found := dialects.parse(text, request):
        return [found]
    if several := benchmark_text.parse(text, request):
        return several
    if "skips" in request.use and "#N/A" in text:  # otherwise each empty cell is told anyway
        request.notes.append("it has the error value #N/A, which counts as an empty cell")
    return [building.from_grid(delimited.read(text), request)]


def _chosen_machines(shop: Instance, request: Request) -> Instance:
    if request.columns is None:
        return shop
    numbers = [[str(number)] for number in range(1, shop.n_machines + 1)]
    chosen = pick(request.columns, shop.machine_names, numbers)
    machines = [shop.machine_names[machine] for machine in chosen]
    changeovers = shop.changeovers and _of_machines(shop.changeovers, chosen)
    return shop._replace(
        times=shop.times[:, chosen],
        machine_names=machines,
        changeovers=changeovers,
        units=shop.units and [shop.units[machine] for machine in chosen],
        calendar=shop.calendar and _calendar_of(shop.calendar, shop.machine_names, chosen),
    )


def _calendar_of(whole: Calendar, names: tuple[str, ...], chosen: list[int]) -> Calendar:
    closed, shifts = zip(*whole._hours_of(names), strict=True)
    each = {"closed": closed, "shifts": shifts, "pauses": whole._pauses_of(names)}
    own: dict[str, Any] = {name: [values[at] for at in chosen] for name, values in each.items()}
    own["shifts"] = own["shifts"] if any(own["shifts"]) else None
    return Calendar(**whole._to_record() | own)


def _of_machines(whole: Changeovers, chosen: list[int]) -> Changeovers:
    current = whole.current
    return labelled(
        whole.times[chosen] if whole.times.ndim == 3 else whole.times,
        whole.labels,
        families=whole.families,
        current=[current[at] for at in chosen] if isinstance(current, tuple) else current,
    )


def choose(instances: list[Instance], wanted: str | int | None, source: str) -> Instance:
    """And give its warnings."""
    for number, instance in enumerate(instances, 1):
        is_named = str(wanted).lower() in (str(number), str(instance.name).lower())
        if len(instances) == 1 if wanted is None else is_named:
            _warn(instance._reading.warnings, source)
            return instance
    problem = "holds several instances" if wanted is None else f"has no instance {wanted!r}"
    names = summary.listing([str(instance.name) for instance in instances], 5)
    raise InputError(
        f"{source} {problem}: choose one of 1 to {len(instances)} ({names}) with --instance"
    )
