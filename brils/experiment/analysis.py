"""`Experiment`: the runs of a log, and the tables and figures that they give."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from brils import extras, files
from brils.errors import InputError
from brils.experiment import log, paper, sources
from brils.experiment.costs import Costs, Values, gaps, noun
from brils.model.risk import RiskModel
from brils.model.taillard import taillard
from brils.report import style, tables
from brils.report.tables import Cell, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ENDINGS = (".csv", ".md", ".tex", *style.PICTURES)


class Experiment:
    """Made by `run` and `load`. `runs` are in the order that they finished."""

    settings: dict[str, Any]
    runs: tuple[log.Run, ...]

    def __init__(self, settings: dict[str, Any], runs: Iterable[log.Run]) -> None:
        self.settings, self.runs = settings, tuple(runs)

    def tables(self, *, by_instance: bool = False) -> list[Table]:
        """BEST and AVG, the paper's Table 1 and the tests, as far as the log has runs for them.

        Each has a `title`, `headings` and `rows`. A row is a set of one size, or an instance.
        """
        extras.require("experiment", "the analysis of an experiment")
        from brils.experiment import significance

        costs = self._costs
        groups = {s.instance: [i] for i, s in enumerate(costs.shops)} if by_instance else costs.sets
        objectives = costs.objectives
        return [
            *(self._results(objective, groups) for objective in objectives),
            *self._table_1(groups),
            *(table for objective in objectives for table in significance.tables(costs, objective)),
        ]

    def plot(self, figure: int, ax: "Axes | None" = None) -> "Axes":
        """Draw the paper's figure 5, 6 or 7."""
        drawings = self._drawings()
        if figure not in drawings:
            raise InputError(f"the log has the runs for figures {list(drawings)}, not {figure!r}")
        ax = ax or style.new_axes()
        drawings[figure](ax)
        return ax

    def save(self, path: files.AnyPath) -> None:
        """The tables as .csv, .md or .tex, or the figures as .png, .svg or .pdf."""
        ending = files.ending(path, ENDINGS)
        if ending in style.PICTURES:
            data = self._picture(ending)
        elif ending == ".csv":
            data = tables.as_csv(self._long_rows())
        else:
            as_text = tables.as_markdown if ending == ".md" else tables.as_latex
            data = "\n".join(map(as_text, self.tables())).encode()
        files.write_whole(path, data)

    def __repr__(self) -> str:
        return f"<Experiment: {len(self.runs)} runs>"

    @cached_property
    def _costs(self) -> Costs:
        return Costs(self.runs)

    def _results(self, objective: str, groups: dict[str, list[int]]) -> Table:
        costs = self._costs
        columns = {
            f"{algorithm} {metric}{costs.replicas}": costs.metric(metric, algorithm, objective)
            for algorithm in costs.algorithms(objective)
            for metric in ("BEST", "AVG")
        }
        values = np.transpose([*columns.values()])
        formats = ["", *[_format(values)] * len(columns)]
        return Table(
            f"Results for the {noun(objective)}", ["Set", *columns], formats, _means(values, groups)
        )

    def _table_1(self, groups: dict[str, list[int]]) -> Iterator[Table]:
        """Gaps are taken instance by instance, and then averaged."""
        costs = self._costs
        headings = [
            f"{part} {cost}" for part in ("MKSP1", "MKSP2", "Gap %") for cost in costs.parts
        ]
        for name in costs.algorithms("total"):
            if name in costs.algorithms("makespan"):
                first, second = costs.best_runs(name, "makespan"), costs.best_runs(name, "total")
                rows = _means(np.hstack([first, second, gaps(second, first)]), groups)
                yield Table(
                    f"Table 1: {name}, BEST{costs.replicas}",
                    ["Set", *headings],
                    ["", *[_format(first)] * 2 * len(costs.parts), *["+.2f"] * len(costs.parts)],
                    self._beside_the_paper(rows, groups),
                )

    def _beside_the_paper(
        self, rows: list[list[Cell]], groups: dict[str, list[int]]
    ) -> list[list[Cell]]:
        """Its rows go below ours, where ours are of the same instances and risk model."""
        if self.settings["risk_model"] != log.as_logged(RiskModel()):
            return rows
        digests = [shop.digest for shop in self._costs.shops]
        is_late = "tardiness" in self._costs.parts  # on other shops than theirs
        published = {
            size: np.ravel(np.insert(figures, 2, 0, axis=1) if is_late else figures)
            for size, figures in paper.TABLE_1.items()
            if size in groups
            and sorted(digests[index] for index in groups[size])
            == sorted(sources.digest(taillard(number)) for number in paper.numbers_in(size))
        }
        if len(published) == len(groups):
            published["Mean"] = np.mean([*published.values()], axis=0)
        merged = []
        for row in rows:
            merged.append(row)
            if row[0] in published:
                merged.append([f"{row[0]}, paper", *published[str(row[0])].tolist()])
        return merged

    def _long_rows(self) -> Iterator[list[Cell]]:
        """One value a line, of the sets and of the instances, so that all tables fit one file."""
        yield ["table", "row", "column", "value"]
        cells = {
            (table.title, row[0], heading): value
            for table in self.tables() + self.tables(by_instance=True)
            for row in table.rows
            for heading, value in zip(table.headings[1:], row[1:], strict=True)
            if value is not None
        }
        yield from ([*place, value] for place, value in cells.items())

    def _drawings(self) -> dict[int, Any]:
        extras.require("experiment", "a figure")
        from brils.experiment import figures

        return figures.available(self._costs)

    def _picture(self, ending: str) -> bytes:
        drawings = self._drawings()
        if not drawings:
            raise InputError("a figure needs two algorithms, or the objectives total and makespan")

        def draw_all(figure: "Figure") -> None:
            for place, draw in enumerate(drawings.values(), 1):
                draw(figure.add_subplot(1, len(drawings), place))

        return style.picture(draw_all, (5 * len(drawings), 4), ending)


def load(path: files.AnyPath) -> Experiment:
    """What a log holds so far. The file is left as it is."""
    settings, runs, _ = log.parse(files.read_bytes(path), path)
    if settings is None:
        raise InputError(f"{path}: the log is empty")
    return Experiment(settings, runs)


def _means(values: Values, groups: dict[str, list[int]]) -> list[list[Cell]]:
    """A row for each group of instances, and one for them all."""
    labelled = [*groups.items(), ("Mean", list(range(len(values))))]
    return [[label, *values[members].mean(axis=0).tolist()] for label, members in labelled]


def _format(values: Values) -> str:
    return ".1f" if values.max() >= 100 else ".4g"
