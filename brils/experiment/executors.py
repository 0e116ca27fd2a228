"""Where the runs are made: in this process, on this machine's cores, or on any executor."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

from brils.errors import InputError
from brils.experiment.log import Run
from brils.experiment.task import Task, perform

Runs: TypeAlias = Generator[Run, None, None]  # each as soon as it ends

RESUMES = "The log has every finished run, and the same command resumes"
_IN_FLIGHT = 2048  # runs handed at a time to an executor whose size is unknown
_MOST_ON_WINDOWS = 61  # processes in a pool


def in_turn(tasks: list[Task]) -> Runs:
    yield from map(perform, tasks)


def on_executor(executor: Executor, tasks: list[Task]) -> Runs:
    return _stream(executor, tasks, _IN_FLIGHT, lambda future: future.cancel())


def on_cores(workers: int, tasks: list[Task]) -> Runs:
    """In processes that end with the experiment, in mid-run if need be, even if it is killed.

    Nothing is cancelled, for a pool with cancelled work prints a traceback when its workers go.
    """
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    called_off = multiprocessing.RawValue("b", False)
    with ProcessPoolExecutor(workers, initializer=_watch, initargs=(called_off,)) as executor:
        try:
            yield from _stream(executor, tasks, workers + 1, lambda _: None)
        except BrokenExecutor:
            raise InputError(f"a worker process died. {RESUMES}") from None
        except BaseException:
            called_off.value = True
            raise


def _stream(
    executor: Executor, tasks: list[Task], in_flight: int, drop: Callable[[Future[Run]], object]
) -> Runs:
    """After a failure it starts no more, and raises that once the others have ended or gone."""
    waiting, failure = iter(tasks), None
    pending: set[Future[Run]] = set()
    ended: SimpleQueue[Future[Run]] = SimpleQueue()
    try:
        while True:
            for task in islice(waiting, 0 if failure else in_flight - len(pending)):
                pending.add(future := executor.submit(perform, task))
                future.add_done_callback(ended.put)
            if not pending:
                break
            try:
                pending.remove(future := ended.get(timeout=0.5))  # Windows needs it for Ctrl-C
            except Empty:
                continue
            try:
                result = future.result()
            except Exception as error:
                for other in pending if failure is None else ():
                    drop(other)
                failure = failure or error
            else:
                yield result
    finally:
        for future in pending:
            drop(future)
    if failure:
        raise failure


def _watch(called_off: Any) -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        while parent is not None and parent.is_alive() and not called_off.value:
            time.sleep(0.1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    for number in filter(lambda one: callable(signal.getsignal(one)), signal.valid_signals()):
        signal.signal(number, signal.SIG_DFL)  # and so are the handlers that a fork inherits
    threading.Thread(target=watch, daemon=True).start()
