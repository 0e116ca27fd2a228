"""The flags that change a shop once it is read. They add to it, or say what they replace."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise, product
from typing import Any

import click

from brils._core.shop import MOST_UNITS
from brils.cli import display, moments, names
from brils.errors import InputError
from brils.io.request import split_names
from brils.model import changeovers, shifts, summary
from brils.model.calendar import Calendar
from brils.model.instance import Instance

_FLAGS = {
    "units": ("N,...|MACHINE=N", "Identical machines in parallel. Repeatable. [1]"),
    "shifts": ("[MACHINE=]WEEK", 'Such as "Mon-Fri 06:00-14:00, 14:30-22:00". Repeatable.'),
    "holidays": ("DATE,...", "Days on which no shift begins. Repeatable."),
    "closed": ("WINDOW", 'Such as "Oven 2027-03-01 08:00 to 12:00", or "120 to 180". Repeatable.'),
    "no_pause": ("MACHINE", "Its work may not stop halfway when it closes. Repeatable."),
    "before": ("A,B,...", "These jobs must come in this order. Repeatable."),
    "cancel": ("NAMES", "Leave these jobs out."),
}
OPTIONS = [
    click.option(f"--{name.replace('_', '-')}", multiple=True, metavar=metavar, help=help)
    for name, (metavar, help) in _FLAGS.items()
]


@dataclass
class Plant:
    """Those parts of a shop, in a form that is easy to change. Machines go by their numbers."""

    units: dict[int, int]  # where there are several
    shifts: dict[int, str]
    holidays: set[date]
    closed: set[tuple[int, float, float]]
    no_pause: set[int]
    before: set[tuple[str, str]]


def plant_of(shop: Instance, offset: float = 0) -> Plant:
    calendar, jobs = shop.calendar or Calendar(), shop.job_names
    hours = list(enumerate(calendar._hours_of(shop.machine_names)))
    return Plant(
        {at: count for at, count in enumerate(shop.units or ()) if count > 1},
        {at: own.shifts for at, own in hours if own.shifts},
        set(calendar.holidays),
        {(at, begins + offset, ends + offset) for at, own in hours for begins, ends in own.closed},
        {at for at, pauses in enumerate(calendar._pauses_of(shop.machine_names)) if not pauses},
        {(jobs[earlier], jobs[later]) for earlier, later in shop.before or ()},
    )


def with_plant(shop: Instance, plant: Plant) -> Instance:
    was, machines = plant_of(shop), shop.machine_names
    changes: dict[str, Any] = {}
    if plant.units != was.units:
        changes["units"] = {machines[at]: count for at, count in plant.units.items()}
    if plant.before != was.before:
        changes["before"] = sorted(filter(set(shop.job_names).issuperset, plant.before)) or None
    if replace(plant, units=was.units, before=was.before) != was:
        closed: dict[str, list[list[float]]] = {}
        for at, *window in sorted(plant.closed):
            closed.setdefault(machines[at], []).append(list(window))
        own = shop.calendar or Calendar(time_unit=shop._reading.time_unit or "minutes")
        changes["calendar"] = Calendar(
            closed or (),
            pauses={machines[at]: False for at in sorted(plant.no_pause)} or True,
            start=own.start,
            time_unit=own.time_unit,
            shifts={machines[at]: pattern for at, pattern in sorted(plant.shifts.items())} or None,
            holidays=sorted(plant.holidays),
        )
    return shop._replace(**changes) if changes else shop


def take(flags: dict[str, Any]) -> dict[str, Sequence[str]]:
    return {name: flags.pop(name) for name in _FLAGS}


def apply(plant: Plant, given: dict[str, Sequence[str]], shop: Instance, now: float) -> None:
    """Of --cancel, only that the jobs before and after a cancelled one keep their order."""
    units = names.by_machine(given["units"], shop, "--units", _count)
    tell_replaced("--units", plant.units, units, shop)
    plant.units = {at: count for at, count in (plant.units | units).items() if count > 1}
    patterns = _patterns(given["shifts"], shop)
    tell_replaced("--shifts", plant.shifts, patterns, shop)
    plant.shifts |= patterns
    for text in given["holidays"]:
        moments.clock_of(shop, "--holidays")
        plant.holidays.update(moments.days_of(text))
    for text in given["closed"]:
        machines, window = moments.downtime_of(text, shop, now)
        plant.closed.update((at, *window) for at in machines)
        display.note(f"Closed: {window_text(machines, window, shop)}.")
    for text in given["no_pause"]:
        for name in [text] if names.find_machines(text, shop) else split_names(text) or [text]:
            plant.no_pause.update(names.machines(name, shop, "--no-pause"))
    for text in given["before"]:
        if len(jobs := names.jobs([text], shop, "--before")) < 2:
            raise InputError(f"--before needs two jobs or more, with commas, not {text!r}")
        plant.before.update(pairwise(shop.job_names[job] for job in jobs))
    for gone in (shop.job_names[job] for job in names.jobs(given["cancel"], shop, "--cancel")):
        earlier = [first for first, second in plant.before if second == gone]
        later = [second for first, second in plant.before if first == gone]
        plant.before.update(product(earlier, later))


def window_text(machines: Sequence[int], window: Sequence[float], shop: Instance) -> str:
    named = summary.listing([shop.machine_names[at] for at in machines], 12)
    who = "all machines" if len(machines) == shop.n_machines > 1 else named
    return f"{who} from {shop._moment(window[0])} to {shop._moment(window[1])}"


def tell_replaced(flag: str, old: dict[int, Any], new: dict[int, Any], shop: Instance) -> None:
    replaced = [at for at in sorted(old.keys() & new.keys()) if old[at] not in (None, new[at])]
    if replaced:
        machines = summary.listing([shop.machine_names[at] for at in replaced], 12)
        display.note(f"{flag} replaces what was set for {machines}.")


def without(shop: Instance, cancelled: Sequence[str]) -> Instance:
    if not (gone := set(names.jobs(cancelled, shop, "--cancel"))):
        return shop
    if not (kept := [job for job in range(shop.n_jobs) if job not in gone]):
        raise InputError("--cancel leaves no job")

    def rest(values: Sequence[Any] | None) -> Any:
        return values and tuple(values[job] for job in kept)

    changes = {
        name: rest(getattr(shop, name)) for name in ("job_names", "release", "due", "priority")
    }
    pairs = [pair for pair in shop.before or () if gone.isdisjoint(pair)]
    changes["before"] = [[shop.job_names[job] for job in pair] for pair in pairs] or None
    if table := shop.changeovers:
        families = table.families or (None if table.labels else range(shop.n_jobs))
        changes["changeovers"] = changeovers.labelled(
            table.times, table.labels, families=rest(families), current=table.current
        )
    smaller = shop._replace(times=shop.times[kept], **changes)
    notes = {heading: rest(texts) for heading, texts in shop._reading.notes.items()}
    smaller._reading = replace(shop._reading, notes=notes)
    return smaller


def _count(text: str, flag: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= int(text[:9]) <= MOST_UNITS):
        raise InputError(f"{flag} takes whole numbers from 1 to {MOST_UNITS}, not {text!r}")
    return int(text[:9])


def _patterns(texts: Sequence[str], shop: Instance) -> dict[int, str]:
    """Several for one machine add up. A machine's own go before those for all."""
    shared: list[str] = []
    own: dict[int, list[str]] = {}
    for name, is_named, pattern in (text.rpartition("=") for text in texts):
        shifts.parse(pattern, "--shifts")
        moments.clock_of(shop, "--shifts")
        for at in names.machines(name, shop, "--shifts") if is_named else ():
            own.setdefault(at, []).append(pattern.strip())
        shared += [pattern.strip()] * (not is_named)
    listed = {at: own.get(at, shared) for at in range(shop.n_machines)}
    return {at: "; ".join(patterns) for at, patterns in listed.items() if patterns}
