import numpy as np
import pytest

from gui.document import timing
from planner import InputError, Obstacle, Target

# 10 at speed 1, a pause of 5, and 30 at speed 3.
FERRY = Target(id="ferry", path=[(2, 0, 0), (12, 10, 0), (17, 10, 0), (27, 10, 30)])
LOOP = FERRY.replace(curve="spline")
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def times(part):
    return [row[0] for row in part.path]


def test_a_pause_counts_as_neither_motion_nor_slowness():
    assert timing.moving_spans(FERRY).tolist() == [[2, 12], [17, 27]]
    assert timing.mean_speed(FERRY) == pytest.approx(2)


def test_a_part_that_stays_in_one_place_never_moves():
    for part in [
        Obstacle(id="rock", polygon=SQUARE),
        Target(id="buoy", path=[(0, 1, 1)]),
        Target(id="moored", curve="spline", path=[(0, 1, 1), (5, 1, 1), (9, 1, 1)]),
    ]:
        assert not timing.moves(part)
        assert timing.moving_spans(part).tolist() == []


def test_a_speed_keeps_the_start_the_pauses_and_the_ratio_of_the_legs():
    assert times(timing.with_speed(FERRY, 4)) == [2, 7, 12, 17]
    assert timing.with_speed(FERRY, 2) == FERRY


def test_a_spline_is_measured_along_its_curve_and_keeps_its_shape():
    shares = np.linspace(0, 1, 5000)
    curve = LOOP.motion.at(2 + 25 * shares)
    length = np.hypot(*np.diff(curve, axis=0).T).sum()
    assert timing.mean_speed(LOOP) == pytest.approx(length / 25, rel=5e-3)
    quick = timing.with_speed(LOOP, 7)
    assert timing.mean_speed(quick) == pytest.approx(7)
    assert quick.motion.at(2 + (times(quick)[-1] - 2) * shares) == pytest.approx(curve)


@pytest.mark.parametrize("speed", [0, -1, 1e300, 1e-320])
def test_an_impossible_speed_is_refused_with_the_cure(speed):
    with pytest.raises(InputError, match=r"above 0|less extreme"):
        timing.with_speed(FERRY, speed)


def test_a_shift_leaves_no_rounding_noise():
    late = timing.with_start_time(FERRY, 1000.1)
    assert times(timing.with_start_time(late, -0.3)) == [-0.3, 9.7, 14.7, 24.7]


def test_a_stretch_scales_the_pauses_too():
    assert times(timing.stretched(FERRY, 27, 2, 22)) == [22, 24, 25, 27]


def test_only_a_span_that_is_the_paths_own_follows_it():
    ship = Obstacle(id="ship", polygon=SQUARE, path=FERRY.path, active=(2, 27))
    assert timing.with_start_time(ship, 5).active == (5, 30)
    assert timing.with_start_time(ship.replace(active=(2, 20)), 5).active == (2, 20)
    assert timing.with_speed(FERRY.replace(windows=[(2, 27)]), 4).windows == ((2, 17),)
    assert timing.with_speed(FERRY.replace(windows=[(2, 9)]), 4).windows == ((2, 9),)


def test_a_long_uneven_track_comes_back_from_another_speed():
    rows = np.random.default_rng(0).uniform(0.01, 9, (5000, 3)).cumsum(axis=0)
    track = Target(id="track", path=rows.tolist())
    back = timing.with_speed(timing.with_speed(track, 40), timing.mean_speed(track))
    assert np.array(back.path) == pytest.approx(rows, abs=1e-5)
