import math
from itertools import permutations

import numpy as np
import pytest

from planner import Scenario, solve, verify
from planner.bench.generator import generate_with_witness
from planner.model.plan import Plan, Route
from planner.model.values import Value
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.prover import Prover
from planner.solvers.run import Run
from planner.solvers.scene import build_scene
from planner.solvers.stop import StopRule


def prover_for(scenario):
    run = Run(scenario, "test", Value(), StopRule())
    scenes = [build_scene(run, agent) for agent in scenario.agents]
    return Prover(scenes, build_problem(scenes))


def prove(scenario, best=math.inf, steps=300):
    prover = prover_for(scenario)
    for _ in range(steps):
        if prover.has_work(best):
            prover.step(best)
    return prover


def bound_without_sweeps(scenario, best=math.inf):
    bounds = prover_for(scenario).bounds
    bounds.best = best
    for effort in bounds.work():
        bounds.spent += effort
    return bounds.bound


def at(x, y, *windows, **fields):
    return {"path": [(0, x, y)], "windows": windows or None, **fields}


def brute_force(points, windows, services, end):
    best = math.inf
    for order in permutations(range(len(points))):
        time, here = 0.0, (0, 0)
        for index in order:
            time += math.dist(here, points[index])
            opened = [max(time, begin) for begin, close in windows[index] if time <= close]
            time, here = min(opened, default=math.inf) + services[index], points[index]
        best = min(best, time + (0 if end is None else math.dist(here, end)))
    return best if best <= 100 else math.inf


@pytest.mark.parametrize("seed", range(40))
def test_fixed_targets_match_brute_force(scene, seed):
    rng = np.random.default_rng(seed)
    count, end = 1 + seed % 6, [(0, 0), None, (5, 5)][seed % 7 % 3]
    points, services = rng.uniform(-12, 12, (count, 2)).tolist(), rng.choice([0.0, 2.0], count)
    windows = (rng.uniform(0, 60, (count, 2, 1)) + np.array([0, 8])).tolist()
    targets = [at(*p, *w, service=s) for p, w, s in zip(points, windows, services, strict=True)]
    prover = prove(scene(targets, end=end))
    optimum = brute_force(points, windows, services, end)
    if optimum < math.inf:
        assert prover.failure is None
        assert optimum * (1 - 1e-4) <= prover.bounds.bound <= optimum
        assert sorted(stop for stop, _ in prover.bounds.hint) == list(range(count))
    else:
        blamed = [int(name[1:]) - 1 for name in prover.failure[1]]
        tables = [[table[index] for index in blamed] for table in (points, windows, services)]
        assert brute_force(*tables, end) == math.inf


def built_round_a_plan(seed):
    """Return odd targets and obstacles, and a plan at top speed that meets and misses them."""
    rng = np.random.default_rng(seed)
    rows, visits, targets = [(0.0, 0.0, 0.0)], [], []
    for index in range(rng.integers(1, 5)):
        for _ in range(rng.integers(1, 3)):
            place = rng.uniform(-9, 9, 2)
            rows.append((rows[-1][0] + math.dist(rows[-1][1:], place), *place))
        time, service = rows[-1][0], rng.choice([0.0, 0.0, 1.5])
        velocity = rng.uniform(-1, 1, 2) * (0.6 if service else rng.choice([0, 0.6, 3]))
        path = [(time + s, *(place + s * velocity)) for s in (-8, 0, 8)]
        target = {"id": f"t{index}", "path": path, "service": service}
        if not service and rng.random() < 0.4:
            target |= {"curve": "spline", "path": [*path, (time + 12, 0, 0)]}
        before, after = rng.choice([0, 0.5, 200], 2)
        targets.append(target | {"windows": [(max(time - before, 0), time + after)]})
        visits.append({"target": f"t{index}", "time": time, "position": tuple(place)})
        if service:
            rows.append((time + service, *(place + service * velocity)))
    end = [None, (0.0, 0.0), (3.0, 4.0)][rng.integers(3)]
    if end:
        rows.append((rows[-1][0] + math.dist(rows[-1][1:], end), *end))
    agent = {"id": "a", "start": (0, 0), "max_speed": 1, "end": end, "radius": seed % 2 * 0.4}
    fields = {"workspace": (-12, -12, 12, 12), "horizon": rows[-1][0] + rng.choice([0, 30])}
    fields |= {"agents": [agent], "targets": targets}
    route = Route(agent="a", visits=visits, trajectory=rows)
    plan = Plan(routes=(route,), finish_time=rows[-1][0])
    obstacles = [odd_obstacle(rng, f"o{index}") for index in range(25)]
    struck = [verify(Scenario(**fields, obstacles=[each]), plan) for each in obstacles]
    obstacles = [each for each, hits in zip(obstacles, struck, strict=True) if not hits]
    return Scenario(**fields, obstacles=obstacles), plan


