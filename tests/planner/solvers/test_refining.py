"""The continuous refinement of one agent's route."""

import math

import numpy as np
import pytest

from planner import Plan, Route, Visit, verify
from planner.geometry.collision import NOTHING, blocker
from planner.kernels.dispatcher import KernelDispatcher
from planner.solvers.continuous import refining
from planner.solvers.continuous.refining import Refinement, compile_kernels, course, interior, rules
from planner.solvers.continuous.refining import trajectory as writing
from planner.solvers.continuous.refining.parameters import RefiningParameters
from planner.solvers.scene import scene_of
from tests.planner.solvers.vehicle_scenes import VEHICLES, scene_round_a_plan

KERNELS = [k for m in (course, interior, rules, writing) for k in vars(m).values()]
KERNELS = {each for each in KERNELS if isinstance(each, KernelDispatcher)}
PLANE = {"turn_radius": 1, "min_speed": 1}


def start(scenario, route, **tuning):
    scene = scene_of(scenario, scenario.agents[0], lambda: None)
    return Refinement(scene, route, RefiningParameters(**tuning))


def refine(scenario, route):
    """Return the best route, which must be valid, or None."""
    refinement = start(scenario, route)
    while not refinement.done:
        refinement.step()
    if best := refinement.best:
        assert verify(scenario, Plan(routes=[best], finish_time=best.finish_time)) == []
        assert [v.target for v in best.visits] == [v.target for v in route.visits]
    return best


def through(rows, *times):
    """Return a route that meets t1, t2 and so on at these times. It may break the limits."""
    visits = [Visit(target=f"t{n}", time=time) for n, time in enumerate(times, 1)]
    return Route(agent="a", trajectory=np.asarray(rows, float).tolist(), visits=visits)


def arc(time, centre, radius, begin, end):
    """Return the rows of an arc between two bearings from its centre, at a speed of 1."""
    angles = np.linspace(begin, end, math.ceil(abs(end - begin) / 0.05) + 1)
    x, y = centre[0] + radius * np.cos(angles), centre[1] + radius * np.sin(angles)
    return np.column_stack([time + radius * abs(angles - begin), x, y])


def assert_optimal(route, finish):
    """Chords of 0.1 radians save 0.042%, and nothing else may."""
    assert finish * (1 - 4.2e-4) <= route.finish_time <= finish * 1.005


@pytest.mark.parametrize("limits", [{}, {"turn_radius": 2}])
@pytest.mark.parametrize(
    ("acceleration", "finish"), [(0.25, 10 + 4), (0.025, 2 * math.sqrt(400)), (1e3, 10.001)]
)
def test_rest_to_rest_along_a_line(scene, limits, acceleration, finish):
    scenario = scene(end=(10, 0), max_acceleration=acceleration, **limits)
    shares = np.linspace(0, 1, 200)
    wavy = [70 * shares, 5 - 5 * np.cos(math.pi * shares), 0.5 * np.sin(math.pi * shares) ** 4]
    best = refine(scenario, through(np.column_stack(wavy)))
    assert finish <= best.finish_time <= finish * 1.005


@pytest.mark.parametrize("limits", [{}, {"min_speed": 0.5}, {"min_speed": 1}])
def test_a_wide_u_turn_tightens(scene, limits):
    scenario = scene(end=(0, 6), turn_radius=1, heading=0, end_heading=180, **limits)
    wide = arc(0, (0, 3), 3, -math.pi / 2, math.pi / 2)
    assert_optimal(refine(scenario, through(wide)), math.pi + 4)


def test_the_acceleration_widens_the_turn_of_a_plane_that_cannot_slow(scene):
    limits = {"max_acceleration": 0.5, "heading": 0, "end_heading": 180, **PLANE}
    wide = arc(0, (0, 3), 3, -math.pi / 2, math.pi / 2)
    assert_optimal(refine(scene(end=(0, 6), **limits), through(wide)), 2 * math.pi + 2)


