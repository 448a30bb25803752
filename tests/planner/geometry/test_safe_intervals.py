import numpy as np
import pytest

from planner import Target
from planner.geometry.collision import NOTHING, blocker
from planner.geometry.safe_intervals import safe_intervals, visit_intervals, without
from planner.geometry.tracks import pack_tracks
from planner.geometry.world import build_world

TIMES = np.linspace(0, 10, 501)
ACROSS = [(0, 0, 7), (10, 20, 7)]  # x = 2t


def free(scenario, radius=0.0):
    tracks = pack_tracks([target.motion for target in scenario.targets])
    return safe_intervals(build_world(scenario, radius), tracks, 0, 0.0, scenario.horizon)


def meetings(scenario, radius=0.0, speed=5.0):
    tracks = pack_tracks([target.motion for target in scenario.targets])
    return visit_intervals(scenario, build_world(scenario, radius), tracks, 0, speed)


def about(intervals):
    return [pytest.approx(interval, abs=1e-4) for interval in intervals]


def within(intervals, times):
    return np.array([any(begin <= time <= end for begin, end in intervals) for time in times])


def random_target(rng, curve, **fields):
    times = np.linspace(0, 10, 5) + rng.uniform(-1, 1, 5)
    path = np.column_stack([times, rng.uniform(-1, 21, (5, 2))])
    return Target(id="t", path=path.tolist(), curve=curve, **fields)


@pytest.mark.parametrize("radius", [0.0, 0.7])
@pytest.mark.parametrize("curve", ["linear", "spline"])
def test_safe_intervals_agree_with_shapely(scene, random_obstacles, room, curve, radius):
    shares = []
    for seed in range(25):
        rng = np.random.default_rng(seed)
        target = random_target(rng, curve)
        scenario = scene(random_obstacles(rng), [target])
        intervals, slack = free(scenario, radius), scenario.length_tolerance
        ends = np.ravel(intervals)
        assert (np.diff(ends) >= 0).all(), seed
        times = np.concatenate([TIMES, ends])
        measured, claimed = room(scenario, radius, target.motion, times), within(intervals, times)
        assert (measured[claimed] > -slack).all(), seed
        assert (measured[~claimed] < slack).all(), seed
        shares.append(claimed.mean())
    assert 0.3 < np.mean(shares) < 0.9


@pytest.mark.parametrize("radius", [0.0, 0.7])
@pytest.mark.parametrize("curve", ["linear", "spline"])
def test_the_ends_of_safe_intervals_pass_the_collision_test(scene, random_obstacles, curve, radius):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        target = random_target(rng, curve)
        scenario = scene(random_obstacles(rng), [target])
        world = build_world(scenario, radius)
        for time in np.ravel(free(scenario, radius)).tolist():
            stop = (time, *target.motion.at(time).tolist())
            assert blocker(world, (*stop, *stop)) == NOTHING, (seed, time)


@pytest.mark.parametrize("radius", [0.0, 0.7])
@pytest.mark.parametrize("curve", ["linear", "spline"])
def test_visit_intervals_agree_with_trying_each_service(
    scene, random_obstacles, room, curve, radius
):
    service, speed, found = 0.3, 7.0, 0
    for seed in range(8):
        rng = np.random.default_rng(seed)
        windows = np.sort(rng.uniform(0, 11, 4)).reshape(2, 2).tolist()
        target = random_target(rng, curve, windows=windows, service=service)
        scenario = scene(random_obstacles(rng), [target])
        intervals = meetings(scenario, radius, speed)
        for begin in TIMES[::10]:
            times = begin + np.linspace(0, service, 61)
            least = room(scenario, radius, target.motion, times).min()
            steps = target.motion.at(times + 1e-6) - target.motion.at(times)
            spare = min(least, speed - np.hypot(*steps.T).max() / 1e-6)
            on_time = within(windows, [begin])[0] and times[-1] <= scenario.horizon
            if within(intervals, [begin])[0]:
                found += 1
                assert on_time and spare > -1e-4, (seed, begin)
            else:  # samples can miss a shallow dip between them
                assert not on_time or spare < 0.1, (seed, begin)
    assert found > 20


@pytest.mark.parametrize(
    ("radius", "intervals"), [(0, [(0, 3), (5, 10)]), (1, [(0, 2.5), (5.5, 10)])]
)
def test_a_track_is_blocked_while_it_crosses_an_obstacle(scene, box, radius, intervals):
    assert free(scene([box(6, 5, 10, 10)], [Target(id="t", path=ACROSS)]), radius) == about(
        intervals
    )


@pytest.mark.parametrize("place", [(6, 5), (8, 5), (0, 0), (20, 3)])
def test_a_target_resting_on_an_outline_or_the_border_is_free(scene, box, place):
    assert free(scene([box(6, 5, 10, 10)], [Target(id="t", path=[(0, *place)])])) == [(0, 10)]


def test_a_track_is_blocked_outside_the_workspace(scene):
    target = Target(id="t", path=[(0, -10, 7), (10, 30, 7)])
    assert free(scene([], [target])) == about([(2.5, 7.5)])


def test_a_track_is_blocked_only_while_the_obstacle_exists(scene, box):
    scenario = scene([box(0, 0, 20, 20, active=(4, 6))], [Target(id="t", path=ACROSS)])
    intervals = free(scenario)
    assert intervals == about([(0, 4), (6, 10)])
    assert within(intervals, [4, 6]).all()


def test_no_span_is_lost_when_there_are_hundreds(scene, box):
    fence = [box(n / 10 + 0.02, 5, n / 10 + 0.07, 10) for n in range(200)]
    assert len(free(scene(fence, [Target(id="t", path=ACROSS)]))) == 201


@pytest.mark.parametrize(
    ("fields", "intervals"),
    [
        ({"windows": [(1, 4), (4.5, 12)]}, [(1, 3), (5, 10)]),
        ({"windows": [(2, 2), (4, 4)]}, [(2, 2)]),
        ({"windows": [(3.5, 4.5)]}, []),
        ({"service": 1}, [(0, 2), (5, 9)]),
        ({"service": 3}, [(0, 0), (5, 7)]),
        ({"service": 1, "windows": [(5, 6)]}, [(5, 6)]),
    ],
)
def test_a_visit_begins_in_a_window_and_its_service_stays_clear(scene, box, fields, intervals):
    target = Target(id="t", path=ACROSS, **fields)
    assert meetings(scene([box(6, 5, 10, 10)], [target])) == about(intervals)


@pytest.mark.parametrize(("service", "intervals"), [(0, [(0, 10)]), (1, [(0, 3), (5, 9)])])
def test_a_target_too_fast_to_follow_can_be_met_but_not_served(scene, service, intervals):
    target = Target(id="t", path=[(4, 0, 7), (5, 20, 7)], service=service)
    assert meetings(scene([], [target])) == about(intervals)


def test_taking_out_open_gaps_leaves_their_ends():
    assert without([(0, 10)], [(0, 2), (2, 3), (9, 11)]) == [(0, 0), (2, 2), (3, 9)]
