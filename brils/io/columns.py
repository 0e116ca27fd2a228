"""Which columns of a table with a job per row are machines, and which has the names."""

import numpy as np
from numpy.typing import NDArray

from brils.errors import InputError
from brils.io import headings, values
from brils.io.grid import Grid
from brils.io.locate import NoTable
from brils.io.request import Request, pick
from brils.model.checks import LARGEST

_FAR_LARGER = 10  # times the others' largest, from which a column looks like no machine's
_HINT = "--columns chooses the machines"


class Columns:
    def __init__(self, body: Grid, titles: list[str], request: Request) -> None:
        self._body, self.titles = body, titles
        # Only to judge columns by. A number out of range is refused later, if it is a time.
        self.figures = np.nan_to_num(values.figures(body)).clip(-LARGEST, LARGEST)
        self._labels: list[int] = []
        self._omitted: dict[int, str] = {}  # with the reason
        self.machines: list[int] = []
        chosen = pick(request.columns or [], titles, body.column_aliases())
        for column in range(body.width):
            if column not in chosen:
                self._sort(column)
        if chosen:
            self._omitted |= dict.fromkeys(self.machines, "not chosen")
            self.machines = chosen
        else:
            self._drop_totals()
            self._check_machines(request)
        self.names = max(self._labels, key=self._merit_as_names, default=None)
        self._omitted |= {column: "no times" for column in self._labels if column != self.names}
        self._tell(request)

    def others(self, request: Request) -> list[int]:
        """Those that may tell of the jobs. "All" also looks at the machines that were guessed."""
        machines = self.machines * (request.use.is_all and not request.columns)
        names = [self.names] if self.names is not None and "changeovers" in request.use else []
        return sorted([*self._omitted, *machines, *names])

    def _tell(self, request: Request) -> None:
        parts = [
            f"{self._describe(at)}: {why}"
            for at, why in sorted(self._omitted.items())
            if not headings.kind_of(self.titles[at])  # which is told with its use
        ]
        if parts:
            listed = "; ".join(parts[:12] + ["..."] * (len(parts) > 12))
            request.notes.append(f"left out {listed}. {_HINT}")
        if self.names is None or self._body.texts[:, self.names].any():
            return
        if not headings.is_corner(self.titles[self.names]):
            request.notes.append(f"{self._describe(self.names)} is read as the jobs' names")

    def _sort(self, column: int) -> None:
        body, title = self._body, self.titles[column]
        numbers, texts = int(body.numbers[:, column].sum()), int(body.texts[:, column].sum())
        kind = headings.kind_of(title)
        if kind == "family" and texts:
            self._labels.append(column)
        elif headings.is_other_fact(title) or kind in headings.OF_JOBS:
            self._omitted[column] = "by its heading"
        elif numbers + texts == 0:
            self._omitted[column] = "empty"
        elif headings.names_rows(title) or (headings.leading_kind(title) and column == 0):
            self._labels.append(column)
        elif headings.numbered_kind(title) == "machine":
            self.machines.append(column)
        elif numbers == 0 or (not self.machines and (texts > numbers or self._holds_ids(column))):
            self._labels.append(column)
        else:
            self.machines.append(column)

    def _holds_ids(self, column: int) -> bool:
        """Whether numbers before the first machine are no times, though no heading says so."""
        body = self._body
        if column == body.width - 1 or (column == 0 and not self.titles[0] and any(self.titles)):
            return column < body.width - 1
        ids = body.rows(np.flatnonzero(body.numbers[:, column])).column_texts(column)
        if len(ids) < 3 or len(set(ids)) < len(ids) or not all(map(str.isdigit, ids)):
            return False
        others = np.median(self.figures[:, column + 1 :].max(axis=0))
        return (
            (headings.count_up(ids) and (len(ids) > 3 or int(ids[0]) <= 1 or int(ids[0]) > 100))
            or (len(ids) > 5 and sorted(map(int, ids)) == list(range(1, len(ids) + 1)))
            or any(len(text) > 1 and text[0] == "0" for text in ids)
            or (not self._labels and min(map(float, ids)) > max(_FAR_LARGER * others, 999))
        )

    def _drop_totals(self) -> None:
        for column in {*self.machines[:1], *self.machines[-1:]}:
            others = [other for other in self.machines if other != column]
            if is_total(
                self.figures[:, column],
                self.figures[:, others],
                self.titles[column],
                [self.titles[other] for other in others],
            ):
                self.machines.remove(column)
                self._omitted[column] = "the sum of the others"

    def _check_machines(self, request: Request) -> None:
        if not self.machines:
            raise NoTable(f"no column holds processing times: {_HINT}")
        body, largest = self._body, self.figures[:, self.machines].max(axis=0)
        for column in self.machines:
            if any(self.titles) and not self.titles[column]:
                row = int(body.filled[:, column].argmax())
                raise InputError(
                    f"{body.place(row, column)} has no heading: the row has too many cells, or a "
                    f"machine lacks its name ({_HINT})"
                )
            if (
                len(largest) > 2
                and self.figures[:, column].min() > _FAR_LARGER * np.median(largest) > 0
            ):
                request.notes.append(
                    f"{self._describe(column)} is read as a machine, though its numbers are far "
                    "larger than the others; if they are no times, choose with --columns"
                )

    def _merit_as_names(self, column: int) -> tuple[bool, ...]:
        texts = self._body.column_texts(column)
        return (
            headings.names_jobs(self.titles[column]),
            len(set(texts)) == len(texts) and all(texts),
            bool(self._body.texts[:, column].any()),
        )

    def _describe(self, column: int) -> str:
        title = self.titles[column]
        return self._body.column_place(column) + f" ({title[:40]!r})" * bool(title)


def is_total(
    line: NDArray[np.float64], parts: NDArray[np.float64], name: str, others: list[str]
) -> bool:
    """Whether each of a line's values is the sum of a row of `parts`, and not by chance."""
    if headings.family(name) is not None and headings.family(name) in map(headings.family, others):
        return False
    is_whole = (line == np.rint(line)).all() and (parts == np.rint(parts)).all()
    return bool(
        min(parts.shape) >= 2
        and np.count_nonzero(parts) >= (5 if any(others) else 8)
        and bool((parts > 0).sum(axis=1).max() > 1)
        and np.allclose(line, parts.sum(axis=1), rtol=0 if is_whole else 0.005, atol=0)
    )
