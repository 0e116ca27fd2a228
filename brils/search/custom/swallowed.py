"""Notices an exception in a C function of ctypes or numba.

Both only print one, and return a cost that means nothing, which could pass for the best.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock, get_ident
from typing import Any

from brils._core.custom_costs import Meter

_lock = Lock()
_meters: dict[int, list[Meter]] = {}  # by thread; a cost may itself call `solve`
_usual_hook = sys.unraisablehook


@contextmanager
def watched(meter: Meter) -> Iterator[None]:
    """Such an exception in this thread becomes the meter's failure."""
    global _usual_hook
    with _lock:
        if not _meters and sys.unraisablehook is not _hook:
            _usual_hook, sys.unraisablehook = sys.unraisablehook, _hook
        own = _meters.setdefault(get_ident(), [])
        own.append(meter)
    try:
        yield
    finally:
        with _lock:
            own.pop()
            if not own:
                del _meters[get_ident()]
            if not _meters and sys.unraisablehook is _hook:
                sys.unraisablehook = _usual_hook


def _hook(event: Any) -> None:
    is_of_numba = isinstance(event.object, str) and "numba" in event.object
    own = _meters.get(get_ident())
    if own and (is_of_numba or "ctypes callback" in (event.err_msg or "")):
        own[-1].fail(event.exc_value or event.exc_type())
    else:
        _usual_hook(event)
