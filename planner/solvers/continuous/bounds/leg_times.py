"""Lower bounds on single legs of a relaxed tour, from searches among the obstacles."""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from planner.geometry.collision import NOTHING, blocker
from planner.geometry.events import Event
from planner.model import tolerances
from planner.solvers.continuous.bounds.exact import Outcome
from planner.solvers.continuous.bounds.findings import Findings
from planner.solvers.continuous.bounds.parameters import OBSTRUCTED
from planner.solvers.continuous.bounds.relaxation import Relaxation
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.sweep.masks import draw_masks
from planner.solvers.continuous.sweep.outer import ROOM_ROWS, OuterSweep, advance, new_outer_sweep
from planner.solvers.continuous.sweep.parameters import SWEEP
from planner.solvers.continuous.sweep.rasters import outer_raster
from planner.solvers.continuous.walls import VisibilityGraph, WallSearch
from planner.solvers.scene import Scene


class RelaxedLeg(NamedTuple):
    """One leg of a relaxed tour."""

    source: int  # a safe interval, or the start
    visit: float  # of the source
    start: Event  # after its service
    stop: int
    interval: int
    time: float  # of the stop's visit, in the relaxed tour
    rests: bool  # neither end ever moves


def legs_of(
    scene: Scene, problem: Problem, relaxation: Relaxation, outcome: Outcome
) -> list[RelaxedLeg]:
    """List a tour's legs, but for those from a target that has a range or may outrun the agent."""
    legs = []
    source, visit, start = len(problem.intervals), 0.0, Event(0.0, *scene.agent.start)
    can_follow, rests = True, False
    end = [] if scene.agent.destination is None else [(len(problem.stops) - 1, outcome.finish)]
    for stop, time in [*(outcome.tour or ()), *end]:
        index = interval_at(problem, stop, time)
        is_fixed = not problem.stops["top_speed"][stop]
        if can_follow:
            legs.append(RelaxedLeg(source, visit, start, stop, index, time, rests and is_fixed))
        leaves = time + float(problem.stops["service"][stop])
        source, visit, start = index, time, _place(scene, problem, stop, leaves)
        # A range can pass through an obstacle, where the agent cannot follow.
        can_follow = relaxation.is_slow(stop, index) and not problem.stops["range"][stop]
        rests = is_fixed
    return legs


def interval_at(problem: Problem, stop: int, time: float) -> int:
    """Return the safe interval in which a stop is visited."""
    first, last = problem.first[0, stop : stop + 2].tolist()
    return int(first + np.searchsorted(problem.intervals["end"][first : last - 1], time))


def _place(scene: Scene, problem: Problem, stop: int, time: float) -> Event:
    x, y, top_speed, *_ = problem.stops[stop : stop + 1].tolist()[0]
    if top_speed:
        x, y = scene.scenario.targets[stop].motion.place(time)
    return Event(time, x, y)


def _is_later(time: float, leg: RelaxedLeg) -> bool:
    return bool(time > leg.time * (1 + tolerances.BOUND))


