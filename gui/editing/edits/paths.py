"""Changing how a target or an obstacle moves. Points are on the map, never offsets."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import shapely

from gui.editing.edits.pace import Pace, timed
from gui.editing.edits.values import Mover, Point, RefusedError, Row, as_point, minus, plus
from planner import Obstacle, Target

SomeMover = TypeVar("SomeMover", bound=Mover)
SAME_INSTANT = 1e-3  # of the horizon; rows any closer would make a jump


def origin(part: Mover) -> Point:
    """Return what a path's rows are measured from. An obstacle's is drawn from its centroid."""
    return as_point(part.shape.centroid.coords[0]) if isinstance(part, Obstacle) else (0.0, 0.0)


def position(part: Mover, time: float) -> Point:
    """Return where a part is."""
    return plus(origin(part), part.motion.place(time))


def rows(part: Mover) -> list[Row]:
    """Return a part's path. A fixed one has a single row, at time 0."""
    path = part.path or [(0.0, 0.0, 0.0)]
    return list(path) if len(path) > 1 else [(0.0, *path[0][1:])]


def simplify(stroke: Sequence[Point], tolerance: float) -> list[Point]:
    """Keep only the points of a freehand stroke that give it its shape."""
    line = shapely.LineString(stroke).simplify(tolerance, preserve_topology=False)
    return [as_point(point) for point in line.coords]


def spline_follows(points: Sequence[Point], stroke: Sequence[Point], tolerance: float) -> bool:
    """Whether a spline through `points` stays by the stroke. At sharp corners it swings wide."""
    path = timed(points, 1.0)
    if len(path) < 3:
        return False
    curve = Target(id="", curve="spline", path=tuple(path)).motion
    samples = shapely.points(curve.at(np.linspace(0, path[-1][0], 200)))
    return bool(shapely.distance(shapely.LineString(stroke), samples).max() <= tolerance)


def place_at(part: SomeMover, time: float, point: Point, horizon: float) -> SomeMover:
    """Make a part pass through `point` at `time`. Its other waypoints stay as they are."""
    path = rows(part)
    nearest = min(path, key=lambda row: abs(row[0] - time))
    if abs(nearest[0] - time) <= SAME_INSTANT * horizon:
        path.remove(nearest)
    return _with_path(part, sorted([*path, (time, *minus(point, origin(part)))]))


def set_waypoint(part: SomeMover, time: float, point: Point) -> SomeMover:
    """Move the waypoint that has exactly this time, or insert one."""
    return place_at(part, time, point, horizon=0.0)


def extend(part: SomeMover, point: Point, pace: Pace) -> SomeMover:
    """Add a last leg, to `point`."""
    path = pace.extended(rows(part), minus(point, origin(part)))
    return _with_path(part, path) if len(path) > len(rows(part)) else part


def remove_waypoint(part: SomeMover, index: int) -> SomeMover:
    """Drop one waypoint."""
    path = rows(part)
    if len(path) == 1:
        raise RefusedError("A path needs at least one waypoint.")
    del path[index]
    return _with_path(part, path)


def windows(target: Target, horizon: float) -> list[tuple[float, float]]:
    """Return a target's windows, with the default one written out."""
    return list(target.windows or [(0.0, horizon)])


def slide_window(target: Target, index: int, end: int, point: Point, horizon: float) -> Target:
    """Move a window's beginning (`end` 0) or end (1) to when the target passes `point`."""
    spans = windows(target, horizon)
    span = list(spans[index])
    low, high = (span[0], horizon) if end else (0.0, span[1])
    times = np.linspace(low, max(low, high), 4001)
    gaps = np.hypot(*(target.motion.at(times) - point).T)
    # Where the path rests or crosses itself, the pass that is nearest in time wins.
    reach = float(np.ptp(target.motion.points, axis=0).max())
    best = times[np.argmin(gaps + 0.02 * reach * abs(times - span[end]) / horizon)]
    rounded = round(float(best), 3 - math.floor(math.log10(horizon)))
    span[end] = max(rounded, span[0]) if end else min(rounded, span[1])
    spans[index] = (span[0], span[1])
    return target.replace(windows=spans)


def _with_path(part: SomeMover, path: list[Row]) -> SomeMover:
    still = isinstance(part, Obstacle) and len(path) == 1 and path[0][1:] == (0, 0)
    return part.replace(path=None if still else path)  # type: ignore[return-value]
