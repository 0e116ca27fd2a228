"""What follows the times in a benchmark file: a table of changeovers per machine, or due dates.

Those tables may hold millions of numbers, so they stay text until they are asked for.
"""

import re
from contextlib import suppress
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings
from brils.io.benchmarks.blocks import Block
from brils.io.benchmarks.lines import is_number, numbers_of
from brils.io.uses import Found, Offer
from brils.model import changeovers, checks
from brils.model.changeovers import Changeovers

Rows: TypeAlias = list[tuple[int, str]]  # lines that are not empty, with their numbers

_SETUPS, _DATES = "ssd", "reldue"  # the captions in the files of Ruiz and of Vallada


def offers_below(block: Block, text: str) -> list[Offer]:
    """Empty unless all the rest of the file is such sections."""
    last = block.rows[-1].number
    lines = (line.partition("#")[0].strip() for line in text.split("\n")[last:])
    rows = [(number, line) for number, line in enumerate(lines, last + 1) if line]
    starts = [at for at, (_, line) in enumerate(rows) if line[:7].lower() in (_SETUPS, _DATES)]
    if not starts:
        return [_setups(rows)] if _are_bare_tables(block, rows) else []
    captions = [rows[at][1].lower() for at in starts]
    if starts[0] > 0 or len(set(captions)) < len(captions):
        return []
    ends = [*starts[1:], len(rows)]
    return [
        (_setups if caption == _SETUPS else _dates)(rows[start + 1 : end])
        for caption, start, end in zip(captions, starts, ends, strict=True)
        if end > start + 1
    ]


def _are_bare_tables(block: Block, rows: Rows) -> bool:
    """Below sizes on two lines, also tables that are cut short. Never the next instance."""
    line, n, m, _ = block.sizes
    words = rows[0][1].split() if rows else []
    if len(words) != n or n == len(line.words) or not all(map(is_number, words)):
        return False
    return len(rows) == n * m or (len(line.words) == 1 and len(rows) > n)


def _span(rows: Rows) -> str:
    return f"lines {rows[0][0]} to {rows[-1][0]}"


def _setups(rows: Rows) -> Offer:
    def read(found: Found) -> Changeovers:
        n, m = found.shop.times.shape
        changeovers.check_size(m * n * n)
        captions = [at for at, (_, line) in enumerate(rows) if re.fullmatch("[Mm] ?[0-9]+", line)]
        for table, at in enumerate(captions):
            number, caption = rows[at]
            if at != table * (n + 1) or int(caption[1:]) != int(rows[0][1][1:]) + table:
                raise InputError(
                    f"line {number}: {caption} is out of place: the tables of changeovers come in "
                    f"the machines' order, and each has a row for each of the {n} jobs"
                )
        apart = set(captions)
        table_rows = [row for at, row in enumerate(rows) if at not in apart]
        if len(table_rows) != m * n:
            raise InputError(
                f"{_span(rows)} have {len(table_rows)} rows of changeovers, and {m} square tables "
                f"for {n} jobs need {m * n}"
            )
        times = _matrix(table_rows, n, "changeover").reshape(m, n, n)
        names = found.shop.machine_names
        if captions and (by_number := headings.by_number(list(names))):  # pairs set any route
            times = times[list(map(by_number.index, names))]
        return Changeovers(times)

    return Offer("changeovers", f"the changeovers in {_span(rows)}", read)


def _dates(rows: Rows) -> Offer:
    def read(found: Found) -> list[float | None]:
        if len(rows) != found.shop.n_jobs:
            raise InputError(
                f"{_span(rows)} have {len(rows)} due dates for {found.shop.n_jobs} jobs"
            )
        table = _matrix(rows, 4, "due date", is_signed=True)
        for row in np.flatnonzero((table[:, [0, 2, 3]] != -1).any(axis=1))[:1]:
            raise InputError(
                f"line {rows[row][0]}: only the second value, the due date, can be read, so the "
                "others must be -1"
            )
        return [None if date == -1 else date for date in table[:, 1].tolist()]

    return Offer("due", f"the due dates in {_span(rows)}", read)


def _matrix(rows: Rows, width: int, noun: str, *, is_signed: bool = False) -> NDArray[np.float64]:
    with suppress(ValueError):  # the slow way names the fault
        table = np.loadtxt([line for _, line in rows], ndmin=2)
        if table.shape[1] == width and checks.usable(table).all():
            return table
    found = []
    for number, line in rows:
        if len(words := line.replace(",", ".").split()) != width:
            raise InputError(f"line {number} has {len(words)} numbers, not {width}, for {noun}s")
        found.append(numbers_of(words, number, noun, is_signed=is_signed))
    return np.array(found)
