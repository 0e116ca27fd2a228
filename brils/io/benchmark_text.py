"""Taillard's layouts: "jobs machines [seed upper lower]", then a row of times per machine.

A file may hold several such blocks, and lines of prose between their parts.
"""

import re
from collections.abc import Iterator
from itertools import islice

from brils.errors import InputError
from brils.io.text import is_number, to_time
from brils.model.instance import Instance, check_size

_SIZES = re.compile(r"[0-9]{1,12}\s+[0-9]{1,12}((\s+[0-9]+){3}|\s+[0-9]+)?")


def recognises(text: str) -> bool:
    """Whether the first line of numbers gives sizes, and is no row of a table."""
    lines = [words for _, words in islice(_lines_of_numbers(text), 2)]
    if not lines or not _SIZES.fullmatch(" ".join(lines[0])):
        return False
    is_table = "\t" in text and len(lines[0]) == len(lines[-1]) != int(lines[0][0])
    return not is_table


def parse(text: str, name: str, jobs_in: str | None) -> list[Instance]:
    lines = _lines_of_numbers(text)
    shops = [_block(number, sizes, lines, jobs_in == "rows") for number, sizes in lines]
    if len(shops) == 1:
        return [Instance(shops[0], name=name)]
    return [Instance(times, name=f"{name}-{number}") for number, times in enumerate(shops, 1)]


def _lines_of_numbers(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if words and is_number(words[0]):
            yield number, words


def _block(
    first_line: int, sizes: list[str], lines: Iterator[tuple[int, list[str]]], job_per_row: bool
) -> list[list[float]]:
    if not _SIZES.fullmatch(" ".join(sizes)):
        raise InputError(f"line {first_line}: more rows follow than the sizes above announce")
    n_jobs, n_machines = int(sizes[0]), int(sizes[1])
    check_size(n_jobs, n_machines)
    height, width = (n_jobs, n_machines) if job_per_row else (n_machines, n_jobs)
    announced = f"line {first_line} announces {n_jobs} jobs and {n_machines} machines"
    rows = []
    for number, words in islice(lines, height):
        if len(words) != width:
            other = "columns" if job_per_row else "rows"
            hint = f" (if jobs are in {other}, give --jobs-in {other})" * (len(words) == height)
            raise InputError(f"line {number} has {len(words)} times, but {announced}{hint}")
        rows.append([to_time(word, f"line {number}, value {i}") for i, word in enumerate(words, 1)])
    if len(rows) < height:
        raise InputError(f"{announced}, but only {len(rows)} of {height} rows follow")
    return rows if job_per_row else [list(job) for job in zip(*rows, strict=True)]