def test_a_target_at_the_centre_of_the_turning_circle(scene):
    # It turns right and then left. The two centres and the target make a triangle of sides 2, 2, 1.
    scenario = scene([(0, 1)], end=None, heading=0, **PLANE)
    loop = arc(3, (3, 1.5), 1.5, -math.pi / 2, math.pi / 2)
    rows = [(0, 0, 0), *loop, (loop[-1, 0] + 2, 1, 3), (loop[-1, 0] + 4.3, 0, 1)]
    finish = math.acos(7 / 8) + math.tau - math.acos(1 / 4)
    assert_optimal(refine(scenario, through(rows, rows[-1][0])), finish)


def test_a_point_only_touches_each_range(scene):
    targets = [{"path": [(0, 5, 5)], "range": 2}, {"path": [(0, 9, 0)], "range": 3}]
    rows = [(0, 0, 0), (8, 5, 5), (16, 9, 0), (18, 10, 0)]
    best = refine(scene(targets, end=(10, 0)), through(rows, 8, 16))
    assert_optimal(best, 2 * math.hypot(5, 3))


def test_a_straight_and_steady_stretch_is_one_leg(scene):
    best = refine(scene(end=(10, 0), **PLANE), through([(0, 0, 0), (12, 10, 0)]))
    assert len(best.trajectory) == 2


def test_a_drone_catches_a_target_that_flees(scene):
    # At top speed it is at t - 1, and the target at 4 + t / 2.
    scenario = scene([{"path": [(0, 4, 0), (30, 19, 0)]}], end=None, max_acceleration=0.5)
    assert_optimal(refine(scenario, through([(0, 0, 0), (12, 6, 2), (24, 16, 0)], 24)), 10)


def test_a_plane_that_must_wait_keeps_its_window_and_leaves_straight_for_home(scene):
    target = {"path": [(0, 0, 0)], "windows": [(0, 1), (12, 40)]}
    scenario = scene([target], end=(10, 0), heading=0, **PLANE)
    loop = arc(0, (0, 3), 3, -math.pi / 2, 3 * math.pi / 2)
    best = refine(scenario, through([*loop, (6 * math.pi + 10, 10, 0)], 6 * math.pi))
    assert_optimal(best, 22)


def test_a_plane_serves_by_curving_within_the_range(scene):
    target = {"path": [(0, 10, 0)], "range": 3, "service": 9}
    scenario = scene([target], end=None, **PLANE)
    loop = arc(10.2, (10, 0), 2, -math.pi / 2, -math.pi / 2 + 4.5)
    assert_optimal(refine(scenario, through([(0, 0, 0), *loop], 10.2)), 7 + 9)


@pytest.mark.parametrize("limits", [{}, {"turn_radius": 1}])
def test_an_escort_begins_at_the_targets_own_velocity(scene, limits):
    # Seen from the target, speeding up and slowing to its pace cost 1 and 0.25 of the lead.
    target = {"path": [(0, 4, 0), (30, 19, 0)], "service": 3}
    scenario = scene([target], end=None, max_acceleration=0.5, **limits)
    best = refine(scenario, through([(0, 0, 0), (20, 14, 0), (23, 15.5, 0)], 20))
    assert_optimal(best, 2 * (4 + 1 + 0.25) + 3)


def test_a_robot_leaves_a_still_target_with_the_heading_that_it_came_with(scene):
    limits = {"turn_radius": 1, "heading": 0, "end_heading": 180, "end": (0, 2)}
    scenario = scene([{"path": [(0, 5, 0)], "service": 2}], **limits)
    rows = [(0, 0, 0), (8, 5, 0), *arc(10, (5, 1), 1, -math.pi / 2, math.pi / 2), (22, 0, 2)]
    plain = scene([(5, 0)], **limits)
    assert_optimal(
        refine(scenario, through(rows, 8)), refine(plain, through(rows, 8)).finish_time + 2
    )


