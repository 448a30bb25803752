"""The paper's high-level graph: sampled points in clusters, with edges worked out on demand."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Flags, Floats, Ints, starts
from planner.kernels.jit import inline, kernel
from planner.kernels.rng import hash64

# Columns of a point: when and where the agent arrives, then when and where it leaves.
TIME, X, Y, LEAVE, LEAVE_X, LEAVE_Y = range(6)
UNKNOWN, CLEAR, BLOCKED = 0, 1, 2
START = 0  # the only point of the first cluster
NO_POINT = -1


class Graph(NamedTuple):
    """Cluster 0 is the start, the last cluster is the end, and the others must be visited."""

    points: Floats
    first: Ints  # cluster c has points first[c] to first[c + 1], in order of time
    verdicts: Ints  # a hash table of evaluated edges: 4 * edge number + verdict
    has_blocked: Flags  # whether any edge that leaves a point is blocked
    speed: float
    slack: float  # rounding must not break an edge that is flown at exactly top speed
    anywhere: int  # the point that stands for an open end, or NO_POINT


@dataclass
class TargetGraph:
    """A graph, and what has been learnt about its edges."""

    arrays: Graph
    evaluated: int = 0

    @classmethod
    def of(
        cls, clusters: list[Floats], speed: float, slack: float, open_end: bool
    ) -> "TargetGraph":
        """Join clusters of points, the start's first and the end's last."""
        points = np.concatenate(clusters)
        first = starts([len(cluster) for cluster in clusters])
        verdicts, has_blocked = np.zeros(1024, np.int64), np.zeros(len(points), np.bool_)
        anywhere = len(points) - 1 if open_end else NO_POINT
        return cls(Graph(points, first, verdicts, has_blocked, speed, slack, anywhere))

    def verdict(self, source: int, goal: int) -> int:
        """Return UNKNOWN, CLEAR or BLOCKED."""
        return int(self.arrays.verdicts[find_slot(self.arrays, source, goal)] & 3)

    def record(self, source: int, goal: int, clear: bool) -> None:
        """Remember whether an edge can be flown."""
        graph = self.arrays
        edge = source * len(graph.points) + goal
        graph.verdicts[find_slot(graph, source, goal)] = 4 * edge + (CLEAR if clear else BLOCKED)
        graph.has_blocked[source] |= not clear
        self.evaluated += 1
        if 2 * self.evaluated > len(graph.verdicts):
            self.arrays = graph._replace(verdicts=np.zeros(4 * len(graph.verdicts), np.int64))
            refill(self.arrays, graph.verdicts)

    def cluster_of(self, points: Ints) -> Ints:
        """Return the cluster of each point."""
        return np.searchsorted(self.arrays.first, points, side="right") - 1

    def finish_time(self, tour: Ints) -> float:
        """Return when a tour, which lists one point of each cluster, ends."""
        last = tour[-2] if tour[-1] == self.arrays.anywhere else tour[-1]
        return float(self.arrays.points[last, LEAVE])


@kernel
def find_slot(graph: Graph, source: int, goal: int) -> int:
    """Return where an edge's verdict is, or would go."""
    edge, mask = source * len(graph.points) + goal, len(graph.verdicts) - 1
    slot = hash64(edge) & mask
    while graph.verdicts[slot] != 0 and graph.verdicts[slot] >> 2 != edge:
        slot = (slot + 1) & mask
    return slot


@kernel
def refill(graph: Graph, old_verdicts: Ints) -> None:
    """Move verdicts into a larger table."""
    for entry in old_verdicts:
        if entry != 0:
            edge, size = entry >> 2, len(graph.points)
            graph.verdicts[find_slot(graph, edge // size, edge % size)] = entry


@inline
def distance(graph: Graph, source: int, goal: int) -> float:
    """Return the length of an edge."""
    if goal == graph.anywhere:
        return 0.0
    dx = graph.points[goal, X] - graph.points[source, LEAVE_X]
    dy = graph.points[goal, Y] - graph.points[source, LEAVE_Y]
    return math.sqrt(dx * dx + dy * dy)


@inline
def is_open(graph: Graph, source: int, goal: int) -> bool:
    """Whether an edge can be flown in time, as far as is known."""
    duration = graph.points[goal, TIME] - graph.points[source, LEAVE]
    if distance(graph, source, goal) > graph.speed * duration + graph.slack:
        return False
    return (
        not graph.has_blocked[source]
        or graph.verdicts[find_slot(graph, source, goal)] & 3 != BLOCKED
    )


@inline
def first_after(graph: Graph, cluster: int, time: float) -> int:
    """Return a cluster's first point that is not before `time`, or the one past its last."""
    low, high = graph.first[cluster], graph.first[cluster + 1]
    time -= graph.slack / graph.speed
    while low < high:
        middle = (low + high) >> 1
        if graph.points[middle, TIME] < time:
            low = middle + 1
        else:
            high = middle
    return low  # type: ignore[no-any-return]


@inline
def earliest(graph: Graph, source: int, cluster: int) -> int:
    """Return the first point of a cluster with an open edge from `source`, or NO_POINT."""
    for goal in range(
        first_after(graph, cluster, graph.points[source, LEAVE]), graph.first[cluster + 1]
    ):
        if is_open(graph, source, goal):
            return goal
    return NO_POINT
