"""One leg among the obstacles: A* over (anchor, free span).

An obstacle's anchors join the search only once it has blocked a move, and a move is tested only
when it reaches the top of the queue. Random waypoints are a last resort, for ways with no anchor.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.geometry.collision import NOTHING, hits_piece, may_turn_at, next_piece
from planner.geometry.intercept import Event, intercept
from planner.geometry.tracks import position
from planner.geometry.world import FROM, OBSTACLE, World
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner
from planner.kernels.rng import uniform
from planner.solvers.continuous.anchors import (
    APPEARS,
    IN_X,
    IN_Y,
    OFFSET_X,
    OFFSET_Y,
    OUT_X,
    OUT_Y,
    TRACK,
    VANISHES,
    Anchors,
)
from planner.solvers.continuous.heap import pop, push
from planner.solvers.continuous.problem import SPEED, Problem, apart, meet, place_of

# Columns of a turn. The first three are its event; the agent gets there by meeting a point that
# has an offset from a track, no sooner than SINCE. A node of the search is a turn with a parent.
TURN_TRACK, TURN_X, TURN_Y, SINCE, PARENT = range(3, 8)
# What `Search.counts` holds.
NUMBER, QUEUED, NODES, BLOCKERS, WAYPOINTS, WORK = range(6)

MOST_WAYPOINTS = 600
_GOAL = -1  # in place of an anchor; waypoint k is -2 - k
_MOST_NODES = 20_000
_MOST_WORK = 500_000  # in moves queued; about 0.1 s
_PART = 0.6
_FEW_ANCHORS = 100
_TEST_WORK = 8
_TIE_BREAK = 1e-6


class Leg(NamedTuple):
    """From an event to a stop, which is to be met no sooner than `since`."""

    agent: int
    stop: int
    start: Event
    since: float


class Search(NamedTuple):
    """Room to work in. A stamp counts if it equals the search's number."""

    queue: Floats  # key, time, node, anchor, span
    nodes: Floats
    blockers: Ints
    blocker_stamps: Ints
    span_stamps: Ints
    waypoints: Floats  # t, x, y, and 1 once reached
    counts: Ints
    generator: Ints


def new_search(anchors: Anchors) -> Search:
    """Make room for searches among these anchors."""
    obstacles = len(anchors.first)
    return Search(
        np.empty((min(20 * len(anchors.points) ** 2 + 100_000, 400_000), 5)),
        np.empty((_MOST_NODES, PARENT + 1)),
        np.zeros(obstacles, np.int64),
        np.zeros(obstacles, np.int64),
        np.zeros(len(anchors.spans), np.int64),
        np.empty((2 * MOST_WAYPOINTS, 4)),
        np.zeros(WORK + 1, np.int64),
        np.zeros(1, np.int64),
    )


@inline
def event_of(table: Floats, row: int) -> Event:
    """Return the event in a row's first three columns."""
    return table[row, 0], table[row, 1], table[row, 2]


@inline
def set_event(table: Floats, row: int, event: Event) -> None:
    """Put an event in a row's first three columns."""
    table[row, 0], table[row, 1], table[row, 2] = event


@inline
def ground_track(problem: Problem) -> int:
    """Return the track that rests at the origin."""
    return len(problem.tracks.first) - 2


@inner
def _is_clear(world: World, search: Search, start: Event, end: Event) -> bool:
    """Test a move. If only obstacles that the search does not know block it, note the first."""
    move, first, counts, pieces = start + end, NOTHING, search.counts, world.pieces
    counts[WORK] += _TEST_WORK
    piece = next_piece(world.boxes, NOTHING, move, 0.0)
    while piece != NOTHING:
        known = search.blocker_stamps[int(pieces[piece, OBSTACLE])] == counts[NUMBER]
        sooner = first == NOTHING or pieces[piece, FROM] < pieces[first, FROM]
        if (known or sooner) and hits_piece(world, piece, move, 0.0):
            if known:
                return False
            first = piece
        piece = next_piece(world.boxes, piece, move, 0.0)
    if first != NOTHING:
        obstacle = search.blockers[counts[BLOCKERS]] = int(pieces[first, OBSTACLE])
        search.blocker_stamps[obstacle] = counts[NUMBER]
        counts[BLOCKERS] += 1
    return first == NOTHING


