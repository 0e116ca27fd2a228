"""`Instance` takes each column of a DataFrame for a machine. This tells when that looks wrong.

It shares the table of headings, headings.toml, with the readers.
"""

import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError, InputWarning

_ADVICE = "brils.read(frame) tells names, quantities and dates from times"
_FAR_LARGER = 10  # times the others' largest, from which numbers look like no machine's


@cache
def lexicon() -> dict[str, Any]:
    import tomllib  # both are slow to import, and few shops come from a table
    from importlib.resources import files

    return tomllib.loads(files("brils.model").joinpath("headings.toml").read_text("utf-8"))


def folded(text: str) -> str:
    """Without case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def dwarfs(numbers: NDArray[np.float64], largest: NDArray[np.float64]) -> bool:
    """Whether a column's least is far above what is usual for the `largest` of other columns."""
    return bool(numbers.min() > _FAR_LARGER * np.median(largest) > 0)


@contextmanager
def advised(frame: Any, cells: NDArray[Any]) -> Iterator[None]:
    """Around the check of the cells. It does nothing unless they come from a DataFrame."""
    headings = list(map(str, getattr(frame, "columns", ())))
    try:
        yield
    except InputError as error:
        if headings and any(isinstance(cell, str) for cell in cells.flat):
            raise InputError(f"{error}: Instance takes every column, and {_ADVICE}") from None
        raise
    for column, heading in enumerate(headings):
        if kind := _named(heading) or _numbered(cells, column):
            warnings.warn(
                f"column {heading[:40]!r} is taken as a machine, but looks like {kind}: {_ADVICE}",
                InputWarning,
                stacklevel=4,
            )


def _named(heading: str) -> str | None:
    spaced = re.sub("([a-z])([A-Z])", r"\1 \2", heading[:200])
    text = "_".join(re.findall(r"[^\W_]+|#", folded(spaced)))
    jobs, ids, quantities = (
        "|".join(folded(lexicon()["words"][kind]).split()) for kind in ("job", "id", "quantity")
    )
    if re.search(f"(^|_)({quantities})(_|$)|^units$", text):
        return "a quantity"
    is_id = re.fullmatch(f"({jobs})(s?_?({ids}))?|(.*_)?({ids})|unnamed_0", text)
    return "an order number" if is_id and (len(text) > 1 or text == "#") else None


def _numbered(cells: NDArray[Any], column: int) -> str | None:
    """A first column of long whole numbers that all differ, whatever its heading."""
    if column > 0 or cells.dtype.kind not in "iuf" or min(cells.shape) < 2:
        return None
    ids = cells[:, 0]
    are_ids = ids.min() > 999 and len(np.unique(ids)) == len(ids) and not (ids % 1).any()
    return "an order number" if are_ids and dwarfs(ids, cells[:, 1:].max(axis=0)) else None
