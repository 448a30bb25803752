"""What Add puts in a table: always something valid, to be typed over."""

import shapely

from gui.kit.numbers import Row, Rows
from planner import Obstacle


def grow_path(horizon: float, rows: Rows, after: int) -> Rows:
    """Add a waypoint halfway to the next, or a later one at the end."""
    if not rows:
        return ((0.0, 0.0, 0.0), (horizon, 0.0, 0.0))
    if after + 1 < len(rows):
        return grow_ring(rows, after)
    time, *place = rows[-1]
    return (*rows, (horizon if time < horizon else time + horizon / 10, *place))


def grow_ring(rows: Rows, after: int) -> Rows:
    """Add a corner halfway along the next side."""
    ends = zip(rows[after], rows[(after + 1) % len(rows)], strict=True)
    middle: Row = tuple((one + other) / 2 for one, other in ends)
    return (*rows[: after + 1], middle, *rows[after + 1 :])


def grow_windows(horizon: float, rows: Rows, after: int) -> Rows:
    """Add a window in the middle of the longest time that has none."""
    gaps, reached = [], 0.0
    for begin, end in [*sorted(rows), (horizon, horizon)]:
        gaps.append((max(min(begin, horizon) - reached, 0.0), min(reached, horizon)))
        reached = max(reached, end)
    length, begin = max(gaps)
    window = (begin + length / 4, begin + length * 3 / 4)
    return (*rows[: after + 1], window, *rows[after + 1 :])


def new_hole(obstacle: Obstacle) -> Rows:
    """Return a square where the obstacle is thickest."""
    spoke = shapely.maximum_inscribed_circle(obstacle.shape)
    (x, y), half = spoke.coords[0][:2], spoke.length / 2
    return ((x - half, y - half), (x + half, y - half), (x + half, y + half), (x - half, y + half))
