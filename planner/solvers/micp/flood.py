"""A quick proof that a leg cannot be travelled: the places in reach, grown one step at a time."""

from collections.abc import Callable
from functools import cache, lru_cache

import shapely
from shapely.affinity import translate

from planner.solvers.micp.grid import Grid

_GENEROSITY = 1.02  # covers the chords of a buffer's arcs, and their simplification
_SIMPLIFICATION = 0.005  # of a stride
_SOURCES_KEPT = 64


class Flood:
    """Obstacles count only at the steps themselves, so no place in reach is ever left out."""

    def __init__(self, grid: Grid, checkpoint: Callable[[], None]) -> None:
        self._grid, self._checkpoint = grid, checkpoint
        # Less than the model keeps clear, but enough to close the seams.
        growth = 0.98 * grid.scene.agent.radius + grid.hazards.margin / 4
        self._shapes = [obstacle.shape.buffer(growth) for obstacle in grid.scene.scenario.obstacles]
        self._free_at = cache(self._free_space)
        self._reached_from = lru_cache(_SOURCES_KEPT)(lambda s: [shapely.Point(grid.exit[s])])

    def may_reach(self, source: int, goal: int) -> bool:
        """Return False only if no path joins two samples."""
        grid, reached, first = self._grid, self._reached_from(source), self._grid.leave[source]
        for k in range(first + len(reached), grid.arrive[goal] + 1):
            self._checkpoint()
            stride = grid.scene.agent.max_speed * (grid.times[k] - grid.times[k - 1])
            grown = reached[-1].buffer(_GENEROSITY * stride, quad_segs=8)
            reached.append(grown.simplify(_SIMPLIFICATION * stride) & self._free_at(k))
        there = reached[grid.arrive[goal] - first]
        return bool(there.dwithin(shapely.Point(grid.place[goal]), grid.hazards.margin))

    def _free_space(self, k: int) -> shapely.Geometry:
        scenario, time = self._grid.scene.scenario, self._grid.times[k]
        shapes = [
            translate(shape, *obstacle.motion.at(time))
            for obstacle, shape in zip(scenario.obstacles, self._shapes, strict=True)
            if obstacle.exists_at(time)
        ]
        return shapely.box(*scenario.workspace) - shapely.union_all(shapes)
