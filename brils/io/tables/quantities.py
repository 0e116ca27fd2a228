"""Whether times are per piece or a whole job's, and how many pieces there are."""

import re

import numpy as np

from brils.errors import InputError
from brils.io import headings
from brils.io.grid import Floats, Indices
from brils.io.headings import RATE, WHOLE_JOB, Measure
from brils.io.roles import Role, flag
from brils.io.tables import values
from brils.io.tables.table import Column, Table
from brils.model import frames

_FAR_MORE = 3  # times the usual time, from which whole numbers may rather count pieces
_SIGNS = re.compile(r"[(\[].*/|\s[x\u00d7] ?[0-9]{2}|[0-9]{2} ?[x\u00d7]\s")  # "(a/b)", "Cap x 50"


def settle(table: Table, captions: list[str]) -> None:
    """From the titles and notes too. The quantity may have passed for a machine until now."""
    said = next(filter(None, map(_of_caption, captions)), Measure())
    quantity = _quantity(table, said)
    table.timed = [column for column in table.timed if column is not quantity]
    are_cycles = any(one.has("cycle") and one.has("time") for one in map(headings.of, captions))
    for column in table.timed:
        own, heading = column.measure, column.heading
        is_cycle = are_cycles or (
            heading.has("cycle") and (heading.has("time") or len(table.timed) == 1)
        )
        if column.role == Role.RATE:
            own = own._replace(pieces=RATE)
        elif said.pieces and not own.pieces:
            column.role = {RATE: Role.RATE, WHOLE_JOB: Role.TIME}.get(said.pieces, Role.PER_PIECE)
            own = said._replace(seconds=own.seconds)
            table.request.notes.append(f"by a title or note, the numbers are read as {column.role}")
        elif quantity and not own.pieces and (is_cycle or table.having(Role.BASE)):
            column.role, own = Role.PER_PIECE, own._replace(pieces=1)
            if is_cycle:
                column.doubt("a time per piece", "it is the whole job's", Role.TIME)
        column.measure = own._replace(seconds=own.seconds or said.seconds)
    if table.request.use.is_all and not (quantity or all(c.measure.pieces for c in table.timed)):
        _tell_signs(table, captions)


def of_rows(column: Column, jobs: Indices, needs: Floats) -> Floats:
    """[row, timed column]. A row that has no quantity has its job's, and must if it `needs` one."""
    cells = values.as_counts(column.cells)
    numbers = values.amounts(cells, column.role, column.table.request) * _scales(column)
    is_given, rows = cells.filled[:, 0], np.arange(cells.height)
    first = np.full(jobs.max() + 1, -1)
    owners, at = np.unique(jobs[is_given], return_index=True)
    first[owners] = rows[is_given][at]
    source = np.where(is_given, rows, first[jobs])
    for row in np.flatnonzero(needs.any(axis=1) & (source < 0))[:1]:
        raise InputError(f"{cells.place(row, 0)}: the quantity is missing")
    return numbers[source]


def _scales(column: Column) -> Floats:
    """From what a quantity is in to what each time is for: 1000 from "6 t" to "kg/h"."""
    suffixes = [text.lstrip("0123456789.,' ")[:20] for text in column.texts]
    for unit in column.table.columns[column.at + 1 : column.at + 2]:
        if unit.heading.is_made_of("uom", "base"):
            suffixes = [own or text[:20] for own, text in zip(suffixes, unit.texts, strict=True)]
    words, rows = np.unique(suffixes, return_inverse=True)
    things = [timed.measure.counted for timed in column.table.timed]
    ratios = [[_ratio(f"{word} {column.title}", thing) for thing in things] for word in words]
    return np.array(ratios)[rows]


def _ratio(text: str, thing: str) -> float:
    """A quantity that names no size is in pieces, or in the time's own kilograms or metres."""
    words = _words(text)
    for kind, sizes in frames.lexicon()["sizes"].items():
        own = next((sizes[word] for word in words if word in sizes), None)
        if (own or thing in sizes) if kind == "pieces" else (own and thing in sizes):
            return float((own or 1) / sizes.get(thing, 1))
    return 1


def _words(text: str) -> list[str]:
    """With "m2", and the "000" of a quantity in thousands."""
    return re.findall(r"[^\W\d_]+2?|000", frames.folded(text))


def _of_caption(text: str) -> Measure | None:
    """Such as "All times in minutes per piece", but not "Shift: 8 hours"."""
    for part in re.split(r"[;,:.] | [-\u2013] ", text[:400]):
        heading = headings.of(part)
        measure = heading.measure
        if re.search(r"(?<!per )(?<!/)\b[0-9]+ ?(s|min|h)", part) or heading.has("money setup"):
            continue
        if all(measure[:2]) or (any(measure) and (heading.has("time") or heading.is_measure)):
            return measure
    return None


