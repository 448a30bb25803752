"""Places about a radius apart, for agents of one size to step aside to and wait at."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from planner.geometry.safe_intervals import safe_intervals
from planner.geometry.tracks import pack_tracks
from planner.kernels.arrays import Floats, Ints, starts
from planner.model.motion import Motion
from planner.solvers.scene import Scene


class LatticeParameters(NamedTuple):
    """Tuning numbers of the lattice."""

    spacing: float = 0.75  # of the largest radius
    most_nodes: int = 3000  # a larger free space gets a wider spacing
    most_cells: int = 40_000  # as does a larger workspace
    most_corners: int = 2000  # of fixed obstacles; growing more would overrun the time limit
    snap: float = 0.7  # of the spacing: blocked points this near the free space move onto its edge
    inset: float = 0.03  # of the spacing, and so far inside it, as its arcs are drawn as chords
    graze: float = 0.7  # of its radius, the clearance along an edge; the optimiser mends the rest
    batch: int = 1000  # shapes between checkpoints


LATTICE = LatticeParameters()
_MOVES = [(i, j) for i in range(-2, 3) for j in range(-2, 3) if math.gcd(i, j) == 1]


class Lattice(NamedTuple):
    """Nodes clear of the fixed obstacles, and when the other obstacles leave them free."""

    places: Floats
    neighbours: Ints  # [node, move]; negative if there is none
    first: Ints  # node n is free in spans first[n] to first[n + 1]
    spans: Floats
    spacing: float


def build_lattice(scene: Scene, checkpoint: Callable[[], None]) -> Lattice | None:
    """Lay a grid over an agent's free space, unless that is too intricate or has no area."""
    scenario, radius = scene.scenario, scene.agent.radius
    fixed = [o for o in scenario.obstacles if o.is_static(scenario.horizon)]
    shapes = [shapely.transform(o.shape, o.motion.points[0].__add__) for o in fixed]
    if shapely.get_num_coordinates(shapes).sum() > LATTICE.most_corners:
        return None
    walls, box = shapely.union_all(shapes), shapely.box(*scenario.workspace)
    checkpoint()
    free = box.difference(walls.buffer(max(radius, scenario.length_tolerance), quad_segs=4))
    if free.is_empty:
        return None
    spacing = max(
        LATTICE.spacing * max(agent.radius for agent in scenario.agents),
        math.sqrt(max(free.area / LATTICE.most_nodes, box.area / LATTICE.most_cells)),
        2 * box.length / LATTICE.most_nodes,  # a long strip has nodes along both sides
    )
    places, grid = _nodes(free, spacing, checkpoint)
    rows, columns = np.nonzero(grid >= 0)
    neighbours = np.column_stack([grid[rows + i, columns + j] for i, j in _MOVES])
    grown = walls.buffer(LATTICE.graze * radius, quad_segs=2)
    shapely.prepare(grown)
    near = np.flatnonzero(shapely.dwithin(grown, shapely.points(places), 3 * spacing))
    for move in range(len(_MOVES)):
        checkpoint()
        tails = near[neighbours[near, move] >= 0]
        edges = shapely.linestrings(np.stack([places[tails], places[neighbours[tails, move]]], 1))
        neighbours[tails[shapely.intersects(grown, edges)], move] = -1
    spans = [[(0.0, scenario.horizon)]] * len(places)
    if len(fixed) < len(scenario.obstacles):
        tracks = pack_tracks([Motion([(0.0, x, y)]) for x, y in places.tolist()])
        for node in range(len(places)):
            checkpoint()
            spans[node] = safe_intervals(scene.world, tracks, node, 0.0, scenario.horizon)
    flat = np.array([span for each in spans for span in each]).reshape(-1, 2)
    return Lattice(places, neighbours, starts([len(each) for each in spans]), flat, spacing)


def _nodes(
    free: shapely.Geometry, spacing: float, checkpoint: Callable[[], None]
) -> tuple[Floats, Ints]:
    """Return the nodes' places, and a grid of their numbers with a border of none."""
    xmin, ymin, xmax, ymax = free.bounds
    xs = np.arange(xmin - 3 * spacing, xmax + 4 * spacing, spacing)
    ys = np.arange(ymin - 3 * spacing, ymax + 4 * spacing, spacing)
    places = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
    kept = shapely.contains_xy(free.buffer(LATTICE.snap * spacing, quad_segs=2), *places.T)
    # The edge of the free space is where agents pass in an aisle.
    inside = free.buffer(-LATTICE.inset * spacing)
    inside = free if inside.is_empty else inside
    outside = np.flatnonzero(kept & ~shapely.contains_xy(inside, *places.T))
    for batch in np.array_split(outside, 1 + len(outside) // LATTICE.batch):
        checkpoint()
        lines = shapely.shortest_line(inside, shapely.points(places[batch]))
        places[batch] = shapely.get_coordinates(lines)[::2]
    return places[kept], np.where(kept, kept.cumsum() - 1, -1).reshape(len(xs), len(ys))
