"""Bytes in and out, with the system's errors put in plain words."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from brils.errors import InputError

AnyPath: TypeAlias = str | os.PathLike[str]


class KeptElsewhere(InputError):
    """A file can't be written where asked. The message says where its content is."""


def read_bytes(path: AnyPath, most: int = -1) -> bytes:
    with explained(path, "read"), open(path, "rb") as file:
        return file.read(most)


def write_whole(path: AnyPath, data: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the earlier one as it was.

    After a failure the data is kept under another name if it can be, and the error says which.
    """
    try:
        _replace(path, data)
    except InputError as error:
        if isinstance(path, str | os.PathLike) and (kept := keep(path, data)):
            raise KeptElsewhere(f"{error}. Its content is kept in {kept}") from None
        raise


def keep(path: AnyPath, data: bytes) -> str | None:
    """Write a new file named after `path`: beside it if it exists, else in the temporary folder."""
    import tempfile  # slow to import, and seldom needed

    name = Path(os.fsdecode(path))
    for folder in [name.parent] * os.path.isfile(name) + [None]:
        with suppress(OSError, ValueError):
            descriptor, kept = tempfile.mkstemp(name.suffix[:10], f"{name.stem[:40]}-", folder)
            os.close(descriptor)
            try:
                _replace(kept, data)
            except BaseException:
                os.unlink(kept)
                raise
            return kept
    return None


def _replace(path: AnyPath, data: bytes) -> None:
    with explained(path, "written"):
        target, draft = _target_and_draft(path)
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):  # there is no earlier file, or it has no modes
                draft.chmod(target.stat().st_mode & 0o777)
            with _unless_in_use():
                draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def check_writable(path: AnyPath) -> None:
    """Fail now as `write_whole` would later."""
    with explained(path, "written"):
        target, draft = _target_and_draft(path)
        draft.touch(exist_ok=False)
        draft.unlink()
        if target.exists():
            with _unless_in_use():  # neither step changes the file
                target.rename(target)  # Windows refuses this while any program has it open
                os.close(os.open(target, os.O_WRONLY))  # and a share of Windows, this


@contextmanager
def _unless_in_use() -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise ValueError("it is open in another program, or protected") from None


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
