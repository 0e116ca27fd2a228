"""Bytes in and out, with the system's errors put in plain words."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from brils.errors import InputError

AnyPath: TypeAlias = str | os.PathLike[str]


def read_bytes(path: AnyPath, most: int = -1) -> bytes:
    with _explained(path, "read"), open(path, "rb") as file:
        return file.read(most)


def write_whole(path: AnyPath, data: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the earlier one as it was."""
    with _explained(path, "written"):
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".brils-{os.urandom(8).hex()}.part")
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: object, verb: str) -> Iterator[None]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path must be text or a Path, not {type(path).__name__}")
    try:
        yield
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{path}: the file can't be {verb}: {cause.lower()}") from None
