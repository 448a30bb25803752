"""The shortest route that touches a disc for each target: branch and bound over their orders.

A node is an order of some of the discs. Its children put the disc that its route misses most in
each position. Directions of length at most 1, one for each leg, bound any route in that order:
a leg is no shorter than its projection, and the projections add up to a linear function of each
visit, whose least on a disc is known. So a bound holds however roughly the directions are tuned.
"""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.solvers.continuous.bounds.held_karp import target_discs
from planner.solvers.continuous.bounds.limits.speeds import least_time
from planner.solvers.continuous.bounds.limits.turns import Places
from planner.solvers.continuous.bounds.parameters import CLOSE_ENOUGH
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem
from planner.solvers.scene import Scene


class _Node(NamedTuple):
    bound: float
    serial: int  # breaks ties
    order: Ints  # of discs, from the start to the end
    visits: Places
    directions: Places
    repeats: int  # how often it was tuned again, for want of a disc that it misses


class CloseEnoughSearch:
    """A lone agent's search, which can be paused and resumed. Places are complex numbers.

    Attributes:
        exhausted: Whether the bound can rise no further.
    """

    def __init__(self, scene: Scene, problem: Problem) -> None:
        agent, discs = scene.agent, target_discs(scene.scenario, problem)
        start, end = complex(*agent.start), complex(*(agent.destination or agent.start))
        self._agent, self._is_open = agent, agent.destination is None
        self._centres = np.append(discs.x + 1j * discs.y, [start, end]) - start
        self._radii, self._serials = np.append(discs.radius, [0.0, 0.0]), count(1)
        # A service counts but for the time to cross its disc, which is a part of the length.
        crossings = 2 * discs.radius / agent.max_speed
        self._service = float((problem.stops["service"][:-1] - crossings).clip(0).sum())
        self._slack = 3 * problem.slack  # at either end, and by speeding
        order = np.array([len(discs.x), len(discs.x) + 1])
        self._nodes = [_Node(0.0, 0, order, self._centres[order], np.zeros(1, complex), 0)]
        self.exhausted = False

    def work(self, effort: float, report: Callable[[float], bool]) -> Work[None]:
        """Report rising bounds on the finish time, until `report` says that one is enough."""
        while effort > 0 and not self.exhausted:
            children: list[_Node] = []
            while self._nodes and len(children) < CLOSE_ENOUGH.batch:
                if self._nodes[0].repeats == CLOSE_ENOUGH.most_repeats:
                    break
                children += self._children(heapq.heappop(self._nodes))
            if not children:
                self.exhausted = True
                return
            for child in self._tuned(children):
                heapq.heappush(self._nodes, child)
            size = len(children) * max(len(child.order) for child in children)
            spent = CLOSE_ENOUGH.steps * (40 + 0.04 * size) + 30 * len(children)
            effort -= spent
            yield spent
            if report(self._finish(self._nodes[0].bound - self._slack)):
                return

    def _finish(self, length: float) -> float:
        cruising = float(least_time(self._agent, length, rests=0)) + self._service
        return max(cruising, float(least_time(self._agent, length, rests=2 - self._is_open)))

    def _children(self, node: _Node) -> list[_Node]:
        visits = node.visits[: len(node.visits) - self._is_open]
        tails, legs = visits[:, None], np.diff(visits, append=visits[-1])[:, None]
        along = ((self._centres - tails) * legs.conj()).real / np.maximum(np.abs(legs) ** 2, 1e-300)
        misses = np.abs(tails + along.clip(0, 1) * legs - self._centres).min(axis=0) - self._radii
        misses[node.order] = -math.inf
        disc = int(misses.argmax())
        if misses[disc] <= CLOSE_ENOUGH.least_miss * node.bound:
            return [node._replace(repeats=node.repeats + 1)]
        order, places = np.append(node.order, disc), np.append(node.visits, self._centres[disc])
        size = len(node.order)
        # A closed route is as long backward, so its second disc need only follow the first.
        is_mirrored = size == 3 and not self._is_open and self._centres[-1] == 0
        children = []
        for position in range(1 + is_mirrored, size):
            rows = np.array([*range(position), size, *range(position, size)])
            directions = node.directions[[*range(position), *range(position - 1, size - 1)]]
            children.append(_Node(node.bound, 0, order[rows], places[rows], directions, 0))
        return children

    def _tuned(self, nodes: list[_Node]) -> list[_Node]:
        """Raise the bounds of some nodes, side by side. Short ones begin with legs of no length."""
        width = max(len(node.order) for node in nodes)
        orders = np.full((len(nodes), width), len(self._radii) - 2)
        visits, directions = (
            np.zeros(orders.shape, complex),
            np.zeros((len(nodes), width + 1), complex),
        )
        for row, node in enumerate(nodes):
            first = width - len(node.order)
            orders[row, first:], visits[row, first:] = node.order, node.visits
            directions[row, first + 1 : -1] = node.directions
        bounds = _ascend(
            self._centres[orders], self._radii[orders], visits, directions, self._is_open
        )
        return [
            node._replace(
                bound=max(bound, node.bound),
                serial=next(self._serials),
                visits=visits[row, -len(node.order) :],
                directions=directions[row, -len(node.order) : -1],
            )
            for row, (node, bound) in enumerate(zip(nodes, bounds.tolist(), strict=True))
        ]


def _ascend(
    centres: Places, radii: Floats, visits: Places, padded: Places, is_open: bool
) -> Floats:
    """Move visits and directions by Chambolle and Pock's method, and return each row's bound.

    The directions are `padded` with a zero at each end.
    """
    lengths = np.abs(np.diff(visits))
    least = CLOSE_ENOUGH.shortest_leg * lengths.mean(axis=1, keepdims=True) + 1e-9 * radii.max()
    gains = CLOSE_ENOUGH.gain / np.maximum(lengths, least + 1e-300)
    around = np.pad(gains, ((0, 0), (1, 1)))
    strides, directions = 0.5 / (around[:, 1:] + around[:, :-1]), padded[:, 1:-1]
    gains[:, -1] *= not is_open  # the leg to an open end has no direction, and so is free
    directions[:, -1] *= not is_open
    ahead, floor = visits.copy(), np.maximum(radii, 1e-300)
    for _ in range(CLOSE_ENOUGH.steps):
        directions += gains * (ahead[:, 1:] - ahead[:, :-1])
        directions *= 1 / np.maximum(np.abs(directions), 1.0)
        offsets = visits + strides * (padded[:, 1:] - padded[:, :-1]) - centres
        moved = centres + offsets * (radii / np.maximum(np.abs(offsets), floor))
        ahead = 2 * moved - visits
        visits[:] = moved
    projected = (directions.conj() * np.diff(centres)).real.sum(axis=1)
    return projected - (radii * np.abs(np.diff(padded))).sum(axis=1)  # type: ignore[no-any-return]
