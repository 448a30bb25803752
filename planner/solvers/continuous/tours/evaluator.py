"""The route evaluator: from an order of stops to its true totals, and to the routes of a plan."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from planner.geometry.safe_intervals import service_rows
from planner.kernels.arrays import Floats, Ints
from planner.kernels.records import Table
from planner.model.plan import Route
from planner.solvers.continuous.objective import Totals, combined, is_better
from planner.solvers.continuous.paths.fallback import Fallback
from planner.solvers.continuous.paths.leg import FOUND, OUT_OF_BUDGET, Leg, Waypoint, new_leg_search
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.paths.roadmap import FreeSpace, build_free_space, with_own_intervals
from planner.solvers.continuous.problem import Observation, Problem
from planner.solvers.continuous.steering.tables import Label
from planner.solvers.continuous.tours.delays import Delays, new_delays
from planner.solvers.continuous.tours.evaluation import (
    NEEDS_FALLBACK,
    PAUSED,
    Limits,
    PathOptions,
    evaluate_route,
    new_evaluation,
)
from planner.solvers.continuous.tours.parameters import EVALUATION
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.vehicles.interface import are_points, with_vehicles
from planner.solvers.continuous.vehicles.state import State
from planner.solvers.routes import make_route
from planner.solvers.scene import Scene
from planner.solvers.stop import Stopped, never


class Instance(NamedTuple):
    """What all threads read, and none writes. The lists are by agent."""

    scenes: Sequence[Scene]
    problem: Problem
    spaces: Sequence[FreeSpace]


def build_instance(
    scenes: Sequence[Scene], problem: Problem, checkpoint: Callable[[], None]
) -> Instance:
    """Choose the vehicles. For points, build a roadmap for each radius."""
    scenario = scenes[0].scenario
    if not are_points(scenario):
        return Instance(scenes, with_vehicles(problem, scenario), ())
    by_radius = {scene.agent.radius: scene for scene in scenes}
    spaces = {r: build_free_space(scene, problem, checkpoint) for r, scene in by_radius.items()}
    return Instance(scenes, problem, [spaces[scene.agent.radius] for scene in scenes])


def stops_by_agent(problem: Problem, order: Ints) -> list[Ints]:
    """Split a giant tour. Each agent's end is its last stop."""
    ends, stops = np.flatnonzero(order == ROUTE_END), order.copy()
    stops[ends[1:]] = np.arange(len(problem.stops))[-len(problem.agents) :]
    return [stops[low + 1 : high + 1] for low, high in pairwise(ends)]


class Evaluator(Protocol):
    """What a worker asks of a route evaluator. `RouteEvaluator` says what each member does."""

    problem: Problem
    delays: Delays
    observations: deque[Observation]

    @property
    def work(self) -> int: ...
    @property
    def is_obstructed(self) -> bool: ...
    @property
    def legs_given_up(self) -> int: ...
    def takes_sweeps(self, options: PathOptions) -> bool: ...
    def routes(self, tour: "EvaluatedTour", checkpoint: Callable[[], None], /) -> list[Route]: ...
    def evaluate(
        self,
        order: Ints,
        not_before: Floats,
        options: PathOptions,
        checkpoint: Callable[[], None],
        most_work: float = math.inf,
        latest: float = math.inf,
    ) -> "EvaluatedTour | None": ...


@dataclass(frozen=True, eq=False)
class EvaluatedTour:
    """A tour whose every leg has a path, and all that is needed to find those again."""

    order: Ints
    not_before: Floats
    options: PathOptions
    totals: Totals
    evaluator: Evaluator  # which still has its slowest legs at hand
    chains: Sequence[Table[Label]] = ()  # if it is steered, each agent's states

    def beats(self, rival: "EvaluatedTour | None") -> bool:
        """Whether it is better than a rival, if there is one."""
        return rival is None or is_better(self.totals, rival.totals)


class Unfinished(Exception):
    """An evaluation has used up its work. Another of the same tour goes on from there."""


