"""The way between two waypoints: a straight line, or a Dubins path if there is a turn radius."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from planner.geometry.dubins import (
    Pose,
    advance,
    dubins_path,
    dubins_path_under,
    path_length,
    turn_angle,
)
from planner.geometry.vectors import norm
from planner.kernels.jit import inline, inner
from planner.solvers.tsp.neighbourhoods.parameters import MOVES, TRIALS


class Space(NamedTuple):
    """The workspace, and how the agent moves in it."""

    xmin: float
    ymin: float
    xmax: float
    ymax: float
    turn_radius: float
    tolerance: float  # by which rounding may miss a disc, or cross the border


class Part(NamedTuple):
    """An arc or a line, with the direction in which it begins."""

    x: float
    y: float
    cos: float
    sin: float
    curvature: float
    length: float


Leg = tuple[Part, Part, Part]


def new_space(workspace: Sequence[float], turn_radius: float) -> Space:
    """Return a space whose tolerance suits its size, and how far it is from the origin."""
    xmin, ymin, xmax, ymax = corners = [float(value) for value in workspace]
    rounding = 4 * math.ulp(max(map(abs, corners)))
    tolerance = TRIALS.tolerance * max(xmax - xmin, ymax - ymin) + rounding
    return Space(xmin, ymin, xmax, ymax, float(turn_radius), tolerance)


@inner
def leg_cost(space: Space, a: Pose, b: Pose, cutoff: float) -> float:
    """Return the length, with a penalty for leaving the workspace. Above `cutoff` it may be inf."""
    straight, radius = norm(b.x - a.x, b.y - a.y), space.turn_radius
    if radius == 0:
        return straight
    if straight >= cutoff:
        return math.inf
    length = path_length(dubins_path_under(cutoff, a, b, radius, radius))
    if length >= cutoff:
        return math.inf
    # No path gets further from both of its ends than half of its length, or than two circles.
    if min(_room(space, a), _room(space, b)) > min(length / 2, 4 * radius):
        return length
    outside = overshoot(space, leg_between(space, a, b))
    return length + MOVES.outside_penalty * (radius + outside) if outside else length


@inline
def _room(space: Space, pose: Pose) -> float:
    across = min(pose.x - space.xmin, space.xmax - pose.x)
    return min(across, min(pose.y - space.ymin, space.ymax - pose.y))


@inner
def leg_between(space: Space, a: Pose, b: Pose) -> Leg:
    """Return the parts of the shortest way."""
    if space.turn_radius == 0:
        length = norm(b.x - a.x, b.y - a.y)
        cos, sin = ((b.x - a.x) / length, (b.y - a.y) / length) if length else (1.0, 0.0)
        nothing = Part(a.x, a.y, cos, sin, 0.0, 0.0)
        return nothing, Part(a.x, a.y, cos, sin, 0.0, length), nothing
    path = dubins_path(a, b, space.turn_radius, space.turn_radius)
    second = advance(a, path.first_curvature, path.first)
    third = advance(second, path.middle_curvature, path.middle)
    return (
        _part(a, path.first_curvature, path.first),
        _part(second, path.middle_curvature, path.middle),
        _part(third, path.last_curvature, path.last),
    )


@inline
def _part(pose: Pose, curvature: float, length: float) -> Part:
    return Part(pose.x, pose.y, math.cos(pose.heading), math.sin(pose.heading), curvature, length)


@inner
def overshoot(space: Space, leg: Leg) -> float:
    """Return how far a leg whose ends are in the workspace leaves it, or 0."""
    worst = 0.0
    for part in leg:
        if part.curvature == 0:
            continue
        radius = 1 / part.curvature
        x, y = part.x - radius * part.sin, part.y + radius * part.cos
        rooms = space.xmax - x, space.ymax - y, x - space.xmin, y - space.ymin
        for wall in range(4):
            beyond = abs(radius) - rooms[wall]
            if beyond > worst:
                # The circle is furthest out where it runs along the wall.
                along = wall * math.pi / 2 + math.copysign(math.pi / 2, radius)
                change = along - math.atan2(part.sin, part.cos)
                if turn_angle(change if radius > 0 else -change) * abs(radius) <= part.length:
                    worst = beyond
    return worst if worst > space.tolerance else 0.0


@inner
def closest_approach(leg: Leg, x: float, y: float, within: float) -> tuple[float, float]:
    """Return how near a leg comes to a point, and how far along. Beyond `within` it may be high.

    The end of a last arc is left to the next leg, which begins there.
    """
    least, where, before = math.inf, 0.0, 0.0
    for part in leg:
        ahead = (x - part.x) * part.cos + (y - part.y) * part.sin
        aside = (y - part.y) * part.cos - (x - part.x) * part.sin
        along = min(max(ahead, 0.0), part.length) if part.curvature == 0 else 0.0
        gap = norm(ahead - along, aside)
        if part.curvature != 0:
            radius = 1 / abs(part.curvature)
            inward = radius - (aside if part.curvature > 0 else -aside)
            off_circle = abs(norm(ahead, inward) - radius)
            if off_circle <= min(within, least):
                arc = radius * (math.atan2(ahead, inward) % math.tau)
                if arc <= part.length:
                    gap, along = off_circle, arc
        if gap < least:
            least, where = gap, before + along
        before += part.length
    return least, where


@inner
def pose_along(leg: Leg, distance: float) -> Pose:
    """Return the pose so far along a leg."""
    part = leg[0]
    for later in (leg[1], leg[2]):
        if distance > part.length and later.length > 0:
            distance, part = distance - part.length, later
    start = Pose(part.x, part.y, math.atan2(part.sin, part.cos))
    return advance(start, part.curvature, min(distance, part.length))
