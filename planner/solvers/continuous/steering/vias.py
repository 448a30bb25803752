"""Sampling states on the way to a stop: round obstacles, along a guide, and where they were."""

import math

from planner.geometry.collision import is_clear
from planner.geometry.dubins import Pose, advance
from planner.geometry.vectors import norm
from planner.geometry.world import Piece, World
from planner.kernels.arrays import Ints
from planner.kernels.jit import inline, inner, non_literal
from planner.kernels.rng import below, uniform
from planner.solvers.continuous.paths.connect import is_in_workspace
from planner.solvers.continuous.paths.leg import NONE
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.tables import (
    START,
    VIA,
    Aim,
    KnownRoutes,
    Search,
    any_scale,
    noise,
    scaled,
)
from planner.solvers.continuous.steering.visits import corner_between, keep_sample, set_aim, shake
from planner.solvers.continuous.vehicles.limits import Limits, manoeuvre_time
from planner.solvers.continuous.vehicles.state import State
from planner.solvers.continuous.vehicles.turning import radius_at


@inline
def _keep(vehicle: Limits, search: Search, rank: int) -> None:
    keep_sample(vehicle, search, non_literal(VIA), rank, 0.0)


@inner
def add_known_way(vehicle: Limits, known: KnownRoutes, search: Search, is_first: bool) -> int:
    """If a known route has this leg too, repeat it and sample round its vias. Count those."""
    leg, last = search.leg, known.places[search.leg.stop]
    if last == NONE:
        return 0
    source = last - 1
    while known.labels[source].stop == VIA:
        source -= 1
    if known.labels[source].stop != (START if is_first else leg.stage.source):
        return 0
    for place in range(source + 1, last + 1):
        label, sample = known.labels[place], search.samples[leg.samples]
        sample.aim, sample.stop, sample.rank = label.aim, label.stop, place - source
        sample.aim.not_before, sample.is_replay, sample.is_open = label.arrival.time, True, True
        sample.retries = sample.misses = sample.misses_from_sources = 0
        leg.samples += leg.samples + 1 < len(search.samples) and (
            label.arrival.time > 0 or leg.spread == 0
        )
    for place in range(source + 1, last):
        before, via = known.labels[place - 1].departure, known.labels[place].arrival
        length = norm(via.x - before.x, via.y - before.y) / 4
        for index in range(STEERING.samples_per_via + leg.effort):
            sample = search.samples[leg.samples]
            sample.aim = known.labels[place].aim
            sample.aim.not_before *= uniform(search.rng) < 0.6
            if index:
                size = leg.spread * any_scale(search.rng, 0.05)
                shake(sample.aim, size, length, vehicle.max_speed, search.rng)
                if sample.aim.not_before > 0:
                    sample.aim.not_before += size * (via.time - before.time) * noise(search.rng)
            _keep(vehicle, search, place - source)
    return last - source - 1


