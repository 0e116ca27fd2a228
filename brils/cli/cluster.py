"""A Dask cluster as an executor, with its failures put in plain words."""

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from brils import extras
from brils.cli import display
from brils.errors import InputError
from brils.experiment.executors import RESUMES


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """The scheduler gives a dead worker's runs to another, so Dask's `retries` are not needed.

    Those would only repeat a run that raised an exception.
    """
    extras.require("dask", "a Dask cluster")
    distributed: Any = import_module("distributed")
    for name in "distributed", "distributed.client":  # each has a level, and logs tracebacks
        logging.getLogger(name).setLevel(logging.CRITICAL)
    # In two steps, since a client that failed to start holds up the exit unless it is closed.
    client = distributed.Client.__new__(distributed.Client)
    try:
        client.__init__(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        client.close()
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            display.note(f"Warning: {address} has no workers yet, so the runs will wait")
        try:
            yield client.get_executor(pure=False)
        except CancelledError:
            raise InputError(f"the scheduler at {address} was lost. {RESUMES}") from None
        except distributed.KilledWorker:
            raise InputError(f"worker after worker died during one run. {RESUMES}") from None