@inner
def _add_node(search: Search, parent: int, event: Event, track: int, since: float) -> int:
    nodes, node = search.nodes, search.counts[NODES]
    set_event(nodes, node, event)
    nodes[node, TURN_X], nodes[node, TURN_Y] = event[1], event[2]
    nodes[node, TURN_TRACK], nodes[node, SINCE], nodes[node, PARENT] = track, since, parent
    search.counts[NODES] += 1
    return node  # type: ignore[no-any-return]


@inner
def _reach(problem: Problem, world: World, search: Search, leg: Leg, node: int, end: Event) -> int:
    """Add a node at `end` if it can be reached: steadily, or with a wait after or before a dash."""
    start, ground = event_of(search.nodes, node), ground_track(problem)
    dash = apart(start, end) / problem.agents[leg.agent, SPEED]
    spare = end[0] - start[0] - dash > world.blink
    since = end[0] if spare else 0.0
    if _is_clear(world, search, start, end):
        return _add_node(search, node, end, ground, since)
    for style in range(2 if spare and dash > 0 else 0):
        turn = (end[0] - dash, start[1], start[2]) if style else (start[0] + dash, end[1], end[2])
        if (
            _is_clear(world, search, start, turn)
            and _is_clear(world, search, turn, end)
            and may_turn_at(world, turn[0], turn[1], turn[2])
        ):
            middle = _add_node(search, node, turn, ground, turn[0] * style)
            return _add_node(search, middle, end, ground, since)
    return NOTHING


@inner
def _queue(
    problem: Problem, search: Search, leg: Leg, node: int, end: Event, anchor: int, span: int
) -> None:
    """Queue the move from a node to an event, by when the goal could be met from there."""
    search.counts[WORK] += 1
    if end[0] == math.inf:
        return
    via = event_of(search.nodes, node) if anchor == _GOAL else end
    visit = end if anchor == _GOAL else meet(problem, leg.agent, leg.stop, end, leg.since)[0]
    if visit[0] < math.inf:
        # With time to spare many ways tie. Prefer those that are short and use some of it up.
        length = apart(event_of(search.nodes, node), via) + apart(via, visit)
        rest = length / problem.agents[leg.agent, SPEED] + (visit[0] - via[0]) / 2
        entry = (visit[0] + _TIE_BREAK * rest, end[0], float(node), float(anchor), float(span))
        search.counts[QUEUED] = push(search.queue, search.counts[QUEUED], entry)


@inner
def _queue_goal(problem: Problem, search: Search, leg: Leg, node: int, since: float) -> None:
    visit, span = meet(problem, leg.agent, leg.stop, event_of(search.nodes, node), since)
    _queue(problem, search, leg, node, visit, np.int64(_GOAL), span)  # type: ignore[arg-type]


@inner
def _queue_anchor(
    problem: Problem, anchors: Anchors, search: Search, leg: Leg, node: int, anchor: int, span: int
) -> None:
    """Queue the move to an anchor: as soon as possible, or else from the given span on."""
    points, (time, x, y) = anchors.points, event_of(search.nodes, node)
    dx, dy = points[anchor, OFFSET_X], points[anchor, OFFSET_Y]
    since = points[anchor, APPEARS] if span == NOTHING else anchors.spans[span, 0]
    speed, until = problem.agents[leg.agent, SPEED], points[anchor, VANISHES]
    track, start = int(points[anchor, TRACK]), (time, x - dx, y - dy)
    time, x, y = intercept(problem.tracks, track, start, speed, since, until, problem.slack)
    span = max(span, anchors.first_span[anchor])
    while span < anchors.first_span[anchor + 1] and anchors.spans[span, 1] < time:
        span += 1
    _queue(problem, search, leg, node, (time, x + dx, y + dy), anchor, span)


