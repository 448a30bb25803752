"""Lin-Kernighan chains of 3-opt moves, and the kicks that lead out of their local optima.

Names follow Lin and Kernighan: a move removes t1-t2, t3-t4 and t5-t6, and adds t2-t3, t4-t5 and
t6-t1. A chain goes on by removing that last edge again. Or-opt is one kind of these moves.
"""

from typing import NamedTuple

from planner.kernels.arrays import Flags, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.kernels.records import Record, Table
from planner.kernels.rng import below
from planner.solvers.tsp.parameters import TSP
from planner.solvers.tsp.ring import (
    Ring,
    beside,
    between,
    distance,
    exchange,
    is_closing,
)

TWO_FLIPS, SWAP_STRETCHES, REVERSE_BOTH = range(3)


class Exchange(Record):
    """Edges a-b and c-d, which were replaced by a-c and b-d."""

    a: int
    b: int
    c: int
    d: int


class Counters(Record):
    """The search's running figures."""

    waiting: int  # nodes
    logged: int  # exchanges
    work: int
    idle_kicks: int
    gain: float  # how much shorter the ring is than the one that is kept


class Descent(NamedTuple):
    """What the search remembers between calls."""

    waiting: Ints  # a stack of the nodes at which a move may gain
    is_waiting: Flags
    log: Table[Exchange]  # those of the present chain
    kept: Ints  # the ring before the last kick
    counters: Counters
    rng: Ints
    tolerance: float


@kernel
def search(ring: Ring, descent: Descent, work: int) -> None:
    """Descend, keep or undo, and kick again, until some work is done."""
    counters, size = descent.counters, len(ring.nodes)
    counters.work = 0
    while counters.work < work:
        if counters.waiting > 0:
            counters.waiting -= 1
            node = descent.waiting[counters.waiting]
            descent.is_waiting[node] = False
            for way in range(-1, 2, 2):
                descent.counters.gain += _chain(ring, descent, node, beside(ring, node, way))
            continue
        gain = descent.counters.gain
        counters.idle_kicks = 0 if gain > descent.tolerance else counters.idle_kicks + 1
        if gain >= -descent.tolerance:
            for position in range(size):
                descent.kept[position] = ring.nodes[position]
        else:
            for position in range(size):
                ring.nodes[position] = descent.kept[position]
                ring.positions[descent.kept[position]] = position
        counters.work += 4 * TSP.kick_walk + size // TSP.swaps_per_work
        descent.counters.gain = _kick(ring, descent)


@inner
def _chain(ring: Ring, descent: Descent, t1: int, t2: int) -> float:
    """Make moves until the ring is shorter, or else undo them. Return the gain."""
    if is_closing(ring, t1, t2):
        return 0.0
    descent.counters.logged = 0
    credit = distance(ring, t1, t2)
    for _ in range(TSP.chain_length):
        t2, credit = _move(ring, descent, t1, t2, credit)
        if t2 < 0:
            break
        gain = credit - distance(ring, t1, t2)
        if gain > descent.tolerance:
            _wake_logged(descent)
            return gain
    log = descent.log
    for row in range(descent.counters.logged - 1, -1, -1):
        exchange(ring.nodes, ring.positions, log[row].a, log[row].c, log[row].b, log[row].d)
    return 0.0


@inner
def _move(ring: Ring, descent: Descent, t1: int, t2: int, credit: float) -> tuple[int, float]:
    """Make the first move that gains, or else the most promising. Return t6 (or -1) and credit."""
    way = 1 if beside(ring, t1, 1) == t2 else -1
    best, best_credit = (-1, -1, -1, -1, -1), 0.0
    for i in range(ring.near.shape[1]):
        t3, after_t3 = ring.near[t2, i], credit - ring.gaps[t2, i]
        if after_t3 <= descent.tolerance:
            break
        if t3 == t1 or t3 == beside(ring, t2, way):
            continue
        for side in range(-1, 2, 2):
            t4 = beside(ring, t3, side * way)
            if is_closing(ring, t3, t4):
                continue
            after_t4 = after_t3 + distance(ring, t3, t4)
            if side < 0 and after_t4 - distance(ring, t4, t1) > descent.tolerance:
                _flip(ring, descent, t1, t2, t4, t3)
                return t4, after_t4
            kind, t5, t6, after_t6 = _third_edge(ring, descent, (t1, t2, t3, t4), way, after_t4)
            if kind >= 0 and after_t6 - distance(ring, t6, t1) > descent.tolerance:
                _make(ring, descent, t1, t2, (kind, t3, t4, t5, t6))
                return t6, after_t6
            if kind >= 0 and after_t6 > best_credit:
                best, best_credit = (kind, t3, t4, t5, t6), after_t6
    if best[0] < 0 or best_credit - ring.gaps[best[4], 0] <= descent.tolerance:
        return -1, 0.0
    _make(ring, descent, t1, t2, best)
    return best[4], best_credit


