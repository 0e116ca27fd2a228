"""Bytes in and out, with the system's errors put in plain words."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from brils.errors import InputError

AnyPath: TypeAlias = str | os.PathLike[str]


def read_bytes(path: AnyPath, most: int = -1) -> bytes:
    with explained(path, "read"), open(path, "rb") as file:
        return file.read(most)


def write_whole(path: AnyPath, data: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the earlier one as it was."""
    with explained(path, "written"):
        target, draft = _target_and_draft(path)
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):  # there is no earlier file, or it has no modes
                draft.chmod(target.stat().st_mode & 0o777)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def check_writable(path: AnyPath) -> None:
    """Fail now as `write_whole` would later."""
    with explained(path, "written"):
        _, draft = _target_and_draft(path)
        draft.touch(exist_ok=False)
        draft.unlink()


def ending(path: AnyPath, known: Collection[str]) -> str:
    """The ending that names a file's format."""
    with explained(path, "written"):
        suffix = Path(path).suffix.lower()
        if suffix not in known:
            raise ValueError(f"its name must end in one of {', '.join(known)}")
    return suffix


def _target_and_draft(path: AnyPath) -> tuple[Path, Path]:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise ValueError("it is a folder" if target.is_dir() else "it is no ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise ValueError("it is read-only")
    return target, target.with_name(f".brils-{os.urandom(8).hex()}.part")


@contextmanager
def explained(
    path: object, verb: str, faults: tuple[type[Exception], ...] = (OSError, ValueError)
) -> Iterator[None]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a path must be text or a Path, not {type(path).__name__}")
    try:
        yield
    except faults as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{path}: the file can't be {verb}: {cause.lower()}") from None
