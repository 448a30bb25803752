"""The vertices round obstacles at which a path may turn, and the safe intervals of each."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from planner.geometry.blocked import add_move
from planner.geometry.events import Interval
from planner.geometry.outlines import SEAL, Edge, pack_outlines
from planner.geometry.tracks import Tracks, position_on, segment_at
from planner.geometry.world import World
from planner.kernels.arrays import Flags, Floats, Ints, ranks, starts
from planner.kernels.jit import inline, inner, non_literal
from planner.kernels.records import Record, Table
from planner.solvers.continuous.paths.parameters import ROADMAP
from planner.solvers.continuous.problem import Problem
from planner.solvers.scene import Scene

_EMPTY = shapely.Polygon()


class Vertex(Record):
    """A point that moves with an obstacle."""

    offset_x: float  # from the obstacle's track
    offset_y: float
    track: int
    appears: float
    vanishes: float
    in_x: float  # the directions of the sides that meet there; 0 if any move to it may be useful
    in_y: float
    out_x: float
    out_y: float


class SafeInterval(Record):
    """A stretch of time when a vertex is free."""

    begin: float
    end: float
    reached_in: int  # the number of the last search that got there


class Listing(Record):
    """Where a vertex's safe intervals are in their pool."""

    first: int
    last: int  # one past them
    generation: int  # they count if it is above the pool's


class Roadmap(NamedTuple):
    """Vertices just outside each convex corner, and along the edges of obstacles that change."""

    # Outline o has vertices first[o] to first[o + 1]. The first half are the obstacles', rough
    # where they have very many corners. The second half are the exact ones of those: a last resort.
    first: Ints
    vertices: Table[Vertex]
    # Most vertices are never visited, so their safe intervals are worked out on demand.
    listings: Table[Listing]  # of each vertex, and last of the pool as a whole
    intervals: Table[SafeInterval]  # cut wherever the obstacle turns, so a path can wait for that
    blocked: Table[Interval]  # room to work in


class FreeSpace(NamedTuple):
    """What agents of one radius move through."""

    world: World
    roadmap: Roadmap
    is_static: Flags  # for each obstacle


def build_free_space(scene: Scene, problem: Problem, checkpoint: Callable[[], None]) -> FreeSpace:
    """Prepare the obstacles for leg searches."""
    scenario = scene.scenario
    first, vertices = _place_vertices(scene, len(problem.stops), checkpoint)
    is_static = np.array([o.is_static(scenario.horizon) for o in scenario.obstacles], bool)
    return FreeSpace(scene.world, _new_roadmap(first, vertices), is_static)


def _place_vertices(
    scene: Scene, first_track: int, checkpoint: Callable[[], None]
) -> tuple[Ints, Table[Vertex]]:
    scenario, epsilon = scene.scenario, scene.world.length_epsilon
    obstacles, horizon = scenario.obstacles, scenario.horizon
    exact = [o.shape for o in obstacles]
    rough = [_rough_outline(shape, scenario.diagonal) for shape in exact]
    spare = [shape if few is not shape else _EMPTY for shape, few in zip(exact, rough, strict=True)]
    first, edges, _ = pack_outlines(rough + spare, epsilon)
    outline = np.repeat(np.arange(2 * len(obstacles)), np.diff(first))
    owner = outline % max(len(obstacles), 1)
    checkpoint()
    life = np.array([o.active or (0, horizon) for o in obstacles], float).reshape(-1, 2)
    appears, vanishes = life.clip(0, horizon).T
    turns = np.array([any(0 < row[0] < horizon for row in o.path or ()) for o in obstacles], bool)
    changes = turns | (appears > 0) | (vanishes < horizon)

    distance = scene.radii[owner] + (SEAL + ROADMAP.clearance) * epsilon
    widest = np.where(scene.radii[owner] > 0, ROADMAP.arc_step, ROADMAP.sharpest_turn)
    at_corner, corners = corner_vertices(edges, distance, widest)
    on_edge, sides = _edge_vertices(edges, distance, changes[owner], scenario.diagonal)
    edge = np.concatenate([at_corner, on_edge])
    order = np.argsort(outline[edge], kind="stable")
    vertices, edge = Vertex.joined([corners, sides])[order], edge[order]
    counts = np.bincount(outline[edge], minlength=len(first) - 1)
    for direction in ("in_x", "in_y", "out_x", "out_y"):
        vertices[direction][counts[outline[edge]] <= ROADMAP.large_outline] = 0
    vertices["track"] = first_track + owner[edge]
    vertices["appears"], vertices["vanishes"] = appears[owner[edge]], vanishes[owner[edge]]
    return starts(counts), vertices


