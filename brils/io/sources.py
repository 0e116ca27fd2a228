"""What `read` takes: a path, an open file or a DataFrame."""

import os
from pathlib import PurePath
from typing import IO, Any, Protocol, TypeAlias

from brils import files
from brils.errors import InputError
from brils.io.cells import cell_of
from brils.io.grid import Grid, check_cells, grid_of
from brils.model import checks

MAX_BYTES = 50_000_000


class DataFrame(Protocol):
    """Of pandas or polars."""

    @property
    def columns(self) -> Any: ...


Source: TypeAlias = files.AnyPath | IO[str] | IO[bytes] | DataFrame


def load(source: Any, unnamed: str = "file") -> tuple[bytes | str | Grid, str]:
    """Its content, and what messages call it."""
    kind = type(source)  # for a DataFrame has an attribute for each of its columns
    if hasattr(kind, "collect"):
        raise InputError(f"the source is a {kind.__name__}: call its collect() first")
    if hasattr(kind, "iloc") and hasattr(kind, "columns"):
        return _grid(_of_pandas(source)), "DataFrame"
    if hasattr(kind, "iter_columns"):
        check_cells(*source.shape)
        return _grid([source.columns, *source.rows()]), "DataFrame"
    if isinstance(source, str | os.PathLike) or not hasattr(source, "read"):
        content, name = files.read_bytes(source, MAX_BYTES + 1), str(source)
    else:
        own = getattr(source, "name", None)
        name = str(own).strip("<>") if isinstance(own, str | PurePath) else unnamed
        try:
            content = source.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:  # it is closed, or not in its encoding
            raise InputError(f"{name} can't be read: {error}") from None
    if not isinstance(content, bytes | str):
        raise InputError(f"{name} gives neither text nor bytes, but {checks.describe(content)}")
    if len(content) > MAX_BYTES:
        raise InputError(f"{name}: the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    return content, name


def _of_pandas(frame: Any) -> list[Any]:
    """Labels that only count the rows or the columns are no names."""
    check_cells(*frame.shape)
    index, labels = frame.index, frame.columns
    rows: list[Any] = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    header = [list(labels.get_level_values(level)) for level in range(labels.nlevels)]
    header = [
        [None if str(text).startswith("Unnamed: ") else text for text in row] for row in header
    ]
    if list(labels) == list(range(len(labels))):
        header = []
    if index.dtype.kind in "iu" and index.name is None:
        return header + rows
    corners = [[None] * index.nlevels] * (len(header) - 1) + [list(index.names)] * bool(header)
    sides = [label if index.nlevels > 1 else [label] for label in index]
    return [[*side, *row] for side, row in zip(corners + sides, header + rows, strict=True)]


def _grid(rows: list[Any]) -> Grid:
    cells = (map(cell_of, row) for row in rows)
    return grid_of(enumerate(cells, 1), in_workbook=True, usual_mark=".")
