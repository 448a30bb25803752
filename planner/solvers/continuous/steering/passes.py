"""One pass along a route: running the kernel, and finding guides when it asks."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from planner.geometry.events import Event
from planner.kernels.records import Table
from planner.solvers.continuous.paths.leg import FOUND
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.steering.guide import Guide
from planner.solvers.continuous.steering.moves import new_trajectory
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.route import (
    NEEDS_GUIDE,
    ROUND_WALLS,
    chain_to_best,
    steer_route,
)
from planner.solvers.continuous.steering.tables import (
    Itinerary,
    KnownRoutes,
    Label,
    Vertex,
    known_routes,
    new_search,
)
from planner.solvers.scene import Scene


class Pass(NamedTuple):
    """How far a route could be steered."""

    outcome: int
    position: int  # of the next leg, or of the one that failed
    chain: Table[Label]
    skipped: float


class RouteSteering:
    """Steers one route after another, on one thread."""

    def __init__(
        self,
        scenes: Sequence[Scene],
        problem: Problem,
        interrupt: Callable[[], None],
        seeds: tuple[int, ...],
    ) -> None:
        self._scenes, self._problem, scenario = scenes, problem, scenes[0].scenario
        is_static = [each.is_static(scenario.horizon) for each in scenario.obstacles]
        self._is_static = np.array(is_static, bool)
        self._search, self._unwritten = new_search(len(problem.stops), seeds), new_trajectory(0)
        self._indices = np.empty(len(self._search.labels), np.int64)
        self._known, self._level = known_routes(len(problem.stops), []), 0
        self._guide = cache(lambda agent: Guide(scenes[agent], interrupt))

    @property
    def work(self) -> int:
        """All that it has done, in units of about 60 ns."""
        return int(self._search.leg.work)

    def begin(
        self, agent: int, known: KnownRoutes, spread: float, effort: int, may_skip: bool
    ) -> None:
        """Begin a pass, with samples that `spread` round the known ones from 0 to 1."""
        leg, self._known = self._search.leg, known
        leg.agent, leg.labels, leg.spread = agent, 0, spread
        leg.effort, leg.may_skip, self._level = min(effort, STEERING.most_effort), may_skip, effort

    def rewind(self, position: int) -> None:
        """Go back to before an earlier leg."""
        self._search.leg.position = position

    def go_on(self, itinerary: Itinerary, checkpoint: Callable[[], None]) -> Pass:
        """Steer as far as an itinerary says, which has the same stops so far."""
        search, world = self._search, self._scenes[self._search.leg.agent].world
        tables = self._problem, world, self._is_static, self._known, search
        while (outcome := steer_route(*tables, itinerary, self._unwritten)) < FOUND:
            if outcome == NEEDS_GUIDE:
                self._find_guide(self._level - 1, checkpoint)
            checkpoint()
        position = int(search.leg.position)
        return Pass(outcome, position, self._chain(), float(search.stages[position].skipped))

    def _find_guide(self, level: int, checkpoint: Callable[[], None]) -> None:
        leg, room = self._search.leg, self._search.guide
        guide, start = self._guide(int(leg.agent)), self._chain()["departure"][-1].tolist()
        ends, before = (Event(*start[:3]), int(leg.stop), float(leg.not_before)), guide.work
        if leg.guidance == ROUND_WALLS:
            way = guide.round_walls(*ends, checkpoint)
        else:
            way = guide.swept(*ends, level, checkpoint)
        leg.guide_vertices = count = len(way) if len(way) <= len(room) else 0
        room[:count] = np.asarray(Vertex.from_rows(way[:count]))
        leg.work += guide.work - before

    def _chain(self) -> Table[Label]:
        """Return the best chain as far as the pass has got."""
        count = chain_to_best(self._search, self._indices)
        return self._search.labels[self._indices[:count][::-1]]
