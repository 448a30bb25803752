"""Staying within a target's range during its service.

A vehicle coasts for the rest of it if that will do: straight on, or circling. Otherwise it escorts
the target for a step, steering for the same offset and the target's velocity, and looks again.
"""

import math

from planner.geometry.collision import NOTHING
from planner.geometry.tracks import Tracks, position, position_on, segment_at, velocity_on
from planner.geometry.vectors import norm
from planner.geometry.world import World
from planner.kernels.jit import inline, inner, non_literal
from planner.kernels.records import Table
from planner.model import tolerances
from planner.solvers.continuous.paths.leg import NONE
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.steering.moves import Trajectory, first_blocker, write_moves
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.tables import Leg
from planner.solvers.continuous.vehicles.limited import steer
from planner.solvers.continuous.vehicles.limits import Limits
from planner.solvers.continuous.vehicles.phases import (
    NO_WAY,
    Manoeuvre,
    Phase,
    end_of_arc,
    greatest_acceleration,
    place_in,
    set_phase,
)
from planner.solvers.continuous.vehicles.state import State, shifted
from planner.solvers.continuous.vehicles.turning import radius_at

# The trials of a step. After these it escorts for ever shorter times.
_STRAIGHT_ON, _CIRCLE, _LONGEST, _NATURAL = range(4)


@inner
def serve(
    problem: Problem, world: World, room: Manoeuvre, leg: Leg, visit: State, written: Trajectory
) -> State:
    """Return the state when the service of the leg's stop is over, or one at an infinite time."""
    tracks, vehicle, stop = problem.tracks, problem.agents[leg.agent], problem.stops[leg.stop]
    xmin, ymin, xmax, ymax = world.workspace
    tolerance = tolerances.SERVICE_LENGTH * norm(xmax - xmin, ymax - ymin)
    reach = max(stop.range + problem.slack, STEERING.service_drift * tolerance)
    sag, (x, y) = STEERING.service_sag * tolerance, position(tracks, leg.stop, visit.time)
    offset, end = (visit.x - x, visit.y - y), visit.time + stop.service
    state, longest, trial = visit, stop.service, _STRAIGHT_ON
    for _ in range(STEERING.service_steps * STEERING.step_trials):
        if state.time >= end:
            return state
        if trial > STEERING.step_trials:
            break
        if trial <= _CIRCLE:
            count, goal = _coast(tracks, vehicle, room, leg, state, end, trial == _CIRCLE)
        else:
            step = longest * STEERING.step_shrink ** max(trial - _NATURAL, 0)
            if trial == _NATURAL:
                time = min(_natural_step(tracks, vehicle, leg, state), end)
            else:
                time = state.time + step if state.time + step < end - step / 8 else end
            count, goal = _escort(tracks, vehicle, room, leg, state, offset, time, time == end)
        phases, trial = room.phases[: max(count, 0)], trial + 1
        if (
            count != NO_WAY
            and _stays_near(tracks, leg, phases, reach, sag)
            and first_blocker(world, vehicle, leg, phases, sag)[0] == NOTHING
        ):
            write_moves(written, vehicle, phases, goal, sag)
            state, longest, trial = goal, max(4 * (goal.time - state.time), longest / 4), 0
    return shifted(state, math.inf, 0.0, 0.0)


@inline
def last_heading(vehicle: Limits, leg: Leg) -> float:
    """Return the heading with which a vehicle must leave the leg's stop, or nan."""
    return vehicle.end_heading if leg.following == NONE else math.nan


@inline
def lap_time(vehicle: Limits, speed: float, stop_speed: float) -> float:
    """Return how long it takes to fall back beside a slower stop by flying one tight circle."""
    return STEERING.lap_slack * math.tau * radius_at(vehicle, speed) / (speed - stop_speed)


@inline
def _natural_step(tracks: Tracks, vehicle: Limits, leg: Leg, state: State) -> float:
    """Return the end of a lap if the stop is too slow to escort, and otherwise its next bend."""
    vx, vy = velocity_on(tracks.segments[segment_at(tracks, leg.stop, state.time)], state.time)
    if norm(vx, vy) < vehicle.min_speed:
        return state.time + lap_time(vehicle, vehicle.min_speed, norm(vx, vy))
    return _next_bend(tracks, vehicle, leg, state.time)


