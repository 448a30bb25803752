"""Plans for vehicles with limits, and for ranges. Most answers are worked out on paper."""

import math
import subprocess
import sys

import numpy as np
import pytest

import planner
from planner.kernels.cache import dependencies
from tests.planner.solvers.vehicle_scenes import VEHICLES, scene_round_a_plan

CLOSE = 5e-3
WING = {"turn_radius": 1, "min_speed": 1, "heading": 0}


def solved(scenario, rounds=12, **options):
    plan = planner.solve(scenario, time_limit=None, max_iterations=rounds, **options)
    assert plan.routes, plan.reason
    assert planner.verify(scenario, plan) == []
    return plan


def order(plan):
    return [visit.target for visit in plan.routes[0].visits]


def at(x, y, **fields):
    return {"path": [(0, x, y)], **fields}


@pytest.mark.parametrize("steers", [{}, {"turn_radius": 2, "heading": 0}], ids=["drone", "boat"])
@pytest.mark.parametrize(("length", "expected"), [(10, 10 + 2), (0.5, 2)])
def test_from_rest_to_rest_along_a_line(scene, steers, length, expected):
    plan = solved(scene(end=(length, 0), max_acceleration=0.5, **steers))
    assert plan.finish_time == pytest.approx(expected, rel=CLOSE)


def test_a_multirotor_turns_back_at_its_target(scene):
    plan = solved(scene([(10, 0)], max_acceleration=0.5))
    assert plan.finish_time == pytest.approx(2 * (10 + 2), rel=CLOSE)


def test_with_no_end_it_need_not_brake(scene):
    plan = solved(scene([(10, 0)], end=None, max_acceleration=0.5))
    assert plan.finish_time == pytest.approx(10 + 1, rel=CLOSE)


@pytest.mark.parametrize(
    ("end", "expected"),
    [((0, 4), 2 * math.pi), ((0, 7), 2 * math.pi + 3), ((0, 0), 14 * math.pi / 3)],
)
def test_a_u_turn(scene, end, expected):
    # Back at its start, that takes turns of 60, 300 and 60 degrees. A window keeps it from idling.
    targets = [at(0, 0, range=15, windows=[(1, 9)])] if end == (0, 0) else []
    plan = solved(scene(targets, end=end, turn_radius=2, heading=0, end_heading=180))
    assert plan.finish_time == pytest.approx(expected, rel=CLOSE)


def test_a_target_inside_the_turning_circle_is_met_by_turning_away_first(scene):
    # The second circle's centre is two radii from the first's, and one from the target.
    away, round_again = math.acos(7 / 8), math.tau - math.acos(1 / 4)
    plan = solved(scene([(0, 2)], end=None, turn_radius=2, heading=0))
    assert plan.finish_time == pytest.approx(2 * (away + round_again), rel=CLOSE)


def test_a_gap_too_tight_to_turn_into_is_passed_by(scene, box):
    # A slit beside the lane leads through a pier. The way round is a half circle through its tip.
    tip = {"polygon": [(4.05, 1), (7, 1), (10, 2), (7, 3), (4.05, 3)]}
    walls = [box(-20, 1, 4, 3), tip, box(-20, -20, 20, -0.1)]
    assert solved(scene(obstacles=walls, end=(0, 4))).finish_time < 10.5
    car = scene(obstacles=walls, end=(0, 4), turn_radius=2, heading=0, end_heading=180)
    assert solved(car).finish_time == pytest.approx(2 * 8 + 2 * math.pi, rel=CLOSE)


@pytest.mark.parametrize("opens", [10.5, 14, 17, 61.3])
@pytest.mark.parametrize("more", [{}, {"max_acceleration": 2}], ids=["light", "heavy"])
def test_a_plane_that_must_wait_weaves_or_circles(scene, opens, more):
    target = at(10, 0, windows=[(opens, opens)])
    plan = solved(scene([target], end=(18, 0), **WING, **more))
    assert plan.finish_time == pytest.approx(opens + 8, rel=CLOSE)


def test_a_plane_serves_a_slow_target_by_circling_within_its_range(scene):
    boat = {"path": [(0, 8, 0), (100, 8, 8)], "range": 1.6, "service": 40}
    plan = solved(scene([boat], end=None, **WING))
    steps = np.diff(plan.routes[0].motion.points, axis=0)
    turned = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])))).sum()
    assert turned > 4 * math.tau
    assert plan.finish_time < 8 + 40


