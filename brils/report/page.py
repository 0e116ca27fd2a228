"""The report: one HTML file that needs no other, and no network."""

import base64
from importlib.resources import files

import jinja2

from brils._version import __version__
from brils.model import summary
from brils.model.result import Result
from brils.report import charts, facts, sheets, style


def as_html(outcome: facts.Outcome) -> bytes:
    schedule = facts.schedule_of(outcome)
    instance, jobs, periods = schedule.instance, schedule.sequence, schedule._period_table
    bands = facts.band_labels(schedule)
    chart = {  # tables are by machine, and then by position
        "jobs": list(map(summary.printable, schedule._job_order)),
        "machines": list(map(summary.printable, instance.machine_names)),
        "starts": schedule.start[jobs].T.tolist(),
        "ends": schedule.end[jobs].T.tolist(),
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
        "jobTints": style.JOB_TINTS,
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {"number": summary.number, "printable": summary.printable}
    page = environment.from_string(_asset("html")).render(
        name=instance.name,
        rows=facts.summary_rows(outcome, most_jobs=20),
        risks=facts.machine_risks(schedule),
        order=list(sheets.order(schedule))[1:],
        breaks=list(sheets.breaks(schedule))[1:],
        convergence=_convergence(outcome) if isinstance(outcome, Result) else None,
        chart=chart,
        css=_asset("css"),
        script=_asset("js"),
        version=__version__,
    )
    return page.encode()


def _asset(ending: str) -> str:
    return files("brils.report").joinpath(f"page.{ending}").read_text(encoding="utf-8")


def _convergence(result: Result) -> str:
    svg = style.picture(
        lambda figure: charts.convergence(result, figure.subplots()), (6, 3.2), ".svg"
    )
    return base64.b64encode(svg).decode()
