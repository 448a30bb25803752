"""Bounds and reasons from a vehicle's limits, on cases that can be worked out on paper."""

import math

import numpy as np
import pytest

import planner
from planner.geometry.dubins import Pose, dubins_path, path_length
from planner.model.scenario import VEHICLE_KEYS
from planner.solvers.continuous.bounds.limits.turns import Turns, length_between, length_to_discs
from planner.solvers.continuous.diagnose.limits import suspect_limits
from tests.planner.solvers.test_proofs import at, prove

MULTIROTOR = {"max_acceleration": 0.5}  # it gains its top speed of 1 in 2 s, and loses 1 s by that
CAR = {"turn_radius": 2, "heading": 0}
WING = {"turn_radius": 2, "min_speed": 0.5}
SMOOTH = Turns(radius=1.0, leeway=1e-6, excess=1e-9)


def moving(*path, **fields):
    return {"path": path, **fields}


@pytest.mark.parametrize(
    ("targets", "agent", "optimum", "gap"),
    [
        ([], {"end": (18, 0), "max_acceleration": 1}, 19, 1e-4),
        ([(5, 0)], MULTIROTOR | {"end": (10, 0)}, 12, 5e-4),
        ([], MULTIROTOR | {"end": (0.5, 0)}, 2, 5e-3),  # it never gains its top speed
        ([(10, 0)], MULTIROTOR, 24, 5e-4),  # it turns back
        ([(5, 0), (10, 0)], MULTIROTOR | {"end": None}, 11, 5e-4),
        ([], CAR | {"end": (0, 4), "end_heading": 180}, 2 * math.pi, 1e-3),
        ([], CAR | {"end": (0, 10), "end_heading": 180}, 2 * math.pi + 6, 2e-3),
        ([], CAR | {"end": (0, 1e-3), "end_heading": 180}, 14 * math.pi / 3, 3e-3),
        ([(0, 2)], CAR | {"end": None}, 2 * (math.tau - math.acos(1 / 4) + math.acos(7 / 8)), 3e-3),
        ([(1, 1)], {"turn_radius": 2}, 4 * math.pi, 2e-3),  # any way out and back is a loop
        ([at(10, 0, range=2)], {}, 16, 1e-4),
        ([at(10, 0, range=2, service=3)], {}, 19, 1e-4),
        ([at(5, 5, range=2)], {"end": (10, 0)}, 2 * math.hypot(5, 3), 1e-4),
        ([moving((0, 6, 0), (100, 56, 0), range=2)], {}, 16, 1e-4),
        ([at(25, 0, range=6)], {}, 38, 1e-4),  # outside the workspace
    ],
)
def test_the_bound_is_close_to_the_optimum(scene, targets, agent, optimum, gap):
    prover = prove(scene(targets, **agent))
    assert prover.failure is None
    assert optimum * (1 - gap) <= prover.bounds.bound <= optimum


def test_a_range_reaches_into_an_obstacle_and_through_a_wall(scene, box):
    for obstacle in box(9, -1, 11, 1), box(8.5, -20, 9, 20):
        prover = prove(scene([at(10, 0, range=2)], [obstacle]))
        assert prover.failure is None
        assert prover.bounds.bound == pytest.approx(16, rel=1e-4)


def test_an_agent_that_need_not_move_has_no_limits(scene, box):
    agent = CAR | {"end_heading": 180, "min_speed": 1}
    prover = prove(scene([at(1, 0, range=1)], [box(0.1, -5, 1, 5)], **agent))
    assert (prover.failure, prover.bounds.bound) == (None, 0)


def test_a_trapped_agent_leaves_the_work_to_another(scene, box):
    wing = {"id": "wing", "start": (0, 0), "max_speed": 9, "end": None, **WING, "heading": 0}
    drone = {"id": "drone", "start": (-15, 0), "max_speed": 1, "end": None, **MULTIROTOR}
    prover = prove(scene([(-5, 0)], [box(1, -5, 2, 5)], agents=[wing, drone]))
    assert prover.failure is None
    assert prover.bounds.bound == pytest.approx(11, rel=1e-3)


