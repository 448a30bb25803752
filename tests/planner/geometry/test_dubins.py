"""Dubins paths: lengths worked out on paper, and poses that rounding could send round a circle."""

import math
import random

import pytest

from planner.geometry.dubins import (
    Pose,
    advance,
    dubins_path,
    dubins_path_under,
    path_length,
    turn_angle,
)

PI = math.pi
ORIGIN = Pose(0.0, 0.0, 0.0)


def follow(pose, path):
    for length, curvature in zip(path[:3], path[3:], strict=True):
        pose = advance(pose, curvature, length)
    return pose


def random_pose(draw, spread, offset=0.0):
    x, y = (offset + draw.uniform(-spread, spread) for _ in range(2))
    return Pose(x, y, draw.uniform(-7, 7))


@pytest.mark.parametrize(
    ("goal", "length"),
    [
        (ORIGIN, 0),
        (Pose(5, 0, 0), 5),
        (Pose(1, 1, PI / 2), PI / 2),
        (Pose(0, -2, PI), PI),
        (Pose(0, 5, PI), PI + 3),
        (Pose(2, 2, 0), PI),  # a quarter to the left, and one to the right
        (Pose(-3, 0, 0), 2 * PI + 3),
        (Pose(0, 0, PI), 7 * PI / 3),  # three turns, whose centres make an equilateral triangle
    ],
)
def test_lengths_worked_out_on_paper(goal, length):
    assert path_length(dubins_path(ORIGIN, goal, 1, 1)) == pytest.approx(length)


def test_each_end_turns_by_its_own_radius():
    path = dubins_path(ORIGIN, Pose(-2, 8, PI), 1, 3)
    assert path == pytest.approx((PI / 2, 4, 3 * PI / 2, 1, 0, 1 / 3))


def test_a_turn_a_hair_short_of_nothing_is_none():
    turns = [turn_angle(change) for change in (-1e-12, 2 * PI - 1e-12, -0.5, 7)]
    assert turns == pytest.approx([0, 0, 2 * PI - 0.5, 7 - 2 * PI])


def test_a_path_reaches_its_goal_and_is_as_long_backwards():
    draw = random.Random(0)
    for _ in range(1000):
        start, goal = random_pose(draw, 4), random_pose(draw, 4)
        radii = draw.choice([1, 0.5]), draw.choice([1, 2])
        path = dubins_path(start, goal, *radii)
        x, y, heading = follow(start, path)
        misses = x - goal.x, y - goal.y, math.remainder(heading - goal.heading, math.tau)
        assert misses == pytest.approx((0, 0, 0), abs=1e-6)
        turned = [pose._replace(heading=pose.heading + PI) for pose in (goal, start)]
        assert path_length(dubins_path(*turned, *radii[::-1])) == pytest.approx(path_length(path))


@pytest.mark.parametrize(("radius", "offset"), [(1, 0), (0.01, 100), (30, 5e6)])
def test_no_way_of_arcs_and_lines_is_shorter_however_short_its_parts(radius, offset):
    draw = random.Random(1)
    for _ in range(3000):
        goal = start = random_pose(draw, radius, offset)
        flown = 0.0
        for _ in range(draw.choice([1, 2])):
            length = radius * draw.choice([draw.uniform(0, 6), 10 ** draw.uniform(-12, 0)])
            goal, flown = advance(goal, draw.choice([-1, 0, 1]) / radius, length), flown + length
        assert path_length(dubins_path(start, goal, radius, radius)) <= flown + 1e-6 * radius


def test_a_limit_hides_only_the_paths_that_are_longer():
    draw = random.Random(2)
    for _ in range(500):
        start, goal, limit = random_pose(draw, 3), random_pose(draw, 3), draw.uniform(0, 12)
        expected = min(limit, path_length(dubins_path(start, goal, 1, 1)))
        assert path_length(dubins_path_under(limit, start, goal, 1, 1)) == pytest.approx(expected)
