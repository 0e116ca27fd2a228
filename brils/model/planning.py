"""The wider problem in which breaks may be planned. Its solutions are plans, as in src/shop."""

from brils._core import breaks
from brils.model import solutions
from brils.model.checks import Jobs
from brils.model.objective import Objective
from brils.model.problem import Problem, check_min_break


def planned(plain: Problem, objective: str | Objective) -> Problem:
    """Its `shop.rest` is 0 if no break could ever pay, and none is forced."""
    check_min_break(plain.risk_model, "planning breaks")
    problem = plain if objective == plain.objective else plain.varied(objective)
    shop = problem.shop
    most_risk = (problem.prices.T * problem.ticks.counts.sum(axis=0)).sum()
    may_pay = (
        shop.has_risk and (problem.min_break - shop.horizon) * shop.makespan_price <= most_risk
    )
    return problem.varied(objective, plans=True) if may_pay or shop.has_max_run else problem


def settled(problem: Problem, plan: Jobs, *, tries_bare: bool = True) -> Jobs:
    """With the slack used. It is no worse than the plan, nor than the bare sequence if tried."""
    shop = problem.shop
    bare = solutions.solution_of(problem, plan[: shop.n_jobs])
    if not solutions.triggers_of(plan, shop).any():
        return breaks.settle(shop, bare)
    if not tries_bare:
        return breaks.settle(shop, plan)
    return min(breaks.settle(shop, bare), breaks.settle(shop, plan), key=shop.score)
