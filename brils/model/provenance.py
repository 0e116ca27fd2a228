"""What a reader knows of a shop that has no bearing on its schedule."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Reading:
    """Reports show it. It takes no part in comparing shops."""

    notes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by heading, a text per job
    warnings: tuple[str, ...] = ()
    time_unit: str | None = None  # if the file tells
