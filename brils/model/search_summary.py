"""A result in a few labelled lines: those of its schedule, and how the search went."""

import math

from brils.model import replanning, summary
from brils.model.objective import CUSTOM
from brils.model.result import Result
from brils.model.uncertainty import LogNormal


def result_rows(result: Result) -> list[summary.Row]:
    rows = summary.schedule_rows(result.schedule, result.objective, most_jobs=20)
    return rows + search_rows(result)


def search_rows(result: Result) -> list[summary.Row]:
    is_custom = result.objective == CUSTOM
    ending = result.stop_reason.replace("_", " ")
    return [
        *(replanning.rows_of(result.replanning, result.schedule) if result.replanning else []),
        *_expectation_rows(result),
        *[("Objective", f"{summary.number(result.objective_value)} (custom)")] * is_custom,
        *_bound_rows(result),
        (
            "Search",
            summary.printable(
                f"{result.algorithm}, seed {result.seed}, {result.iterations:,} iterations "
                f"in {result.runtime:.2f} s ({ending})"
            ),
        ),
    ]


def _bound_rows(result: Result) -> list[summary.Row]:
    if result.lower_bound == -math.inf:
        return []
    reached = result.objective_value
    share = 1 - result.lower_bound / reached if reached else 0
    distance = f"{share:.1%} below the {summary.noun(result.objective)}"
    remark = "met, so this is optimal" if result.optimal else distance
    return [("Lower bound", f"{summary.number(result.lower_bound)} ({remark})")]


def _expectation_rows(result: Result) -> list[summary.Row]:
    if result.expected_total_cost is None or result.confidence_interval is None:
        return []
    mean, low, high = map(summary.number, (result.expected_total_cost, *result.confidence_interval))
    law = result.uncertainty
    under = f"at cv {law.cv:g}" if isinstance(law, LogNormal) else "over the scenarios"
    return [("Expected", f"{mean} in total {under} (95% confidence: {low} to {high})")]
