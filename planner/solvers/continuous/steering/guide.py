"""A point's way to a stop, along which the search samples vias when obstacles defeat it."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import chain

import numpy as np

from planner.geometry.events import Event
from planner.geometry.safe_intervals import visit_intervals
from planner.geometry.tracks import pack_tracks
from planner.kernels.arrays import starts
from planner.model.limits import MOST_PARTS
from planner.model.scenario import Target
from planner.solvers.continuous.paths.fallback import Fallback
from planner.solvers.continuous.paths.leg import Leg
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.vehicles.state import State
from planner.solvers.scene import Scene

_NEAR_THE_EDGE = 0.97  # of a range


class Guide:
    """Serves one agent on one thread. A target with a range stands as several points within it."""

    def __init__(self, scene: Scene, interrupt: Callable[[], None]) -> None:
        scenario, agent = scene.scenario, scene.agent
        ring = min(STEERING.stand_ins, MOST_PARTS["targets"] // max(len(scenario.targets), 1) - 1)
        groups = [_stand_ins(n, target, ring) for n, target in enumerate(scenario.targets)]
        points = scenario.replace(agents=[agent], targets=list(chain(*groups)))
        tracks, intervals = pack_tracks([target.motion for target in points.targets]), []
        for index in range(len(points.targets)):
            interrupt()
            intervals.append(visit_intervals(points, scene.world, tracks, index, agent.max_speed))
        scene = replace(scene, scenario=points, tracks=tracks, visit_intervals=intervals)
        self._first, self._scene = starts([*map(len, groups), 1]).tolist(), scene
        self._fallback = Fallback(scene, build_problem([scene]), interrupt)
        inertia = agent.max_speed**2 / (agent.max_acceleration or math.inf)
        self._turn_length = max(inertia / 4, agent.turn_radius or 0.0)

    @property
    def work(self) -> int:
        """All that it has done, in the units of the search."""
        return self._fallback.work

    def round_walls(
        self, start: Event, stop: int, not_before: float, checkpoint: Callable[[], None]
    ) -> list[Event]:
        """Return the soonest way among the static obstacles alone, with all its times 0; or []."""
        legs = self._legs(start, stop, not_before)
        ways = [way for leg in legs if (way := self._fallback.way_round_walls(leg, checkpoint))]
        way = min(ways, key=lambda events: events[-1].time, default=[])
        return [Event(0.0, x, y) for _, x, y in self._thinned([start, *way])] if way else []

    def swept(
        self, start: Event, stop: int, not_before: float, level: int, checkpoint: Callable[[], None]
    ) -> list[Event]:
        """Return a way among all the obstacles, found on a raster of this level; or []."""
        for leg in self._legs(start, stop, not_before):
            if way := self._fallback.answer(leg, level, checkpoint).events:
                return [start, *way]
        return []

    def _legs(self, start: Event, stop: int, not_before: float) -> list[Leg]:
        """List the legs to a stop's stand-ins, the nearest first. Any end is the agent's own."""
        stop, targets = min(stop, len(self._first) - 2), self._scene.scenario.targets
        points = list(range(self._first[stop], self._first[stop + 1]))
        if len(points) > 1:
            points = [point for point in points if self._scene.visit_intervals[point]]
            points.sort(key=lambda p: math.dist(targets[p].motion.place(start.time), start[1:]))
        return [Leg(0, point, State(*start, 0.0, 0.0), not_before, math.inf) for point in points]

    def _thinned(self, way: list[Event]) -> list[Event]:
        """Drop vertices that follow another more closely than the vehicle can tell apart."""
        kept = way[:1]
        steps = np.diff(np.array(way)[:, 1:], axis=0)
        headings, last = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])), 0
        for index, vertex in enumerate(way[1:-1], start=1):
            is_close = math.dist(vertex[1:], kept[-1][1:]) < self._turn_length
            if not is_close or abs(headings[index] - headings[last]) > STEERING.guide_turn:
                kept.append(vertex)
                last = index
        return [*kept, way[-1]]


def _stand_ins(number: int, target: Target, count: int) -> tuple[Target, ...]:
    if not target.range:
        return (target.replace(id=str(number)),)
    angles = np.linspace(0, math.tau, count, endpoint=False)
    ring = (
        _NEAR_THE_EDGE
        * target.range
        * np.column_stack([0 * angles, np.cos(angles), np.sin(angles)])
    )
    return tuple(
        target.replace(
            id=f"{number} {index}", path=(target.path + step).tolist(), range=0, service=0
        )
        for index, step in enumerate([np.zeros(3), *ring])
    )
