"""Keeping agents apart: one after another, each treats those before it as moving obstacles."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np

from planner.kernels.arrays import Floats
from planner.model.plan import Route
from planner.model.scenario import Agent, Obstacle, Scenario
from planner.solvers.continuous.flight import Manner
from planner.solvers.continuous.pilot import Flown, Pilot, build_airspace
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.tour import BREAK
from planner.solvers.scene import scene_of
from planner.verify.clearance import check_separation

# An agent is a speck with a margin round it. Both are in length tolerances, and chosen so that the
# margin is never wider than the rule, nor narrower than the verifier allows.
_SPECK, _SHRINK = 0.5, 0.9
_WAYPOINTS = (0, 200)
_MOST_RANKINGS = 4

Flying = tuple[Agent, Route]


def crowded_start(scenario: Scenario) -> tuple[str, list[str]] | None:
    """Return the reason, and the ids to blame, if two agents start too close to set out."""
    for one, other in combinations(scenario.agents, 2):
        distance, needed = math.dist(one.start, other.start), one.radius + other.radius
        if distance < needed - scenario.length_tolerance:
            return (
                f"{one.id} and {other.id} start {scenario.length_text(distance)} apart, and their "
                f"radii need {scenario.length_text(needed)}. Move one, or reduce a radius.",
                [one.id, other.id],
            )
    return None


def keep_apart(
    scenario: Scenario, routes: Sequence[Route], since: Floats, checkpoint: Callable[[], None]
) -> list[Route] | None:
    """Return routes with the same visits that keep their distance, if any can be found."""
    flights = list(zip(scenario.agents, routes, strict=True))
    if not any(check_separation(scenario, flights)):
        return list(routes)
    unhindered, best = _finish(routes), None
    for ranking in _rankings(routes):
        settled: dict[int, Flying] = {}
        for index in ranking:
            agent, route = flights[index]
            others = list(settled.values())
            if any(any(check_separation(scenario, [(agent, route), other])) for other in others):
                if not (detour := _give_way(scenario, (agent, route), others, since, checkpoint)):
                    break
                route = detour
            settled[index] = agent, route
        else:
            found = [settled[index][1] for index in range(len(routes))]
            best = min(best or found, found, key=_finish)
            if _finish(best) <= unhindered * (1 + 1e-4):
                break
    return best


def _finish(routes: Sequence[Route]) -> float:
    return max(route.finish_time for route in routes)


def _rankings(routes: Sequence[Route]) -> Iterator[list[int]]:
    """Give the right of way to whoever finishes last; failing that, to each other in turn."""
    order = sorted(range(len(routes)), key=lambda index: -routes[index].finish_time)
    for first in order[:_MOST_RANKINGS]:
        yield [first, *(index for index in order if index != first)]


def _give_way(
    scenario: Scenario,
    flight: Flying,
    others: Sequence[Flying],
    since: Floats,
    checkpoint: Callable[[], None],
) -> Route | None:
    agent, route = flight
    number = {target.id: index for index, target in enumerate(scenario.targets)}
    met = [number[visit.target] for visit in route.visits]
    least, prefix = (
        scenario.length_tolerance,
        "+" + max((o.id for o in scenario.obstacles), key=len, default=""),
    )
    others = [(a, r) for a, r in others if r.finish_time and a.radius + agent.radius > least]
    specks = [_speck(scenario, prefix + other.id, way) for other, way in others]
    margins = [0.0] * len(scenario.obstacles) + [a.radius - _SHRINK * least for a, _ in others]
    alone = scenario.replace(
        agents=[agent],
        targets=[scenario.targets[index] for index in met],
        obstacles=[*scenario.obstacles, *specks],
    )
    scene = scene_of(alone, agent, checkpoint, np.array(margins))
    problem = build_problem([scene])
    pilot = Pilot([scene], problem, [build_airspace(scene, problem, checkpoint)])
    order, since = np.array([BREAK, *range(len(met)), BREAK]), np.append(since[met], 0.0)
    best: Flown | None = None
    for waypoints in _WAYPOINTS:
        flown = pilot.fly(order, since, Manner(waypoints), checkpoint)
        best = flown if flown and (best is None or flown.score < best.score) else best
        if best and best.finish <= _finish([route, *(way for _, way in others)]):
            break
    return pilot.polished_route(0, pilot.shares(order)[0], best) if best else None


def _speck(scenario: Scenario, name: str, route: Route) -> Obstacle:
    """Return an obstacle that flies a route, and is there until its very end."""
    angles = np.arange(4) * math.tau / 4
    corners = _SPECK * scenario.length_tolerance * np.column_stack([np.cos(angles), np.sin(angles)])
    active = (-scenario.horizon, route.finish_time + scenario.time_tolerance)
    return Obstacle(id=name, polygon=corners.tolist(), path=route.trajectory, active=active)
