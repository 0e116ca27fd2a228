"""From the roles of a table's columns and rows to a shop, and to what else the table offers."""

from contextlib import suppress
from datetime import datetime

import numpy as np

from brils.io import headings, job_fields, machine_fields, measures, values
from brils.io.grid import Grid
from brils.io.header import Column, having
from brils.io.job_fields import JobColumn
from brils.io.layout import Layout
from brils.io.locate import NoTable
from brils.io.placing import Array, Placing, machine_names, placing_of, tell_empty
from brils.io.request import Request
from brils.io.roles import OF_MACHINES, Role, flag
from brils.io.uses import Found, Offer, Taken
from brils.model.instance import Instance


def shop_in(layout: Layout, request: Request) -> Found:
    placing = placing_of(layout, request)
    amounts = measures.amounts(placing.rows, layout.columns, layout.timed, request)
    tell_empty(placing, layout.timed, request)
    shop = Instance(
        placing.spread(amounts.times),
        job_names=placing.job_names,
        machine_names=placing.route or machine_names(layout, amounts.is_converted, request),
        name=request.name,
    )
    found = Found(shop, seconds=amounts.seconds, is_table=True)
    is_plan = _is_plan(layout.columns)
    if is_plan and request.start is None and ("due" in request.use or "release" in request.use):
        found.start = _first_start(layout, request)
    found.is_doubtful = not layout.is_long and (is_plan or _lists_machines(layout))
    by_job = [JobColumn(one, placing.rows, placing.job, request) for one in layout.columns]
    found.offers += _quantities(layout, placing, amounts, by_job, is_plan, request)
    found.offers += _setups(layout, placing, is_plan, request)
    found.offers += job_fields.offers(by_job)
    found.offers += _of_machines(layout, placing, request)
    found.notes = job_fields.notes(by_job, is_plan=is_plan)
    found.roles = [(column.place, column.handle, column.role) for column in layout.columns]
    found.roles += [
        (layout.aside_place(row), layout.aside_place(row), aside.role)
        for row, aside in sorted(layout.asides.items())
    ]
    return found


def _is_plan(columns: list[Column]) -> bool:
    """A schedule, whose times and changeovers have been worked out already."""
    words = {word.text for column in columns for word in column.heading.words[:1]}
    return {"start", "end"} <= words and bool(words & {"position", "completion", "risk"})


def _first_start(layout: Layout, request: Request) -> datetime | None:
    """Of a plan that shows dates."""
    starts = [one.at for one in layout.columns if one.title.casefold().startswith("start")]
    texts = {text for at in starts for text in layout.jobs.column_texts(at) if "-" in text}
    with suppress(ValueError):
        start = min(datetime.fromisoformat(text).replace(tzinfo=None) for text in texts)
        request.notes.append(f"time 0 is the plan's first start, {start}; --start sets another")
        return start
    return None


def _lists_machines(layout: Layout) -> bool:
    """Such a sheet has numbers too: rates, ages and the like."""
    if layout.body.is_turned:
        names = layout.jobs.column_texts(layout.names.at)[:20] if layout.names else []
        return any(headings.of(name).role not in (Role.UNKNOWN, Role.NAME) for name in names)
    labels = [one.heading for one in layout.columns if one not in layout.timed]
    is_of_jobs = any(label.has("job product") for label in labels)
    return any(label.has("machine") for label in labels) and not is_of_jobs


def _quantities(
    layout: Layout,
    placing: Placing,
    amounts: measures.Amounts,
    by_job: list[JobColumn],
    is_plan: bool,
    request: Request,
) -> list[Offer]:
    """Times per piece are always multiplied. Those that do not say so are only on request."""
    quantity = next((one for one in by_job if one.column.role == Role.QUANTITY), None)
    is_by_piece = amounts.pieces > 0
    if quantity is None:
        for rate in having(layout.timed, Role.RATE)[:1]:
            raise NoTable(
                f"{rate.place} holds rates, not times, and no column has the quantities that would "
                f"make times of them ({flag('HEADING', Role.QUANTITY)} names one)"
            )
        if is_by_piece.any():
            request.notes.append(
                "the times are per piece, but no column has quantities, so each job is read as one "
                f"piece; {flag('HEADING', Role.QUANTITY)} names that column"
            )
        return []
    scaled = is_by_piece if is_by_piece.any() else amounts.pieces == 0
    if not scaled.any() or (is_plan and not is_by_piece.any()):
        return []
    for at in np.flatnonzero((amounts.pieces == 0).all(axis=0) & is_by_piece.any())[:1]:
        column = layout.timed[at]
        request.notes.append(
            f"{column.place} is read as the whole job's time; if it is per piece, give "
            + flag(column.handle, Role.PER_PIECE)
        )

    def read(_: Found) -> Array:
        needs = np.asarray((scaled & (amounts.times > 0)).any(axis=1))
        return placing.spread(amounts.times * np.where(scaled, quantity.quantities(needs), 1))

    taken = Taken.ALWAYS if is_by_piece.any() else Taken.BY_NAME
    return [Offer("quantity", quantity.column.place, read, taken)]


def _setups(layout: Layout, placing: Placing, is_plan: bool, request: Request) -> list[Offer]:
    """Each gives times to add. One that names no machine counts at each that a job visits."""

    def offer(
        place: str, cells: Grid, chosen: list[Column], where: Array | None, taken: Taken
    ) -> Offer:
        def read(found: Found) -> Array:
            own = measures.amounts(cells, layout.columns, chosen, request, into=found.seconds)
            if own.seconds not in (found.seconds, 60):
                values.check_convertible(own.seconds, found.seconds, place, request)
            if layout.is_long:
                return placing.spread(own.times)
            return np.asarray(own.times * (found.shop.times > 0 if where is None else where))

        return Offer("setup", place, read, taken)

    offers = []
    for column in having(layout.columns, Role.SETUP) * (not is_plan):
        where, taken = None, Taken.WITH_ALL
        if column.machine is not None:
            where = np.array([one is column.machine for one in layout.timed], dtype=float)
            taken = Taken.ALWAYS
        elif len(layout.timed) > 1 and column.key is None:
            taken = Taken.BY_NAME
        if placing.rows.numbers[:, column.at].any():
            offers.append(offer(column.place, placing.rows, [column], where, taken))
    for row in (row for row, aside in layout.asides.items() if aside.role == Role.SETUP):
        own = headings.of(layout.body.label(row)).measure.seconds
        chosen = [one.in_time_unit(own) for one in layout.timed]
        offers.append(
            offer(layout.aside_place(row), layout.body.rows([row]), chosen, None, Taken.WITH_ALL)
        )
    return offers


def _of_machines(layout: Layout, placing: Placing, request: Request) -> list[Offer]:
    """A row in a table of jobs, or a column in one of operations."""
    if (machines := placing.machine) is not None:
        return [
            machine_fields.offer(
                one.role, one.place, placing.rows.columns([one.at]), lambda _: machines
            )
            for one in having(layout.columns, *OF_MACHINES)
        ]
    timed = [column.at for column in layout.timed]
    return [
        machine_fields.offer(
            aside.role,
            layout.aside_place(row),
            layout.body.rows([row]).columns(timed).turned(),
            lambda _: np.arange(len(timed)),
        )
        for row, aside in layout.asides.items()
        if aside.role in OF_MACHINES
    ]
