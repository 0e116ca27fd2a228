"""The report: one HTML file that needs no other, and no network."""

import base64
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np

from brils._version import __version__
from brils.model import summary
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.report import charts, facts, jobs, sheets, style
from brils.report.tables import Cell


def as_html(outcome: facts.Outcome) -> bytes:
    schedule = facts.schedule_of(outcome)
    instance, order, periods = schedule.instance, schedule.sequence, schedule._period_table
    bands = facts.band_labels(schedule)
    chart = {  # tables are by machine, and then by position
        "jobs": list(map(summary.printable, schedule._job_order)),
        "machines": list(map(summary.printable, instance.machine_names)),
        "starts": schedule.start[order].T.tolist(),
        "ends": schedule.end[order].T.tolist(),
        "periods": [
            periods[periods["machine"] == machine][
                ["start", "end", "work", "cost", "band"]
            ].tolist()
            for machine in range(instance.n_machines)
        ],
        "breaks": [planned[:3] for planned in schedule.breaks],
        "breakColour": style.BREAK,
        "makespan": schedule.makespan or 1,
        "bands": bands,
        "bandColours": style.band_colours(len(bands)),
        "jobTints": style.TINTS,
        "tints": jobs.tints(schedule).tolist(),
        "notes": _notes(outcome),
        "lost": _lost_times(schedule),
        "lostColours": style.LOST,
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {"cell": _text, "printable": summary.printable}
    page = environment.from_string(_asset("html")).render(
        name=instance.name,
        rows=facts.summary_rows(outcome, most_jobs=20),
        risks=_table(sheets.risks(schedule)),
        order=_table(sheets.order(outcome)),
        late=_table(sheets.late(schedule)),
        changeovers=_table(sheets.changeovers(schedule)) if instance.changeovers else None,
        breaks=_table(sheets.breaks(schedule)),
        late_tint=style.LATE_TINTS[1],
        convergence=_convergence(outcome) if isinstance(outcome, Result) else None,
        chart=chart,
        css=_asset("css"),
        script=_asset("js"),
        version=__version__,
    )
    return page.encode()


def _table(lines: Iterable[list[Cell]]) -> dict[str, Any] | None:
    """None if it has no rows."""
    headings, *rows = lines
    is_text = [any(isinstance(cell, str) for cell in column) for column in zip(*rows, strict=True)]
    return {"headings": headings, "rows": rows, "is_text": is_text} if rows else None


def _text(cell: Cell) -> str:
    if cell is None:
        return ""
    return summary.printable(cell) if isinstance(cell, str) else summary.number(cell)


def _notes(outcome: facts.Outcome) -> list[str]:
    """By position: what the details of an operation tell of its job."""
    columns = jobs.described(outcome).items()
    return [
        "\n".join(f"{name}: {_text(of[job])}" for name, of in columns if of[job] is not None)
        for job in outcome.sequence
    ]


def _lost_times(schedule: Schedule) -> dict[str, list[list[tuple[Any, ...]]]]:
    """By kind and machine: each one's start, end and position, and what a changeover changes."""
    instance, order, kinds = schedule.instance, schedule.sequence, {}
    before, after = jobs.changed_from(schedule), jobs.families(instance) or instance.job_names
    for kind, (starts, ends) in facts.lost_spans(schedule).items():
        kinds[kind] = spans = [list[tuple[Any, ...]]() for _ in instance.machine_names]
        for position, machine in np.argwhere((ends > starts)[order]).tolist():
            at = order[position], machine
            change = map(_text, (before[at], after[at[0]]) * (kind == "changeover"))
            spans[machine].append((starts[at], ends[at], position, *change))
    return kinds


def _asset(ending: str) -> str:
    return files("brils.report").joinpath(f"page.{ending}").read_text(encoding="utf-8")


def _convergence(result: Result) -> str:
    svg = style.picture(
        lambda figure: charts.convergence(result, figure.subplots()), (6, 3.2), ".svg"
    )
    return base64.b64encode(svg).decode()
