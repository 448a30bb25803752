"""Keeping a fleet apart: by priorities while they cost little, and else by planning it jointly."""

import math
import random
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats
from planner.model import tolerances
from planner.model.plan import Plan, Route
from planner.solvers.continuous.fleet.knots import (
    FREE,
    Knot,
    Trajectory,
    knots_of,
    route_of,
    service,
)
from planner.solvers.continuous.fleet.priorities import are_apart, keep_apart
from planner.solvers.continuous.fleet.sketches import Sketcher, hand_over
from planner.solvers.continuous.fleet.tighten import Tightener
from planner.solvers.continuous.vehicles.interface import are_points
from planner.solvers.routes import finish_time
from planner.solvers.scene import Scene
from planner.verify import verify


class JointParameters(NamedTuple):
    """Tuning numbers of the joint search."""

    cheap: float = 0.01  # priorities that cost more than this share are no longer tried each time
    priority_period: int = 8  # but on tours that are better by that share, and in so many steps
    pauses: int = 16  # of their leg searches, at which priorities give up; it doubles each time
    patience: int = 8  # steps without progress, for each agent and each target
    loss_per_target: float = 1e-3  # a loss of this share of the finish earns one step a round
    most_steps: int = 4  # in a round
    most_steered_steps: float = 0.5  # with limits or ranges, as each is then far slower
    tours_kept: int = 4  # the best ones, whose visits the sketches start from
    sketches: int = 8  # in a step, which tightens the best of them
    enough: int = 3  # or so many, if one is expected to beat the best routes
    restart_period: int = 3  # steps without progress, after which sketches start afresh
    most_attempts: int = 24  # at sketches, in a step
    handover_rate: float = 0.3  # of steps, which move visits in the best plan to other agents
    own_rate: float = 0.4  # of sketches, which start from the best plan's visits


JOINT = JointParameters()


class _OutOfPauses(Exception):
    """Unwinds prioritised planning that would keep the joint search waiting."""