class RouteEvaluator:
    """Evaluates the tours of points for one thread, and fills its table of delays as it goes.

    Attributes:
        observations: Of its latest sweeps.
    """

    def __init__(self, instance: Instance, interrupt: Callable[[], None] = never) -> None:
        self._scenes, self.problem, spaces = instance
        own = {id(space): with_own_intervals(space) for space in spaces}
        self._spaces = [own[id(space)] for space in spaces]
        self._fallbacks = [Fallback(scene, self.problem, interrupt) for scene in self._scenes]
        diagonal, is_static = self._scenes[0].scenario.diagonal, self._spaces[0].is_static
        self.delays = new_delays(self.problem, diagonal, is_static)
        roadmaps = [space.roadmap for space in self._spaces]
        self._search = new_leg_search(max(roadmaps, key=lambda roadmap: len(roadmap.vertices)))
        self._evaluation, self._fallen_back = new_evaluation(), 0
        self.observations: deque[Observation] = deque(maxlen=EVALUATION.observations_kept)

    @property
    def work(self) -> int:
        """All the work of its leg searches, in units of about 60 ns."""
        return int(self._search.counters.work) + self._fallback_work

    @property
    def _fallback_work(self) -> int:
        return sum(fallback.work for fallback in self._fallbacks)

    @property
    def is_obstructed(self) -> bool:
        """Whether the corner search is often not enough."""
        legs = max(int(self._search.counters.searches), 2 * len(self.problem.stops))
        return self._fallen_back > EVALUATION.obstructed_share * legs

    def takes_sweeps(self, options: PathOptions) -> bool:
        """Whether a changed leg may be slow to find, so that a worker must do the smoothing."""
        return bool(options.effort or options.nudges or self.is_obstructed)

    @property
    def legs_given_up(self) -> int:
        """How many leg searches have run out of budget."""
        return int(self._evaluation.cursor.legs_given_up)

    def evaluate(
        self,
        order: Ints,
        not_before: Floats,
        options: PathOptions,
        checkpoint: Callable[[], None],
        most_work: float = math.inf,
        latest: float = math.inf,
    ) -> EvaluatedTour | None:
        """Find a path for each leg of a tour, or return None. Sweeps are not spent beyond `latest`.

        Raises:
            Unfinished: It has done `most_work`, some of it in sweeps.
        """
        totals, work_limit, swept = [], self.work + most_work, self._fallback_work
        for agent, stops in enumerate(stops_by_agent(self.problem, order)):
            for outcome in self._slices(agent, stops, not_before, options, checkpoint):
                if outcome == PAUSED and self._fallback_work > swept:
                    if self._evaluation.cursor.state.time > latest:
                        return None
                    if self.work > work_limit:
                        raise Unfinished
            if outcome != FOUND:
                return None
            totals.append(self._totals())
        return EvaluatedTour(order.copy(), not_before.copy(), options, combined(totals), self)

    def mean_delay(self, order: Ints, checkpoint: Callable[[], None]) -> float:
        """Follow as much of a tour as can be, and return what obstacles add to a leg."""
        not_before, delay, legs = np.zeros(len(self.problem.stops)), 0.0, 0
        cursor = self._evaluation.cursor
        for agent, stops in enumerate(stops_by_agent(self.problem, order)):
            for _ in self._slices(agent, stops, not_before, PathOptions(may_skip=True), checkpoint):
                pass
            delay, legs = delay + float(cursor.delay), legs + int(cursor.legs)
        return delay / max(legs, 1)

    def routes(
        self, tour: EvaluatedTour, checkpoint: Callable[[], None] = never, nudges: int = 0
    ) -> list[Route]:
        """Return each agent's route, smoothed if that is quick and there is time."""
        routes = []
        for agent, stops in enumerate(stops_by_agent(self.problem, tour.order)):
            options = tour.options._replace(nudges=nudges or EVALUATION.nudges(len(stops)))
            route = None
            if not self.takes_sweeps(tour.options):
                with suppress(Stopped):
                    checkpoint()
                    route = self._trace(agent, stops, tour.not_before, options, checkpoint)
            smoothed = self._totals()
            allowed = tour.totals.finish * (1 + EVALUATION.smoothing_loss)
            if not route or smoothed.skipped or smoothed.finish > allowed:  # a later leg lost by it
                plain = self._trace(agent, stops, tour.not_before, tour.options, never)
                route = plain if not route or is_better(self._totals(), smoothed) else route
            if route is None:
                raise RuntimeError("a leg that had a path has none when it is searched again")
            routes.append(route)
        return routes

    def _trace(
        self,
        agent: int,
        stops: Ints,
        not_before: Floats,
        options: PathOptions,
        checkpoint: Callable[[], None],
    ) -> Route | None:
        scene, cursor = self._scenes[agent], self._evaluation.cursor
        start = [float(self.problem.agents[agent].sets_out), *scene.agent.start]
        scenario, rows, meetings = scene.scenario, [start], []
        for outcome in self._slices(
            agent, stops, not_before, options._replace(trace=True), checkpoint
        ):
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

    def _slices(
        self,
        agent: int,
        stops: Ints,
        not_before: Floats,
        options: PathOptions,
        checkpoint: Callable[[], None],
    ) -> Iterator[int]:
        """Follow a route from its start, and yield the kernel's outcome every few milliseconds."""
        cursor, level = self._evaluation.cursor, max(options.effort - 1, 0)
        cursor.position, cursor.awaited = 0, False
        tables = (self.problem, self._spaces[agent], self._search, self.delays, self._evaluation)
        limits = self._limits(agent, options.effort)
        while True:
            outcome = evaluate_route(*tables, agent, stops, not_before, options, limits)
            if outcome == NEEDS_FALLBACK:
                stop = int(stops[cursor.position])
                self._fall_back(agent, stop, float(not_before[stop]), level, checkpoint)
                continue
            yield outcome
            if outcome != PAUSED:
                return
            checkpoint()

    def _limits(self, agent: int, effort: int) -> Limits:
        scene, level = self._scenes[agent], max(effort - 1, 0)
        has_walls = self._spaces[agent].is_static.any()
        is_hurried = effort == 1 and has_walls
        budget = PATHS.hurried_work if is_hurried else PATHS.first_work * PATHS.work_growth**level
        if effort == 0 and not has_walls:
            # In an open field few legs are hard, and a long tour is better off without a raster.
            budget *= 1 + len(self.problem.stops) // PATHS.stops_per_budget
        slow_delay = PATHS.slow_share * scene.scenario.diagonal / scene.agent.max_speed / 2**level
        tightening = PATHS.tightening_work * PATHS.tightening_growth**level
        return Limits(min(budget, PATHS.most_work), slow_delay, tightening)

    def _fall_back(
        self, agent: int, stop: int, not_before: float, level: int, checkpoint: Callable[[], None]
    ) -> None:
        """Replace the corner search's answer to the leg in hand, if there is a better one."""
        cursor, path = self._evaluation.cursor, self._evaluation.path
        latest = (
            float(path[cursor.waypoints - 1].state.time) if cursor.outcome == FOUND else math.inf
        )
        start = State(*cursor.state.item())  # type: ignore[attr-defined]
        leg = Leg(agent, stop, start, not_before, latest)
        self._fallen_back += int(cursor.outcome != FOUND)
        outcome, events, is_taut, arrivals = self._fallbacks[agent].answer(leg, level, checkpoint)
        if arrivals is not None:
            self.observations.append(Observation(int(cursor.source), start.time, arrivals))
        if outcome == FOUND and events[-1].time < latest and len(events) <= len(path):
            ground = len(self.problem.tracks.first) - 2
            rows = [
                ((*event, 0.0, 0.0), ground, event.x, event.y, event.time, 0) for event in events
            ]
            path[: len(events)] = np.asarray(Waypoint.from_rows(rows))
            if is_taut:
                path["not_before"][: len(events)] = 0.0
            cursor.outcome, cursor.waypoints, cursor.is_taut = FOUND, len(events), is_taut
        elif cursor.outcome != FOUND:
            cursor.outcome = OUT_OF_BUDGET if outcome == FOUND else outcome
