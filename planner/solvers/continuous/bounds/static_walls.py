"""The static obstacles as a visibility graph sees them for a bound: a little too small."""

from typing import Any

import numpy as np
import shapely

from planner.geometry.outlines import pack_outlines
from planner.geometry.world import World, build_static_world
from planner.kernels.records import Table
from planner.model.scenario import Obstacle
from planner.solvers.continuous.bounds.barriers import inset, joined_walls, static_shape
from planner.solvers.continuous.walls import WALLS, Corner
from planner.solvers.scene import Scene

_SHRINK = 0.25  # length tolerances; the bound loses about twice as much at each corner
_PLUG_REACH = 20  # length tolerances; shrinking takes only a tip of under 12 degrees further back


def starts_in_a_seam(scene: Scene) -> bool:
    """Whether the start lies between static obstacles that touch, with no free place near it."""
    scenario = scene.scenario
    near = shapely.Point(scene.agent.start).buffer(scenario.length_tolerance)
    free = near & shapely.box(*scenario.workspace)
    for obstacle in scenario.obstacles:
        if obstacle.is_static(scenario.horizon) and _may_hold(obstacle, scene):
            free -= static_shape(obstacle, 0.0, 1)
    return bool(free.is_empty)


def _may_hold(obstacle: Obstacle, scene: Scene) -> bool:
    """Whether the start is in a static obstacle's box, or nearly."""
    x, y = (scene.agent.start - obstacle.motion.points[0]).tolist()
    (xmin, ymin, xmax, ymax), near = obstacle.shape.bounds, scene.scenario.length_tolerance
    return bool(xmin - near <= x <= xmax + near and ymin - near <= y <= ymax + near)


def walls_to_bound(scene: Scene) -> tuple[World, Table[Corner]] | None:
    """Return a shape inside the static obstacles, and the corners of one between the two."""
    scenario = scene.scenario
    static = [each for each in scenario.obstacles if each.is_static(scenario.horizon)]
    points = int(shapely.get_num_coordinates([each.shape for each in static]).sum())
    if points > WALLS.most_corners:
        return None
    chords = next(
        (n for n in WALLS.chords if n * points <= 2 * WALLS.few_corners), WALLS.chords[-1]
    )
    radius = max(scene.agent.radius - 2 * scenario.length_tolerance, 0.0)
    union = joined_walls(scenario, static, radius, chords)
    outer = inset(union, _SHRINK * scenario.length_tolerance)
    inner = inset(outer, scenario.length_tolerance)
    if inner.is_empty:
        return None
    _, edges, _ = pack_outlines(shapely.get_parts(outer).tolist(), 0.0)
    edges = edges[edges["turn"] >= 0]
    before, after = edges["heading"], edges["heading"] + edges["turn"]
    corners = Corner.table(len(edges), x=edges["corner_x"], y=edges["corner_y"])
    corners["in_x"], corners["in_y"] = np.cos(before), np.sin(before)
    corners["out_x"], corners["out_y"] = np.cos(after), np.sin(after)
    blocking = [*shapely.get_parts(inner), *_plugs(union, inner, scenario.length_tolerance)]
    return build_static_world(scenario, blocking, 0.0), corners


def _plugs(union: shapely.Geometry, shrunk: shapely.Geometry, tolerance: float) -> list[Any]:
    """Close the gaps that shrinking opens where obstacles touch at a single point."""
    rings = shapely.get_rings(shapely.get_parts(union))
    corners = np.concatenate([shapely.get_coordinates(ring)[:-1] for ring in rings])
    places, counts = np.unique(corners, axis=0, return_counts=True)
    parts, plugs = shapely.get_parts(shrunk), []
    index = shapely.STRtree(parts)
    for x, y in places[counts > 1].tolist():
        box = np.add((x, y, x, y), _PLUG_REACH * tolerance * np.array([-1, -1, 1, 1]))
        tips = shapely.clip_by_rect(parts[index.query(shapely.box(*box))], *box)
        plugs.append(shapely.geometrycollections(tips).convex_hull)
    return [plug for plug in plugs if plug.area > 0]