class FleetSearch:
    """Turns routes that ignore each other into plans.

    Attributes:
        best: The best routes that keep apart.
    """

    def __init__(self, scenes: Sequence[Scene], seed: int, checkpoint: Callable[[], None]) -> None:
        self.best: list[Route] | None = None
        self._scenes, self._scenario, self._checkpoint = scenes, scenes[0].scenario, checkpoint
        self._random = random.Random(seed)
        self._sketcher = Sketcher(scenes, self._random, checkpoint)
        self._tours: list[Sequence[Route]] = []  # the best of those whose agents collide
        self._slack: list[Sequence[Route]] = []  # routes that have yet to be tightened
        self._not_before: Floats = np.empty(0)  # of the best tour
        self._by_priorities = math.inf  # the best finish that they gave
        self._priorities_are_cheap, self._credit = True, 0.0
        self._tried: set[float] = set()  # the expected finishes of sketches, which tell them apart
        self._pauses = JOINT.pauses + len(self._scenario.targets)
        self._steps = self._idle_steps = 0

    @property
    def finish(self) -> float:
        """When the best routes finish; inf if there are none."""
        return finish_time(self.best) if self.best else math.inf

    @property
    def has_work(self) -> bool:
        """Whether giving way costs time that further steps may save."""
        patience = JOINT.patience * (len(self._scenes) + len(self._scenario.targets))
        return self._loss > tolerances.OPTIMALITY_GAP and self._idle_steps < patience

    def steps_due(self) -> int:
        """Return how many steps to take after a round: the more giving way costs, the more."""
        earned = self._loss / JOINT.loss_per_target / (1 + len(self._scenario.targets))
        most = JOINT.most_steps if are_points(self._scenario) else JOINT.most_steered_steps
        steps, self._credit = divmod(self._credit + min(earned, most), 1)
        return int(steps)

    def separate(self, routes: Sequence[Route], not_before: Floats) -> list[Route] | None:
        """Return a tour's routes kept apart, if that is quick. Later steps may do better."""
        if are_apart(self._scenario, routes):
            return self._keep(list(routes))
        before, found = finish_time(self._tours[0]) if self._tours else math.inf, None
        self._tours = sorted([routes, *self._tours], key=finish_time)[: JOINT.tours_kept]
        if is_best := routes is self._tours[0]:
            self._slack, self._not_before = [routes], not_before
        if self._priorities_are_cheap or finish_time(routes) < before * (1 - JOINT.cheap):
            found = self._prioritise(routes, not_before, 0)
        if is_best and finish_time(routes) < before * (1 - tolerances.OPTIMALITY_GAP):
            self._idle_steps = 0
        return found

    def step(self) -> None:
        """Make one attempt at better routes."""
        self._steps += 1
        self._idle_steps += 1
        leader, phase = divmod(self._steps, JOINT.priority_period)
        if not are_points(self._scenario):  # sketches and tightening know no limits or ranges
            self._prioritise(self._random.choice(self._tours), self._not_before, self._steps)
        elif phase == 0 and self.finish >= self._by_priorities * (1 - JOINT.cheap):
            self._prioritise(self._tours[0], self._not_before, leader)
        elif self._slack and phase % 2:
            self._tighten(self._knots(self._slack.pop()))
        elif self.best and self._random.random() < JOINT.handover_rate:
            self._tighten(self._handed_over(self._knots(self.best)) or self._best_sketch())
        else:
            self._tighten(self._best_sketch())

    @cached_property
    def _tightener(self) -> Tightener:
        return Tightener(self._scenes, self._checkpoint)

    @property
    def _loss(self) -> float:
        """The share by which the best routes are later than the best tour."""
        return self.finish / finish_time(self._tours[0]) - 1 if self._tours else 0.0

    def _knots(self, routes: Sequence[Route]) -> list[Trajectory]:
        return [knots_of(scene, route) for scene, route in zip(self._scenes, routes, strict=True)]

    def _prioritise(
        self, routes: Sequence[Route], not_before: Floats, leader: int
    ) -> list[Route] | None:
        pauses = count(1)

        def on_pause() -> None:
            self._checkpoint()
            if next(pauses) > self._pauses:
                raise _OutOfPauses

        try:
            found = keep_apart(
                self._scenario, routes, not_before, self._checkpoint, leader, on_pause
            )
        except _OutOfPauses:
            found, self._pauses = None, 2 * self._pauses
        finish = finish_time(found) if found else math.inf
        self._priorities_are_cheap = finish <= finish_time(routes) * (1 + JOINT.cheap)
        if found and finish < self._by_priorities:
            self._by_priorities = finish
            self._slack.append(found)
        return found and self._keep(found)

    def _best_sketch(self) -> list[Trajectory] | None:
        """Draw sketches until one is expected to beat the best routes, or there are enough."""
        if self._idle_steps % JOINT.restart_period == 0:
            self._sketcher.restart()
        found: dict[float, list[Trajectory]] = {}
        tours, own = (
            [self._knots(each) for each in self._tours],
            self.best and self._knots(self.best),
        )
        for _ in range(JOINT.most_attempts):
            like = (
                own
                if own and self._random.random() < JOINT.own_rate
                else self._random.choice(tours)
            )
            sketch = self._sketcher.sketch(like, self.finish)
            if sketch and sketch.expected not in self._tried:
                found[sketch.expected] = sketch.fleet
                if len(found) >= (JOINT.enough if min(found) < self.finish else JOINT.sketches):
                    break
        if not found:
            return None
        self._tried.add(min(found))
        return found[min(found)]

    def _handed_over(self, fleet: list[Trajectory]) -> list[Trajectory] | None:
        """Give some visits of an agent that finishes late to others that pass by."""
        agent = max(
            range(len(fleet)),
            key=lambda a: fleet[a][-1].time * (1 + JOINT.cheap * self._random.random()),
        )
        others, knots = dict(enumerate(fleet)), fleet[agent]
        del others[agent]
        visits = [
            i
            for i, k in enumerate(knots[:-1])
            if k.target != FREE and not service(self._scenes[agent], k)
        ]
        moved = False
        for index in self._random.sample(
            visits, self._random.randint(min(len(visits), 1), len(visits))
        ):
            if hand_over(self._scenes, others, knots[index].target):
                knots[index], moved = Knot(*knots[index][:3]), True
        return [others.get(a, knots) for a in range(len(fleet))] if moved else None

    def _tighten(self, rough: list[Trajectory] | None) -> None:
        to_beat = self.finish * (1 - tolerances.OPTIMALITY_GAP / 2)
        if rough and (fleet := self._tightener.tighten(rough, to_beat)):
            routes = list(map(route_of, self._scenes, fleet))
            # A penalty method promises nothing: it may stop short, or step over an obstacle.
            if not verify(
                self._scenario, Plan(routes=tuple(routes), finish_time=finish_time(routes))
            ):
                self._keep(routes)

    def _keep(self, routes: list[Route]) -> list[Route]:
        if finish_time(routes) < self.finish * (1 - tolerances.OPTIMALITY_GAP):
            self._idle_steps = 0
        if finish_time(routes) <= self.finish:
            self.best = routes
        return routes
