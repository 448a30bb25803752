"""GLNS's removal and insertion heuristics.

On this graph a tour costs its finish time whichever points lie between, so the usual
d(a, v) + d(v, b) - d(a, b) is zero for every insertion that fits. The heuristics rank by
the delay to the next visit instead, with the points chosen afresh after each change.
"""

import math
from typing import NamedTuple

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner
from planner.kernels.rng import below, uniform
from planner.solvers.grid.graph import TIME, Graph, distance
from planner.solvers.grid.timing import advance, choose_earliest, choose_latest, finish_of

SEGMENT, NEARBY, WORST, ANY = range(4)
NEAREST, FARTHEST, RANDOM, CHEAPEST = range(4)
LATENESS_WEIGHT = 3.0


class Draft(NamedTuple):
    """A tour being taken apart and put together again."""

    order: Ints  # clusters
    tour: Ints  # the earliest point of each
    latest: Ints
    removed: Ints  # clusters that are out of the order
    was_at: Ints  # the point that each of those had
    scores: Floats
    generator: Ints


@inline
def _detour(graph: Graph, before: int, point: int, after: int) -> float:
    direct = distance(graph, before, after)
    return distance(graph, before, point) + distance(graph, point, after) - direct


@inner
def remove(graph: Graph, draft: Draft, count: int, heuristic: int) -> None:
    """Move `count` clusters from the order to `removed`."""
    order, tour, scores, size = draft.order, draft.tour, draft.scores, len(draft.order)
    centre = 1 + below(draft.generator, size - 2)
    for place in range(1, size - 1):
        noise = uniform(draft.generator)
        if heuristic == SEGMENT:
            scores[place] = abs(place - centre) + noise
        elif heuristic == NEARBY:
            scores[place] = distance(graph, tour[centre], tour[place]) * (1 + noise)
        elif heuristic == WORST:
            scores[place] = -_detour(graph, tour[place - 1], tour[place], tour[place + 1]) * noise
        else:
            scores[place] = noise
    for slot in range(count):
        chosen = 1
        for place in range(2, size - 1):
            chosen = place if scores[place] < scores[chosen] else chosen
        draft.removed[slot], draft.was_at[slot] = order[chosen], tour[chosen]
        size -= 1
        for place in range(chosen, size):
            order[place], tour[place], scores[place] = (
                order[place + 1],
                tour[place + 1],
                scores[place + 1],
            )


@inner
def _best_place(
    graph: Graph, draft: Draft, size: int, cluster: int, noise: float
) -> tuple[int, float]:
    tour, times = draft.tour, graph.points
    best_place, best = 1, math.inf
    for place in range(1, size):
        before, old = tour[place - 1], tour[place]
        point, late = advance(graph, before, cluster)
        if LATENESS_WEIGHT * late > best:
            break
        after, later = advance(graph, point, draft.order[place])
        later += max(0.0, times[after, TIME] - times[draft.latest[place], TIME])
        delay = times[after, TIME] - times[old, TIME]
        if place == size - 1:
            delay = finish_of(graph, point, after) - finish_of(graph, before, old)
        cost = max(0.0, delay + _detour(graph, before, point, after) / graph.speed)
        cost = cost * (1 + noise * uniform(draft.generator)) / 2 + LATENESS_WEIGHT * (late + later)
        if cost < best:
            best_place, best = place, cost
    return best_place, best


@inner
def insert(graph: Graph, draft: Draft, count: int, heuristic: int, noise: float) -> None:
    """Put the `count` removed clusters back, each where it costs least."""
    order, tour = draft.order, draft.tour
    for size in range(len(order) - count, len(order)):
        choose_earliest(graph, order, size, tour)
        choose_latest(graph, order, size, tour, draft.latest)
        waiting, chosen, best = len(order) - size, 0, math.inf
        for slot in range(waiting):
            score = uniform(draft.generator)
            if heuristic == CHEAPEST:
                score = _best_place(graph, draft, size, draft.removed[slot], noise)[1]
            elif heuristic != RANDOM:
                gap = math.inf
                for place in range(size - 1):
                    gap = min(gap, distance(graph, tour[place], draft.was_at[slot]))
                score = gap * (1 + score) * (1 if heuristic == NEAREST else -1)
            if score < best:
                chosen, best = slot, score
        cluster = draft.removed[chosen]
        draft.removed[chosen], draft.was_at[chosen] = (
            draft.removed[waiting - 1],
            draft.was_at[waiting - 1],
        )
        target_place = _best_place(graph, draft, size, cluster, noise)[0]
        for place in range(size, target_place, -1):
            order[place] = order[place - 1]
        order[target_place] = cluster
