"""From a file to instances: finds out from the content which reader it needs."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from brils import files
from brils.errors import InputError, InputWarning, TooLarge
from brils.io import benchmark_text, delimited, dialects, json_data, tables, uses, workbook
from brils.io.request import Request, column_list, pick, use_of
from brils.io.text import decode
from brils.io.uses import Found, Offer
from brils.model import checks, summary
from brils.model.changeovers import Changeovers, labelled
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
    use: str | Iterable[str] | None = None,
    changeovers: files.AnyPath | None = None,
) -> Instance:
    """Read a shop from a table (CSV, TSV, xlsx, xls, ods), JSON, or a benchmark file.

    instance: a name, or a number counted from 1, in a file of several.
    jobs_in: "rows" or "columns".
    columns: the machines, in their order: by heading, or by number counted from 1.
    sheet: a name, or a number counted from 1. Default: the first with a table of times.
    encoding: needed only for a legacy code page other than cp1252.
    use: what to read beside the times: "all", or some of "due", "release", "priority",
        "changeovers" and "skips", as a list or with commas. The file must have those named.
    changeovers: a second file, with a from-to table or list of them.

    Each guess, and each number that is left out, gives an `InputWarning`.
    """
    shops = read_all(
        path,
        jobs_in=jobs_in,
        columns=columns,
        sheet=sheet,
        encoding=encoding,
        use=use,
        changeovers=changeovers,
    )
    return choose(shops, instance, str(path))


def read_all(
    path: files.AnyPath,
    *,
    jobs_in: str | None = None,
    columns: str | Iterable[str | int] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    use: str | Iterable[str] | None = None,
    changeovers: files.AnyPath | None = None,
) -> list[Instance]:
    """Every shop in a file. The arguments are those of `read`."""
    data = files.read_bytes(path, MAX_BYTES + 1)
    return parse(
        data,
        str(path),
        jobs_in=jobs_in,
        columns=columns,
        sheet=sheet,
        encoding=encoding,
        use=use,
        changeovers=changeovers,
    )


def parse(
    content: bytes | Instance,
    source: str,
    *,
    columns: object,
    use: object,
    changeovers: files.AnyPath | None,
    **settings: Any,
) -> list[Instance]:
    """Of a file's bytes, or of a built-in shop."""
    wanted = use_of(use, has_changeovers=changeovers is not None)
    request = Request(Path(source).stem, columns=column_list(columns), use=wanted, **settings)
    if request.jobs_in is not None:
        checks.one_of(request.jobs_in, ("rows", "columns"), "jobs_in")
    second = None if changeovers is None else _second_file(changeovers, request)
    with tables.within(source, request):
        every = [Found(content)] if isinstance(content, Instance) else _from_bytes(content, request)
        shops = [_finished(found, second, request) for found in every]
    notes = list(dict.fromkeys(request.notes))
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{source}: and {len(notes) - _MOST_NOTES} more warnings"]
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=1)
    return shops


def _from_bytes(data: bytes, request: Request) -> list[Found]:
    _check_length(data)
    if workbook.recognises(data):
        return [tables.from_workbook(workbook.Workbook(data, MAX_BYTES), request)]
    return _from_text(data, request)


def _check_length(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")


def _second_file(path: files.AnyPath, request: Request) -> Offer:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"changeovers must be the path of a file, not {checks.describe(path)}")
    data = files.read_bytes(path, MAX_BYTES + 1)

    def read(found: Found) -> Changeovers:
        families = found.families()
        with tables.within(str(path), request):
            _check_length(data)
            return tables.changeovers_in(data, MAX_BYTES, found, families, request)

    return Offer("changeovers", str(path), read)


def _finished(found: Found, second: Offer | None, request: Request) -> Instance:
    if second is not None:  # it goes before the file's own
        own = [
            one._replace(is_sure=False) if one.kind == second.kind else one for one in found.offers
        ]
        found.offers = [*own, second]
    shop = uses.shop_of(found, request)
    return shop if found.is_table else _chosen_machines(shop, request)


def _from_text(data: bytes, request: Request) -> list[Found]:
    if request.sheet is not None:
        raise InputError("--sheet is for workbooks, and this is none")
    text = decode(data, request)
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
    return benchmark_text.parse(text, request) or [tables.from_grid(delimited.read(text), request)]


def _chosen_machines(shop: Instance, request: Request) -> Instance:
    if request.columns is None:
        return shop
    numbers = [[str(number)] for number in range(1, shop.n_machines + 1)]
    chosen = pick(request.columns, shop.machine_names, numbers)
    machines = [shop.machine_names[machine] for machine in chosen]
    changeovers = shop.changeovers and _of_machines(shop.changeovers, chosen)
    return shop._replace(
        times=shop.times[:, chosen], machine_names=machines, changeovers=changeovers
    )


def _of_machines(whole: Changeovers, chosen: list[int]) -> Changeovers:
    current = whole.current
    return labelled(
        whole.times[chosen] if whole.times.ndim == 3 else whole.times,
        whole.labels,
        families=whole.families,
        current=[current[at] for at in chosen] if isinstance(current, tuple) else current,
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
