"""The obstacles that one agent must avoid, indexed in space and time."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planner.geometry.outlines import LONGEST_MITRE, SEAL, Block, Edge, pack_outlines
from planner.geometry.tracks import pack_tracks
from planner.kernels.arrays import Floats, Ints, ranks
from planner.kernels.records import Record, Table
from planner.model import tolerances
from planner.model.scenario import Obstacle, Scenario

_SLICE_BUDGET = 30_000  # pieces that slicing may add in all
_MOST_SLICES = 64  # of one piece


class Piece(Record):
    """One obstacle during a while of steady motion."""

    begin: float
    end: float
    offset_x: float  # at `begin`
    offset_y: float
    vx: float
    vy: float
    radius: float  # how far the agent keeps from it
    first_edge: int
    last_edge: int  # one past it
    obstacle: int


class Box(Record):
    """A bounding box in space and time."""

    tmin: float
    xmin: float
    ymin: float
    tmax: float
    xmax: float
    ymax: float


class World(NamedTuple):
    """What the collision kernels read."""

    boxes: Table[Box]  # a complete binary tree from row 1; leaf len(pieces) + i is piece i
    pieces: Table[Piece]
    edges: Table[Edge]
    blocks: Table[Block]
    workspace: tuple[float, float, float, float]
    length_epsilon: float
    time_epsilon: float


def build_world(
    scenario: Scenario,
    radius: float | Floats,
    checkpoint: Callable[[], None] = lambda: None,
    since: float = 0.0,
) -> World:
    """Index the obstacles from `since` on, to be kept `radius` away: one for all, or one each."""
    epsilon = tolerances.TIME_EPSILON * scenario.time_tolerance
    pieces = _steady_pieces(scenario.obstacles, since, scenario.horizon + 4 * epsilon, epsilon)
    shapes = [obstacle.shape for obstacle in scenario.obstacles]
    return _world_of(scenario, shapes, radius, pieces, checkpoint)


def build_static_world(
    scenario: Scenario, shapes: Sequence[shapely.Polygon], radius: float | Floats
) -> World:
    """Index shapes that stand where they are from time 0 to 1, in place of the obstacles."""
    pieces = Piece.table(len(shapes), end=1.0, obstacle=np.arange(len(shapes)))
    return _world_of(scenario, shapes, radius, pieces, lambda: None)


def obstacles_within(
    scenario: Scenario, low: Sequence[float], high: Sequence[float]
) -> list[Obstacle]:
    """Return those that may enter the box between two corners, each a time, an x and a y."""
    pieces = _steady_pieces(scenario.obstacles, low[0], high[0], 0.0)
    extents = _extents([obstacle.shape for obstacle in scenario.obstacles])
    boxes = _swept_boxes(pieces, extents[pieces["obstacle"]])
    enters = ((boxes[:, 1:3] <= high[1:]) & (boxes[:, 4:] >= low[1:])).all(axis=1)
    return [scenario.obstacles[index] for index in np.unique(pieces["obstacle"][enters]).tolist()]


def _extents(shapes: Sequence[shapely.Polygon]) -> Floats:
    return np.reshape(shapely.bounds(np.array(shapes, dtype=object)), (-1, 4))


def _world_of(
    scenario: Scenario,
    shapes: Sequence[shapely.Polygon],
    radius: float | Floats,
    pieces: Table[Piece],
    checkpoint: Callable[[], None],
) -> World:
    length_epsilon = tolerances.LENGTH_EPSILON * scenario.length_tolerance
    time_epsilon = tolerances.TIME_EPSILON * scenario.time_tolerance
    outlines, radii = pack_outlines(shapes, length_epsilon), np.broadcast_to(radius, len(shapes))
    checkpoint()
    reach = radii[:, None] + (SEAL + LONGEST_MITRE) * length_epsilon
    extents = _extents(shapes) + reach * [-1, -1, 1, 1]

    pieces = _slice(pieces, extents)
    owner = pieces["obstacle"]
    pieces["radius"] = radii[owner]
    pieces["first_edge"], pieces["last_edge"] = outlines.first[owner], outlines.first[owner + 1]
    checkpoint()
    leaves = _swept_boxes(pieces, extents[owner])
    order = _kd_order(leaves, checkpoint)
    boxes = _tree_over(leaves[order])
    padded = Piece.table(len(boxes) // 2)
    padded[: len(order)] = pieces[order]
    return World(
        boxes,
        padded,
        outlines.edges,
        outlines.blocks,
        scenario.workspace,
        length_epsilon,
        time_epsilon,
    )


def _steady_pieces(
    obstacles: Sequence[Obstacle], since: float, until: float, epsilon: float
) -> Table[Piece]:
    first, segments = pack_tracks([obstacle.motion for obstacle in obstacles])
    owner = np.repeat(np.arange(len(obstacles)), np.diff(first))
    active = np.array([o.active or (-np.inf, np.inf) for o in obstacles]).reshape(-1, 2)[owner]
    # An obstacle is absent at the very ends of `active`.
    begin = np.maximum(segments["begin"], active[:, 0] + epsilon).clip(since)
    end = np.minimum(segments["end"], active[:, 1] - epsilon).clip(None, until)
    late = begin - segments["begin"]
    pieces = Piece.table(
        len(segments),
        begin=begin,
        end=end,
        offset_x=segments["x0"] + late * segments["x1"],
        offset_y=segments["y0"] + late * segments["y1"],
        vx=segments["x1"],
        vy=segments["y1"],
        obstacle=owner,
    )
    return pieces[begin < end]


def _slice(pieces: Table[Piece], extents: Floats) -> Table[Piece]:
    """Cut pieces until each moves about its own size, so that their boxes are tight."""
    size = (extents[:, 2:] - extents[:, :2]).max(axis=1)[pieces["obstacle"]]
    travel = np.hypot(pieces["vx"], pieces["vy"]) * (pieces["end"] - pieces["begin"])
    wanted = np.minimum(travel / size, _MOST_SLICES)
    counts = np.ceil(wanted * min(1, _SLICE_BUDGET / (wanted.sum() + 1))).clip(1).astype(np.int64)
    whole, rank = np.repeat(np.arange(len(pieces)), counts), ranks(counts)
    slices, begin, end = pieces[whole], pieces["begin"][whole], pieces["end"][whole]
    slices["begin"] = begin + (end - begin) * rank / counts[whole]
    slices["end"] = np.where(rank + 1 < counts[whole], np.roll(slices["begin"], -1), end)
    slices["offset_x"] += (slices["begin"] - begin) * slices["vx"]
    slices["offset_y"] += (slices["begin"] - begin) * slices["vy"]
    return slices


def _swept_boxes(pieces: Table[Piece], extents: Floats) -> Floats:
    """Return a row for each piece: the least t, x and y, then the greatest."""
    duration = pieces["end"] - pieces["begin"]
    begin = np.column_stack([pieces["offset_x"], pieces["offset_y"]])
    end = begin + np.column_stack([pieces["vx"], pieces["vy"]]) * duration[:, None]
    low, high = np.minimum(begin, end) + extents[:, :2], np.maximum(begin, end) + extents[:, 2:]
    return np.column_stack([pieces["begin"], low, pieces["end"], high])


def _tree_width(leaves: Floats) -> int:
    return 1 << max(len(leaves) - 1, 0).bit_length()


def _kd_order(leaves: Floats, checkpoint: Callable[[], None]) -> Ints:
    """Order boxes as a k-d tree's leaves."""
    each = order = np.arange(len(leaves))
    run = _tree_width(leaves)
    if run > 2:
        centres = (leaves[:, :3] + leaves[:, 3:]) / (leaves[:, 3:] - leaves[:, :3]).mean(axis=0)
    while run > 2:
        group, firsts, ordered = each // run, each[::run], centres[order]
        spread = np.maximum.reduceat(ordered, firsts) - np.minimum.reduceat(ordered, firsts)
        order = order[np.lexsort((ordered[each, spread.argmax(axis=1)[group]], group))]
        run //= 2
        checkpoint()
    return order


def _tree_over(leaves: Floats) -> Table[Box]:
    """Box every subtree."""
    width = _tree_width(leaves)
    boxes = np.empty((2 * width, 6))
    boxes[:, :3], boxes[:, 3:] = np.inf, -np.inf
    boxes[width : width + len(leaves)] = leaves
    level = width // 2
    while level:
        children = boxes[2 * level : 4 * level].reshape(level, 2, 6)
        boxes[level : 2 * level, :3] = children[:, :, :3].min(axis=1)
        boxes[level : 2 * level, 3:] = children[:, :, 3:].max(axis=1)
        level //= 2
    return Box.from_rows(boxes)
