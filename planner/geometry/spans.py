"""The times when a moving point is inside an obstacle or outside the workspace.

Spans are gathered in a sorted table of disjoint rows. Each function takes the number of rows
in use and returns the new number; a full table means that some were lost.
"""

from planner.geometry.collision import (
    NOTHING,
    blocking_piece,
    edge_shares,
    is_aside,
    is_inside,
    next_edge,
    next_piece,
    seal_shares,
    seen_from,
    slab_shares,
)
from planner.geometry.outlines import SEAL
from planner.geometry.tracks import END, Tracks, row_acceleration, row_at, row_position
from planner.geometry.world import FIRST_EDGE, LAST_EDGE, RADIUS, World
from planner.kernels.arrays import Floats, Move
from planner.kernels.jit import inner, kernel

# Spans are a little wider than collisions, so that a move to the end of a free span is clear.
_MARGIN = 0.5  # hairs
_CHORD_ERROR = 0.2  # hairs


@inner
def _add(spans: Floats, count: int, begin: float, end: float) -> int:
    if count == len(spans):
        return count
    above = count
    while above > 0 and spans[above - 1, 0] > end:
        above -= 1
    low = above
    while low > 0 and spans[low - 1, 1] >= begin:
        low -= 1
        begin, end = min(begin, spans[low, 0]), max(end, spans[low, 1])
    shift = low + 1 - above
    for step in range(count - above if shift else 0):
        row = count - 1 - step if shift > 0 else above + step
        spans[row + shift, 0], spans[row + shift, 1] = spans[row, 0], spans[row, 1]
    spans[low, 0], spans[low, 1] = begin, end
    return count + shift


@inner
def _add_piece(world: World, piece: int, move: Move, spans: Floats, count: int) -> int:
    begin, end, line = seen_from(world.pieces, piece, move)
    edges, radius, late = world.edges, world.pieces[piece, RADIUS], world.blink / 4
    sealed = radius + (SEAL + _MARGIN) * world.hair
    reach = sealed + SEAL * world.hair
    edge, last = int(world.pieces[piece, FIRST_EDGE]), int(world.pieces[piece, LAST_EDGE])
    while True:
        edge = next_edge(world.blocks, edge, last, line, reach)
        if edge >= last:
            break
        for part in range(0 if is_aside(edges, edge, line, reach) else 2):
            if part == 0:
                enter, leave = edge_shares(edges, edge, line, radius + _MARGIN * world.hair)
            else:
                enter, leave = seal_shares(
                    edges, edge, line, sealed, begin == move[0], end == move[3]
                )
            if enter < leave:
                since, until = begin + enter * (end - begin), begin + leave * (end - begin)
                count = _add(spans, count, since - late, until + late)
        edge += 1
    # Between two spans no edge is crossed, so one point tells whether all of it is inside.
    until = end
    while until >= begin and count < len(spans):
        row = count - 1
        while row >= 0 and spans[row, 0] >= until:
            row -= 1
        since = max(begin, spans[row, 1]) if row >= 0 else begin
        following = spans[row, 0] if row >= 0 else begin
        if since <= until:
            share = ((since + until) / 2 - begin) / (end - begin) if end > begin else 0.0
            if is_inside(world, piece, line[0] + share * line[2], line[1] + share * line[3]):
                count = _add(spans, count, since - late, until + late)
        if following <= begin:
            break
        until = following
    return count


@inner
def add_move(world: World, move: Move, spans: Floats, count: int) -> int:
    """Add the spans of one straight move."""
    t0, x0, y0, t1, x1, y1 = move
    xmin, ymin, xmax, ymax = world.workspace
    margin, late = _MARGIN * world.hair, world.blink / 4
    enter, leave = slab_shares(x0, x1 - x0, xmin - margin, xmax + margin)
    first, last = slab_shares(y0, y1 - y0, ymin - margin, ymax + margin)
    enter, leave = max(enter, first), min(leave, last)
    if enter > leave:
        return _add(spans, count, t0 - late, t1 + late)
    if enter > 0:
        count = _add(spans, count, t0 - late, t0 + enter * (t1 - t0))
    if leave < 1:
        count = _add(spans, count, t0 + leave * (t1 - t0), t1 + late)
    piece = next_piece(world.boxes, NOTHING, move, margin)
    while piece != NOTHING:
        count = _add_piece(world, piece, move, spans, count)
        piece = next_piece(world.boxes, piece, move, margin)
    return count


@inner
def _is_covered(world: World, move: Move, error: float) -> bool:
    """Whether one obstacle surely covers every curve within `error` of the move."""
    piece = next_piece(world.boxes, NOTHING, move, 0.0)
    while piece != NOTHING:
        begin, end, line = seen_from(world.pieces, piece, move)
        radius = world.pieces[piece, RADIUS]
        edge, last = int(world.pieces[piece, FIRST_EDGE]), int(world.pieces[piece, LAST_EDGE])
        deep = begin == move[0] and end == move[3]
        while deep or (radius > error and begin == move[0] and end == move[3]):
            edge = next_edge(world.blocks, edge, last, line, max(radius, error))
            if edge >= last:
                break
            enter, leave = edge_shares(world.edges, edge, line, error)
            deep = deep and enter >= leave
            enter, leave = edge_shares(world.edges, edge, line, max(radius - error, 0.0))
            if radius > error and enter <= 0 and leave >= 1:
                return True
            edge += 1
        if deep and is_inside(world, piece, line[0], line[1]):
            return True
        piece = next_piece(world.boxes, piece, move, 0.0)
    return False


@kernel
def blocked_spans(
    world: World, tracks: Tracks, track: int, begin: float, end: float, spans: Floats
) -> int:
    """Fill `spans` for a track from `begin` to `end`, and return how many there are.

    A curve is followed by chords, which are halved only where they pass close to an outline.
    """
    xmin, ymin, xmax, ymax = world.workspace
    rows, count, step, late = tracks.rows, 0, end - begin, world.blink / 4
    t0 = begin
    while True:
        row = row_at(tracks, track, t0)
        t1 = min(end, rows[row, END])
        bend = max(row_acceleration(rows, row, t0), row_acceleration(rows, row, t1))
        if bend > 0:
            t1 = min(t1, t0 + max(step, world.blink))
        (x0, y0), (x1, y1) = row_position(rows, row, t0), row_position(rows, row, t1)
        move, error = (t0, x0, y0, t1, x1, y1), bend * (t1 - t0) ** 2 / 8
        room = min(min(x0, x1) - xmin, xmax - max(x0, x1), min(y0, y1) - ymin, ymax - max(y0, y1))
        beyond = max(xmin - max(x0, x1), min(x0, x1) - xmax, ymin - max(y0, y1), min(y0, y1) - ymax)
        if error <= _CHORD_ERROR * world.hair or step <= world.blink:
            count = add_move(world, move, spans, count)
        elif room < error or blocking_piece(world, move, error + world.hair) != NOTHING:
            if beyond <= error + world.hair and not _is_covered(world, move, error):
                step = (t1 - t0) / 2
                continue
            count = _add(spans, count, t0 - late, t1 + late)
        if t1 >= end:
            return count
        t0, step = t1, 2 * max(step, world.blink)
        step = min(step, end - begin)
