"""A schedule, or a front of them, as JSON. Costs that are read back are computed again."""

import json
import math
from dataclasses import asdict
from typing import Any

from brils._version import __version__
from brils.errors import InputError
from brils.model import checks, fields, risk, summary
from brils.model.instance import Instance
from brils.model.objective import CUSTOM, OBJECTIVES, Objective
from brils.model.provenance import Reading
from brils.model.replanning import Replanning
from brils.model.result import RUN_FIELDS, Result
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule, evaluate
from brils.model.uncertainty import LogNormal

FORMAT_VERSION = 2
# What version 1 can say is saved as that, so that the programs written for it go on reading it.
OBJECTIVES_OF_VERSION_1 = ("total", "makespan")
_OF_EVERY_INSTANCE = {"name", "n_jobs", "n_machines", "job_names", "machine_names", "times"}


def as_json(outcome: Result | Schedule | list[Schedule]) -> str:
    if isinstance(outcome, list):
        return json.dumps(front_to_record(outcome)) + "\n"
    if isinstance(outcome, Schedule):
        return json.dumps(schedule_to_record(outcome)) + "\n"
    record = {
        **schedule_to_record(outcome.schedule),
        **{name: getattr(outcome, name) for name in RUN_FIELDS},
        "history": [improvement._asdict() for improvement in outcome.history],
        "objective_value": outcome.objective_value,
    }
    if outcome.objective == CUSTOM:  # JSON has no infinity
        for key in "lower_bound", "objective_value":
            record[key] = record[key] if math.isfinite(record[key]) else None
    if outcome.first:
        record["first"] = outcome.first
    if outcome.replanning is not None:
        record["replanning"] = asdict(outcome.replanning)
    if outcome.objective not in OBJECTIVES_OF_VERSION_1 or outcome.first or outcome.replanning:
        record["format_version"] = FORMAT_VERSION
    if isinstance(outcome.objective, Objective):
        record["objective"] = asdict(outcome.objective)
    if isinstance(outcome.uncertainty, LogNormal):
        record["uncertainty"] = asdict(outcome.uncertainty)
    return json.dumps(record) + "\n"


def schedule_to_record(schedule: Schedule) -> dict[str, Any]:
    instance = schedule.instance
    reading = {name: getattr(instance._reading, name) for name in Reading.__annotations__}
    return {
        **_heading(schedule),
        **_order_and_costs(schedule),
        "start": schedule.start.tolist(),
        **({"end": schedule.end.tolist()} if instance.calendar else {}),
        **({"unit": schedule.unit.tolist()} if instance.units else {}),
        **_dates(schedule),
        "completion": schedule.completion.tolist(),
        **{name: times.tolist() for name, times in summary.lost_times(schedule).items()},
        "breaks": [
            planned._asdict() | ({"unit": planned.unit} if instance.units else {})
            for planned in schedule.breaks
        ],
        **({"reading": reading} if any(reading.values()) else {}),
    }


def front_to_record(front: list[Schedule]) -> dict[str, Any]:
    of_jobs = bool(front[0].instance._fields)  # the points of version 1 stay as they are
    return {
        **_heading(front[0]),
        "front": [_order_and_costs(one, of_jobs=of_jobs) for one in front],
    }


def schedule_from_record(record: dict[str, Any]) -> Schedule:
    instance, model = _from_heading(record)
    if record.get("reading") is not None:
        instance._reading = _reading_from_record(record["reading"], instance.n_jobs)
    given = {"start": record["start"], "unit": record["unit"] if instance.units else None}
    return evaluate(instance, record["sequence"], risk_model=model, **given)


def _reading_from_record(saved: Any, n_jobs: int) -> Reading:
    _check_keys(saved, set(Reading.__annotations__), set(), "reading")
    notes = {key: _texts(texts, key) for key, texts in dict(saved["notes"]).items()}
    for key in (key for key, texts in notes.items() if len(texts) != n_jobs):
        raise InputError(f"the notes {key!r} have {len(notes[key])} texts for {n_jobs} jobs")
    time_unit = None if saved["time_unit"] is None else str(saved["time_unit"])
    return Reading(notes, _texts(saved["warnings"], "warnings"), time_unit)


