"""The report: one HTML file that needs no other, and no network."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from importlib.resources import files
from itertools import islice
from typing import NamedTuple

import jinja2

from brils._version import __version__
from brils.model import lateness, replanning, summary
from brils.model.result import Result
from brils.model.schedule import Schedule
from brils.report import (
    answers,
    charts,
    dates,
    facts,
    jobs,
    page_chart,
    settings,
    sheets,
    stations,
    style,
)
from brils.report.lists import Lists
from brils.report.worksheets import Aside, Entry

MOST_ROWS = 12_000  # of all the stations' lists together
_FEW_ROWS = 300  # up to which those lists start unfolded
_MOST_LATE = 500
_WORK = {"Time", "Work", "Longest period", "Changeover time", "Blocked time", "Open time"}
_SCRIPTS = ("time.js", "chart.js", "js")


class Row(NamedTuple):
    kind: str  # a class of the style sheet
    texts: list[str]


class Listing(NamedTuple):
    headings: list[str]
    kinds: list[str]  # of the columns
    rows: list[Row]
    left_out: int


def as_html(outcome: facts.Outcome) -> bytes:
    schedule = facts.schedule_of(outcome)
    instance, wording = schedule.instance, dates.Wording(schedule.instance)
    result = outcome if isinstance(outcome, Result) else None
    changes = (
        replanning.rows_of(result.replanning, schedule) if result and result.replanning else []
    )
    lists, n_late = Lists(outcome), len(lateness.late_jobs(schedule))
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["printable"] = summary.printable
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = environment.from_string(_asset("html")).render(
        name=instance.name,
        answers=answers.of(outcome),
        changes=changes,
        time_unit=None if instance._clock else dates.time_unit(instance),
        warnings=instance._reading.warnings,
        chart=page_chart.data(outcome, _details(outcome, wording)),
        families=jobs.family_tints(instance),
        gaps=list(stations.gaps(schedule)),
        stations=list(_stations(lists, wording)),
        is_short=sum(lists.lengths) <= _FEW_ROWS,
        n_late=n_late,
        late=_listing(islice(sheets.late(outcome), 1 + _MOST_LATE), wording, n_late),
        order=_listing(_order(outcome), wording),
        machines=_listing(_machines(schedule), wording),
        settings=settings.rows(outcome),
        costs=[
            row for row in facts.summary_rows(outcome, most_jobs=20) if _is_of_costs(row, changes)
        ],
        convergence=result and _convergence(result),
        css=_asset("css"),
        script="\n".join(map(_asset, _SCRIPTS)),
        version=__version__,
    )
    return page.encode()


def _is_of_costs(row: summary.Row, changes: list[summary.Row]) -> bool:
    """The page has told the summary's other lines before."""
    told = "", "Job order", "Units", "Start", "Done", "Late jobs", "Bottleneck"
    return row[0] not in told and row not in changes


def _stations(lists: Lists, wording: dates.Wording) -> Iterator[tuple[str, Listing]]:
    most = None if sum(lists.lengths) <= MOST_ROWS else MOST_ROWS // len(lists.names)
    for station, name in enumerate(lists.names):
        lines = [lists.headings, *lists.rows(station, most)]
        yield name, _listing(lines, wording, lists.lengths[station], by_day=True)


def _order(outcome: facts.Outcome) -> sheets.Rows:
    """Narrow enough for a page: a job's completion is left out unless a note sets it apart."""
    headings, *rows = sheets.order(outcome)
    costs = jobs.costs(outcome).keys() - {"Late by", "Flow time"}
    costs -= {"Completion"} if "Note" in headings else set()
    kept = [column for column, heading in enumerate(headings) if heading not in costs]
    return ([row[column] for column in kept] for row in [headings, *rows])


def _machines(schedule: Schedule) -> sheets.Rows:
    loads = ["Busy", *(f"{load:.0%}" for load in stations.loads(schedule))]
    for (name, *others), load in zip(sheets.risks(schedule), loads, strict=True):
        yield [name, load, *others]


def _listing(
    lines: Iterable[list[Entry]], wording: dates.Wording, length: int = 0, *, by_day: bool = False
) -> Listing:
    """`length` counts the rows that there are. A list `by_day` names each day once, above it."""
    headings, *entries = lines
    rows, day = [], None
    for line in entries:
        since = line[0] if by_day and isinstance(line[0], date) else None
        if since and since.toordinal() != day:
            day = since.toordinal()
            rows.append(Row("day", [f"{dates.weekday(since)} {since.isoformat()[:10]}"]))
        texts = [
            _text(wording, heading, entry, since if column < 2 else None)
            for column, (heading, entry) in enumerate(zip(headings, line, strict=True))
        ]
        rows.append(Row("aside" if isinstance(line, Aside) else "", texts))
    kinds = list(map(_kind, zip(*entries, strict=True)))
    return Listing(list(map(wording.text, headings)), kinds, rows, max(length - len(entries), 0))


def _kind(column: Sequence[Entry]) -> str:
    if any(isinstance(entry, str) for entry in column):
        return "name"
    return "date" if any(isinstance(entry, date) for entry in column) else ""


def _text(wording: dates.Wording, heading: Entry, entry: Entry, since: Entry = None) -> str:
    if isinstance(entry, int | float) and (heading in _WORK or heading == "Late by"):
        return wording.length(entry, in_days=heading == "Late by") if entry else ""
    return wording.text(entry, since)


def _details(outcome: facts.Outcome, wording: dates.Wording) -> list[str]:
    """By position: what the details of an operation tell of its job."""
    columns = jobs.described(outcome).items()
    return [
        "\n".join(
            f"{wording.text(heading)}: {_text(wording, heading, of[job])}"
            for heading, of in columns
            if of[job] is not None and (of[job] or heading not in ("Late by", "Tardiness"))
        )
        for job in outcome.sequence
    ]


def _asset(ending: str) -> str:
    return files("brils.report").joinpath(f"page.{ending}").read_text(encoding="utf-8")


def _convergence(result: Result) -> str:
    svg = style.picture(
        lambda figure: charts.convergence(result, figure.subplots()), (6, 3.2), ".svg"
    )
    return base64.b64encode(svg).decode()