class WallTimes:
    """Times legs among the static obstacles alone, exactly."""

    def __init__(
        self, scene: Scene, problem: Problem, graph: VisibilityGraph, findings: Findings
    ) -> None:
        self._scene, self._problem, self._graph, self._findings = scene, problem, graph, findings
        self._timed: set[RelaxedLeg] = set()
        stops = problem.stops
        fixed = np.flatnonzero((stops["top_speed"] == 0) & (stops["range"] == 0)).tolist()
        self._fixed = fixed[:-1] if scene.agent.destination is None else fixed

    @property
    def _pairs_are_timed(self) -> bool:
        return len(self._fixed) <= OBSTRUCTED.most_paired

    def time_pairs(self) -> Work[None]:
        """Time every leg between two fixed stops, if they are few."""
        for one, other in combinations(self._fixed if self._pairs_are_timed else (), 2):
            start = _place(self._scene, self._problem, one, 0.0)
            duration = yield from self._earliest(start, other, (0.0, math.inf))
            self._findings.note_duration(one, other, duration)

    def time_legs(self, legs: list[RelaxedLeg]) -> Work[bool]:
        """Time legs to slow stops with no range. Return whether any is slower than in its tour."""
        later = False
        for leg in legs:
            if (leg.rests and self._pairs_are_timed) or leg in self._timed:
                continue
            self._timed.add(leg)
            if self._problem.stops["range"][leg.stop] or not self._source_keeps_in_the_open(leg):
                continue
            interval = self._problem.intervals[leg.interval]
            window = max(float(interval.begin), leg.start.time), float(interval.end)
            arrivals = np.zeros(len(self._problem.intervals))
            arrivals[leg.interval] = yield from self._earliest(leg.start, leg.stop, window)
            self._findings.note_arrivals(leg.source, leg.visit, arrivals)
            later |= _is_later(arrivals[leg.interval], leg)
        return later

    def _earliest(self, start: Event, stop: int, window: tuple[float, float]) -> Work[float]:
        problem, speed = self._problem, self._scene.agent.max_speed
        if not self._keeps_in_the_open(stop, window) or self._is_blocked(start[1:], start[1:]):
            return 0.0
        early = start._replace(time=start.time - 2 * problem.slack / speed)  # either end may miss
        search = WallSearch(self._graph, problem, speed, early, stop, window)
        while not search.done:
            yield OBSTRUCTED.call_effort + search.resume() / OBSTRUCTED.corners_per_effort
        return search.visit

    def _source_keeps_in_the_open(self, leg: RelaxedLeg) -> bool:
        """What is proved from a visit must hold for the later ones in its safe interval."""
        if leg.source == self._findings.start:
            return True
        problem = self._problem
        stop = int(np.searchsorted(problem.first[0], leg.source, side="right")) - 1
        leaves = problem.intervals["end"][leg.source] + problem.stops["service"][stop]
        return self._keeps_in_the_open(stop, (leg.visit, float(leaves)))

    def _keeps_in_the_open(self, stop: int, window: tuple[float, float]) -> bool:
        """The graph closes the places where obstacles touch, but a stop may be met in one."""
        scenario, place = self._scene.scenario, _place(self._scene, self._problem, stop, 0.0)[1:]
        if not self._problem.stops["top_speed"][stop]:
            return not self._is_blocked(place, place)
        error = tolerances.SERVICE_LENGTH * scenario.diagonal
        path = scenario.targets[stop].motion.polyline(*window, error)[:, 1:].tolist()
        return not any(self._is_blocked(*move) for move in pairwise([path[0], *path]))

    def _is_blocked(self, one: Sequence[float], other: Sequence[float]) -> bool:
        move = (0.0, one[0], one[1], 1.0, other[0], other[1])
        return blocker(self._graph.world, move) != NOTHING


class SweptTimes:
    """Bounds legs among all the obstacles, on one raster."""

    def __init__(self, scene: Scene, problem: Problem, level: int, findings: Findings) -> None:
        self.level, self._problem, self._findings = level, problem, findings
        self._raster = outer_raster(scene, level)
        self._room = np.zeros((ROOM_ROWS, len(self._raster.inside)), np.uint64)
        self._begun: dict[tuple[int, float], OuterSweep] = {}

    @property
    def step(self) -> float:
        """The time of one step of a sweep."""
        return self._raster.grid.step

    def time_legs(self, legs: list[RelaxedLeg], shared_steps: float) -> Work[bool]:
        """Sweep legs, and return whether any takes longer than its tour has it."""
        later, opens = False, self._problem.intervals["begin"]
        for leg in legs:
            visit, sweep = self._sweep_for(leg, shared_steps * self.step)
            before = sweep.front.time
            yield from self._sweep_to(sweep, leg.stop, leg.interval)
            if self.level == 0 and leg.source == self._findings.start:
                for stop in range(len(self._problem.stops)):
                    yield from self._sweep_to(sweep, stop, self._problem.first[0, stop])
            arrivals = np.minimum(sweep.arrivals, np.maximum(sweep.front.time, opens))
            if sweep.front.time > before:
                self._findings.note_arrivals(leg.source, visit, arrivals)
            later |= _is_later(arrivals[leg.interval], leg)
            if later and self.level:  # the rest of the tour will change, and fine sweeps are slow
                break
        return later

    def _sweep_for(self, leg: RelaxedLeg, shared: float) -> tuple[float, OuterSweep]:
        """Return a sweep from the leg's start or a little sooner, and its source's visit."""
        begun = [t for s, t in self._begun if s == leg.source and 0 <= leg.visit - t <= shared]
        name = (leg.source, max(begun, default=leg.visit))
        if not begun:
            self._begun[name] = sweep = new_outer_sweep(self._raster, self._problem, leg.start)
            if len(self._begun) * sweep.sets.nbytes > OBSTRUCTED.sweep_bytes:
                del self._begun[next(iter(self._begun))]
        return name[1], self._begun[name]

    def _sweep_to(self, sweep: OuterSweep, stop: int, interval: int) -> Work[None]:
        """Go on until a stop is reached, in this safe interval or a later one, or cannot be."""
        raster, problem, front = self._raster, self._problem, sweep.front
        last = problem.first[0, stop + 1]
        while (
            np.isinf(sweep.arrivals[interval:last]).all()
            and front.time <= problem.intervals["end"][last - 1]
            and front.steps_done < SWEEP.most_steps << self.level
        ):
            step = front.step
            drawn, work = draw_masks(raster, step, step + SWEEP.steps_ahead)
            work += advance(raster, problem, 0, sweep, self._room, drawn)
            yield OBSTRUCTED.call_effort + work / OBSTRUCTED.words_per_effort