CORRIDOR = [(-10, 1, 20, 3), (-10, -3, 20, -1)]
BAY = [(10, 1, 20, 3), (10, -3, 20, -1)]
BEND = {"path": [(0, 0, 5), (10, 8, 5), (20, 8, 13)], "service": 5, "windows": [(7, 9)]}


@pytest.mark.parametrize(
    ("targets", "walls", "agent", "blamed", "culprits", "cure"),
    [
        ([at(10, 0, (0, 10.5))], [], MULTIROTOR, ["max_acceleration"], [], {"max_acceleration": 2}),
        ([(10, 0)], [], MULTIROTOR | {"horizon": 23}, ["max_acceleration"], [], {"horizon": 24}),
        ([at(0, 2, (0, 5))], [], CAR | {"max_acceleration": 5}, [*CAR], [], {"heading": 90}),
        ([at(10, 0, service=20, range=1.9)], [], WING, [*WING], [], {"turn_radius": 1.9}),
        ([at(10, 0, service=2)], [], WING, [*WING], [], {"min_speed": 0}),
        ([moving((0, 0, 5), (99, 15, 5), service=5)], [], WING, [*WING], [], {"min_speed": 0.15}),
        (
            [at(10, 0, service=40, range=2)],
            [],
            WING | {"max_acceleration": 0.05},
            ["min_speed", "max_acceleration"],
            [],
            {"max_acceleration": 0.2},
        ),
        (
            [BEND],
            [],
            {"max_acceleration": 0.3},
            ["max_acceleration"],
            [],
            {"max_acceleration": None},
        ),
        ([BEND], [], {"turn_radius": 2}, ["turn_radius"], [], {"turn_radius": None}),
        ([(19.5, 19.5)], [], {"turn_radius": 2}, ["turn_radius"], [], {"turn_radius": 1.6}),
        ([(15, 0)], BAY, {"turn_radius": 1.1}, ["turn_radius"], ["o1", "o2"], {"turn_radius": 1}),
        ([(10, 10)], [], {"turn_radius": 60, "horizon": 999}, ["turn_radius"], [], {"end": None}),
    ],
)
def test_a_target_is_lost_to_a_limit(scene, box, targets, walls, agent, blamed, culprits, cure):
    obstacles = [box(*wall) for wall in walls]
    reason, ids = prove(scene(targets, obstacles, **agent)).failure
    assert {key for key in VEHICLE_KEYS if key in reason} == set(blamed)
    assert ids == ["t1", "a", *culprits]
    assert prove(scene(targets, obstacles, **agent | cure)).failure is None


@pytest.mark.parametrize(
    ("walls", "agent", "words", "cure"),
    [
        ([(1.9, -5, 3, 5)], CAR, "clear of o1 after the start", {"turn_radius": 1.9}),
        ([], CAR | {"start": (19, 0)}, "border after the start", {"heading": 45}),
        (CORRIDOR, CAR, "clear of o1, o2 and", {"turn_radius": 0.5}),
        (
            [(3, -3, 4, 3)],
            {"turn_radius": 2, "end": (5, 0), "end_heading": 0},
            "before the end, given a's turn_radius of 2 and end_heading of 0°",
            {"end_heading": 90},
        ),
        ([], MULTIROTOR | {"end": (-10, 0), "horizon": 11}, "max_acceleration", {"horizon": 12}),
    ],
)
def test_a_vehicle_cannot_leave_its_start_or_gain_its_end(scene, box, walls, agent, words, cure):
    obstacles = [box(*wall) for wall in walls]
    reason, ids = prove(scene([(-5, 0)], obstacles, **agent)).failure
    assert words in reason
    assert "a" in ids[:2]
    assert prove(scene([(-5, 0)], obstacles, **agent | cure)).failure is None


@pytest.mark.parametrize(
    ("target", "walls", "words"),
    [
        (at(10, 0, range=1), [(5, -5, 15, 5)], "too deep inside o1"),
        (at(30, 0, range=1), [], "too far outside the workspace"),
        (at(10, 0, range=1), [(5, -20, 6, 20)], "enclosed by o1"),
        (at(10, 0, (0, 5), range=1), [], "the earliest is 9."),
        (moving((0, 0, 0), (20, 60, 0), service=5, range=2, windows=[(0, 9)]), [], "max_speed"),
    ],
)
def test_a_range_is_not_enough(scene, box, target, walls, words):
    obstacles = [box(*wall) for wall in walls]
    assert words in prove(scene([target], obstacles)).failure[0]
    assert prove(scene([target | {"range": 11}], obstacles)).failure is None


