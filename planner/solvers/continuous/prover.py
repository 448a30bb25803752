"""What is proved about a scenario: a lower bound, or why there is no plan."""

import math
from collections.abc import Callable
from functools import partial

from planner.solvers.continuous.bounds.exact import Outcome
from planner.solvers.continuous.bounds.obstructed import ObstructedRelaxation
from planner.solvers.continuous.bounds.parameters import BOUNDS
from planner.solvers.continuous.bounds.search import BoundSearch, NoTour
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.diagnose.conflicts import blame
from planner.solvers.continuous.diagnose.enclosure import find_enclosure
from planner.solvers.continuous.diagnose.reasons import Failure
from planner.solvers.continuous.problem import Problem
from planner.solvers.scene import Scene
from planner.solvers.stop import never


class Prover:
    """Works a little at a time, beside the search for tours.

    Attributes:
        bounds: Holds the bound, and a tour that may be worth a try.
        failure: The reason and the ids to blame, once it is proved that there is no plan.
        hint_level: The level of raster on which that tour is worth evaluating.
    """

    def __init__(
        self, scenes: list[Scene], problem: Problem, interrupt: Callable[[], None] = never
    ) -> None:
        self.bounds = BoundSearch(scenes, problem)
        self.failure: Failure | None = None
        self.hint_level = 0
        self._scenes, self._work, self._done = scenes, self._prove(), False
        self._obstructed: ObstructedRelaxation | None = None
        if len(scenes) == 1 and scenes[0].scenario.obstacles:
            self._obstructed = ObstructedRelaxation(scenes[0], problem, interrupt)

    def has_work(self, best: float) -> bool:
        """Whether a step could prove more, given the best finish time so far or infinity."""
        return not self._done or best != self.bounds.best

    def step(self, best: float) -> None:
        """Work for a round."""
        bounds = self.bounds
        bounds.best, until = best, bounds.spent + BOUNDS.round_effort
        if self._done and bounds.worth_retrying:
            self._work = self._bound()
        self._done = True
        for effort in () if bounds.closed else self._work:
            bounds.spent += effort
            if bounds.spent >= until:
                self._done = False
                return

    def _prove(self) -> Work[None]:
        if self.bounds.best == math.inf:
            self.failure = yield from find_enclosure(self._scenes)
        if not self.failure:
            yield from self._bound()
        if proof := self.bounds.infeasibility:
            yield from blame(self._scenes[0].scenario, proof, self._record)

    def _bound(self) -> Work[None]:
        bounds = self.bounds
        yield from bounds.work()
        if self._obstructed and not (bounds.closed or bounds.infeasibility):
            hear = partial(self._hear, self._obstructed)
            yield from self._obstructed.work(lambda: bounds.deadline, hear)

    def _hear(self, source: ObstructedRelaxation, outcome: Outcome) -> None:
        bounds, scenario = self.bounds, self._scenes[0].scenario
        bounds.bound = max(bounds.bound, outcome.finish)
        bounds.hint, self.hint_level = outcome.tour, source.level
        if outcome.tour is None and bounds.best == math.inf:
            bounds.infeasibility = NoTour(source.relaxation, list(range(len(scenario.targets))))

    def _record(self, failure: Failure) -> None:
        self.failure = failure
