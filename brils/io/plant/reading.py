"""From a template to a shop. What `use` does not ask for stays out, as with any other file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from brils.errors import InputError
from brils.io import uses
from brils.io.plant import hours, layout, sheets
from brils.io.plant.machines import Line, line_of
from brils.io.plant.orders import Order, notes_of, orders_of
from brils.io.plant.products import misspellings, products_of, rules_of
from brils.io.plant.rows import Mistakes, Table
from brils.io.request import Request
from brils.io.uses import Families, Found, Offer, Taken
from brils.io.workbook import Workbook
from brils.model import summary
from brils.model.calendar import Calendar
from brils.model.clock import TIME_UNITS
from brils.model.instance import Instance, check_size
from brils.model.provenance import Reading

_RISK = "Tau, Min break and Max run of sheet Machines"
_SET_UP = "Set up for of sheet Machines"


@dataclass(frozen=True)
class PlantReading(Reading):
    """`risk` has arguments of RiskModel. Values for each machine go by name, and may be None."""

    risk: dict[str, Any] = field(default_factory=dict)
    has_all: bool = False


def found_in(book: Workbook, data: bytes, request: Request) -> Found:
    if request.jobs_in == "columns" or request.roles:
        raise InputError("a template has its own layout, so it takes neither --jobs-in nor --role")
    mistakes = Mistakes()
    tables = sheets.tables_in(book, data, mistakes, request.notes)
    settings = sheets.settings_of(tables[layout.PLAN])
    seconds = TIME_UNITS[settings.time_unit].total_seconds()
    line = line_of(tables[layout.MACHINES], seconds)
    products = products_of(tables[layout.TIMES], line, seconds)
    _hide(tables[layout.ORDERS], request)
    orders = orders_of(tables[layout.ORDERS], products)
    rules = rules_of(tables[layout.CHANGEOVERS], line, products, seconds)
    calendar = hours.hours_of(line, *(tables[sheet] for sheet in layout.SHEETS[-3:]))
    has_units = any(machine.units > 1 for machine in line.machines)
    if settings.flow == "no-wait" and (has_units or calendar.keys() - {"pauses"}):
        settings.rows["Flow"].refuse("Value", "no-wait allows neither units nor closed times")
    if orders and line.machines:
        check_size(len(orders), len(line.machines))
        times = uses.tidy(np.array([order.times for order in orders]))
        if request.use.is_all:
            _check_runs(line, orders, times)
        if "calendar" in request.use:
            _check_shifts(line, orders, times, calendar.get("shifts", {}), settings.time_unit)
    mistakes.check()

    names, ordered = [order.name for order in orders], [order.product for order in orders]
    request.notes += misspellings(products, ordered)
    shop = Instance(times, job_names=names, machine_names=line.names, name=request.name)
    shop._reading = PlantReading(
        notes=notes_of(tables[layout.ORDERS], orders),
        time_unit=settings.time_unit,
        risk=line.risk if request.use.is_all else {},
        has_all=request.use.is_all,
    )
    if line.risk and not request.use.is_all:
        request.notes.append(f"left out {_RISK}: `brils plan` and --use all take them")
    if request.start and settings.start not in (None, request.start):
        request.notes.append(
            f"--start replaces that of sheet Plan, {settings.start:%Y-%m-%d %H:%M}"
        )
    found = Found(shop, seconds=seconds, start=request.start or settings.start)
    found.offers = _of_orders(orders, request) + _of_machines(line, calendar, found, request)
    if rules.times:
        place = "sheet Changeovers" + f" and {_SET_UP}" * any(rules.current)
        found.offers.append(Offer("changeovers", place, lambda _: rules.changeovers(ordered)))
    if "changeovers" in request.use.names:  # a second file may need them
        if not rules.times and any(machine.row["Set up for"] != "" for machine in line.machines):
            request.notes.append(f"left out {_SET_UP}: it goes only with sheet Changeovers")
        families = Families(
            [one.product.family for one in orders], lambda job: f"order {names[job]}"
        )
        found.offers.append(Offer("family", "Family of sheet Times", lambda _: families))
    if settings.flow != "buffered":
        found.offers.append(Offer("flow", "Flow of sheet Plan", lambda _: settings.flow))
    return found


def unused_risk(shops: list[Instance], source: str) -> Iterator[str]:
    """A warning for those who get the shop alone."""
    for arguments in filter(None, map(risk_arguments, shops)):
        listed = ", ".join(f"{name}={value}" for name, value in arguments.items())
        yield f"{source}: left out {_RISK}, which solve takes apart, as RiskModel({listed})"


def is_whole(shop: Instance) -> bool:
    """Whether it is all of a template, so that what the shop lacks, the plant lacks too."""
    return isinstance(shop._reading, PlantReading) and shop._reading.has_all


def risk_arguments(shop: Instance) -> dict[str, Any]:
    """What a template says of the RiskModel. A machine without a tau gets a weight of 0."""
    given = shop._reading.risk if isinstance(shop._reading, PlantReading) else {}
    arguments = {
        name: [value[machine] for machine in shop.machine_names] if name != "min_break" else value
        for name, value in given.items()
    }
    if None in (taus := arguments.get("tau", ())):
        arguments["weights"] = [bool(tau) / len(taus) for tau in taus]
        arguments["tau"] = [tau or max(filter(None, given["tau"].values())) for tau in taus]
    return arguments


def _hide(orders: Table, request: Request) -> None:
    """Only orders can be hidden. A filter that was left on elsewhere must not change the plant."""
    if numbers := [str(row.number) for row in orders.rows if row.number in orders.hidden]:
        subject = f"the hidden rows of sheet Orders ({summary.listing(numbers, 12)})"
        if "visible" in request.use:
            orders.rows = [row for row in orders.rows if row.number not in orders.hidden]
            request.notes.append(f"left out {subject}: to plan them, show them")
        else:
            request.notes.append(f"{subject} are read; --use visible leaves them out")


def _check_runs(line: Line, orders: list[Order], times: Any) -> None:
    for machine, column in zip(line.machines, times.T, strict=True):
        for job in np.flatnonzero(column > (machine.max_run or np.inf) * (1 + 1e-12)):
            limit = f"{layout.MACHINES.name}!{machine.row.place('Max run').address}"
            fault = (
                f"it takes {column[job]:g} on {machine.name!r}, more than the Max run in {limit}"
            )
            orders[job].row.refuse("Quantity", f"{fault}: split the order")


def _check_shifts(
    line: Line, orders: list[Order], times: Any, shifts: dict[str, str], time_unit: str
) -> None:
    """That the longest operation of a machine that may not pause fits into one of its shifts."""
    for machine, column in zip(line.machines, times.T, strict=True):
        if not machine.pauses and (pattern := shifts.get(machine.name)):
            week = Calendar(
                pauses=False, start=datetime(2001, 1, 1), time_unit=time_unit, shifts=pattern
            )
            jobs, longest = [orders[column.argmax()].name], [[column.max()]]
            try:
                Instance(longest, job_names=jobs, machine_names=[machine.name], calendar=week)
            except InputError as error:
                machine.row.refuse("May pause", str(error))


def _of_orders(orders: list[Order], request: Request) -> list[Offer]:
    def offer(kind: str, if_empty: object) -> Offer:
        def read(found: Found) -> list[Any]:
            if kind != "priority":
                uses.start_of(found, request, "sheet Orders has dates, and sheet Plan no Start")
            return [if_empty if (one := getattr(order, kind)) is None else one for order in orders]

        return Offer(kind, f"{kind.capitalize()} of sheet Orders", read)

    offers = [
        offer(kind, if_empty)
        for kind, if_empty in (("due", None), ("release", 0), ("priority", 1))
        if any(getattr(order, kind) is not None for order in orders)
    ]
    # These two are in the times already, but may be asked for by name.
    offers.append(Offer("quantity", "Quantity", lambda found: found.shop.times, Taken.ALWAYS))
    return [*offers, Offer("setup", "Per order", lambda _: 0, Taken.ALWAYS)]


def _of_machines(
    line: Line, calendar: dict[str, Any], found: Found, request: Request
) -> list[Offer]:
    def read(found: Found) -> dict[str, Any]:
        if calendar.keys() - {"pauses"}:
            uses.start_of(found, request, "it has shifts or closed times, and sheet Plan no Start")
        return calendar

    units = [machine.units for machine in line.machines]
    offers = [Offer("units", "Units of sheet Machines", lambda _: units)] * (max(units) > 1)
    place = "the shifts and closed times" if calendar else "Start of sheet Plan"
    return offers + [Offer("calendar", place, read)] * bool(calendar or found.start)
