"""The model for agents with limits, and for ranges. Each agent moves as its own kind does.

What it tells tours is an estimate: straight legs to the edge of each range, plus what the turn
between two legs usually costs. A state's heading is then that of the last leg, and its speed stands
for how much room that leg gave to begin a turn. `steering` finds the true motion, with `shortfall`
and `steer`.
"""

import math

from planner.geometry.events import Event
from planner.geometry.intercept import intercept
from planner.geometry.tracks import Tracks, position
from planner.geometry.vectors import angle_between, norm
from planner.kernels.jit import inline, inner
from planner.model.scenario import Scenario
from planner.solvers.continuous.vehicles import accelerating, point, turning
from planner.solvers.continuous.vehicles.limits import Limits, has_inertia, limit_fields
from planner.solvers.continuous.vehicles.phases import Manoeuvre
from planner.solvers.continuous.vehicles.state import State

Vehicle = Limits
fields = limit_fields

_NO_BEARING = 1e-3  # turn radii; a shorter step may be mere rounding


def suits(scenario: Scenario) -> bool:
    has_limits = not all(agent.is_point for agent in scenario.agents)
    return has_limits or any(target.range for target in scenario.targets)


@inner
def shortfall(vehicle: Limits, start: State, goal: State, room: Manoeuvre) -> float:
    """Return about how much later a goal would have to be; 0 or less if it can be in time."""
    if vehicle.turn_radius > 0:
        return turning.shortfall(vehicle, start, goal, room)
    if has_inertia(vehicle):
        return accelerating.shortfall(vehicle, start, goal)
    return point.shortfall(vehicle, start, goal)


@inner
def steer(vehicle: Limits, start: State, goal: State, variant: int, room: Manoeuvre) -> int:
    """Write the phases that lead to a later state, and return their count or NO_WAY.

    Each `variant` from 0 to 3 is another way to lose time, for a vehicle that cannot stop.
    """
    if vehicle.turn_radius > 0:
        return turning.steer(vehicle, start, goal, variant, room)
    if has_inertia(vehicle):
        return accelerating.steer(vehicle, start, goal, room)
    return point.steer(vehicle, start, goal, room)


@inline
def rough_duration(vehicle: Limits, start: State, goal: State) -> float:
    """Guess quickly how long it takes from one state to another, erring on the short side."""
    dx, dy = goal.x - start.x, goal.y - start.y
    distance = norm(dx, dy)
    duration = distance / vehicle.max_speed
    if has_inertia(vehicle):
        duration = accelerating.least_duration(vehicle, start, goal)
    if 0 < vehicle.turn_radius * _NO_BEARING < distance:
        bearing = _rough_bearing(dx, dy)
        turns = angle_between(start.heading, bearing), angle_between(goal.heading, bearing)
        duration += turning.least_loss(vehicle, turns[0]) + turning.least_loss(vehicle, turns[1])
    return duration


@inline
def _turn_loss(vehicle: Limits, start: State, dx: float, dy: float, distance: float) -> float:
    """Estimate how much longer a leg takes than at the top speed, for the turn at its start."""
    if not distance > 0 or vehicle.full_room == 0:
        return 0.0
    turn, loss = 0.0, 0.0
    if not math.isnan(start.heading):
        turn = angle_between(start.heading, _rough_bearing(dx, dy))
    before = start.speed / vehicle.max_speed * vehicle.full_room
    if has_inertia(vehicle):
        loss += accelerating.turn_loss(vehicle, turn, before, distance)
    if vehicle.turn_radius > 0:
        loss += turning.turn_loss(vehicle, turn, before, distance + vehicle.leeway)
    return loss


@inline
def _rough_bearing(dx: float, dy: float) -> float:
    """Return `math.atan2` to 0.004 radians, several times sooner."""
    slope = min(abs(dx), abs(dy)) / max(abs(dx), abs(dy))
    angle = slope * (math.pi / 4 + 0.273 * (1 - slope))
    angle = angle if abs(dx) >= abs(dy) else math.pi / 2 - angle
    return math.copysign(angle if dx >= 0 else math.pi - angle, dy)


def initial_state(vehicle: Limits) -> State:
    return State(vehicle.sets_out, vehicle.x, vehicle.y, vehicle.heading, 0.0)


def travel_time(vehicle: Limits, start: State, x: float, y: float) -> float:
    return _time_to_within(vehicle, start, x, y, 0.0)


def meet_point(vehicle: Limits, start: State, x: float, y: float, slack: float) -> float:
    return start.time + _time_to_within(vehicle, start, x, y, slack)


@inline
def _time_to_within(vehicle: Limits, start: State, x: float, y: float, slack: float) -> float:
    dx, dy = x - start.x, y - start.y
    distance = max(norm(dx, dy) - slack, 0.0)
    return distance / vehicle.max_speed + _turn_loss(vehicle, start, dx, dy, distance)


def meet_track(
    vehicle: Limits,
    start: State,
    tracks: Tracks,
    track: int,
    not_before: float,
    until: float,
    slack: float,
) -> Event:
    x, y = position(tracks, track, max(start.time, not_before))
    dx, dy = x - start.x, y - start.y
    leaves = start.time + _turn_loss(vehicle, start, dx, dy, norm(dx, dy) - slack)
    origin = Event(leaves, start.x, start.y)
    return intercept_range(tracks, track, origin, vehicle.max_speed, not_before, until, slack)


@inline
def intercept_range(
    tracks: Tracks, track: int, start: Event, speed: float, since: float, until: float, slack: float
) -> Event:
    """Return the first time within `slack`, however large: that is as good as a head start."""
    early = Event(start.time - slack / speed, start.x, start.y)
    return intercept(tracks, track, early, speed, max(since, start.time), until, slack * 1e-6)


def within_range(vehicle: Limits, start: State, stop: Event, reach: float) -> Event:
    if reach == 0:
        return stop
    distance = norm(start.x - stop.x, start.y - stop.y)
    if distance <= reach:
        return Event(stop.time, start.x, start.y)
    share = reach / distance
    x, y = stop.x + share * (start.x - stop.x), stop.y + share * (start.y - stop.y)
    return Event(stop.time, x, y)


def arrive(vehicle: Limits, start: State, event: Event) -> State:
    dx, dy = event.x - start.x, event.y - start.y
    if dx == 0 and dy == 0:
        return State(event.time, event.x, event.y, start.heading, start.speed)
    room = norm(dx, dy) + vehicle.leeway
    speed = vehicle.max_speed * (room / vehicle.full_room if room < vehicle.full_room else 1.0)
    return State(event.time, event.x, event.y, _rough_bearing(dx, dy), speed)
