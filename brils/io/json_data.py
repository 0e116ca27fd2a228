"""From JSON to a shop: our own results, a matrix of times, or records."""

import json
import math
import re
from typing import Any

from brils.errors import InputError, TooLarge
from brils.io import json_fields
from brils.io.cells import Cell
from brils.io.grid import Grid, check_cells, grid_of_values
from brils.io.request import Request
from brils.io.tables import building
from brils.io.uses import Found
from brils.model import checks
from brils.model.instance import Instance
from brils.model.record import FORMAT_VERSION, check_version, instance_from_record

_MOST_LISTS, _MOST_VALUES = 2_500_000, 10_000_000
_TIMES = ("times", "processingtimes", "durations", "data", "matrix", "p")
_RECORDS = ("jobs", "orders", "operations", "rows")
_ASIDE = re.compile(r"^[ \t]*(```|//|#).*", re.MULTILINE)  # comments, and Markdown's fences


def recognises(text: str) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', _ASIDE.sub("", text[:10_000])) is not None


def check_length(text: str) -> None:
    for marks, most, what in (
        ("[{", _MOST_LISTS, "lists and objects"),
        (",", _MOST_VALUES, "values"),
    ):
        if sum(map(text.count, marks)) > most:  # counted first, as each takes many times its size
            raise TooLarge(f"the JSON has more {what} than the limit of {most:,}")


def parse(text: str, request: Request) -> Found:
    check_length(text)
    try:
        data = json.loads(_ASIDE.sub("", text))
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: faulty JSON: {error.msg}"
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"faulty JSON: {error}") from None
    if (
        isinstance(data, dict)
        and "format_version" in data
        and isinstance(data.get("instance"), dict)
    ):
        check_version(data, FORMAT_VERSION)
        try:
            return json_fields.of_saved(instance_from_record(data["instance"]), request)
        except KeyError as error:
            raise InputError(f"its instance lacks {error}") from None
        except TypeError as error:
            raise InputError(f"its instance can't be read: {error}") from None
    return shop_in(data, request)


def shop_in(data: Any, request: Request) -> Found:
    keys = data if isinstance(data, dict) else {}
    fields = {re.sub("[ _-]", "", key).lower(): value for key, value in keys.items()}
    for value in map(fields.get, _TIMES + _RECORDS):
        if _is_list_of(value, list):
            found = Found(_matrix(value, fields, request))
        elif _is_list_of(value, dict) or isinstance(value, dict):
            found = building.from_grid(_records(value), request)
        else:
            continue
        json_fields.add_to(found, keys, request)
        return found
    return building.from_grid(_records(data), request)


def _records(data: Any) -> Grid:
    if _is_list_of(data, list):
        return grid_of_values(data, _cell)
    if isinstance(data, dict) and _is_list_of(list(data.values()), list | dict):
        data = [{"": name, **_flat(times)} for name, times in data.items()]
    if not _is_list_of(data, dict):
        raise InputError('this JSON holds no shop: give {"times": [[...], ...]}, a job per row')
    records = list(map(_flat, data))
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_cells(len(records), len(keys))
    return grid_of_values([keys, *([one.get(key) for key in keys] for one in records)], _cell)


def _matrix(times: Any, fields: dict[str, Any], request: Request) -> Instance:
    def names(*keys: str) -> Any:
        return next((fields[key] for key in keys if _is_list_of(fields.get(key), str | int)), None)

    jobs, machines = (
        names("jobnames", "jobs", "index"),
        names("machinenames", "machines", "columns"),
    )
    sizes = [fields.get(key) for key in ("njobs", "numjobs", "jobs", "n")]
    n_jobs = len(jobs) if jobs else next((size for size in sizes if isinstance(size, int)), None)
    height, width = len(times), len(times[0])
    is_turned = height != width and (n_jobs == width or len(machines or ()) == height)
    if request.jobs_in == "columns" or (request.jobs_in is None and is_turned):
        times = Instance(times).times.T.tolist()
    return Instance(
        times, job_names=jobs, machine_names=machines, name=fields.get("name", request.name)
    )


def _is_list_of(value: object, kind: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, kind) for item in value)


def _flat(record: Any) -> dict[str, Any]:
    """A job's fields, with its list or dict of times spread out among them."""
    flat: dict[str, Any] = {}
    for key, value in ({"": record} if isinstance(record, list) else record).items():
        if isinstance(value, list):
            check_cells(1, len(value))
            value = {f"M{number}": time for number, time in enumerate(value, 1)}
        spread = value if isinstance(value, dict) else {key: value}
        if spread.keys() & flat.keys():
            raise InputError(f"a record has several lists of numbers, {key!r} among them: keep one")
        flat |= spread
    return flat


def _cell(value: object) -> Cell:
    number = checks.as_float(value)
    if number is not None and not math.isnan(number):
        return number
    return "" if value is None else str(value).strip()
