"""Where a target may be met: the part of its disc that lies in the workspace."""

import math

import numpy as np

from planner.geometry.dubins import Pose
from planner.geometry.vectors import norm
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table
from planner.solvers.tsp.neighbourhoods.legs import Space

_HALVINGS = 50  # as many as a float has bits


class Disc(Record):
    """A target. The start and the end are discs of no range, and only they may fix a heading."""

    x: float
    y: float
    range: float
    heading: float  # nan if it is free


def new_discs(targets: Floats, ends: list[Pose]) -> Table[Disc]:
    """Return the targets, from rows of x, y and range, followed by the ends."""
    rows = np.column_stack([targets, np.full(len(targets), math.nan)])
    return Disc.from_rows(np.vstack([rows, [(x, y, 0.0, heading) for x, y, heading in ends]]))


def touch_workspace(space: Space, discs: Table[Disc]) -> bool:
    """Whether each disc has a point in the workspace."""
    dx = discs["x"] - discs["x"].clip(space.xmin, space.xmax)
    dy = discs["y"] - discs["y"].clip(space.ymin, space.ymax)
    return bool((np.hypot(dx, dy) <= discs["range"] + space.tolerance).all())


@inline
def project(space: Space, disc: Disc, x: float, y: float) -> tuple[float, float]:
    """Return the nearest place that is in both the disc and the workspace."""
    dx, dy = x - disc.x, y - disc.y
    distance = norm(dx, dy)
    share = disc.range / distance if distance > disc.range else 1.0
    x, y = disc.x + share * dx, disc.y + share * dy
    if space.xmin <= x <= space.xmax and space.ymin <= y <= space.ymax:
        return x, y
    return _project_at_border(space, disc, dx, dy)


@inner
def _project_at_border(space: Space, disc: Disc, dx: float, dy: float) -> tuple[float, float]:
    """Bisect for the greatest share of a step from the centre that, once clipped, is in range."""
    share, change = 0.0, 1.0
    for _ in range(_HALVINGS):
        change /= 2
        x, y = _clip(space, disc.x + (share + change) * dx, disc.y + (share + change) * dy)
        if norm(x - disc.x, y - disc.y) <= disc.range:
            share += change
    return _clip(space, disc.x + share * dx, disc.y + share * dy)


@inline
def _clip(space: Space, x: float, y: float) -> tuple[float, float]:
    return min(max(x, space.xmin), space.xmax), min(max(y, space.ymin), space.ymax)


@inner
def grazing(space: Space, disc: Disc, heading: float, side: float) -> Pose:
    """Return the pose that touches a disc's edge, to the left of its centre if `side` is positive.

    A path that does more than graze a disc is not held by it, so these are the poses that count.
    """
    offset = math.copysign(disc.range, side)
    x, y = disc.x - offset * math.sin(heading), disc.y + offset * math.cos(heading)
    x, y = project(space, disc, x, y)
    return Pose(x, y, heading)


@inline
def side_of(disc: Disc, pose: Pose) -> float:
    """Return how far to the left of a disc's centre a pose passes."""
    return (pose.y - disc.y) * math.cos(pose.heading) - (pose.x - disc.x) * math.sin(pose.heading)
