import math
from itertools import permutations, product

import numpy as np
import pytest

from planner.bench.generator import generate_with_witness
from planner.model.values import Value
from planner.solvers.continuous.bounds.held_karp import tree_bounds
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.prover import Prover
from planner.solvers.run import Run
from planner.solvers.scene import build_scene
from planner.solvers.stop import StopRule


def tables(scenario):
    run = Run(scenario, "test", Value(), StopRule())
    scenes = [build_scene(run, agent) for agent in scenario.agents]
    return scenes, build_problem(scenes)


def prove(scenario, best=math.inf):
    prover = Prover(*tables(scenario))
    while prover.has_work(best):
        prover.step(best)
    return prover


def agent(name, start=(0, 0), speed=1, **fields):
    return {"id": name, "start": start, "max_speed": speed, **fields}


def at(x, y, *windows, **fields):
    return {"path": [(0, x, y)], "windows": windows or None, **fields}


def finish_of(one, order):
    time, here = 0.0, one.start
    for target in order:
        place = target.path[0][1:]
        time += math.dist(here, place) / one.max_speed
        opened = [max(time, begin) for begin, close in target.windows if time <= close]
        time, here = min(opened, default=math.inf) + target.service, place
    return time + (math.dist(here, one.destination) / one.max_speed if one.destination else 0)


def brute_force(scenario, targets):
    def share(index, owners):
        mine = [target for target, owner in zip(targets, owners, strict=True) if owner == index]
        return min(finish_of(scenario.agents[index], order) for order in permutations(mine))

    agents = range(len(scenario.agents))
    splits = product(agents, repeat=len(targets))
    best = min(max(share(index, owners) for index in agents) for owners in splits)
    return best if best <= scenario.horizon else math.inf


@pytest.mark.parametrize("seed", range(60))
def test_fixed_targets_match_brute_force(scene, seed):
    rng = np.random.default_rng(seed)
    points = iter(rng.uniform(-12, 12, (20, 2)).tolist())
    agents = [
        agent(name, next(points), rng.uniform(0.5, 2), end=["start", None, next(points)][kind])
        for name, kind in zip("abc", rng.integers(3, size=2 + seed % 2), strict=False)
    ]
    width = rng.choice([3, 10, 40])
    targets = [
        at(*next(points), (opens, opens + width), service=rng.choice([0.0, 2.0]))
        for opens in rng.uniform(0, 20, 2 + seed % 4)
    ]
    scenario = scene(targets, agents=agents, horizon=rng.choice([30.0, 100.0]))
    prover, optimum = prove(scenario), brute_force(scenario, scenario.targets)
    assert prover.bounds.hint is None
    if optimum < math.inf:
        assert prover.failure is None
        assert optimum * (1 - 1e-4) <= prover.bounds.bound <= optimum + 1e-9
        trees = []
        list(tree_bounds(scenario, tables(scenario)[1], 0.0, trees.append))
        assert max(trees) <= optimum + 1e-9
    else:
        blamed = [target for target in scenario.targets if target.id in prover.failure[1]]
        assert brute_force(scenario, blamed) == math.inf


@pytest.mark.parametrize("seed", range(6))
def test_no_bound_beats_a_plan_among_moving_obstacles(seed):
    scenario, plan = generate_with_witness(4 + 2 * seed, 5, 4, seed, agents=2, radius=0.3)
    prover = prove(scenario)
    assert prover.failure is None
    assert 0 < prover.bounds.bound <= plan.finish_time


def test_a_fast_target_is_met_late_if_that_is_on_the_way(scene):
    fast = {"path": [(0, -15, 0), (10, 15, 0)], "windows": [(0, 10)]}
    agents = [agent("a", end=None), agent("b", (0, 18), 0.01, end=None)]
    prover = prove(scene([fast, at(10, 0)], agents=agents))
    assert prover.failure is None
    assert 10 * (1 - 1e-4) <= prover.bounds.bound <= 10


def test_a_conflict_is_narrowed_to_its_culprits(scene):
    tight = [at(*place, (5, 5)) for place in [(4, 0), (-4, 0), (0, 4)]]
    easy = [(x, -3) for x in range(-8, 8)]
    reason, culprits = prove(scene(tight + easy, agents=[agent("a"), agent("b")])).failure
    assert reason.startswith("t1, t2 and t3 cannot all be met by 2 agents.")
    assert culprits == ["t1", "t2", "t3"]


def test_an_agent_that_cannot_reach_its_end_is_named(scene):
    agents = [agent("a"), agent("slow", speed=0.01, end=(9, 0))]
    assert prove(scene([(1, 1)], agents=agents)).failure[1] == ["slow"]


def test_a_target_is_enclosed_only_if_no_agent_gets_through(scene, box):
    def failure(radius):
        agents = [agent("big", (0, 5), radius=2), agent("other", radius=radius)]
        walls = [box(4, 0.5, 5, 30), box(4, -30, 5, -0.5)]
        return prove(scene([(10, 0)], walls, agents=agents)).failure

    assert failure(0.2) is None
    assert failure(1)[0].startswith("t1 is cut off from every agent by o1 and o2.")


def test_many_targets_are_bounded_by_their_tree(scene):
    grid = [(x, y) for x in range(10) for y in range(10)][1:]
    fleet = [agent("a"), agent("b")]
    assert 49 < prove(scene(grid, agents=fleet)).bounds.bound < 52
    assert "takes at least" in prove(scene(grid, agents=fleet, horizon=45)).failure[0]
