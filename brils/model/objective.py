"""What a search minimises."""

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Literal, TypeAlias, cast

from brils.errors import InputError
from brils.model import checks

if TYPE_CHECKING:
    from brils.model.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class Objective:
    """A weighted sum of a schedule's costs. No weight may be negative, and one must be above 0.

    Attributes:
        makespan: The weight of the makespan.
        risk: The weight of the risk cost.
        tardiness: The weight of the tardiness.
        flow_time: The weight of the flow time.
    """

    makespan: float = 0
    risk: float = 0
    tardiness: float = 0
    flow_time: float = 0

    def __post_init__(self) -> None:
        for name, weight in vars(self).copy().items():
            object.__setattr__(self, name, checks.amount(weight, f"the weight of {name}"))
        if not any(vars(self).values()):
            raise InputError("an Objective needs a weight above zero, such as tardiness=1")


ObjectiveName: TypeAlias = Literal["total", "makespan", "tardiness", "flow_time"]
CUSTOM = "custom"  # the objective of a result that was found by a cost of the caller's own

OBJECTIVES = {
    "total": Objective(makespan=1, risk=1, tardiness=1),
    "makespan": Objective(makespan=1),
    "tardiness": Objective(tardiness=1),
    "flow_time": Objective(flow_time=1),
}


def weights_of(objective: object, what: str = "objective") -> Objective:
    if isinstance(objective, Objective):
        return objective
    return OBJECTIVES[_name(objective, what)]


def is_custom(objective: object) -> bool:
    """Whether it is a cost of the caller's own, in any of its forms."""
    is_capsule = type(objective).__name__ == "PyCapsule"
    return callable(objective) or hasattr(objective, "_meter") or is_capsule


def _name(objective: object, what: str) -> ObjectiveName:
    if is_custom(objective):
        raise InputError(f"{what} can't be a cost of your own here: only solve takes one")
    return cast(ObjectiveName, checks.one_of(objective, OBJECTIVES, what))


def value_of(objective: str | Objective, schedule: "Schedule") -> float:
    if objective == "total":
        return schedule.total_cost
    weights = weights_of(objective)
    return (
        weights.makespan * schedule.makespan
        + weights.risk * schedule.risk_cost
        + weights.tardiness * schedule.tardiness
        + weights.flow_time * schedule.flow_time
    )


def as_text(objective: str | Objective) -> str:
    """Its name, or its weights as in "makespan=1,tardiness=5"."""
    if isinstance(objective, str):
        return objective
    weights = ((name, repr(weight)) for name, weight in asdict(objective).items() if weight)
    return ",".join(f"{name}={weight.removesuffix('.0')}" for name, weight in weights)


def from_text(text: object, what: str = "objective") -> ObjectiveName | Objective:
    """The inverse of `as_text`."""
    if not isinstance(text, str) or "=" not in text:
        return _name(text, what)
    weights: dict[str, float] = {}
    for name, _, weight in (part.strip().partition("=") for part in text.split(",")):
        name = checks.one_of(
            name.strip(), [one.name for one in fields(Objective)], f"a term of {what}"
        )
        if name in weights:
            raise InputError(f"{what} has two weights for {name}")
        try:
            weights[name] = float(weight)
        except ValueError:
            raise InputError(f"the weight of {name} must be a number, not {weight!r}") from None
    return Objective(**weights)
