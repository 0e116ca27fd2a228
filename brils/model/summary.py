"""A schedule in a few labelled lines, for people."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

from brils.model.schedule import Schedule

Row: TypeAlias = tuple[str, str]

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Control characters spelled out, so that a name cannot steer a terminal."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def number(value: float) -> str:
    """Two decimals, or six digits if that shows more."""
    return f"{round(value, 2):.15g}" if value >= 1000 else f"{value:.6g}"


def listing(names: Sequence[str], most: int | None) -> str:
    shown = ", ".join(map(printable, names[:most]))
    return shown if most is None or len(names) <= most else f"{shown}, ..."


def schedule_rows(schedule: Schedule, *, most_jobs: int | None) -> list[Row]:
    instance = schedule.instance
    name = f"{printable(instance.name)}: " if instance.name else ""
    best_known = instance.best_known_makespan
    return [
        ("Shop", f"{name}{instance.n_jobs} jobs x {instance.n_machines} machines"),
        ("Job order", listing(schedule._job_order, most_jobs)),
        (
            "Makespan",
            number(schedule.makespan) + (f" (best known {best_known})" if best_known else ""),
        ),
        ("Risk cost", number(schedule.risk_cost)),
        ("Total cost", number(schedule.total_cost)),
        *_break_rows(schedule),
    ]


def _break_rows(schedule: Schedule) -> list[Row]:
    counts = Counter(schedule._planned_breaks[0].tolist())
    by_machine = [f"{schedule.instance.machine_names[k]} {count}" for k, count in counts.items()]
    return [("Breaks", f"{counts.total()} planned: {listing(by_machine, 10)}")] * bool(counts)


def as_text(rows: list[Row]) -> str:
    return "\n".join(f"{label:<13}{value}" for label, value in rows)
