import math

import numpy as np
import pytest

from planner import Agent, Plan, Route, Scenario, Target, Visit, verify


def judge(rows, target=None, **keys):
    """Verify a route from its first row to its last, which visits any target at time 1."""
    rows = np.asarray(rows, float).tolist()
    agent = Agent(**{"id": "a", "start": rows[0][1:], "end": rows[-1][1:], "max_speed": 4} | keys)
    targets = [Target(id="t", **target)] if target else []
    scenario = Scenario(
        workspace=(-300, -400, 300, 400), horizon=1e4, agents=[agent], targets=targets
    )
    route = Route(agent="a", trajectory=rows, visits=[Visit(target="t", time=1)] if target else [])
    return verify(scenario, Plan(routes=[route], finish_time=rows[-1][0]))


def stretches(found):
    return [(each.kind, each.begin, each.end) for each in found]


def half_circle(legs=40):
    """Radius 2, at speed 2."""
    angles = np.linspace(0, math.pi, legs + 1)
    return np.column_stack([angles, 2 * np.sin(angles), 2 - 2 * np.cos(angles)])


def test_a_circle_needs_its_own_radius_and_v_squared_over_r():
    keys = {"min_speed": 2, "heading": 360, "end_heading": -180}
    assert judge(half_circle(), turn_radius=2, max_acceleration=2, **keys) == []
    inner = pytest.approx(math.pi / 40), pytest.approx(math.pi * 39 / 40)
    found = judge(half_circle(), turn_radius=2.01, min_speed=2)
    assert stretches(found) == [("turn", *inner)]
    assert "turns by 175.5°" in found[0].message
    found = judge(half_circle(), turn_radius=2, max_acceleration=1.99, **keys)
    assert stretches(found) == [("acceleration", *inner)]


def test_legs_longer_than_a_tenth_of_the_radius_allow_no_more_turn():
    assert judge(half_circle(32), turn_radius=2) == []  # 0.098 radians at each joint
    assert {each.kind for each in judge(half_circle(31), turn_radius=2)} == {"turn"}


def test_rest_to_rest_over_8_at_an_acceleration_of_2_takes_4():
    times = np.linspace(0, 4, 41)
    rows = np.column_stack([times, np.where(times < 2, times**2, 8 - (4 - times) ** 2), 0 * times])
    assert judge(rows, max_acceleration=2) == []
    assert stretches(judge(rows, max_acceleration=1.99)) == [
        ("acceleration", 0, pytest.approx(1.9)),  # the two legs round the peak are equally fast
        ("acceleration", pytest.approx(2.1), 4),
    ]


def test_faults_at_both_ends_of_a_straight_leg_leave_it_out():
    start, stop = judge([(0, 0, 0), (10, 10, 0)], max_acceleration=1)
    assert stretches([start, stop]) == [("acceleration", 0, 0), ("acceleration", 10, 10)]
    assert "up to 10 at time 0" in start.message  # by 1 in half of 4 / 20
    assert "start at rest" in start.message and "stop at its end" in stop.message
    rows = [(0, 0, 0), (1, 1, 0), (5, 1, 4), (7, 1, 4), (8, 0, 4)]
    assert stretches(judge(rows, turn_radius=1)) == [("turn", 1, 1), ("turn", 5, 7)]


def test_a_thousand_corners_give_ten_messages_that_cover_them_all():
    found = judge([(n, n % 2, 0) for n in range(1002)], turn_radius=1)
    assert stretches(found) == [*(("turn", n, n) for n in range(1, 10)), ("turn", 10, 1000)]
    assert "in 991 more places from time 10 to 1000" in found[-1].message


def test_a_wait_gives_no_leave_to_turn_and_a_tremor_is_no_turn():
    assert judge([(0, 0, 0), (1, 1, 0), (2, 1, 1e-7), (3, 2, 0)], turn_radius=1) == []
    assert judge([(0, 0, 0), (1, 1, 0), (2, 1, 1e-5), (3, 2, 0)], turn_radius=1) != []


def test_an_agent_that_never_moves_cannot_turn_or_fly():
    waits = [(0, 0, 0), (5, 0, 0)]
    assert judge(waits, turn_radius=1, max_acceleration=1, heading=10) == []
    assert stretches(judge(waits, turn_radius=1, heading=10, end_heading=20)) == [
        ("end_heading", 5, 5)
    ]
    assert stretches(judge(waits, turn_radius=1, min_speed=1)) == [("min_speed", 0, 5)]
    assert judge(waits[:1], turn_radius=1, min_speed=1, heading=10, end_heading=20) == []


def test_the_least_speed_is_judged_to_a_thousandth():
    assert judge([(0, 0, 0), (100, 99.91, 0)], turn_radius=1, min_speed=1) == []
    assert judge([(0, 0, 0), (100, 99.89, 0)], turn_radius=1, min_speed=1) != []


@pytest.mark.parametrize(
    ("target", "kinds"),
    [
        ({"range": 3}, []),
        ({"range": 2.99}, ["missed_target"]),
        ({"range": 5, "service": 4}, []),  # it leaves 4 along and 3 aside
        ({"range": 4.8, "service": 4}, ["service"]),
    ],
)
def test_a_range_holds_at_the_visit_and_through_its_service(target, kinds):
    found = judge([(0, 0, 0), (9, 9, 0)], {"path": [(0, 1, 3)]} | target)
    assert [each.kind for each in found] == kinds


def test_speeds_that_overflow_are_faults():
    rows = [(0, 0, 0), (5e-324, 1e-5, 0), (1e-323, 2e-5, 0)]
    found = judge(rows, max_acceleration=1e-300, turn_radius=1e15, min_speed=1)
    assert [each.kind for each in found] == ["acceleration"]
