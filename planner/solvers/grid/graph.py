"""The paper's high-level graph: sampled points in clusters, with edges worked out on demand."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.geometry.events import Move
from planner.kernels.arrays import Flags, Ints, starts
from planner.kernels.jit import inline, kernel
from planner.kernels.records import Record, Table
from planner.kernels.rng import hash64

UNKNOWN, CLEAR, BLOCKED = 0, 1, 2
START = 0  # the only point of the first cluster
NO_POINT = -1


class Point(Record):
    """When and where the agent arrives at a sample, and when and where it leaves."""

    time: float
    x: float
    y: float
    leave_time: float
    leave_x: float
    leave_y: float


class Verdict(Record):
    """What is known of an edge."""

    source: int
    goal: int
    verdict: int  # UNKNOWN in an empty row


class Graph(NamedTuple):
    """Cluster 0 is the start, the last cluster is the end, and the others must be visited."""

    points: Table[Point]
    first: Ints  # cluster c has points first[c] to first[c + 1], in order of time
    verdicts: Table[Verdict]  # a hash table
    has_blocked: Flags  # whether any edge that leaves a point is blocked
    speed: float
    slack: float  # rounding must not break an edge that is travelled at exactly top speed
    anywhere: int  # the point that stands for an open end, or NO_POINT


@dataclass
class TargetGraph:
    """A graph, and what has been learnt about its edges."""

    arrays: Graph
    evaluated: int = 0

    @classmethod
    def of(
        cls, clusters: list[Table[Point]], speed: float, slack: float, open_end: bool
    ) -> "TargetGraph":
        """Join clusters of points, the start's first and the end's last."""
        points = Point.joined(clusters)
        first = starts([len(cluster) for cluster in clusters])
        verdicts, has_blocked = Verdict.table(1024), np.zeros(len(points), np.bool_)
        anywhere = len(points) - 1 if open_end else NO_POINT
        return cls(Graph(points, first, verdicts, has_blocked, speed, slack, anywhere))

    def verdict(self, source: int, goal: int) -> int:
        """Return UNKNOWN, CLEAR or BLOCKED."""
        return int(self.arrays.verdicts["verdict"][find_slot(self.arrays, source, goal)])

    def record(self, source: int, goal: int, clear: bool) -> None:
        """Remember whether an edge is clear."""
        graph = self.arrays
        graph.verdicts[find_slot(graph, source, goal)] = source, goal, CLEAR if clear else BLOCKED
        graph.has_blocked[source] |= not clear
        self.evaluated += 1
        if 2 * self.evaluated > len(graph.verdicts):
            self.take_verdicts(graph.verdicts, growth=4)

    def take_verdicts(self, verdicts: Table[Verdict], growth: int = 1) -> None:
        """Replace the table of verdicts by one that holds these, and is `growth` times as large."""
        self.arrays = self.arrays._replace(verdicts=Verdict.table(growth * len(verdicts)))
        _refill(self.arrays, verdicts)

    def move(self, source: int, goal: int) -> Move:
        """Return the straight move along an edge."""
        _, _, _, t0, x0, y0 = self.arrays.points[source : source + 1].tolist()[0]
        t1, x1, y1, _, _, _ = self.arrays.points[goal : goal + 1].tolist()[0]
        return t0, x0, y0, t1, x1, y1

    def cluster_of(self, points: Ints) -> Ints:
        """Return the cluster of each point."""
        return np.searchsorted(self.arrays.first, points, side="right") - 1

    def finish_time(self, tour: Ints) -> float:
        """Return when a tour, which lists one point of each cluster, ends."""
        last = tour[-2] if tour[-1] == self.arrays.anywhere else tour[-1]
        return float(self.arrays.points["leave_time"][last])


@kernel
def find_slot(graph: Graph, source: int, goal: int) -> int:
    """Return where an edge's verdict is, or would go."""
    verdicts, mask = graph.verdicts, len(graph.verdicts) - 1
    slot = hash64(source * len(graph.points) + goal) & mask
    while verdicts[slot].verdict != UNKNOWN and (
        verdicts[slot].source != source or verdicts[slot].goal != goal
    ):
        slot = (slot + 1) & mask
    return slot


@kernel
def _refill(graph: Graph, old: Table[Verdict]) -> None:
    for row in range(len(old)):
        if old[row].verdict != UNKNOWN:
            graph.verdicts[find_slot(graph, old[row].source, old[row].goal)] = old[row]


@inline
def distance(graph: Graph, source: int, goal: int) -> float:
    """Return the length of an edge."""
    if goal == graph.anywhere:
        return 0.0
    dx = graph.points[goal].x - graph.points[source].leave_x
    dy = graph.points[goal].y - graph.points[source].leave_y
    return math.sqrt(dx * dx + dy * dy)


@inline
def is_open(graph: Graph, source: int, goal: int) -> bool:
    """Whether an edge can be travelled in time, as far as is known."""
    duration = graph.points[goal].time - graph.points[source].leave_time
    if distance(graph, source, goal) > graph.speed * duration + graph.slack:
        return False
    return (
        not graph.has_blocked[source]
        or graph.verdicts[find_slot(graph, source, goal)].verdict != BLOCKED
    )


@inline
def first_after(graph: Graph, cluster: int, time: float) -> int:
    """Return a cluster's first point that is not before `time`, or the one past its last."""
    low, high = graph.first[cluster], graph.first[cluster + 1]
    time -= graph.slack / graph.speed
    while low < high:
        middle = (low + high) >> 1
        if graph.points[middle].time < time:
            low = middle + 1
        else:
            high = middle
    return low  # type: ignore[no-any-return]


@inline
def earliest(graph: Graph, source: int, cluster: int) -> int:
    """Return the first point of a cluster with an open edge from `source`, or NO_POINT."""
    for goal in range(
        first_after(graph, cluster, graph.points[source].leave_time), graph.first[cluster + 1]
    ):
        if is_open(graph, source, goal):
            return goal
    return NO_POINT
