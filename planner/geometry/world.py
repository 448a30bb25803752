"""The obstacles that one agent must avoid, indexed in space and time."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planner.geometry.outlines import HAIR, LONGEST_MITRE, SEAL, pack_outlines
from planner.geometry.tracks import BEGIN, END, X, Y, pack_tracks
from planner.kernels.arrays import Floats, ranks
from planner.model.scenario import Obstacle, Scenario

# Columns of a piece, which is one obstacle during a while of steady motion.
FROM, TO, OFFSET_X, OFFSET_Y, VX, VY, RADIUS, FIRST_EDGE, LAST_EDGE, OBSTACLE = range(10)

_SLICE_BUDGET = 30_000
_MOST_SLICES = 64
_BLINK = 0.5  # of the time tolerance; obstacles are absent at the very ends of `active`


class World(NamedTuple):
    """What the collision kernels read."""

    boxes: Floats  # a binary heap of t, x, y minima then maxima; leaf len(pieces) + i is piece i
    pieces: Floats
    edges: Floats
    blocks: Floats
    workspace: tuple[float, float, float, float]
    hair: float
    blink: float


def build_world(
    scenario: Scenario,
    radius: float | Floats,
    obstacles: Sequence[Obstacle] | None = None,
    checkpoint: Callable[[], None] = lambda: None,
) -> World:
    """Index the scenario's obstacles, or the given ones, to be kept `radius` away: one, or each."""
    obstacles = scenario.obstacles if obstacles is None else obstacles
    hair, blink = HAIR * scenario.length_tolerance, _BLINK * scenario.time_tolerance
    shapes = [obstacle.shape for obstacle in obstacles]
    outlines, radii = pack_outlines(shapes, hair), np.broadcast_to(radius, len(shapes))
    checkpoint()
    reach = radii[:, None] + (SEAL + LONGEST_MITRE) * hair
    extents = shapely.bounds(np.array(shapes, dtype=object)).reshape(-1, 4)
    extents += reach * [-1, -1, 1, 1]

    pieces = _slice(_steady_pieces(obstacles, scenario.horizon + 4 * blink, blink), extents)
    owner = pieces[:, OBSTACLE].astype(np.int64)
    pieces[:, RADIUS] = radii[owner]
    checkpoint()
    pieces[:, FIRST_EDGE], pieces[:, LAST_EDGE] = outlines.first[owner], outlines.first[owner + 1]
    boxes, pieces = _index(_swept_boxes(pieces, extents[owner]), pieces, checkpoint)
    return World(boxes, pieces, outlines.edges, outlines.blocks, scenario.workspace, hair, blink)


def _steady_pieces(obstacles: Sequence[Obstacle], horizon: float, blink: float) -> Floats:
    first, rows = pack_tracks([obstacle.motion for obstacle in obstacles])
    owner = np.repeat(np.arange(len(obstacles)), np.diff(first))
    active = np.array([o.active or (-np.inf, np.inf) for o in obstacles]).reshape(-1, 2)[owner]
    pieces = np.zeros((len(rows), 10))
    pieces[:, FROM] = np.maximum(rows[:, BEGIN], active[:, 0] + blink).clip(0)
    pieces[:, TO] = np.minimum(rows[:, END], active[:, 1] - blink).clip(None, horizon)
    pieces[:, VX : VY + 1] = rows[:, [X + 1, Y + 1]]
    since = pieces[:, [FROM]] - rows[:, [BEGIN]]
    pieces[:, OFFSET_X : OFFSET_Y + 1] = rows[:, [X, Y]] + since * pieces[:, VX : VY + 1]
    pieces[:, OBSTACLE] = owner
    return pieces[pieces[:, FROM] < pieces[:, TO]]


def _slice(pieces: Floats, extents: Floats) -> Floats:
    """Cut pieces until each moves about its own size, so that their boxes are tight."""
    size = (extents[:, 2:] - extents[:, :2]).max(axis=1)[pieces[:, OBSTACLE].astype(np.int64)]
    travel = np.hypot(pieces[:, VX], pieces[:, VY]) * (pieces[:, TO] - pieces[:, FROM])
    wanted = np.minimum(travel / size, _MOST_SLICES)
    counts = np.ceil(wanted * min(1, _SLICE_BUDGET / (wanted.sum() + 1))).clip(1).astype(np.int64)
    slices, rank = np.repeat(pieces, counts, axis=0), ranks(counts)
    count, begin, end = np.repeat(counts, counts), slices[:, FROM].copy(), slices[:, TO].copy()
    slices[:, FROM] = begin + (end - begin) * rank / count
    slices[:, TO] = np.where(rank + 1 < count, np.roll(slices[:, FROM], -1), end)
    since = slices[:, FROM] - begin
    slices[:, OFFSET_X : OFFSET_Y + 1] += since[:, None] * slices[:, VX : VY + 1]
    return slices


def _swept_boxes(pieces: Floats, extents: Floats) -> Floats:
    begin = pieces[:, OFFSET_X : OFFSET_Y + 1]
    end = begin + pieces[:, VX : VY + 1] * (pieces[:, [TO]] - pieces[:, [FROM]])
    low, high = np.minimum(begin, end) + extents[:, :2], np.maximum(begin, end) + extents[:, 2:]
    return np.column_stack([pieces[:, FROM], low, pieces[:, TO], high])


def _index(leaves: Floats, pieces: Floats, checkpoint: Callable[[], None]) -> tuple[Floats, Floats]:
    """Order the pieces as a k-d tree's leaves, and box every subtree."""
    count = len(leaves)
    width = 1 << max(count - 1, 0).bit_length()
    order = np.arange(count)
    if count > 1:
        centres = (leaves[:, :3] + leaves[:, 3:]) / (leaves[:, 3:] - leaves[:, :3]).mean(axis=0)
        run = width
        while run > 2:
            group, firsts, sorted_centres = (
                np.arange(count) // run,
                np.arange(0, count, run),
                centres[order],
            )
            spread = np.maximum.reduceat(sorted_centres, firsts) - np.minimum.reduceat(
                sorted_centres, firsts
            )
            along = sorted_centres[np.arange(count), spread.argmax(axis=1)[group]]
            order = order[np.lexsort((along, group))]
            run //= 2
            checkpoint()
    boxes = np.empty((2 * width, 6))
    boxes[:, :3], boxes[:, 3:] = np.inf, -np.inf
    boxes[width : width + count] = leaves[order]
    level = width // 2
    while level:
        children = boxes[2 * level : 4 * level].reshape(level, 2, 6)
        boxes[level : 2 * level, :3] = children[:, :, :3].min(axis=1)
        boxes[level : 2 * level, 3:] = children[:, :, 3:].max(axis=1)
        level //= 2
    padded = np.zeros((width, pieces.shape[1]))
    padded[:count] = pieces[order]
    return boxes, padded
