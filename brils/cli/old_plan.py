"""`--from` and `--now`: the plan that is made again, and what is kept of it."""

import warnings

import click

from brils.cli import changes, display, moments
from brils.cli.changes import Plant
from brils.errors import InputError, InputWarning
from brils.io.plant.reading import is_whole
from brils.model import matching, summary
from brils.model.instance import Instance
from brils.model.loading import load_outcome
from brils.model.result import Result
from brils.model.schedule import Schedule

OPTIONS = [
    click.option("--from", "old", metavar="PLAN.json", help="Plan again: its begun work stays."),
    click.option(
        "--now", metavar="TIME", help='With --from: "Mon 10:00", a date and time, or a number.'
    ),
]
_SETTINGS = "units", "shifts", "holidays", "no_pause"
_OF_FILES = {
    "due": "due dates",
    "release": "release dates",
    "priority": "priorities",
    "changeovers": "changeovers",
}


class OldPlan:
    def __init__(self, path: str, now: str) -> None:
        outcome = load_outcome(path)
        if isinstance(outcome, list):
            raise InputError(f"--from: {path} is a front: `brils report --choose` saves one of it")
        self.path, self._now = path, now
        self.result = outcome if isinstance(outcome, Result) else None
        self.schedule: Schedule = outcome.schedule if isinstance(outcome, Result) else outcome
        self.shop = self.schedule.instance

    def now_in(self, shop: Instance) -> float:
        offset = self._offset(shop)
        if (self.schedule.start[self.shop._visits] + offset < 0).any():
            raise InputError(
                f"{self.path} has work before the shop's start, {shop._moment(0)}: keep the old "
                f'one, as with --start "{shop._moment(offset)[4:]}", and let --now say the time'
            )
        span = self.schedule._now + offset, self.schedule.makespan + offset
        return moments.now_of(self._now, shop, span)

    def fill_in(self, plant: Plant, shop: Instance, *, has_pairs: bool) -> None:
        """With the parts that the file lacks, for flags gave them. A template lacks only pairs."""
        parts = [*(() if is_whole(shop) else (*_SETTINGS, "closed")), *["before"] * (not has_pairs)]
        old = changes.plant_of(self.shop, self._offset(shop))
        kept = [part for part in parts if getattr(old, part) and not getattr(plant, part)]
        for part in kept:
            setattr(plant, part, getattr(old, part))
        if kept:
            display.note(f"Kept from {self.path}: {', '.join(map(_flag, kept))}.")

    def keep_begun_downtime(self, plant: Plant, shop: Instance, now: float) -> None:
        """Like begun work, it stays, unless the shop has a window in its place."""
        for window, machines in self._lost_windows(plant, shop).items():
            if window[0] <= now:
                plant.closed.update((at, *window) for at in machines)
                text = changes.window_text(machines, window, shop)
                display.note(f"Closed, as in {self.path}: {text}.")

    def tell_losses(self, shop: Instance) -> None:
        """What the old plan had and the shop has not may have been forgotten."""
        old, new = changes.plant_of(self.shop), changes.plant_of(shop)
        windows = self._lost_windows(new, shop).items()
        texts = [changes.window_text(machines, one, shop) for one, machines in windows]
        losses = [f"closed {summary.listing(texts, 5)}; if that holds, give --closed"] * bool(texts)
        lacking = [
            noun
            for name, noun in _OF_FILES.items()
            if name in self.shop._fields.keys() - shop._fields
        ]
        losses += [f"has {' and '.join(lacking)}, and the shop has none"] * bool(lacking)
        was = self.result and self.result.replanning
        if back := [name for name in (was.removed if was else ()) if name in shop.job_names]:
            losses.append(f"left out {summary.listing(back, 8)}; if that holds, give --cancel")
        for loss in losses:
            warnings.warn(f"{self.path} {loss}", InputWarning, stacklevel=1)
        jobs = set(shop.job_names)
        old.before = new.before | {pair for pair in old.before if jobs.issuperset(pair)}
        parts = *_SETTINGS, "before"
        if others := [_flag(part) for part in parts if getattr(old, part) != getattr(new, part)]:
            display.note(f"Other than in {self.path}: {', '.join(others)}.")

    def _lost_windows(self, plant: Plant, shop: Instance) -> dict[tuple[float, float], list[int]]:
        """Those that none of the plant's overlaps, each with its machines."""
        old = changes.plant_of(self.shop, self._offset(shop))
        lost: dict[tuple[float, float], list[int]] = {}
        for machine, begins, ends in sorted(old.closed - plant.closed):
            if not any(at == machine and a < ends and begins < b for at, a, b in plant.closed):
                lost.setdefault((begins, ends), []).append(machine)
        return lost

    def _offset(self, shop: Instance) -> float:
        return matching.offset(self.shop, shop)


def given(path: str | None, now: str | None) -> OldPlan | None:
    if path is None and now is None:
        return None
    if path is None or now is None:
        raise InputError('--from and --now go together, as in --from plan.json --now "Mon 10:00"')
    return OldPlan(path, now)


def _flag(part: str) -> str:
    return f"--{part.replace('_', '-')}"
