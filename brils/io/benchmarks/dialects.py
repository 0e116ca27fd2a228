"""Two formats that have their due dates among the times: ParadisEO's, and MiniZinc data."""

import re
from typing import Any

from brils.errors import InputError
from brils.io import headings, json_data
from brils.io.benchmarks.lines import is_number, lines_of, numbers_of
from brils.io.request import Request
from brils.io.roles import Role
from brils.io.uses import Found, Offer
from brils.model.instance import Instance, check_size

_PARADISEO = re.compile(r"\s*(?:[0-9]+\s*\n){3}0\s*\n[0-9]+\s*\n[0-9]+[ \t][0-9 \t]+\s*\n1\s*\n")
_MINIZINC = re.compile(r"= *\[\s*\|")
_MATHPROG = re.compile(r"^[ \t]*param\b[^;]{0,500}:=", re.MULTILINE)


def parse(text: str, request: Request) -> Found | None:
    if _MATHPROG.search(text[:10_000]):
        raise InputError(
            "this is AMPL or MathProg data, in which only the model says what each index is: "
            "save the times as CSV, a job per row"
        )
    if _PARADISEO.match(text[:10_000]):
        return _paradiseo(text, request)
    return _minizinc(text, request) if _MINIZINC.search(text[:10_000]) else None


def _paradiseo(text: str, request: Request) -> Found:
    """Jobs, machines and a seed; then for each job its number, its due date and its times."""
    lines = lines_of(text)
    n, m, _ = (int(next(lines).words[0][:18]) for _ in range(3))
    check_size(n, m)
    rest = list(lines)
    for at, line in enumerate(rest):
        if len(line.words) != (width := (1, 1, m)[at % 3]):
            raise InputError(
                f"line {line.number} has {len(line.words)} numbers, not {width}: in ParadisEO's "
                "layout, a job has a line each for its number, its due date and its times"
            )
    if len(rest) != 3 * n:
        raise InputError(f"ParadisEO's layout needs {3 * n} lines for {n} jobs, not {len(rest)}")

    def dates(_: Found) -> list[float]:
        return [numbers_of(one.words, one.number, "due date")[0] for one in rest[1::3]]

    shop = Instance([numbers_of(one.words, one.number) for one in rest[2::3]], name=request.name)
    return Found(shop, [Offer("due", f"the due dates from line {rest[1].number} on", dates)])


def _minizinc(text: str, request: Request) -> Found:
    """Its assignments are read like the keys of JSON. A due date of -1 is none."""
    json_data.check_length(text)
    keys: dict[str, Any] = {}
    matrices = []
    for statement in re.sub("%.*", "", text).split(";"):
        name, _, value = (part.strip() for part in statement.partition("="))
        if re.match(r"\[\s*\|", value):
            matrices.append([_values(row) for row in value.strip("[]| \t\n").split("|")])
        elif value.startswith("["):
            dates = _values(value.strip("[]"))
            is_due = headings.of(name).role == Role.DUE
            key = "priority" if headings.of(name).role == Role.PRIORITY else name
            keys[key] = [None if is_due and date == -1 else date for date in dates]
        elif re.fullmatch("[0-9]{1,18}", value):
            keys[name] = int(value)
    if len(matrices) != 1:
        raise InputError(
            f"this MiniZinc data has {len(matrices)} matrices, and only one of processing times "
            "can be read: save those as CSV, a job per row"
        )
    return json_data.shop_in(keys | {"times": matrices[0]}, request)


def _values(text: str) -> list[float | str]:
    words = text.replace(",", " ").split()
    return [float(word) if is_number(word) else word for word in words]
