"""Nudging a path's waypoints at random, first to arrive earlier and then to move more steadily."""

import math

from planner.geometry.collision import may_turn_at
from planner.geometry.world import World
from planner.kernels.arrays import Ints
from planner.kernels.jit import inline, inner
from planner.kernels.records import Table
from planner.kernels.rng import below, uniform
from planner.solvers.continuous.paths.connect import is_in_workspace, is_motion_clear
from planner.solvers.continuous.paths.leg import Leg, LegSearch, Waypoint
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.problem import Problem, ground_track
from planner.solvers.continuous.vehicles.interface import arrive, travel_time
from planner.solvers.continuous.vehicles.meeting import meet, meet_beside_track
from planner.solvers.continuous.vehicles.state import load, store

# Of `_NUDGES` equally likely draws, those between these two retime, and the later ones move.
_DROP, _HURRY, _DETACH, _NUDGES = 0, 1, 4, 8


@inner
def smooth(
    problem: Problem,
    world: World,
    search: LegSearch,
    leg: Leg,
    path: Table[Waypoint],
    count: int,
    nudges: int,
) -> int:
    """Improve a path that `search` has just found, and return its new count of waypoints.

    `nudges` is for each waypoint. The search's nodes are overwritten.
    """
    trial, arrival = search.nodes, path[count - 1].state.time
    cost = arrival + PATHS.effort_weight * 2 * (arrival - leg.start.time)
    attempts = nudges * min(count, PATHS.smoothed_waypoints)
    search.counters.work += PATHS.nudge_work * attempts
    for attempt in range(attempts):
        for row in range(count):
            trial[row] = path[row]
        new_count = _nudge(problem, leg, trial, count, search.rng) if attempt else count
        new_cost = _retime(problem, leg, trial, new_count)
        in_time = trial[new_count - 1].state.time <= path[count - 1].state.time + world.time_epsilon
        if new_cost < cost and in_time and _is_valid(world, search, leg, new_count):
            cost, count = new_cost, new_count
            for row in range(count):
                path[row] = trial[row]
    return count


@inline
def _nudge(problem: Problem, leg: Leg, path: Table[Waypoint], count: int, rng: Ints) -> int:
    """Change one waypoint at random, and return the new count."""
    row, kind = below(rng, count), below(rng, _NUDGES)
    waypoint, duration = path[row], path[count - 1].state.time - leg.start.time
    scale = duration * 0.5 ** (1 + PATHS.nudge_octaves * uniform(rng))
    shift = scale * (2 * uniform(rng) - 1)
    if kind == _DROP and row < count - 1:
        for later in range(row, count - 1):
            path[later] = path[later + 1]
        return count - 1
    if kind == _HURRY:
        waypoint.not_before = 0.0
    elif kind <= _DETACH or row == count - 1:
        waypoint.not_before = waypoint.state.time + shift
    if kind == _DETACH:
        waypoint.track = ground_track(problem)
        waypoint.offset_x, waypoint.offset_y = waypoint.state.x, waypoint.state.y
    if kind >= _DETACH:
        reach, angle = scale * problem.agents[leg.agent].max_speed, math.tau * uniform(rng)
        waypoint.offset_x += reach * math.cos(angle)
        waypoint.offset_y += reach * math.sin(angle)
    return count


@inline
def _retime(problem: Problem, leg: Leg, path: Table[Waypoint], count: int) -> float:
    """Work out the state at each waypoint, the visit last, and return the path's cost."""
    before, vehicle, effort = leg.start, problem.agents[leg.agent], 0.0
    for row in range(count):
        waypoint, not_before = path[row], path[row].not_before
        if row == count - 1:
            event = meet(problem, leg.agent, leg.stop, before, max(not_before, leg.not_before))[0]
        else:
            offset = (waypoint.offset_x, waypoint.offset_y)
            event = meet_beside_track(
                problem, vehicle, before, waypoint.track, offset, not_before, problem.horizon
            )
        if event.time == math.inf:
            return math.inf
        if event.time > before.time:
            effort += travel_time(vehicle, before, event.x, event.y) ** 2 / (
                event.time - before.time
            )
        before = arrive(vehicle, before, event)
        store(waypoint.state, before)
    return before.time + PATHS.effort_weight * effort * (1 + PATHS.waypoint_weight * count)


@inline
def _is_valid(world: World, search: LegSearch, leg: Leg, count: int) -> bool:
    """Whether the trial path, in the search's nodes, can be followed."""
    before = leg.start
    for row in range(count):
        state = load(search.nodes[row].state)
        if not is_motion_clear(world, search, before, state):
            return False
        if row < count - 1 and not (
            is_in_workspace(world, state.x, state.y)
            and may_turn_at(world, state.time, state.x, state.y)
        ):
            return False
        before = state
    return True
