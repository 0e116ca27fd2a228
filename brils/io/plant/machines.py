"""The sheet Machines."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from brils._core.shop import MOST_UNITS
from brils.io.cells import Cell, as_text
from brils.io.plant import entries, layout
from brils.io.plant.rows import Place, Row, Table


class Machine(NamedTuple):
    name: str
    units: int
    tau: float | None
    max_run: float | None
    pauses: bool
    row: Row


@dataclass
class Line:
    """The machines, in the order of their steps."""

    machines: list[Machine]
    min_break: float | None

    @property
    def names(self) -> list[str]:
        return [machine.name for machine in self.machines]

    @property
    def risk(self) -> dict[str, Any]:
        """Arguments of RiskModel, as far as they are given, by machine name."""
        given: dict[str, Any] = {} if self.min_break is None else {"min_break": self.min_break}
        for name in ("tau", "max_run"):
            values = {machine.name: getattr(machine, name) for machine in self.machines}
            given |= {name: values} if any(values.values()) else {}
        return given

    def number_in(self, row: Row, *, may_be_all: bool = False) -> int | None:
        """Of a row's machine, or -1 for all. With no machines, the mistake lies elsewhere."""
        if may_be_all and row["Machine"] == "":
            row.refuse("Machine", f"it is empty: name a machine, or write {layout.ALL}")
        return row.get("Machine", self._number, may_be_all) if self.machines else None

    def _number(self, cell: Cell, may_be_all: bool) -> int:
        known = {entries.key(layout.ALL): -1} if may_be_all else {}
        known |= {entries.key(name): number for number, name in enumerate(self.names)}
        return entries.one_of(cell, known, "machine of the sheet Machines", self.names)


def line_of(table: Table, seconds: float) -> Line:
    def time(row: Row, heading: str, *, positive: bool = True) -> float | None:
        return row.get(heading, entries.number, seconds=seconds, positive=positive)

    steps: dict[float, Row] = {}
    named: dict[str, Row] = {}
    breaks: dict[float, Row] = {}
    machines = []
    for row in table.rows:
        if (step := row.get("Step", entries.number)) is not None:
            first = steps.setdefault(step, row)
            row.agrees(
                "Step", first, first is row, "{} has that step too: count alike machines as Units"
            )
        if (min_break := time(row, "Min break", positive=False)) is not None:
            breaks.setdefault(min_break, row)
            usual, first = next(iter(breaks.items()))
            fault = f"all machines share one value, and {{}} has {usual:g}"
            row.agrees("Min break", first, min_break == usual, fault)
        units, pauses = (
            row.get("Units", entries.count, MOST_UNITS),
            row.get("May pause", entries.yes_or_no),
        )
        others = units or 1, time(row, "Tau"), time(row, "Max run"), pauses is not False, row
        if (name := row.get("Machine", as_text)) is not None:
            first = named.setdefault(entries.key(name), row)
            row.agrees("Machine", first, first is row, "{} has that name too")
            machines += [(step or 0, Machine(name, *others))] * (first is row)
    if table.is_usable and not table.rows:
        table.mistakes.add(Place(table.sheet.name), "it lists no machine")
    machines.sort(key=lambda pair: pair[0])
    line = Line([machine for _, machine in machines], next(iter(breaks), None))
    if all(row["Min break"] in ("", 0) for row in table.rows):
        for machine in (machine for machine in line.machines if machine.max_run):
            machine.row.refuse("Max run", "it needs a Min break above zero")
    return line
