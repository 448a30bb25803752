"""Exact tests of a straight move against moving obstacles.

Seen from an obstacle in steady motion, a straight move is still a straight line, so each test
is one of a line against a fixed polygon grown by the agent's radius.
"""

import math

from planner.geometry.outlines import (
    AX,
    AY,
    BLOCK_BITS,
    BX,
    BY,
    CORNER_X,
    CORNER_Y,
    LENGTH,
    SEAL,
    TURN,
    UX,
    UY,
)
from planner.geometry.world import (
    FIRST_EDGE,
    FROM,
    LAST_EDGE,
    OBSTACLE,
    OFFSET_X,
    OFFSET_Y,
    RADIUS,
    TO,
    VX,
    VY,
    World,
)
from planner.kernels.arrays import Floats, Move
from planner.kernels.jit import inline, inner, kernel

# A line from (x, y) to (x + dx, y + dy). Places along it are given as shares from 0 to 1.
Line = tuple[float, float, float, float]

NOTHING = -1
SKIN = 0.1  # hairs added to the radius, so that a line cannot slip between two edges


@inline
def next_piece(boxes: Floats, after: int, move: Move, pad: float) -> int:
    """Return the next piece whose box the move comes within `pad` of. NOTHING starts and ends."""
    t0, x0, y0, t1, x1, y1 = move
    rate = 1 / (t1 - t0) if t1 > t0 else 0.0
    vx, vy = (x1 - x0) * rate, (y1 - y0) * rate
    width = len(boxes) >> 1
    node, descend = (1, True) if after == NOTHING else (width + after, False)
    while True:
        if descend:
            begin, end = max(t0, boxes[node, 0]) - t0, min(t1, boxes[node, 3]) - t0
            xa, xb, ya, yb = x0 + vx * begin, x0 + vx * end, y0 + vy * begin, y0 + vy * end
            if (
                (begin <= end)
                & (min(xa, xb) - pad <= boxes[node, 4])
                & (max(xa, xb) + pad >= boxes[node, 1])
                & (min(ya, yb) - pad <= boxes[node, 5])
                & (max(ya, yb) + pad >= boxes[node, 2])
            ):
                if node >= width:
                    return node - width
                node *= 2
                continue
        while node & 1:
            node >>= 1
        if node == 0:
            return NOTHING
        node, descend = node + 1, True


@inline
def seen_from(pieces: Floats, piece: int, move: Move) -> tuple[float, float, Line]:
    """Return the times that a move shares with a piece, and its line in that piece's frame."""
    t0, x0, y0, t1, x1, y1 = move
    begin, end = max(t0, pieces[piece, FROM]), min(t1, pieces[piece, TO])
    rate = 1 / (t1 - t0) if t1 > t0 else 0.0
    vx, vy, since = (x1 - x0) * rate, (y1 - y0) * rate, begin - pieces[piece, FROM]
    x = x0 - pieces[piece, OFFSET_X] + vx * (begin - t0) - pieces[piece, VX] * since
    y = y0 - pieces[piece, OFFSET_Y] + vy * (begin - t0) - pieces[piece, VY] * since
    dx, dy = (vx - pieces[piece, VX]) * (end - begin), (vy - pieces[piece, VY]) * (end - begin)
    return begin, end, (x, y, dx, dy)


@inline
def next_edge(blocks: Floats, edge: int, last: int, line: Line, reach: float) -> int:
    """Skip, from `edge` on, whole runs of edges that lie beyond `reach` of the line."""
    x, y, dx, dy = line
    level = 0
    while level < 3 and edge + 8 <= last:
        bits = BLOCK_BITS[level]
        run = edge >> bits
        if run << bits == edge and edge + (1 << bits) <= last:
            half_x = (blocks[level, run, 2] - blocks[level, run, 0]) / 2 + reach
            half_y = (blocks[level, run, 3] - blocks[level, run, 1]) / 2 + reach
            off_x = (blocks[level, run, 2] + blocks[level, run, 0] - dx) / 2 - x
            off_y = (blocks[level, run, 3] + blocks[level, run, 1] - dy) / 2 - y
            if (
                abs(off_x) > half_x + abs(dx) / 2
                or abs(off_y) > half_y + abs(dy) / 2
                or abs(off_x * dy - off_y * dx) > half_x * abs(dy) + half_y * abs(dx)
            ):
                edge, level = edge + (1 << bits), 0
                continue
        level += 1
    return edge


@inline
def slab_shares(start: float, step: float, low: float, high: float) -> tuple[float, float]:
    """Return the shares between which `start + share * step` is from `low` to `high`."""
    if step == 0:
        return (0.0, 1.0) if low <= start <= high else (1.0, 0.0)
    one, other = (low - start) / step, (high - start) / step
    return max(0.0, min(one, other)), min(1.0, max(one, other))


@inline
def disc_shares(line: Line, centre_x: float, centre_y: float, radius: float) -> tuple[float, float]:
    """Return the shares at which a line enters and leaves a disc; reversed if it misses."""
    x, y, dx, dy = line[0] - centre_x, line[1] - centre_y, line[2], line[3]
    squared = dx * dx + dy * dy
    if squared == 0:
        return (0.0, 1.0) if x * x + y * y < radius * radius else (1.0, 0.0)
    # The usual discriminant would cancel away a radius as small as a seal's.
    aside = x * dy - y * dx
    room = radius * radius * squared - aside * aside
    if room <= 0:
        return 1.0, 0.0
    nearest, half = -(x * dx + y * dy), math.sqrt(room)
    return max(0.0, (nearest - half) / squared), min(1.0, (nearest + half) / squared)


