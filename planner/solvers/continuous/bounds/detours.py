"""How much later a meeting must be because of one barrier.

Seen from a barrier that is steady and slower than the agent, the quickest way round is a taut
path over its convex corners. The worst single barrier bounds the way round them all.
"""

import math

from planner.geometry.events import Event
from planner.geometry.intercept import intercept
from planner.geometry.tracks import Segment, position_on, segment_at
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table
from planner.solvers.continuous.bounds.barriers import Barrier, Barriers
from planner.solvers.continuous.bounds.parameters import BOUNDS
from planner.solvers.continuous.problem import Problem

_EXACT = 1e-4  # of the problem's slack


class Node(Record):
    """A barrier's corner, or the start, in Dijkstra's algorithm."""

    time: float
    x: float
    y: float
    settled: bool


@inner
def _crosses(
    barriers: Barriers, barrier: Barrier, x: float, y: float, dx: float, dy: float
) -> bool:
    for index in range(barrier.first_side, barrier.last_side):
        side = barriers.sides[index]
        ax, ay, bx, by = side.ax - x, side.ay - y, side.bx - x, side.by - y
        if (dx * ay > dy * ax) != (dx * by > dy * bx):
            area = ax * by - ay * bx
            if area * (area - dx * (by - ay) + dy * (bx - ax)) < 0:
                return True
    return False


@inline
def _is_near(barrier: Barrier, x: float, y: float, dx: float, dy: float) -> bool:
    x, y = barrier.centre_x - x, barrier.centre_y - y
    share = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    x, y = x - share * dx, y - share * dy
    return x * x + y * y < barrier.reach * barrier.reach


@inline
def _way_round(
    problem: Problem,
    barriers: Barriers,
    barrier: Barrier,
    motion: Segment,
    stop: int,
    start: Event,
    window: tuple[float, float],
    nodes: Table[Node],
) -> float:
    """Return the earliest meeting in `window`, by Dijkstra. `start` is in the barrier's frame."""
    speed, vx, vy, (opens, closes) = problem.agents[0].max_speed, motion.x1, motion.y1, window
    spare, count = speed * speed - vx * vx - vy * vy, barrier.last_corner - barrier.first_corner
    for index in range(count):
        node, corner = nodes[index], barriers.corners[barrier.first_corner + index]
        node.time, node.x, node.y, node.settled = math.inf, corner.x, corner.y, False
    nodes[count].time, nodes[count].x, nodes[count].y = start
    best, nearest, exact = math.inf, count, _EXACT * problem.slack
    while nearest >= 0:
        time, x, y = nodes[nearest].time, nodes[nearest].x, nodes[nearest].y
        nodes[nearest].settled = True
        shift_x, shift_y = position_on(motion, time)
        here = Event(time, x + shift_x, y + shift_y)
        met = intercept(problem.tracks, stop, here, speed, opens, min(closes, best), exact)
        if met.time < math.inf:
            shift_x, shift_y = position_on(motion, met.time)
            if not _crosses(barriers, barrier, x, y, met.x - shift_x - x, met.y - shift_y - y):
                best = met.time
        # No path on from this corner can beat the straight line from it.
        onward, nearest, soonest = met.time < best, -1, min(closes, best)
        for index in range(count):
            node = nodes[index]
            if node.settled:
                continue
            if onward:
                dx, dy = node.x - x, node.y - y
                along = dx * vx + dy * vy
                then = (
                    time + (along + math.sqrt(along * along + spare * (dx * dx + dy * dy))) / spare
                )
                if then < node.time and not _crosses(barriers, barrier, x, y, dx, dy):
                    node.time = then
            if node.time <= soonest:
                nearest, soonest = index, node.time
    return best


@inner
def delayed(
    problem: Problem,
    barriers: Barriers,
    stop: int,
    start: Event,
    visit: Event,
    until: float,
    nodes: Table[Node],
) -> tuple[float, float]:
    """Bound a meeting that would be at `visit` but for barriers; also return the effort.

    The stop must be in the open, and no faster than the agent, from `visit` to `until`.
    Neither end of the leg may have a range.
    """
    speed, time, effort = problem.agents[0].max_speed, visit.time, 0.012 * len(barriers.rows)
    for index in range(len(barriers.rows)):
        barrier = barriers.rows[index]
        motion = barriers.tracks.segments[segment_at(barriers.tracks, index, start.time)]
        steady_until = min(motion.end, barrier.end)
        if steady_until <= time or max(motion.begin, barrier.begin) > start.time:
            continue
        x, y = position_on(motion, start.time)
        dx, dy = position_on(motion, visit.time)
        x, y = start.x - x, start.y - y
        dx, dy = visit.x - dx - x, visit.y - dy - y
        if (
            _is_near(barrier, x, y, dx, dy)
            and motion.x1**2 + motion.y1**2 < (BOUNDS.fastest_barrier * speed) ** 2
            and _crosses(barriers, barrier, x, y, dx, dy)
        ):
            early, window = Event(start.time - problem.slack / speed, x, y), (visit.time, until)
            around = _way_round(problem, barriers, barrier, motion, stop, early, window, nodes)
            time = max(time, min(around, steady_until))
            corners = barrier.last_corner - barrier.first_corner
            effort += 0.6 + 0.001 * corners * corners * (barrier.last_side - barrier.first_side)
    return time, effort
