"""What a search found, and how the search went."""

import json
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from brils import files
from brils.errors import InputError
from brils.model import summary
from brils.model.record import schedule_from_record, schedule_to_record
from brils.model.schedule import Schedule


class Improvement(NamedTuple):
    """A new best, with its cost under the objective."""

    seconds: float
    iteration: int
    cost: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """Made by `solve`.

    lower_bound: no sequence has a lower value of the objective.
    optimal: true only when proved.
    stop_reason: time_limit, iterations, optimal, completed, stop, callback or interrupted.
    """

    schedule: Schedule
    lower_bound: float
    optimal: bool
    iterations: int
    runtime: float
    seed: int
    algorithm: str
    objective: str
    workers: int
    stop_reason: str
    history: tuple[Improvement, ...]

    @property
    def sequence(self) -> list[int]:
        return self.schedule.sequence

    @property
    def makespan(self) -> float:
        return self.schedule.makespan

    @property
    def risk_cost(self) -> float:
        return self.schedule.risk_cost

    @property
    def total_cost(self) -> float:
        return self.schedule.total_cost

    def save(self, path: files.AnyPath) -> None:
        """Write a JSON file, whole or not at all, that `load_result` reads."""
        files.write_whole(path, (json.dumps(result_to_record(self)) + "\n").encode())

    def __repr__(self) -> str:
        return summary.as_text(result_rows(self))


_RUN_FIELDS = [field.name for field in fields(Result) if field.name != "schedule"]


def result_rows(result: Result, *, most_jobs: int | None = 20) -> list[summary.Row]:
    proof = "met, so this is optimal" if result.optimal else f"objective: {result.objective}"
    ending = result.stop_reason.replace("_", " ")
    return [
        *summary.schedule_rows(result.schedule, most_jobs=most_jobs),
        ("Lower bound", f"{summary.number(result.lower_bound)} ({proof})"),
        (
            "Search",
            f"{result.algorithm}, seed {result.seed}, {result.iterations:,} iterations "
            f"in {result.runtime:.2f} s ({ending})",
        ),
    ]


def result_to_record(result: Result) -> dict[str, Any]:
    return {
        **schedule_to_record(result.schedule),
        "plan_breaks": False,
        "uncertainty": None,
        **{name: getattr(result, name) for name in _RUN_FIELDS},
        "history": [improvement._asdict() for improvement in result.history],
    }


def load_result(path: files.AnyPath) -> Result:
    """Read what `Result.save` or `brils solve --json` wrote."""
    data = files.read_bytes(path)
    try:
        record = json.loads(data)
        schedule = schedule_from_record(record)
        run = {name: record[name] for name in _RUN_FIELDS}
        run["history"] = tuple(Improvement(**improvement) for improvement in record["history"])
    except KeyError as error:
        raise InputError(f"{path}: this is no result of solve: it lacks {error}") from None
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: this result can't be read: {error}") from None
    return Result(schedule=schedule, **run)
