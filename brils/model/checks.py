"""Turns a caller's arguments into values that the core can trust, or says what is wrong."""

import math
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from datetime import date, time, timedelta
from numbers import Integral
from typing import Any, TypeAlias, TypeGuard, TypeVar

import numpy as np
from numpy.typing import NDArray

from brils._core.sequences import distinct_jobs
from brils.errors import InputError

Jobs: TypeAlias = NDArray[np.int32]  # distinct job numbers of a shop, contiguous
T = TypeVar("T")

LARGEST = 1e100  # far inside float64, so that no sum or product of inputs leaves its range
_NO_NUMBERS, _NUMPY = (str, bytes, bool, complex), (np.generic, np.ndarray)
_DATES = date, np.datetime64, str


def describe(value: object) -> str:
    """A short repr, for a message."""
    if isinstance(value, timedelta | np.timedelta64):
        return f"the duration {value}"
    if isinstance(value, date | time | np.datetime64):
        return f"the {'time of day' if isinstance(value, time) else 'date'} {value}"
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def as_float(value: Any) -> float | None:
    """The value of any kind of real number; None for text, truth values, durations and the rest."""
    if isinstance(value, _NO_NUMBERS) or getattr(value, "shape", ()) != ():
        return None
    if isinstance(value, _NUMPY) and value.dtype.kind not in "iufO":
        return None
    try:
        return float(value)
    except OverflowError:
        return math.inf
    except (TypeError, ValueError):
        return None


def is_date(value: object) -> bool:
    return isinstance(value, _DATES)


def real(value: object, what: str) -> float:
    number = as_float(value)
    if number is None or math.isnan(number):
        raise InputError(f"{what} must be a number, not {describe(value)}")
    return number


def amount(value: object, what: str, *, positive: bool = False) -> float:
    """A finite number that is not negative."""
    number = real(value, what)
    if number < 0 or (positive and number == 0):
        rule = "must be above zero" if positive else "must not be negative"
        raise InputError(f"{what} {rule}, but is {number:g}")
    if number > LARGEST:
        raise InputError(f"{what} must be finite and at most {LARGEST:g}, but is {number:g}")
    if 0 < number < 1 / LARGEST:
        raise InputError(f"{what} is {number:g}, too near zero: the least is {1 / LARGEST:g}")
    return number


def usable(amounts: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Where `amount` would have no complaint."""
    return np.asarray((amounts == 0) | ((amounts >= 1 / LARGEST) & (amounts <= LARGEST)))


def _is_whole(value: object) -> TypeGuard[Integral]:
    return isinstance(value, Integral) and not isinstance(value, bool | np.timedelta64)


def count(value: object, what: str) -> int:
    if not _is_whole(value) or int(value) < 0:
        raise InputError(f"{what} must be a whole number, zero or more, not {describe(value)}")
    return int(value)


def seed(value: object) -> int:
    """One is drawn if none is given."""
    return int.from_bytes(os.urandom(4)) if value is None else count(value, "seed")


def items(values: Any, what: str) -> list[Any]:
    """The members of an ordered collection."""
    if not isinstance(values, str | bytes | Mapping | Set):
        try:
            members = iter(values)
        except TypeError:
            pass
        else:
            return list(members)
    raise InputError(f"{what} must be a list, not {describe(values)}")


def each(values: object, what: str, check: Callable[[Any, str], T]) -> tuple[T, ...] | dict[str, T]:
    """A value for each machine: in their order, or in a dict by name."""
    if isinstance(values, Mapping):
        return {str(name): check(value, f"{what} of {name}") for name, value in values.items()}
    listed = enumerate(items(values, what), 1)
    return tuple(check(value, f"value {number} of {what}") for number, value in listed)


def by_machine(
    values: Sequence[T] | Mapping[str, T], machine_names: Sequence[str], what: str, default: T
) -> list[T]:
    """What `each` returned, in the machines' order. A dict need not name them all."""
    if not isinstance(values, Mapping):
        if len(values) != len(machine_names):
            raise InputError(f"{what} has {len(values)} values for {len(machine_names)} machines")
        return list(values)
    for name in (name for name in values if name not in machine_names):
        known = describe(list(machine_names))
        raise InputError(f"{what} names {name!r}, which is no machine: they are {known}")
    return [values.get(name, default) for name in machine_names]


def of_type(value: object, kind: type[T], what: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{what} must be a brils.{kind.__name__}, not {describe(value)}")
    return value


def typed_fields(record: Mapping[str, Any], kinds: Mapping[str, object]) -> dict[str, Any]:
    """Fields of a stored record. Those of a simple type are checked to have it."""
    for name, kind in kinds.items():
        if kind in (int, str, bool) and type(record[name]) is not kind:
            raise InputError(f"{name} is {describe(record[name])}")
    return {
        name: real(record[name], name) if kind is float else record[name]
        for name, kind in kinds.items()
    }


def one_of(value: object, choices: Iterable[str], what: str) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{what} must be one of {listed}, not {describe(value)}")
    return value


def flag(value: object, what: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{what} must be True or False, not {describe(value)}")
    return bool(value)


def read_only(array: NDArray[np.float64]) -> NDArray[np.float64]:
    """A view that cannot be made writeable again."""
    array.flags.writeable = False
    return array.view()


def function(value: T, what: str) -> T:
    if not callable(value):
        raise InputError(f"{what} must be callable, not {describe(value)}")
    return value


def job(value: object, n_jobs: int, what: str) -> int:
    if not _is_whole(value) or not 0 <= int(value) < n_jobs:
        raise InputError(f"{what} is {describe(value)}, but jobs are numbered 0 to {n_jobs - 1}")
    return int(value)


def named_job(value: object, numbers: Mapping[str, int], what: str) -> int:
    """From its number or its name."""
    if not isinstance(value, str):
        return job(value, len(numbers), what)
    if value not in numbers:
        raise InputError(f"{what} is {describe(str(value))}, but no job has that name")
    return numbers[value]


def partial_sequence(
    values: object, n_jobs: int, what: str, numbers: Mapping[str, int] | None = None
) -> Jobs:
    """Distinct job numbers, as a new array. Given their `numbers`, jobs may go by name."""
    jobs = distinct_jobs(values, n_jobs)
    if jobs is not None:
        return jobs
    seen: dict[int, int] = {}
    for position, member in enumerate(items(values, what)):
        place = f"{what}, position {position},"
        number = named_job(member, numbers, place) if numbers else job(member, n_jobs, place)
        first = seen.setdefault(number, position)
        if first != position:
            raise InputError(f"{what} has job {member} twice: positions {first} and {position}")
    return np.array(list(seen), dtype=np.int32)
