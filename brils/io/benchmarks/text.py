"""The layouts of the literature: the numbers of jobs and machines, and then rows of times.

The rows are told apart by their count and their length: one per machine, one per job, or one per
job with pairs of machine and time. A file may hold many such blocks.
"""

import re
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError, TooLarge
from brils.io import headings
from brils.io.benchmarks.blocks import (
    MOST_EXTRAS,
    Block,
    Sizes,
    are_counts,
    block_below,
    blocks_from,
    has_index,
    shapes_of,
    sizes_at,
)
from brils.io.benchmarks.lines import Line, lines_of, numbers_of
from brils.io.benchmarks.sections import offers_below
from brils.io.request import JOB_SHOP, Request, own_names
from brils.io.uses import Found, Offer
from brils.model.instance import MAX_JOBS, Instance, check_size

_MOST_INSTANCES = 10_000
_MOST_PROSE = 2000  # lines, within which the first times must come


def parse(text: str, request: Request) -> list[Found] | None:
    """None if the text is rather a table."""
    head = text[:1_000_000].split("\n", _MOST_PROSE)[:_MOST_PROSE]
    opening = list(islice(lines_of("\n".join(head)), 12))
    start = next((i for i in range(min(len(opening), MOST_EXTRAS)) if not _is_fact(opening[i])), 0)
    if (sizes := sizes_at(opening, start)) is None or _is_table(text, opening, sizes):
        return None
    if len({len(line.words) for line in opening}) == 1 and not sizes.line.label:
        if not _fits_exactly(text, sizes):
            return None
        if len(sizes.line.words) == 2:
            request.notes.append(f"line {sizes.line.number} is read as the sizes, not as times")
    check_size(*sorted(sizes[1:3], reverse=True))
    first = block_below(_first_lines(text, sizes), sizes)
    if first and (sections := offers_below(first, text)):
        blocks = [first]
    else:
        sections, lines = [], list(lines_of(text))
        blocks = list(islice(blocks_from(lines, start, request), _MOST_INSTANCES + 1))
    if len(blocks) > _MOST_INSTANCES:
        raise TooLarge(f"the file has more instances than the limit of {_MOST_INSTANCES:,}")
    instances = []
    for number, block in enumerate(blocks, 1):
        named = re.findall(r"^\W*instance +(\S+) *$", block.sizes.line.prose, re.I | re.M)
        name = named[-1] if named else request.name + f"-{number}" * (len(blocks) > 1)
        offers = sections + ([_due_dates(block.due)] if block.due else [])
        own = replace(request, notes=[])
        offers += _extras(block, own)
        shop = _instance(block, name, bool(offers), own)
        instances.append(Found(shop, offers, warnings=own.notes))
    return instances


def _first_lines(text: str, sizes: Sizes) -> list[Line]:
    """Enough for the first block."""
    return list(
        islice(lines_of(text), sizes.end + min(max(sizes[1:3]), MAX_JOBS) + MOST_EXTRAS + 1)
    )


def _due_dates(line: Line) -> Offer:
    def read(_: Found) -> NDArray[np.float64]:
        return numbers_of(line.words, line.number, "due date", is_signed=True)

    return Offer("due", f"the due dates in line {line.number}", read)


def _extras(block: Block, request: Request) -> list[Offer]:
    """Seeds and bounds go unmentioned."""
    line, _, n_machines, _ = block.sizes
    offers = []
    for extra in [line._replace(words=line.words[2:]), *block.extras]:
        if extra.words and are_counts(extra.words):
            if len(extra.words) == n_machines and extra.number != line.number:
                offers.append(_units(extra))
            else:
                request.notes.append(
                    f"left out {' '.join(extra.words)} in line {extra.number}: if it counts "
                    "factories, the plan is for one"
                )
    if block.trailing:
        request.notes.append(f"left out the numbers after the times, in lines {block.trailing}")
    return offers


def _units(line: Line) -> Offer:
    place = f"the machines per stage in line {line.number}"
    return Offer("units", place, lambda _: list(map(int, line.words)))


def _is_fact(line: Line) -> bool:
    """Such as "seed: 12345"."""
    return bool(line.label) and len(line.words) == 1