def odd_obstacle(rng, name):
    angles = (np.arange(7) + rng.uniform(0, 0.8, 7)) * 2 * np.pi / 7
    ring = rng.uniform(0.3, 3.5, (7, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    obstacle = {"id": name, "polygon": (ring + rng.uniform(-10, 10, 2)).tolist()}
    if reach := rng.choice([0, 5, 40]):
        obstacle["path"] = [(t, *rng.uniform(-reach, reach, 2)) for t in (0, 20, 60)]
    if rng.random() < 0.3:
        obstacle["active"] = sorted(rng.uniform(-10, 50, 2))
    return obstacle


@pytest.mark.parametrize("seed", range(40))
def test_a_scenario_built_round_a_plan_is_never_ruled_out(seed):
    scenario, plan = built_round_a_plan(seed)
    assert not verify(scenario, plan)
    prover = prove(scenario, steps=15)
    assert prover.failure is None
    assert prover.bounds.bound <= plan.finish_time


@pytest.mark.parametrize("seed", range(6))
def test_bounds_stay_below_the_witness_and_tpbs(seed):
    scenario, witness = generate_with_witness([4, 6, 14][seed % 3], 30, 60, seed)
    plan = solve(scenario, "tpbs", max_iterations=10)
    prover = prove(scenario, witness.finish_time, steps=60)
    assert prover.failure is None
    assert 0 < prover.bounds.bound <= min(witness.finish_time, plan.finish_time or math.inf)


@pytest.mark.parametrize("seed", range(4))
def test_fewer_obstacles_and_wider_windows_never_raise_the_bound(seed):
    scenario, _ = generate_with_witness(6, 30, 40, seed)
    fields, bound = scenario.model_dump(), bound_without_sweeps(scenario)
    opened = [target | {"windows": None} for target in fields["targets"]]
    for change in ({"obstacles": fields["obstacles"][::2]}, {"targets": opened}):
        assert bound_without_sweeps(Scenario(**fields | change)) <= bound * (1 + 1e-4)


def test_the_way_round_a_fixed_obstacle_is_exact(scene, box):
    bound = prove(scene([(10, 0)], [box(4, -3, 6, 3)])).bounds.bound
    assert 24 * (1 - 1e-4) <= bound <= 24


def test_the_way_round_a_moving_obstacle_is_exact(scene, box):
    # The wedge's tip sinks to (4, 3) just when the agent can be there.
    wedge = {"polygon": [(4, 5.5), (-2, -20), (10, -20)], "path": [(0, 0, 0), (100, 0, -50)]}
    assert 10 * (1 - 1e-4) <= prove(scene([(8, 0)], [wedge], end=None)).bounds.bound <= 10


def test_a_fast_target_is_best_met_later_than_it_first_can_be(scene):
    scenario = scene([{"path": [(0, -20, 3), (10, 20, 3)]}])
    times = np.linspace(0, 10, 1_000_001)
    distances = np.hypot(4 * times - 20, 3)
    finishes = (times + distances)[distances <= times]
    assert finishes.min() < finishes[0] - 0.1
    assert finishes.min() * (1 - 1e-4) <= prove(scenario).bounds.bound <= finishes.min()


def test_many_fixed_targets_are_bounded_by_a_tree(scene):
    grid = [(x, y) for x in range(8) for y in range(8) if x or y]
    assert 63.5 < prove(scene(grid), best=70).bounds.bound <= 64
    reason, _ = prove(scene(grid, horizon=55)).failure
    assert reason.startswith("Meeting all 63 targets takes at least")


def test_many_narrow_windows_are_searched_in_full(scene):
    targets = [at(index % 2, 0, (index, index + 0.5)) for index in range(1, 90)]
    assert [stop for stop, _ in prove(scene(targets)).bounds.hint] == list(range(89))


def test_a_late_target_is_given_the_earliest_time_round_obstacles(scene, box):
    targets = [(1, 1), at(10, 0, (0, 11))]
    reason, culprits = prove(scene(targets, [box(4, -3, 6, 3)])).failure
    assert reason.startswith(
        "t2 cannot be reached before its window closes at 11; the earliest is 12."
    )
    assert culprits == ["t2"]


def test_a_conflict_is_narrowed_to_its_culprits(scene):
    bystanders = [(index / 10, 1) for index in range(30)]
    reason, culprits = prove(
        scene([at(10, 0, (10, 12)), at(-10, 0, (10, 12)), *bystanders])
    ).failure
    assert reason.startswith("t1 and t2 cannot both be met.")
    assert culprits == ["t1", "t2"]


def test_the_horizon_is_blamed_when_only_the_way_home_fails(scene):
    reason, culprits = prove(scene([(1, 0), (10, 0)], horizon=15)).failure
    assert "meet t2 and still finish by the horizon at 15" in reason
    assert culprits == ["t2"]


def test_an_end_out_of_reach_blames_no_target(scene):
    reason, culprits = prove(scene([(1, 0)], end=(19, 0), horizon=15)).failure
    assert "reach its end" in reason
    assert culprits == ["a"]


def test_obstacles_that_touch_at_corners_enclose(scene, box):
    walls = [box(8, -1, 9, 1), box(11, -1, 12, 1), box(9, 1, 11, 2), box(9, -2, 11, -1)]
    reason, culprits = prove(scene([(10, 0)], [*walls, box(-5, -5, -4, -4)])).failure
    assert reason.startswith("t1 is enclosed by o1, o2, o3 and o4.")
    assert culprits == ["t1", "o1", "o2", "o3", "o4"]


def test_every_target_that_a_wall_cuts_off_is_named(scene, box):
    reason, culprits = prove(scene([(10, 0), (1, 1), (12, 5)], [box(4, -25, 6, 25)])).failure
    assert reason.startswith("t1 and t3 are enclosed by o1.")
    assert culprits == ["t1", "t3", "o1"]


@pytest.mark.parametrize(("radius", "fits"), [(0.49, True), (0.51, False)])
def test_a_gap_is_a_wall_only_to_an_agent_wider_than_it(scene, box, radius, fits):
    walls = [box(4, 0.5, 6, 25), box(4, -25, 6, -0.5)]
    assert (prove(scene([(10, 0)], walls, radius=radius)).failure is None) == fits


def test_a_target_that_leaves_its_enclosure_is_not_ruled_out(scene, box):
    prover = prove(scene([{"path": [(0, 10, 0), (50, 0, 0)]}], [box(4, -25, 6, 25)]))
    assert prover.failure is None
    assert prover.bounds.bound == pytest.approx(34, rel=1e-4)


def test_a_fleet_is_bounded_by_each_targets_best_agent(scene):
    agents = [{"id": f"a{v}", "start": (0, 0), "max_speed": v} for v in (1, 2)]
    assert prover_for(scene([(10, 0), (0, 2)], agents=agents)).bounds.bound == pytest.approx(
        10, rel=1e-4
    )
    reason, culprits = prove(scene([at(10, 0, (0, 4))], agents=agents)).failure
    assert "the earliest is 5." in reason
    assert culprits == ["t1"]


@pytest.mark.parametrize("seed", range(100, 112))
def test_bounds_stay_below_the_continuous_solvers_plans(seed):
    scenario, witness = built_round_a_plan(seed)
    plan = solve(scenario, "continuous", max_iterations=3, start_from=witness)
    assert prove(scenario, steps=15).bounds.bound <= plan.finish_time * (1 + 1e-9)
