"""The Held-Karp bound on a tour's length, for targets that move little.

A tour is a tree on the targets, with an edge to the start and one to the end. A toll at each
target changes every tour's length alike, so tolls are tuned to make the least tree long.
A fleet's routes are a tree rooted at the starts, with at most one edge to an end for each agent.
"""

import math
from collections.abc import Callable

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import kernel
from planner.model.scenario import Scenario
from planner.solvers.continuous.problem import SERVICE, TOP_SPEED, Problem
from planner.solvers.continuous.proofs.work import Work

# Rows of the table of discs that hold the targets, and of the tree's frontier.
_X, _Y, _RADIUS, _TOLL, _COST, _NEAREST, _TARGET = range(7)

_PAIRS_AT_ONCE = 1_000_000
_ALL_PAIRS = 400_000_000
_FEWEST_ROUNDS, _MOST_ROUNDS = 30, 600
_FIRST_STEP, _LAST_STEP = 2.0, 0.01
_MOMENTUM = 0.5
_MOST_GAIN = 1.4  # tolls seldom lengthen the first tree more than this
_AIM = 1.08  # times the longest tree so far


def tree_bounds(
    scenario: Scenario, problem: Problem, known: float, report: Callable[[float], None]
) -> Work[None]:
    """Report rising bounds on the finish time, unless they are unlikely to beat `known`."""
    agents, count = scenario.agents, len(scenario.targets)
    discs = _discs(scenario, problem)
    ends = [
        np.min([_distances(discs, agent.start) for agent in agents], axis=0),
        np.min([_distances(discs, agent.destination) for agent in agents], axis=0),
    ]
    speeds = [agent.max_speed for agent in agents]
    speed = sum(speeds)
    # Service costs a fleet the least travel when its slowest agent gives it all.
    service = float(problem.stops[:, SERVICE].sum()) * min(speeds) / speed
    rounds = min(max(2 * _ALL_PAIRS // count**2, _FEWEST_ROUNDS), _MOST_ROUNDS)
    longest, heading = 0.0, np.zeros(count)
    for step in np.geomspace(_FIRST_STEP, _LAST_STEP, rounds):
        length, degrees = yield from (
            _least_forest(discs, ends, len(agents)) if len(agents) > 1 else _least_tree(discs, ends)
        )
        longest = max(longest, length)
        report(longest / speed + service)
        heading = _MOMENTUM * heading + (1 - _MOMENTUM) * (degrees - 2)
        if (degrees == 2).all() or _MOST_GAIN * longest / speed + service <= known:
            return
        discs[_TOLL] += step * (_AIM * longest - length) / np.square(degrees - 2).sum() * heading


def _discs(scenario: Scenario, problem: Problem) -> Floats:
    count = len(scenario.targets)
    first, last = problem.first[:, :count], problem.first[:, 1 : count + 1] - 1
    stops, has_spans = problem.stops[:count], first <= last
    opens = np.where(has_spans, problem.spans[first * has_spans, 0], np.inf).min(axis=0)
    closes = np.where(has_spans, problem.spans[last, 1], 0.0).max(axis=0) + stops[:, SERVICE]
    discs = np.zeros((7, count))
    discs[[_X, _Y]] = stops[:, :2].T
    for index in np.flatnonzero(stops[:, TOP_SPEED]):
        discs[[_X, _Y], index] = scenario.targets[index].motion.at((opens + closes)[index] / 2)
    discs[_RADIUS] = stops[:, TOP_SPEED] * (closes - opens) / 2 + problem.slack
    discs[_COST], discs[_TARGET] = np.inf, np.arange(count)
    return discs


def _distances(discs: Floats, point: tuple[float, float] | None) -> Floats:
    if point is None:
        return np.zeros(discs.shape[1])
    return (np.hypot(discs[_X] - point[0], discs[_Y] - point[1]) - discs[_RADIUS]).clip(0)  # type: ignore[no-any-return]


def _least_tree(discs: Floats, ends: list[Floats]) -> Work[tuple[float, Ints]]:
    """Return the least tree's length net of tolls, and the number of edges at each target."""
    length, degrees = yield from _span(discs.copy())
    length -= 2 * discs[_TOLL].sum()
    out, back = (end + discs[_TOLL] for end in ends)
    pairs = [
        (out[a] + back[b], a, b)
        for a in np.argpartition(out, 1)[:2]
        for b in np.argpartition(back, 1)[:2]
        if a != b
    ]
    both, first, last = min(pairs)
    degrees[[first, last]] += 1
    return float(length + both), degrees


def _least_forest(discs: Floats, ends: list[Floats], agents: int) -> Work[tuple[float, Ints]]:
    """`_least_tree` for a fleet, whose starts are merged into one root."""
    count = discs.shape[1]
    out, back = (end + discs[_TOLL] for end in ends)
    frontier = np.column_stack([discs, np.zeros(len(discs))])
    # The root is no disc: its edges are entered here, and its toll bars those of the kernel.
    frontier[_COST, :count], frontier[_NEAREST] = out, count
    frontier[[_TOLL, _TARGET], count] = np.finfo(float).max / 2, count
    length, degrees = yield from _span(frontier)
    cheapest = np.argsort(back, kind="stable")[:agents]
    lasts = cheapest[: max(int((back[cheapest] < 0).sum()), 1)]
    degrees[lasts] += 1
    return float(length + back[lasts].sum() - 2 * discs[_TOLL].sum()), degrees[:count]


def _span(frontier: Floats) -> Work[tuple[float, Ints]]:
    """Grow the least spanning tree from the last column. Return its cost and degrees."""
    left = frontier.shape[1] - 1
    degrees, length = np.zeros(left + 1, np.int64), 0.0
    while left:
        until = max(left - _PAIRS_AT_ONCE // left - 1, 0)
        length += _grow(frontier, degrees, left, until)
        yield 50 + 0.002 * (left - until) * (left + until)
        left = until
    return length, degrees


@kernel
def _grow(frontier: Floats, degrees: Ints, left: int, until: int) -> float:
    """Go on with Prim's algorithm. Columns before `left` are outside the tree."""
    xs, ys, radii, tolls = frontier[_X], frontier[_Y], frontier[_RADIUS], frontier[_TOLL]
    costs, nearest, length = frontier[_COST], frontier[_NEAREST], 0.0
    for newest in range(left, until, -1):
        x, y, radius, toll = xs[newest], ys[newest], radii[newest], tolls[newest]
        target = frontier[_TARGET, newest]
        for other in range(newest):
            dx, dy = xs[other] - x, ys[other] - y
            cost = max(math.sqrt(dx * dx + dy * dy) - radius - radii[other], 0.0)
            cost += toll + tolls[other]
            nearest[other] = target if cost < costs[other] else nearest[other]
            costs[other] = min(cost, costs[other])
        chosen, least = 0, math.inf
        for other in range(newest):
            if costs[other] < least:
                chosen, least = other, costs[other]
        length += least
        degrees[int(nearest[chosen])] += 1
        degrees[int(frontier[_TARGET, chosen])] += 1
        for row in range(len(frontier)):
            kept = frontier[row, chosen]
            frontier[row, chosen], frontier[row, newest - 1] = frontier[row, newest - 1], kept
    return length