def test_what_follows_an_escort_that_is_too_tight_is_still_refined(scene):
    # The target zigzags, but so slightly that a straight line stays with it.
    path = [(0, 0, 0), (5, 5, 0), (6, 6, 0), (6.001, 6.001, 0.002), (6.002, 6.002, 0), (7, 7, 0)]
    scenario = scene(
        [{"path": path, "service": 2, "windows": [(5, 5)]}], end=(12, 0), turn_radius=1
    )
    assert_optimal(refine(scenario, through([(0, 0, 0), (7, 7, 0), (20, 12, 0)], 5)), 12)


@pytest.mark.parametrize("limits", [{}, {"turn_radius": 0.5}])
def test_a_detour_closes_in_on_the_corners(scene, box, limits):
    scenario = scene([], [box(4, -9, 8, 3)], end=(12, 0), radius=0.5, **limits)
    turn = math.atan2(3, 4) + math.asin(0.5 / 5)
    finish = 2 * (math.sqrt(25 - 0.25) + 0.5 * turn) + 4
    assert_optimal(refine(scenario, through(arc(0, (6, 0), 6, math.pi, 0))), finish)


def test_a_drone_passes_a_door_at_full_speed_as_it_opens(scene, box):
    door = box(5, -20, 6, 20, active=(0, 12))
    scenario = scene([], [door], end=(10, 0), max_acceleration=0.5)
    assert_optimal(refine(scenario, through([(0, 0, 0), (15, 4, 0), (30, 10, 0)])), 12 + 5 + 1)


def test_a_drone_follows_another_agent_down_a_corridor(scene, box):
    times = np.linspace(0, 40, 1000)
    leader = box(
        2, -2, 3, 2, path=np.column_stack([times, times / 2, 0.2 * np.sin(times)]).tolist()
    )
    scenario = scene([(10, 0)], [leader], workspace=(-1, -1, 30, 1), end=None, max_acceleration=1)
    assert_optimal(refine(scenario, through([(0, 0, 0), (30, 10, 0)], 30)), 16)


def test_a_gap_of_no_width_stays_shut(scene, box):
    scenario = scene(
        [], [box(4, -3, 5, 0), box(5, 0, 6, 3)], end=(10, -3), start=(0, 3), turn_radius=0.2
    )
    rows = [(0, 0, 3), (7, 6.5, 4.5), (16, 10, -3)]
    best, world = (
        refine(scenario, through(rows)),
        scene_of(scenario, scenario.agents[0], lambda: None).world,
    )
    legs = zip(best.trajectory, best.trajectory[1:], strict=False)
    assert all(blocker(world, (*a, *b)) == NOTHING for a, b in legs)
    assert_optimal(best, 6 + math.hypot(4, 6))


def test_the_border_bounds_a_turn(scene):
    limits = {"end": (0, 0), "heading": 0, "end_heading": 180, **PLANE}
    rows = [(0, 0, 0), (3.6, 3, -1.4), *arc(4.6, (4, 0), 1.4, -math.pi / 2, math.pi / 2)]
    route = through([*rows, (10, 3, 1.4), (13.6, 0, 0)])
    assert_optimal(refine(scene(**limits), route), 7 * math.pi / 3)
    hemmed_in = refine(scene(workspace=(-9, -1.5, 9, 0.7), **limits), route)
    assert hemmed_in.motion.points[:, 1].max() == pytest.approx(0.7, abs=1e-3)


def test_a_late_route_is_repaired(scene):
    scenario = scene([{"path": [(0, 10, 0)], "windows": [(0, 12)]}], max_acceleration=1)
    best = refine(scenario, through([(0, 0, 0), (13, 10, 0), (14, 0, 0)], 13))
    assert_optimal(best, 22)  # later than the given one, which was too fast


