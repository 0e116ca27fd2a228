"""What a row is, by its words alone."""

import re
from collections.abc import Sequence

from brils.io import headings
from brils.io.cells import PLAIN, Kind, kind_of
from brils.io.roles import OF_MACHINES, Role

_MOST_UNITS = 100  # above which a row is taken for no count of machines


def role_of(label: str, *, is_last: bool = False) -> Role:
    """Of a row above the jobs or below them. Only below is "Max" or "Load" no job's name."""
    heading = headings.of(label)
    if heading.role in OF_MACHINES or (heading.role == Role.SETUP and not heading.subject):
        return heading.role
    is_plural = heading.is_made_of("machine|uom", "id") and label.lower().endswith(("s", "en"))
    if is_plural or label.lower() in ("count", "parallel", "anzahl", "qty", "quantity"):
        return Role.UNITS
    kinds = "capacity|money|remark" + "|mean|load|amount|due|quantity|priority|parallel" * is_last
    is_sum = is_last and heading.is_measure and len(label) > 3  # "Hours"
    return Role.NOTE if is_sum or heading.is_made_of(kinds, "about") else Role.JOB


def fits(cells: list[str], role: Role) -> bool:
    """Whether cells can be what their label says."""
    if role == Role.UNITS:
        counts = [count_in(text) for text in cells if kind_of(text) == Kind.NUMBER]
        return bool(counts) and all(0 < count <= _MOST_UNITS for count in counts)
    if role == Role.CALENDAR:
        return any(re.search(r"[0-9]:[0-9]{2} ?\W ?[0-9]{1,2}:", text) for text in set(cells))
    return role != Role.JOB


def count_in(text: str) -> int:
    """0 unless it is a whole number."""
    number = float(text) if re.fullmatch(PLAIN, text := text.replace(",", "."), re.I) else 0.0
    return int(number) if number.is_integer() else 0


def are_time_units(texts: Sequence[str]) -> bool:
    """Such as "min" and "s/pc". The likes of "pcs" and "Unit" may stand among them."""
    filled = [text.strip("()[]") for text in texts if text.strip("-")]
    return any(map(headings.measure_in, filled[:50])) and all(
        headings.measure_in(text) or headings.of(text).is_made_of("uom|piece|physical|date", "time")
        for text in filled
    )


def are_measures(texts: list[str]) -> bool:
    """Whether a row of headings tells of times alone, and needs another to say whose they are."""
    parts = [headings.of(text) for text in texts if text]
    is_split = not texts[0] and any(part.is_measure for part in parts)
    return are_time_units(texts) or (is_split and all(one.role != Role.UNKNOWN for one in parts))


def is_faulty_job(titles: list[str], texts: list[str]) -> bool:
    """Whether a row of text is a job with faulty times, and no header, subtitle or note."""
    corner, *cells = [text for title, text in zip(titles, texts, strict=True) if title or text]
    is_heading = texts == titles or headings.is_corner(corner) or are_time_units(cells)
    return all((corner, *cells)) and not is_heading and role_of(corner, is_last=True) == Role.JOB
