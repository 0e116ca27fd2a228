"""`export`: a schedule as a file of the format that its name ends in."""

from brils import extras, files
from brils.errors import InputError
from brils.model.instance import Instance
from brils.model.objective import CUSTOM, Objective
from brils.model.problem import Problem
from brils.model.record import as_json
from brils.model.result import Result
from brils.model.risk import RiskModel
from brils.model.schedule import Schedule
from brils.report import facts, front, sheets, style
from brils.search.milp import export as milp
from brils.search.milp.model import check_fit

_EXTRAS = {
    ".csv": None,
    ".xlsx": "excel",
    ".json": None,
    ".html": "plot",
    **dict.fromkeys(style.PICTURES, "plot"),
    **dict.fromkeys(milp.ENDINGS, "milp"),
}


def check(
    path: files.AnyPath,
    instance: Instance,
    risk_model: RiskModel | None,
    *,
    objective: str | Objective = "total",
    as_front: bool = False,
    is_plain: bool = True,
) -> str:
    """Refuse now a format that `export` would refuse after the search. Returns the ending.

    `is_plain` is false where breaks are planned, or times are uncertain.
    """
    ending = files.ending(path, _EXTRAS)
    if as_front and ending not in front.ENDINGS:
        raise InputError(f"{path}: {ending} shows one schedule of a front: pick it with --choose")
    if ending in milp.ENDINGS and not is_plain:
        raise InputError(f"{path}: the MILP models neither planned breaks nor uncertain times")
    if ending in milp.ENDINGS and objective == CUSTOM:
        raise InputError(f"{path}: the MILP can't model a cost of your own")
    if extra := _EXTRAS[ending]:
        extras.require(extra, f"writing {ending}")
    if ending == ".xlsx" and sheets.most_operations(instance) > sheets.MAX_ROWS:
        raise InputError(f"{path}: a sheet holds {sheets.MAX_ROWS:,} operations at most: use .csv")
    if ending in milp.ENDINGS:
        check_fit(Problem(instance, risk_model, objective))
    return ending


def export(schedule: facts.Outcome | list[Schedule], path: files.AnyPath) -> None:
    """Write a plan to a file, whole or not at all.

    If the path can't be written, the error says where the content is kept instead.

    Args:
        schedule: A `Schedule` or a `Result`. The list that `pareto` returns is written as a table,
            a plot or JSON.
        path: Its ending picks the format: .html for the report, .xlsx for the workbook, .csv for
            the operations, .png, .svg or .pdf for the Gantt chart, .json as `Result.save` writes
            it, and .lp or .mps as `write_milp` does.
    """
    with files.explained(path, "written", (OSError,)):  # a library may need temporary files
        if isinstance(schedule, list):
            first = facts.front_of(schedule)[0]
            ending = check(path, first.instance, first.risk_model, as_front=True)
            files.write_whole(path, front.content(schedule, ending))
        else:
            _export_one(schedule, path)


def _export_one(outcome: facts.Outcome, path: files.AnyPath) -> None:
    schedule = facts.schedule_of(outcome)
    instance, model = schedule.instance, schedule.risk_model
    objective = facts.objective_of(outcome)
    ending = check(path, instance, model, objective=objective, is_plain=_is_plain(outcome))
    if ending in milp.ENDINGS:
        milp.write_milp(instance, path, objective=objective, risk_model=model)  # type: ignore[arg-type]
    else:
        files.write_whole(path, _content(outcome, ending))


def _is_plain(outcome: facts.Outcome) -> bool:
    if isinstance(outcome, Result):
        return not outcome.plan_breaks and outcome.uncertainty is None
    return not outcome.breaks


def _content(outcome: facts.Outcome, ending: str) -> bytes:
    if ending == ".json":
        return as_json(outcome).encode()
    if ending == ".csv":
        return sheets.as_csv(outcome)
    if ending == ".xlsx":
        return sheets.as_xlsx(outcome)
    from brils.report import gantt, page

    if ending == ".html":
        return page.as_html(outcome)
    return gantt.picture(outcome, ending)
