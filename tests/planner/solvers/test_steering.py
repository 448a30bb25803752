"""One manoeuvre between two states, run as plain Python and judged by the verifier."""

import math

import numpy as np
import pytest

from planner import Agent, Plan, Route, Scenario, verify
from planner.solvers.continuous.steering.moves import add_row, new_trajectory, write_moves
from planner.solvers.continuous.vehicles.limited import shortfall, steer
from planner.solvers.continuous.vehicles.limits import Limits, limit_fields
from planner.solvers.continuous.vehicles.phases import NO_WAY, new_manoeuvre, place_in
from planner.solvers.continuous.vehicles.state import State

KINDS = {
    "point": {},
    "multirotor": {"max_acceleration": 1.5},
    "robot": {"turn_radius": 1},
    "boat": {"max_acceleration": 1.5, "turn_radius": 1},
    "wing": {"turn_radius": 1, "min_speed": 2},
    "heavy wing": {"max_acceleration": 1.5, "turn_radius": 1, "min_speed": 1.2},
}


def vehicle_of(kind):
    agent = Agent(id="a", start=(0, 0), max_speed=2, **KINDS[kind])
    scenario = Scenario(workspace=(-99, -99, 99, 99), horizon=999, agents=[agent])
    return scenario, Limits.from_rows([limit_fields(scenario, agent)])[0]


def rows_of(vehicle, room, count, start, goal):
    trajectory = new_trajectory(9999)
    add_row(trajectory, *start[:3])
    write_moves(trajectory, vehicle, room.phases[:count], goal, math.inf)
    return trajectory.rows[: trajectory.tail.count].tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_two_manoeuvres_in_a_row_end_where_they_should_and_keep_the_limits(kind):
    (scenario, vehicle), room, random = vehicle_of(kind), new_manoeuvre(), np.random.default_rng(0)
    least, joined = vehicle.min_speed, 0
    for _ in range(40):
        state = State(0.0, 0.0, 0.0, random.uniform(-4, 4), least)
        rows = [state[:3]]
        for _ in range(2):
            x, y, heading = random.uniform(-7, 7, 3)
            time = state.time + random.choice([3, 6, 9, 25]) * random.uniform(1, 1.5)
            goal = State(time, x, y, heading, random.uniform(least, 2))
            if (count := steer(vehicle, state, goal, random.integers(4), room)) == NO_WAY:
                break
            assert shortfall(vehicle, state, goal, room) <= 1e-9
            last = room.phases[count - 1]
            assert place_in(last, last.duration) == pytest.approx((x, y), abs=1e-6)
            assert last.start.time + last.duration == pytest.approx(time, abs=1e-6)
            rows, state = rows + rows_of(vehicle, room, count, state, goal)[1:], goal
        else:
            joined += 1
            plan = Plan(routes=[Route(agent="a", trajectory=rows)], finish_time=rows[-1][0])
            open_ended = scenario.replace(agents=[scenario.agents[0].replace(end=None)])
            assert [fault.kind for fault in verify(open_ended, plan)] == ["end"]
    assert joined >= 4


@pytest.mark.parametrize("kind", ["multirotor", "boat"])
@pytest.mark.parametrize(("length", "least"), [(10, 10 / 2 + 2 / 1.5), (1.5, 2.0)])
def test_along_a_line_it_takes_the_least_time(kind, length, least):
    (_, vehicle), room, start = vehicle_of(kind), new_manoeuvre(), State(0.0, 0.0, 0.0, 0.0, 0.0)
    soon, late = (State(least * share, length, 0.0, 0.0, 0.0) for share in (0.9999, 1.0001))
    assert shortfall(vehicle, start, soon, room) > 0 >= shortfall(vehicle, start, late, room)
    assert steer(vehicle, start, soon, 0, room) == NO_WAY != steer(vehicle, start, late, 0, room)