@inner
def _queue_obstacle(
    problem: Problem,
    anchors: Anchors,
    search: Search,
    leg: Leg,
    node: int,
    obstacle: int,
    thorough: bool,
) -> None:
    points, (time, x, y) = anchors.points, event_of(search.nodes, node)
    first, last = anchors.first[obstacle], anchors.first[obstacle + 1]
    if first == last:
        return
    search.counts[WORK] += (last - first) >> 4
    moved_x, moved_y = position(problem.tracks, int(points[first, TRACK]), time)
    # The shortest way round a steady outline only grazes its corners. The start may be too close
    # for that, and a last resort must allow for outlines that turn or overlap.
    try_all = node == 0 or (thorough and last - first < _FEW_ANCHORS)
    for anchor in range(first, last):
        dx, dy = points[anchor, OFFSET_X] + moved_x - x, points[anchor, OFFSET_Y] + moved_y - y
        one = dx * points[anchor, IN_Y] - dy * points[anchor, IN_X]
        other = dx * points[anchor, OUT_Y] - dy * points[anchor, OUT_X]
        if try_all or one * other <= 1e-3 * (dx * dx + dy * dy):
            _queue_anchor(problem, anchors, search, leg, node, anchor, np.int64(NOTHING))  # type: ignore[arg-type]


@inner
def _expand(problem: Problem, search: Search, leg: Leg, node: int) -> None:
    _queue_goal(problem, search, leg, node, leg.since)
    start, speed = event_of(search.nodes, node), problem.agents[leg.agent, SPEED]
    for index in range(search.counts[WAYPOINTS]):
        end = event_of(search.waypoints, index)
        if not search.waypoints[index, 3] and apart(start, end) <= speed * (end[0] - start[0]):
            _queue(problem, search, leg, node, end, -2 - index, index)


@inner
def _scatter(problem: Problem, world: World, search: Search, leg: Leg, wanted: int) -> None:
    """Draw free waypoints that can be reached in time, at all scales from the leg's own upward."""
    generator, (xmin, ymin, xmax, ymax) = search.generator, world.workspace
    (begin, x0, y0), speed = leg.start, problem.agents[leg.agent, SPEED]
    soonest = meet(problem, leg.agent, leg.stop, leg.start, leg.since)[0][0] - begin
    longest = problem.spans[problem.first[leg.agent, leg.stop + 1] - 1, 1] - begin
    for _ in range(20 * wanted if 0 < soonest < math.inf else 0):
        time = begin + uniform(generator) * soonest * (longest / soonest) ** uniform(generator)
        reach = speed * (time - begin)
        left, bottom = max(xmin, x0 - reach), max(ymin, y0 - reach)
        x = left + uniform(generator) * (min(xmax, x0 + reach) - left)
        y = bottom + uniform(generator) * (min(ymax, y0 + reach) - bottom)
        search.counts[WORK] += 2
        in_time = meet(problem, leg.agent, leg.stop, (time, x, y), leg.since)[0][0] < math.inf
        if in_time and apart(leg.start, (time, x, y)) <= reach and may_turn_at(world, time, x, y):
            index = search.counts[WAYPOINTS]
            set_event(search.waypoints, index, (time, x, y))
            search.waypoints[index, 3] = 0
            search.counts[WAYPOINTS] += 1
            if index + 1 == wanted:
                return


@inner
def _go_part_way(
    problem: Problem, world: World, search: Search, leg: Leg, node: int, end: Event
) -> None:
    """Queue the clear beginning of a slow, blocked move. A long wait then dodges one at a time."""
    start, index = event_of(search.nodes, node), search.counts[WAYPOINTS]
    slow = apart(start, end) < problem.agents[leg.agent, SPEED] * (end[0] - start[0]) / 2
    for _ in range(8 if slow and index < len(search.waypoints) else 0):
        end = (
            start[0] + _PART * (end[0] - start[0]),
            start[1] + _PART * (end[1] - start[1]),
            start[2] + _PART * (end[2] - start[2]),
        )
        if _is_clear(world, search, start, end) and may_turn_at(world, end[0], end[1], end[2]):
            set_event(search.waypoints, index, end)
            search.waypoints[index, 3] = 0
            search.counts[WAYPOINTS] += 1
            _queue(problem, search, leg, node, end, -2 - index, index)
            return


