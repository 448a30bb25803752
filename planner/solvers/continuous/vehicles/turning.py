"""A vehicle that only moves forward, in turns of some radius: a car, a boat or a fixed wing.

It follows a Dubins path. With inertia each turn is as wide as its speed needs, and a parabola may
be quicker. It loses time by slowing down, and below its least speed by weaving or circling.
`limited` says what each public function does.
"""

import math

from planner.geometry.dubins import DubinsPath, Pose, dubins_path, path_length
from planner.kernels.jit import inline, inner, non_literal
from planner.solvers.continuous.vehicles import accelerating
from planner.solvers.continuous.vehicles.limits import Limits, has_inertia
from planner.solvers.continuous.vehicles.parameters import VEHICLES
from planner.solvers.continuous.vehicles.phases import (
    NO_WAY,
    Manoeuvre,
    Velocity,
    least_speed,
    set_phase,
    velocity,
)
from planner.solvers.continuous.vehicles.speed_profile import (
    bound_speeds,
    duration_at,
    slowest_cruise,
    write_phases,
)
from planner.solvers.continuous.vehicles.state import State

_LEFT, _AT_THE_END = 1, 2  # the bits of a variant: to which side, and where, it loses time


@inline
def turn_loss(vehicle: Limits, turn: float, before: float, after: float) -> float:
    # The two legs share the turn by how far each can bend. If that is too little, it takes a loop.
    radius, bends = vehicle.turn_radius, 1 / vehicle.turn_radius
    early, late = _bend(before * bends), _bend(after * bends)
    first = turn * early / (early + late)
    loop = min(max((turn - early - late) * (1 / VEHICLES.loop_onset) + 0.5, 0.0), turn, 1.0)
    angle = (1 - loop) * (_excess(first) + _excess(turn - first)) + loop * VEHICLES.loop_loss
    return angle * radius / tightest_turn_speed(vehicle)


@inline
def _bend(radii: float) -> float:
    """Return by about how much the heading can differ from a leg that is so many radii long."""
    return min(radii * (0.25 + 0.15 * radii), math.pi)


@inline
def _excess(turn: float) -> float:
    """Return a little less than `turn - sin(turn)`: the radii lost on the way onto a long line."""
    return turn * turn * turn / (6 + 0.45 * turn * turn)


@inline
def least_loss(vehicle: Limits, turn: float) -> float:
    """Return a little less than the time that a turn costs, on the way onto a long line."""
    return vehicle.turn_radius * _excess(turn) / vehicle.max_speed


@inline
def tightest_turn_speed(vehicle: Limits) -> float:
    """Return the greatest speed at which it can make its tightest turn."""
    if not has_inertia(vehicle):
        return vehicle.max_speed
    sideways = VEHICLES.most_turn_share * vehicle.max_acceleration
    return min(math.sqrt(sideways * vehicle.turn_radius), vehicle.max_speed)


@inline
def radius_at(vehicle: Limits, speed: float) -> float:
    """Return the radius of its tightest turn at a speed."""
    sideways = VEHICLES.most_turn_share * vehicle.max_acceleration
    return max(vehicle.turn_radius, speed * speed / sideways)


@inline
def shortfall(vehicle: Limits, start: State, goal: State, room: Manoeuvre) -> float:
    by_parabolas = _by_parabolas(vehicle, start, goal) if has_inertia(vehicle) else math.inf
    if by_parabolas < math.inf:
        return by_parabolas
    path, duration = _shortest_path(vehicle, start, goal), goal.time - start.time
    if not has_inertia(vehicle):
        return path_length(path) / vehicle.max_speed - duration
    count = _lay_out(vehicle, start, goal, path, 0.0, non_literal(0), room)
    by_arcs = duration_at(vehicle, room, count, vehicle.max_speed) if count > 0 else math.inf
    return by_arcs - duration


@inner
def steer(vehicle: Limits, start: State, goal: State, variant: int, room: Manoeuvre) -> int:
    if has_inertia(vehicle) and _by_parabolas(vehicle, start, goal) <= 0:
        return accelerating.steer(vehicle, start, goal, room)
    path, duration = _shortest_path(vehicle, start, goal), goal.time - start.time
    can_stay = vehicle.min_speed == 0 and not (has_inertia(vehicle) and start.speed + goal.speed)
    if can_stay and path_length(path) <= VEHICLES.velocity_precision * vehicle.turn_radius:
        resting = State(start.time, start.x, start.y, start.heading, 0.0)
        set_phase(room.phases[0], resting, duration, 0.0, 0.0, 0.0)
        return 1
    extra = 0.0
    for _ in range(2):
        count = _lay_out(vehicle, start, goal, path, extra, variant, room)
        if count == NO_WAY or duration_at(vehicle, room, count, vehicle.max_speed) > duration:
            break
        spare = duration - duration_at(vehicle, room, count, slowest_cruise(vehicle))
        if spare <= 0:
            return write_phases(vehicle, room, count, start, goal.time)
        speed = max(start.speed, goal.speed) if has_inertia(vehicle) else vehicle.min_speed
        extra = min(spare * speed, vehicle.max_speed * duration - path_length(path))
    return NO_WAY


