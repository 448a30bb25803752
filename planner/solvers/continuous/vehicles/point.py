"""A point that turns and changes speed at once. `interface` says what each function does."""

import math
from collections.abc import Sequence

from planner.geometry.events import Event, Move
from planner.geometry.intercept import intercept
from planner.geometry.tracks import Tracks
from planner.kernels.jit import inline
from planner.model.scenario import Agent
from planner.solvers.continuous.problem import AgentRecord, agent_fields
from planner.solvers.continuous.vehicles.state import State, point_state

Vehicle = AgentRecord
fields = agent_fields


def suits(agents: Sequence[Agent]) -> bool:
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


def arrive(vehicle: Vehicle, start: State, event: Event) -> State:
    return point_state(event)


def move_count(vehicle: Vehicle, start: State, end: State) -> int:
    return 1


def nth_move(vehicle: Vehicle, start: State, end: State, index: int) -> Move:
    return start.time, start.x, start.y, end.time, end.x, end.y