def test_a_conflict_names_a_limit_only_if_a_point_would_have_a_plan(scene):
    first = at(10, 0, (0, 12))
    assert "max_acc" in prove(scene([first, at(10, 5, (0, 15.5))], **MULTIROTOR)).failure[0]
    reason, ids = prove(scene([first, at(-10, 5, (0, 15.5))], **MULTIROTOR)).failure
    assert "max_acc" not in reason
    assert ids == ["t1", "t2"]


def dubins_length(x, y, heading):
    return path_length(dubins_path(Pose(0.0, 0.0, 0.0), Pose(x, y, heading), 1.0, 1.0))


def test_the_length_between_poses_is_that_of_dubins():
    for x, y, heading in np.random.default_rng(0).uniform(-3.5, 3.5, (25, 3)).tolist():
        exact = dubins_length(x, y, heading)
        assert exact - 0.02 <= length_between(SMOOTH, 0.0, complex(x, y), heading, False) <= exact


def test_no_pose_in_a_disc_is_nearer_than_the_disc():
    random = np.random.default_rng(0)
    poses, radii = random.uniform(-3.2, 3.2, (3000, 3)), random.uniform(0, 1.5, 3000) ** 3
    centres = poses[:, 0] + 1j * poses[:, 1] + radii * np.exp(1j * random.uniform(0, 7, 3000))
    exact = [dubins_length(*pose) for pose in poses.tolist()]
    assert (length_to_discs(SMOOTH, 0.0, centres, radii) <= exact).all()


@pytest.mark.parametrize(
    ("targets", "agent", "words"),
    [
        (
            [(5, 5)],
            CAR | {"start": (17, 17), "heading": 45},
            "heading of 45° leave too little room",
        ),
        ([at(5, 5, service=9, range=3)], WING, "min_speed of 0.5 leave no way to stay with t1"),
        ([(19, 0)], WING, "turn_radius of 2 leaves too little room to turn near t1"),
        ([at(5, 5, (0, 9))], MULTIROTOR, "max_acceleration of 0.5 leaves too little time"),
    ],
)
def test_a_suspicion_names_the_likely_limit(scene, targets, agent, words):
    reason, ids = suspect_limits(scene(targets, **agent), ["t1"])
    assert words in reason
    assert "none is ruled out" in reason
    assert ids == ["t1", "a"]


def test_a_start_in_a_seam_may_be_in_range(scene, box):
    walls = [box(-5, 0, 5, 5), box(-5, -5, 5, 0)]
    assert prove(scene([at(0, 0, range=1)], walls, **CAR)).failure is None


def test_a_short_first_leg_may_leave_off_the_heading_of_a_wide_turn(scene):
    durations = np.array([0.011, *[0.5] * 24])
    headings = 0.0499 + np.append(0, np.cumsum(durations[1:] + durations[:-1]) / 20)
    steps = durations * np.array([np.ones(25), np.cos(headings), np.sin(headings)])
    rows = np.vstack([np.zeros(3), np.cumsum(steps.T, axis=0)]).tolist()
    finish, *place = rows[-1]
    wing = {"min_speed": 1, "max_acceleration": 0.1, "turn_radius": 0.1, "heading": 0}
    scenario = scene([tuple(place)], end=None, **wing)
    visit = planner.Visit(target="t1", time=finish, position=place)
    route = planner.Route(agent="a", visits=[visit], trajectory=rows)
    assert planner.verify(scenario, planner.Plan(routes=[route], finish_time=finish)) == []
    prover = prove(scenario)
    assert prover.failure is None
    assert prover.bounds.bound <= finish


def test_a_target_beyond_a_trap_is_named(scene):
    reason, ids = prove(scene([(10, 10)], end=None, turn_radius=500, heading=0)).failure
    assert reason.startswith("t1 cannot be reached. There is no room to turn")
    assert ids == ["t1", "a"]
