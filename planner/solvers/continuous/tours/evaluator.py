"""The route evaluator: from an order of stops to its true totals, and to the routes of a plan."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.geometry.safe_intervals import service_rows
from planner.kernels.arrays import Floats, Ints
from planner.model.plan import Route
from planner.solvers.continuous.objective import Totals, combined, is_better
from planner.solvers.continuous.paths.leg import FOUND, new_leg_search
from planner.solvers.continuous.paths.roadmap import FreeSpace, build_free_space
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.tours.delays import new_delays
from planner.solvers.continuous.tours.evaluation import (
    PAUSED,
    PathOptions,
    evaluate_route,
    new_evaluation,
)
from planner.solvers.continuous.tours.parameters import EVALUATION
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.vehicles.interface import with_vehicles
from planner.solvers.routes import make_route
from planner.solvers.scene import Scene


class Instance(NamedTuple):
    """What all threads read, and none writes. The lists are by agent."""

    scenes: Sequence[Scene]
    problem: Problem
    spaces: Sequence[FreeSpace]


def build_instance(
    scenes: Sequence[Scene], problem: Problem, checkpoint: Callable[[], None]
) -> Instance:
    """Choose the vehicles, and build a roadmap for each radius."""
    by_radius = {scene.agent.radius: scene for scene in scenes}
    spaces = {r: build_free_space(scene, problem, checkpoint) for r, scene in by_radius.items()}
    agents = [scene.agent for scene in scenes]
    return Instance(scenes, with_vehicles(problem, agents), [spaces[a.radius] for a in agents])


@dataclass(frozen=True, eq=False)
class EvaluatedTour:
    """A tour whose every leg has a path, and all that is needed to find those again."""

    order: Ints
    not_before: Floats
    options: PathOptions
    totals: Totals

    def beats(self, rival: "EvaluatedTour | None") -> bool:
        """Whether it is better than a rival, if there is one."""
        return rival is None or is_better(self.totals, rival.totals)


class RouteEvaluator:
    """Evaluates tours for one thread, and fills its table of delays as it goes."""

    def __init__(self, instance: Instance) -> None:
        self._scenes, self.problem, self._spaces = instance
        diagonal, is_static = self._scenes[0].scenario.diagonal, self._spaces[0].is_static
        self.delays = new_delays(self.problem, diagonal, is_static)
        roadmaps = [space.roadmap for space in self._spaces]
        self._search = new_leg_search(max(roadmaps, key=lambda roadmap: len(roadmap.intervals)))
        self._evaluation = new_evaluation()

    @property
    def work(self) -> int:
        """All the work of its leg searches, in units of about 60 ns."""
        return int(self._search.counters.work)

    @property
    def legs_given_up(self) -> int:
        """How many leg searches have run out of budget."""
        return int(self._evaluation.cursor.legs_given_up)

    def evaluate(
        self, order: Ints, not_before: Floats, options: PathOptions, checkpoint: Callable[[], None]
    ) -> EvaluatedTour | None:
        """Find a path for each leg of a tour, or return None."""
        totals = []
        for agent, stops in enumerate(self._stops_by_agent(order)):
            for outcome in self._slices(agent, stops, not_before, options):
                if outcome == PAUSED:
                    checkpoint()
            if outcome != FOUND:
                return None
            totals.append(self._totals())
        return EvaluatedTour(order.copy(), not_before.copy(), options, combined(totals))

    def mean_delay(self, order: Ints, checkpoint: Callable[[], None]) -> float:
        """Follow as much of a tour as can be, and return what obstacles add to a leg."""
        not_before, delay, legs = np.zeros(len(self.problem.stops)), 0.0, 0
        cursor = self._evaluation.cursor
        for agent, stops in enumerate(self._stops_by_agent(order)):
            for _ in self._slices(agent, stops, not_before, PathOptions(may_skip=True)):
                checkpoint()
            delay, legs = delay + float(cursor.delay), legs + int(cursor.legs)
        return delay / max(legs, 1)

    def routes(self, tour: EvaluatedTour) -> list[Route]:
        """Return each agent's route, smoothed unless that makes a later leg worse."""
        routes = []
        for agent, stops in enumerate(self._stops_by_agent(tour.order)):
            nudges = EVALUATION.route_nudges // len(stops)
            nudges = max(EVALUATION.least_nudges, min(nudges, EVALUATION.most_nudges))
            route = self._trace(agent, stops, tour.not_before, tour.options._replace(nudges=nudges))
            smoothed = self._totals()
            allowed = tour.totals.finish * (1 + EVALUATION.smoothing_loss)
            if not route or smoothed.skipped or smoothed.finish > allowed:
                plain = self._trace(agent, stops, tour.not_before, tour.options)
                route = plain if not route or is_better(self._totals(), smoothed) else route
            if route is None:
                raise RuntimeError("a leg that had a path has none when it is searched again")
            routes.append(route)
        return routes

    def _trace(
        self, agent: int, stops: Ints, not_before: Floats, options: PathOptions
    ) -> Route | None:
        scene, cursor = self._scenes[agent], self._evaluation.cursor
        scenario, rows, meetings = scene.scenario, [[0.0, *scene.agent.start]], []
        for outcome in self._slices(agent, stops, not_before, options._replace(trace=True)):
            if outcome not in (FOUND, PAUSED):
                return None
            for time, x, y, stop in self._evaluation.rows[: cursor.rows].tolist():
                rows.append([time, x, y])
                if 0 <= stop < len(scenario.targets):
                    meetings.append((target := scenario.targets[stop], time))
                    if target.service:
                        rows += service_rows(scenario, scene.world, target, time).tolist()
            cursor.rows = 0
        return make_route(scenario, scene.agent, meetings, rows)

    def _totals(self) -> Totals:
        """Return those of the route that was last followed."""
        cursor = self._evaluation.cursor
        return Totals(float(cursor.skipped), 0.0, float(cursor.state.time), float(cursor.travel))

    def _stops_by_agent(self, order: Ints) -> list[Ints]:
        """Split a giant tour. Each agent's end is its last stop."""
        ends, stops = np.flatnonzero(order == ROUTE_END), order.copy()
        stops[ends[1:]] = len(self._scenes[0].scenario.targets) + np.arange(len(self._scenes))
        return [stops[low + 1 : high + 1] for low, high in pairwise(ends)]

    def _slices(
        self, agent: int, stops: Ints, not_before: Floats, options: PathOptions
    ) -> Iterator[int]:
        """Follow a route from its start, and yield the kernel's outcome every few milliseconds."""
        self._evaluation.cursor.position = 0
        tables = (self.problem, self._spaces[agent], self._search, self.delays, self._evaluation)
        outcome = PAUSED
        while outcome == PAUSED:
            outcome = evaluate_route(*tables, agent, stops, not_before, options)
            yield outcome
