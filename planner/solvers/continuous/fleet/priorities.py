"""Prioritised planning: one after another, each agent treats those before it as obstacles."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from planner.kernels.arrays import Floats
from planner.model.plan import Route
from planner.model.scenario import Agent, Obstacle, Scenario
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.steering.chains import chain_like
from planner.solvers.continuous.tours.evaluation import PathOptions
from planner.solvers.continuous.tours.evaluator import RouteEvaluator, build_instance
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.tours.steered import SteeredEvaluator
from planner.solvers.continuous.vehicles.interface import are_points
from planner.solvers.scene import Scene, scene_of
from planner.verify.clearance import check_separation

# Another agent is a tiny square with a margin round it. Both numbers are in length tolerances, and
# chosen so that the margin is never wider than the rule, nor narrower than the verifier allows.
_SQUARE_REACH, _MARGIN_SHRINK = 0.5, 0.9

Assigned = tuple[Agent, Route]


def are_apart(scenario: Scenario, routes: Sequence[Route]) -> bool:
    """Whether all agents keep their distance."""
    return not any(check_separation(scenario, list(zip(scenario.agents, routes, strict=True))))


def keep_apart(
    scenario: Scenario,
    routes: Sequence[Route],
    not_before: Floats,
    checkpoint: Callable[[], None],
    leader: int = 0,
    on_pause: Callable[[], None] | None = None,
) -> list[Route] | None:
    """Return routes with the same visits that keep their distance, if any can be found.

    Agents are ranked by their finish, latest first, and then rank `leader` moves to the front.
    The leg searches call `on_pause`, if given, in place of `checkpoint`.
    """
    if are_apart(scenario, routes):
        return list(routes)
    ranking = sorted(range(len(routes)), key=lambda index: -routes[index].finish_time)
    ranking.insert(0, ranking.pop(leader % len(routes)))
    settled: dict[int, Assigned] = {}
    for index in ranking:
        own, others = (scenario.agents[index], routes[index]), list(settled.values())
        if any(any(check_separation(scenario, [own, other])) for other in others):
            detour = _give_way(
                scenario, own, others, not_before, checkpoint, on_pause or checkpoint, leader
            )
            if not detour:
                return None
            own = own[0], detour
        settled[index] = own
    return [settled[index][1] for index in range(len(routes))]


def _give_way(
    scenario: Scenario,
    own: Assigned,
    others: Sequence[Assigned],
    not_before: Floats,
    checkpoint: Callable[[], None],
    on_pause: Callable[[], None],
    seed: int,
) -> Route | None:
    """Evaluate one agent's visits again, in a scenario where the others are obstacles."""
    number = {target.id: index for index, target in enumerate(scenario.targets)}
    met = [number[visit.target] for visit in own[1].visits]
    scenes = [scene_among(scenario, own, others, checkpoint)]
    instance = build_instance(scenes, build_problem(scenes), checkpoint)
    evaluator: RouteEvaluator | SteeredEvaluator
    if are_points(scenes[0].scenario):
        evaluator = RouteEvaluator(instance, checkpoint)
    else:
        evaluator = SteeredEvaluator(instance, checkpoint, (seed,))
        evaluator.known = [chain_like(scenes[0].scenario, 0, own[1])]
    order = np.array([ROUTE_END, *range(len(met)), ROUTE_END])
    not_before = np.append(not_before[met], 0.0)
    for options in PathOptions(), PathOptions(effort=1):
        if tour := evaluator.evaluate(order, not_before, options, on_pause):
            return evaluator.routes(tour, checkpoint)[0]
    return None


def scene_among(
    scenario: Scenario, own: Assigned, others: Sequence[Assigned], checkpoint: Callable[[], None]
) -> Scene:
    """Return the scene of one agent and its own targets, in which the others are obstacles."""
    (agent, route), tolerance = own, scenario.length_tolerance
    targets = {target.id: target for target in scenario.targets}
    others = [(a, r) for a, r in others if r.finish_time and a.radius + agent.radius > tolerance]
    # Longer than any obstacle's id, so that none is used twice.
    prefix = "+" + max((obstacle.id for obstacle in scenario.obstacles), key=len, default="")
    movers = [_as_obstacle(scenario, prefix + other.id, way) for other, way in others]
    margins = [0.0] * len(scenario.obstacles)
    margins += [other.radius - _MARGIN_SHRINK * tolerance for other, _ in others]
    alone = scenario.replace(
        agents=[agent],
        targets=[targets[visit.target] for visit in route.visits],
        obstacles=[*scenario.obstacles, *movers],
    )
    return scene_of(alone, agent, checkpoint, np.array(margins))


def _as_obstacle(scenario: Scenario, name: str, route: Route) -> Obstacle:
    """Return an obstacle that follows a route, and is there until its very end."""
    angles, reach = np.arange(4) * math.tau / 4, _SQUARE_REACH * scenario.length_tolerance
    corners = reach * np.column_stack([np.cos(angles), np.sin(angles)])
    active = (-scenario.horizon, route.finish_time + scenario.time_tolerance)
    return Obstacle(id=name, polygon=corners.tolist(), path=route.trajectory, active=active)
