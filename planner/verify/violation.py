"""One way in which a plan breaks the rules."""

from dataclasses import dataclass
from typing import Literal

from planner.model.scenario import Scenario

Kind = Literal[
    "no_plan",
    "status",
    "finish_time",
    "lower_bound",
    "unknown_agent",
    "missing_route",
    "repeated_route",
    "unknown_target",
    "unvisited",
    "repeated_visit",
    "time_order",
    "start",
    "end",
    "horizon",
    "speed",
    "min_speed",
    "acceleration",
    "turn",
    "heading",
    "end_heading",
    "workspace",
    "window",
    "visit_time",
    "missed_target",
    "service",
    "position",
    "overlap",
    "collision",
    "separation",
]

# The kind, what an agent does, and from when to when.
Fault = tuple[Kind, str, float, float]


@dataclass(frozen=True)
class Violation:
    """A broken rule: who broke it, from `begin` to `end`, and the `place` to mark on a map."""

    kind: Kind
    message: str
    agent: str | None = None
    target: str | None = None
    obstacle: str | None = None
    other_agent: str | None = None
    begin: float | None = None
    end: float | None = None
    place: tuple[float, float] | None = None

    def __str__(self) -> str:
        return self.message

    @property
    def ids(self) -> tuple[str, ...]:
        """The ids of all that is involved."""
        names = (self.agent, self.other_agent, self.target, self.obstacle)
        return tuple(name for name in names if name is not None)


def when(scenario: Scenario, begin: float, end: float) -> str:
    """Write an instant or a stretch of time for a message."""
    first, last = scenario.time_text(begin), scenario.time_text(end)
    return f"at time {first}" if first == last else f"from time {first} to {last}"
