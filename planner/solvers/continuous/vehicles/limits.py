"""What a vehicle can do, as a record."""

import math

from planner.kernels.jit import inline
from planner.model.scenario import Agent, Scenario
from planner.solvers.continuous.problem import AgentRecord, agent_fields


class Limits(AgentRecord):
    """An agent with all the limits that a scenario can set. One that it lacks binds nothing."""

    max_acceleration: float
    turn_radius: float
    min_speed: float
    heading: float  # in radians; nan if it is free
    end_heading: float
    full_room: float  # the length of a leg on which any turn can be made
    leeway: float  # the room that the targets' ranges add to a leg, on average


def limit_fields(scenario: Scenario, agent: Agent) -> tuple[float, ...]:
    """Return the fields of an agent's `Limits`."""
    headings, shortest = (agent.heading, agent.end_heading), scenario.length_tolerance
    # A shorter manoeuvre would be lost to rounding, so a nimbler vehicle is held to this one.
    radius = max(agent.turn_radius, shortest) if agent.turn_radius else 0.0
    acceleration = math.inf
    if agent.max_acceleration:
        acceleration = min(agent.max_acceleration, agent.max_speed**2 / shortest)
    return (
        *agent_fields(agent),
        acceleration,
        radius,
        agent.min_speed,
        *(math.nan if each is None else math.radians(each % 360) for each in headings),
        max(4 * radius, agent.max_speed**2 / acceleration),
        2 * sum(target.range for target in scenario.targets) / max(len(scenario.targets), 1),
    )


@inline
def has_inertia(vehicle: Limits) -> bool:
    """Whether it needs time to change its velocity."""
    return vehicle.max_acceleration < math.inf


@inline
def starts_at_rest(vehicle: Limits) -> bool:
    """Whether it must gather speed from its start, and brake for a fixed end."""
    return has_inertia(vehicle) and vehicle.min_speed == 0


@inline
def manoeuvre_time(vehicle: Limits) -> float:
    """Return the scale of its manoeuvres: about how long it takes to turn by a radian."""
    return vehicle.max_speed / vehicle.max_acceleration + vehicle.turn_radius / vehicle.max_speed