@inner
def _try_anchor(
    problem: Problem,
    world: World,
    anchors: Anchors,
    search: Search,
    leg: Leg,
    move: tuple[int, int, int, float],
) -> int:
    """Make a queued move to an anchor, and queue the one to its next span. Return any new node."""
    node, anchor, span, time = move
    points, last, new = anchors.points, anchors.first_span[anchor + 1], NOTHING
    x, y = position(problem.tracks, int(points[anchor, TRACK]), time)
    end = (time, x + points[anchor, OFFSET_X], y + points[anchor, OFFSET_Y])
    if span == last or time < anchors.spans[span, 0]:
        _is_clear(world, search, end, end)  # the way may lead round whatever covers it
    else:
        if search.span_stamps[span] != search.counts[NUMBER]:
            new = _reach(problem, world, search, leg, node, end)
        if new != NOTHING:
            search.span_stamps[span] = search.counts[NUMBER]
            search.nodes[new, TURN_TRACK] = points[anchor, TRACK]
            search.nodes[new, TURN_X] = points[anchor, OFFSET_X]
            search.nodes[new, TURN_Y] = points[anchor, OFFSET_Y]
        span += 1
    if span < last:
        _queue_anchor(problem, anchors, search, leg, node, anchor, span)
    return new


@inner
def find_way(
    problem: Problem, world: World, anchors: Anchors, search: Search, leg: Leg, waypoints: int
) -> int:
    """Return the node of the earliest visit that was found, or NOTHING. Its parents lead back."""
    counts = search.counts
    counts[NUMBER] += 1
    counts[QUEUED] = counts[NODES] = counts[BLOCKERS] = counts[WAYPOINTS] = 0
    root = _add_node(search, np.int64(NOTHING), leg.start, ground_track(problem), 0.0)  # type: ignore[arg-type]
    _expand(problem, search, leg, root)
    work_limit, blockers, nodes = counts[WORK] + _MOST_WORK, 0, 1
    while counts[QUEUED] and counts[WORK] < work_limit and counts[NODES] < _MOST_NODES - 2:
        _, time, source, target, spot = pop(search.queue, counts[QUEUED])
        counts[QUEUED] -= 1
        node, anchor, span = int(source), int(target), int(spot)
        if anchor == _GOAL:
            visit = place_of(problem, leg.stop, time)
            new = _reach(problem, world, search, leg, node, visit)
            if new != NOTHING:
                return new
            if span + 1 < problem.first[leg.agent, leg.stop + 1]:
                _queue_goal(problem, search, leg, node, problem.spans[span + 1, 0])
            later = time + (time - leg.start[0]) / 8 + problem.horizon / 1000
            if waypoints and later < problem.spans[span, 1]:
                _queue_goal(problem, search, leg, node, later)
            if waypoints and node == root and counts[WAYPOINTS] == 0:
                _scatter(problem, world, search, leg, waypoints)
                if counts[WAYPOINTS]:
                    _expand(problem, search, leg, root)
            _go_part_way(problem, world, search, leg, node, visit)
        elif anchor >= 0:
            _try_anchor(problem, world, anchors, search, leg, (node, anchor, span, time))
        elif not search.waypoints[span, 3]:
            new = _reach(problem, world, search, leg, node, event_of(search.waypoints, span))
            search.waypoints[span, 3] = new != NOTHING
        # Pair each new node with every blocker, and each new blocker with every node.
        for node in range(0 if blockers < counts[BLOCKERS] else nodes, counts[NODES]):
            if node >= nodes:
                _expand(problem, search, leg, node)
            for index in range(blockers if node < nodes else 0, counts[BLOCKERS]):
                outline = search.blockers[index]
                exact = outline + len(anchors.first) // 2
                if waypoints and anchors.first[exact + 1] > anchors.first[exact]:
                    _queue_obstacle(problem, anchors, search, leg, node, exact, waypoints > 0)
                _queue_obstacle(problem, anchors, search, leg, node, outline, waypoints > 0)
        blockers, nodes = counts[BLOCKERS], counts[NODES]
    return NOTHING
