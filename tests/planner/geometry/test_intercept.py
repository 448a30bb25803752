import math

import pytest
from numba import njit

from planner.geometry.events import Event
from planner.geometry.intercept import intercept
from planner.geometry.tracks import pack_tracks
from planner.model.motion import Motion


@njit
def _meeting_time(tracks, until):
    return intercept(tracks, 0, Event(0.0, 0.0, 0.0), 1.0, 0.0, until, 1e-9).time


def meeting_time(rows, until=math.inf):
    """For an agent of speed 1 at the origin."""
    return _meeting_time(pack_tracks([Motion(rows)]), float(until))


def test_a_target_that_comes_head_on_is_met_half_way():
    assert meeting_time([(0, 10, 0), (10, 0, 0)]) == pytest.approx(5)


def test_a_later_part_of_the_track_is_not_carried_back_in_time():
    # Its last part, extended backward, would be at the origin at time 5.
    rows = [(0, 20, 0), (10, 20, 0), (20, 60, 0)]
    assert meeting_time(rows, until=5) == math.inf


def test_a_track_of_very_many_rows_is_followed_to_the_meeting():
    rows = [(step / 1000, 150, step % 2 * 1e-9) for step in range(160_000)]
    assert meeting_time(rows) == pytest.approx(150)
