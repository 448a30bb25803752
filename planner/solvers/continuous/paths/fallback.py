"""What is tried when the corner search fails or is slow: the visibility graph, then a sweep."""

import math
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from shapely.affinity import translate

from planner.geometry.collision import NOTHING, blocker
from planner.geometry.events import Event
from planner.geometry.outlines import SEAL, pack_outlines
from planner.geometry.world import World, build_static_world
from planner.kernels.arrays import Floats
from planner.kernels.records import Table
from planner.solvers.continuous.paths.leg import FOUND, NOT_ON_ROADMAP, Leg
from planner.solvers.continuous.paths.parameters import PATHS, ROADMAP
from planner.solvers.continuous.paths.roadmap import corner_vertices
from planner.solvers.continuous.paths.swept import SweptSearch
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.walls import WALLS, Corner, WallSearch, graph_for
from planner.solvers.scene import Scene
from planner.solvers.stop import interruptibly

Checkpoint = Callable[[], None]


class Answer(NamedTuple):
    """What became of a leg."""

    outcome: int
    events: list[Event]  # after the start, the visit last
    is_taut: bool = False
    arrivals: Floats | None = None  # of a sweep, at every stop


class Fallback:
    """Serves the legs of one point agent, on one thread. It builds what it needs when asked.

    Attributes:
        work: In the units of the corner search.
    """

    def __init__(self, scene: Scene, problem: Problem, interrupt: Checkpoint) -> None:
        self._interrupt = interrupt  # by the clock, whereas checkpoints go by counted work
        self._scene, self._problem, self.work = scene, problem, 0
        self._sweeps: dict[int, SweptSearch] = {}
        self._answers: dict[tuple[Leg, int], Answer] = {}
        self._graph = cache(
            lambda: interruptibly(partial(graph_for, scene, _walls_to_go_round), interrupt)
        )

    def answer(self, leg: Leg, level: int, checkpoint: Checkpoint) -> Answer:
        """Look for a path that meets the stop before `leg.latest`, on a raster of this level."""
        if (leg, level) not in self._answers:
            if len(self._answers) == PATHS.answers_kept:
                self._answers.clear()
            answer = self._round_walls(leg, checkpoint) or self._sweep(leg, level, checkpoint)
            self._answers[leg, level] = answer
        return self._answers[leg, level]

    def way_round_walls(self, leg: Leg, checkpoint: Checkpoint) -> list[Event] | None:
        """Return the soonest way among the static obstacles alone: [] if none, None if unknown."""
        problem, start, speed = self._problem, Event(*leg.start[:3]), self._scene.agent.max_speed
        if not (graph := self._graph()):
            return None
        first, last = problem.first[leg.agent, leg.stop : leg.stop + 2]
        for begin, end in problem.intervals[first:last].tolist():
            window = max(begin, leg.not_before, start.time), min(end, leg.latest)
            if window[0] > window[1]:
                continue
            search = WallSearch(graph, problem, speed, start, leg.stop, window)
            while not search.done:
                checkpoint()
                self.work += search.resume() // PATHS.corners_per_work
            if search.visit < math.inf:
                return search.path()
        return [] if problem.stops[leg.stop].top_speed <= speed else None

    def _round_walls(self, leg: Leg, checkpoint: Checkpoint) -> Answer | None:
        """Return the answer if nothing that moves or vanishes has a say in it."""
        if not (events := self.way_round_walls(leg, checkpoint)):
            return None if events is None else Answer(NOT_ON_ROADMAP, [])
        moves = pairwise([Event(*leg.start[:3]), *events])
        clear = all(blocker(self._scene.world, (*a, *b)) == NOTHING for a, b in moves)
        return Answer(FOUND, events, is_taut=True) if clear else None

    def _sweep(self, leg: Leg, level: int, checkpoint: Checkpoint) -> Answer:
        if level not in self._sweeps:
            self._sweeps = {0: self._sweeps[0]} if 0 in self._sweeps else {}  # fine ones are large
            build = partial(SweptSearch, self._scene, level)
            self._sweeps[level] = interruptibly(build, self._interrupt)
        sweep = self._sweeps[level]
        before = sweep.work
        answer = Answer(*sweep.find(self._problem, leg, checkpoint), arrivals=sweep.arrivals)
        self.work += (sweep.work - before) // PATHS.words_per_work
        return answer


def _walls_to_go_round(scene: Scene) -> tuple[World, Table[Corner]]:
    """Return the static obstacles, and vertices just outside their corners."""
    scenario, epsilon = scene.scenario, scene.world.length_epsilon
    static = [i for i, o in enumerate(scenario.obstacles) if o.is_static(scenario.horizon)]
    obstacles, radii = [scenario.obstacles[index] for index in static], scene.radii[static]
    shapes = [translate(obstacle.shape, *obstacle.motion.points[0]) for obstacle in obstacles]
    first, edges, _ = pack_outlines(shapes, epsilon)
    kept = np.repeat(radii, np.diff(first))
    for chords in WALLS.chords:
        widest = np.where(kept > 0, math.pi / 2 / chords, ROADMAP.sharpest_turn)
        _, vertices = corner_vertices(edges, kept + (SEAL + ROADMAP.clearance) * epsilon, widest)
        if len(vertices) <= WALLS.few_corners:
            break
    x, y, (xmin, ymin, xmax, ymax) = vertices["offset_x"], vertices["offset_y"], scenario.workspace
    directions = {name: vertices[name] for name in ("in_x", "in_y", "out_x", "out_y")}
    corners = Corner.table(len(vertices), x=x, y=y, **directions)
    inside = (xmin <= x) & (x <= xmax) & (ymin <= y) & (y <= ymax)
    return build_static_world(scenario, shapes, radii), corners[inside]
