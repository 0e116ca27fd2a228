"""What the template is filled with: a made-up maker of steel furniture, in minutes."""

from datetime import date, datetime, time
from typing import Any

from brils.io.plant import layout
from brils.io.plant.layout import ALL, ANY

_MACHINES = [
    (1, "Laser", 1, 180, 15, 300, "yes", None),
    (2, "Press brake", 2, 240, 15, None, "yes", None),
    (3, "Welding", 2, 180, 15, None, "yes", None),
    (4, "Powder coat", 1, 240, 15, 360, "no", "Textured"),
    (5, "Assembly", 3, None, 15, None, "yes", None),
]
_PRODUCTS = {  # the coating, and at each machine the times per piece and per order
    "Locker": ("Textured", (3, 10), (6, 20), (5, 10), (2.5, 20), (12, 10)),
    "Shelf": ("Textured", (0.4, 10), (0.8, 15), None, (0.4, 20), None),
    "Tool cabinet": ("Gloss", (4, 10), (8, 25), (9, 15), (3, 20), (20, 15)),
    "Workbench": ("Gloss", (3, 10), None, (14, 20), (4, 20), (10, 10)),
    "Medicine cabinet": ("Hygienic", (1.5, 10), (4, 20), (3, 10), (1.5, 20), (6, 10)),
    "Mailbox": ("Outdoor", (1, 10), (2.5, 15), (2, 10), (1, 20), (3, 5)),
}


def _march(day: int, hour: int = 0) -> date:
    return datetime(2027, 3, day, hour) if hour else date(2027, 3, day)


ROWS: dict[layout.Sheet, list[tuple[Any, ...]]] = {
    layout.PLAN: [
        (setting, value, meaning)
        for (setting, meaning), value in zip(
            layout.SETTINGS.items(),
            (_march(1, 6), "minutes", "buffered", f"{layout.FORMAT} {layout.FORMAT_VERSION}"),
            strict=True,
        )
    ],
    layout.ORDERS: [
        ("A-101", "Locker", 40, _march(3), None, None, "Sports hall"),
        ("A-102", "Mailbox", 60, _march(4), None, None, "Housing trust"),
        ("A-103", "Workbench", 12, _march(2), None, None, "Trade school"),
        ("A-104", "Shelf", 250, None, None, None, "Stock"),
        ("A-105", "Medicine cabinet", 30, _march(2, 12), 3, None, "Hospital", "Collected at noon"),
        ("A-106", "Tool cabinet", 18, _march(3), None, None, "Bus depot"),
        ("A-107", "Locker", 24, _march(2), 2, None, "Fire station"),
        ("A-108", "Mailbox", 90, _march(5), None, None, "Web shop"),
        ("A-109", "Shelf", 120, _march(1), None, None, "City archive"),
        ("A-110", "Tool cabinet", 10, _march(2), None, None, "Car dealer"),
        ("A-111", "Locker", 32, _march(4), None, _march(1, 12), "Gym", "Steel comes at noon"),
        ("A-112", "Workbench", 20, _march(4), None, None, "Wholesaler"),
        ("A-113", "Locker", 16, _march(3, 12), None, None, "Swimming pool"),
        ("A-114", "Shelf", 180, _march(3), None, None, "Wholesaler"),
        ("A-115", "Mailbox", 36, _march(2), 2, None, "Building site", "Fitters are booked"),
        ("A-116", "Medicine cabinet", 20, _march(3), None, None, "Dental clinic"),
    ],
    layout.TIMES: [
        (product, machine[1], *times, coating)
        for product, (coating, *by_machine) in _PRODUCTS.items()
        for machine, times in zip(_MACHINES, by_machine, strict=True)
        if times
    ],
    layout.MACHINES: list(_MACHINES),
    layout.CHANGEOVERS: [
        ("Powder coat", ANY, ANY, 20),
        ("Powder coat", ANY, "Hygienic", 35),
        ("Powder coat", "Outdoor", "Hygienic", 50),
    ],
    layout.SHIFTS: [
        (ALL, "Mon-Fri", time(6), time(14)),
        (ALL, "Mon-Fri", time(14, 30), time(22)),
        ("Assembly", "Mon-Fri", time(7), time(12)),
        ("Assembly", "Mon-Fri", time(12, 30), time(17)),
    ],
    layout.DOWNTIME: [("Laser", _march(2, 6), _march(2, 8), "Service")],
    layout.HOLIDAYS: [(_march(26), _march(29), "Easter")],
}
