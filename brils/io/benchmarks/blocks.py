"""Finds a benchmark file's blocks: the numbers of jobs and machines, and rows that fit them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from brils.errors import InputError
from brils.io import headings
from brils.io.benchmarks.lines import Line, is_number
from brils.io.request import JOB_SHOP, Request

MOST_EXTRAS = 4  # lines of seeds and bounds below the sizes


class Sizes(NamedTuple):
    line: Line
    first: int
    second: int
    end: int  # the index of the next line


class Block(NamedTuple):
    sizes: Sizes
    rows: list[Line]
    end: int
    due: Line | None = None
    extras: Sequence[Line] = ()  # between the sizes and the rows
    trailing: str = ""  # the lines of numbers after it


def sizes_at(lines: list[Line], index: int) -> Sizes | None:
    """On one line, perhaps with a seed and bounds, or on two."""
    for count in 1, 2:
        taken = lines[index : index + count]
        words = [word for line in taken for word in line.words]
        if (
            len(taken) == count
            and 2 <= len(words) <= (6 if count == 1 else 2)
            and all(re.fullmatch("[0-9]{1,12}", word) for word in words[:2])
            and taken[0].label in ("", "sizes")
            and min(map(int, words[:2])) > 0
        ):
            return Sizes(taken[0], int(words[0]), int(words[1]), index + count)
    return None


def blocks_from(lines: list[Line], index: int, request: Request) -> Iterator[Block]:
    sizes = sizes_at(lines, index)
    assert sizes is not None
    block: Block | None = block_below(lines, sizes) or _unwrapped(lines, sizes, request)
    while block is not None:
        last, index, block = block, block.end, None
        while index < len(lines) and block is None:
            line = lines[index]
            if (sizes := sizes_at(lines, index)) and (index == last.end or line.follows_gap):
                block = block_below(lines, sizes)
                if block is None and _is_headed_alike(lines, sizes, last):
                    raise _misfit(lines, sizes)
            if block is None:
                _check_trailing(lines, index, last)
                index += 1
        if index > last.end:
            last = last._replace(trailing=f"{lines[last.end].number} to {lines[index - 1].number}")
        yield last


def shapes_of(sizes: Sizes) -> list[tuple[int, int]]:
    """Rows and their length: by machine, by job, in pairs, and the first two with an index."""
    _, a, b, _ = sizes
    return [(b, a), (a, b), (a, 2 * b), (a, b + 1), (b, a + 1)]


def block_below(lines: list[Line], sizes: Sizes) -> Block | None:
    """The rows that fit the sizes: of several shapes, the one that takes most."""
    if block := _below_lead(lines, sizes):
        return block
    shapes = shapes_of(sizes)
    for start in range(sizes.end, min(sizes.end + MOST_EXTRAS + 1, len(lines))):
        width = len(lines[start].words)
        for height in sorted(
            {height for height, length in shapes if length == width}, reverse=True
        ):
            rows = lines[start : start + height]
            is_whole = len(rows) == height and all(len(row.words) == width for row in rows)
            if is_whole and ((height, width) in shapes[:3] or has_index(rows)):
                return Block(sizes, rows, start + height, extras=lines[sizes.end : start])
        if width > 3:
            break
    return None


def _below_lead(lines: list[Line], sizes: Sizes) -> Block | None:
    """A row of due dates or of machines per stage, and then a row per job."""
    line, n, m, start = sizes
    end = start + 1 + n
    if end > len(lines) or any(len(row.words) != m for row in lines[start + 1 : end]):
        return None
    lead, *rows = lines[start:end]
    is_terse, goes_on = (
        len(line.words) == 1,
        [len(row.words) for row in lines[end : end + 1]] == [m],
    )
    if len(lead.words) == n > (1 if is_terse else 3):  # fewer may be a seed and bounds
        largest = [max(map(float, filter(is_number, row.words))) for row in (lead, *rows)]
        if n != m or (is_terse and not goes_on and largest[0] > max(largest[1:])):
            return Block(sizes, rows, end, lead)
    is_job = not is_terse and any(are_counts(row.words) for row in rows)  # perhaps, one too many
    if len(lead.words) == m > 1 and are_counts(lead.words) and not is_job:
        return (
            None
            if goes_on and not lines[end].follows_gap
            else Block(sizes, rows, end, None, [lead])
        )
    return None


def are_counts(words: list[str]) -> bool:
    """Too small for seeds and bounds."""
    return all(re.fullmatch("[1-9]|10", word) for word in words)


def has_index(rows: list[Line]) -> bool:
    return rows[0].words[0] in ("0", "1") and headings.count_up([row.words[0] for row in rows])


def _unwrapped(lines: list[Line], sizes: Sizes, request: Request) -> Block:
    """Rows that are wrapped, or run together, have lost their shape, so the caller must give it."""
    words = [word for line in lines[sizes.end :] for word in line.words]
    if len(words) != sizes.first * sizes.second:
        raise _misfit(lines, sizes)
    if request.jobs_in is None:
        raise InputError(
            f"the {len(words)} times after line {sizes.line.number} are not in rows of a job or a "
            "machine: give --jobs-in rows if they go job by job, or --jobs-in columns"
        )
    width = sizes.second if request.jobs_in == "rows" else sizes.first
    rows = [
        lines[sizes.end]._replace(words=words[i : i + width]) for i in range(0, len(words), width)
    ]
    return Block(sizes, rows, len(lines))


def _misfit(lines: list[Line], sizes: Sizes) -> InputError:
    announced = f"line {sizes.line.number} announces {sizes.first} jobs and {sizes.second} machines"
    rest = lines[sizes.end :]
    for start, line in enumerate(rest[: MOST_EXTRAS + 1]):
        for height, width in shapes_of(sizes)[:3]:
            if len(line.words) == width:
                rows = rest[start : start + height]
                for row in (row for row in rows if len(row.words) != width):
                    return InputError(
                        f"line {row.number} has {len(row.words)} numbers, not {width}: {announced}"
                    )
                return InputError(f"{announced}, but only {len(rows)} of {height} rows follow")
    found = f"line {rest[0].number} has {len(rest[0].words)} numbers" if rest else "no times follow"
    return InputError(f"{announced}, but {found}")


def _is_headed_alike(lines: list[Line], sizes: Sizes, last: Block) -> bool:
    """Whether these are the sizes of another instance, which must then be whole."""
    following = [len(line.words) for line in lines[sizes.end : sizes.end + 1]]
    return len(sizes.line.words) == len(last.sizes.line.words) and (
        sizes[1:3] == last.sizes[1:3]
        or any(width in following for _, width in shapes_of(sizes)[:3] if width > 2)
    )


def _check_trailing(lines: list[Line], index: int, last: Block) -> None:
    line = lines[index]
    if (
        index == last.end
        and not line.follows_gap
        and len(line.words) == len(last.rows[0].words)
        and bool(line.label) == bool(last.rows[0].label)
    ):
        raise InputError(
            f"line {line.number}: more rows follow than line {last.sizes.line.number} announces"
        )
    if re.search(r"^\W*machines\W*\Z", line.prose, re.I | re.M):  # Taillard's job shops
        routes = {tuple(row.words) for row in lines[index : index + len(last.rows)]}
        if len(routes) > 1:
            raise InputError(f"line {line.number} starts each job's own route: {JOB_SHOP}")
