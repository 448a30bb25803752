"""Speeds along a path of segments: as near to one cruising speed as the limits and the ends let."""

import math

from planner.kernels.jit import inline, inner
from planner.solvers.continuous.vehicles.limits import Limits, has_inertia
from planner.solvers.continuous.vehicles.parameters import VEHICLES
from planner.solvers.continuous.vehicles.phases import Manoeuvre, Segment, end_of_arc, set_phase
from planner.solvers.continuous.vehicles.state import State


@inner
def bound_speeds(vehicle: Limits, room: Manoeuvre, count: int, first: float, last: float) -> bool:
    """Bound the speed at each joint. Return whether the path has room to go from first to last."""
    if not has_inertia(vehicle):
        return True
    segments = room.segments
    segments[0].slowest = segments[0].fastest = first
    for index in range(count):
        segment, after = segments[index], segments[index + 1]
        after.slowest = _reached(segment, segment.slowest, -1.0)
        after.fastest = _reached(segment, segment.fastest, 1.0)
    slack = VEHICLES.velocity_precision * vehicle.max_speed
    if not segments[count].slowest - slack <= last <= segments[count].fastest + slack:
        return False
    segments[count].slowest = segments[count].fastest = last
    for index in range(count - 1, -1, -1):
        segment, after = segments[index], segments[index + 1]
        segment.slowest = max(segment.slowest, _reached(segment, after.slowest, -1.0))
        segment.fastest = min(segment.fastest, _reached(segment, after.fastest, 1.0))
        if segment.slowest > segment.fastest + slack:
            return False
    return True


@inline
def _reached(segment: Segment, speed: float, sign: float) -> float:
    squared = speed * speed + sign * 2 * segment.acceleration * segment.length
    return min(math.sqrt(max(squared, 0.0)), segment.top_speed if sign > 0 else math.inf)


@inline
def _trapezoid(segment: Segment, after: Segment, cruise: float) -> tuple[float, ...]:
    """Return the speeds at a segment's start, plateau and end, and how long the plateau lasts."""
    first = min(max(cruise, segment.slowest), segment.fastest)
    last = min(max(cruise, after.slowest), after.fastest)
    mean, swing = (first * first + last * last) / 2, segment.acceleration * segment.length
    lowest, highest = math.sqrt(max(mean - swing, 0.0)), math.sqrt(mean + swing)
    plateau = min(max(cruise, lowest), highest, max(segment.top_speed, first, last))
    ramps = abs(plateau * plateau - first * first) + abs(plateau * plateau - last * last)
    steady = max(segment.length - ramps / (2 * segment.acceleration), 0.0)
    return first, plateau, last, steady / plateau if plateau > 0 else 0.0


@inner
def duration_at(vehicle: Limits, room: Manoeuvre, count: int, cruise: float) -> float:
    """Return how long a path takes with a cruising speed above 0, once its speeds are bounded."""
    duration = 0.0
    for index in range(count):
        segment = room.segments[index]
        if has_inertia(vehicle):
            first, plateau, last, steady = _trapezoid(segment, room.segments[index + 1], cruise)
            duration += steady + (abs(plateau - first) + abs(plateau - last)) / segment.acceleration
        else:
            duration += segment.length / cruise
    return duration


@inline
def slowest_cruise(vehicle: Limits) -> float:
    """Return the least speed at which it may cruise. One that can stop crawls instead."""
    return max(VEHICLES.least_speed * vehicle.min_speed, 1e-12 * vehicle.max_speed)


@inner
def write_phases(vehicle: Limits, room: Manoeuvre, count: int, start: State, until: float) -> int:
    """Follow a path so as to end at a time that it allows, and return the count of phases."""
    cruise, state, phases = _cruise_for(vehicle, room, count, until - start.time), start, 0
    for index in range(count):
        segment = room.segments[index]
        first, plateau, last, steady = cruise, cruise, cruise, segment.length / cruise
        if has_inertia(vehicle):
            first, plateau, last, steady = _trapezoid(segment, room.segments[index + 1], cruise)
        for part in range(3):
            before, after = first if part == 0 else plateau, last if part == 2 else plateau
            duration = steady if part == 1 else abs(after - before) / segment.acceleration
            if duration > 0:
                begins = State(state.time, state.x, state.y, state.heading, before)
                along = (after - before) / duration
                set_phase(room.phases[phases], begins, duration, segment.curvature, along, 0.0)
                state, phases = end_of_arc(room.phases[phases]), phases + 1
    return phases


@inline
def _cruise_for(vehicle: Limits, room: Manoeuvre, count: int, duration: float) -> float:
    if not has_inertia(vehicle):
        return duration_at(vehicle, room, count, 1.0) / duration
    low, high = slowest_cruise(vehicle), vehicle.max_speed
    for _ in range(VEHICLES.bisections):
        middle = math.sqrt(low * high)
        if duration_at(vehicle, room, count, middle) > duration:
            low = middle
        else:
            high = middle
    return high
