"""The sheet Orders."""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils.io import headings
from brils.io.cells import Cell, Minutes, as_text
from brils.io.grid import letters
from brils.io.plant import entries
from brils.io.plant.products import Product
from brils.io.plant.rows import Place, Row, Table
from brils.io.plant.unseen import Fault
from brils.io.roles import Role


class Order(NamedTuple):
    name: str
    product: Product
    quantity: float
    due: date | None
    priority: float | None
    release: date | None
    row: Row

    @property
    def times(self) -> NDArray[np.float64]:
        per_piece, per_order = self.product.times
        return np.asarray(self.quantity * per_piece + per_order)


def orders_of(table: Table, products: dict[str, Product]) -> list[Order]:
    names = [product.name for product in products.values()]
    rows = list(filter(_is_order, table.rows))
    named: dict[str, Row] = {}
    orders = []
    for row in rows:
        if (name := row.get("Order", as_text)) is not None:
            first = named.setdefault(name, row)
            row.agrees("Order", first, first is row, "{} has that name too")
        product = None
        if products:  # or else the mistake lies elsewhere
            product = row.get(
                "Product", entries.one_of, products, "product of the sheet Times", names
            )
        quantity = row.get("Quantity", entries.number, positive=True)
        due, release = (row.get(heading, entries.moment) for heading in ("Due", "Release"))
        priority = row.get("Priority", entries.number)
        if name and product and quantity:
            orders.append(Order(name, product, quantity, due, priority, release, row))
    if table.is_usable and not rows:
        table.mistakes.add(Place(table.sheet.name), "it lists no order")
    return orders


def _is_order(row: Row) -> bool:
    """A total is none, and nor is a row to which only some formulas reach."""
    name, product, quantity = (row[heading] for heading in ("Order", "Product", "Quantity"))
    if product == "" and headings.of(as_text(name)).role == Role.SUBTOTAL:
        return False
    return bool(name or product or quantity)


def notes_of(table: Table, orders: list[Order]) -> dict[str, tuple[str, ...]]:
    """What the floor wants to see beside each order, and all columns that planning does not use."""
    notes = {
        "Product": tuple(order.product.name for order in orders),
        "Quantity": tuple(as_text(order.quantity) for order in orders),
    }
    for at, heading in table.others.items():
        texts = tuple(_note(order.row.cells.get(at, "")) for order in orders)
        if any(texts):
            is_fit = heading and heading not in notes
            notes[heading if is_fit else f"{heading} column {letters(at)}".strip()] = texts
    return notes


def _note(cell: Cell) -> str:
    if isinstance(cell, Minutes):
        return "{}:{:02}".format(*divmod(round(cell.count), 60))
    return "" if isinstance(cell, Fault) else as_text(cell)
