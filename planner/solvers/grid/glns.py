"""GLNS: adaptive large neighbourhood search for the generalised TSP.

After Smith and Imeson, "GLNS: An effective large neighborhood search heuristic for the
Generalized Traveling Salesman Problem" (2017).
"""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.kernels.rng import below, new_generator, uniform
from planner.solvers.grid.glns_moves import LATENESS_WEIGHT, Draft, insert, remove
from planner.solvers.grid.graph import TIME, Graph, TargetGraph, distance
from planner.solvers.grid.timing import choose_best, choose_earliest, finish_of
from planner.solvers.run import Run

_TRIALS_WITHOUT_GAIN = 4
_MOVES_PER_CLUSTER = 80  # in one trial
_HOT, _COLD = 0.04, 0.003  # shares of the finish time, for a tour of ten clusters
_NOISES = (0.0, 0.25, 0.75, 1.5)
_REACTION = 0.01  # how fast a heuristic's weight follows its success
_TRAVEL_WEIGHT = 0.2  # finish times tie often on a grid; less travel leaves more room to gain
_WORK_PER_SLICE = 4000  # clusters x moves; some milliseconds
_ALWAYS_EXACT = 12  # clusters


class _State(NamedTuple):
    order: Ints
    tour: Ints
    parents: Ints
    weights: Floats  # rows: removal, insertion, noise


class Glns:
    """Improves one tour. It hands back every better tour at once, so its edges can be checked."""

    def __init__(self, graph: TargetGraph, tour: Ints, seeds: tuple[int, ...]) -> None:
        """Start from `tour`, one point of each cluster in order, which need not be feasible."""
        size = len(tour)
        self._graph = graph
        self._best_order = graph.cluster_of(tour)
        self._best_finish = math.inf
        self._horizon = float(graph.arrays.points[-1, TIME])
        self._scale = graph.finish_time(tour) * math.sqrt(10 / size)
        parents = np.empty(len(graph.arrays.points), np.int64)
        self._state = _State(self._best_order.copy(), tour.copy(), parents, np.ones((3, 4)))
        lists = [np.empty(size, np.int64) for _ in range(5)]
        self._draft = Draft(*lists, np.empty(size), new_generator(*seeds))  # type: ignore[call-arg,arg-type]
        self._trial_length = _MOVES_PER_CLUSTER * size
        self._moves = 0
        self._idle_trials = 0

    def accept(self, tour: Ints) -> None:
        """Make `tour`, whose edges are all clear, the one to beat."""
        self._best_order, self._best_finish = (
            self._graph.cluster_of(tour),
            self._graph.finish_time(tour),
        )
        self._idle_trials = 0

    def better_tour(self, run: Run) -> Ints | None:
        """Return a tour that beats the accepted one on what is known, or None on giving up."""
        slice_length = max(1, _WORK_PER_SLICE // len(self._best_order))
        while self._idle_trials < _TRIALS_WITHOUT_GAIN:
            heat = self._scale * _HOT * (_COLD / _HOT) ** (self._moves / self._trial_length)
            goal = min(self._best_finish * (1 - 1e-9), self._horizon * (1 + 1e-9))
            found, moves = _anneal(
                self._graph.arrays, self._state, self._draft, goal, heat, slice_length
            )
            self._moves += moves
            if found:
                run.checkpoint()
                return self._state.tour.copy()
            run.begin_iteration()
            if self._moves >= self._trial_length:
                self._moves, self._idle_trials = 0, self._idle_trials + 1
                if self._best_finish < math.inf:
                    self._state.order[:] = self._best_order
        return None


@inner
def _evaluate(
    graph: Graph, order: Ints, tour: Ints, parents: Ints, goal: float
) -> tuple[float, bool]:
    """Choose the points along `order`. Return its cost, and whether it finishes before `goal`."""
    lateness = choose_earliest(graph, order, len(order), tour)
    finish = finish_of(graph, tour[-2], tour[-1])
    promising = len(order) <= _ALWAYS_EXACT or finish + lateness < 1.03 * goal
    if promising and choose_best(graph, order, tour, parents):
        lateness, finish = 0.0, finish_of(graph, tour[-2], tour[-1])
    travel = 0.0
    for place in range(1, len(order)):
        travel += distance(graph, tour[place - 1], tour[place])
    cost = finish + LATENESS_WEIGHT * lateness + _TRAVEL_WEIGHT * travel / graph.speed
    return cost, lateness == 0 and finish < goal


@inline
def _spin(weights: Floats, row: int, generator: Ints) -> int:
    ticket = uniform(generator) * (
        weights[row, 0] + weights[row, 1] + weights[row, 2] + weights[row, 3]
    )
    choice = 0
    while choice < 3 and ticket > weights[row, choice]:
        ticket -= weights[row, choice]
        choice += 1
    return choice


@kernel
def _anneal(
    graph: Graph, state: _State, draft: Draft, goal: float, heat: float, moves: int
) -> tuple[bool, int]:
    """Make up to `moves` moves. Return whether the tour beats `goal`, and the moves made."""
    size, generator, weights = len(state.order), draft.generator, state.weights
    cost, found = _evaluate(graph, state.order, state.tour, state.parents, goal)
    if found or size <= 3:
        return found, 0 if found else moves
    most_removed = min(size - 2, max(5, min(size // 3, int(math.sqrt(20_000 / size)))))
    for move in range(moves):
        for place in range(size):
            draft.order[place], draft.tour[place] = state.order[place], state.tour[place]
        choices = (
            _spin(weights, 0, generator),
            _spin(weights, 1, generator),
            _spin(weights, 2, generator),
        )
        count = 1 + below(generator, most_removed)
        remove(graph, draft, count, choices[0])
        insert(graph, draft, count, choices[1], _NOISES[choices[2]])
        new_cost, found = _evaluate(graph, draft.order, draft.tour, state.parents, goal)
        reward = 1.0 if new_cost < cost else 0.02
        for row in range(3):
            weights[row, choices[row]] += _REACTION * (reward - weights[row, choices[row]])
        if found or new_cost < cost - heat * math.log(1 - uniform(generator)):
            cost = new_cost
            for place in range(size):
                state.order[place], state.tour[place] = draft.order[place], draft.tour[place]
            if found:
                return True, move + 1
    return False, moves
