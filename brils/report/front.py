"""A front of makespan against risk, as a table and as files."""

from collections.abc import Iterator

from brils.model.record import as_json
from brils.model.schedule import Schedule
from brils.report import style, tables
from brils.report.tables import Cell, Table

ENDINGS = (".csv", ".xlsx", ".json", *style.PICTURES)


def table(front: list[Schedule]) -> Table:
    costs = ["makespan", "risk_cost", *["tardiness"] * bool(front[0].instance.due), "total_cost"]
    rows: list[list[Cell]] = [
        [number, *(getattr(one, cost) for cost in costs)] for number, one in enumerate(front, 1)
    ]
    spec = ".2f" if front[0].total_cost >= 100 else ".4g"
    return Table(
        "Each schedule has less risk than the one before",
        ["Number", *(cost.replace("_", " ").capitalize() for cost in costs)],
        ["d", ".8g", *[spec] * (len(costs) - 1)],
        rows,
    )


def _rows(front: list[Schedule]) -> Iterator[list[Cell]]:
    costs = table(front)
    yield [*costs.headings, "Job order"]
    for row, schedule in zip(costs.rows, front, strict=True):
        yield [*row, ", ".join(schedule.job_order)]


def content(front: list[Schedule], ending: str) -> bytes:
    if ending == ".json":
        return as_json(front).encode()
    if ending == ".csv":
        return tables.as_csv(_rows(front))
    if ending == ".xlsx":
        return tables.as_xlsx({"Front": _rows(front)})
    from brils.report import charts

    return style.picture(lambda figure: charts.front(front, figure.subplots()), (7, 4.5), ending)
