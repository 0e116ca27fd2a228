"""The 120 benchmark instances of Taillard (1993), made again from their seeds.

`taillard.csv` has a row per instance. Its best-known makespans are those that
Guillaume-Helbecque/P3D-DFS lists.
"""

import re
from functools import cache
from numbers import Integral
from pathlib import Path

import numpy as np

from brils.errors import InputError
from brils.model import checks
from brils.model.instance import Instance

NAME = re.compile(r"ta([0-9]{1,4})", re.IGNORECASE)
_MULTIPLIER, _MODULUS = 16807, 2**31 - 1


def taillard(name_or_number: str | int) -> Instance:
    """One of "ta001" to "ta120", by name or by number."""
    number = _number(name_or_number)
    n_jobs, n_machines, seed, best_known = map(int, _table()[number].split(","))
    states = np.array([seed * _MULTIPLIER % _MODULUS], dtype=np.int64)
    while len(states) < n_jobs * n_machines:  # Lehmer's generator, leaping ahead by doubling
        states = np.append(states, states * pow(_MULTIPLIER, len(states), _MODULUS) % _MODULUS)
    times = 1 + states[: n_jobs * n_machines] * 99 // _MODULUS
    instance = Instance(times.reshape(n_machines, n_jobs).T, name=f"ta{number:03}")
    instance._best_known_makespan = best_known
    return instance


def _number(given: object) -> int:
    number = 0
    if isinstance(given, str) and (match := NAME.fullmatch(given)):
        number = int(match[1])
    elif isinstance(given, Integral) and not isinstance(given, bool):
        number = int(given)
    if not 1 <= number <= 120:
        raise InputError(f"Taillard's instances are ta001 to ta120, not {checks.describe(given)}")
    return number


@cache
def _table() -> list[str]:
    return Path(__file__).with_suffix(".csv").read_text(encoding="ascii").splitlines()
