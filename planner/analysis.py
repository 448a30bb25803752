"""Quick measures of plans and scenarios: clearance, kinematics, hidden targets, a tour's duration.

Nothing is compiled.
"""

import cmath
import math
import operator
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from planner.kinematics import Kinematics, kinematics
from planner.model.chase import Indices, chase
from planner.model.interception import State, first_interception
from planner.model.motion import Floats, Motion
from planner.model.plan import Plan, Route
from planner.model.scenario import Scenario, Target
from planner.model.values import Point
from planner.verify import bodies, intervals
from planner.verify.contacts import Contact, ObstacleField
from planner.verify.separations import Separation, closest_separations, nearest_agent

__all__ = [
    "Clearance",
    "Gap",
    "Kinematics",
    "Separation",
    "Shortcut",
    "clearance",
    "closest_calls",
    "closest_separations",
    "greedy_tour_time",
    "hidden_spans",
    "kinematics",
    "nearest_agent",
    "nearest_gap",
    "straight_flight",
]

_CHORD_ERROR = 1e-4  # of the workspace's diagonal, by which a spline's chords may stray
_SEARCH_REACHES = (1 / 256, 1 / 32, 1 / 8, 1.0)  # of the diagonal; near searches are far cheaper
_RIM_POINTS = 16
_PAIRS_AT_ONCE = 100_000  # of times and obstacles
_INTERCEPTION_SAMPLES = 128


class Clearance(NamedTuple):
    """For each time, the nearest obstacle and the gap to it; None and infinity if there is none."""

    distances: Floats
    obstacles: list[str | None]


class Gap(NamedTuple):
    """The room between an agent, less its radius, and an obstacle at one instant."""

    distance: float
    time: float
    agent: str
    obstacle: str
    place: Point  # of the agent
    nearest: Point  # of the obstacle


class Shortcut(NamedTuple):
    """A route with straight legs from visit to visit, and the obstacles that it would hit."""

    motion: Motion
    contacts: list[Contact]


def hidden_spans(scenario: Scenario, target_id: str) -> list[tuple[float, float]]:
    """Return when a target is in an obstacle, or too near one for even the smallest agent.

    One with a range is hidden only while points all round the rim of that are, too.
    """
    target = next(target for target in scenario.targets if target.id == target_id)
    rows = target.motion.polyline(0.0, scenario.horizon, _CHORD_ERROR * scenario.diagonal)
    radius = min(agent.radius for agent in scenario.agents)

    def covered(offset: complex) -> list[tuple[float, float]]:
        moved = Motion(rows + np.array([0.0, offset.real, offset.imag]))
        contacts = _prepared(scenario).field.contacts(moved, radius)
        times = np.array([contact[:2] for contact in contacts]).reshape(-1, 2)
        return [(begin, end) for begin, end in intervals.merged(times).tolist()]

    spans = covered(0j)
    for step in range(_RIM_POINTS if target.range else 0):
        if spans:
            pairs = product(spans, covered(cmath.rect(target.range, math.tau * step / _RIM_POINTS)))
            shared = ((max(one[0], other[0]), min(one[1], other[1])) for one, other in pairs)
            spans = [(begin, end) for begin, end in shared if begin < end]
    return spans


