import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from planner.model.motion import Motion

ROWS = np.array([(2, 0, 0), (5, 6, 3), (6, 2, 8), (12, 9, 9)], dtype=float)


@pytest.mark.parametrize("spline", [False, True])
def test_motion_passes_through_its_rows_and_rests_outside_them(spline):
    motion = Motion(ROWS, spline)
    assert motion.at(ROWS[:, 0]) == pytest.approx(ROWS[:, 1:])
    assert motion.at([-5, 99]).tolist() == [[0, 0], [9, 9]]


def test_a_spline_is_the_natural_cubic():
    times = np.linspace(2, 12, 41)
    expected = CubicSpline(ROWS[:, 0], ROWS[:, 1:], bc_type="natural")(times)
    assert Motion(ROWS, spline=True).at(times) == pytest.approx(expected)


def test_a_polyline_stays_within_its_tolerance():
    motion, times = Motion(ROWS, spline=True), np.linspace(0, 14, 5000)
    chords = Motion(motion.polyline(0, 14, tolerance=0.01))
    assert np.linalg.norm(chords.at(times) - motion.at(times), axis=1).max() <= 0.01


@pytest.mark.parametrize("spline", [False, True])
def test_one_place_is_the_same_as_among_many(spline):
    motion = Motion([(1, 0, 0), (2, 3, 1), (5, -2, 4), (6, 0, 0.5)], spline)
    times = [-np.inf, 0, 1, 1.5, 2, 4.9, 6, 7, np.inf]
    assert np.allclose([motion.place(time) for time in times], motion.at(times), atol=1e-12)