@inner
def add_guide_vias(vehicle: Limits, search: Search) -> int:
    """Sample at each turn of the guide and outside it, and return the count of turns."""
    leg, rng, turns = search.leg, search.rng, search.leg.guide_vertices - 2
    most = max((len(search.samples) - leg.samples) // (2 * turns + 1), 1)
    for rank in range(1, turns + 1):
        before, at, after = search.guide[rank - 1], search.guide[rank], search.guide[rank + 1]
        in_x, in_y, out_x, out_y = at.x - before.x, at.y - before.y, after.x - at.x, after.y - at.y
        corner = corner_between(vehicle, in_x, in_y, out_x, out_y)
        outward = -1.0 if in_x * out_y > in_y * out_x else 1.0
        room = min(
            vehicle.max_speed * manoeuvre_time(vehicle), norm(in_x, in_y) + norm(out_x, out_y)
        )
        for index in range(min(scaled(leg, 2 * STEERING.samples_per_via), most)):
            aim, aside = search.samples[leg.samples].aim, outward * room * any_scale(rng, 0.01) / 2
            x, y = at.x - aside * math.sin(corner.heading), at.y + aside * math.cos(corner.heading)
            set_aim(aim, x, y, corner.heading, corner.speed)
            if index == 0:  # what can stop at each turn is sure to follow the guide
                set_aim(aim, at.x, at.y, corner.heading, 0.0)
            elif index > 1:
                shake(aim, 0.7 * any_scale(rng, 0.1), abs(aside), corner.top_speed, rng)
            aim.not_before = at.not_before
            _keep(vehicle, search, rank)
    return max(turns, 0)


@inner
def add_detour(
    world: World,
    vehicle: Limits,
    search: Search,
    ends: tuple[State, State],
    blocker: tuple[int, float],
    rank: int,
) -> None:
    """Sample one via for a way between two states, given what blocks it and when."""
    leg, rng, (start, goal), (piece, time) = search.leg, search.rng, ends, blocker
    aim, draw, duration = search.samples[leg.samples].aim, uniform(rng), goal.time - start.time
    distance = norm(goal.x - start.x, goal.y - start.y)
    turn_length = vehicle.max_speed * manoeuvre_time(vehicle)
    if piece >= 0 and draw < 0.55:
        x, y = _beside_corner(world, piece, ends, turn_length, rng)
    else:
        share, size = uniform(rng), (distance / 2 + 3 * turn_length) * any_scale(rng, 0.05)
        x = start.x + share * (goal.x - start.x) + size * noise(rng)
        y = start.y + share * (goal.y - start.y) + size * noise(rng)
    corner = corner_between(vehicle, x - start.x, y - start.y, goal.x - x, goal.y - y)
    set_aim(aim, x, y, corner.heading, corner.speed)
    shake(aim, any_scale(rng, 0.03), 0.0, corner.top_speed, rng)
    there, onward = norm(x - start.x, y - start.y), norm(goal.x - x, goal.y - y)
    spare = duration - (there + onward) / vehicle.max_speed - manoeuvre_time(vehicle)
    passes = start.time + there / vehicle.max_speed
    if spare > 0 and uniform(rng) < 0.7:
        aim.not_before = passes = passes + spare * uniform(rng)
    if draw > 0.8 and piece >= 0 and _may_pass(world.pieces[piece], goal.time):
        _hold_back(aim, world.pieces[piece], ends, time, rng)
        passes = aim.not_before
    elif draw > 0.7 and vehicle.turn_radius > 0:
        _by_one_arc(aim, vehicle, start, distance, rng)
    leg.vias, leg.work = leg.vias + 1, leg.work + 2 * STEERING.collision_work
    there_then = (passes, aim.x, aim.y, passes, aim.x, aim.y)
    if is_in_workspace(world, aim.x, aim.y) and is_clear(world, there_then):
        _keep(vehicle, search, rank)


@inline
def _beside_corner(
    world: World, piece: int, ends: tuple[State, State], turn_length: float, rng: Ints
) -> tuple[float, float]:
    """Return a place just outside a corner of an obstacle: of a few, the least out of the way."""
    body, (start, goal) = world.pieces[piece], ends
    edges, shortest = body.last_edge - body.first_edge, math.inf
    chosen = start.x, start.y
    for _ in range(1 + below(rng, min(edges, 32))):
        edge = world.edges[body.first_edge + below(rng, edges)]
        x, y = edge.corner_x + body.offset_x, edge.corner_y + body.offset_y
        there, onward = norm(x - start.x, y - start.y), norm(goal.x - x, goal.y - y)
        if edge.turn > 0 and there + onward < shortest:
            shortest = there + onward
            passes = start.time + (goal.time - start.time) * there / (there + onward + 1e-300)
            size = min(max(edge.length, body.radius, turn_length / 2), there + onward)
            away = body.radius + size * any_scale(rng, 0.01) / 2
            angle = edge.heading + edge.turn * uniform(rng) - math.pi / 2
            chosen = (
                x + body.vx * (passes - body.begin) + away * math.cos(angle),
                y + body.vy * (passes - body.begin) + away * math.sin(angle),
            )
    return chosen


@inline
def _may_pass(piece: Piece, until: float) -> bool:
    """Whether an obstacle moves, or may vanish before long."""
    return piece.vx != 0 or piece.vy != 0 or piece.begin > 0 or piece.end < 4 * until


@inline
def _hold_back(aim: Aim, piece: Piece, ends: tuple[State, State], time: float, rng: Ints) -> None:
    """Aim short of an obstacle, and for when it may have gone."""
    start, goal = ends
    duration, dx, dy = goal.time - start.time, goal.x - start.x, goal.y - start.y
    share = max(1.3 * uniform(rng) - 0.3, 0.0) * (time - start.time) / duration
    heading = math.atan2(dy, dx) if share > 0 else start.heading
    set_aim(aim, start.x + share * dx, start.y + share * dy, heading, aim.speed * below(rng, 2))
    passes, aim.variant = start.time + share * duration, below(rng, 4)
    aim.not_before = passes + duration * any_scale(rng, 0.02)
    if piece.vx == 0 and piece.vy == 0:
        aim.not_before = piece.end - (time - passes) * uniform(rng)


@inline
def _by_one_arc(aim: Aim, vehicle: Limits, start: State, distance: float, rng: Ints) -> None:
    """Aim where a turn or a straight line leads, as a vehicle in a tight spot has little choice."""
    radius, side = radius_at(vehicle, start.speed) * (1 + any_scale(rng, 0.01)), below(rng, 3) - 1
    length = (math.pi * radius if side else distance + 4 * radius) * any_scale(rng, 0.1)
    x, y, heading = advance(Pose(start.x, start.y, start.heading), side / radius, length)
    set_aim(aim, x, y, heading, start.speed)
