"""Columns that seem to be machines, judged beside each other: strangers, setups and doubts."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings, rows
from brils.io.grid import Grid
from brils.io.header import Column, having
from brils.io.locate import NoTable
from brils.io.request import Request
from brils.io.roles import TIMES, Role, flag
from brils.model import frames

_HINT = "--columns chooses the machines"
_SYMBOLS = {"r": Role.RELEASE, "d": Role.DUE, "w": Role.PRIORITY}  # beside p1, p2, ...


def review(
    body: Grid, columns: list[Column], figures: NDArray[np.float64], request: Request
) -> None:
    """The caller's choice of machines is not questioned."""
    if not request.columns:
        _drop_strangers(body, columns, figures)
    _pair_setups(columns, request, may_add=not request.columns)
    if not request.columns:
        _check_machines(body, columns, figures, request)


def _drop_strangers(body: Grid, columns: list[Column], figures: NDArray[np.float64]) -> None:
    """Columns of numbers that the others show to be no machines."""
    machines = having(columns, *TIMES)
    marked = [column for column in machines if any(column.measure)]
    subjects = {column.heading.subject.casefold() for column in machines}
    stems = _stems(machines)
    names = next((column.at for column in columns if column.is_name), 0)
    for column in machines:
        heading, at = column.heading, column.at
        own = " ".join(w.text for w in heading.words if not w.kinds & {"outcome", "money", "prep"})
        if heading.has("outcome money prep") and own in subjects:  # "Saw cost" beside "Saw"
            column.guess(Role.SETUP if heading.has("prep") else Role.NOTE)
        elif stems.keys() >= {"s", "p"} and headings.stem(column.title) == "s":
            column.guess(Role.SETUP)
        elif column.title in _SYMBOLS and stems and max(stems.values()) > 1:
            column.guess(_SYMBOLS[column.title])
        elif column.role != Role.TIME and not heading.subject and any(subjects):
            column.guess(Role.UNKNOWN, "it names no machine")
        elif len(marked) > 1 and at < marked[0].at and not heading.has("time machine step"):
            column.guess(Role.UNKNOWN, "it has no time unit, unlike the machines")
        elif (
            at < names < machines[-1].at and body.texts[:, names].any() and not any(column.measure)
        ):
            column.guess(Role.UNKNOWN, "it stands before the jobs' names")
    machines = having(columns, *TIMES)
    for column in dict.fromkeys(machines[:1] + machines[-1:]):
        others = [other for other in having(machines, *TIMES) if other is not column]
        parts = figures[:, [other.at for other in others]]
        sizes = (1, 60) if column.heading.is_measure else (1,)  # "Hours" beside minutes
        line, titles = figures[:, column.at], [other.title for other in others]
        if any(rows.is_total(line * size, parts, column.title, titles) for size in sizes):
            column.guess(Role.SUBTOTAL, "the sum of the others")


def _stems(machines: list[Column]) -> Counter[str]:
    return Counter(filter(None, (headings.stem(column.title) for column in machines)))


def _pair_setups(columns: list[Column], request: Request, *, may_add: bool) -> None:
    """Each with its machine: by name, or one for one in their order."""
    machines, setups = having(columns, *TIMES), having(columns, Role.SETUP)
    names = [machine.heading.subject.casefold() for machine in machines]
    for number, setup in enumerate(setups):
        own = setup.heading.subject.casefold()
        alike = [at for at, name in enumerate(names) if name == own] or [
            at for at, name in enumerate(names) if name and (own in name or name in own)
        ]
        if own and len(alike) == 1:
            setup.machine = machines[alike[0]]
        elif len(setups) == len(machines) > 1 and may_add:
            setup.machine = machines[number]
        elif own and not may_add:
            setup.guess(Role.UNKNOWN, "not chosen")
        elif own and setup.key is None:
            setup.role = Role.TIME
            request.notes.append(
                f"{setup.place} is read as a machine, as it is the setup of none; if it is one, "
                f"give {flag(setup.handle, Role.SETUP)}"
            )


def _check_machines(
    body: Grid, columns: list[Column], figures: NDArray[np.float64], request: Request
) -> None:
    if not (machines := having(columns, *TIMES)):
        raise NoTable(f"no column holds processing times: {_HINT}")
    largest = figures[:, [column.at for column in machines]].max(axis=0)
    is_marked = sum(any(column.measure) for column in machines) > max(1, len(machines) / 2)
    is_numbered = max(_stems(machines).values(), default=0) > max(2, len(machines) / 2)
    has_titles, has_names = any(one.title for one in columns), any(one.is_name for one in columns)
    for column in (column for column in machines if column.key is None):
        if has_titles and not column.title:
            row = int(body.filled[:, column.at].argmax())
            raise InputError(
                f"{body.place(row, column.at)} has no heading: the row has too many cells, or a "
                f"machine lacks its name ({_HINT})"
            )
        own, role = figures[:, column.at], Role.NOTE
        if len(largest) > 2 and frames.dwarfs(own, largest):
            doubt = "its numbers are far larger than the others"
        elif is_marked and not any(column.measure):
            doubt = "it has no time unit, unlike the others"
        elif is_numbered and not headings.stem(column.title):
            doubt = "it has no number, unlike the others"
        elif column.at == 0 and not has_names and len(own) > 3 and (np.diff(own) > 0).all():
            doubt, role = "its numbers rise as order numbers do", Role.NAME
        else:
            continue
        request.notes.append(
            f"{column.place} is read as a machine, though {doubt}; if it holds no times, give "
            + flag(column.handle, role)
        )