@inline
def is_aside(edges: Floats, edge: int, line: Line, reach: float) -> bool:
    """Rule out an edge cheaply: is the line all to one side of it, or it of the line?"""
    x, y, dx, dy = line[0] - edges[edge, AX], line[1] - edges[edge, AY], line[2], line[3]
    ux, uy = edges[edge, UX], edges[edge, UY]
    across, turn = ux * y - uy * x, ux * dy - uy * dx
    if min(across, across + turn) > reach or max(across, across + turn) < -reach:
        return True
    side, scale = x * dy - y * dx, reach * (abs(dx) + abs(dy))
    other = side - turn * edges[edge, LENGTH]
    return min(side, other) > scale or max(side, other) < -scale  # type: ignore[no-any-return]


@inner
def edge_shares(edges: Floats, edge: int, line: Line, radius: float) -> tuple[float, float]:
    """Return the shares between which a line is within `radius` of an edge or of its start."""
    x, y, dx, dy = line[0] - edges[edge, AX], line[1] - edges[edge, AY], line[2], line[3]
    ux, uy = edges[edge, UX], edges[edge, UY]
    enter, leave = slab_shares(ux * y - uy * x, ux * dy - uy * dx, -radius, radius)
    first, last = slab_shares(ux * x + uy * y, ux * dx + uy * dy, 0.0, edges[edge, LENGTH])
    enter, leave = max(enter, first), min(leave, last)
    first, last = disc_shares(line, edges[edge, AX], edges[edge, AY], radius)
    if enter >= leave:
        return first, last
    return (min(enter, first), max(leave, last)) if first < last else (enter, leave)


@inner
def seal_shares(
    edges: Floats, edge: int, line: Line, radius: float, starts: bool, ends: bool
) -> tuple[float, float]:
    """Like `disc_shares` for an edge's seal. A move may start or end in one: that is touching."""
    if edges[edge, TURN] <= 0:
        return 1.0, 0.0
    enter, leave = disc_shares(line, edges[edge, CORNER_X], edges[edge, CORNER_Y], radius)
    return (1.0, 0.0) if (starts and enter <= 0) or (ends and leave >= 1) else (enter, leave)


@inner
def is_inside(world: World, piece: int, x: float, y: float) -> bool:
    """Whether a point in a piece's frame is inside its polygon."""
    edges, inside = world.edges, False
    edge, last = int(world.pieces[piece, FIRST_EDGE]), int(world.pieces[piece, LAST_EDGE])
    box = world.boxes[len(world.pieces) + piece]
    ray = (x, y, abs(edges[edge, AX] - x) + box[4] - box[1], 0.0)
    while True:
        edge = next_edge(world.blocks, edge, last, ray, world.hair)
        if edge >= last:
            return inside
        ay, by = edges[edge, AY], edges[edge, BY]
        if (ay > y) != (by > y):
            ax = edges[edge, AX]
            inside ^= x < ax + (y - ay) / (by - ay) * (edges[edge, BX] - ax)
        edge += 1


@inner
def hits_piece(world: World, piece: int, move: Move, pad: float) -> bool:
    """Whether a move comes too close to one piece, with `pad` added to the radius."""
    begin, end, line = seen_from(world.pieces, piece, move)
    edges, radius = world.edges, world.pieces[piece, RADIUS] + pad
    sealed = radius + SEAL * world.hair
    reach = sealed + SEAL * world.hair
    edge, last = int(world.pieces[piece, FIRST_EDGE]), int(world.pieces[piece, LAST_EDGE])
    while True:
        edge = next_edge(world.blocks, edge, last, line, reach)
        if edge >= last:
            return is_inside(world, piece, line[0], line[1])
        if not is_aside(edges, edge, line, reach):
            enter, leave = edge_shares(edges, edge, line, radius + SKIN * world.hair)
            if enter >= leave:
                enter, leave = seal_shares(
                    edges, edge, line, sealed, begin == move[0], end == move[3]
                )
            if enter < leave:
                return True
        edge += 1


@inner
def blocking_piece(world: World, move: Move, pad: float) -> int:
    """Return a piece that the move hits, or NOTHING."""
    piece = next_piece(world.boxes, NOTHING, move, pad)
    while piece != NOTHING and not hits_piece(world, piece, move, pad):
        piece = next_piece(world.boxes, piece, move, pad)
    return piece


@inline
def is_clear(world: World, move: Move) -> bool:
    """Whether a move avoids every obstacle."""
    return blocking_piece(world, move, 0.0) == NOTHING


@inline
def may_turn_at(world: World, time: float, x: float, y: float) -> bool:
    """Whether a point is off every outline. A turn on a seal would let a path through it."""
    return blocking_piece(world, (time, x, y, time, x, y), (SEAL + 2) * world.hair) == NOTHING


@kernel
def blocker(world: World, move: Move) -> int:
    """Return the index of an obstacle that the move hits, or NOTHING."""
    piece = blocking_piece(world, move, 0.0)
    return NOTHING if piece == NOTHING else int(world.pieces[piece, OBSTACLE])
