"""Turning an order of stops into flights and routes."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planner.geometry.meetings import ride
from planner.kernels.arrays import Floats, Ints
from planner.model.plan import Route
from planner.solvers.continuous.anchors import build_anchors
from planner.solvers.continuous.anneal import TIE_BREAK
from planner.solvers.continuous.delays import LEAST, LONG_SLOT, SLOT, UNSEEN, Delays, new_delays
from planner.solvers.continuous.detours import WORK, new_search
from planner.solvers.continuous.flight import (
    DELAY,
    FAILED,
    LEFT_OUT,
    PAUSED,
    PLACE,
    ROWS,
    SOURCE,
    TRAVEL,
    Airspace,
    Manner,
    fly,
    new_flight,
)
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.tour import BREAK
from planner.solvers.routes import make_route
from planner.solvers.scene import Scene

_CAUTION = 1.5


@dataclass(frozen=True, eq=False)
class Flown:
    """A tour that can be flown, and how."""

    order: Ints
    since: Floats
    manner: Manner
    left_out: int
    finish: float
    travel: float

    @property
    def score(self) -> tuple[int, float]:
        """Lower is better."""
        return self.left_out, self.finish + TIE_BREAK * self.travel


def build_airspace(scene: Scene, problem: Problem, checkpoint: Callable[[], None]) -> Airspace:
    """Prepare the obstacles for one agent's flights."""
    horizon = scene.scenario.horizon
    fixed = [
        not np.ptp(o.motion.points, axis=0).any() and o.exists_at(horizon / 100)
        and o.exists_at(horizon * 0.99)
        for o in scene.scenario.obstacles
    ]  # fmt: skip
    return Airspace(scene.world, build_anchors(scene, problem, checkpoint), np.array(fixed, bool))


def _leg_time(scenes: Sequence[Scene], problem: Problem) -> float:
    """Guess how long a leg takes, from how the stops are spread."""
    spread = min(float(np.hypot(*problem.stops[:, :2].std(axis=0))), scenes[0].scenario.diagonal)
    length = max(2 * spread / math.sqrt(len(problem.stops)), scenes[0].scenario.diagonal / 500)
    return max(length / scenes[0].agent.max_speed, 1e-6 * problem.horizon)


class Pilot:
    """Flies tours for one thread, and fills its table of delays as it goes."""

    def __init__(
        self, scenes: Sequence[Scene], problem: Problem, airspaces: Sequence[Airspace]
    ) -> None:
        self.scenes, self.problem, self._airspaces = scenes, problem, airspaces
        size = min(100 * len(problem.stops) ** 2, 60_000) if len(airspaces[0].fixed) else 0
        self.delays: Delays = new_delays(size)
        self.delays.scales[LONG_SLOT] = airspaces[0].fixed.any()
        self.delays.scales[SLOT] = slot = _leg_time(scenes, problem) / 2
        self.delays.scales[LONG_SLOT] *= 12 * slot
        self._search = new_search(max((a.anchors for a in airspaces), key=lambda a: len(a.spans)))
        self._flight = new_flight()

    @property
    def work(self) -> int:
        """All the work done so far, in units of about 60 ns."""
        return int(self._search.counts[WORK])

    def fly(
        self, order: Ints, since: Floats, manner: Manner, checkpoint: Callable[[], None]
    ) -> Flown | None:
        """Fly a tour, or return None if some leg cannot be flown."""
        finish, travel, left_out, status = 0.0, 0.0, 0, self._flight.status[0]
        for agent, stops in enumerate(self.shares(order)):
            for outcome in self._slices(agent, stops, since, manner):
                if outcome == PAUSED:
                    checkpoint()
            if outcome == FAILED:
                return None
            finish, travel = max(finish, float(status[0])), travel + float(status[TRAVEL])
            left_out += int(status[LEFT_OUT])
        return Flown(order.copy(), since.copy(), manner, left_out, finish, travel)

    def typical_delay(self, order: Ints, checkpoint: Callable[[], None]) -> float:
        """Fly what can be flown of a tour, and return a delay for each leg that should be ample."""
        since, totals = np.zeros(len(self.problem.stops)), np.zeros(DELAY + 1)
        for agent, stops in enumerate(self.shares(order)):
            for _ in self._slices(agent, stops, since, Manner(leave_out=True)):
                checkpoint()
            totals += self._flight.status[0]
        return _CAUTION * float(totals[DELAY] / max(totals[PLACE] - totals[LEFT_OUT], 1))

    def allow(self, delay: float) -> None:
        """Assume the same delay on every leg, and learn only those that are far longer.

        In a long tour of moving targets any unplanned delay grows from leg to leg, as each target
        has moved on. With an allowance the flight stays ahead of its plan, which is harmless.
        """
        self.delays.keys[:] = 0
        scales = self.delays.scales
        scales[UNSEEN], scales[LEAST] = delay, 3 * scales[SLOT]
        scales[SLOT] *= 16  # so that the planned time of a leg finds what its flight learnt

    def route(self, agent: int, stops: Ints, since: Floats, manner: Manner) -> Route | None:
        """Fly one agent's stops again, and write down the way."""
        scene, status = self.scenes[agent], self._flight.status[0]
        scenario, rows, meetings = scene.scenario, [[0.0, *scene.agent.start]], []
        for outcome in self._slices(agent, stops, since, manner._replace(draw=True)):
            if outcome == FAILED:
                return None
            for time, x, y, stop in self._flight.rows[: int(status[ROWS])].tolist():
                rows.append([time, x, y])
                if 0 <= stop < len(scenario.targets):
                    meetings.append((target := scenario.targets[int(stop)], time))
                    if target.service:
                        rows += ride(scenario, scene.world, target, time).tolist()
            status[ROWS] = 0
        return make_route(scenario, scene.agent, meetings, rows)

    def polished_route(self, agent: int, stops: Ints, flown: Flown) -> Route | None:
        """Return the earlier of the plain route and the polished one, which flies other legs."""
        tries = max(60, min(3000, 6000 // len(stops)))
        route = self.route(agent, stops, flown.since, flown.manner._replace(polish=tries))
        whole = route and len(route.visits) == len(stops) - 1
        if route and whole and route.finish_time <= flown.finish * (1 + 1e-7):
            return route
        routes = [route, self.route(agent, stops, flown.since, flown.manner)]
        return min(routes, key=lambda r: (-len(r.visits), r.finish_time) if r else (1, math.inf))

    def shares(self, order: Ints) -> list[Ints]:
        """Return each agent's stops, its end last."""
        breaks, count = np.flatnonzero(order == BREAK), len(self.scenes[0].scenario.targets)
        stops = order.copy()
        stops[breaks[1:]] = count + np.arange(len(self.scenes))
        return [stops[low + 1 : high + 1] for low, high in zip(breaks, breaks[1:], strict=False)]

    def _slices(self, agent: int, stops: Ints, since: Floats, manner: Manner) -> Iterator[int]:
        status, outcome = self._flight.status[0], PAUSED
        status[:] = 0
        status[1:3], status[SOURCE] = self.scenes[agent].agent.start, stops[-1]
        room = (self._airspaces[agent], self._search, self.delays, self._flight)
        while outcome == PAUSED:
            yield (outcome := fly(self.problem, *room, agent, stops, since, manner))
