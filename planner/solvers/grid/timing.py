"""Choosing each cluster's point along a given order."""

import numpy as np

from planner.kernels.arrays import Ints
from planner.kernels.jit import inline, inner, kernel
from planner.solvers.grid.graph import (
    NO_POINT,
    START,
    Graph,
    TargetGraph,
    distance,
    earliest,
    first_after,
    is_open,
)


def best_tour(graph: TargetGraph, order: Ints) -> Ints | None:
    """Return the points along `order` that finish first, or None if it cannot be travelled."""
    tour, parents = np.empty_like(order), np.empty(len(graph.arrays.points), np.int64)
    return tour if choose_best(graph.arrays, order, tour, parents) else None


@inner
def advance(graph: Graph, source: int, cluster: int) -> tuple[int, float]:
    """Return a cluster's earliest point from `source`; failing that, its last and the lateness."""
    goal = earliest(graph, source, cluster)
    if goal != NO_POINT:
        return goal, 0.0
    goal = graph.first[cluster + 1] - 1
    arrival = graph.points[source].leave_time + distance(graph, source, goal) / graph.speed
    # A blocked edge may be short enough, but it must still count against the tour.
    return goal, max(arrival - graph.points[goal].time, 0.01 * arrival, graph.slack / graph.speed)


@inner
def choose_earliest(graph: Graph, order: Ints, size: int, tour: Ints) -> float:
    """Fill `tour` with the earliest point of each cluster in turn, and return the lateness."""
    tour[0], lateness = START, 0.0
    for position in range(1, size):
        tour[position], late = advance(graph, tour[position - 1], order[position])
        lateness += late
    return lateness


@inner
def choose_latest(graph: Graph, order: Ints, size: int, tour: Ints, latest: Ints) -> None:
    """Fill `latest` with the last point of each cluster from which the rest can still be met."""
    latest[size - 1] = graph.first[order[size - 1] + 1] - 1
    for position in range(size - 2, 0, -1):
        goal, cluster = latest[position + 1], order[position]
        point = min(
            first_after(graph, cluster, graph.points[goal].time), graph.first[cluster + 1] - 1
        )
        while point > tour[position] and not is_open(graph, point, goal):
            point -= 1
        latest[position] = max(point, tour[position])


@kernel
def choose_best(graph: Graph, order: Ints, tour: Ints, parents: Ints) -> bool:
    """Fill `tour` with the points that finish first, if the order can be travelled at all.

    The earliest point is not always the best: its edges may be blocked, or its target fast.
    """
    parents[START], low = START, START
    for position in range(1, len(order)):
        high, cluster = graph.first[order[position - 1] + 1], order[position]
        lowest = NO_POINT
        for goal in range(
            first_after(graph, cluster, graph.points[low].leave_time), graph.first[cluster + 1]
        ):
            parents[goal] = NO_POINT
            for source in range(low, high):
                if graph.points[source].time > graph.points[goal].time:
                    break
                if parents[source] != NO_POINT and is_open(graph, source, goal):
                    parents[goal] = source
                    lowest = goal if lowest == NO_POINT else lowest
                    break
        if lowest == NO_POINT:
            return False
        low = lowest
    for position in range(len(order) - 1, -1, -1):
        tour[position], low = low, parents[low]
    return True


@inline
def finish_of(graph: Graph, before_last: int, last: int) -> float:
    """Return when a tour with these two final points ends."""
    return graph.points[before_last if last == graph.anywhere else last].leave_time
