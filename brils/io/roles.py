"""What a column or a row of a table may be, and how the caller says which."""

import re
from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from brils.errors import InputError
from brils.model import checks


class Role(StrEnum):
    NAME = "name"
    MACHINE = "machine"  # its cells name machines
    STEP = "step"
    TIME = "time"
    PER_PIECE = "time per piece"
    RATE = "rate"
    SETUP = "setup"
    TIME_UNIT = "time unit"
    KIND = "kind of time"  # its cells say "Setup" or "Run"
    QUANTITY = "quantity"
    BASE = "base quantity"  # the number of pieces that a time is for
    DUE = "due"
    RELEASE = "release"
    PRIORITY = "priority"
    FAMILY = "family"
    UNITS = "units"
    CALENDAR = "calendar"
    SUBTOTAL = "subtotal"
    NOTE = "note"
    UNKNOWN = "unknown"
    JOB = "job"  # a row that holds a job, or one of its operations
    HEADING = "heading"


TIMES = (Role.TIME, Role.PER_PIECE, Role.RATE)
OF_JOBS = (Role.DUE, Role.RELEASE, Role.PRIORITY, Role.FAMILY, Role.QUANTITY)
OF_MACHINES = (Role.UNITS, Role.CALENDAR)
LEFT_OUT = (Role.SUBTOTAL, Role.NOTE, Role.UNKNOWN)
OF_ROWS = (Role.JOB, Role.HEADING, Role.SETUP, Role.TIME_UNIT, *OF_MACHINES, *LEFT_OUT)

_SPELLINGS = {role.value: role for role in Role} | {
    "count of machines": Role.UNITS,
    "unit": Role.TIME_UNIT,
    "per piece": Role.PER_PIECE,
}


class Given(NamedTuple):
    """A role that the caller sets."""

    role: Role
    detail: str = ""  # what stood in brackets: a time unit, or the order of day and month


def given_roles(roles: object) -> dict[str, Given]:
    if roles is None:
        return {}
    if not isinstance(roles, Mapping):
        raise InputError(f"roles must be a dict of headings to roles, not {checks.describe(roles)}")
    found = {}
    for key, text in roles.items():
        name, _, detail = str(text).lower().partition("(")
        if (role := _SPELLINGS.get(" ".join(re.split(r"[\s_-]+", name)).strip())) is None:
            raise InputError(f"--role: {checks.describe(text)} is none of {', '.join(Role)}")
        found[" ".join(str(key).split())] = Given(role, detail.strip(" )"))
    return found


def flag(heading: str, role: str) -> str:
    """As it is typed at the command line."""
    return f'--role "{heading[:200]}={role}"'
