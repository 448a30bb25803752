"""Exactly when a steadily moving point is inside a disc or a polygon, or near one.

Between the turns of two things, one moves straight and steadily as seen from the other. So each
question about the pair is one about a segment. Answers are (from, to) rows, as shares of the
segment unless they say times.
"""

import numpy as np
import shapely

from planner.model.motion import Floats, Motion


def relative_track(mover: Motion, observer: Motion, begin: float, end: float) -> Floats:
    """Return `[t, x, y]` rows of `mover` seen from `observer`, one at each knot of either."""
    inner = (
        times[times.searchsorted(begin, "right") : times.searchsorted(end)]
        for times in (mover.times, observer.times)
    )
    times = np.concatenate([[begin], np.union1d(*inner), [end]])
    return np.column_stack([times, mover.at(times) - observer.at(times)])


def merged(intervals: Floats, slack: float = 0.0) -> Floats:
    """Return the sorted union of intervals, closing gaps of up to `slack`."""
    intervals = intervals[intervals[:, 0] <= intervals[:, 1]]  # the others are empty
    if len(intervals) < 2:
        return intervals
    intervals = intervals[np.argsort(intervals[:, 0])]
    reached = np.maximum.accumulate(intervals[:, 1])
    gaps = intervals[1:, 0] > reached[:-1] + slack
    return np.column_stack([intervals[np.append(True, gaps), 0], reached[np.append(gaps, True)]])


def as_times(shares: Floats, begin: Floats | float, end: Floats | float) -> Floats:
    """Turn shares of segments into times, dropping what lies beyond the segments' ends."""
    first, last = np.maximum(shares[:, 0], 0), np.minimum(shares[:, 1], 1)
    within = first <= last
    both = np.where(within, [first, last], 0)
    return np.where(both == 1, end, begin + both * np.subtract(end, begin)).T[within]


def between(start: Floats, step: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """Return, for each number, the shares s at which low <= start + s * step <= high."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        one, other = (low - start) / step, (high - start) / step
    forever = np.where((low <= start) & (start <= high), np.inf, -np.inf)
    first = np.where(step == 0, -forever, np.minimum(one, other))
    return np.column_stack([first, np.where(step == 0, forever, np.maximum(one, other))])


def in_disc(start: Floats, step: Floats, radius: float) -> Floats:
    """Return, for each line start + s * step, the shares within `radius` of the origin."""
    length = np.hypot(step[..., 0], step[..., 1])
    heading = np.where(length[..., None] > 0, step, [1.0, 0.0])
    heading = heading / np.where(length > 0, length, 1)[..., None]
    room = radius**2 - cross(heading, start) ** 2
    half_chord = np.sqrt(np.maximum(room, 0))
    shares = between((start * heading).sum(-1), length, -half_chord, half_chord)
    shares[room < 0] = np.inf, -np.inf
    return shares


def outline_edges(shape: shapely.Geometry) -> Floats:
    """Return the edges of every ring, indexed [edge, tail or head, axis]."""
    corners, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(shape)), return_index=True
    )
    edges = np.stack([corners[:-1], corners[1:]], axis=1)
    return edges[(ring[:-1] == ring[1:]) & (corners[:-1] != corners[1:]).any(axis=1)]


def near_polygon(edges: Floats, start: Floats, step: Floats, reach: float) -> Floats:
    """Return the shares of a line, unmerged, that are in a polygon or within `reach` of it."""
    edges = edges - start
    if not step.any():
        # A point at rest is near for ever, if any line through it is near at that point.
        shares = near_polygon(edges, np.zeros(2), np.array([1.0, 0.0]), reach)
        is_near = ((shares[:, 0] <= 0) & (shares[:, 1] >= 0)).any()
        return np.array([[-np.inf, np.inf]] if is_near else []).reshape(-1, 2)
    length = float(np.hypot(*step))
    side = cross(step / length, edges)
    close = (side.min(axis=1) <= reach) & (side.max(axis=1) >= -reach)
    edges, side = edges[close], side[close]
    # A corner on the line counts as to its right, so crossings always come in pairs.
    crosses = (side[:, 0] > 0) != (side[:, 1] > 0)
    (tail, head), (tail_side, head_side) = (edges[crosses] @ (step / length)).T, side[crosses].T
    crossings = tail + (head - tail) * tail_side / (tail_side - head_side)
    inside = np.sort(crossings / length).reshape(-1, 2)
    return np.concatenate([inside, *_in_capsules(edges, step, reach)]) if reach > 0 else inside


def _in_capsules(edges: Floats, step: Floats, reach: float) -> tuple[Floats, Floats]:
    """Return the shares near a corner, and those beside an edge, of a line from the origin."""
    start, along = -edges[:, 0], edges[:, 1] - edges[:, 0]
    length = np.hypot(*along.T)
    along = along / length[:, None]
    abreast = between((start * along).sum(axis=1), along @ step, 0.0, length)
    beside = between(cross(along, start), cross(along, step), -reach, reach)
    first = np.maximum(abreast[:, 0], beside[:, 0])
    last = np.minimum(abreast[:, 1], beside[:, 1])
    return in_disc(start, step, reach), np.column_stack([first, last])


def cross(first: Floats, second: Floats) -> Floats:
    """Return the cross products of plane vectors."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
