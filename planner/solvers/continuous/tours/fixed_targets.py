"""Where only length counts, each worker follows a search on plain distances, and does not anneal.

That is Lin-Kernighan for one agent, and the min-max search for a fleet.
"""

import math

import numpy as np

from planner.model import tolerances
from planner.solvers.continuous.tours.evaluator import Instance
from planner.solvers.continuous.tours.parameters import ANNEALING
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.tours.worker import Worker
from planner.solvers.continuous.vehicles.interface import are_points
from planner.solvers.tsp.lin_kernighan import ChainedSearch
from planner.solvers.tsp.min_max import MinMaxSearch, Traveller


def is_tsp(instance: Instance) -> bool:
    """Whether points tour enough fixed targets that have no windows."""
    problem, agents = instance.problem, [scene.agent for scene in instance.scenes]
    count = len(problem.stops) - len(agents)
    if not are_points(instance.scenes[0].scenario):
        return False
    if count < ANNEALING.fewest_for_tsp or problem.stops["top_speed"].any():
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
        self._searches: dict[Worker, ChainedSearch | MinMaxSearch] = {}
        may_collide = len(agents) > 1 and any(agent.radius for agent in agents)
        is_start = may_collide or instance.scenes[0].scenario.obstacles
        self.rounds = ANNEALING.tsp_rounds(len(targets)) if is_start else math.inf

    @property
    def stalled(self) -> bool:
        """Whether further steps, of these searches or of the annealing, are unlikely to help."""
        searches = self._searches.values()
        return self.rounds == math.inf and bool(searches) and all(s.stalled for s in searches)

    def step(self, worker: Worker, rounds: int, budget_used: float) -> None:
        """Do one round of work after so many, and have the worker evaluate any better order."""
        if worker not in self._searches:
            self._searches[worker] = self._begin(worker)
        search = self._searches[worker]
        if isinstance(search, ChainedSearch):
            routes = [search.order] if search.step() else []
        else:
            routes = search.routes if search.step(max(budget_used, rounds / self.rounds)) else []
        if routes:
            order = [stop for route in routes for stop in (*route.tolist(), ROUTE_END)]
            worker.begin([ROUTE_END, *order])
            worker.complete()

    def _begin(self, worker: Worker) -> ChainedSearch | MinMaxSearch:
        ends = np.flatnonzero(worker.order == ROUTE_END)
        routes = [part[1:] for part in np.split(worker.order, ends)[1:-1]]
        if len(routes) > 1:
            return MinMaxSearch(self._points, self._services, self._agents, worker.seeds, routes)
        agent, order = self._agents[0], routes[0] if self._warm_start else None
        return ChainedSearch(self._points, agent.start, agent.end, worker.seeds, order)
