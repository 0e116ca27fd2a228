"""The lines of numbers in a benchmark file, each with the words that stand before it."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from brils.io.cells import PLAIN
from brils.model import checks

_COMMENT = re.compile(r"#|//|%|^\s*[;*!]")
_LABEL = re.compile(
    r"[^\s:=]+(?: +\S+)? *[:=]|(?:job|machine|order|stage) +[0-9]+\b|[^\W\d]\S*", re.I
)
_NUMBER = re.compile(PLAIN, re.IGNORECASE)
_NAMED_SIZE = re.compile(
    r"\b(?:number +of +|nb?_?|num_?)?(job|machine|n|m)s?[ \t:=]+([0-9]+)\b"  # jobs: 20
    r"|\b([0-9]+) +(job|machine)s\b",  # 20 jobs
    re.IGNORECASE,
)


class Line(NamedTuple):
    number: int
    label: str
    words: list[str]
    prose: str  # the lines without numbers since the last with some
    follows_gap: bool  # an empty line or prose, as comments are not


def lines_of(text: str) -> Iterator[Line]:
    """Sizes that are given by name come as one line, "n m", with the label "sizes"."""
    prose, follows_gap = "", False
    sizes: dict[str, str] = {}
    for number, whole in enumerate(io.StringIO(text), 1):
        line = _COMMENT.split(whole, maxsplit=1)[0].strip()
        if named := _named_sizes(line):
            sizes |= named
            label, words = "sizes", [sizes.pop("n"), sizes.pop("m")] if len(sizes) == 2 else []
        else:
            label, words = _label_and_numbers(line)
        if words:
            yield Line(number, label, words, prose, follows_gap or bool(named))
            prose, follows_gap = "", False
        else:
            prose = (prose + whole)[-2000:]
            follows_gap |= bool(line) or not whole.strip()


def _named_sizes(line: str) -> dict[str, str]:
    """Of a line that says nothing else, or that sets both with colons or equals signs."""
    found = _NAMED_SIZE.findall(line) if len(line) < 200 else []
    is_setting = len(found) == 2 and re.search("[:=]", line)
    if found and not is_setting and _NAMED_SIZE.sub("", line).strip(" \t,;x"):
        return {}
    return {"m" if (a or b)[0] in "mM" else "n": x or y for a, x, y, b in found}


def _label_and_numbers(line: str) -> tuple[str, list[str]]:
    """No numbers for prose. A row with a slip in it is still a row."""
    label = None if line[:1].isdigit() else _LABEL.match(line)
    words = line[label.end() if label else 0 :].replace(",", ".").split()
    sample = list(map(is_number, words[:20]))
    if not sample or not sample[0] or 2 * sum(sample) <= len(sample):
        return "", []
    return label[0].strip(" :=") if label else "", words


def numbers_of(
    words: list[str], line: int, noun: str = "time", *, is_signed: bool = False
) -> NDArray[np.float64]:
    known = {word: float(word) if is_number(word) else np.nan for word in set(words)}
    numbers = np.fromiter(map(known.__getitem__, words), float)
    sizes: NDArray[np.float64] = np.abs(numbers) if is_signed else numbers
    for index in np.flatnonzero(~checks.usable(sizes))[:1]:
        word = words[index]
        checks.amount(
            sizes[index] if is_number(word) else word, f"line {line}, value {index + 1}: the {noun}"
        )
    return numbers


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None
