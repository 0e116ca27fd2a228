"""How a command ends: with an exit code and at most a message, never with a traceback."""

import io
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from brils.cli import display
from brils.errors import InputError, InputWarning

FAILED, BAD_INPUT = 1, 2
_BY_SIGNAL = 128  # plus its number, as shells have it


class Commands(click.Group):
    def main(self, args: Sequence[str] | None = None, *more: Any, **settings: Any) -> Any:
        _prepare_streams()
        args = _arguments() if args is None else args
        try:
            return super().main(args, *more, **settings)  # which ends quietly on a closed pipe
        except OSError as error:
            display.note(f"Error: {error.filename or 'the output'}: {error.strerror or error}")
            display.abandon(sys.stdout)
        except MemoryError:
            display.note("Error: out of memory")
        sys.exit(FAILED)

    def invoke(self, ctx: click.Context) -> Any:
        with _warnings_as_notes(), _signals_as_ctrl_c() as received:
            try:
                return super().invoke(ctx)
            except InputError as error:
                for line in re.split("\n(?=  - )", f"Error: {error}"):  # a list of mistakes
                    display.note(line)
                ctx.exit(BAD_INPUT)
            except KeyboardInterrupt:
                ctx.exit(_BY_SIGNAL + (received[0] if received else signal.SIGINT))


def _arguments() -> list[str]:
    """Left to itself on Windows, click expands wildcards and variables, even in a sheet's name.

    A path's leading ~ is all that is expanded here, for the shells there don't do it.
    """
    homes = ("~/", "~\\") if sys.platform == "win32" else ()
    return [os.path.expanduser(one) if one.startswith(homes) else one for one in sys.argv[1:]]


def _prepare_streams() -> None:
    """One that was closed from the start is empty, or is not listened to."""
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: display.note(f"Warning: {message}")
        yield


@contextmanager
def _signals_as_ctrl_c() -> Iterator[list[int]]:
    """SIGTERM and SIGHUP, unless they are ignored. Yields the list of those that came."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # `timeout` sends two, and the second must not spoil the saving
            raise KeyboardInterrupt

    may_handle = threading.current_thread() is threading.main_thread()
    handled = [
        number
        for number in signal.Signals
        if may_handle
        and number.name in ("SIGTERM", "SIGHUP")
        and signal.getsignal(number) == signal.SIG_DFL
    ]
    for number in handled:
        signal.signal(number, interrupt)
    try:
        yield received
    finally:
        for number in handled:
            signal.signal(number, signal.SIG_IGN if received else signal.SIG_DFL)
