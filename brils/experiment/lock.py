"""One writer to a log at a time, whether thread or process.

The lock is on the log itself, so it holds under every name of the file and leaves nothing behind.
It belongs to one opening of the file, so a reader that closes another does not end it.
"""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import RLock
from typing import BinaryIO

from brils import files
from brils.errors import InputError, InputWarning

_FAR_BYTE = 2**31 - 2  # Windows bars readers from what is locked, so it lies past the end

_open: list[BinaryIO] = []  # this process's logs
_guard = RLock()  # of that list


@contextmanager
def held(path: files.AnyPath) -> Iterator[BinaryIO]:
    """The file, open for reading and appending. The lock ends with the process at the latest."""
    with _guard, files.explained(path, "written"):
        file = open(path, "a+b", buffering=0)  # noqa: SIM115
        is_taken = any(os.path.sameopenfile(file.fileno(), other.fileno()) for other in _open)
        _open.append(file)
    try:
        if is_taken or not _acquire(file, path):
            raise InputError(f"{path} is in use by another experiment")
        try:
            yield file
        finally:
            with suppress(OSError, ValueError):  # it had no lock, or a fork has closed it
                _set_lock(file, on=False)
    finally:
        with _guard, file, suppress(ValueError):
            _open.remove(file)


def _acquire(file: BinaryIO, path: files.AnyPath) -> bool:
    try:
        _set_lock(file, on=True)
    except (BlockingIOError, PermissionError):
        return False
    except OSError as error:
        message = f"{path} can't be locked ({error.strerror}): start no other experiment on it"
        warnings.warn(message, InputWarning, stacklevel=1)
    return True


def _set_lock(file: BinaryIO, *, on: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        file.seek(_FAR_BYTE)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK if on else msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if on else fcntl.LOCK_UN)


def _close_in_child() -> None:
    """A forked worker shares the lock, and would keep it after its parent is killed."""
    while _open:
        _open.pop().close()
    _guard.release()


if sys.platform != "win32":
    os.register_at_fork(
        before=_guard.acquire, after_in_parent=_guard.release, after_in_child=_close_in_child
    )
