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


class FreeSpace:
    """The connected components of the workspace less its static obstacles, and the moving ones."""

    def __init__(self, box: Box, obstacles: Sequence[Obstacle], targets: Sequence[Target]) -> None:
        self._targets = targets
        self._samples = np.array([_sampled(target) for target in targets])
        static = [each for each in obstacles if each.is_static(math.inf)]
        land = shapely.union_all([translate(each.shape, *each.motion.at(0.0)) for each in static])
        self._components = shapely.get_parts(shapely.box(*box) - land)
        shapely.prepare(self._components)
        self._moving = [each for each in obstacles if not each.is_static(math.inf)]
        self._swept = shapely.STRtree([_swept_area(each) for each in self._moving])

    def clear_start(self) -> Floats:
        """Return a point amid the targets, in the component that holds most, and out of the way."""
        places = self._samples[..., 1:]
        middle = places.mean(axis=(0, 1))
        components = [component for component in self._components if not component.is_empty]
        if not components:
            return np.asarray(middle)
        component = max(
            components, key=lambda each: (_holds(each, places).any(axis=1).sum(), each.area)
        )
        low, high = np.reshape(component.bounds, (2, 2))
        grid = np.stack(np.meshgrid(*np.linspace(low, high, _GRID)[1:-1].T), axis=-1).reshape(-1, 2)
        spots = np.vstack([middle, grid, component.point_on_surface().coords[0]])
        spots = spots[_holds(component, spots)]
        points = shapely.points(spots)
        on_edge = shapely.dwithin(component.boundary, points, math.dist(low, high) / 500)
        swept = np.isin(np.arange(len(spots)), self._swept.query(points, "intersects")[0])
        ranked = spots[np.lexsort([np.hypot(*(spots - middle).T), on_edge, swept])]
        return np.asarray(next((spot for spot in ranked if self.is_clear(spot)), ranked[0]))

    def is_clear(self, start: Floats) -> bool:
        """Whether a vehicle can be at `start` at time 0."""
        return (
            self._component_of(start) is not None and not self._covered(np.array([[0, *start]]))[0]
        )

    def out_of_reach(self, start: Floats) -> list[str]:
        """Return the targets that, whenever sampled, are covered or cut off from `start`."""
        component = self._component_of(start)
        if component is None:
            return []
        return [
            target.id
            for target, rows in zip(self._targets, self._samples, strict=True)
            if self._covered(rows[_holds(component, rows[:, 1:])], target.windows is None).all()
        ]

    def _component_of(self, point: Floats) -> shapely.Polygon | None:
        return next((component for component in self._components if _holds(component, point)), None)

    def _covered(self, rows: Floats, can_wait: bool = False) -> NDArray[np.bool_]:
        covered = np.zeros(len(rows), dtype=bool)
        if can_wait or not len(rows):
            return covered
        times, points = rows[:, 0], rows[:, 1:]
        for index in self._swept.query(shapely.multipoints(points)):
            obstacle = self._moving[index]
            begin, end = obstacle.active or (-math.inf, math.inf)
            inside = _holds(obstacle.shape, points - obstacle.motion.at(times))
            covered |= inside & (times >= begin) & (times <= end)
        return covered


def _holds(shape: shapely.Polygon, points: Floats) -> NDArray[np.bool_]:
    return np.asarray(shapely.intersects_xy(shape, points[..., 0], points[..., 1]))


def _sampled(target: Target) -> Floats:
    times = np.linspace(target.path[0][0], target.path[-1][0], _SAMPLES)
    return np.column_stack([times, target.motion.at(times)])


def _swept_area(obstacle: Obstacle) -> shapely.Geometry:
    """Roughly all that a moving obstacle ever covers."""
    reach = float(np.hypot(*np.array(obstacle.polygon).T).max())
    course = shapely.LineString(obstacle.motion.points).simplify(reach / 2, preserve_topology=False)
    return course.buffer(2 * reach, quad_segs=2)