@inline
def _next_bend(tracks: Tracks, vehicle: Limits, leg: Leg, time: float) -> float:
    """Return when to begin rounding the stop's next corner, or if that is past, when to end it."""
    index = segment_at(tracks, leg.stop, time)
    corner = tracks.segments[index].end
    if corner == math.inf:
        return corner
    ax, ay = velocity_on(tracks.segments[index], corner)
    bx, by = velocity_on(tracks.segments[index + 1], corner)
    speed, lead = min(norm(ax, ay), norm(bx, by)), norm(bx - ax, by - ay) / vehicle.max_acceleration
    if speed > 0:
        turn = min(abs(math.atan2(ax * by - ay * bx, ax * bx + ay * by)), 2.0)
        lead += 2 * vehicle.turn_radius * math.tan(turn / 2) / speed
    lead *= STEERING.corner_lead
    return (
        corner - lead if corner - lead > time + lead / 8 else 2 * corner - time if lead else corner
    )


@inline
def _is_to_the_left(tracks: Tracks, leg: Leg, state: State) -> bool:
    x, y = position(tracks, leg.stop, state.time)
    return math.cos(state.heading) * (y - state.y) >= math.sin(state.heading) * (x - state.x)


@inline
def _coast(
    tracks: Tracks,
    vehicle: Limits,
    room: Manoeuvre,
    leg: Leg,
    state: State,
    end: float,
    turns: bool,
) -> tuple[int, State]:
    curvature, speed = 0.0, state.speed
    if turns:
        if vehicle.min_speed == 0 or not math.isnan(last_heading(vehicle, leg)):
            return NO_WAY, state
        side = 1.0 if _is_to_the_left(tracks, leg, state) else -1.0
        curvature = side / radius_at(vehicle, speed)
    set_phase(room.phases[0], state, end - state.time, curvature, 0.0, 0.0)
    _, x, y, heading, _ = end_of_arc(room.phases[0])
    return 1, State(end, x, y, heading, speed)


@inline
def _escort(
    tracks: Tracks,
    vehicle: Limits,
    room: Manoeuvre,
    leg: Leg,
    state: State,
    offset: tuple[float, float],
    time: float,
    is_last: bool,
) -> tuple[int, State]:
    if time <= state.time:
        return NO_WAY, state
    index = segment_at(tracks, leg.stop, time)
    segment = tracks.segments[index - (tracks.segments[index].begin == time)]  # on its way there
    (x, y), (vx, vy) = position_on(segment, time), velocity_on(segment, time)
    heading = math.atan2(vy, vx) if vx != 0 or vy != 0 else state.heading
    if is_last and not math.isnan(last_heading(vehicle, leg)):
        heading = vehicle.end_heading
    speed = min(max(norm(vx, vy), vehicle.min_speed), vehicle.max_speed)
    goal = State(time, x + offset[0], y + offset[1], heading, speed)
    leg.work += STEERING.steering_work
    return steer(vehicle, state, goal, non_literal(_is_to_the_left(tracks, leg, state)), room), goal


@inner
def _stays_near(tracks: Tracks, leg: Leg, phases: Table[Phase], reach: float, sag: float) -> bool:
    """Test instants so close that both motions are straight between them, to within `sag`."""
    for index in range(len(phases) - 1, -1, -1):  # most trials are furthest off at their end
        phase = phases[index]
        time, bend = phase.start.time + phase.duration, greatest_acceleration(phase)
        row = segment_at(tracks, leg.stop, time)
        while time > phase.start.time:
            row -= tracks.segments[row].begin >= time
            segment = tracks.segments[row]
            (x, y), (ax, ay) = position_on(segment, time), place_in(phase, time - phase.start.time)
            leg.work += 1
            if norm(x - ax, y - ay) > reach:
                return False
            both = bend + segment.max_acceleration
            time = max(time - math.sqrt(8 * sag / both) if both > 0 else 0.0, segment.begin)
    return True
