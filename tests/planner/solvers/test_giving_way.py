import math

import numpy as np
import pytest

from planner import Plan, Route, Visit, solve, verify
from planner.solvers.continuous.fleet.knots import knots_of, route_of
from planner.solvers.continuous.fleet.tighten import Tightener
from planner.solvers.scene import scene_of


def disc(name, start, end, radius=0.3, speed=1):
    return {"id": name, "start": start, "end": end, "radius": radius, "max_speed": speed}


def solved(scenario, iterations=3):
    plan = solve(scenario, time_limit=None, max_iterations=iterations)
    assert plan.routes and not verify(scenario, plan)
    return plan


@pytest.fixture
def aisle(scene, box):
    """Build an aisle for one, 14 long, with a bay of some depth in the middle."""

    def build(agents, targets=(), obstacles=(), depth=1):
        walls = [box(-8, 0.5, -0.5, 4), box(0.5, 0.5, 8, 4), box(-8, -1, 8, -0.5), *obstacles]
        return scene(targets, walls, agents, workspace=(-7, -0.5, 7, 0.2 + depth))

    return build


def test_both_keep_to_one_side(scene):
    agents = [disc("a", (-3, 0), (3, 0), 0.5), disc("b", (3, 0), (-3, 0), 0.5)]
    plan = solved(scene(agents=agents, workspace=(-4, -0.6, 4, 0.6)))
    tangents_and_arc = 2 * math.sqrt(9 - 0.25) + math.asin(0.5 / 3)
    assert plan.finish_time == pytest.approx(tangents_and_arc, rel=5e-4)


def test_one_holds_back_while_the_other_steps_into_a_bay(aisle):
    plan = solved(aisle([disc("a", (-6, 0), (6, 0)), disc("b", (6, 0), (-6, 0))]))
    assert plan.finish_time < 12.3


def test_two_pairs_share_a_bay_and_a_seed_fixes_how(aisle):
    agents = [disc(f"a{x}", (x, 0), (-x, 0)) for x in (-6, -5, 5, 6)]
    scenario = aisle(agents, [(0, 1.5), (3, 0)], depth=2)
    plan = solved(scenario, 2)
    assert plan.finish_time < 16
    assert solved(scenario, 2).routes == plan.routes


def test_four_cross_a_junction(scene, box):
    walls = [box(x, y, x + 6, y + 6) for x in (-6.5, 0.5) for y in (-6.5, 0.5)]
    starts = [(5, 0), (-5, 0), (0, 5), (0, -5)]
    agents = [disc(f"a{x}{y}", (x, y), (-x, -y)) for x, y in starts]
    assert solved(scene([], walls, agents, workspace=(-6, -6, 6, 6))).finish_time < 12


def fleet_round_a_plan(aisle, box, seed):
    """One agent hides in the bay while another passes. Each serves a moving target on its way."""
    chance = np.random.default_rng(seed)
    tracks = [
        [(0, -6, 0), (8, 0, 0), (10, 0, 1), (16, 0, 1), (18, 0, 0), (26, 6, 0)],
        [(0, 6, 0), (5, 6, 0), (21, -6, 0)],
    ]
    agents, targets, routes = [], [], []
    for name, track, span in zip("ab", tracks, [(19, 24), (6, 10)], strict=True):
        size, speed = chance.uniform(0.26, 0.4), chance.uniform(0.9, 1.5)
        agents.append(disc(name, track[0][1:], track[-1][1:], size, speed))
        time, service = chance.uniform(*span), chance.choice([0, 0.8])
        motion = Route(agent=name, trajectory=track).motion
        path = [(t, *motion.at(t)) for t in (time - 0.9, time + 0.9)]
        window = (time - chance.uniform(0, 6), time + chance.uniform(0, 3))
        targets.append({"path": path, "windows": [window], "service": service})
        visit = Visit(target=f"t{len(targets)}", time=time)
        routes.append(Route(agent=name, trajectory=track, visits=[visit]))
    door = box(2, -1, 2.3, 1, active=(-1, chance.uniform(2, 9)))
    cart = box(-3, -1, -2.5, 1, path=[(0, 0, 0), (chance.uniform(1, 2.5), 0, 3)])
    return aisle(agents, targets, [door, cart], depth=1.3), Plan(routes=routes, finish_time=26)


@pytest.mark.parametrize("seed", range(6))
def test_a_fleet_built_round_a_plan_gets_one_no_later(aisle, box, seed):
    scenario, known = fleet_round_a_plan(aisle, box, seed)
    assert not verify(scenario, known)
    plan = solved(scenario)
    assert plan.lower_bound <= plan.finish_time <= known.finish_time


@pytest.mark.parametrize("seed", range(6))
def test_tightening_keeps_every_rule(aisle, box, seed):
    scenario, known = fleet_round_a_plan(aisle, box, seed)
    scenes = [scene_of(scenario, agent, lambda: None) for agent in scenario.agents]
    fleet = Tightener(scenes, lambda: None).tighten(list(map(knots_of, scenes, known.routes)), 26)
    routes = list(map(route_of, scenes, fleet))
    finish = max(route.finish_time for route in routes)
    assert not verify(scenario, Plan(routes=routes, finish_time=finish))
