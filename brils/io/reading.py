"""From a file to instances: finds out which reader it needs."""

from pathlib import Path

from brils import files
from brils.errors import InputError
from brils.io import benchmark_text, delimited
from brils.io.text import decode
from brils.model import checks
from brils.model.instance import Instance

MAX_BYTES = 50_000_000


def read(
    path: files.AnyPath,
    *,
    instance: str | int | None = None,
    jobs_in: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read a shop from a CSV file, or from a file in one of Taillard's layouts.

    instance: a name, or a number counted from 1, in a file of several.
    jobs_in: "rows" or "columns". Default: rows in a CSV file, columns in Taillard's layouts.
    encoding: needed unless the file is UTF-8 or starts with a byte-order mark.
    """
    return choose(read_all(path, jobs_in=jobs_in, encoding=encoding), instance, str(path))


def read_all(
    path: files.AnyPath, *, jobs_in: str | None = None, encoding: str | None = None
) -> list[Instance]:
    """Every shop in a file. The arguments are those of `read`."""
    data = files.read_bytes(path, MAX_BYTES + 1)
    return parse(data, str(path), jobs_in=jobs_in, encoding=encoding)


def parse(data: bytes, source: str, *, jobs_in: str | None, encoding: str | None) -> list[Instance]:
    if jobs_in is not None:
        checks.one_of(jobs_in, ("rows", "columns"), "jobs_in")
    try:
        if len(data) > MAX_BYTES:
            raise InputError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
        text = decode(data, encoding)
        if not text.strip():
            raise InputError("the file is empty")
        name = Path(source).stem
        if benchmark_text.recognises(text):
            return benchmark_text.parse(text, name, jobs_in)
        return [delimited.parse(text, name, jobs_in)]
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def choose(instances: list[Instance], wanted: str | int | None, source: str) -> Instance:
    if wanted is None and len(instances) == 1:
        return instances[0]
    for number, instance in enumerate(instances, 1):
        if wanted is not None and str(wanted) in (str(number), instance.name):
            return instance
    problem = "holds several instances" if wanted is None else f"has no instance {wanted!r}"
    raise InputError(f"{source} {problem}: choose one of 1 to {len(instances)} with --instance")
