"""From a file to instances: finds out from the content which reader it needs."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from brils import files
from brils.errors import InputError, InputWarning, TooLarge
from brils.io import benchmark_text, delimited, json_data, long, wide, workbook
from brils.io.grid import Grid
from brils.io.locate import NoTable, below_sizes, first_table
from brils.io.request import Request, column_list, pick
from brils.io.text import decode
from brils.model import checks, summary
from brils.model.instance import Instance

MAX_BYTES = 50_000_000
_MOST_NOTES = 20
_PROBES = (0.2, 8)  # MB of a long text that are read first, so that one past a limit fails quickly


def read(
    path: files.AnyPath,
    *,
    instance: str | int | None = None,
    jobs_in: str | None = None,
    columns: str | Iterable[str | int] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read a shop from a table (CSV, TSV, xlsx, xls, ods), JSON, or a benchmark file.

    instance: a name, or a number counted from 1, in a file of several.
    jobs_in: "rows" or "columns".
    columns: the machines, in their order: by heading, or by number counted from 1.
    sheet: a name, or a number counted from 1. Default: the first with a table of times.
    encoding: needed only for a legacy code page other than cp1252.

    Each guess, and each number that is left out, gives an `InputWarning`.
    """
    shops = read_all(path, jobs_in=jobs_in, columns=columns, sheet=sheet, encoding=encoding)
    return choose(shops, instance, str(path))


def read_all(
    path: files.AnyPath,
    *,
    jobs_in: str | None = None,
    columns: str | Iterable[str | int] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> list[Instance]:
    """Every shop in a file. The arguments are those of `read`."""
    data = files.read_bytes(path, MAX_BYTES + 1)
    return parse(data, str(path), jobs_in=jobs_in, columns=columns, sheet=sheet, encoding=encoding)


def parse(data: bytes, source: str, *, columns: object, **settings: Any) -> list[Instance]:
    request = Request(Path(source).stem, columns=column_list(columns), **settings)
    if request.jobs_in is not None:
        checks.one_of(request.jobs_in, ("rows", "columns"), "jobs_in")
    try:
        if len(data) > MAX_BYTES:
            raise InputError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
        shops = (
            [_from_workbook(data, request)]
            if workbook.recognises(data)
            else _from_text(data, request)
        )
    except InputError as error:
        raise (type(error) if isinstance(error, ImportError) else InputError)(
            f"{source}: {error}"
        ) from None
    notes = list(dict.fromkeys(request.notes))
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"and {len(notes) - _MOST_NOTES} more warnings"]
    for note in notes:
        warnings.warn(f"{source}: {note}", InputWarning, stacklevel=1)
    return shops


def _from_text(data: bytes, request: Request) -> list[Instance]:
    if request.sheet is not None:
        raise InputError("--sheet is for workbooks, and this is none")
    text = decode(data, request)
    if not text.strip():
        raise InputError("the file is empty")
    if json_data.recognises(text):
        found = json_data.parse(text, request)
        return [
            _from_grid(found, request)
            if isinstance(found, Grid)
            else _chosen_machines(found, request)
        ]
    for megabytes in _PROBES:
        if len(text) > 3 * megabytes * 10**6:
            try:
                _from_lines(text[: int(megabytes * 10**6)], replace(request, notes=[]))
            except TooLarge as error:
                raise TooLarge(f"in its first {megabytes:g} MB alone, {error}") from None
            except InputError:
                pass  # it may be the cut that is at fault
    return _from_lines(text, request)


def _from_lines(text: str, request: Request) -> list[Instance]:
    if (shops := benchmark_text.parse(text, request)) is not None:
        return [_chosen_machines(shop, request) for shop in shops]
    return [_from_grid(delimited.read(text), request)]


def _from_workbook(data: bytes, request: Request) -> Instance:
    book = workbook.Workbook(data, MAX_BYTES)
    names = book.visible if request.sheet is None else [book.find(request.sheet)]
    refusal = "the workbook has no visible sheet"
    for name in names:
        attempt = replace(request, notes=[])
        try:
            shop = _from_grid(book.grid(name), attempt)
        except NoTable as error:
            refusal = f"sheet {name!r}: {error}"
            continue
        except InputError as error:
            hint = " (--sheet chooses another)" * (len(names) > 1)
            raise InputError(f"sheet {name!r}: {error}{hint}") from None
        if others := [other for other in names if other != name]:
            left_out = summary.listing(others, 8)
            request.notes.append(f"took sheet {name!r}, and left out {left_out}; --sheet chooses")
        request.notes += attempt.notes
        if book.has_errors and attempt.notes:
            request.notes.append("it has error values such as #DIV/0!, which count as empty cells")
        return shop
    raise InputError(refusal)


def _from_grid(grid: Grid, request: Request) -> Instance:
    if sized := below_sizes(grid):
        grid, request = sized[0], replace(request, jobs_in=request.jobs_in or sized[1])
    table = first_table(grid, request)
    layout = long.layout_of(table, request)
    return wide.read(table, request) if layout is None else long.read(table, layout, request)


def _chosen_machines(shop: Instance, request: Request) -> Instance:
    if request.columns is None:
        return shop
    numbers = [[str(number)] for number in range(1, shop.n_machines + 1)]
    chosen = pick(request.columns, shop.machine_names, numbers)
    machines = [shop.machine_names[machine] for machine in chosen]
    return Instance(
        shop.times[:, chosen], job_names=shop.job_names, machine_names=machines, name=shop.name
    )


def choose(instances: list[Instance], wanted: str | int | None, source: str) -> Instance:
    if wanted is None and len(instances) == 1:
        return instances[0]
    for number, instance in enumerate(instances, 1):
        if wanted is not None and str(wanted).lower() in (str(number), str(instance.name).lower()):
            return instance
    problem = "holds several instances" if wanted is None else f"has no instance {wanted!r}"
    names = summary.listing([str(instance.name) for instance in instances], 5)
    raise InputError(
        f"{source} {problem}: choose one of 1 to {len(instances)} ({names}) with --instance"
    )
