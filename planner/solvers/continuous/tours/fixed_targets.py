"""Where only length counts, each worker follows a search on plain distances, and does not anneal.

That is Lin-Kernighan for one agent, and the min-max search for a fleet. For one agent with limits
or among ranges, it is the search through discs.
"""

import math
from typing import cast

import numpy as np

from planner.geometry.dubins import Pose
from planner.model import tolerances
from planner.solvers.continuous.steering.chains import aimed_chain
from planner.solvers.continuous.steering.tables import START
from planner.solvers.continuous.tours.evaluator import Instance
from planner.solvers.continuous.tours.parameters import ANNEALING
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.tours.steered_worker import SteeredWorker
from planner.solvers.continuous.tours.worker import Worker
from planner.solvers.continuous.vehicles.interface import are_points
from planner.solvers.tsp.lin_kernighan import ChainedSearch
from planner.solvers.tsp.min_max import MinMaxSearch, Traveller
from planner.solvers.tsp.neighbourhoods.search import NeighbourhoodSearch

_Search = ChainedSearch | MinMaxSearch | NeighbourhoodSearch


def is_tsp(instance: Instance) -> bool:
    """Whether points, or any one agent, tour enough fixed targets that have no windows."""
    problem, agents = instance.problem, [scene.agent for scene in instance.scenes]
    count = len(problem.stops) - len(agents)
    fewest = ANNEALING.fewest_for_tsp
    if not are_points(instance.scenes[0].scenario):
        fewest = ANNEALING.fewest_for_discs if len(agents) == 1 else count + 1
    if count < fewest or problem.stops["top_speed"].any():
        return False
    if (np.diff(problem.first[:, : count + 1]) != 1).any():
        return False
    intervals = problem.intervals[problem.first[:, :count]]
    until = intervals["end"] + problem.stops["service"][:count]
    return not intervals["begin"].any() and until.min() >= problem.horizon * (1 - tolerances.TIME)


class TspSearches:
    """One search for each worker, begun when that is first stepped.

    Attributes:
        rounds: How many they may have. They know no obstacles or collisions, and so with those
            they only give the annealing a start.
    """

    def __init__(self, instance: Instance, warm_start: bool) -> None:
        agents = [scene.agent for scene in instance.scenes]
        targets = instance.problem.stops[: -len(agents)]
        self._points = np.column_stack([targets["x"], targets["y"]])
        self._services, self._warm_start = targets["service"], warm_start
        self._agents = [Traveller(each.start, each.destination, each.max_speed) for each in agents]
        self._searches: dict[Worker, _Search] = {}
        self._scenario = scenario = instance.scenes[0].scenario
        may_collide = len(agents) > 1 and any(agent.radius for agent in agents)
        is_timed = agents[0].max_acceleration or any(target.service for target in scenario.targets)
        is_start = may_collide or scenario.obstacles or (is_timed and not are_points(scenario))
        self.rounds = ANNEALING.tsp_rounds(len(targets)) if is_start else math.inf

    @property
    def stalled(self) -> bool:
        """Whether further steps, of these searches or of the annealing, are unlikely to help."""
        return self.rounds == math.inf and self._have_stalled and are_points(self._scenario)

    @property
    def _have_stalled(self) -> bool:
        return bool(self._searches) and all(search.stalled for search in self._searches.values())

    def is_over(self, rounds: int) -> bool:
        """Whether the annealing should take over. Steering knows more ways than the shortest."""
        return rounds > self.rounds or (self._have_stalled and not are_points(self._scenario))

    def step(self, worker: Worker, rounds: int, budget_used: float) -> None:
        """Do one round of work after so many, and have the worker evaluate any better order."""
        if worker not in self._searches:
            self._searches[worker] = self._begin(worker)
        search = self._searches[worker]
        if isinstance(search, NeighbourhoodSearch):
            if search.step(max(budget_used, rounds / self.rounds)):
                self._follow(cast(SteeredWorker, worker), search)
            return
        if isinstance(search, ChainedSearch):
            routes = [search.order] if search.step() else []
        else:
            routes = search.routes if search.step(max(budget_used, rounds / self.rounds)) else []
        if routes:
            order = [stop for route in routes for stop in (*route.tolist(), ROUTE_END)]
            worker.begin([ROUTE_END, *order])
            worker.complete()

    def _follow(self, worker: SteeredWorker, search: NeighbourhoodSearch) -> None:
        agent, order, poses = self._scenario.agents[0], search.order, search.poses.copy()
        poses[1:-1, :2] -= self._points[order]
        poses[-1, :2] = 0.0
        stops = [START, *order.tolist(), len(order)]
        chain = aimed_chain(stops, poses[:, :2], poses[:, 2], agent.max_speed)
        if self.rounds < math.inf or not worker.best:
            worker.follow(chain, is_exact=self.rounds == math.inf)
        elif search.length / agent.max_speed < worker.best.totals.finish:
            worker.follow(chain, is_exact=True)

    def _begin(self, worker: Worker) -> _Search:
        ends = np.flatnonzero(worker.order == ROUTE_END)
        routes = [part[1:] for part in np.split(worker.order, ends)[1:-1]]
        if len(routes) > 1:
            return MinMaxSearch(self._points, self._services, self._agents, worker.seeds, routes)
        agent, order = self._agents[0], routes[0] if self._warm_start else None
        if are_points(scenario := self._scenario):
            return ChainedSearch(self._points, agent.start, agent.end, worker.seeds, order)
        vehicle, ranges = worker.evaluator.problem.agents[0], [t.range for t in scenario.targets]
        start = Pose(*agent.start, float(vehicle.heading))
        end = agent.end and Pose(*agent.end, float(vehicle.end_heading))
        discs, radius = np.column_stack([self._points, ranges]), float(vehicle.turn_radius)
        return NeighbourhoodSearch(
            discs, start, end, radius, scenario.workspace, worker.seeds, order
        )