def _texts(values: object, what: str) -> tuple[str, ...]:
    return tuple(map(str, checks.items(values, what)))


def replanning_from_record(saved: Any) -> Replanning:
    _check_keys(saved, set(Replanning.__annotations__), set(), "replanning")
    now = checks.amount(saved["now"], "now")
    names = {key: _texts(saved[key], key) for key in saved.keys() - {"now"}}
    return Replanning(now=now, **names)


def front_from_record(record: dict[str, Any]) -> list[Schedule]:
    instance, model = _from_heading(record)
    if not record["front"]:
        raise InputError("its front is empty")
    return [evaluate(instance, point["sequence"], risk_model=model) for point in record["front"]]


def instance_from_record(shop: dict[str, Any]) -> Instance:
    if (table := shop.get("changeovers")) is not None:
        _check_keys(table, {"times", "labels", "families", "current"}, set(), "changeovers")
        if table["labels"] is not None:
            checks.items(table["labels"], "the labels of changeovers")
    instance = Instance(
        shop["times"],
        job_names=shop["job_names"],
        machine_names=shop["machine_names"],
        name=shop["name"],
        **fields.from_record(shop),
    )
    if (best_known := shop.get("best_known_makespan")) is not None:
        checks.amount(best_known, "best_known_makespan")
    instance._best_known_makespan = best_known
    return instance


def objective_from_record(saved: Any) -> str | Objective:
    if not isinstance(saved, dict):
        return checks.one_of(saved, [*OBJECTIVES, CUSTOM], "objective")
    _check_keys(saved, set(Objective.__annotations__), set(), "objective")
    return Objective(**saved)


def _check_keys(part: object, needed: set[str], optional: set[str], what: str) -> None:
    if not isinstance(part, dict):
        raise InputError(f"{what} must be an object, not {checks.describe(part)}")
    for key in sorted(part.keys() - needed - optional):
        raise InputError(
            f"{what} has {checks.describe(key)}, which brils {__version__} does not know"
        )
    for key in sorted(needed - part.keys()):
        raise InputError(f"{what} lacks {key!r}")


def check_version(record: dict[str, Any], newest: int) -> None:
    if record["format_version"] not in range(1, newest + 1):
        raise InputError(
            f"its format_version is {checks.describe(record['format_version'])}, "
            f"and brils {__version__} reads up to {newest}: upgrade brils"
        )


def _dates(schedule: Schedule) -> dict[str, Any]:
    """The starts and ends once more, as dates, if the shop has a clock."""
    if (clock := schedule.instance._clock) is None:
        return {}
    tables = {"start_date": schedule.start, "end_date": schedule.end}
    return {key: clock.dates_of(times).astype(str).tolist() for key, times in tables.items()}


def _heading(schedule: Schedule) -> dict[str, Any]:
    instance = schedule.instance
    return {
        "format_version": FORMAT_VERSION if instance._fields or schedule.risk_model.max_run else 1,
        "brils_version": __version__,
        "instance": {
            "name": instance.name,
            "n_jobs": instance.n_jobs,
            "n_machines": instance.n_machines,
            "job_names": instance.job_names,
            "machine_names": instance.machine_names,
            "best_known_makespan": instance.best_known_makespan,
            "times": instance.times.tolist(),
            **fields.to_record(instance._fields),
        },
        "risk_model": risk.to_record(schedule.risk_model),
    }


def _from_heading(record: dict[str, Any]) -> tuple[Instance, RiskModel]:
    check_version(record, FORMAT_VERSION)
    if record["format_version"] > 1:  # a field that went unread would change the costs
        optional = {"best_known_makespan", *fields.FIELDS}
        _check_keys(record["instance"], _OF_EVERY_INSTANCE, optional, "instance")
    return instance_from_record(record["instance"]), RiskModel(**record["risk_model"])


def _order_and_costs(schedule: Schedule, *, of_jobs: bool = True) -> dict[str, Any]:
    return {
        "sequence": schedule.sequence,
        "job_order": schedule.job_order,
        "makespan": schedule.makespan,
        "risk_cost": schedule.risk_cost,
        **{name: getattr(schedule, name) for name in ("tardiness", "flow_time") if of_jobs},
        "total_cost": schedule.total_cost,
    }
