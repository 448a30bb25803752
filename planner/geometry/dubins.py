"""Dubins paths: the shortest way between two poses for what only moves forward, in wide turns."""

import math
from typing import NamedTuple

from planner.kernels.jit import inline, inner

# Rounding can put a pose this far behind, in radians. That must not cost a whole circle.
_ROUNDING = 1e-7
# Nor must being this far off an arc or a tangent: a share of the radius, and of the coordinates.
_NEAR, _COORDINATE_ROUNDING = 1e-9, 2e-15


class Pose(NamedTuple):
    """A place, and a direction in radians anticlockwise from +x."""

    x: float
    y: float
    heading: float


class DubinsPath(NamedTuple):
    """The lengths of its three parts, and their curvatures, which are positive to the left."""

    first: float
    middle: float
    last: float
    first_curvature: float
    middle_curvature: float
    last_curvature: float


class _Direction(NamedTuple):
    angle: float
    cos: float
    sin: float


@inline
def path_length(path: DubinsPath) -> float:
    """Return the whole length."""
    return path.first + path.middle + path.last


@inline
def turn_angle(change: float) -> float:
    """Return the turn, from 0 to under a full circle, that changes a heading by this much."""
    return max(change - math.tau * math.floor((change + _ROUNDING) / math.tau), 0.0)


@inline
def advance(pose: Pose, curvature: float, length: float) -> Pose:
    """Return the pose after an arc, or a straight line."""
    half = curvature * length / 2
    chord = length if half == 0 else length * math.sin(half) / half
    x, y = chord * math.cos(pose.heading + half), chord * math.sin(pose.heading + half)
    return Pose(pose.x + x, pose.y + y, pose.heading + 2 * half)


@inner
def dubins_path(start: Pose, goal: Pose, first_radius: float, last_radius: float) -> DubinsPath:
    """Return the shortest path with these radii at its ends. A middle turn takes the greater."""
    return dubins_path_under(math.inf, start, goal, first_radius, last_radius)


@inner
def dubins_path_under(
    limit: float, start: Pose, goal: Pose, first_radius: float, last_radius: float
) -> DubinsPath:
    """Return the shortest path, or sooner, if none is under `limit`, a line of that length."""
    best, tightest = DubinsPath(0.0, limit, 0.0, 0.0, 0.0, 0.0), min(first_radius, last_radius)
    leaves = _Direction(start.heading, math.cos(start.heading), math.sin(start.heading))
    arrives = _Direction(goal.heading, math.cos(goal.heading), math.sin(goal.heading))
    left, right = turn_angle(goal.heading - start.heading), turn_angle(start.heading - goal.heading)
    slack = _NEAR * tightest + _COORDINATE_ROUNDING * (abs(start.x) + abs(start.y))
    for sides in range(4):
        # Signed radii, and the step from the centre of the first turn to that of the last.
        first = first_radius if sides & 1 else -first_radius
        last = math.copysign(last_radius, first if sides < 2 else -first)
        dx = goal.x - start.x - last * arrives.sin + first * leaves.sin
        dy = goal.y - start.y + last * arrives.cos - first * leaves.cos
        least_turn = min(left, right) if sides >= 2 else left if first > 0 else right
        straight = math.sqrt(max(dx * dx + dy * dy - (last - first) ** 2, 0.0))
        if straight + tightest * least_turn < path_length(best):
            path = _by_tangent(leaves, arrives, first, last, dx, dy, slack)
            best = path if path_length(path) < path_length(best) else best
        if sides < 2 and math.pi * tightest < path_length(best):
            path = _by_third_turn(start.heading, goal.heading, first, last, dx, dy)
            best = path if path_length(path) < path_length(best) else best
    return best


@inline
def _arc(radius: float, before: float, after: float) -> float:
    return abs(radius) * turn_angle(after - before if radius > 0 else before - after)


@inline
def _by_tangent(
    leaves: _Direction,
    arrives: _Direction,
    first: float,
    last: float,
    dx: float,
    dy: float,
    slack: float,
) -> DubinsPath:
    aside, squared = last - first, dx * dx + dy * dy
    if squared < abs(aside) * (abs(aside) - 2 * slack):
        return DubinsPath(math.inf, 0.0, 0.0, 0.0, 0.0, 0.0)
    # Rounding swings a short tangent about, so first see whether a single turn will do.
    for end in (arrives, leaves):
        straight, heading = dx * end.cos + dy * end.sin, end.angle
        if straight >= -slack and abs(dy * end.cos - dx * end.sin - aside) <= slack:
            break
    else:
        straight = math.sqrt(max(squared - aside * aside, 0.0))
        heading = math.atan2(straight * dy - aside * dx, straight * dx + aside * dy)
    arcs = _arc(first, leaves.angle, heading), _arc(last, heading, arrives.angle)
    return DubinsPath(arcs[0], max(straight, 0.0), arcs[1], 1 / first, 0.0, 1 / last)


@inline
def _by_third_turn(
    leaves: float, arrives: float, first: float, last: float, dx: float, dy: float
) -> DubinsPath:
    middle = -math.copysign(max(abs(first), abs(last)), first)
    near, far, squared = first - middle, last - middle, dx * dx + dy * dy
    if not (near - far) ** 2 < squared < (near + far) ** 2:
        return DubinsPath(math.inf, 0.0, 0.0, 0.0, 0.0, 0.0)
    # The middle turn's centre, on the side where that turn is more than a half circle.
    along = (squared + near * near - far * far) / (2 * squared)
    aside = math.copysign(math.sqrt(max(near * near / squared - along * along, 0.0)), first)
    x, y = along * dx - aside * dy, along * dy + aside * dx
    quarter = math.copysign(math.pi / 2, first)
    enters, exits = math.atan2(y, x) + quarter, math.atan2(y - dy, x - dx) + quarter
    arcs = _arc(first, leaves, enters), _arc(middle, enters, exits), _arc(last, exits, arrives)
    return DubinsPath(arcs[0], arcs[1], arcs[2], 1 / first, 1 / middle, 1 / last)
