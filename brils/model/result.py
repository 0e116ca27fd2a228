"""What a search found, and how the search went."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, NamedTuple

from brils.model import replanning, summary
from brils.model.objective import Objective, value_of
from brils.model.replanning import Replanning
from brils.model.schedule import Schedule
from brils.model.uncertainty import LogNormal

if TYPE_CHECKING:
    from brils.files import AnyPath


class Improvement(NamedTuple):
    """A new best, with its cost under the objective."""

    seconds: float
    iteration: int
    cost: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """Made by `solve`.

    lower_bound: no sequence has a lower value of the objective.
    optimal: true only when proved.
    stop_reason: time_limit, iterations, optimal, completed, stop, callback or interrupted.
    expected_total_cost, confidence_interval: under `uncertainty`, from fresh samples, at 95%.
    first: the jobs that were asked to be first.
    replanning: from `replan`, what differs from the old plan.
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
    uncertainty: LogNormal | dict[str, int] | None = field(default=None, hash=False)
    expected_total_cost: float | None = None
    confidence_interval: tuple[float, float] | None = None
    first: tuple[int, ...] = ()
    replanning: Replanning | None = None

    @property
    def sequence(self) -> list[int]:
        return self.schedule.sequence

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
        return value_of(self.objective, self.schedule)

    def save(self, path: "AnyPath") -> None:
        """Write a JSON file, whole or not at all, that `load_result` reads.

        If the path can't be written, the error says where the content is kept instead.
        """
        from brils import files  # slow to import, and most searches need neither
        from brils.model.record import as_json

        files.write_whole(path, as_json(self).encode())

    def __repr__(self) -> str:
        rows = summary.schedule_rows(self.schedule, self.objective, most_jobs=20)
        return summary.as_text(rows + search_rows(self))


_SAVED_APART = "schedule", "first", "replanning"
RUN_FIELDS = {one.name: one.type for one in fields(Result) if one.name not in _SAVED_APART}


def search_rows(result: Result) -> list[summary.Row]:
    reached = result.objective_value
    share = 1 - result.lower_bound / reached if reached else 0
    distance = f"{share:.1%} below the {summary.noun(result.objective)}"
    ending = result.stop_reason.replace("_", " ")
    return [
        *(replanning.rows_of(result.replanning, result.schedule) if result.replanning else []),
        *_expectation_rows(result),
        (
            "Lower bound",
            f"{summary.number(result.lower_bound)} "
            f"({'met, so this is optimal' if result.optimal else distance})",
        ),
        (
            "Search",
            summary.printable(
                f"{result.algorithm}, seed {result.seed}, {result.iterations:,} iterations "
                f"in {result.runtime:.2f} s ({ending})"
            ),
        ),
    ]


def _expectation_rows(result: Result) -> list[summary.Row]:
    if result.expected_total_cost is None or result.confidence_interval is None:
        return []
    mean, low, high = map(summary.number, (result.expected_total_cost, *result.confidence_interval))
    law = result.uncertainty
    under = f"at cv {law.cv:g}" if isinstance(law, LogNormal) else "over the scenarios"
    return [("Expected", f"{mean} in total {under} (95% confidence: {low} to {high})")]
