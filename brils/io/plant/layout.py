"""The sheets and their columns: what the writer lays out, and the reader looks for."""

from enum import Enum, auto
from typing import NamedTuple

FORMAT, FORMAT_VERSION = "brils plant", 1
ALL, ANY = "All", "Any"  # in place of a machine, and of a family


class Kind(Enum):
    """What a column holds. It decides how its cells look, and what they offer."""

    TEXT, NUMBER, COUNT, DATE, TIME_OF_DAY, YES_OR_NO = (auto() for _ in range(6))
    PRODUCT, MACHINE, MACHINES, SHARED, NOTE = (auto() for _ in range(5))


class Column(NamedTuple):
    heading: str
    kind: Kind
    width: int
    hint: str
    is_needed: bool = False


class Sheet(NamedTuple):
    name: str
    purpose: str
    columns: tuple[Column, ...]
    is_needed: bool = False


_WHICH_MACHINE = Column("Machine", Kind.MACHINES, 18, f"Its name, or {ALL}", True)

PLAN = Sheet(
    "Plan",
    "Put your plant in place of the example. Columns with a dark heading need a value.",
    (
        Column("Setting", Kind.TEXT, 14, "", True),
        Column("Value", Kind.TEXT, 24, "", True),
        Column("Meaning", Kind.NOTE, 80, ""),
    ),
    True,
)
SETTINGS = {
    "Start": "When the plan begins. Empty: at the next quarter hour",
    "Time unit": "Of all times in this workbook: seconds, minutes, hours or days",
    "Flow": "buffered: orders may wait between machines. Otherwise blocking, or no-wait",
    "Format": "Tells brils how to read this workbook. Leave it as it is",
}
ORDERS = Sheet(
    "Orders",
    "A row for each order. Columns that you add are carried into the plan as notes.",
    (
        Column("Order", Kind.TEXT, 13, "A name of its own", True),
        Column("Product", Kind.PRODUCT, 20, "As on the sheet Times", True),
        Column("Quantity", Kind.NUMBER, 12, "Pieces", True),
        Column("Due", Kind.DATE, 23, "A date alone is the end of that day. Empty: none"),
        Column("Priority", Kind.NUMBER, 16, "At 2, lateness counts double. Empty: 1"),
        Column("Release", Kind.DATE, 23, "It starts no earlier. Empty: at once"),
        Column("Customer", Kind.NOTE, 20, ""),
        Column("Notes", Kind.NOTE, 32, ""),
    ),
    True,
)
TIMES = Sheet(
    "Times",
    "A row for each machine that a product needs. An order takes quantity x per piece + per order.",
    (
        Column("Product", Kind.TEXT, 22, "Its name", True),
        Column("Machine", Kind.MACHINE, 20, "As on the sheet Machines", True),
        Column("Per piece", Kind.NUMBER, 16, "In the time unit of the sheet Plan"),
        Column("Per order", Kind.NUMBER, 16, "Once, whatever the quantity"),
        Column("Family", Kind.TEXT, 26, "What changeovers go by. Empty: the product itself"),
    ),
    True,
)
MACHINES = Sheet(
    "Machines",
    "A row for each step of the line. Orders pass the steps that they need, in turn.",
    (
        Column("Step", Kind.NUMBER, 9, "Lowest first", True),
        Column("Machine", Kind.TEXT, 18, "Its name", True),
        Column("Units", Kind.COUNT, 15, "Identical ones side by side. Empty: 1"),
        Column("Tau", Kind.NUMBER, 20, "A longer run risks a failure. Empty: no risk"),
        Column(
            "Min break",
            Kind.SHARED,
            24,
            "The shortest stop that is a rest. One value for ALL machines",
        ),
        Column("Max run", Kind.NUMBER, 20, "The longest run without a rest. Empty: no limit"),
        Column("May pause", Kind.YES_OR_NO, 21, "May work stop halfway when it closes? Empty: yes"),
        Column("Set up for", Kind.TEXT, 18, "The family at the start. Empty: whichever is first"),
    ),
    True,
)
CHANGEOVERS = Sheet(
    "Changeovers",
    "Optional. The time from one family to another. Of the rows that fit, the most exact counts.",
    (
        _WHICH_MACHINE,
        Column("From", Kind.TEXT, 22, f"A family, or {ANY}", True),
        Column("To", Kind.TEXT, 22, f"A family, or {ANY} other", True),
        Column("Time", Kind.NUMBER, 18, "In the time unit of the sheet Plan", True),
    ),
)
SHIFTS = Sheet(
    "Shifts",
    f"Optional. A machine works its own rows, or else those for {ALL}, or else day and night.",
    (
        _WHICH_MACHINE,
        Column("Days", Kind.TEXT, 24, "Mon-Fri, or Sat, or Mon, Wed", True),
        Column("From", Kind.TIME_OF_DAY, 20, "For a lunch break, use two rows", True),
        Column("To", Kind.TIME_OF_DAY, 22, "A night shift ends on the next day", True),
    ),
)
DOWNTIME = Sheet(
    "Downtime",
    "Optional. When a machine is closed in spite of its shifts, with all its units.",
    (
        _WHICH_MACHINE,
        Column("From", Kind.DATE, 23, "A date, with or without a time", True),
        Column(
            "To", Kind.DATE, 26, "A date alone includes that day. Empty: to the end of the first"
        ),
        Column("Reason", Kind.NOTE, 32, ""),
    ),
)
HOLIDAYS = Sheet(
    "Holidays",
    "Optional. Days on which no shift begins.",
    (
        Column("First day", Kind.DATE, 20, "A date", True),
        Column("Last day", Kind.DATE, 20, "Empty: one day"),
        Column("Name", Kind.NOTE, 32, ""),
    ),
)
SHEETS = PLAN, ORDERS, TIMES, MACHINES, CHANGEOVERS, SHIFTS, DOWNTIME, HOLIDAYS
