"""Jobs and machines as a flag names them."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import TypeVar

from brils.errors import InputError
from brils.io import headings
from brils.io.request import split_names
from brils.model import summary
from brils.model.instance import Instance

T = TypeVar("T")


def jobs(texts: Iterable[str], shop: Instance, flag: str) -> list[int]:
    """From lists with commas, or with spaces."""
    numbers, names = {name: number for number, name in enumerate(shop.job_names)}, []
    for listed in map(split_names, texts):
        words = listed[0].split() if len(listed) == 1 and listed[0] not in numbers else []
        names += words if any(word in numbers for word in words) else listed
    for name, uses in Counter(names).items():
        if name not in numbers:
            known = summary.listing(shop.job_names, 5)
            raise InputError(f"{flag}: no job is named {name!r}; the jobs are {known}")
        if uses > 1:
            raise InputError(f"{flag} names {name!r} {uses} times")
    return [numbers[name] for name in names]


def find_machines(name: str, shop: Instance) -> list[int]:
    """Case and a time unit in brackets may be left aside. "all" is every one."""
    for spelled in (str, str.casefold, headings.bare):
        found = [at for at, own in enumerate(shop.machine_names) if spelled(own) == spelled(name)]
        if len(found) == 1 and spelled(name):
            return found
    return list(range(shop.n_machines)) if name.casefold() == "all" else []


def machines(name: str, shop: Instance, flag: str) -> list[int]:
    if found := find_machines(name.strip(), shop):
        return found
    known = summary.listing(shop.machine_names, 12)
    raise InputError(f"{flag}: no machine is named {name.strip()!r}; the machines are {known}")


def by_machine(
    texts: Iterable[str], shop: Instance, flag: str, convert: Callable[[str, str], T]
) -> dict[int, T]:
    """From one value for all, one for each, or MACHINE=VALUE, which goes before those."""
    shared: dict[int, T] = {}
    own: dict[int, T] = {}
    for text in texts:
        parts = split_names(text)
        if parts and all("=" in part for part in parts):
            for name, _, value in (part.rpartition("=") for part in parts):
                own |= dict.fromkeys(machines(name, shop, flag), convert(value.strip(), flag))
        elif len(parts) in (1, shop.n_machines):
            values = [convert(part, flag) for part in parts]
            shared = dict(enumerate(values * (shop.n_machines // len(values))))
        else:
            raise InputError(
                f"{flag} has {len(parts)} values for {shop.n_machines} machines: give one, one "
                "for each, or MACHINE=VALUE"
            )
    return shared | own
