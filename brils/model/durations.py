"""Times as a caller gives them: numbers, in any unit, or durations, which are taken as minutes.

numpy and polars turn mixed values into one type, and so a minute or a date into a count of
microseconds. Tables are therefore taken apart here, and each value is judged by its own type.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.model import checks

Time: TypeAlias = float | timedelta | np.timedelta64  # pandas' and polars' are timedeltas

_ONE = {  # each in numpy's own code for it: by way of a finer one, a large count would wrap
    "seconds": np.timedelta64(1, "s"),
    "minutes": np.timedelta64(1, "m"),
    "hours": np.timedelta64(1, "h"),
    "days": np.timedelta64(1, "D"),
}
_NUMBERS = "iuf"  # kinds of dtype


def time(value: object, what: str, *, positive: bool = False) -> float:
    """One time, checked."""
    return checks.amount(in_time_unit(value), what, positive=positive)


def times(cells: NDArray[Any], what: Callable[..., str]) -> NDArray[np.float64]:
    """The times in `cells_of` something, checked. `what(*index)` names a cell in a refusal."""
    numbers = unchecked_times(cells)
    for index in np.argwhere(~checks.usable(numbers))[:1]:
        time(cells[tuple(index)], what(*index))
    return numbers


def unchecked_times(cells: NDArray[Any]) -> NDArray[np.float64]:
    """NaN where a cell holds no time. Cells that are float64 already are not copied."""
    if cells.dtype.kind not in _NUMBERS:
        numbers = [checks.as_float(in_time_unit(cell)) for cell in cells.flat]
        cells = np.array(numbers, dtype=np.float64).reshape(cells.shape)
    return cells.astype(np.float64, copy=False)


def cells_of(values: Any, depth: int, what: str) -> NDArray[Any]:
    """An array, a DataFrame or lists of `depth` levels, as an array of numbers or of objects.

    The caller checks its shape. Lists that are ragged, or not as deep, give fewer dimensions.
    """
    kind = type(values)  # for a DataFrame has an attribute for each of its columns
    if hasattr(kind, "collect"):
        raise InputError(f"{what} is a {kind.__name__}: call its collect() first")
    if hasattr(kind, "columns") and (columns := _columns(values)):
        return _stacked([_column(column) for column in columns]).T
    if hasattr(kind, "__array__"):
        return _array(values)
    try:
        members = checks.items(values, what)
    except InputError:
        return _objects([values]).reshape(())
    if depth > 1:
        return _stacked([cells_of(member, depth - 1, what) for member in members])
    return np.array(members) if set(map(type, members)) <= {int, float} else _objects(members)


def holds_any(values: Any) -> bool:
    """Whether any of these is a duration."""
    if isinstance(values, list | tuple | Mapping):
        return any(map(holds_any, values.values() if isinstance(values, Mapping) else values))
    if hasattr(type(values), "columns"):
        return any(map(holds_any, _columns(values)))
    if not hasattr(type(values), "__array__"):
        return isinstance(values, timedelta)
    cells = np.asarray(values)
    return cells.dtype.kind == "m" or (cells.dtype.kind == "O" and holds_any(cells.tolist()))


def in_time_unit(value: Any, time_unit: str = "minutes") -> Any:
    """The length of a duration or an array of them. Anything else is returned as it is."""
    if isinstance(value, timedelta):
        return value / _ONE[time_unit].item()
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind == "m":
        with suppress(TypeError, OverflowError):  # months and years have no fixed length
            return np.divide(value, _ONE[time_unit])
    return value


def _columns(frame: Any) -> list[Any]:
    if hasattr(type(frame), "iloc"):  # pandas
        return [column for _, column in frame.items()]
    return list(frame.iter_columns()) if hasattr(frame, "iter_columns") else []  # polars


def _column(column: Any) -> NDArray[Any]:
    with suppress(Exception):  # each library has its own for a type that numpy lacks
        if (cells := _array(column)).ndim == 1:
            return cells
    return _objects(column)


def _array(values: Any) -> NDArray[Any]:
    cells: NDArray[Any] = in_time_unit(np.asarray(values))
    if cells.dtype.kind in "mM":  # which `astype(object)` may turn into integers
        cells = _objects(cells.flat).reshape(cells.shape)
    is_masked = hasattr(type(values), "filled")
    return np.where(values.mask, None, cells) if is_masked else cells  # type: ignore[call-overload]


def _stacked(parts: list[NDArray[Any]]) -> NDArray[Any]:
    if len({part.shape for part in parts}) != 1:
        return _objects(parts)
    are_numbers = all(part.dtype.kind in _NUMBERS for part in parts)
    return np.stack(parts, dtype=np.float64 if are_numbers else object)


def _objects(values: Iterable[object]) -> NDArray[Any]:
    return np.fromiter(values, object)