def _is_table(text: str, opening: list[Line], sizes: Sizes) -> bool:
    """Whether what look like sizes are a title above a CSV, or a row below tabbed headings."""
    below = [line for line in text[:10_000].split("\n")[sizes.line.number :] if line.strip()]
    if len(opening) == sizes.end or any(
        re.match(r"[^#]*(\w *[;|] *\w|,.*[0-9],)", row) for row in below[:1]
    ):
        return True
    above = sizes.line.prose.strip("\n").rpartition("\n")[2].split("\t")
    is_caption = above[0].startswith("#") or "machines" in above[-1].lower()
    return len(above) == len(opening[-1].words) > 1 and not is_caption


def _fits_exactly(text: str, sizes: Sizes) -> bool:
    """Sizes that are as long as the rows below may as well be a bare matrix's first row."""
    lines = _first_lines(text, sizes)
    block = block_below(lines, sizes) if len(sizes.line.words) in (2, 5) else None
    if block is None or block.rows[0] is not lines[sizes.end]:
        return False
    return block.end == len(lines) or lines[block.end].follows_gap


def _instance(block: Block, name: str, has_fields: bool, request: Request) -> Instance:
    sizes, rows = block.sizes, block.rows
    table = np.array([numbers_of(row.words, row.number) for row in rows])
    if table.shape not in shapes_of(sizes)[:2]:
        is_paired = table.shape == (sizes.first, 2 * sizes.second)
        if is_paired and not (table.shape[1] == sizes.second + 1 and has_index(rows)):
            return _from_pairs(table, rows, name)
        table = table[:, 1:]
    if has_fields and request.jobs_in is None:  # their sets have the jobs first, and in rows
        by_job = table.shape == sizes[1:3]
    else:
        by_job = _jobs_in(block, table.shape, request) == "rows"
    labels = [row.label for row in rows]
    names = None
    if all(labels):
        kind = "job" if by_job else "machine"
        names = own_names(labels, kind, lambda row: f"line {rows[row].number}", request)
    if by_job:
        return Instance(table, job_names=names, name=name)
    return Instance(table.T, machine_names=names, name=name)


def _from_pairs(table: NDArray[np.float64], rows: list[Line], name: str) -> Instance:
    routes, route = table[:, ::2], table[0, ::2]
    first = int(route.min() > 0)
    for row in np.flatnonzero((np.sort(routes) != np.arange(len(route)) + first).any(axis=1))[:1]:
        raise InputError(
            f"line {rows[row].number} has two numbers for each machine, but they are "
            "no pairs of machine and time"
        )
    for row in np.flatnonzero((routes != route).any(axis=1))[:1]:
        raise InputError(
            f"line {rows[row].number} has another route than line {rows[0].number}: {JOB_SHOP}"
        )
    names = [f"M{int(machine) - first + 1}" for machine in route]
    return Instance(table[:, 1::2], machine_names=names, name=name)


def _jobs_in(block: Block, shape: tuple[int, ...], request: Request) -> str:
    """Sizes are jobs and then machines, but some files have them the other way round."""
    if request.jobs_in is not None:
        return request.jobs_in
    (line, a, b, _), row = block.sizes, block.rows[0]
    if kind := headings.numbered_kind(row.label):
        return "rows" if kind == "job" else "columns"
    caption = line.prose.rstrip().rpartition("\n")[2].lower()
    named = ["job"] if line.label else re.findall("job|machine", caption)
    if named[:2] == ["machine", "job"]:
        a, b = b, a
    if a != b and (shape == (b, a) or a > b or line.label or len(set(named)) == 2):
        return "rows" if shape == (a, b) else "columns"
    if a == b and re.search(r"\bm(achine)? ?[01]\b.*\bm(achine)? ?2\b", row.prose, re.I):
        return "rows"
    if not (a == b and (len(line.words) == 5 or "processing times" in row.prose)):
        request.notes.append(
            f"line {line.number} ({a} {b}) leaves open what a row is: each is read as a machine, "
            "as in Taillard's files; if it is a job, give --jobs-in rows"
        )
    return "columns"
