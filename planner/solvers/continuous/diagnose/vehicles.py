"""What limits and ranges prove about each agent and each single target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from planner.geometry.safe_intervals import TimeRange
from planner.model.scenario import VEHICLE_KEYS, Agent, Scenario
from planner.solvers.continuous.bounds.legs import lone_trips
from planner.solvers.continuous.bounds.limits.parameters import LIMITS, Bisection
from planner.solvers.continuous.bounds.limits.services import servable
from planner.solvers.continuous.bounds.limits.trips import Trips
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.diagnose.limit_reasons import (
    cannot_serve,
    too_late,
    too_slow,
)
from planner.solvers.continuous.diagnose.reasons import Failure, out_of_reach, out_of_time
from planner.solvers.continuous.diagnose.traps import FreeSpace, free_space
from planner.solvers.continuous.problem import Problem
from planner.solvers.scene import Scene

_NEED_A_TURN_RADIUS = ("min_speed", "heading", "end_heading")


class LimitSearch:
    """Cuts from each safe interval the times at which the vehicle cannot begin a visit.

    Attributes:
        scenes: With those intervals. Every valid plan keeps to them.
        bound: No valid plan finishes earlier.
    """

    def __init__(self, scenes: list[Scene], problem: Problem) -> None:
        self.scenes = [replace(each, visit_intervals=list(each.visit_intervals)) for each in scenes]
        self.bound, self._given = 0.0, scenes
        self._scenario, self._problem = scenes[0].scenario, problem
        self._latest = self._scenario.horizon + self._scenario.time_tolerance

    def work(self, has_plan: Callable[[], bool]) -> Work[Failure | None]:
        """Return why there is no plan, if one agent or one target shows that."""
        spaces: list[FreeSpace | None] = []
        for scene in self.scenes:
            spaces.append(space := None if has_plan() else (yield from free_space(scene)))
            if failure := (space and space.bars_end()) or (yield from self._go_direct(scene)):
                return failure
        finishes = {}
        for index in self._chosen():
            if failure := (yield from self._trim(index, [] if has_plan() else spaces)):
                return failure
            finishes[index] = yield from self._bound_trip(index, LIMITS.rough_trip)
        for index in sorted(finishes, key=lambda each: -finishes[each])[: LIMITS.close_trips]:
            finish = yield from self._bound_trip(index, LIMITS.close_trip)
            if finish > self._latest:
                return (yield from self._blame_trip(index))
            self.bound = max(self.bound, finish)
        return None

    def _chosen(self) -> list[int]:
        """If there are many targets, choose those that could come first, and the farthest."""
        visits, finishes = np.empty((2, len(self._scenario.targets)))
        lone_trips(self._problem, visits, finishes)
        half = max(LIMITS.most_targets // len(self.scenes) // 2, 1)
        soonest = np.argsort(visits, kind="stable")[:half]
        others = [index for index in np.argsort(-finishes, kind="stable") if index not in soonest]
        return sorted(map(int, [*soonest, *others[:half]]))

    def _go_direct(self, scene: Scene) -> Work[Failure | None]:
        scenario, agent = self._scenario, scene.agent
        finish = yield from _direct(scenario, agent)
        if finish <= self._latest:
            self.bound = max(self.bound, finish)
            return None
        if keys := (yield from _to_blame(agent, partial(_direct, scenario), self._latest)):
            return too_slow(scenario, agent, [], keys, finish)
        return out_of_time(scenario, [], scenario.agents.index(agent))

    def _trim(self, index: int, spaces: list[FreeSpace | None]) -> Work[Failure | None]:
        """Trim a target's intervals for each agent, and say why if none has any left."""
        failures = []
        for number, scene in enumerate(self.scenes):
            if scene.visit_intervals[index]:
                space = spaces[number] if spaces else None
                failure = (yield from space.bars(index)) if space else None
                if failure := failure or (yield from self._trim_for(scene, index)):
                    scene.visit_intervals[index] = []
                    failures.append(failure)
        if not failures or any(scene.visit_intervals[index] for scene in self.scenes):
            return None
        return self._for_all(failures[0], index)

    def _trim_for(self, scene: Scene, index: int) -> Work[Failure | None]:
        scenario, agent, intervals = self._scenario, scene.agent, scene.visit_intervals[index]
        target = scenario.targets[index]
        if target.service and (target.range or not agent.is_point):
            yield LIMITS.service_effort * len(intervals)
            intervals, keys = servable(scenario, agent, target, intervals)
            if not intervals:
                return cannot_serve(scenario, agent, target, keys)
        if target.range or not agent.is_point:
            first = yield from Trips(scenario, agent).first_visit(target, intervals)
            if first == math.inf:
                return (yield from self._blame_visit(scene, index, intervals))
            intervals = [(max(begin, first), end) for begin, end in intervals if first <= end]
        scene.visit_intervals[index] = intervals
        return None

    def _blame_visit(self, scene: Scene, index: int, intervals: list[TimeRange]) -> Work[Failure]:
        """Say why a target is out of reach in these intervals, in which it could be served."""
        scenario, agent, target = self._scenario, scene.agent, self._scenario.targets[index]

        def first_visit(vehicle: Agent, times: list[TimeRange] = intervals) -> Work[float]:
            return Trips(scenario, vehicle).first_visit(target, times)

        always = [(0.0, scenario.horizon)]
        if keys := (yield from _to_blame(agent, first_visit, self._latest)):
            earliest = yield from first_visit(agent, always)
            return too_late(scenario, agent, target, keys, earliest)
        if (yield from first_visit(agent, scene.visit_intervals[index])) < math.inf:
            _, keys = servable(scenario, agent, target, scene.visit_intervals[index])
            return cannot_serve(scenario, agent, target, keys)
        earliest = yield from first_visit(without_limits(agent, VEHICLE_KEYS), always)
        return out_of_reach(scenario, index, earliest)

    def _trip(self, index: int, search: Bisection, scene: Scene, agent: Agent) -> Work[float]:
        target, intervals = self._scenario.targets[index], scene.visit_intervals[index]
        return Trips(self._scenario, agent).finish(target, intervals, search)

    def _bound_trip(self, index: int, search: Bisection) -> Work[float]:
        finish = math.inf
        for scene in self.scenes:
            finish = min(finish, (yield from self._trip(index, search, scene, scene.agent)))
        return finish

    def _blame_trip(self, index: int) -> Work[Failure]:
        scenario = self._scenario
        for scene, given in zip(self.scenes, self._given, strict=True):
            trip = partial(self._trip, index, LIMITS.close_trip, given)
            finish = yield from self._trip(index, LIMITS.close_trip, scene, scene.agent)
            if finish < math.inf and (
                keys := (yield from _to_blame(scene.agent, trip, self._latest))
            ):
                names = [scenario.targets[index].id]
                return self._for_all(too_slow(scenario, scene.agent, names, keys, finish), index)
        return out_of_time(scenario, [index])

    def _for_all(self, failure: Failure, index: int) -> Failure:
        """Extend one agent's reason to the fleet."""
        if len(self.scenes) == 1:
            return failure
        name = self._scenario.targets[index].id
        return f"No agent can meet {name}. {failure[0]}", list(dict.fromkeys([name, *failure[1]]))


def _direct(scenario: Scenario, agent: Agent) -> Work[float]:
    yield LIMITS.round_effort
    return Trips(scenario, agent).direct()


def _to_blame(
    agent: Agent, bound: Callable[[Agent], Work[float]], latest: float
) -> Work[list[str]]:
    """Return the limits without any one of which a bound is in time, or else all if they are."""
    keys, blamed = agent.limits, []
    for key in keys:
        if (yield from bound(without_limits(agent, [key]))) <= latest:
            blamed.append(key)
    if not blamed and keys and (yield from bound(without_limits(agent, keys))) <= latest:
        return keys
    return blamed


def without_limits(agent: Agent, keys: Sequence[str]) -> Agent:
    """Return an agent without some limits, and without those that need them."""
    keys = [*keys, *_NEED_A_TURN_RADIUS] if "turn_radius" in keys else keys
    return agent.replace(**{key: Agent.model_fields[key].default for key in keys})
