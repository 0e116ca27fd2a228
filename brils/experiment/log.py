"""An experiment's log: a line of JSON with the settings, and then one for each finished run."""

import json
import math
import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO, TypeAlias

from brils import files
from brils.errors import InputError
from brils.experiment import lock
from brils.model import checks, risk
from brils.model.instance import Instance
from brils.model.objective import from_text
from brils.model.record import OBJECTIVES_OF_VERSION_1, check_version
from brils.model.risk import RiskModel

FORMAT, FORMAT_VERSION = "brils experiment", 3
_OPENING = json.dumps({"format": FORMAT})[:-1].encode()
_TIMETABLE = "start", "unit"

Key: TypeAlias = tuple[str, str, str, int]  # instance, algorithm, objective and replica


@dataclass(frozen=True, kw_only=True)
class Run:
    """One line of the log: a finished run, with its costs and its sequence.

    Attributes:
        objective: Its name, or its weights as in "makespan=1,tardiness=5".
        replica: Counted from 1.
        sequence: Job numbers, counted from 0.
        start: For `evaluate`, if the sequence alone does not give the costs: where units stand in
            parallel, or breaks are planned. Otherwise it is None, and the line lacks it.
        unit: Likewise, where units stand in parallel.
    """

    instance: str
    algorithm: str
    objective: str
    replica: int
    seed: int
    makespan: float
    risk_cost: float
    tardiness: float = 0.0
    flow_time: float | None = None  # None in a line that brils 0.1.0 wrote
    total_cost: float
    runtime: float
    iterations: int | None  # None for an algorithm that does not say
    n_jobs: int
    n_machines: int
    digest: str  # of the instance's times and fields
    recipe: str  # of the algorithm
    versions: dict[str, str]
    sequence: list[int]
    start: list[list[float]] | None = None
    unit: list[list[int]] | None = None


def as_logged(model: RiskModel) -> Any:
    return json.loads(json.dumps(risk.to_record(model)))


def key_of(run: Run) -> Key:
    return run.instance, run.algorithm, run.objective, run.replica


def parse(data: bytes, path: files.AnyPath) -> tuple[dict[str, Any] | None, list[Run], int]:
    """The settings, the runs, and the bytes that they take. A line counts once it is ended."""
    whole = data.rfind(b"\n") + 1
    if data[: len(_OPENING)] != _OPENING[: len(data)]:
        raise InputError(f"{path} is no log of an experiment: name another file")
    settings, version = None, FORMAT_VERSION
    runs: dict[Key, Run] = {}
    for number, line in enumerate(data[:whole].splitlines(), 1):
        try:
            if number == 1:
                settings, version = _heading(json.loads(line))
            elif line.strip():
                run = _run(json.loads(line), version)
                runs.setdefault(key_of(run), run)
        except KeyError as error:
            raise InputError(f"{path}, line {number}: it lacks {error}") from None
        except (ValueError, TypeError, RecursionError) as error:
            raise InputError(f"{path}, line {number} can't be read: {error}") from None
    return settings, list(runs.values()), whole


def _heading(record: dict[str, Any]) -> tuple[dict[str, Any], int]:
    check_version(record, FORMAT_VERSION)
    keys = ["budget", "iterations", "seed", "risk_model"]
    keys += ["plan_breaks"] * ("plan_breaks" in record["settings"])
    return {key: record["settings"][key] for key in keys}, record["format_version"]


def _run(record: dict[str, Any], version: int) -> Run:
    kinds = Run.__annotations__ | {"flow_time": float}
    is_old = from_text(record["objective"]) in OBJECTIVES_OF_VERSION_1 and version == 1
    if is_old and "flow_time" not in record:
        del kinds["tardiness"], kinds["flow_time"]
    run = Run(**checks.typed_fields(dict.fromkeys(_TIMETABLE) | record, kinds))
    costs = run.makespan, run.risk_cost, run.tardiness, run.flow_time or 0, run.total_cost
    if not all(0 <= cost < math.inf for cost in costs):
        raise InputError("a cost is negative or infinite")
    return run


def needs_timetable(shop: Instance, plan_breaks: bool) -> bool:
    """Whether a sequence leaves the cost open: a job may overtake another, or be held back."""
    return plan_breaks or max(shop.units or [1]) > 1


def version_for(shops: Collection[Instance], objectives: Iterable[str], plan_breaks: bool) -> int:
    """As with results, the lowest that can say it."""
    if any(needs_timetable(shop, plan_breaks) for shop in shops):
        return FORMAT_VERSION
    is_old = set(objectives) <= set(OBJECTIVES_OF_VERSION_1)
    return 1 if is_old and not any(shop._fields for shop in shops) else 2


class Log:
    """Open for appending. `runs` has the earlier ones too."""

    def __init__(
        self, file: BinaryIO, path: files.AnyPath, settings: dict[str, Any], version: int
    ) -> None:
        self._file, self._path = file, path
        file.seek(0)
        logged, self.runs, self._whole = parse(file.read(), path)
        if logged is None:
            self._write({"format": FORMAT, "format_version": version, "settings": settings})
            return
        logged, settings = ({"plan_breaks": False} | one for one in (logged, settings))
        for key, value in settings.items():
            if logged[key] != value:
                raise InputError(
                    f"{path} was run with {key} {json.dumps(logged[key])}, "
                    f"not {json.dumps(value)}: use its settings, or another log"
                )

    def append(self, run: Run) -> None:
        absent = [key for key in _TIMETABLE if getattr(run, key) is None]
        self._write({key: value for key, value in vars(run).items() if key not in absent})
        self.runs.append(run)

    def _write(self, record: dict[str, Any]) -> None:
        line = (json.dumps(record) + "\n").encode()
        with files.explained(self._path, "written"):
            self._drop_torn_line()
            written = 0
            while written < len(line):
                written += self._file.write(line[written:])
            os.fsync(self._file.fileno())

    def _drop_torn_line(self) -> None:
        """What a kill may have left. Whole lines stay: without locks, they may be another's."""
        self._file.seek(self._whole)
        rest = self._file.read()
        self._whole += rest.rfind(b"\n") + 1
        if rest and not rest.endswith(b"\n"):
            self._file.truncate(self._whole)


@contextmanager
def opened(path: files.AnyPath, settings: dict[str, Any], version: int) -> Iterator[Log]:
    """`version` is for a new log. An old one keeps its first line, whatever is added."""
    with lock.held(path) as file:
        yield Log(file, path, settings, version)
