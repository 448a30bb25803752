"""A manoeuvre: phases under constant controls, each a parabola or an arc of a circle."""

import math
from typing import NamedTuple

from planner.geometry.dubins import Pose, advance
from planner.geometry.vectors import norm
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table
from planner.solvers.continuous.vehicles.limits import Limits, has_inertia
from planner.solvers.continuous.vehicles.parameters import VEHICLES
from planner.solvers.continuous.vehicles.state import State, StateRecord, store

NO_WAY = -1  # in place of a count of phases
_MOST_SEGMENTS = 8

Velocity = tuple[float, float]


class Phase(Record):
    """It has a curvature or an acceleration `across`, and never both."""

    start: StateRecord
    duration: float
    curvature: float
    along: float  # the acceleration along its path; on a parabola, along its first heading
    across: float  # and to the left of that heading


class Segment(Record):
    """An arc or a straight line of a path, and the speeds that it allows."""

    curvature: float
    length: float
    top_speed: float
    acceleration: float  # that is left for changing speed
    slowest: float  # at its start, given the speeds at the ends of the path
    fastest: float


class Manoeuvre(NamedTuple):
    """Room for one after another."""

    phases: Table[Phase]
    segments: Table[Segment]  # the row after a path's last holds the speeds at its end


def new_manoeuvre() -> Manoeuvre:
    """Make room for manoeuvres."""
    return Manoeuvre(Phase.table(3 * _MOST_SEGMENTS), Segment.table(_MOST_SEGMENTS + 1))


@inline
def velocity(state: State) -> Velocity:
    """Return a state's velocity."""
    return state.speed * math.cos(state.heading), state.speed * math.sin(state.heading)


@inline
def set_phase(
    phase: Phase, start: State, duration: float, curvature: float, along: float, across: float
) -> None:
    """Write a phase."""
    store(phase.start, start)
    phase.duration, phase.curvature, phase.along, phase.across = duration, curvature, along, across


@inner
def place_in(phase: Phase, since: float) -> tuple[float, float]:
    """Return where a vehicle is, some time into a phase."""
    start = phase.start
    length = since * (start.speed + phase.along * since / 2)
    x, y, _ = advance(Pose(start.x, start.y, start.heading), phase.curvature, length)
    if phase.across == 0:
        return x, y
    aside = phase.across * since * since / 2
    return x - aside * math.sin(start.heading), y + aside * math.cos(start.heading)


@inner
def end_of_arc(phase: Phase) -> State:
    """Return the state after a phase that is no parabola."""
    start, duration = phase.start, phase.duration
    length = duration * (start.speed + phase.along * duration / 2)
    x, y, heading = advance(Pose(start.x, start.y, start.heading), phase.curvature, length)
    return State(start.time + duration, x, y, heading, start.speed + phase.along * duration)


@inline
def _top_speed(phase: Phase) -> float:
    return phase.start.speed + max(phase.along, 0.0) * phase.duration


@inline
def greatest_acceleration(phase: Phase) -> float:
    """Return the greatest size of the acceleration in a phase."""
    return norm(phase.along, phase.across + phase.curvature * _top_speed(phase) ** 2)


@inline
def least_speed(before: Velocity, after: Velocity) -> float:
    """Return the least speed while a velocity changes steadily."""
    (x, y), dx, dy = before, after[0] - before[0], after[1] - before[1]
    squared = dx * dx + dy * dy
    share = min(max(-(x * dx + y * dy) / squared, 0.0), 1.0) if squared > 0 else 0.0
    return norm(x + share * dx, y + share * dy)


@inner
def moves_needed(vehicle: Limits, phase: Phase) -> float:
    """Return how many straight moves of equal duration a plan needs for a phase, not rounded."""
    duration, speed = phase.duration, phase.start.speed
    moves = abs(phase.curvature) * _top_speed(phase) * duration / VEHICLES.row_turn
    if vehicle.turn_radius > 0 and phase.across != 0:
        after = (speed + phase.along * duration, phase.across * duration)
        turn_rate = abs(phase.across) * speed / least_speed((speed, 0.0), after) ** 2
        moves = 2 * turn_rate * duration / VEHICLES.row_turn  # its turn may all be at one end
    if has_inertia(vehicle):
        change = greatest_acceleration(phase) * duration
        moves = max(moves, change / (VEHICLES.row_speed_change * vehicle.max_speed))
    return moves