def clearance(scenario: Scenario, route: Route, times: ArrayLike) -> Clearance:
    """Measure the room around an agent, less its radius. It is 0 in a collision."""
    instants = np.atleast_1d(np.asarray(times, dtype=float))
    distances, owners = np.full(len(instants), np.inf), np.full(len(instants), -1)
    if scenario.obstacles:
        order, step = np.argsort(instants), max(1, _PAIRS_AT_ONCE // len(scenario.obstacles))
        for first in range(0, len(order), step):
            batch = order[first : first + step]
            distances[batch], owners[batch] = _prepared(scenario).nearest(
                instants[batch], route.motion.at(instants[batch])
            )
    names = [scenario.obstacles[owner].id if owner >= 0 else None for owner in owners.tolist()]
    return Clearance(np.maximum(distances - _radius(scenario, route), 0.0), names)


def nearest_gap(scenario: Scenario, route: Route, time: float) -> Gap | None:
    """Return the gap to the nearest obstacle at one time, if any obstacle exists then."""
    if not scenario.obstacles:
        return None
    times = np.array([time])
    owner = int(_prepared(scenario).nearest(times, route.motion.at(times))[1][0])
    return _gap(scenario, route, owner, time) if owner >= 0 else None


def closest_calls(scenario: Scenario, plan: Plan, count: int = 5) -> list[Gap]:
    """Return the exact closest approach to each of the `count` nearest obstacles, closest first."""
    found: list[tuple[float, float, int, Route]] = []
    field = _prepared(scenario).field
    for share in _SEARCH_REACHES:
        found = []
        for route in plan.routes or plan.partial:
            radius = _radius(scenario, route)
            approaches = field.approaches(route.motion, radius + share * scenario.diagonal)
            found += [(gap - radius, time, owner, route) for gap, time, owner in approaches]
        if len(found) >= min(count, len(scenario.obstacles) * len(plan.routes or plan.partial)):
            break
    found.sort(key=lambda each: each[:2])
    return [_gap(scenario, route, owner, time) for _, time, owner, route in found[:count]]


def straight_flight(scenario: Scenario, route: Route) -> Shortcut:
    """Go steadily and straight between a route's visits, keeping their times and services."""
    service = {target.id: target.service for target in scenario.targets}
    knots = route.motion.times
    times = [knots[[0, -1]]]
    for visit in route.visits:
        leave = visit.time + service.get(visit.target, 0.0)
        times += [np.array([visit.time, leave]), knots[(knots > visit.time) & (knots < leave)]]
    kept = np.unique(np.concatenate(times).clip(knots[0], knots[-1]))
    motion = Motion(np.column_stack([kept, route.motion.at(kept)]))
    return Shortcut(motion, _prepared(scenario).field.contacts(motion, _radius(scenario, route)))


def greedy_tour_time(scenario: Scenario, speed: float) -> float:
    """Estimate when the first agent would finish alone at `speed`, if there were no obstacles.

    It chases the targets that have no windows, nearest first, once the others have opened.
    """
    agent = scenario.agents[0]
    opened = max((min(each.windows)[0] for each in scenario.targets if each.windows), default=0.0)
    targets = [target for target in scenario.targets if not target.windows]
    ends = np.array([target.motion.points[-1] for target in targets])

    def meet_next(now: State, waiting: Indices) -> tuple[int, State]:
        nearest = int(waiting[np.hypot(*(ends[waiting] - now.place).T).argmin()])
        return nearest, _served(targets[nearest], now, speed)

    start = State(opened, np.array(agent.start))
    states = [state for _, state in chase(start, range(len(targets)), meet_next)]
    last = states[-1] if states else start
    return last.time + math.dist(last.place, agent.destination or last.place) / speed


def _served(target: Target, now: State, speed: float) -> State:
    """Return the agent's state once it has met a target without windows, and served it."""
    motion = target.motion
    at_rest = max(motion.times[-1], now.time + math.dist(now.place, motion.points[-1]) / speed)
    times = np.linspace(now.time, at_rest, _INTERCEPTION_SAMPLES)
    met = first_interception(motion, times, now, speed)
    done = (met.time if met else float(at_rest)) + target.service  # rounding can hide the last
    return State(done, motion.at(done))


def _radius(scenario: Scenario, route: Route) -> float:
    return next((agent.radius for agent in scenario.agents if agent.id == route.agent), 0.0)


def _gap(scenario: Scenario, route: Route, owner: int, time: float) -> Gap:
    obstacle = scenario.obstacles[owner]
    place, offset = route.motion.at(time), obstacle.motion.at(time)
    line = shapely.shortest_line(obstacle.shape, shapely.Point(place - offset))
    (x, y), (near_x, near_y) = place.tolist(), (shapely.get_coordinates(line)[0] + offset).tolist()
    distance = max(line.length - _radius(scenario, route), 0.0)
    return Gap(distance, time, route.agent, obstacle.id, (x, y), (near_x, near_y))


class _Obstacles:
    """A scenario's obstacles, ready for many questions."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def suits(self, other: Scenario) -> bool:
        """Whether another scenario has the very same obstacles, and the same tolerances."""
        own = self.scenario
        return (
            (own.workspace, own.horizon, len(own.obstacles))
            == (other.workspace, other.horizon, len(other.obstacles))
        ) and all(map(operator.is_, own.obstacles, other.obstacles))

    @cached_property
    def field(self) -> ObstacleField:
        scenario = self.scenario
        return ObstacleField(scenario.obstacles, scenario.length_tolerance, scenario.time_tolerance)

    @cached_property
    def _table(self) -> tuple[bodies.Pieces, NDArray[np.intp], NDArray[np.object_]]:
        obstacles = self.scenario.obstacles
        pieces, owners = bodies.pieces_of([bodies.body_of(each) for each in obstacles])
        shapes = np.array([obstacle.shape for obstacle in obstacles], dtype=object)
        return pieces, owners, shapes

    def nearest(self, times: Floats, places: Floats) -> tuple[Floats, NDArray[np.intp]]:
        """Return the distance and index of the obstacle nearest each place. `times` ascend."""
        pieces, owners, shapes = self._table
        first, last = np.searchsorted(times, [pieces["begin"], pieces["end"]])
        # An obstacle's pieces cover all time, so each has exactly one for each instant.
        piece = np.repeat(np.arange(len(owners)), last - first).reshape(len(shapes), len(times))
        rows = pieces.take(piece)
        begin, end = rows["begin"], rows["end"]
        start, step = rows["first"], rows["last"] - rows["first"]
        seen = places - start - ((times - begin) / (end - begin))[..., None] * step
        beyond = np.maximum(rows["low"] - seen, seen - rows["high"]).clip(0)
        exists = (rows["active_from"] < times) & (times < rows["active_to"])
        to_box = np.where(exists, np.hypot(beyond[..., 0], beyond[..., 1]), np.inf)

        # Only an obstacle whose box is nearer than a first guess can beat that guess.
        guess, each = to_box.argmin(axis=0), np.arange(len(times))
        to_guess = shapely.distance(shapes[guess], shapely.points(seen[guess, each]))
        rivals = np.nonzero(to_box <= np.maximum(to_guess, to_box[guess, each]))
        exact = np.full(to_box.shape, np.inf)
        exact[rivals] = shapely.distance(shapes[rivals[0]], shapely.points(seen[rivals]))
        exact[~exists] = np.inf
        return exact.min(axis=0), np.where(exists.any(axis=0), exact.argmin(axis=0), -1)


_latest: list[_Obstacles] = []


def _prepared(scenario: Scenario) -> _Obstacles:
    """Keep the last scenario's, by identity: hashing a scenario would read all of it."""
    for obstacles in _latest[:]:
        if obstacles.suits(scenario):
            return obstacles
    _latest[:] = [obstacles := _Obstacles(scenario)]
    return obstacles
