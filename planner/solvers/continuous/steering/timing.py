"""When a vehicle can first reach an aim, with no obstacles in the way."""

import math

from planner.geometry.events import Event
from planner.geometry.tracks import Tracks, position, segment_at, velocity_on
from planner.geometry.vectors import angle_between, norm
from planner.geometry.world import World
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.tables import VIA, Leg, Sample
from planner.solvers.continuous.vehicles.limited import intercept_range, shortfall
from planner.solvers.continuous.vehicles.limits import Limits, has_inertia
from planner.solvers.continuous.vehicles.phases import Manoeuvre
from planner.solvers.continuous.vehicles.state import State

_AN_INSTANT = 1e-14  # of the horizon: the least duration of a link
_SAME_WAY = 1e-4  # radians


@inner
def state_at(tracks: Tracks, vehicle: Limits, sample: Sample, time: float) -> State:
    """Return the state that a sample stands for at a time."""
    aim = sample.aim
    if sample.stop == VIA:
        return State(time, aim.x, aim.y, aim.heading, aim.speed)
    x, y = position(tracks, sample.stop, time)
    heading, speed = aim.heading, aim.speed
    if aim.escorts:
        index = segment_at(tracks, sample.stop, time)
        vx, vy = velocity_on(tracks.segments[index], time)
        speed = min(max(norm(vx, vy), vehicle.min_speed), vehicle.max_speed)
        if vx == 0 and vy == 0 and index + 1 < tracks.first[sample.stop + 1]:
            vx, vy = velocity_on(tracks.segments[index + 1], tracks.segments[index].end)
        heading = math.atan2(vy, vx) if vx != 0 or vy != 0 else heading
    return State(time, x + aim.x, y + aim.y, heading, speed)


@inner
def point_visit(problem: Problem, leg: Leg, start: Event, since: float, reach: float) -> Event:
    """Return when a point of the same top speed is first within `reach` of the stop, and where."""
    speed, slack = problem.agents[leg.agent].max_speed, problem.slack + reach
    for index in range(problem.first[leg.agent, leg.stop], problem.first[leg.agent, leg.stop + 1]):
        begin, end = problem.intervals[index].begin, problem.intervals[index].end
        if max(since, start.time) <= end:
            visit = intercept_range(
                problem.tracks, leg.stop, start, speed, max(since, begin), end, slack
            )
            if visit.time < math.inf:
                return visit
    return Event(math.inf, start.x, start.y)


@inner
def is_already_there(
    problem: Problem, world: World, leg: Leg, start: State, sample: Sample, time: float
) -> bool:
    """Whether a visit is the state in hand but for rounding. To steer it would take a loop."""
    vehicle, near = problem.agents[leg.agent], world.length_epsilon
    if vehicle.turn_radius == 0 or time > start.time + near / vehicle.max_speed:
        return False
    goal = state_at(problem.tracks, vehicle, sample, start.time)
    if norm(goal.x - start.x, goal.y - start.y) > near:
        return False
    if angle_between(goal.heading, start.heading) > _SAME_WAY:
        return False
    if has_inertia(vehicle) and goal.speed != start.speed:
        return False
    here, reach = Event(start.time, start.x, start.y), problem.stops[leg.stop].range + near
    return point_visit(problem, leg, here, start.time, reach).time == start.time


@inner
def first_arrival(
    problem: Problem, room: Manoeuvre, leg: Leg, start: State, sample: Sample, since: float
) -> float:
    """Return when a sample can first be reached from `since` on, in a safe interval; or inf."""
    tracks, vehicle = problem.tracks, problem.agents[leg.agent]
    first, last = problem.first[leg.agent, leg.stop], problem.first[leg.agent, leg.stop + 1]
    since = max(since, start.time + _AN_INSTANT * problem.horizon)
    for index in range(last - 1 if sample.stop == VIA else first, last):
        begin = since if sample.stop == VIA else max(since, problem.intervals[index].begin)
        end = problem.intervals[index].end
        if begin <= end:
            time = _first_root(tracks, vehicle, room, leg, start, sample, begin, end)
            if time < math.inf:
                return time
    return math.inf


@inline
def _first_root(
    tracks: Tracks,
    vehicle: Limits,
    room: Manoeuvre,
    leg: Leg,
    start: State,
    sample: Sample,
    time: float,
    until: float,
) -> float:
    """Step on by the shortfall until there is none, and then close in by false position."""
    early, late, at_early, at_late = -math.inf, math.inf, 0.0, 0.0
    for _ in range(STEERING.timing_steps):
        leg.work += STEERING.timing_work
        short = shortfall(vehicle, start, state_at(tracks, vehicle, sample, time), room)
        precision = STEERING.timing_precision * (time - start.time)
        step = short
        if short <= 0:
            if early == -math.inf or short >= -precision:
                return time
            late, at_late = time, short
        elif short == math.inf or time >= until:
            break
        else:
            if early > -math.inf:  # go by the slope, or else ever faster
                fall = max(at_early - short, short / 4)
                step = short * (time - early) / fall
            early, at_early = time, short
        if late == math.inf:
            time = min(time + step + precision / 8, until)
        elif late - early <= precision:
            break
        else:
            share = (at_early + precision / 2) / (at_early - at_late)
            time = early + (late - early) * min(max(share, 0.02), 0.98)
    return late
