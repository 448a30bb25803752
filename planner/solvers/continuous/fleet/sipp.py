"""Safe-interval path planning on the lattice, through a sequence of stops.

Only nodes are tested against what moves, so a path may graze it. The optimiser mends that.
"""

import math
from typing import NamedTuple

from planner.geometry.collision import disc_shares
from planner.kernels.arrays import Floats, Ints
from planner.kernels.heap import has_room, pop, push
from planner.kernels.jit import inner, kernel, non_literal
from planner.kernels.records import Record, Table
from planner.solvers.continuous.fleet.lattice import Lattice

NONE = -1
SLOTS = 8  # safe intervals of a node; later ones are dropped


class Chance(Record):
    """A node and a while at which a stop can begin."""

    node: int
    begin: float
    end: float
    service: float
    exit: int  # the node at which it is over


class Label(Record):
    """The earliest arrival in one safe interval of a node, after some number of stops."""

    time: float
    left: float  # when it left its parent, or began the stop there
    parent: int


class Entry(Record):
    """A label in the heap."""

    key: float
    label: int


class Search(NamedTuple):
    """The tables of one search. Label (stops made * nodes + node) * SLOTS + slot is in `labels`."""

    traffic: Floats  # legs of other agents: [t0, x0, y0, t1, x1, y1, distance to keep]
    first: Ints  # stop s has chances first[s] to first[s + 1]
    chances: Table[Chance]
    counts: Ints  # of each node's safe intervals; NONE until they are needed
    safe: Floats  # [node, slot, begin or end]
    labels: Table[Label]
    heap: Table[Entry]
    rows: Floats  # the path, backward: [t, x, y, the stop that begins there or NONE]


@inner
def _safe_count(lattice: Lattice, search: Search, node: int) -> int:
    """Find a node's safe intervals, in no order, and return their number."""
    if search.counts[node] != NONE:
        return search.counts[node]  # type: ignore[no-any-return]
    safe, legs, first = search.safe, search.traffic, lattice.first[node]
    count = min(lattice.first[node + 1] - first, SLOTS)
    for slot in range(count):
        safe[node, slot, 0] = lattice.spans[first + slot, 0]
        safe[node, slot, 1] = lattice.spans[first + slot, 1]
    for leg in range(len(legs)):
        line = (
            legs[leg, 1],
            legs[leg, 2],
            legs[leg, 4] - legs[leg, 1],
            legs[leg, 5] - legs[leg, 2],
        )
        enter, leave = disc_shares(
            line, lattice.places[node, 0], lattice.places[node, 1], legs[leg, 6]
        )
        since = legs[leg, 0] + enter * (legs[leg, 3] - legs[leg, 0])
        until = legs[leg, 3] - (1 - leave) * (legs[leg, 3] - legs[leg, 0])
        for slot in range(count - 1 if enter < leave else -1, -1, -1):
            begin, end = safe[node, slot, 0], safe[node, slot, 1]
            if since < end and until > begin:
                count -= 1
                safe[node, slot, 0], safe[node, slot, 1] = (
                    safe[node, count, 0],
                    safe[node, count, 1],
                )
                for low, high in ((begin, since), (until, end)):
                    if low < high and count < SLOTS:
                        safe[node, count, 0], safe[node, count, 1] = low, high
                        count += 1
    search.counts[node] = count
    return count  # type: ignore[no-any-return]


@inner
def _reach(search: Search, size: int, index: int, parent: int, left: float, time: float) -> int:
    label = search.labels[index]
    if time >= label.time or not has_room(search.heap, size):
        return size
    label.time, label.left, label.parent = time, left, parent
    search.heap[0].key, search.heap[0].label = time, index
    return push(search.heap, size)


@inner
def _trace(lattice: Lattice, search: Search, index: int) -> int:
    """Write the rows that lead to a label, and return their number."""
    nodes, rows, count, left = len(lattice.places), search.rows, 0, -math.inf
    stop = index // SLOTS // nodes
    while index != NONE:
        label, (made, node) = search.labels[index], divmod(index // SLOTS, nodes)
        for is_arrival in range(0 if made < stop or left > label.time else 1, 2):
            if count == len(rows):
                return 0
            rows[count, 0] = label.time if is_arrival else left
            rows[count, 1], rows[count, 2] = lattice.places[node, 0], lattice.places[node, 1]
            rows[count, 3] = made if made < stop and not is_arrival else NONE
            count += 1
        index, left, stop = label.parent, label.left, made
    return count


@kernel
def find_path(lattice: Lattice, search: Search, start: int, delay: float, speed: float) -> int:
    """Return the number of rows, or 0 if there is no path. It first waits `delay`, if it can."""
    nodes, safe, size = len(lattice.places), search.safe, non_literal(0)
    for slot in range(_safe_count(lattice, search, start)):
        if safe[start, slot, 0] <= 0:
            leave = min(delay, safe[start, slot, 1] / 2)
            size = _reach(search, size, start * SLOTS + slot, non_literal(NONE), 0.0, leave)
    while size:
        size = pop(search.heap, size)
        index, time = search.heap[0].label, search.heap[0].key
        stop, node = divmod(index // SLOTS, nodes)
        if stop == len(search.first) - 1:
            return _trace(lattice, search, index)
        if time > search.labels[index].time:
            continue
        closes = safe[node, index % SLOTS, 1]
        for number in range(search.first[stop], search.first[stop + 1]):
            chance = search.chances[number]
            begin = max(time, chance.begin)
            if chance.node == node and begin <= min(closes, chance.end):
                over, base = begin + chance.service, ((stop + 1) * nodes + chance.exit) * SLOTS
                for slot in range(_safe_count(lattice, search, chance.exit)):
                    free = safe[chance.exit, slot, 0] <= (begin if chance.exit == node else over)
                    if free and over <= safe[chance.exit, slot, 1]:
                        size = _reach(search, size, base + slot, index, begin, over)
        for move in range(lattice.neighbours.shape[1]):
            other = lattice.neighbours[node, move]
            if other < 0:
                continue
            dx = lattice.places[other, 0] - lattice.places[node, 0]
            dy = lattice.places[other, 1] - lattice.places[node, 1]
            half, base = math.sqrt(dx * dx + dy * dy) / speed / 2, (stop * nodes + other) * SLOTS
            for slot in range(_safe_count(lattice, search, other)):
                # Each node must be free for the nearer half of the move.
                middle = max(time + half, safe[other, slot, 0])
                if middle <= closes and middle + half <= safe[other, slot, 1]:
                    size = _reach(search, size, base + slot, index, middle - half, middle + half)
    return 0
