"""The Held-Karp bound on a tour's length, for targets that move little.

A tour is a tree on the targets, with an edge to the start and one to the end. A Lagrange
multiplier at each target changes every tour's length alike, so they are tuned to make the least
tree long. A fleet's routes are a tree rooted at the starts, with at most one edge to an end for
each agent.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import kernel
from planner.model.scenario import Scenario
from planner.solvers.continuous.bounds.parameters import HELD_KARP
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem


class _Discs(NamedTuple):
    """Discs that hold the visits, in columns of one type so that Prim's loop is vectorised."""

    x: Floats
    y: Floats
    radius: Floats
    multiplier: Floats
    target: Floats
    cost: Floats  # of its cheapest edge into the tree
    nearest: Floats  # the target at that edge's other end


def tree_bounds(
    scenario: Scenario, problem: Problem, known: float, report: Callable[[float], None]
) -> Work[None]:
    """Report rising bounds on the finish time, unless they are unlikely to beat `known`."""
    agents, count = scenario.agents, len(scenario.targets)
    discs = target_discs(scenario, problem)
    ends = [
        np.min([_distances(discs, agent.start) for agent in agents], axis=0),
        np.min([_distances(discs, agent.destination) for agent in agents], axis=0),
    ]
    speeds = [agent.max_speed for agent in agents]
    speed = sum(speeds)
    # Service costs a fleet the least travel when its slowest agent gives it all.
    service = float(problem.stops["service"].sum()) * min(speeds) / speed
    rounds = max(2 * HELD_KARP.all_pairs // count**2, HELD_KARP.fewest_rounds)
    rounds, longest, direction = min(rounds, HELD_KARP.most_rounds), 0.0, np.zeros(count)
    for step in np.geomspace(HELD_KARP.first_step, HELD_KARP.last_step, rounds):
        length, degrees = yield from (
            _least_forest(discs, ends, len(agents)) if len(agents) > 1 else _least_tree(discs, ends)
        )
        longest = max(longest, length)
        report(longest / speed + service)
        direction = HELD_KARP.momentum * direction + (1 - HELD_KARP.momentum) * (degrees - 2)
        if (degrees == 2).all() or HELD_KARP.most_gain * longest / speed + service <= known:
            return
        size = step * (HELD_KARP.aim * longest - length) / np.square(degrees - 2).sum()
        discs.multiplier[:] += size * direction


def target_discs(scenario: Scenario, problem: Problem) -> _Discs:
    """Return for each target a disc that holds the agent throughout any visit."""
    count, intervals = len(scenario.targets), problem.intervals
    first, last = problem.first[:, :count], problem.first[:, 1 : count + 1] - 1
    stops, has_any = problem.stops[:count], first <= last
    opens = np.where(has_any, intervals["begin"][first * has_any], np.inf).min(axis=0)
    closes = np.where(has_any, intervals["end"][last], 0.0).max(axis=0) + stops["service"]
    x, y = stops["x"].copy(), stops["y"].copy()
    for index in np.flatnonzero(stops["top_speed"]):
        x[index], y[index] = scenario.targets[index].motion.at((opens + closes)[index] / 2)
    return _Discs(
        x,
        y,
        radius=stops["top_speed"] * (closes - opens) / 2 + stops["range"] + problem.slack,
        multiplier=np.zeros(count),
        target=np.arange(count, dtype=float),
        cost=np.full(count, np.inf),
        nearest=np.zeros(count),
    )


def _distances(discs: _Discs, point: tuple[float, float] | None) -> Floats:
    if point is None:
        return np.zeros(len(discs.x))
    return (np.hypot(discs.x - point[0], discs.y - point[1]) - discs.radius).clip(0)  # type: ignore[no-any-return]


def _least_tree(discs: _Discs, ends: list[Floats]) -> Work[tuple[float, Ints]]:
    """Return the least tree's length net of multipliers, and the number of edges at each target."""
    length, degrees = yield from _spanning_tree(_Discs(*map(np.copy, discs)))
    length -= 2 * discs.multiplier.sum()
    out, back = (end + discs.multiplier for end in ends)
    pairs = [
        (out[a] + back[b], a, b)
        for a in np.argpartition(out, 1)[:2]
        for b in np.argpartition(back, 1)[:2]
        if a != b
    ]
    both, first, last = min(pairs)
    degrees[[first, last]] += 1
    return float(length + both), degrees


def _least_forest(discs: _Discs, ends: list[Floats], agents: int) -> Work[tuple[float, Ints]]:
    """`_least_tree` for a fleet, whose starts are merged into one root."""
    count = len(discs.x)
    out, back = (end + discs.multiplier for end in ends)
    rooted = _Discs(*(np.append(column, 0.0) for column in discs))
    # The root is no disc: its edges are entered here, and its multiplier bars those of the kernel.
    rooted.cost[:count], rooted.nearest[:] = out, count
    rooted.multiplier[count], rooted.target[count] = np.finfo(float).max / 2, count
    length, degrees = yield from _spanning_tree(rooted)
    cheapest = np.argsort(back, kind="stable")[:agents]
    lasts = cheapest[: max(int((back[cheapest] < 0).sum()), 1)]
    degrees[lasts] += 1
    return float(length + back[lasts].sum() - 2 * discs.multiplier.sum()), degrees[:count]


def _spanning_tree(discs: _Discs) -> Work[tuple[float, Ints]]:
    """Grow the least tree from the last disc, reordering them. Return its cost and degrees."""
    left = len(discs.x) - 1
    degrees, length = np.zeros(left + 1, np.int64), 0.0
    while left:
        until = max(left - HELD_KARP.pairs_at_once // left - 1, 0)
        length += _grow(discs, degrees, left, until)
        yield 50 + 0.002 * (left - until) * (left + until)
        left = until
    return length, degrees


@kernel
def _grow(discs: _Discs, degrees: Ints, left: int, until: int) -> float:
    """Go on with Prim's algorithm. The discs before `left` are outside the tree."""
    xs, ys, radii, multipliers, targets, costs, nearest = discs
    length = 0.0
    for newest in range(left, until, -1):
        x, y, radius, multiplier = xs[newest], ys[newest], radii[newest], multipliers[newest]
        target = targets[newest]
        for other in range(newest):
            dx, dy = xs[other] - x, ys[other] - y
            cost = max(math.sqrt(dx * dx + dy * dy) - radius - radii[other], 0.0)
            cost += multiplier + multipliers[other]
            nearest[other] = target if cost < costs[other] else nearest[other]
            costs[other] = min(cost, costs[other])
        chosen, least = 0, math.inf
        for other in range(newest):
            if costs[other] < least:
                chosen, least = other, costs[other]
        length += least
        degrees[int(nearest[chosen])] += 1
        degrees[int(targets[chosen])] += 1
        for column in discs:
            column[chosen], column[newest - 1] = column[newest - 1], column[chosen]
    return length
