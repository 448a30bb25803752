"""A route with no more rows than the map can show."""

from weakref import WeakKeyDictionary

import numpy as np
import shapely

from gui.document.tracks import Floats
from planner import Route

FEW_ROWS = 200
TOLERANCE = 0.1  # pixels

_outlines: WeakKeyDictionary[object, tuple[float, Floats]] = WeakKeyDictionary()  # by motion


def outline(route: Route, scale: float) -> tuple[Floats, Floats]:
    """Return the times and the points of the rows that give a route its shape at a scale."""
    motion = route.motion
    if len(motion.times) <= FEW_ROWS:
        return motion.times, motion.points
    if motion not in _outlines or _outlines[motion][0] != scale:
        # The times ride along as heights, which simplifying ignores.
        line = shapely.linestrings(np.column_stack([motion.points, motion.times]))
        simpler = shapely.simplify(line, TOLERANCE / scale, preserve_topology=False)
        _outlines[motion] = scale, shapely.get_coordinates(simpler, include_z=True)
    rows = _outlines[motion][1]
    return rows[:, 2], rows[:, :2]