@inline
def _third_edge(
    ring: Ring, descent: Descent, begun: tuple[int, int, int, int], way: int, credit: float
) -> tuple[int, int, int, float]:
    """Choose how to finish a move. Return its kind (or -1), t5, t6 and the credit."""
    t1, t2, t3, t4 = begun
    before, after = beside(ring, t4, -way), beside(ring, t4, way)
    best = (-1, -1, -1, 0.0)
    for i in range(ring.near.shape[1]):
        t5, after_t5 = ring.near[t4, i], credit - ring.gaps[t4, i]
        descent.counters.work += 1
        if after_t5 <= descent.tolerance:
            break
        if t5 == before or t5 == after or t5 == t1:  # noqa: SIM109 (slow to compile)
            continue
        inside = between(ring, t2, t5, t3, way)
        if t3 == before and not inside:  # t2 to t3 is now a loop, which this move must open
            continue
        for kind in range(TWO_FLIPS + (t3 == before), 1 + REVERSE_BOTH * (t3 == before)):
            t6 = beside(ring, t5, way if inside and kind != REVERSE_BOTH else -way)
            if t6 == t1 or is_closing(ring, t5, t6):
                continue
            after_t6 = after_t5 + distance(ring, t5, t6)
            if after_t6 - distance(ring, t6, t1) > descent.tolerance:
                return kind, t5, t6, after_t6
            if after_t6 > best[3] and not _was_added(descent, t5, t6):
                best = (kind, t5, t6, after_t6)
    return best


@inline
def _was_added(descent: Descent, a: int, b: int) -> bool:
    """Say whether the chain added an edge: removing it again would go round in circles."""
    log = descent.log
    for row in range(descent.counters.logged):
        for c, d in (log[row].a, log[row].c), (log[row].b, log[row].d):
            if (a == c and b == d) or (a == d and b == c):
                return True
    return False


@inner
def _make(
    ring: Ring, descent: Descent, t1: int, t2: int, move: tuple[int, int, int, int, int]
) -> None:
    kind, t3, t4, t5, t6 = move
    if kind == TWO_FLIPS:
        _flip(ring, descent, t1, t2, t4, t3)
        _flip(ring, descent, t1, t4, t6, t5)
    elif kind == SWAP_STRETCHES:
        _flip(ring, descent, t1, t2, t3, t4)
        _flip(ring, descent, t1, t3, t6, t5)
        _flip(ring, descent, t3, t5, t2, t4)
    else:
        _flip(ring, descent, t1, t2, t6, t5)
        _flip(ring, descent, t2, t5, t3, t4)


@inner
def _flip(ring: Ring, descent: Descent, a: int, b: int, c: int, d: int) -> None:
    log, row = descent.log, descent.counters.logged
    log[row].a, log[row].b, log[row].c, log[row].d = a, b, c, d
    descent.counters.logged += 1
    swaps = exchange(ring.nodes, ring.positions, a, b, c, d)
    descent.counters.work += 2 + swaps // TSP.swaps_per_work


@inner
def _wake_logged(descent: Descent) -> None:
    for row in range(descent.counters.logged):
        made = descent.log[row]
        for node in made.a, made.b, made.c, made.d:
            if not descent.is_waiting[node]:
                descent.is_waiting[node] = True
                descent.waiting[descent.counters.waiting] = node
                descent.counters.waiting += 1


@inner
def _kick(ring: Ring, descent: Descent) -> float:
    """Cut four nearby edges and swap two stretches, which no chain undoes. Return the gain."""
    a = below(descent.rng, len(ring.nodes))
    b = _wander(ring, descent.rng, a)
    c = _wander(ring, descent.rng, b)
    d = _wander(ring, descent.rng, c)
    for _ in range(2):
        if between(ring, a, c, b, 1):
            b, c = c, b
        if between(ring, a, d, c, 1):
            c, d = d, c
    if a == b or b == c or c == d:
        return 0.0
    a2, b2, c2, d2 = beside(ring, a, 1), beside(ring, b, 1), beside(ring, c, 1), beside(ring, d, 1)
    gain = 0.0
    for node, old, new in ((a, a2, c2), (b, b2, d2), (c, c2, a2), (d, d2, b2)):
        if is_closing(ring, node, old):
            return 0.0
        gain += distance(ring, node, old) - distance(ring, node, new)
    descent.counters.logged = 0
    _flip(ring, descent, a, a2, d, d2)
    _flip(ring, descent, a, d, c2, c)
    _flip(ring, descent, d, c, b2, b)
    _flip(ring, descent, c, b, a2, d2)
    _wake_logged(descent)
    return gain


@inner
def _wander(ring: Ring, rng: Ints, node: int) -> int:
    for _ in range(TSP.kick_walk):
        other = ring.near[node, below(rng, ring.near.shape[1])]
        if other >= 0:
            node = other
    return node
