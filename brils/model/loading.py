"""From a saved JSON file back to a result, a schedule or a front."""

import json
import math
from typing import Any

from brils import files
from brils.errors import InputError
from brils.model import checks
from brils.model.objective import CUSTOM
from brils.model.record import (
    front_from_record,
    objective_from_record,
    replanning_from_record,
    schedule_from_record,
)
from brils.model.result import RUN_FIELDS, Improvement, Result
from brils.model.schedule import Schedule
from brils.model.uncertainty import LogNormal

_EXPECTATION = "uncertainty", "expected_total_cost", "confidence_interval"


def load_result(path: files.AnyPath) -> Result:
    """Read what `Result.save` or `brils solve --json` wrote."""
    outcome = load_outcome(path)
    if not isinstance(outcome, Result):
        raise InputError(f"{path}: this is no result of solve, but of evaluate or pareto")
    return outcome


def load_outcome(path: files.AnyPath) -> Result | Schedule | list[Schedule]:
    """Also what `brils evaluate` and `brils pareto` wrote."""
    data = files.read_bytes(path)
    try:
        record = _record(data)
        if "front" in record:
            return front_from_record(record)
        schedule = schedule_from_record(record)
        if not RUN_FIELDS.keys() & record.keys():
            return schedule
        if record.get("objective") == CUSTOM and record["lower_bound"] is None:
            record["lower_bound"] = -math.inf
        run = checks.typed_fields(record, RUN_FIELDS)
        run["objective"] = objective_from_record(run["objective"])
        run["history"] = tuple(
            Improvement(**checks.typed_fields(best, Improvement.__annotations__))
            for best in run["history"]
        )
        first = checks.partial_sequence(record.get("first", []), schedule.instance.n_jobs, "first")
        run["first"] = tuple(first.tolist())
        if record.get("replanning") is not None:
            run["replanning"] = replanning_from_record(record["replanning"])
            schedule._now = run["replanning"].now
        if any(run[key] is not None for key in _EXPECTATION):
            run |= _expectation(*(run[key] for key in _EXPECTATION))
    except KeyError as error:
        raise InputError(f"{path}: this is no result of solve: it lacks {error}") from None
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: this result can't be read: {error}") from None
    return Result(schedule=schedule, **run)


def _record(data: bytes) -> dict[str, Any]:
    if data.startswith(b'{"format": "brils experiment"'):
        raise InputError("it is the log of an experiment, for `brils experiment --log`")
    try:
        record = json.loads(data)
    except ValueError as error:
        if isinstance(error, json.JSONDecodeError) and error.doc.lstrip().startswith("{"):
            place = f"line {error.lineno}, column {error.colno}"
            raise InputError(f"it is cut short or damaged at {place}") from None
        record = None
    if not isinstance(record, dict):
        raise InputError("it is no saved result. From a shop, `brils solve -o plan.json` makes one")
    return record


def _expectation(law: Any, mean: object, interval: object) -> dict[str, Any]:
    if not isinstance(law, dict):
        raise InputError(f"uncertainty is {checks.describe(law)}, beside an expected cost")
    ends = checks.items(interval, "confidence_interval")
    low, high = (checks.real(end, "confidence_interval") for end in ends)
    return {
        "uncertainty": (
            LogNormal(law["cv"]) if "cv" in law else checks.typed_fields(law, {"scenarios": int})
        ),
        "expected_total_cost": checks.real(mean, "expected_total_cost"),
        "confidence_interval": (low, high),
    }
