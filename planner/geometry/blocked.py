"""The times when a moving point is inside an obstacle or outside the workspace.

They are gathered in a sorted table of disjoint intervals. Each function takes the number of rows
in use and returns the new number. A full table stays full: try again with a larger one.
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
from planner.geometry.events import Interval, Move
from planner.geometry.outlines import SEAL
from planner.geometry.tracks import Tracks, acceleration_on, position_on, segment_at
from planner.geometry.world import World
from planner.kernels.jit import inner, kernel, non_literal
from planner.kernels.records import Table

# They are a little wider than collisions, so that a move to the end of a safe interval is clear.
_MARGIN = 0.5  # length epsilons
_TIME_MARGIN = 0.25  # time epsilons
_CHORD_ERROR = 0.2  # length epsilons


@inner
def _add(blocked: Table[Interval], count: int, begin: float, end: float) -> int:
    if count == len(blocked):
        return count
    above = count
    while above > 0 and blocked[above - 1].begin > end:
        above -= 1
    low = above
    while low > 0 and blocked[low - 1].end >= begin:
        low -= 1
        begin, end = min(begin, blocked[low].begin), max(end, blocked[low].end)
    shift = low + 1 - above
    for step in range(count - above if shift else 0):
        row = count - 1 - step if shift > 0 else above + step
        blocked[row + shift] = blocked[row]
    blocked[low].begin, blocked[low].end = begin, end
    return count + shift


@inner
def _add_piece(world: World, piece: int, move: Move, blocked: Table[Interval], count: int) -> int:
    body, epsilon = world.pieces[piece], world.length_epsilon
    begin, end, line = seen_from(body, move)
    sealed, margin = body.radius + (SEAL + _MARGIN) * epsilon, _TIME_MARGIN * world.time_epsilon
    reach, index = sealed + SEAL * epsilon, body.first_edge
    while True:
        index = next_edge(world.blocks, index, body.last_edge, line, reach)
        if index >= body.last_edge:
            break
        edge = world.edges[index]
        for part in range(0 if is_aside(edge, line, reach) else 2):
            if part == 0:
                enter, leave = edge_shares(edge, line, body.radius + _MARGIN * epsilon)
            else:
                enter, leave = seal_shares(edge, line, sealed, begin == move[0], end == move[3])
            if enter < leave:
                since, until = begin + enter * (end - begin), begin + leave * (end - begin)
                count = _add(blocked, count, since - margin, until + margin)
        index += 1
    # Between two intervals no edge is crossed, so one point tells whether all of it is inside.
    until = end
    while until >= begin and count < len(blocked):
        row = count - 1
        while row >= 0 and blocked[row].begin >= until:
            row -= 1
        since = max(begin, blocked[row].end) if row >= 0 else begin
        following = blocked[row].begin if row >= 0 else begin
        if since <= until:
            share = ((since + until) / 2 - begin) / (end - begin) if end > begin else 0.0
            if is_inside(world, piece, line[0] + share * line[2], line[1] + share * line[3]):
                count = _add(blocked, count, since - margin, until + margin)
        if following <= begin:
            break
        until = following
    return count


@inner
def add_move(world: World, move: Move, blocked: Table[Interval], count: int) -> int:
    """Add the blocked intervals of one straight move."""
    t0, x0, y0, t1, x1, y1 = move
    xmin, ymin, xmax, ymax = world.workspace
    pad, margin = _MARGIN * world.length_epsilon, _TIME_MARGIN * world.time_epsilon
    enter, leave = slab_shares(x0, x1 - x0, xmin - pad, xmax + pad)
    first, last = slab_shares(y0, y1 - y0, ymin - pad, ymax + pad)
    enter, leave = max(enter, first), min(leave, last)
    if enter > leave:
        return _add(blocked, count, t0 - margin, t1 + margin)
    if enter > 0:
        count = _add(blocked, count, t0 - margin, t0 + enter * (t1 - t0))
    if leave < 1:
        count = _add(blocked, count, t0 + leave * (t1 - t0), t1 + margin)
    piece = next_piece(world.boxes, NOTHING, move, pad)
    while piece != NOTHING:
        count = _add_piece(world, piece, move, blocked, count)
        piece = next_piece(world.boxes, piece, move, pad)
    return count


@inner
def _is_covered(world: World, move: Move, error: float) -> bool:
    """Whether one obstacle surely covers every curve within `error` of the move."""
    piece = next_piece(world.boxes, NOTHING, move, 0.0)
    while piece != NOTHING:
        body = world.pieces[piece]
        begin, end, line = seen_from(body, move)
        radius, index = body.radius, body.first_edge
        deep = throughout = begin == move[0] and end == move[3]
        while deep or (radius > error and throughout):
            index = next_edge(world.blocks, index, body.last_edge, line, max(radius, error))
            if index >= body.last_edge:
                break
            enter, leave = edge_shares(world.edges[index], line, error)
            deep = deep and enter >= leave
            enter, leave = edge_shares(world.edges[index], line, max(radius - error, 0.0))
            if radius > error and enter <= 0 and leave >= 1:
                return True
            index += 1
        if deep and is_inside(world, piece, line[0], line[1]):
            return True
        piece = next_piece(world.boxes, piece, move, 0.0)
    return False


@kernel
def blocked_intervals(
    world: World, tracks: Tracks, track: int, begin: float, end: float, blocked: Table[Interval]
) -> int:
    """Fill `blocked` for a track from `begin` to `end`, and return how many rows are in use.

    A curve is followed by chords, which are halved only where they pass close to an outline.
    """
    xmin, ymin, xmax, ymax = world.workspace
    epsilon, instant = world.length_epsilon, world.time_epsilon
    count, step, t0 = non_literal(0), end - begin, begin
    while True:
        segment = tracks.segments[segment_at(tracks, track, t0)]
        t1 = min(end, segment.end)
        bend = max(acceleration_on(segment, t0), acceleration_on(segment, t1))
        if bend > 0:
            t1 = min(t1, t0 + max(step, instant))
        (x0, y0), (x1, y1) = position_on(segment, t0), position_on(segment, t1)
        move, error = (t0, x0, y0, t1, x1, y1), bend * (t1 - t0) ** 2 / 8
        room = min(min(x0, x1) - xmin, xmax - max(x0, x1), min(y0, y1) - ymin, ymax - max(y0, y1))
        beyond = max(xmin - max(x0, x1), min(x0, x1) - xmax, ymin - max(y0, y1), min(y0, y1) - ymax)
        if error <= _CHORD_ERROR * epsilon or step <= instant:
            count = add_move(world, move, blocked, count)
        elif room < error or blocking_piece(world, move, error + epsilon) != NOTHING:
            if beyond <= error + epsilon and not _is_covered(world, move, error):
                step = (t1 - t0) / 2
                continue
            count = _add(blocked, count, t0 - _TIME_MARGIN * instant, t1 + _TIME_MARGIN * instant)
        if t1 >= end:
            return count
        t0, step = t1, min(2 * max(step, instant), end - begin)
