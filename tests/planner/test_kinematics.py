import math

import numpy as np
import pytest

import planner
from planner import Agent, Route
from planner.analysis import kinematics


def measured(rows, **keys):
    agent = Agent(id="a", start=tuple(rows[0][1:]), max_speed=4, **keys)
    return kinematics(agent, Route(agent="a", trajectory=np.asarray(rows, float).tolist()))


def at(found, name, time):
    return np.interp(time, found.times, getattr(found, name))


def test_a_circle_shows_its_speed_turn_rate_and_pull():
    angles = np.linspace(0, math.pi, 41)  # radius 2 at speed 3
    rows = np.column_stack([angles * 2 / 3, 2 * np.sin(angles), 2 - 2 * np.cos(angles)])
    found = measured(rows, turn_radius=2, min_speed=3, heading=0, end_heading=180)
    assert found.speeds == pytest.approx(3, rel=1e-3)
    assert found.turn_rates == pytest.approx(math.degrees(3 / 2), rel=1e-3)
    assert at(found, "accelerations", 1) == pytest.approx(9 / 2, rel=1e-3)
    assert found.heading_at(0) == 0
    assert found.heading_at(math.pi / 3) == pytest.approx(90, abs=2.3)


def test_a_run_up_shows_the_limit_and_the_straight_after_it_shows_zero():
    times = np.linspace(0, 2, 21)
    rows = [*np.column_stack([times, times**2, 0 * times]), (12, 44, 0)]
    found = measured(rows, max_acceleration=2, end=None)
    assert at(found, "speeds", [0, 1, 7]) == pytest.approx([0, 2, 4])
    assert at(found, "accelerations", [0, 1, 2.1, 7, 12]) == pytest.approx([2, 2, 0, 0, 0])


def test_a_jolt_shows_only_if_the_verifier_objects_to_it():
    def peak(jolt):
        rows = [(0, 0, 0), (1e-6, 3e-6, 0), (2e-6, (6 + jolt) * 1e-6, 0)]
        keys = {"max_acceleration": 2, "turn_radius": 1, "min_speed": 1}
        return measured(rows, **keys).accelerations.max()

    assert peak(0.003) == pytest.approx(2)
    assert peak(0.005) == pytest.approx(5000)


def test_the_heading_is_held_at_rest_where_nothing_turns():
    rows = [(0, 0, 0), (5, 0, 0), (6, 0, 1), (9, 0, 1), (10, -1, 1)]
    found = measured(rows, turn_radius=1, heading=-272)
    assert [found.heading_at(time) for time in (-1, 3, 5.5, 8, 9.5, 99)] == [
        88,
        88,
        90,
        90,
        180,
        180,
    ]
    assert found.headings.tolist() == [found.heading_at(time) for time in found.times]
    assert at(found, "turn_rates", [3, 5.5, 8]).tolist() == [0, 0, 0]
    assert measured(rows).heading_at(0) == 90


@pytest.mark.parametrize("rows", [[(0, 1, 1)], [(0, 1, 1), (3, 1, 1)]])
def test_an_agent_that_never_moves_keeps_its_heading(rows):
    found = measured(rows, turn_radius=1, max_acceleration=1, heading=30)
    assert set(found.headings) == {30}
    assert not np.any([found.speeds, found.accelerations, found.turn_rates])


def test_a_preset_scales_with_the_scene_and_replaces_the_limits_before_it():
    wing = planner.VEHICLES["fixed-wing"].fit(Agent(id="a", start=(0, 0), max_speed=20), 4000)
    assert (wing.turn_radius, wing.min_speed, wing.max_acceleration) == (100, 14, None)
    assert planner.VEHICLES["boat"].fit(wing.replace(heading=10), 4000).heading == 10
    rotor = planner.VEHICLES["multirotor"].fit(wing.replace(heading=10), 4000)
    assert rotor == Agent(id="a", start=(0, 0), max_speed=20, max_acceleration=1.7)


def test_the_long_chords_of_a_gentle_curve_show_a_steady_turn():
    angles = np.linspace(0, 1, 25)  # radius 40 at speed 4
    rows = np.column_stack([angles * 10, 40 * np.sin(angles), 40 - 40 * np.cos(angles)])
    found = measured(rows, turn_radius=2, max_acceleration=4, min_speed=3)
    middle = np.linspace(2, 8, 99)
    assert at(found, "turn_rates", middle) == pytest.approx(math.degrees(4 / 40), rel=1e-3)
    assert at(found, "accelerations", middle) == pytest.approx(16 / 40, rel=1e-3)
