"""A vehicle that accelerates in any direction, like a multirotor.

It goes from one state to another in three phases: it changes its velocity, cruises, and changes it
again. Along a line that is the quickest way. `limited` says what each public function does.
"""

import math
from typing import NamedTuple

from planner.geometry.vectors import norm
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.vehicles.limits import Limits
from planner.solvers.continuous.vehicles.parameters import VEHICLES
from planner.solvers.continuous.vehicles.phases import (
    NO_WAY,
    Manoeuvre,
    Phase,
    Velocity,
    place_in,
    set_phase,
    velocity,
)
from planner.solvers.continuous.vehicles.state import State


class Cruise(NamedTuple):
    """A steady velocity, and how long the changes to it and from it take."""

    shortfall: float
    velocity: Velocity
    first: float
    last: float


class _Ends(NamedTuple):
    """What a manoeuvre must join."""

    duration: float
    dx: float
    dy: float
    before: Velocity
    after: Velocity


@inline
def turn_loss(vehicle: Limits, turn: float, before: float, after: float) -> float:
    speed, limit = vehicle.max_speed, vehicle.max_acceleration
    if before == 0 and vehicle.min_speed == 0:
        return _stop_loss(speed, limit, 2 * after) / 2
    sharpness = turn * (1 / math.pi)
    braking = _stop_loss(speed, limit, after) * sharpness * sharpness * (3 - 2 * sharpness)
    crowding = min(turn, 1.2) * max(speed / limit - min(before, after) / speed, 0.0)
    return VEHICLES.braking_loss * braking + VEHICLES.crowding_loss * crowding


@inline
def _stop_loss(speed: float, limit: float, distance: float) -> float:
    """Return how much longer a line takes from rest to rest than at the top speed."""
    if distance * limit >= speed * speed:
        return speed / limit
    return 2 * math.sqrt(distance / limit) - distance / speed


@inline
def shortfall(vehicle: Limits, start: State, goal: State) -> float:
    return find_cruise(vehicle, start, goal).shortfall


@inner
def steer(vehicle: Limits, start: State, goal: State, room: Manoeuvre) -> int:
    cruise = find_cruise(vehicle, start, goal)
    if cruise.shortfall > 0:
        return NO_WAY
    steady, (vx, vy) = goal.time - start.time - cruise.first - cruise.last, cruise.velocity
    state, heading, speed = start, math.atan2(vy, vx), norm(vx, vy)
    for index in range(3):
        phase = room.phases[index]
        duration = cruise.first if index == 0 else max(steady, 0.0) if index == 1 else cruise.last
        _change_velocity(phase, state, duration, velocity(goal) if index == 2 else (vx, vy))
        if index == 1:
            phase.along = phase.across = 0.0  # but for rounding
        x, y = place_in(phase, duration)
        state = State(state.time + duration, x, y, heading, speed)
    return 3


@inline
def _change_velocity(phase: Phase, start: State, duration: float, to: Velocity) -> None:
    ux, uy = math.cos(start.heading), math.sin(start.heading)
    rate = 1 / duration if duration > 0 else 0.0
    along, across = to[0] * ux + to[1] * uy - start.speed, to[1] * ux - to[0] * uy
    set_phase(phase, start, duration, 0.0, along * rate, across * rate)


@inner
def find_cruise(vehicle: Limits, start: State, goal: State) -> Cruise:
    """Return the cruise between two states. It keeps the limits unless it has a shortfall."""
    ends = _ends(start, goal)
    duration, least = ends.duration, _least_duration(vehicle, ends)
    if not duration > least:
        return Cruise(max(least - duration, 1e-300), (0.0, 0.0), 0.0, 0.0)
    cruise = _at_full_thrust(vehicle, ends)
    return cruise if cruise.shortfall < math.inf else _without_cruising(vehicle, ends)


@inline
def _ends(start: State, goal: State) -> _Ends:
    duration, dx, dy = goal.time - start.time, goal.x - start.x, goal.y - start.y
    return _Ends(duration, dx, dy, velocity(start), velocity(goal))


@inline
def least_duration(vehicle: Limits, start: State, goal: State) -> float:
    """Return a lower bound on the time from one state to another."""
    return _least_duration(vehicle, _ends(start, goal))


