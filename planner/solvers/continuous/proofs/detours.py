"""How much later a meeting must be because of one barrier.

Seen from a barrier that is steady and slower than the agent, the quickest way round is a taut
path over its convex corners. The worst single barrier bounds the way round them all.
"""

import math

import numpy as np

from planner.geometry.intercept import Event, intercept
from planner.geometry.tracks import BEGIN, END, X, Y, row_at, row_position
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.problem import SPEED, Problem
from planner.solvers.continuous.proofs.barriers import (
    CENTRE_X,
    CENTRE_Y,
    FROM,
    MOST_CORNERS,
    REACH,
    TO,
    Barriers,
)

# Columns of the scratch table, with a row for each corner and one for the start.
_X, _Y, _TIME, _SETTLED = range(4)
_SLOWER = 0.999
_EXACT = 1e-4  # of the problem's slack


def detour_scratch() -> Floats:
    """Return the table that `delayed` works in."""
    return np.empty((MOST_CORNERS + 1, 4))


@inner
def _crosses(barriers: Barriers, barrier: int, x: float, y: float, dx: float, dy: float) -> bool:
    edges = barriers.edges
    for edge in range(barriers.first_edge[barrier], barriers.first_edge[barrier + 1]):
        ax, ay = edges[edge, 0] - x, edges[edge, 1] - y
        bx, by = edges[edge, 2] - x, edges[edge, 3] - y
        if (dx * ay > dy * ax) != (dx * by > dy * bx):
            side = ax * by - ay * bx
            if side * (side - dx * (by - ay) + dy * (bx - ax)) < 0:
                return True
    return False


@inline
def _is_near(facts: Floats, barrier: int, x: float, y: float, dx: float, dy: float) -> bool:
    x, y = facts[barrier, CENTRE_X] - x, facts[barrier, CENTRE_Y] - y
    share = min(max((x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    x, y, reach = x - share * dx, y - share * dy, facts[barrier, REACH]
    return x * x + y * y < reach * reach  # type: ignore[no-any-return]


@inline
def _way_round(
    problem: Problem,
    barriers: Barriers,
    barrier: int,
    row: int,
    stop: int,
    start: Event,
    span: tuple[float, float],
    nodes: Floats,
) -> float:
    """Return the earliest meeting in `span`, by Dijkstra. `start` is in the barrier's frame."""
    rows, speed = barriers.tracks.rows, problem.agents[0, SPEED]
    vx, vy = rows[row, X + 1], rows[row, Y + 1]
    spare = speed * speed - vx * vx - vy * vy
    first = barriers.first_corner[barrier]
    count = barriers.first_corner[barrier + 1] - first
    for node in range(count):
        nodes[node, _X] = barriers.corners[first + node, 0]
        nodes[node, _Y] = barriers.corners[first + node, 1]
        nodes[node, _TIME], nodes[node, _SETTLED] = math.inf, 0.0
    nodes[count, _TIME], nodes[count, _X], nodes[count, _Y] = start
    best, node, exact = math.inf, count, _EXACT * problem.slack
    while node >= 0:
        time, x, y = nodes[node, _TIME], nodes[node, _X], nodes[node, _Y]
        nodes[node, _SETTLED] = 1.0
        shift_x, shift_y = row_position(rows, row, time)
        here, until = (time, x + shift_x, y + shift_y), min(span[1], best)
        met = intercept(problem.tracks, stop, here, speed, span[0], until, exact)
        if met[0] < math.inf:
            shift_x, shift_y = row_position(rows, row, met[0])
            if not _crosses(barriers, barrier, x, y, met[1] - shift_x - x, met[2] - shift_y - y):
                best = met[0]
        # No path on from this corner can beat the straight line from it.
        onward, node, soonest = met[0] < best, -1, min(span[1], best)
        for other in range(count):
            if nodes[other, _SETTLED]:
                continue
            if onward:
                dx, dy = nodes[other, _X] - x, nodes[other, _Y] - y
                along = dx * vx + dy * vy
                root = math.sqrt(along * along + spare * (dx * dx + dy * dy))
                then = time + (along + root) / spare
                if then < nodes[other, _TIME] and not _crosses(barriers, barrier, x, y, dx, dy):
                    nodes[other, _TIME] = then
            if nodes[other, _TIME] <= soonest:
                node, soonest = other, nodes[other, _TIME]
    return best


@inner
def delayed(
    problem: Problem,
    barriers: Barriers,
    stop: int,
    start: Event,
    visit: Event,
    until: float,
    nodes: Floats,
) -> tuple[float, float]:
    """Bound a meeting that would be at `visit` but for barriers; also return the effort.

    The stop must be in the open, and no faster than the agent, from `visit` to `until`.
    """
    rows, facts, speed = barriers.tracks.rows, barriers.facts, problem.agents[0, SPEED]
    time, effort = visit[0], 0.012 * len(facts)
    for barrier in range(len(facts)):
        row = row_at(barriers.tracks, barrier, start[0])
        steady_until = min(rows[row, END], facts[barrier, TO])
        if steady_until <= time or max(rows[row, BEGIN], facts[barrier, FROM]) > start[0]:
            continue
        x, y = row_position(rows, row, start[0])
        dx, dy = row_position(rows, row, visit[0])
        x, y = start[1] - x, start[2] - y
        dx, dy = visit[1] - dx - x, visit[2] - dy - y
        if (
            _is_near(facts, barrier, x, y, dx, dy)
            and rows[row, X + 1] ** 2 + rows[row, Y + 1] ** 2 < (_SLOWER * speed) ** 2
            and _crosses(barriers, barrier, x, y, dx, dy)
        ):
            early, span = (start[0] - problem.slack / speed, x, y), (visit[0], until)
            around = _way_round(problem, barriers, barrier, row, stop, early, span, nodes)
            time = max(time, min(around, steady_until))
            corners = barriers.first_corner[barrier + 1] - barriers.first_corner[barrier]
            edges = barriers.first_edge[barrier + 1] - barriers.first_edge[barrier]
            effort += 0.6 + 0.001 * corners * corners * edges
    return time, effort
