"""Offering routes that were planned for another scenario.

The verifier lets a route through a gap of no width, where two obstacles touch. The solvers do not,
and their bounds rely on that. An edit can close a gap onto a route that hugs its side.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely

from planner.geometry.collision import NOTHING, blocker
from planner.geometry.world import build_world
from planner.kernels.arrays import Floats
from planner.model.plan import Route
from planner.model.scenario import Agent, Obstacle, Scenario
from planner.solvers.routes import finish_time
from planner.solvers.run import Run
from planner.verify.contacts import ObstacleField

_TOUCHING = 3  # length tolerances
_ROUNDING = 1e-9  # of an area


def offer_reused(run: Run, routes: Sequence[Route]) -> None:
    """Offer routes that may no longer be valid, unless one passes through a closed gap."""
    scenario = run.scenario
    agents = {agent.id: agent for agent in scenario.agents}
    if not routes or finish_time(routes) >= run.best_time or {r.agent for r in routes} != {*agents}:
        return
    if not any(_is_squeezed(scenario, agents[route.agent], route) for route in routes):
        run.offer(routes, tentative=True)


def _is_squeezed(scenario: Scenario, agent: Agent, route: Route) -> bool:
    """Indexing every obstacle is slow, so only the legs that could be in a gap are tested."""
    rows = np.column_stack([route.motion.times, route.motion.points])
    if len(rows) < 2 or not scenario.obstacles:
        return False
    slack = _TOUCHING * scenario.length_tolerance
    field = ObstacleField(scenario.obstacles, scenario.length_tolerance, scenario.time_tolerance)
    reach = agent.radius + slack
    owners, times = field.touches(route.motion, reach)
    legs = (np.searchsorted(rows[:, 0], times, side="right") - 1).clip(0, len(rows) - 2)
    touched: dict[int, set[int]] = defaultdict(set)
    for leg, owner in zip(legs.tolist(), owners.tolist(), strict=True):
        touched[leg].add(owner)

    # A gap's other side is a second obstacle, the border, or the same obstacle if it is concave.
    box = np.reshape(scenario.workspace, (2, 1, 2))
    on_border = (np.abs(rows[:, 1:] - box) <= slack).any(axis=(0, 2))
    shapes = np.array([scenario.obstacles[owner].shape for owner in owners.tolist()], dtype=object)
    areas = shapely.area(shapes)
    is_concave = shapely.area(shapely.convex_hull(shapes)) > (1 + _ROUNDING) * areas
    is_sliver = areas < slack * shapely.length(shapes)  # too thin for the verifier to see
    tricky = set(owners[is_concave | is_sliver].tolist())
    suspects = {
        leg: sides
        for leg, sides in touched.items()
        if sides & tricky
        or on_border[leg]
        or on_border[leg + 1]
        or _may_meet([scenario.obstacles[side] for side in sides], rows[leg : leg + 2, 0], reach)
    }
    if not suspects:
        return False
    near = [scenario.obstacles[owner] for owner in sorted(set().union(*suspects.values()))]
    world = build_world(scenario.replace(targets=(), obstacles=near), agent.radius)
    moves = ((*rows[leg].tolist(), *rows[leg + 1].tolist()) for leg in suspects)
    return any(blocker(world, move) != NOTHING for move in moves)


def _may_meet(obstacles: Sequence[Obstacle], span: Floats, reach: float) -> bool:
    """Whether any two, grown by `reach`, sweep boxes that overlap in a span of time."""
    boxes = []
    for obstacle in obstacles if len(obstacles) > 1 else ():
        offsets = obstacle.motion.polyline(span[0], span[1], np.inf)[:, 1:]
        low, high = np.reshape(obstacle.shape.bounds, (2, 2))
        boxes.append((low + offsets.min(axis=0) - reach, high + offsets.max(axis=0) + reach))
    return any(((a <= d) & (c <= b)).all() for (a, b), (c, d) in combinations(boxes, 2))