@inline
def _shortest_path(vehicle: Limits, start: State, goal: State) -> DubinsPath:
    one, other = Pose(start.x, start.y, start.heading), Pose(goal.x, goal.y, goal.heading)
    return dubins_path(one, other, radius_at(vehicle, start.speed), radius_at(vehicle, goal.speed))


@inner
def _by_parabolas(vehicle: Limits, start: State, goal: State) -> float:
    """Return the shortfall of a vehicle that could turn on the spot, unless it would need to."""
    slowest = max(vehicle.min_speed, VEHICLES.steerage * vehicle.max_speed)
    at_full_lock = math.sqrt(vehicle.max_acceleration * vehicle.turn_radius)
    if min(start.speed, goal.speed) < max(slowest, VEHICLES.parabola_speed * at_full_lock):
        return math.inf
    cruise = accelerating.find_cruise(vehicle, start, goal)
    if cruise.shortfall > 0 or (
        _is_wide(vehicle, velocity(start), cruise.velocity, cruise.first, slowest)
        and _is_wide(vehicle, cruise.velocity, velocity(goal), cruise.last, slowest)
    ):
        return cruise.shortfall
    return math.inf


@inline
def _is_wide(
    vehicle: Limits, before: Velocity, after: Velocity, duration: float, slowest: float
) -> bool:
    speed, swept = least_speed(before, after), abs(before[0] * after[1] - before[1] * after[0])
    return speed >= slowest and speed**3 * duration >= vehicle.turn_radius * swept


@inner
def _lay_out(
    vehicle: Limits,
    start: State,
    goal: State,
    path: DubinsPath,
    extra: float,
    variant: int,
    room: Manoeuvre,
) -> int:
    """Write a path's segments, made at least `extra` longer. Return their count, or NO_WAY."""
    side, faster = 1.0 if variant & _LEFT else -1.0, max(start.speed, goal.speed)
    radius, count = radius_at(vehicle, faster), non_literal(0)
    swerve = _swerve_for(extra / radius) if 0 < extra < math.tau * radius else math.nan
    straight = path.middle - 4 * radius * math.sin(swerve)
    weaves = path.middle_curvature == 0 and straight >= 0
    circles = extra > 0 and not weaves
    if circles and not variant & _AT_THE_END:
        count = _add_circles(vehicle, room, count, side * extra, start.speed)
    count = _add(vehicle, room, count, path.first_curvature, path.first, start.speed)
    if weaves:
        count = _add(vehicle, room, count, 0.0, straight / 2, faster)
        count = _add(vehicle, room, count, side / radius, swerve * radius, faster)
        count = _add(vehicle, room, count, -side / radius, 2 * swerve * radius, faster)
        count = _add(vehicle, room, count, side / radius, swerve * radius, faster)
        count = _add(vehicle, room, count, 0.0, straight / 2, faster)
    else:
        count = _add(vehicle, room, count, path.middle_curvature, path.middle, faster)
    count = _add(vehicle, room, count, path.last_curvature, path.last, goal.speed)
    if circles and variant & _AT_THE_END:
        count = _add_circles(vehicle, room, count, side * extra, goal.speed)
    return count if bound_speeds(vehicle, room, count, start.speed, goal.speed) else NO_WAY


@inline
def _swerve_for(extra: float) -> float:
    """Return the angle by which to leave a line and come back, to add so many radii to it."""
    angle = (1.5 * extra) ** (1 / 3)
    for _ in range(VEHICLES.newton_steps if angle > 1e-3 else 0):
        angle -= (angle - math.sin(angle) - extra / 4) / (1 - math.cos(angle))
    return angle


@inline
def _add_circles(vehicle: Limits, room: Manoeuvre, count: int, extra: float, speed: float) -> int:
    """Add whole circles that are as tight as can be, and at least `extra` long; left if above 0."""
    tightest = math.tau * radius_at(vehicle, speed)
    length = max(abs(extra), tightest)
    curvature = math.copysign(math.tau * (length // tightest) / length, extra)
    return _add(vehicle, room, count, curvature, length, speed)


@inner
def _add(
    vehicle: Limits, room: Manoeuvre, count: int, curvature: float, length: float, speed: float
) -> int:
    """Add a segment that allows `speed`, and return the new count."""
    segment, limit, bend = room.segments[count], vehicle.max_acceleration, abs(curvature)
    segment.curvature, segment.length = curvature, length
    segment.top_speed, segment.acceleration = vehicle.max_speed, limit
    if has_inertia(vehicle) and bend > 0:
        top = min(max(math.sqrt(VEHICLES.turn_share * limit / bend), speed), vehicle.max_speed)
        segment.top_speed = top
        segment.acceleration = math.sqrt(limit * limit - (top * top * bend) ** 2)
    return count + 1
