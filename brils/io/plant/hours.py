"""The sheets Shifts, Downtime and Holidays."""

from datetime import date, datetime, timedelta
from typing import Any

from brils.io.cells import Cell, Minutes
from brils.io.dates import holiday
from brils.io.plant import entries
from brils.io.plant.machines import Line
from brils.io.plant.rows import Table
from brils.model import clock


def hours_of(line: Line, shifts: Table, downtime: Table, holidays: Table) -> dict[str, Any]:
    """Arguments of Calendar, as far as they are given. The order of the rows has no bearing."""
    given = {
        "shifts": _patterns(shifts, line),
        "closed": _windows(downtime, line),
        "holidays": _days(holidays),
        "pauses": {machine.name: False for machine in line.machines if not machine.pauses},
    }
    return {name: value for name, value in given.items() if value}


def _patterns(table: Table, line: Line) -> dict[str, str]:
    shifts: dict[int, set[str]] = {}
    for row in table.rows:
        machine, days = line.number_in(row, may_be_all=True), row.get("Days", entries.weekdays)
        times = [row.get(heading, entries.time_of_day) for heading in ("From", "To")]
        hours = "-".join("{:02}:{:02}".format(*divmod(time or 0, 60)) for time in times)
        if machine is not None and days is not None and None not in times:
            shifts.setdefault(machine, set()).add(f"{days} {hours}")
    own = {name: shifts.get(machine, shifts.get(-1)) for machine, name in enumerate(line.names)}
    return {name: "; ".join(sorted(rows)) for name, rows in own.items() if rows}


def _windows(table: Table, line: Line) -> dict[str, list[tuple[datetime, datetime]]]:
    windows: dict[str, list[tuple[datetime, datetime]]] = {}
    for row in table.rows:
        machine, first = line.number_in(row, may_be_all=True), row.get("From", entries.moment)
        begins = clock.beginning(first or date(2000, 1, 1))
        ends = row.get("To", _end, begins) if row["To"] != "" else _after(begins.date())
        if first is not None and ends is not None and ends <= begins:
            row.refuse("To", f"it must lie after the beginning, {begins:%Y-%m-%d %H:%M}")
        elif first is not None and ends is not None and machine is not None:
            for name in line.names if machine < 0 else [line.names[machine]]:
                windows.setdefault(name, []).append((begins, ends))
    return {name: sorted(own) for name, own in windows.items()}


def _end(cell: Cell, begins: datetime) -> datetime:
    """A time of day alone is one on the first day."""
    if isinstance(cell, Minutes):
        return clock.beginning(begins.date()) + timedelta(minutes=entries.time_of_day(cell))
    found = entries.moment(cell)
    return found if isinstance(found, datetime) else _after(found)


def _after(day: date) -> datetime:
    return clock.beginning(min(day, date.max - timedelta(1))) + timedelta(1)


def _days(table: Table) -> list[date]:
    days = []
    for row in table.rows:
        first, last = (row.get(heading, entries.day) for heading in ("First day", "Last day"))
        if first is not None:
            if span := holiday(first, last or first):
                days += span
            else:
                row.refuse("Last day", f"it must lie within the year from {first}")
    return days
