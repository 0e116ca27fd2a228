"""Columns that seem to be machines, judged beside each other: strangers, setups and doubts."""

from collections import Counter

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.roles import TIMES, Role
from brils.io.tables import rows
from brils.io.tables.table import Column, NoTable, Table
from brils.model import frames

_HINT = "--columns chooses the machines"
_SYMBOLS = {"r": Role.RELEASE, "d": Role.DUE, "w": Role.PRIORITY}  # beside p1, p2, ...


def drop_strangers(table: Table) -> None:
    """Columns of numbers that the others show to be no machines."""
    machines, names = table.having(*TIMES), table.names
    marked = [column for column in machines if any(column.measure)]
    subjects = {column.heading.subject.casefold() for column in machines}
    stems = _stems(machines)
    is_counted = bool(table.having(Role.QUANTITY))  # else a whole job's time serves better
    serving = {one.heading.subject for one in machines if (one.role != Role.TIME) == is_counted}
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
        elif (column.role == Role.TIME) == is_counted and heading.subject in serving - {""}:
            column.guess(Role.NOTE, "another column has that machine's times")
        elif len(marked) > 1 and at < marked[0].at and not heading.has("time machine step"):
            column.guess(Role.UNKNOWN, "it has no time unit, unlike the machines")
        elif names and names.has_text and at < names.at < machines[-1].at and column not in marked:
            column.guess(Role.UNKNOWN, "it stands before the jobs' names")
    machines = table.having(*TIMES)
    for column in dict.fromkeys(machines[:1] + machines[-1:]):
        others = [other for other in table.having(*TIMES) if other is not column]
        parts, titles = table.figures[:, [one.at for one in others]], [one.title for one in others]
        for size in (1, 60) if column.heading.is_measure else (1,):  # "Hours" beside minutes
            if rows.is_total(column.figures * size, parts, column.title, titles, is_marked=False):
                column.guess(Role.SUBTOTAL, "the sum of the others")
        if others and column.has_serials and frames.dwarfs(column.figures, parts.max(axis=0)):
            column.guess(Role.UNKNOWN, "its numbers are a spreadsheet's dates")


def _stems(machines: list[Column]) -> Counter[str]:
    return Counter(filter(None, (headings.stem(column.title) for column in machines)))


def pair_setups(table: Table) -> None:
    """Each with its machine: by name, or one for one in their order."""
    machines, setups = table.having(*TIMES), table.having(Role.SETUP)
    names = [machine.heading.subject.casefold() for machine in machines]
    for number, setup in enumerate(setups):
        own = setup.heading.subject.casefold()
        alike = [at for at, name in enumerate(names) if name == own] or [
            at for at, name in enumerate(names) if name and (own in name or name in own)
        ]
        if own and len(alike) == 1:
            setup.machine = machines[alike[0]]
        elif len(setups) == len(machines) > 1 and not table.request.columns:
            setup.machine = machines[number]
        elif own and table.request.columns:
            setup.guess(Role.UNKNOWN, "not chosen")
        elif own and setup.key is None:
            setup.role = Role.TIME
            setup.doubt("a machine, as it is the setup of none", "it is one", Role.SETUP)
    if not table.having(*TIMES):
        raise NoTable(f"no column holds processing times: {_HINT}")


def tell_doubts(table: Table) -> None:
    machines = table.timed
    largest = table.figures[:, [column.at for column in machines]].max(axis=0)
    is_marked = sum(any(column.measure) for column in machines) > max(1, len(machines) / 2)
    is_numbered = max(_stems(machines).values(), default=0) > max(2, len(machines) / 2)
    has_titles = any(column.title for column in table.columns)
    usual = np.median(largest)
    for column, top in zip(machines, largest, strict=True):
        if column.key:
            continue
        if has_titles and not column.title:
            raise InputError(
                f"{column.cells.place(int(column.cells.filled.argmax()), 0)} has no heading: the "
                f"row has too many cells, or a machine lacks its name ({_HINT})"
            )
        own, role = column.figures, Role.NOTE
        if len(largest) > 2 and frames.dwarfs(own, largest):
            doubt = "its numbers are far larger than the others"
        elif is_marked and not any(column.measure):
            doubt = "it has no time unit, unlike the others"
        elif is_numbered and not headings.stem(column.title):
            doubt = "it has no number, unlike the others"
        elif top == 1 and column.title and len(own) > 2 and usual > 9 and set(own) == {0, 1}:
            doubt = "it has only zeros and ones"
        elif column.at == 0 and not table.names and len(own) > 3 and (np.diff(own) > 0).all():
            doubt, role = "its numbers rise as order numbers do", Role.NAME
        else:
            continue
        column.doubt(f"a machine, though {doubt}", "it holds no times", role)
