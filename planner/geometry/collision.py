"""Exact tests of a straight move against moving obstacles.

Seen from an obstacle in steady motion, a straight move is still a straight line, so each test
is one of a line against a fixed polygon grown by the agent's radius.
"""

import math

from planner.geometry.events import Move
from planner.geometry.outlines import BLOCK_BITS, SEAL, Block, Edge
from planner.geometry.world import Box, Piece, World
from planner.kernels.jit import inline, inner, kernel
from planner.kernels.records import Table

# A line from (x, y) to (x + dx, y + dy). Places along it are given as shares from 0 to 1.
Line = tuple[float, float, float, float]

NOTHING = -1
_SKIN = 0.1  # epsilons added to the radius, so that a line cannot slip between two edges
_LEVELS, _SHORTEST_RUN = len(BLOCK_BITS), 1 << BLOCK_BITS[-1]


@inline
def next_piece(boxes: Table[Box], after: int, move: Move, pad: float) -> int:
    """Return the next piece whose box the move comes within `pad` of. NOTHING starts and ends."""
    t0, x0, y0, t1, x1, y1 = move
    rate = 1 / (t1 - t0) if t1 > t0 else 0.0
    vx, vy = (x1 - x0) * rate, (y1 - y0) * rate
    width = len(boxes) >> 1
    node, descend = (1, True) if after == NOTHING else (width + after, False)
    while True:
        if descend:
            box = boxes[node]
            begin, end = max(t0, box.tmin) - t0, min(t1, box.tmax) - t0
            xa, xb, ya, yb = x0 + vx * begin, x0 + vx * end, y0 + vy * begin, y0 + vy * end
            if (  # & rather than `and`: one branch is quicker than five that are hard to predict
                (begin <= end)
                & (min(xa, xb) - pad <= box.xmax)
                & (max(xa, xb) + pad >= box.xmin)
                & (min(ya, yb) - pad <= box.ymax)
                & (max(ya, yb) + pad >= box.ymin)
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
def seen_from(piece: Piece, move: Move) -> tuple[float, float, Line]:
    """Return the times that a move shares with a piece, and its line in that piece's frame."""
    t0, x0, y0, t1, x1, y1 = move
    begin, end = max(t0, piece.begin), min(t1, piece.end)
    rate = 1 / (t1 - t0) if t1 > t0 else 0.0
    vx, vy, since = (x1 - x0) * rate, (y1 - y0) * rate, begin - piece.begin
    x = x0 - piece.offset_x + vx * (begin - t0) - piece.vx * since
    y = y0 - piece.offset_y + vy * (begin - t0) - piece.vy * since
    return begin, end, (x, y, (vx - piece.vx) * (end - begin), (vy - piece.vy) * (end - begin))


@inline
def next_edge(blocks: Table[Block], edge: int, last: int, line: Line, reach: float) -> int:
    """Skip, from `edge` on, whole runs of edges that lie beyond `reach` of the line."""
    x, y, dx, dy = line
    level = 0
    while level < _LEVELS and edge + _SHORTEST_RUN <= last:
        bits = BLOCK_BITS[level]
        run = edge >> bits
        if run << bits == edge and edge + (1 << bits) <= last:
            block = blocks[run * _LEVELS + level]
            half_x = (block.xmax - block.xmin) / 2 + reach
            half_y = (block.ymax - block.ymin) / 2 + reach
            off_x = (block.xmax + block.xmin - dx) / 2 - x
            off_y = (block.ymax + block.ymin - dy) / 2 - y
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
    x, y, dx, dy = line
    x, y, squared = x - centre_x, y - centre_y, dx * dx + dy * dy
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
def is_aside(edge: Edge, line: Line, reach: float) -> bool:
    """Rule out an edge cheaply: is the line all to one side of it, or it of the line?"""
    x, y, dx, dy = line
    x, y = x - edge.ax, y - edge.ay
    across, turn = edge.ux * y - edge.uy * x, edge.ux * dy - edge.uy * dx
    if min(across, across + turn) > reach or max(across, across + turn) < -reach:
        return True
    side, scale = x * dy - y * dx, reach * (abs(dx) + abs(dy))
    other = side - turn * edge.length
    return min(side, other) > scale or max(side, other) < -scale


@inner
def edge_shares(edge: Edge, line: Line, radius: float) -> tuple[float, float]:
    """Return the shares between which a line is within `radius` of an edge or of its start."""
    x, y, dx, dy = line
    x, y, ux, uy = x - edge.ax, y - edge.ay, edge.ux, edge.uy
    enter, leave = slab_shares(ux * y - uy * x, ux * dy - uy * dx, -radius, radius)
    first, last = slab_shares(ux * x + uy * y, ux * dx + uy * dy, 0.0, edge.length)
    enter, leave = max(enter, first), min(leave, last)
    first, last = disc_shares(line, edge.ax, edge.ay, radius)
    if enter >= leave:
        return first, last
    return (min(enter, first), max(leave, last)) if first < last else (enter, leave)


@inner
def seal_shares(
    edge: Edge, line: Line, radius: float, starts: bool, ends: bool
) -> tuple[float, float]:
    """Like `disc_shares` for an edge's seal. A move may start or end in one: that is touching."""
    if edge.turn <= 0:
        return 1.0, 0.0
    enter, leave = disc_shares(line, edge.corner_x, edge.corner_y, radius)
    return (1.0, 0.0) if (starts and enter <= 0) or (ends and leave >= 1) else (enter, leave)


@inner
def is_inside(world: World, piece: int, x: float, y: float) -> bool:
    """Whether a point in a piece's frame is inside its polygon."""
    index, last = world.pieces[piece].first_edge, world.pieces[piece].last_edge
    box, inside = world.boxes[len(world.pieces) + piece], False
    ray = (x, y, abs(world.edges[index].ax - x) + box.xmax - box.xmin, 0.0)
    while True:
        index = next_edge(world.blocks, index, last, ray, world.length_epsilon)
        if index >= last:
            return inside
        edge = world.edges[index]
        if (edge.ay > y) != (edge.by > y):
            inside ^= x < edge.ax + (y - edge.ay) / (edge.by - edge.ay) * (edge.bx - edge.ax)
        index += 1


@inner
def hits_piece(world: World, piece: int, move: Move, pad: float) -> bool:
    """Whether a move comes too close to one piece, with `pad` added to the radius."""
    body, epsilon = world.pieces[piece], world.length_epsilon
    begin, end, line = seen_from(body, move)
    radius, index = body.radius + pad, body.first_edge
    sealed = radius + SEAL * epsilon
    reach = sealed + SEAL * epsilon
    while True:
        index = next_edge(world.blocks, index, body.last_edge, line, reach)
        if index >= body.last_edge:
            return is_inside(world, piece, line[0], line[1])
        edge = world.edges[index]
        if not is_aside(edge, line, reach):
            enter, leave = edge_shares(edge, line, radius + _SKIN * epsilon)
            if enter >= leave:
                enter, leave = seal_shares(edge, line, sealed, begin == move[0], end == move[3])
            if enter < leave:
                return True
        index += 1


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
    pad = (SEAL + 2) * world.length_epsilon
    return blocking_piece(world, (time, x, y, time, x, y), pad) == NOTHING


@kernel
def blocker(world: World, move: Move) -> int:
    """Return the index of an obstacle that the move hits, or NOTHING."""
    piece = blocking_piece(world, move, 0.0)
    return NOTHING if piece == NOTHING else world.pieces[piece].obstacle
