"""The instances and the algorithms of an experiment, each under a name of its own."""

import hashlib
import inspect
import json
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from brils import files
from brils.errors import InputError, InputWarning
from brils.experiment import paper
from brils.io.reading import read_all
from brils.model import checks
from brils.model.fields import to_record
from brils.model.instance import Instance
from brils.model.taillard import NAME, taillard
from brils.search.ils import IteratedLocalSearch
from brils.search.solving import ALGORITHMS

Source: TypeAlias = Instance | files.AnyPath
Algorithm: TypeAlias = str | IteratedLocalSearch | Callable[..., Any]

KEYWORDS = "objective", "risk_model", "time_limit", "iterations", "seed"  # of a call to a function
_RANGE = re.compile(f"{NAME.pattern}(?:-|\\.\\.){NAME.pattern}", re.IGNORECASE)


def digest(instance: Instance) -> str:
    times = instance.times
    content = f"{times.shape}".encode() + times.astype("<f8").tobytes()
    if instance._fields:
        content += json.dumps(to_record(instance._fields), sort_keys=True).encode()
    return hashlib.sha256(content).hexdigest()[:16]


def named_instances(sources: Source | Iterable[Source], **reading: Any) -> dict[str, Instance]:
    """One that is given twice counts once. Others that share a name are numbered.

    `reading` goes to `read_all`.
    """
    if isinstance(sources, Instance | str | os.PathLike):
        sources = [sources]
    named: dict[str, Instance] = {}
    for source in checks.items(sources, "instances"):
        for instance in _instances(source, reading):
            name, number = instance.name or "instance", 1
            label = name
            while not named.setdefault(label, instance)._runs_like(instance):
                number += 1
                label = f"{name} ({number})"
    return named


def _instances(source: Source, reading: dict[str, Any]) -> list[Instance]:
    if isinstance(source, Instance):
        return [source]
    if isinstance(source, str) and not Path(source).is_file():
        if source == "taillard" and not Path(source).is_dir():
            return [taillard(number) for number in range(1, 121)]
        if source in paper.TABLE_1 and not Path(source).is_dir():
            return [taillard(number) for number in paper.numbers_in(source)]
        if span := _RANGE.fullmatch(source):
            first, last = sorted(map(int, span.groups()))
            return [taillard(number) for number in range(first, last + 1)]
        if NAME.fullmatch(source):
            return [taillard(source)]
    if isinstance(source, str | os.PathLike) and Path(source).is_dir():
        if found := list(_in_folder(Path(source), reading)):
            return found
        raise InputError(f"{source}: the folder holds no instance")
    return read_all(source, **reading)


def _in_folder(folder: Path, reading: dict[str, Any]) -> Iterator[Instance]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and not any(part[0] == "." for part in path.relative_to(folder).parts):
            try:
                yield from read_all(path, **reading)
            except InputError as error:
                warnings.warn(f"left out {error}", InputWarning, stacklevel=1)


def named_algorithms(given: object) -> dict[str, Algorithm]:
    if not isinstance(given, Mapping):
        names = [given] if isinstance(given, str) else checks.items(given, "algorithms")
        if not all(isinstance(name, str) for name in names):
            raise InputError("an algorithm of your own needs a name: give a dict of names to them")
        given = {name: name for name in names}
    for name, algorithm in given.items():
        if isinstance(algorithm, str):
            checks.one_of(algorithm, ALGORITHMS, "an algorithm")
        elif not isinstance(algorithm, IteratedLocalSearch):
            _check_function(algorithm, f"the algorithm {name!r}")
        if name in ALGORITHMS and algorithm != name:
            raise InputError(f"the name {name!r} is taken by one of our algorithms")
    return {str(name): algorithm for name, algorithm in given.items()}


def _check_function(function: Callable[..., Any], what: str) -> None:
    checks.function(function, what)
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # a compiled one may not tell
        return
    try:
        signature.bind(None, **dict.fromkeys(KEYWORDS))
    except TypeError as error:
        raise InputError(
            f"{what} must take (instance, *, {', '.join(KEYWORDS)}): {error}"
        ) from None


def recipe(thing: Any) -> str:
    """An algorithm's settings, in words that are the same in every process. Code is not seen."""
    if isinstance(thing, partial):
        keywords = [f"{key}={recipe(value)}" for key, value in sorted(thing.keywords.items())]
        return f"{recipe(thing.func)}({', '.join([*map(recipe, thing.args), *keywords])})"
    if is_dataclass(thing) and not isinstance(thing, type):
        settings = [f"{field.name}={recipe(getattr(thing, field.name))}" for field in fields(thing)]
        return f"{type(thing).__name__}({', '.join(settings)})"
    if callable(thing):
        return str(getattr(thing, "__qualname__", type(thing).__qualname__))
    return re.sub(" at 0x[0-9a-fA-F]+", "", str(thing))
