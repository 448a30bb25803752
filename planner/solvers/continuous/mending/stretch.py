"""Planning part of a route again, as a small scenario that leaves the rest of it as it is."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, cast

import numpy as np

from planner.geometry.world import obstacles_within
from planner.kernels.arrays import Floats
from planner.model.ids import free_id
from planner.model.plan import Route, Visit
from planner.model.scenario import Scenario, Target
from planner.solvers.continuous.mending.parameters import MENDING
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.tours.evaluator import RouteEvaluator, build_instance
from planner.solvers.continuous.tours.parameters import ANNEALING, EVALUATION
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.tours.worker import Worker
from planner.solvers.scene import scene_of


class Stretch(NamedTuple):
    """A route's visits from `first` to before `last`, and the legs to and from them."""

    route: Route
    first: int
    last: int

    @property
    def before(self) -> Visit | None:
        """The visit that it sets out from, or None for the agent's start."""
        return self.route.visits[self.first - 1] if self.first else None

    @property
    def after(self) -> Visit | None:
        """The visit at which it rejoins the route, or None for the agent's end."""
        return self.route.visits[self.last] if self.last < len(self.route.visits) else None


class StretchPlanner:
    """Plans stretches of one scenario's routes."""

    def __init__(self, scenario: Scenario, seed: int, checkpoint: Callable[[], None]) -> None:
        self._scenario, self._seed, self._checkpoint = scenario, seed, checkpoint
        self._targets = {target.id: target for target in scenario.targets}

    def replan(self, stretch: Stretch, extra: Iterable[Target]) -> Route | None:
        """Return the route with the stretch planned anew to meet `extra` too, if that is easy."""
        route, before, after = stretch.route, stretch.before, stretch.after
        begin = before.time + self._targets[before.target].service if before else 0.0
        end = after.time if after else self._scenario.horizon
        kept = [self._targets[visit.target] for visit in route.visits[stretch.first : stretch.last]]
        if after:  # a target at rest, to be met at just that time
            name = free_id("rejoin", self._targets)
            place = route.motion.place(end)
            kept.append(Target(id=name, path=((0.0, *place),), windows=((end, end),)))
        small = self._small_scenario(stretch, begin, end, [*kept, *extra])
        if small is None or (new := self._solve(small, begin, len(kept))) is None:
            return None
        visits = [visit for visit in new.visits if visit.target in self._targets]
        return route.replace(
            visits=[*route.visits[: stretch.first], *visits, *route.visits[stretch.last :]],
            trajectory=[
                *(row for row in route.trajectory if before and row[0] < begin),
                *new.trajectory,
                *(row for row in route.trajectory if after and row[0] > end),
            ],
        )

    def _small_scenario(
        self, stretch: Stretch, begin: float, end: float, targets: list[Target]
    ) -> Scenario | None:
        scenario, route = self._scenario, stretch.route
        agent = next(agent for agent in scenario.agents if agent.id == route.agent)
        start = route.motion.place(begin) if stretch.before else agent.start
        if end <= begin or not scenario.contains(start):
            return None
        agent = agent.replace(start=start, end=None if stretch.after else agent.destination)
        places = [start, agent.destination or start]
        for target in targets:
            for opens, closes in target.open_spans(end):
                times = (
                    np.linspace(max(opens, begin), closes, 3).tolist() if closes >= begin else []
                )
                places += [target.motion.place(time) for time in times]
        low, high = _box_round(np.array(places), agent.radius)
        near = obstacles_within(scenario, (begin, *low), (end, *high))
        return scenario.replace(horizon=end, agents=[agent], targets=targets, obstacles=near)

    def _solve(self, small: Scenario, begin: float, ordered: int) -> Route | None:
        """Take the first valid tour, beginning with the first so many targets in their order."""
        checkpoint = self._checkpoint
        scene = scene_of(small, small.agents[0], checkpoint, since=begin)
        if not all(each and each[-1][1] >= begin for each in scene.visit_intervals):
            return None
        instance = build_instance([scene], build_problem([scene]), checkpoint)
        instance.problem.agents["sets_out"] = begin
        worker = Worker(instance, (self._seed,), False, checkpoint)
        worker.begin([ROUTE_END, *range(ordered), ROUTE_END])
        for _ in range(2 + len(small.targets) // MENDING.visits_per_slice):
            checkpoint()
            worker.step(0.0, ANNEALING.slice_work)
            if worker.best:
                evaluator = cast(RouteEvaluator, worker.evaluator)
                return evaluator.routes(worker.best, checkpoint, EVALUATION.least_nudges)[0]
        return None


def _box_round(places: Floats, radius: float) -> tuple[list[float], list[float]]:
    low, high = places.min(axis=0), places.max(axis=0)
    margin = radius + MENDING.margin * (high - low).max()
    return (low - margin).tolist(), (high + margin).tolist()
