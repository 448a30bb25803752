"""A point that turns and changes speed at once.

`interface` says what each function does, and `limited` does for the last two.
"""

import math

from planner.geometry.events import Event
from planner.geometry.intercept import intercept
from planner.geometry.tracks import Tracks
from planner.kernels.jit import inline
from planner.model.scenario import Agent, Scenario
from planner.solvers.continuous.problem import AgentRecord, agent_fields
from planner.solvers.continuous.vehicles.phases import NO_WAY, Manoeuvre, set_phase
from planner.solvers.continuous.vehicles.state import State, point_state

Vehicle = AgentRecord


def fields(scenario: Scenario, agent: Agent) -> tuple[float, ...]:
    return agent_fields(agent)


def suits(scenario: Scenario) -> bool:
    return True


@inline
def _distance(start: State, x: float, y: float) -> float:
    return math.sqrt((start.x - x) ** 2 + (start.y - y) ** 2)


def initial_state(vehicle: Vehicle) -> State:
    return point_state(Event(vehicle.sets_out, vehicle.x, vehicle.y))


def travel_time(vehicle: Vehicle, start: State, x: float, y: float) -> float:
    return _distance(start, x, y) / vehicle.max_speed


def meet_point(vehicle: Vehicle, start: State, x: float, y: float, slack: float) -> float:
    return start.time + max(_distance(start, x, y) - slack, 0.0) / vehicle.max_speed


def meet_track(
    vehicle: Vehicle,
    start: State,
    tracks: Tracks,
    track: int,
    not_before: float,
    until: float,
    slack: float,
) -> Event:
    origin = Event(start.time, start.x, start.y)
    return intercept(tracks, track, origin, vehicle.max_speed, not_before, until, slack)


def within_range(vehicle: Vehicle, start: State, stop: Event, reach: float) -> Event:
    return stop


def arrive(vehicle: Vehicle, start: State, event: Event) -> State:
    return point_state(event)


@inline
def shortfall(vehicle: Vehicle, start: State, goal: State) -> float:
    return _distance(start, goal.x, goal.y) / vehicle.max_speed - (goal.time - start.time)


@inline
def steer(vehicle: Vehicle, start: State, goal: State, room: Manoeuvre) -> int:
    duration, heading = goal.time - start.time, math.atan2(goal.y - start.y, goal.x - start.x)
    speed = _distance(start, goal.x, goal.y) / duration
    leaves = State(start.time, start.x, start.y, heading, speed)
    set_phase(room.phases[0], leaves, duration, 0.0, 0.0, 0.0)
    return 1 if speed <= vehicle.max_speed * (1 + 1e-9) else NO_WAY
