"""Where the vehicle can be: the workspace, a clear start, and the targets it cannot get to."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.affinity import translate

from planner.model.motion import Floats
from planner.model.scenario import Obstacle, Target

Box = tuple[float, float, float, float]

_MARGIN = 0.05  # of the diagonal
_LARGEST_ISLAND = 10  # times the targets' extent; anything larger is a mainland
_GRID = 41
_SAMPLES = 48


def extent(points: Floats) -> float:
    """Return the diagonal of the box around `points`."""
    return float(np.hypot(*np.ptp(points, axis=0)))


def workspace_around(points: Floats, land: Sequence[shapely.Polygon], least: float) -> Box:
    """Return a box around `points`, with room to pass round the islands among them."""
    size = max(extent(points), least)
    box = shapely.box(*points.min(axis=0) - _MARGIN * size, *points.max(axis=0) + _MARGIN * size)
    near = [shapely.get_coordinates(shape.envelope) for shape in land if shape.intersects(box)]
    points = np.vstack([points, *(each for each in near if extent(each) < _LARGEST_ISLAND * size)])
    margin = max(_MARGIN * extent(points), least)
    digits = 1 - math.floor(math.log10(margin))
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    xmin, ymin, xmax, ymax = (round(float(side), digits) for side in (*low, *high))
    return xmin, ymin, xmax, ymax


def least_room(targets: Sequence[Target], courses: Sequence[Floats]) -> float:
    """Return a distance from all these `[t, x, y]` courses that each target has at some time."""
    samples = np.array([_sampled(target)[::6] for target in targets])
    times, places = samples[..., 0], samples[..., 1:] @ [1, 1j]
    room = np.full(times.shape, np.inf)
    for rows in courses:
        present = (times >= rows[0, 0]) & (times <= rows[-1, 0])
        there = np.interp(times[present], rows[:, 0], rows[:, 1:] @ [1, 1j])
        room[present] = np.minimum(room[present], np.abs(places[present] - there))
    return float(room.max(axis=1).min())


class Waters:
    """The free parts of a workspace, and the traffic in it."""

    def __init__(self, box: Box, obstacles: Sequence[Obstacle], targets: Sequence[Target]) -> None:
        self._targets = targets
        self._samples = np.array([_sampled(target) for target in targets])
        static = [each for each in obstacles if each.is_static(math.inf)]
        land = shapely.union_all([translate(each.shape, *each.motion.at(0.0)) for each in static])
        self._basins = shapely.get_parts(shapely.box(*box) - land)
        shapely.prepare(self._basins)
        self._traffic = [each for each in obstacles if not each.is_static(math.inf)]
        self._lanes = shapely.STRtree([_lane(each) for each in self._traffic])

    def clear_start(self) -> Floats:
        """Return a point amid the targets, in the water that holds most, and out of the traffic."""
        places = self._samples[..., 1:]
        middle = places.mean(axis=(0, 1))
        basins = [basin for basin in self._basins if not basin.is_empty]
        if not basins:
            return np.asarray(middle)
        basin = max(basins, key=lambda each: (_holds(each, places).any(axis=1).sum(), each.area))
        low, high = np.reshape(basin.bounds, (2, 2))
        grid = np.stack(np.meshgrid(*np.linspace(low, high, _GRID)[1:-1].T), axis=-1).reshape(-1, 2)
        spots = np.vstack([middle, grid, basin.point_on_surface().coords[0]])
        spots = spots[_holds(basin, spots)]
        points = shapely.points(spots)
        ashore = shapely.dwithin(basin.boundary, points, math.dist(low, high) / 500)
        in_lane = np.isin(np.arange(len(spots)), self._lanes.query(points, "intersects")[0])
        ranked = spots[np.lexsort([np.hypot(*(spots - middle).T), ashore, in_lane])]
        return np.asarray(next((spot for spot in ranked if self.is_clear(spot)), ranked[0]))

    def is_clear(self, start: Floats) -> bool:
        """Whether a vehicle can be at `start` at time 0."""
        return self._basin_of(start) is not None and not self._run_over(np.array([[0, *start]]))[0]

    def out_of_reach(self, start: Floats) -> list[str]:
        """Return the targets that, whenever sampled, are covered or cut off from `start`."""
        basin = self._basin_of(start)
        if basin is None:
            return []
        return [
            target.id
            for target, rows in zip(self._targets, self._samples, strict=True)
            if self._run_over(rows[_holds(basin, rows[:, 1:])], target.windows is None).all()
        ]

    def _basin_of(self, point: Floats) -> shapely.Polygon | None:
        return next((basin for basin in self._basins if _holds(basin, point)), None)

    def _run_over(self, rows: Floats, can_wait: bool = False) -> NDArray[np.bool_]:
        covered = np.zeros(len(rows), dtype=bool)
        if can_wait or not len(rows):
            return covered
        times, points = rows[:, 0], rows[:, 1:]
        for index in self._lanes.query(shapely.multipoints(points)):
            obstacle = self._traffic[index]
            begin, end = obstacle.active or (-math.inf, math.inf)
            inside = _holds(obstacle.shape, points - obstacle.motion.at(times))
            covered |= inside & (times >= begin) & (times <= end)
        return covered


def _holds(shape: shapely.Polygon, points: Floats) -> NDArray[np.bool_]:
    return np.asarray(shapely.intersects_xy(shape, points[..., 0], points[..., 1]))


def _sampled(target: Target) -> Floats:
    times = np.linspace(target.path[0][0], target.path[-1][0], _SAMPLES)
    return np.column_stack([times, target.motion.at(times)])


def _lane(obstacle: Obstacle) -> shapely.Geometry:
    """Roughly all that a moving obstacle ever covers."""
    reach = float(np.hypot(*np.array(obstacle.polygon).T).max())
    course = shapely.LineString(obstacle.motion.points).simplify(reach / 2, preserve_topology=False)
    return course.buffer(2 * reach, quad_segs=2)