def _rough_outline(shape: shapely.Polygon, diagonal: float) -> shapely.Polygon:
    """Return a polygon just round one with very many corners, or else the same one."""
    corners, rough = shapely.get_num_coordinates(shape), shape
    for margin in ROADMAP.roughness if corners > ROADMAP.many_corners else ():
        margin *= diagonal
        # Growing by more than both simplifications can cut off keeps the shape inside.
        grown = shape.simplify(margin / 4).buffer(1.3 * margin, join_style="mitre", mitre_limit=2)
        rough = grown.simplify(margin)
        if shapely.get_num_coordinates(rough) <= ROADMAP.many_corners:
            break
    fewer = isinstance(rough, shapely.Polygon) and 2 * shapely.get_num_coordinates(rough) < corners
    return rough if fewer else shape


def corner_vertices(
    edges: Table[Edge], distance: Floats, widest: Floats
) -> tuple[Ints, Table[Vertex]]:
    """Return the corners of a polygon drawn round the arc at each convex corner, by edge.

    It turns by at most `widest` at each.
    """
    turn = edges["turn"]
    counts = np.where(turn > 0, np.ceil(turn / widest - 1e-9).clip(1), 0).astype(np.int64)
    edge = np.repeat(np.arange(len(edges)), counts)
    step = turn[edge] / counts[edge]
    before = edges["heading"][edge] + ranks(counts) * step
    outward, reach = before + step / 2 - np.pi / 2, distance[edge] / np.cos(step / 2)
    return edge, Vertex.table(
        len(edge),
        offset_x=edges["corner_x"][edge] + np.cos(outward) * reach,
        offset_y=edges["corner_y"][edge] + np.sin(outward) * reach,
        in_x=np.cos(before),
        in_y=np.sin(before),
        out_x=np.cos(before + step),
        out_y=np.sin(before + step),
    )


def _edge_vertices(
    edges: Table[Edge], distance: Floats, wanted: Flags, diagonal: float
) -> tuple[Ints, Table[Vertex]]:
    """Return points spread along the wanted edges, by edge."""
    counts = np.ceil(edges["length"] * ROADMAP.edge_vertices / diagonal)
    counts = (counts.clip(1, ROADMAP.most_edge_vertices) * wanted).astype(np.int64)
    edge = np.repeat(np.arange(len(edges)), counts)
    heading = edges["heading"][edge] + edges["turn"][edge]
    along = (ranks(counts) + 0.5) / counts[edge] * edges["length"][edge]
    x = edges["corner_x"][edge] + along * np.cos(heading)
    y = edges["corner_y"][edge] + along * np.sin(heading)
    return edge, Vertex.table(
        len(edge),
        offset_x=x + distance[edge] * np.cos(heading - np.pi / 2),
        offset_y=y + distance[edge] * np.sin(heading - np.pi / 2),
    )


def with_own_intervals(space: FreeSpace) -> FreeSpace:
    """Return the same free space for another thread, with no safe interval worked out yet."""
    return space._replace(roadmap=_new_roadmap(space.roadmap.first, space.roadmap.vertices))


def _new_roadmap(first: Ints, vertices: Table[Vertex]) -> Roadmap:
    pool, blocked = (
        SafeInterval.scratch(ROADMAP.most_intervals),
        Interval.scratch(ROADMAP.most_gaps),
    )
    return Roadmap(first, vertices, Listing.table(len(vertices) + 1), pool, blocked)


@inner
def list_intervals(world: World, tracks: Tracks, roadmap: Roadmap, index: int) -> bool:
    """Work out a vertex's safe intervals, unless that is done. Return False if there is no room."""
    listing, pool, vertex = roadmap.listings[index], roadmap.listings[-1], roadmap.vertices[index]
    if listing.generation > pool.generation:
        return True
    blocked, used = roadmap.blocked, pool.last
    begin, dx, dy = vertex.appears, vertex.offset_x, vertex.offset_y
    while begin <= vertex.vanishes:  # the last pass is the instant when it vanishes
        segment = tracks.segments[segment_at(tracks, vertex.track, begin)]
        end = min(segment.end, vertex.vanishes)
        (x0, y0), (x1, y1) = position_on(segment, begin), position_on(segment, end)
        move = (begin, x0 + dx, y0 + dy, end, x1 + dx, y1 + dy)
        count, since = add_move(world, move, blocked, non_literal(0)), begin
        if count == len(blocked) or used + count >= len(roadmap.intervals):
            return False
        for gap in range(count + 1):
            until = min(blocked[gap].begin, end) if gap < count else end
            if since <= until:
                interval = roadmap.intervals[used]
                interval.begin, interval.end, interval.reached_in = since, until, 0
                used += 1
            since = blocked[gap].end if gap < count else since
        begin = end if end > begin else math.inf
    listing.first, listing.last, listing.generation = pool.last, used, pool.generation + 1
    pool.last = used
    return True


@inline
def make_room(roadmap: Roadmap) -> None:
    """Between searches, forget every safe interval once half of their pool is used."""
    pool = roadmap.listings[-1]
    if 2 * pool.last > len(roadmap.intervals):
        pool.last, pool.generation = 0, pool.generation + 1
