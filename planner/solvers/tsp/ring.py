"""A path with fixed ends, kept as a ring so that any stretch of it can be reversed.

The last two nodes are the start and the end. The edge between them closes the ring, and no move
may remove it. An open end is at no distance from anything.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel

Point = tuple[float, float]
QUADRANTS = 4


class Ring(NamedTuple):
    """The nodes, and their order."""

    points: Floats
    anywhere: int  # the node that stands for an open end, or -1
    nodes: Ints  # by position in the ring
    positions: Ints  # by node
    near: Ints  # for each node, the nodes worth joining it to, nearest first; -1 pads
    gaps: Floats  # the distances to those


def new_ring(points: Floats, start: Point, end: Point | None, neighbours: int) -> Ring:
    """Return a ring in the order given, whose neighbours are yet to be listed."""
    size = len(points) + 2
    return Ring(
        points=np.ascontiguousarray(np.vstack([points, start, start if end is None else end])),
        anywhere=size - 1 if end is None else -1,
        nodes=np.arange(size, dtype=np.int64),
        positions=np.arange(size, dtype=np.int64),
        near=np.full((size, neighbours), -1, np.int64),
        gaps=np.full((size, neighbours), np.inf),
    )


@inline
def distance(ring: Ring, a: int, b: int) -> float:
    """Return the length of an edge."""
    if a == ring.anywhere or b == ring.anywhere:
        return 0.0
    dx, dy = ring.points[a, 0] - ring.points[b, 0], ring.points[a, 1] - ring.points[b, 1]
    return math.sqrt(dx * dx + dy * dy)


@inline
def is_closing(ring: Ring, a: int, b: int) -> bool:
    """Say whether an edge is the one between the start and the end."""
    return a + b == 2 * len(ring.nodes) - 3


@inline
def beside(ring: Ring, node: int, way: int) -> int:
    """Return the next node in a direction, which is 1 or -1."""
    position, size = ring.positions[node] + way, len(ring.nodes)
    return int(ring.nodes[0 if position == size else position])


@inline
def between(ring: Ring, a: int, b: int, c: int, way: int) -> bool:
    """Say whether going from `a` to `c` in a direction touches `b`."""
    size = len(ring.nodes)
    to_b, to_c = (
        (ring.positions[b] - ring.positions[a]) * way,
        (ring.positions[c] - ring.positions[a]) * way,
    )
    return bool(to_b + size * (to_b < 0) <= to_c + size * (to_c < 0))


@inner
def exchange(nodes: Ints, positions: Ints, a: int, b: int, c: int, d: int) -> int:
    """Replace edges a-b and c-d, which point the same way, by a-c and b-d. Count the swaps."""
    size = len(nodes)
    if (positions[a] + 1) % size != positions[b]:
        a, b, c, d = d, c, b, a
    low, high = positions[b], positions[c]
    count = (high - low) % size + 1
    if 2 * count > size:  # reversing the rest gives the same ring
        low, high, count = positions[d], positions[a], size - count
    for _ in range(count // 2):
        left, right = nodes[low], nodes[high]
        nodes[low], nodes[high] = right, left
        positions[right], positions[left] = low, high
        low = low + 1 if low + 1 < size else 0
        high = high - 1 if high > 0 else size - 1
    return int(count // 2)


@kernel
def find_near(ring: Ring, first: int, last: int, closest: Floats) -> None:
    """List the neighbours of some nodes. `closest` is scratch, one number a quadrant.

    The nearest node of each quadrant always gets a position, so that clusters are joined.
    """
    points, width = ring.points, ring.near.shape[1]
    for node in range(first, last):
        near, ranks = ring.near[node], ring.gaps[node]
        for quadrant in range(QUADRANTS):
            closest[quadrant] = math.inf
        for listing in range(2):
            for other in range(len(points)):
                if other == node or is_closing(ring, node, other):
                    continue
                dx, dy = points[other, 0] - points[node, 0], points[other, 1] - points[node, 1]
                rank, quadrant = dx * dx + dy * dy, 2 * (dx > 0) + (dy > 0)
                if other == ring.anywhere:
                    rank = -1.0
                elif rank <= closest[quadrant]:
                    closest[quadrant] = -1.0 if listing else rank
                    rank = -1.0
                if listing and rank < ranks[width - 1]:
                    _insert(near, ranks, width - 1, other, rank)
        for slot in range(width):
            if near[slot] >= 0:
                _insert(near, ranks, slot, near[slot], distance(ring, node, near[slot]))


@inner
def _insert(near: Ints, ranks: Floats, slot: int, node: int, rank: float) -> None:
    """Overwrite a slot, keeping the list sorted up to it."""
    while slot > 0 and ranks[slot - 1] > rank:
        near[slot], ranks[slot] = near[slot - 1], ranks[slot - 1]
        slot -= 1
    near[slot], ranks[slot] = node, rank


@kernel
def chain_nearest(ring: Ring) -> None:
    """Keep the node in the first position, and go on from each node to the nearest one left."""
    nodes, positions = ring.nodes, ring.positions
    for position in range(1, len(nodes)):
        node, chosen = nodes[position - 1], -1
        twin = 2 * len(nodes) - 3 - node
        if twin < len(nodes) and positions[twin] >= position:
            chosen = twin
        for other in ring.near[node]:
            if chosen < 0 and other >= 0 and positions[other] >= position:
                chosen = other
        if chosen < 0:
            least = math.inf
            for later in range(position, len(nodes)):
                gap = distance(ring, node, nodes[later])
                if chosen < 0 or gap < least:
                    chosen, least = nodes[later], gap
        displaced, vacant = nodes[position], positions[chosen]
        nodes[vacant], positions[displaced] = displaced, vacant
        nodes[position], positions[chosen] = chosen, position
