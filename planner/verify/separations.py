"""How near agents come to each other."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from planner.model.plan import Plan, Route
from planner.model.scenario import Scenario
from planner.model.values import Point
from planner.verify import intervals


class Separation(NamedTuple):
    """The room between two agents, less both radii, at one instant. It is 0 in a collision."""

    distance: float
    time: float
    agent: str
    other: str
    place: Point  # of the agent
    nearest: Point  # of the other's disc


def closest_separations(scenario: Scenario, plan: Plan, count: int = 5) -> list[Separation]:
    """Return the exact closest approach of the `count` nearest pairs of agents, closest first."""
    radii, found = {agent.id: agent.radius for agent in scenario.agents}, []
    for route, other in combinations(plan.routes or plan.partial, 2):
        if until := _apart_until(radii, route, other):
            seen = intervals.relative_track(route.motion, other.motion, 0.0, until)
            tails, steps = seen[:-1], np.diff(seen, axis=0)
            squares = np.square(steps[:, 1:]).sum(axis=1)
            shares = -(tails * steps)[:, 1:].sum(axis=1) / np.where(squares, squares, 1)
            nearest = tails + shares.clip(0, 1)[:, None] * steps
            time = min(float(nearest[np.hypot(*nearest[:, 1:].T).argmin(), 0]), until)
            found.append(_separation(radii, route, other, time))
    return sorted(found)[:count]


def nearest_agent(
    scenario: Scenario, route: Route, fleet: Sequence[Route], time: float
) -> Separation | None:
    """Return the room to the nearest agent of `fleet` that this one must keep from at one time."""
    radii = {agent.id: agent.radius for agent in scenario.agents}
    others = [o for o in fleet if (until := _apart_until(radii, route, o)) and time <= until]
    return min((_separation(radii, route, other, time) for other in others), default=None)


def _apart_until(radii: dict[str, float], route: Route, other: Route) -> float:
    """Return until when two agents must keep apart, or 0 if they need not."""
    if route.agent == other.agent or not radii.get(route.agent, 0) + radii.get(other.agent, 0):
        return 0.0
    return max(min(route.finish_time, other.finish_time), 0.0)


def _separation(radii: dict[str, float], route: Route, other: Route, time: float) -> Separation:
    place, centre = route.motion.at(time), other.motion.at(time)
    distance, radius = math.dist(place, centre), radii.get(other.agent, 0.0)
    nearest = centre + (place - centre) * (radius / distance if distance > radius else 1.0)
    room = max(distance - radius - radii.get(route.agent, 0.0), 0.0)
    (x, y), (near_x, near_y) = place.tolist(), nearest.tolist()
    return Separation(room, time, route.agent, other.agent, (x, y), (near_x, near_y))