def test_nothing_is_offered_for_a_route_that_is_optimal_or_beyond_repair(scene):
    assert refine(scene(end=(10, 0), **PLANE), through([(0, 0, 0), (10, 10, 0)])) is None
    assert refine(scene([(0, 0)], max_acceleration=1), through([(0, 0, 0)], 0)) is None
    scenario = scene([{"path": [(0, 10, 0)], "windows": [(0, 5)]}], end=None, **PLANE)
    assert refine(scenario, through([(0, 0, 0), (10, 10, 0)], 10)) is None


@pytest.mark.parametrize(("length", "time", "east"), [(30, 1 / 3600, 5e6), (1e-4, 1e4, 0)])
def test_units_and_origin_do_not_matter(scene, length, time, east):
    limits = {"max_speed": length / time, "max_acceleration": length / time**2 / 4}
    places = {"start": (east, 0), "end": (east, 6 * length), "turn_radius": length}
    fields = {"workspace": (east - 9 * length, -9 * length, east + 9 * length, 9 * length)}
    scenario = scene(horizon=100 * time, heading=0, **limits, **places, **fields)
    plain = scene(
        workspace=(-9, -9, 9, 9), heading=0, end=(0, 6), turn_radius=1, max_acceleration=0.25
    )
    rows = arc(0, (0, 3), 3, -math.pi / 2, math.pi / 2) * (2, 1, 1)
    best = refine(scenario, through(rows * (time, length, length) + (0, east, 0)))
    assert best.finish_time / time == pytest.approx(refine(plain, through(rows)).finish_time, 1e-4)


@pytest.mark.parametrize("vehicle", VEHICLES)
def test_random_routes_stay_valid_and_most_gain(vehicle):
    gains = []
    for seed in range(12):
        scenario, plan = scene_round_a_plan(seed, vehicle, slack=0.2 if seed % 3 else 0.0)
        best = refine(scenario, plan.routes[0])
        gains.append(1 - best.finish_time / plan.finish_time if best else 0.0)
    assert min(gains) >= 0
    assert sum(gain > 0.01 for gain in gains) >= 7


def test_the_result_is_the_same_however_the_work_is_cut_into_steps():
    scenario, plan = scene_round_a_plan(1, "boat", slack=0.2)
    refinement, finishes = start(scenario, plan.routes[0], step_work=100), []
    while not refinement.done:
        refinement.step()
        finishes.append((refinement.best or plan).finish_time)
    assert finishes == sorted(finishes, reverse=True)
    assert finishes[len(finishes) // 2] < plan.finish_time  # the first gain comes early
    assert refinement.best == refine(scenario, plan.routes[0])


def test_compiling_covers_every_kernel_for_every_vehicle():
    compile_kernels()
    assert {len(each.signatures) for each in KERNELS} == {1}
    for vehicle in VEHICLES:
        scenario, plan = scene_round_a_plan(2, vehicle, slack=0.2)
        refine(scenario, plan.routes[0])
    assert {len(each.signatures) for each in KERNELS} == {1}


def test_the_kernels_run_as_plain_python(scene, box, monkeypatch):
    target = {"path": [(0, 3, 1), (20, 4, 1)], "range": 1, "service": 1}
    scenario = scene([target], [box(1, -2, 2, 0.3)], end=None, turn_radius=1, max_acceleration=2)
    route = through([(0, 0, 0), (3, 1, 1), (6, 3, 1), (7, 3.5, 1)], 6)
    compiled = start(scenario, route, finenesses=(0.5,), most_rounds=1)
    while not compiled.done:
        compiled.step()
    for module in ("moves", "trajectory", "refinement"):
        names = vars(getattr(refining, module))
        for name, value in list(names.items()):
            if isinstance(value, KernelDispatcher):
                monkeypatch.setitem(names, name, value.py_func)
    plain = start(scenario, route, finenesses=(0.5,), most_rounds=1)
    while not plain.done:
        plain.step()
    assert plain.best.finish_time == pytest.approx(compiled.best.finish_time, 1e-6)
