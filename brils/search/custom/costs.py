"""The three forms of a caller's cost, and the checks of what each returns."""

import ctypes
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brils._core.custom_costs import BatchMeter, ListMeter, Meter, PointerMeter, opened
from brils.errors import InputError
from brils.model import checks

if TYPE_CHECKING:
    from brils.model.result import Result

Meters: TypeAlias = Callable[[int, float], Meter]  # makes one, from the jobs and the deadline

_C_FUNCTION = ctypes.CFUNCTYPE(None).__mro__[1]  # the base of them all, which has no public name
_SIGNATURE = "double cost(const int32_t *sequence, Py_ssize_t size[, void *data])"
_IN_CAPSULE = (
    r"double \((const )?(int|\w*int32_t|\w*job_t)( const)? ?\*, (Py_ssize_t|\w*intp(tr)?(_t)?)"
    r"(?P<data>, void ?\*)?\)"
)


class CostError(InputError):
    """A cost of your own raised an exception, or returned what is no cost.

    `result` is the best so far, or None if no sequence had a finite cost.
    """

    result: "Result | None" = None


class BatchCost:
    """An objective that costs many sequences in a call.

    Args:
        function: It gets a new integer array with a sequence in each row, and returns their costs.
    """

    def __init__(self, function: Callable[[NDArray[np.int64]], ArrayLike]) -> None:
        self._function = checks.function(function, "the function of a BatchCost")

    def _meter(self, n_jobs: int, deadline: float) -> Meter:
        return BatchMeter(n_jobs, deadline, self._costs)

    def _costs(self, sequences: NDArray[np.int64]) -> NDArray[np.float64]:
        count, returned = len(sequences), self._function(sequences)
        try:
            costs = np.asarray(returned)
        except ValueError:  # ragged
            costs = np.array(None)
        if costs.shape != (count,) or costs.dtype.kind not in "iuf":
            found = f"{costs.dtype} of shape {costs.shape}" if costs.ndim else None
            raise CostError(
                f"a BatchCost must return a number for each row, but for {count} it returned "
                f"{found or checks.describe(returned)}"
            )
        return np.require(costs, np.float64, "A")


class CompiledCost:
    """An objective in C, which runs without the GIL, and in all workers at once.

    Args:
        function: A numba `cfunc`, a ctypes function with its `restype` and `argtypes`, or a capsule
            from a Cython module's `__pyx_capi__`. In C it is
            `double cost(const int32_t *sequence, Py_ssize_t size)`.
        data: A contiguous numpy array, a ctypes object or an address. The function then takes
            `void *data` as a third argument.
    """

    def __init__(self, function: object, data: object = None) -> None:
        self._kept = function, data  # alive
        self._address, takes_data = _entry(function)
        if takes_data != (data is not None):
            raise InputError(
                "the C function has a third argument: give CompiledCost(function, data)"
                if takes_data
                else "the C function has no third argument, so it can't be given data"
            )
        self._data = None if data is None else _address(data)

    def _meter(self, n_jobs: int, deadline: float) -> Meter:
        return PointerMeter(n_jobs, deadline, self._address, self._data)


def meters_for(cost: Any) -> Meters:
    """A C function needs no wrapper, unless it takes data."""
    if _as_ctypes(cost) is not None or opened(cost):
        cost = CompiledCost(cost)
    if isinstance(cost, BatchCost | CompiledCost):
        return cost._meter
    return partial(ListMeter, function=checks.function(cost, "cost"), to_float=_number)


def _number(value: object) -> float:
    if (number := checks.as_float(value)) is None:
        raise CostError(f"what cost returns must be a number, not {checks.describe(value)}")
    return number


def _as_ctypes(function: object) -> Any:
    """It, or the ctypes function of a numba `cfunc`. Otherwise None."""
    found = getattr(function, "ctypes", None) if hasattr(function, "address") else function
    return found if isinstance(found, _C_FUNCTION) else None


def _entry(function: object) -> tuple[int, bool]:
    """Its address, and whether it takes data."""
    if capsule := opened(function):
        if match := re.fullmatch(_IN_CAPSULE, capsule[1]):
            return capsule[0], bool(match["data"])
        raise InputError(f"a C function must be {_SIGNATURE}, not {capsule[1]!r}")
    if (pointer := _as_ctypes(function)) is None:
        raise InputError(
            "CompiledCost takes a numba cfunc, a ctypes function or a capsule, "
            f"not {checks.describe(function)}"
        )
    kinds: Sequence[Any] = pointer.argtypes or ()
    if not (
        pointer.restype is ctypes.c_double
        and len(kinds) in (2, 3)
        and kinds[0] in (ctypes.POINTER(ctypes.c_int32), ctypes.c_void_p)
        and kinds[1] in (ctypes.c_ssize_t, ctypes.c_size_t)
        and all(issubclass(kind, ctypes.c_void_p | ctypes._Pointer) for kind in kinds[2:])
    ):
        result, *names = (getattr(kind, "__name__", "void") for kind in (pointer.restype, *kinds))
        raise InputError(f"a C function must be {_SIGNATURE}, not {result} ({', '.join(names)})")
    if not (address := ctypes.cast(pointer, ctypes.c_void_p).value):
        raise InputError("the C function is a null pointer")
    return address, len(kinds) == 3


def _address(data: Any) -> int:
    if isinstance(data, np.ndarray) and data.flags.c_contiguous:
        return int(data.ctypes.data)
    if isinstance(data, ctypes.c_void_p | ctypes._Pointer):
        return ctypes.cast(data, ctypes.c_void_p).value or 0
    if isinstance(data, ctypes.Structure | ctypes.Array | ctypes._SimpleCData):
        return ctypes.addressof(data)
    if type(data) is int and 0 <= data < 256 ** ctypes.sizeof(ctypes.c_void_p):
        return data
    raise InputError(
        "data must be a contiguous array, a ctypes object or an address, "
        f"not {checks.describe(data)}"
    )
