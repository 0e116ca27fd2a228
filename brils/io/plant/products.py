"""The sheets Times and Changeovers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from brils.io.cells import Cell, as_text
from brils.io.plant import entries, layout
from brils.io.plant.machines import Line
from brils.io.plant.rows import Place, Row, Table
from brils.model import changeovers
from brils.model.changeovers import Changeovers

_MOST_STRAYS = 200  # names that are compared with as many others
_FEW = 50  # families, of which even those without an order are kept, for orders that were begun


@dataclass
class Product:
    name: str
    family: str
    times: NDArray[np.float64]  # [per piece or per order, machine]
    rows: dict[int, Row] = field(default_factory=dict)  # by machine


def products_of(table: Table, line: Line, seconds: float) -> dict[str, Product]:
    """By `entries.key`."""
    products: dict[str, Product] = {}
    family_rows: dict[str, Row] = {}
    for row in table.rows:
        name, machine = row.get("Product", as_text), line.number_in(row)
        family = row.get("Family", as_text)
        times = [
            row.get(one, entries.number, seconds=seconds) for one in ("Per piece", "Per order")
        ]
        if row["Per piece"] == row["Per order"] == "":
            row.refuse("Per piece", "this row has no time: enter one, or 0 to skip the machine")
        if name is None:
            continue
        fresh = Product(name, name, np.zeros((2, len(line.machines))))
        product = products.setdefault(entries.key(name), fresh)
        if family is not None:
            first = family_rows.setdefault(entries.key(name), row)
            is_same = entries.key(first["Family"]) == entries.key(family)
            row.agrees("Family", first, is_same, "{} gives this product another family")
            product.family = as_text(first["Family"])
        if machine is not None:
            first = product.rows.setdefault(machine, row)
            row.agrees("Machine", first, first is row, "{} has this product and machine too")
            product.times[:, machine] = [time or 0 for time in times]
    if table.is_usable and not table.rows:
        table.mistakes.add(Place(table.sheet.name), "it lists no product")
    return products


def misspellings(products: dict[str, Product], ordered: list[Product]) -> Iterator[str]:
    """A row under a misspelt name makes a product of its own, and the right one skips a machine."""
    wanted = {entries.key(product.name): product for product in ordered}
    strays = [key for key in products if key not in wanted and len(products[key].rows) == 1]
    for key in strays[:_MOST_STRAYS]:
        ((machine, row),) = products[key].rows.items()
        lacking = [name for name, product in wanted.items() if machine not in product.rows]
        for name in get_close_matches(key, lacking[:_MOST_STRAYS], 1):
            yield (
                f"Times!{row.place('Product').address}: {products[key].name!r} has this one row "
                f"and no order; if {wanted[name].name!r} is meant, that now skips the machine"
            )


@dataclass
class Rules:
    """Of changeovers. Families go by `entries.key`, and "" stands for any."""

    families: dict[str, str]  # their names
    times: dict[tuple[int, str, str], float]  # by machine, or -1 for all, from and to
    current: list[str | None]

    def changeovers(self, ordered: list[Product]) -> Changeovers:
        needed = {entries.key(product.family) for product in ordered} | set(self.current)
        keys = sorted(key for key in self.families if key in needed or len(self.families) <= _FEW)
        changeovers.check_size(len(self.current) * len(keys) ** 2)
        spans = {key: slice(at, at + 1) for at, key in enumerate(keys)} | {"": slice(None)}
        tables = np.zeros((len(self.current), len(keys), len(keys)))
        for (machine, before, after), time in sorted(self.times.items(), key=_exactness):
            if before in spans and after in spans:
                fits = np.zeros(tables.shape[1:], bool)
                fits[spans[before], spans[after]] = True
                if not before or not after:
                    np.fill_diagonal(fits, False)
                tables[slice(None) if machine < 0 else machine, fits] = time
        current = [key and self.families[key] for key in self.current]
        return changeovers.labelled(
            tables,
            [self.families[key] for key in keys],
            families=[self.families[entries.key(product.family)] for product in ordered],
            current=current if any(current) else None,
        )


def _exactness(rule: tuple[tuple[int, str, str], float]) -> tuple[int, float]:
    """The last one wins. Of rows that name equally much, that is the longest."""
    (machine, before, after), time = rule
    return (machine >= 0) + bool(before) + bool(after), time


def rules_of(table: Table, line: Line, products: dict[str, Product], seconds: float) -> Rules:
    families = {entries.key(one.family): one.family for one in reversed(products.values())}
    known, names = {key: key for key in families}, sorted(families.values())

    def family(cell: Cell, others: dict[str, str]) -> str:
        if not products:  # the mistake lies elsewhere
            return entries.key(cell)
        return entries.one_of(cell, others | known, "family of the sheet Times", names)

    times: dict[tuple[int, str, str], float] = {}
    rows: dict[tuple[int, str, str], Row] = {}
    for row in table.rows:
        machine = line.number_in(row, may_be_all=True)
        before, after = (
            row.get(end, family, {entries.key(layout.ANY): ""}) for end in ("From", "To")
        )
        time = row.get("Time", entries.number, seconds=seconds)
        if not (machine is None or before is None or after is None or time is None):
            rule = machine, before, after
            first, is_same = rows.setdefault(rule, row), times.setdefault(rule, time) == time
            row.agrees("Time", first, is_same, "{} has another time for the same changeover")
    current = [one.row.get("Set up for", family, {}) if times else None for one in line.machines]
    return Rules(families, times, current)
