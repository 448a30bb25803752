"""The answer to a scenario, or the reason that there is none."""

from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, model_validator

from planner.model import tolerances
from planner.model.motion import Motion
from planner.model.values import Number, Point, Rows, Value, in_batches

PLAN_VERSION = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class PlanValue(Value):
    """A part of a plan. Other tools add keys of their own, which are ignored."""

    model_config = ConfigDict(extra="ignore")


class Visit(PlanValue):
    """The moment when an agent meets a target."""

    target: str
    time: Number
    position: Point | None = None


class Route(PlanValue):
    """What one agent does. A route that breaks the rules can exist, so that it can be shown."""

    agent: str
    visits: Annotated[tuple[Visit, ...], in_batches(1000)] = Field(
        default=(), description="In the order they are made."
    )
    trajectory: Rows = Field(description="[t, x, y] rows, straight and steady between them.")

    @property
    def finish_time(self) -> float:
        """When the agent finishes."""
        return self.trajectory[-1][0]

    @cached_property
    def motion(self) -> Motion:
        """The agent's position over time. Rows that do not move time forward are left out."""
        rows = [self.trajectory[0]]
        for row in self.trajectory[1:]:
            if row[0] > rows[-1][0]:
                rows.append(row)
        return Motion(rows)


Routes = Annotated[tuple[Route, ...], in_batches(100)]


class Plan(PlanValue):
    """Routes for every agent, and how they were made."""

    format: Literal["chronotour-plan"] = "chronotour-plan"
    version: Literal[1] = 1
    solver: str | None = None
    status: Status = Field(default="unknown", description="Default: feasible if it has routes.")
    finish_time: Number | None = Field(description="When the last agent finishes.")
    lower_bound: Number | None = Field(default=None, description="No valid plan is earlier.")
    routes: Routes = Field(description="One for each agent, or none without a plan.")
    reason: str | None = Field(default=None, description="Why there is no plan.")
    culprits: Annotated[tuple[str, ...], in_batches(1000)] = Field(
        default=(), description="The ids that `reason` blames."
    )
    partial: Routes = Field(
        default=(), description="Without a plan, routes that meet some of the targets."
    )
    runtime: Number | None = Field(default=None, description="Seconds, without compilation.")
    history: Annotated[tuple[tuple[Number, Number], ...], in_batches(1000)] = Field(
        default=(), description="[seconds, finish time] of each better plan."
    )
    settings: dict[str, Any] = Field(default_factory=dict)
    seed: int | None = None
    stopped_by: str | None = Field(default=None, description="What ended the search.")
    scenario_hash: str | None = Field(default=None, description="The scenario's fingerprint.")
    details: dict[str, Any] = Field(
        default_factory=dict, description="Figures that only one solver has."
    )

    @model_validator(mode="before")
    @classmethod
    def _status_follows_routes(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and "status" not in fields and fields.get("routes"):
            return {**fields, "status": "feasible"}
        return fields

    @property
    def gap(self) -> float | None:
        """The share of the finish time that a better plan could save at most, if known."""
        if self.finish_time is None or self.lower_bound is None:
            return None
        if self.lower_bound > self.finish_time * (1 + tolerances.BOUND):
            return None  # the plan refutes its own bound
        return max(0.0, 1 - self.lower_bound / self.finish_time) if self.finish_time else 0.0
