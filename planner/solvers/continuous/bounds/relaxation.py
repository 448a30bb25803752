"""Exact searches that leave out some targets, and so bound the whole scenario."""

import math

import numpy as np

from planner.geometry.safe_intervals import safe_intervals
from planner.kernels.arrays import Floats, Ints
from planner.model import tolerances
from planner.solvers.continuous.bounds.barriers import Barriers, build_barriers, no_barriers
from planner.solvers.continuous.bounds.exact import Outcome, search, search_subsets
from planner.solvers.continuous.bounds.legs import earliest_visit, rate_insertions, with_intervals
from planner.solvers.continuous.bounds.parameters import BOUNDS
from planner.solvers.continuous.bounds.slots import Slotter
from planner.solvers.continuous.bounds.timetable import no_timetable
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem
from planner.solvers.scene import Scene


class Relaxation:
    """One agent's scenario, with the tables that all searches of it share."""

    def __init__(self, scene: Scene, problem: Problem, barriers: bool = True) -> None:
        """Without `barriers` its legs are straight, but for what `timetable` proves."""
        self._scene, self._problem = scene, problem
        self._slotter = Slotter(scene.scenario.targets, problem)
        self._barriers: Barriers | None = None if barriers else no_barriers()
        self.timetable = no_timetable()

    def solve(self, chosen: list[int], deadline: float, home: bool = True) -> Work[Outcome | None]:
        """Search the tours of the chosen targets; without `home`, they end at the last visit."""
        problem = self._problem if home else _one_way(self._problem)
        few = len(chosen) <= BOUNDS.most_tabled
        barriers = (yield from self._obstacles()) if few else no_barriers()
        slots = self._slotter.slots(chosen)
        return (yield from search(problem, slots, barriers, deadline, self.timetable))

    def solve_subsets(self, chosen: list[int], deadline: float, home: bool) -> Work[Floats | None]:
        """Bound the finish for each subset of the chosen targets. Bit i stands for chosen[i]."""
        problem = self._problem if home else _one_way(self._problem)
        slots = self._slotter.slots(chosen, by_urgency=False)
        return (yield from search_subsets(problem, slots, (yield from self._obstacles()), deadline))

    def refine(self, outcome: Outcome) -> bool:
        """Time a tour's fast targets more closely from now on. Return whether it has any."""
        tour = outcome.tour or []
        loss = outcome.finish * tolerances.OPTIMALITY_GAP / (4 * len(tour) + 1)
        return self._slotter.refine(tour, loss)

    def is_slow(self, stop: int, interval: int) -> bool:
        """Whether the agent can follow a stop throughout one of its safe intervals."""
        return self._slotter.is_slow(stop, interval)

    def worst_fit(self, order: list[int]) -> Work[tuple[list[int], float]]:
        """Add to a tour the target that delays it most, and estimate when it then finishes."""
        others = np.setdiff1d(np.arange(len(self._scene.scenario.targets)), order)
        costs = yield from self.rate(order, others)
        return [*order, int(others[costs.argmax()])], float(costs.max())

    def rate(self, order: list[int], others: Ints) -> Work[Floats]:
        """Estimate when a tour would finish with each of the other targets added."""
        tour = np.array([*order, len(self._scene.scenario.targets)], np.int64)
        costs, each = np.empty(len(others)), 0.1 * len(tour) ** 2
        for first in range(0, len(others), size := int(BOUNDS.slice_effort / each)):
            part = slice(first, first + size)
            rate_insertions(self._problem, 0, tour, others[part], costs[part])
            yield 50 + each * len(costs[part])
        return costs

    def is_impossible(self, chosen: list[int], home: bool = True) -> Work[bool]:
        """Whether the chosen targets are proved to have no tour."""
        scenario = self._scene.scenario
        outcome = yield from self.solve(chosen, scenario.horizon + scenario.time_tolerance, home)
        return outcome is not None and outcome.tour is None

    def by_urgency(self, chosen: list[int]) -> list[int]:
        """Sort targets by when they close."""
        return sorted(chosen, key=self._slotter.closing)

    def _obstacles(self) -> Work[Barriers]:
        if self._barriers is None:
            self._barriers = yield from build_barriers(self._scene.scenario, self._scene.agent)
        return self._barriers

    def earliest(self, stop: int) -> Work[float]:
        """Bound when a target could be met if its windows were always open."""
        scene, horizon = self._scene, self._problem.horizon
        intervals = [(0.0, horizon)]
        if not scene.scenario.targets[stop].range:
            intervals = safe_intervals(scene.world, scene.tracks, stop, 0.0, horizon)
        problem = _one_way(with_intervals(self._problem, stop, intervals))
        slots = Slotter(scene.scenario.targets, problem).slots([stop])
        deadline = horizon + scene.scenario.targets[stop].service
        barriers = yield from self._obstacles()
        outcome = yield from search(problem, slots, barriers, deadline, no_timetable())
        if outcome is not None and outcome.tour:
            return outcome.tour[0][1]
        straight = earliest_visit(self._problem, stop)
        return straight if straight > horizon else math.inf


def _one_way(problem: Problem) -> Problem:
    agents = problem.agents.copy()
    agents["open_end"] = True
    return problem._replace(agents=agents)