def _quantity(table: Table, said: Measure) -> Column | None:
    """It leaves at most one column with that role: "Sheets" if the times are per sheet."""
    measures = [said, *(column.measure for column in table.timed)]
    things = {measure.counted for measure in measures if measure.pieces} - {""}
    is_by_piece = said.pieces not in (0, WHOLE_JOB) or any(c.role != Role.TIME for c in table.timed)
    counted = [column for column in table.columns if things and _counts(column, things)]
    named = [column for column in table.having(Role.QUANTITY) if column.cells.filled.any()]
    options = sorted(
        dict.fromkeys(named + counted[:1]),
        key=lambda one: (not one.key, one not in counted, not one.heading.has("quantity")),
    )
    if is_by_piece and not options:
        plain = list(filter(_are_counts, table.having(Role.UNKNOWN, Role.TIME)))
        if said.pieces:  # then the machines name no measure either
            largest = table.figures[:, [column.at for column in table.timed]].max(axis=0)
            plain = [c for c in plain if c not in table.timed or frames.dwarfs(c.figures, largest)]
        if len(plain) == 1:
            options = plain
            plain[0].doubt("the quantity", "it is none", Role.NOTE)
    for column in table.having(Role.QUANTITY):
        column.role, column.why = Role.NOTE, "another column is read in its place"
    if not options or table.timed == options[:1]:
        return None
    if is_by_piece and len(options) > 1 and options[0].key is None:
        table.request.notes.append(
            f"the quantities are those of {options[0].place}; for {options[1].place}, give "
            + flag(options[1].handle, Role.QUANTITY)
        )
    options[0].role = Role.QUANTITY
    return options[0]


def _counts(column: Column, things: set[str]) -> bool:
    """By its heading, or as "300 cases" does. The plural of "loaf" has three of its letters."""
    if column is column.table.names or column.key or any(column.measure):
        return False
    first = column.cells.label(0)
    words = _words(f"{column.title} {first * first[:1].isdigit()}")
    is_named = any(
        word.startswith(thing[: max(len(thing) - 1, 3)]) and len(word) <= len(thing) + 3
        for word in words
        for thing in things
    )
    return is_named and bool(values.as_counts(column.cells).numbers.any())


def _are_counts(column: Column) -> bool:
    """Whether it has whole numbers, and nothing says what they are."""
    if column is column.table.names or column.key or any(column.measure):
        return False
    cells = values.as_counts(column.cells)
    figures = values.figures(cells)
    return bool(2 * cells.numbers.sum() > cells.height and (figures == np.rint(figures)).all())


def _stands_out(column: Column) -> bool:
    """Whether whole numbers are unlike the times: left out, or a plural, rounder or larger."""
    timed = column.table.timed
    if column not in timed:
        return not column.heading.has("id money outcome date")
    others = [other for other in timed if other is not column]
    if not others or column not in (timed[0], timed[-1]) or headings.stem(column.title):
        return False
    times = column.table.figures[:, [other.at for other in others]]
    is_plural = [bool(re.search("[^su]s$", one.title)) for one in (column, *others)]
    return bool(
        (is_plural[0] and not all(is_plural))
        or 2 * (times % 1).any(axis=0).sum() > len(others)
        or column.figures.mean() > _FAR_MORE * times.mean()
    )


def _tell_signs(table: Table, captions: list[str]) -> None:
    """Times that are per piece make a wrong plan that looks right, so any sign of it is told."""
    columns = [*table.having(Role.NOTE, Role.UNKNOWN), *table.timed]
    texts = [*captions, *(column.title for column in columns)]
    texts += [aside.cells.label(0) for aside in table.asides[:20]]
    texts += table.names.texts[:20] if table.names else []
    said = (one for one in texts if headings.of(one).has("counting") or _SIGNS.search(one[:200]))
    if column := next((one for one in columns if _stands_out(one) and _are_counts(one)), None):
        table.request.notes.append(
            f"the times are read as those of whole jobs; if they are per piece, and {column.place} "
            f"counts the pieces, give {flag(column.handle, Role.QUANTITY)} --use all,quantity"
        )
    elif text := next(said, None):
        table.request.notes.append(
            f"the times are read as those of whole jobs, though the table says {text[:60]!r}; "
            "if they are per piece, add a column 'Quantity', and give --use all,quantity"
        )
