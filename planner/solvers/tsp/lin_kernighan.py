"""Chained Lin-Kernighan search: the shortest path through fixed points."""

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.rng import new_generator
from planner.solvers.tsp import min_max
from planner.solvers.tsp.edge_moves import (
    Counters,
    Descent,
    Exchange,
    search,
)
from planner.solvers.tsp.parameters import TSP
from planner.solvers.tsp.ring import QUADRANTS, Point, Ring, chain_nearest, find_near, new_ring


class ChainedSearch:
    """Shortens a path from `start` through all `points` to `end`, or to anywhere if that is None.

    `order` is the best order so far, and `length` its length. Equal arguments give equal steps.
    """

    def __init__(
        self,
        points: Floats,
        start: Point,
        end: Point | None,
        seeds: tuple[int, ...],
        order: Ints | None = None,
    ) -> None:
        self._points = np.asarray(points, np.float64).reshape(-1, 2)
        self._start, self._end = start, end
        # Points in one place become one node, or they would fill each other's neighbour lists.
        _, firsts, self._node_of = np.unique(
            self._points[:, 0] + 1j * self._points[:, 1], return_index=True, return_inverse=True
        )
        self._ring = new_ring(self._points[firsts], start, end, TSP.neighbours)
        self._descent = _new_descent(self._ring, seeds)
        self._random = np.random.default_rng([seed % 2**64 for seed in seeds])
        self._listed = 0
        self._idle_starts = 0
        self._resumes = order is not None
        self.order: Ints = np.argsort(self._node_of) if order is None else np.array(order, np.int64)
        self.length = self._measure(self.order)

    @property
    def stalled(self) -> bool:
        """Whether further steps are unlikely to help."""
        return self._idle_starts >= TSP.idle_starts or len(self._points) <= 1

    def step(self) -> bool:
        """Work for about 10 ms. Say whether `order` improved."""
        size = len(self._ring.nodes)
        if len(self._points) <= 1:
            return False
        if self._listed < size:
            last = min(size, self._listed + 1 + TSP.pairs_per_step // size)
            find_near(self._ring, self._listed, last, np.empty(QUADRANTS))
            self._listed = last
            if last < size:
                return False
            self._begin(resume=self._resumes)
        elif self._descent.counters.idle_kicks > TSP.idle_kicks_per_node * size:
            self._idle_starts += 1
            self._begin(resume=False)
        search(self._ring, self._descent, min(TSP.step_work, TSP.node_work * size))
        return self._keep_if_shorter()

    def _begin(self, resume: bool) -> None:
        """Start from the best order, or from a fresh nearest-first tour."""
        ring, descent, size = self._ring, self._descent, len(self._ring.nodes)
        if resume:
            visited = self._node_of[self.order]
            firsts = np.sort(np.unique(visited, return_index=True)[1])
            ring.nodes[:] = np.concatenate([[size - 2], visited[firsts], [size - 1]])
        else:
            ring.nodes[:] = self._random.permutation(size)
        ring.positions[ring.nodes] = np.arange(size)
        if not resume:
            chain_nearest(ring)
        descent.kept[:] = ring.nodes
        descent.waiting[:] = self._random.permutation(size)
        descent.is_waiting[:] = True
        descent.counters.gain = 0.0
        descent.counters.waiting, descent.counters.idle_kicks = size, 0

    def _keep_if_shorter(self) -> bool:
        nodes = self._ring.nodes if self._descent.counters.gain > 0 else self._descent.kept
        size, positions = len(nodes), np.argsort(nodes)
        from_start = (positions - positions[-2]) % size
        way = -1 if from_start[-1] == 1 else 1
        order = np.argsort(way * from_start[self._node_of], kind="stable")
        length = self._measure(order)
        if length >= self.length - self._descent.tolerance:
            return False
        self.order, self.length, self._idle_starts = order, length, 0
        return True

    def _measure(self, order: Ints) -> float:
        end = [] if self._end is None else [self._end]
        legs = np.diff(np.vstack([self._start, self._points[order], *end]), axis=0)
        return float(np.hypot(legs[:, 0], legs[:, 1]).sum())


def _new_descent(ring: Ring, seeds: tuple[int, ...]) -> Descent:
    return Descent(
        waiting=ring.nodes.copy(),
        is_waiting=np.zeros(len(ring.nodes), np.bool_),
        log=Exchange.table(3 * TSP.chain_length),  # a move makes up to three
        kept=ring.nodes.copy(),
        counters=Counters.single(),
        rng=new_generator(*seeds),
        tolerance=TSP.tolerance * float(np.ptp(ring.points, axis=0).max()),
    )


def compile_kernels() -> None:
    """Compile the kernels of both searches, or load them from the cache."""
    ChainedSearch(np.eye(2), (0.0, 0.0), None, (0,)).step()
    min_max.compile_kernels()