@pytest.mark.parametrize(
    "limits",
    [{"max_acceleration": 1}, {"turn_radius": 1}, {"max_acceleration": 1, "turn_radius": 1}],
)
def test_a_vehicle_escorts_a_target_round_a_bend(scene, limits):
    path = [(0, 4, 0), (20, 10, 4), (40, 8, 12), (60, 0, 12)]
    plan = solved(scene([{"path": path, "curve": "spline", "service": 30}], **limits))
    assert plan.finish_time < 55


def test_a_point_only_goes_to_the_edge_of_a_range(scene):
    plan = solved(scene([at(10, 0, range=3)]))
    assert plan.finish_time == pytest.approx(14, rel=1e-4)
    assert plan.routes[0].visits[0].position == (10, 0)


def test_a_range_is_crossed_during_service(scene):
    plan = solved(scene([at(8, 0, range=3, service=6)], end=(16, 0)))
    assert plan.finish_time == pytest.approx(16, rel=CLOSE)


@pytest.mark.parametrize("limits", [{}, {"max_acceleration": 1}, {"turn_radius": 1}])
def test_a_target_inside_an_obstacle_is_met_from_outside(scene, box, limits):
    plan = solved(scene([at(10, 0, range=3)], [box(8, -2, 12, 2)], end=None, **limits))
    assert plan.finish_time == pytest.approx(7 + 0.5 * ("max_acceleration" in limits), rel=CLOSE)


def test_a_boat_waits_for_a_range_to_pass_over_it(scene):
    ferry = {"path": [(0, 3, -20), (10, 3, 20)], "range": 4}
    plan = solved(scene([ferry], end=None, max_acceleration=0.01, turn_radius=5, heading=180))
    assert plan.finish_time == pytest.approx((20 - math.sqrt(7)) / 4, rel=0.02)


def test_the_best_order_changes_with_the_vehicle(scene):
    ahead, behind = (6, 0), (-3, 0)
    assert order(solved(scene([ahead, behind], end=None))) == ["t2", "t1"]
    assert order(solved(scene([ahead, behind], end=None, turn_radius=3, heading=0))) == ["t1", "t2"]


def test_an_agent_with_nothing_to_do_stays_idle_whatever_its_headings(scene):
    plan = solved(scene(**WING, end_heading=90))
    assert plan.routes[0].trajectory == ((0, 0, 0),)


def test_an_end_heading_holds_at_an_open_end(scene):
    plan = solved(scene([(0, 4)], end=None, turn_radius=2, heading=0, end_heading=180))
    assert plan.finish_time == pytest.approx(2 * math.pi, rel=CLOSE)


@pytest.mark.parametrize("limits", [{"max_acceleration": 2}, {"turn_radius": 0.5}])
def test_a_vehicle_winds_through_a_maze(scene, box, limits):
    walls = [box(x, -20 + 3 * (x % 8 == 0), x + 1, 17 + 3 * (x % 8 == 0)) for x in (4, 8, 12, 16)]
    point = solved(scene([(19, 0)], walls, horizon=400))
    vehicle = solved(scene([(19, 0)], walls, horizon=400, **limits))
    assert point.finish_time < vehicle.finish_time < 1.03 * point.finish_time


def test_a_mixed_fleet_crosses_without_touching(scene):
    vehicles = [
        {},
        {"max_acceleration": 1},
        {"turn_radius": 1},
        {"turn_radius": 1, "min_speed": 0.8},
    ]
    places = [(8, 0), (0, 8), (-8, 0), (0, -8)]
    agents = [
        {"id": f"a{n}", "start": (x, y), "end": (-x, -y), "max_speed": 1, "radius": 0.5, **limits}
        for n, ((x, y), limits) in enumerate(zip(places, vehicles, strict=True))
    ]
    assert solved(scene(agents=agents)).finish_time < 18


def test_two_multirotors_both_keep_to_a_side_of_a_narrow_lane(scene):
    # Whichever went first down the middle would leave the other no room.
    agents = [
        {"id": name, "start": (x, 0), "end": (-x, 0), "max_speed": 1, "radius": 0.5}
        | {"max_acceleration": 4}
        for name, x in [("east", -5), ("west", 5)]
    ]
    assert solved(scene(agents=agents, workspace=(-6, -0.7, 6, 0.7))).finish_time < 11.5


