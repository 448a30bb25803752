import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.bench.generator import generate_with_witness


def leg_speeds(rows):
    steps = np.diff(rows, axis=0)
    return np.hypot(steps[:, 1], steps[:, 2]) / steps[:, 0]


@settings(max_examples=25)
@given(st.integers(1, 12), st.integers(0, 25), st.floats(0, 99.9), st.integers(0, 2**40))
def test_a_valid_tour_meets_each_target_in_one_of_two_equal_windows(
    targets, obstacles, window, seed
):
    scenario, witness = generate_with_witness(targets, obstacles, window, seed)
    assert (len(scenario.targets), len(scenario.obstacles)) == (targets, obstacles)
    assert not planner.verify(scenario, witness)
    assert all(visit.time.is_integer() for visit in witness.routes[0].visits)
    for target in scenario.targets:
        (a, b), (c, d) = target.windows
        assert 0 <= a <= b < c <= d <= 100 + 1e-9
        assert [b - a, d - c] == pytest.approx([window / 2] * 2, abs=1e-9)


@pytest.mark.parametrize("arguments", [(40, 40, 40), (90, 90, 180), (3, 2, 20, 0, 10, 250.5)])
def test_everything_stays_inside_at_the_papers_speeds_and_sizes(arguments):
    scenario = planner.generate_scenario(*arguments)
    side = scenario.workspace[2]
    times = np.linspace(0, scenario.horizon, 2001)
    for mover in scenario.targets + scenario.obstacles:
        half = mover.polygon[2][0] if isinstance(mover, planner.Obstacle) else 0
        places = mover.motion.at(times)
        assert half <= places.min() and places.max() <= side - half
        assert leg_speeds(mover.path) == pytest.approx(0.375, abs=0.13)
    assert all(4 <= obstacle.shape.area <= 9 for obstacle in scenario.obstacles)
    assert (scenario.agents[0].start, scenario.agents[0].max_speed) == ((side, side), 4)


def test_at_the_papers_size_obstacles_never_turn():
    scenario = planner.generate_scenario(5, 40, 60)
    assert {len(obstacle.path) for obstacle in scenario.obstacles} == {2}
    assert {len(target.path) for target in scenario.targets} == {6}


@pytest.mark.parametrize(
    ("targets", "side", "horizon"), [(5, 40, 100), (40, 40, 100), (90, 60, 300)]
)
def test_space_and_time_grow_beyond_forty_targets(targets, side, horizon):
    scenario = planner.generate_scenario(targets, 0, 60)
    assert (scenario.workspace, scenario.horizon) == ((0, 0, side, side), horizon)


def test_a_large_scenario_with_the_least_time_per_target_is_still_made():
    scenario, witness = generate_with_witness(200, 200, 300)
    assert [target.id for target in scenario.targets] == [f"t{n}" for n in range(1, 201)]
    assert not planner.verify(scenario, witness)


def test_the_seed_alone_decides_the_scenario():
    first, again, other = (planner.generate_scenario(5, 5, 60, seed) for seed in (1, 1, 2))
    assert first.fingerprint == again.fingerprint != other.fingerprint


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"targets": 0}, "targets is 0"),
        ({"obstacles": -1}, "obstacles is -1"),
        ({"seed": -1}, "seed is -1"),
        ({"window": 100}, "below 100"),
        ({"window": math.nan}, "window is nan"),
        ({"size": 2}, "size is 2"),
        ({"horizon": 3}, "at least 6"),
        ({"horizon": math.inf}, "lower one"),
        ({"horizon": 8, "window": 2}, "Lengthen the horizon"),
    ],
)
def test_impossible_arguments_are_named(change, message):
    with pytest.raises(planner.InputError, match=message):
        planner.generate_scenario(**{"targets": 5, "obstacles": 5, "window": 60} | change)


@pytest.mark.parametrize(("agents", "radius"), [(1, 0.5), (2, 0), (3, 1), (5, 0.5), (12, 0.3)])
def test_a_fleet_has_separate_starts_and_a_valid_plan(agents, radius):
    scenario, witness = generate_with_witness(10, 15, 40, agents=agents, radius=radius)
    assert len({agent.start for agent in scenario.agents}) == len(witness.routes) == agents
    assert {agent.radius for agent in scenario.agents} == {radius}
    assert len(scenario.targets) == 10
    assert not planner.verify(scenario, witness)


@pytest.mark.parametrize(
    ("fleet", "fault"),
    [
        ({"agents": 0}, "agents is 0"),
        ({"radius": -1}, "radius is -1"),
        ({"agents": 20, "radius": 3}, "0 to 1.8"),
    ],
)
def test_a_fleet_without_room_is_refused(fleet, fault):
    with pytest.raises(planner.InputError, match=fault):
        planner.generate_scenario(5, 5, 40, **fleet)


@pytest.mark.parametrize("vehicle", planner.VEHICLES)
@pytest.mark.parametrize(
    "arguments",
    [(40, 40, 60), (1, 3, 0, 1), (5, 5, 20, 2, 10, 60), (4, 9, 60, 3, None, None, 5, 1)],
)
def test_a_vehicle_can_follow_the_tour_that_its_scene_is_put_round(vehicle, arguments):
    scenario, witness = generate_with_witness(*arguments, vehicle=vehicle, range=0.5)
    assert planner.verify(scenario, witness) == []
    assert (len(scenario.targets), len(scenario.obstacles)) == arguments[:2]
    assert {target.range for target in scenario.targets} == {0.5}
    preset, margin = planner.VEHICLES[vehicle], -scenario.workspace[0]
    for agent in scenario.agents:
        assert agent.starts_at_rest == bool(preset.run_up)
        assert (agent.heading is None) == (preset.turn_radius is None)
        assert margin > 2 * (agent.turn_radius or 0)


def test_a_range_changes_nothing_else():
    plain, ranged = (planner.generate_scenario(5, 5, 60, range=each) for each in (0, 2))
    targets = [target.replace(range=2) for target in plain.targets]
    assert ranged == plain.replace(name=ranged.name, targets=targets)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vehicle": "car"}, "choose from multirotor, boat, ground-robot, fixed-wing"),
        ({"range": -1}, "range is -1"),
        ({"range": math.nan}, "range is nan"),
        ({"vehicle": "boat", "horizon": 6}, "Lengthen the horizon"),
    ],
)
def test_a_vehicle_or_range_that_cannot_be_had_is_refused(options, message):
    with pytest.raises(planner.InputError, match=message):
        planner.generate_scenario(5, 0, 1, **options)
