"""Obstacles as the bounds see them: polygons that lie safely inside the real ones."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from planner.geometry.tracks import Tracks, pack_tracks
from planner.kernels.arrays import Floats, Ints, starts
from planner.model.motion import Motion
from planner.model.scenario import Agent, Obstacle, Scenario
from planner.solvers.continuous.proofs.work import Work

# Columns of a barrier: when it exists, and a circle round it.
FROM, TO, CENTRE_X, CENTRE_Y, REACH = range(5)

MOST_CORNERS = 64
_MOST_POINTS = 4 * MOST_CORNERS
_MOST_BARRIERS = 1000
_AT_REST = Motion([(0.0, 0.0, 0.0)])


class Barriers(NamedTuple):
    """Paths turn at `corners` and cross no `edges`. Those lie deeper in, so rounding is safe."""

    tracks: Tracks
    facts: Floats
    first_corner: Ints
    corners: Floats
    first_edge: Ints
    edges: Floats  # x, y of one end, then of the other


class _Barrier(NamedTuple):
    motion: Motion
    facts: tuple[float, ...]
    corners: Floats
    edges: Floats


def is_fixture(obstacle: Obstacle, horizon: float) -> bool:
    """Whether an obstacle never moves and is always there."""
    begin, end = obstacle.active or (0.0, horizon)
    points = obstacle.motion.points
    return begin <= 0 and end >= horizon and bool((points == points[0]).all())


def kept_out_of(obstacle: Obstacle, radius: float, chords: int) -> shapely.Geometry:
    """Return a polygon inside the area that an obstacle denies to the agent's centre."""
    shape = obstacle.shape
    if radius <= 0 or _points(obstacle) > _MOST_POINTS:
        return shape  # buffering a long, ragged outline can take minutes
    if shape.area < shape.convex_hull.area * (1 - 1e-9):
        radius *= 0.99  # buffering first fills dents up to a hundredth of the radius deep
    return shape.buffer(radius, quad_segs=chords)


def fixture_shape(obstacle: Obstacle, radius: float, chords: int) -> shapely.Geometry:
    """Like `kept_out_of`, in the place where a fixture stands."""
    return translate(kept_out_of(obstacle, radius, chords), *obstacle.motion.points[0])


def no_barriers() -> Barriers:
    """Return the table for an empty world."""
    return _pack([])


def build_barriers(scenario: Scenario, agent: Agent) -> Work[Barriers]:
    """Tabulate the obstacles that are simple enough. Leaving any out only weakens a bound."""
    simple = [o for o in scenario.obstacles[:_MOST_BARRIERS] if _points(o) <= _MOST_POINTS]
    fixtures = [o for o in simple if is_fixture(o, scenario.horizon)]
    found = []
    few = 0 < sum(map(_points, fixtures)) <= _MOST_POINTS
    if few and (walls := _walls(scenario, agent, fixtures)):
        found.append(walls)
        simple = [o for o in simple if not is_fixture(o, scenario.horizon)]
    for obstacle in simple:
        yield 200 + 20 * _points(obstacle)
        corners, edges = _outline(kept_out_of(obstacle, agent.radius, 4), scenario)
        if len(edges) and len(corners) <= MOST_CORNERS:
            found.append(_barrier(obstacle.motion, obstacle.active, corners, edges, scenario))
    return _pack(found)


def _points(obstacle: Obstacle) -> int:
    return len(obstacle.polygon) + sum(map(len, obstacle.holes))


def _walls(scenario: Scenario, agent: Agent, fixtures: list[Obstacle]) -> _Barrier | None:
    """Join the fixtures and the workspace's border into one barrier."""
    inside = shapely.box(*scenario.workspace)
    frame = inside.buffer(scenario.diagonal / 100, join_style="mitre") - inside
    shape = shapely.union_all([frame, *(fixture_shape(o, agent.radius, 4) for o in fixtures)])
    ends = shapely.MultiPoint([agent.start, agent.destination or agent.start])
    if shape.buffer(-scenario.length_tolerance, join_style="mitre").intersects(ends):
        return None
    corners, edges = _outline(shape, scenario)
    near = shapely.dwithin(inside, shapely.points(corners), scenario.diagonal / 200)
    if near.sum() > MOST_CORNERS:
        return None
    return _barrier(_AT_REST, None, corners[near], edges, scenario)


def _outline(shape: shapely.Geometry, scenario: Scenario) -> tuple[Floats, Floats]:
    """Return the convex corners of a shape shrunk a little, and its edges when shrunk more."""
    outer = shape.buffer(-scenario.length_tolerance, join_style="mitre")
    corners, edges = [np.empty((0, 2))], [np.empty((0, 4))]
    for ring in _rings(outer):
        after = np.diff(ring, axis=0)
        before = np.roll(after, 1, axis=0)
        corners.append(ring[:-1][before[:, 0] * after[:, 1] >= before[:, 1] * after[:, 0]])
    for ring in _rings(outer.buffer(-scenario.length_tolerance, join_style="mitre")):
        edges.append(np.hstack([ring[:-1], ring[1:]]))
    return np.concatenate(corners), np.concatenate(edges)


def _rings(shape: shapely.Geometry) -> list[Floats]:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return [shapely.get_coordinates(ring) for ring in rings]


def _barrier(
    motion: Motion,
    active: tuple[float, float] | None,
    corners: Floats,
    edges: Floats,
    scenario: Scenario,
) -> _Barrier:
    begin, end = active or (-np.inf, np.inf)
    centre = (edges[:, :2].min(axis=0) + edges[:, :2].max(axis=0)) / 2
    reach = np.hypot(*(edges[:, :2] - centre).T).max()
    blink = scenario.time_tolerance
    return _Barrier(motion, (begin + blink, end - blink, *centre, reach), corners, edges)


def _pack(found: list[_Barrier]) -> Barriers:
    return Barriers(
        pack_tracks([each.motion for each in found]),
        np.array([each.facts for each in found], float).reshape(-1, 5),
        starts([len(each.corners) for each in found]),
        np.concatenate([np.empty((0, 2)), *(each.corners for each in found)]),
        starts([len(each.edges) for each in found]),
        np.concatenate([np.empty((0, 4)), *(each.edges for each in found)]),
    )