@pytest.mark.parametrize("vehicle", VEHICLES)
def test_most_scenes_that_are_built_round_a_plan_get_one_as_early(vehicle):
    built = [scene_round_a_plan(seed, vehicle, slack=0.2) for seed in range(2, 5)]
    plans = [planner.solve(scenario, time_limit=None, max_iterations=8) for scenario, _ in built]
    finishes = [(p.finish_time, w.finish_time) for p, (_, w) in zip(plans, built, strict=True)]
    assert sum(found is not None and found <= known * 1.01 for found, known in finishes) >= 2
    assert all(plan.status != "infeasible" for plan in plans)


@pytest.mark.parametrize("vehicle", planner.VEHICLES)
def test_a_generated_scene_is_solved_the_same_way_twice_and_again_after_a_drag(vehicle):
    scenario = planner.generate_scenario(8, 8, 60, 1, vehicle=vehicle)
    plan = solved(scenario, 4)
    assert solved(scenario, 4).routes == plan.routes
    first, *others = scenario.targets
    dragged = first.replace(path=(first.path + np.array([0, 0.3, 0])).tolist())
    again = solved(scenario.replace(targets=[dragged, *others]), 1, start_from=plan)
    assert again.finish_time < 1.05 * plan.finish_time


@pytest.mark.parametrize(("length", "time", "origin"), [(1e3, 3600, 5e6), (1e-3, 1e-3, 0)])
def test_units_and_origin_do_not_matter(scene, length, time, origin):
    def finish(length, time, origin):
        def place(x, y):
            return origin + length * x, origin + length * y

        boat = {"id": "a", "start": place(0, 0), "max_speed": length / time, "heading": 0}
        boat |= {"max_acceleration": 0.5 * length / time**2, "turn_radius": length}
        targets = [at(*place(8, 3), range=length, service=2 * time), at(*place(-2, 6))]
        workspace = (*place(-20, -20), *place(20, 20))
        plan = solved(scene(targets, agents=[boat], workspace=workspace, horizon=100 * time))
        return plan.finish_time / time

    assert finish(length, time, origin) == pytest.approx(finish(1, 1, 0), rel=CLOSE)


def test_points_call_no_kernel_of_the_vehicles():
    program = """
import planner
from planner.solvers.continuous.steering.route import steer_route
from planner.solvers.continuous.tours.anneal import anneal
planner.solve(planner.generate_scenario(6, 6, 60, 0), max_iterations=5)
assert (len(anneal.signatures), len(steer_route.signatures)) == (1, 0)
"""
    subprocess.run([sys.executable, "-c", program], check=True, cwd=planner.__path__[0] + "/..")


@pytest.mark.parametrize("module", ["anneal", "construct", "evaluation"])
@pytest.mark.parametrize("vehicle", ["point", "accelerating", "turning"])
def test_an_edit_to_a_vehicle_compiles_its_callers_again(module, vehicle):
    package = "planner.solvers.continuous"
    assert f"{package}.vehicles.{vehicle}" in dependencies(f"{package}.tours.{module}")


@pytest.mark.parametrize("step", [1, -1])
def test_on_a_shared_pad_the_vehicle_that_can_serve_sets_out(scene, step):
    pad = {"start": (0, 0), "max_speed": 1, "radius": 1}
    agents = [{"id": "wing", **pad, **WING}, {"id": "rotor", **pad, "max_acceleration": 0.5}]
    plan = solved(scene([at(10, 0, service=10)], agents=agents[::step]))
    assert plan.finish_time == pytest.approx(12 + 10 + 12, rel=CLOSE)


@pytest.mark.parametrize(
    "limits",
    [
        {"turn_radius": 1e-9},
        {"max_acceleration": 1e12},
        {"turn_radius": 1e-9, "max_acceleration": 1e12, "heading": 180},
    ],
)
def test_a_vehicle_too_nimble_to_measure_is_as_quick_as_a_point(scene, limits):
    plan = solved(scene([(3, 0), (3, 4)], **limits))
    assert plan.finish_time == pytest.approx(3 + 4 + 5, rel=CLOSE)


@pytest.mark.parametrize("depth", [0, 1e-8, 1e-7, 0.3])
def test_a_range_that_it_is_leaving_costs_no_loop(scene, depth):
    behind = at(-0.6, 0.8, range=1 + depth)
    plan = solved(scene([behind, *((x, 0) for x in range(2, 12))], end=None, **WING))
    assert plan.finish_time == pytest.approx(11, rel=CLOSE)
