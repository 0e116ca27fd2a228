"""What a search found, and how the search went."""

import math
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, NamedTuple

from brils.model.instance import in_notebook
from brils.model.objective import CUSTOM, Objective, value_of
from brils.model.schedule import Schedule

if TYPE_CHECKING:
    from brils.files import AnyPath
    from brils.model.replanning import Replanning
    from brils.model.uncertainty import LogNormal


class Improvement(NamedTuple):
    """A new best in a result's `history`.

    Attributes:
        seconds: When it was found.
        iteration: In which iteration.
        cost: Its cost under the objective. Under uncertainty, the mean over the search's samples.
    """

    seconds: float
    iteration: int
    cost: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The best schedule that a search found, and how the search went. Made by `solve`.

    `sequence`, `job_order` and the costs are those of `schedule`, at nominal times.

    Attributes:
        schedule: The best found.
        lower_bound: No schedule has a lower value of the objective. Minus infinity if unknown.
        optimal: True only when proved.
        iterations: How many each worker made.
        runtime: In seconds.
        seed: As given, or as drawn.
        algorithm: Its name.
        objective: As given, or "custom" after a search by a cost of your own.
        workers: As given, but 1 for "neh" and "milp".
        stop_reason: "time_limit", "iterations", "optimal", "completed", "stop", "callback" or
            "interrupted". In the result of a `CostError`, it is "error".
        history: Each new best, in turn.
        plan_breaks: As given.
        uncertainty: As given. Of an array of scenarios, only the count is kept.
        expected_total_cost: Under `uncertainty`, the mean over fresh samples.
        confidence_interval: For that mean, at 95%.
        first: The jobs that were asked to be first.
        replanning: From `replan`, what differs from the old plan.
    """

    schedule: Schedule
    lower_bound: float
    optimal: bool
    iterations: int
    runtime: float
    seed: int
    algorithm: str
    objective: str | Objective
    workers: int
    stop_reason: str
    history: tuple[Improvement, ...]
    plan_breaks: bool = False
    uncertainty: "LogNormal | dict[str, int] | None" = field(default=None, hash=False)
    expected_total_cost: float | None = None
    confidence_interval: tuple[float, float] | None = None
    first: tuple[int, ...] = ()
    replanning: "Replanning | None" = None

    @property
    def sequence(self) -> list[int]:
        return self.schedule.sequence

    @property
    def job_order(self) -> list[str]:
        """The sequence by name."""
        return self.schedule.job_order

    @property
    def makespan(self) -> float:
        return self.schedule.makespan

    @property
    def risk_cost(self) -> float:
        return self.schedule.risk_cost

    @property
    def total_cost(self) -> float:
        return self.schedule.total_cost

    @property
    def tardiness(self) -> float:
        return self.schedule.tardiness

    @property
    def flow_time(self) -> float:
        return self.schedule.flow_time

    @property
    def objective_value(self) -> float:
        """The schedule's cost under the objective."""
        if self.objective == CUSTOM:
            return self.history[-1].cost if self.history else math.inf
        return value_of(self.objective, self.schedule)

    def save(self, path: "AnyPath") -> None:
        """Write a JSON file, whole or not at all, that `load_result` reads.

        If the path can't be written, the error says where the content is kept instead.
        """
        from brils import files  # slow to import, and most searches need neither
        from brils.model.record import as_json

        files.write_whole(path, as_json(self).encode())

    def __repr__(self) -> str:
        from brils.model import search_summary, summary

        return summary.as_text(search_summary.result_rows(self))

    def _repr_html_(self) -> str:
        return in_notebook(self)


_SAVED_APART = "schedule", "first", "replanning"
RUN_FIELDS = {one.name: one.type for one in fields(Result) if one.name not in _SAVED_APART}
