"""Where only length counts, each worker follows a Lin-Kernighan search instead of annealing."""

import numpy as np

from planner.model import tolerances
from planner.solvers.continuous.tours.evaluator import Instance
from planner.solvers.continuous.tours.parameters import ANNEALING
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.tours.worker import Worker
from planner.solvers.continuous.vehicles import point
from planner.solvers.continuous.vehicles.interface import model_for
from planner.solvers.tsp.lin_kernighan import ChainedSearch


def is_tsp(instance: Instance) -> bool:
    """Whether one point tours enough fixed targets that have no windows."""
    problem, count = instance.problem, len(instance.problem.stops) - 1
    if len(problem.agents) > 1 or model_for([instance.scenes[0].agent]) is not point:
        return False
    if count < ANNEALING.fewest_for_tsp or problem.stops["top_speed"].any():
        return False
    if not np.array_equal(problem.first[0, : count + 1], np.arange(count + 1)):
        return False
    intervals = problem.intervals[:count]
    until = intervals["end"] + problem.stops["service"][:count]
    return not intervals["begin"].any() and until.min() >= problem.horizon * (1 - tolerances.TIME)


class TspSearches:
    """One search for each worker, begun when that is first stepped."""

    def __init__(self, instance: Instance, warm_start: bool) -> None:
        targets = instance.problem.stops[:-1]
        self._points = np.column_stack([targets["x"], targets["y"]])
        self._agent, self._warm_start = instance.scenes[0].agent, warm_start
        self._searches: dict[Worker, ChainedSearch] = {}

    @property
    def stalled(self) -> bool:
        """Whether further steps are unlikely to help."""
        return bool(self._searches) and all(each.stalled for each in self._searches.values())

    def step(self, worker: Worker) -> None:
        """Do one round of work, and have the worker evaluate any shorter order."""
        if worker not in self._searches:
            order, agent = worker.order[1:-1].copy() if self._warm_start else None, self._agent
            self._searches[worker] = ChainedSearch(
                self._points, agent.start, agent.destination, worker.seeds, order
            )
        search = self._searches[worker]
        if search.step():
            worker.begin([ROUTE_END, *search.order.tolist(), ROUTE_END])
            worker.complete()