@inner
def _least_duration(vehicle: Limits, ends: _Ends) -> float:
    """Bound the duration by the change of velocity, and by the motion along the chord alone."""
    limit, top, distance = vehicle.max_acceleration, vehicle.max_speed, norm(ends.dx, ends.dy)
    (ax, ay), (bx, by) = ends.before, ends.after
    least = norm(bx - ax, by - ay) / limit
    if distance == 0:
        return least
    one, other = (ax * ends.dx + ay * ends.dy) / distance, (bx * ends.dx + by * ends.dy) / distance
    mean_square = (one * one + other * other) / 2
    peak = math.sqrt(mean_square + limit * distance)
    if peak < max(one, other):  # there is too little room, so it must turn back
        return max(least, (one + other + 2 * math.sqrt(mean_square - limit * distance)) / limit)
    cruising = max(peak * peak - top * top, 0.0) / (limit * top)
    return max(least, (2 * min(peak, top) - one - other) / limit + cruising)


@inline
def _cruise_velocity(ends: _Ends, first: float, last: float) -> Velocity:
    """Return the velocity that covers the distance, given how long the two changes take."""
    (ax, ay), (bx, by), weight = ends.before, ends.after, 2 * ends.duration - first - last
    x, y = 2 * ends.dx - ax * first - bx * last, 2 * ends.dy - ay * first - by * last
    return x / weight, y / weight


@inline
def _at_full_thrust(vehicle: Limits, ends: _Ends) -> Cruise:
    """Find the cruise by Newton's method. The shortfall is infinite if the changes leave none."""
    duration, limit = ends.duration, vehicle.max_acceleration
    x, y = ends.dx / duration, ends.dy / duration
    for _ in range(VEHICLES.newton_steps):
        ax, ay = x - ends.before[0], y - ends.before[1]
        bx, by = x - ends.after[0], y - ends.after[1]
        a, b = norm(ax, ay), norm(bx, by)
        steady, weight = duration - (a + b) / limit, duration - (a + b) / (2 * limit)
        if steady <= 0:
            break
        to_x, to_y = _cruise_velocity(ends, a / limit, b / limit)
        if norm(to_x - x, to_y - y) < VEHICLES.velocity_precision * vehicle.max_speed:
            too_fast = (norm(to_x, to_y) / vehicle.max_speed - 1) * steady
            spare = steady * steady / (2 * duration)
            return Cruise(max(too_fast, -spare), (to_x, to_y), a / limit, b / limit)
        a, b = 1 / (2 * limit * a) if a > 0 else 0.0, 1 / (2 * limit * b) if b > 0 else 0.0
        xx, yy = weight - a * ax * ax - b * bx * bx, weight - a * ay * ay - b * by * by
        xy = -a * ax * ay - b * bx * by
        scale, off_x, off_y = weight / (xx * yy - xy * xy), to_x - x, to_y - y
        x, y = x + scale * (yy * off_x - xy * off_y), y + scale * (xx * off_y - xy * off_x)
    return Cruise(math.inf, (x, y), 0.0, 0.0)


@inline
def _without_cruising(vehicle: Limits, ends: _Ends) -> Cruise:
    """Share the time between the two changes so that both are as gentle, by false position."""
    duration = ends.duration
    low, high = 0.0, duration
    at_low, at_high = _changes(ends, low)[0], -_changes(ends, high)[1]
    first, one, other = duration / 2, 0.0, 0.0
    for _ in range(VEHICLES.newton_steps):
        share = at_low / (at_low - at_high) if at_low > at_high else 0.5
        first = low + (high - low) * min(max(share, 1e-6), 1 - 1e-6)
        one, other = _changes(ends, first)
        imbalance = one - (one + other) * first / duration
        if abs(imbalance) <= 1e-6 * min(one, other):
            break
        if imbalance > 0:
            low, at_low, at_high = first, imbalance, at_high * at_low / (at_low + imbalance)
        else:
            high, at_high, at_low = first, imbalance, at_low * at_high / (at_high + imbalance)
    last = duration - first
    x, y = _cruise_velocity(ends, first, last)
    thrust = max(one / first, other / last) / vehicle.max_acceleration
    excess = max(math.sqrt(thrust) - 1, (norm(x, y) / vehicle.max_speed - 1) / 2)
    return Cruise(duration * min(excess, 1.0), (x, y), first, last)


@inline
def _changes(ends: _Ends, first: float) -> tuple[float, float]:
    """Return the sizes of two changes of velocity that take all the time between them."""
    x, y = _cruise_velocity(ends, first, ends.duration - first)
    return norm(x - ends.before[0], y - ends.before[1]), norm(x - ends.after[0], y - ends.after[1])
