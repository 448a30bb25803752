"""The points on obstacles where a detour may turn, and when each is free."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from planner.geometry.outlines import CORNER_X, CORNER_Y, HEADING, LENGTH, SEAL, TURN, pack_outlines
from planner.geometry.spans import add_move
from planner.geometry.tracks import END, Tracks, row_at, row_position
from planner.geometry.world import World
from planner.kernels.arrays import Flags, Floats, Ints, ranks, starts
from planner.kernels.jit import kernel
from planner.solvers.continuous.problem import Problem
from planner.solvers.scene import Scene

# Columns of an anchor: its offset from its obstacle's track, that track, and when the obstacle
# exists. On a large outline, the last four give the directions of the sides that meet there.
OFFSET_X, OFFSET_Y, TRACK, APPEARS, VANISHES, IN_X, IN_Y, OUT_X, OUT_Y = range(9)

_CLEARANCE = SEAL + 4  # hairs
_ARC_STEP = math.radians(22.5)  # lengthens an arc by 1.3%
_SHARPEST = math.radians(100)  # with no radius
_EDGE_POINTS = 24  # along the workspace's diagonal
_LARGE_OUTLINE = 14  # anchors
_MANY_CORNERS = 400
_ROUGHNESS = (1e-4, 3e-4, 1e-3, 2e-3)  # of the workspace's diagonal
_EMPTY = shapely.Polygon()
_BATCH = 500


class Anchors(NamedTuple):
    """Points just outside each convex corner, and along the edges of obstacles that change."""

    # Outline o has points first[o] to first[o + 1]. The first half are the obstacles', rough where
    # they have very many corners; the second half are the exact ones for those, for a last resort.
    first: Ints
    points: Floats
    first_span: Ints
    spans: Floats  # cut wherever the obstacle turns, so that a detour can wait for that


def build_anchors(scene: Scene, problem: Problem, checkpoint: Callable[[], None]) -> Anchors:
    """Place the anchors for one agent."""
    scenario, world = scene.scenario, scene.world
    obstacles, horizon = scenario.obstacles, scenario.horizon
    exact = [o.shape for o in obstacles]
    rough = [_rough_outline(shape, scenario.diagonal) for shape in exact]
    spare = [shape if few is not shape else _EMPTY for shape, few in zip(exact, rough, strict=True)]
    first, edges, _ = pack_outlines(rough + spare, world.hair)
    outline = np.repeat(np.arange(2 * len(obstacles)), np.diff(first))
    checkpoint()
    life = np.array([o.active or (0, horizon) for o in obstacles], float).reshape(-1, 2)
    life = life.clip(0, horizon)
    turns = np.array([any(0 < row[0] < horizon for row in o.path or ()) for o in obstacles], bool)
    changes = turns | (life[:, 0] > 0) | (life[:, 1] < horizon)

    kept = np.tile(scene.radii, 2)[outline]
    radius = kept + _CLEARANCE * world.hair
    at_corner, corners = _corner_points(edges, radius, rounded=kept > 0)
    on_edge, sides = _edge_points(edges, radius, np.tile(changes, 2)[outline], scenario.diagonal)
    outline = outline[np.concatenate([at_corner, on_edge])]
    order = np.argsort(outline, kind="stable")
    table, outline = np.concatenate([corners, sides])[order], outline[order]
    counts, owner = np.bincount(outline, minlength=len(first) - 1), outline % max(len(obstacles), 1)
    table[counts[outline] <= _LARGE_OUTLINE, 2:] = 0
    points = np.column_stack([table[:, :2], owner + len(problem.stops), life[owner], table[:, 2:]])
    return Anchors(starts(counts), points, *_all_spans(world, problem.tracks, points, checkpoint))


def _rough_outline(shape: shapely.Polygon, diagonal: float) -> shapely.Polygon:
    """Return a polygon just round one with very many corners, or else the same one."""
    corners, rough = shapely.get_num_coordinates(shape), shape
    for margin in _ROUGHNESS if corners > _MANY_CORNERS else ():
        margin *= diagonal
        grown = shape.simplify(margin / 4).buffer(1.3 * margin, join_style="mitre", mitre_limit=2)
        rough = grown.simplify(margin)
        if shapely.get_num_coordinates(rough) <= _MANY_CORNERS:
            break
    fewer = isinstance(rough, shapely.Polygon) and 2 * shapely.get_num_coordinates(rough) < corners
    return rough if fewer else shape


def _corner_points(edges: Floats, radius: Floats, rounded: Flags) -> tuple[Ints, Floats]:
    """Return the corners of a polygon drawn round the arc at each convex corner."""
    counts = np.ceil(edges[:, TURN].clip(0) / np.where(rounded, _ARC_STEP, _SHARPEST) - 1e-9)
    counts = np.where(edges[:, TURN] > 0, counts.clip(1), 0).astype(np.int64)
    edge = np.repeat(np.arange(len(edges)), counts)
    step = edges[edge, TURN] / counts[edge]
    before = edges[edge, HEADING] + ranks(counts) * step
    outward = _unit(before + step / 2 - np.pi / 2) * (radius[edge] / np.cos(step / 2))[:, None]
    place = edges[edge, CORNER_X : CORNER_Y + 1] + outward
    return edge, np.column_stack([place, _unit(before), _unit(before + step)])


def _edge_points(
    edges: Floats, radius: Floats, wanted: Flags, diagonal: float
) -> tuple[Ints, Floats]:
    counts = np.ceil(edges[:, LENGTH] * _EDGE_POINTS / diagonal).clip(1, 4 * _EDGE_POINTS)
    counts = (counts * wanted).astype(np.int64)
    edge = np.repeat(np.arange(len(edges)), counts)
    heading = edges[edge, HEADING] + edges[edge, TURN]
    along = (ranks(counts) + 0.5) / counts[edge] * edges[edge, LENGTH]
    place = edges[edge, CORNER_X : CORNER_Y + 1] + along[:, None] * _unit(heading)
    place += radius[edge, None] * _unit(heading - np.pi / 2)
    return edge, np.column_stack([place, np.zeros((len(edge), 4))])


def _unit(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _all_spans(
    world: World, tracks: Tracks, points: Floats, checkpoint: Callable[[], None]
) -> tuple[Ints, Floats]:
    counts, tables = np.zeros(len(points), np.int64), [np.empty((0, 2))]
    blocked, free = np.empty((4096, 2)), np.empty((16 * _BATCH, 2))
    for low in range(0, max(len(points), 1), _BATCH):
        checkpoint()
        batch = (points[low : low + _BATCH], counts[low : low + _BATCH])
        while (used := _fill_spans(world, tracks, *batch, blocked, free)) > len(free):
            free = np.empty((used, 2))
        tables.append(free[:used].copy())
    return starts(counts), np.concatenate(tables)


@kernel
def _fill_spans(
    world: World, tracks: Tracks, points: Floats, counts: Ints, blocked: Floats, free: Floats
) -> int:
    """Return how many rows `free` needs, having filled those that it has."""
    used = 0
    for anchor in range(len(points)):
        before, begin, vanishes = used, points[anchor, APPEARS], points[anchor, VANISHES]
        dx, dy = points[anchor, OFFSET_X], points[anchor, OFFSET_Y]
        while begin <= vanishes:  # the last pass is the instant when it vanishes
            row = row_at(tracks, int(points[anchor, TRACK]), begin)
            end = min(tracks.rows[row, END], vanishes)
            x0, y0 = row_position(tracks.rows, row, begin)
            x1, y1 = row_position(tracks.rows, row, end)
            move = (begin, x0 + dx, y0 + dy, end, x1 + dx, y1 + dy)
            count, since = add_move(world, move, blocked, used - used), begin
            for gap in range(count + 1):
                until = min(blocked[gap, 0], end) if gap < count else end
                if since <= until:
                    if used < len(free):
                        free[used, 0], free[used, 1] = since, until
                    used += 1
                since = blocked[gap, 1] if gap < count else since
            begin = end if end > begin else math.inf
        counts[anchor] = used - before
    return used
