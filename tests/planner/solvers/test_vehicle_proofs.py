"""No bound or proof contradicts a valid plan, whatever the vehicle."""

import cmath
import math

import numpy as np
import pytest
import shapely

from planner import Agent, Plan, Route, Scenario, Visit, verify
from planner.model.values import Value
from planner.solvers.continuous.diagnose.vehicles import LimitSearch
from planner.solvers.continuous.problem import build_problem
from planner.solvers.run import Run, greatest_sound_bound
from planner.solvers.scene import build_scenes, rule_out_starts, rule_out_targets
from planner.solvers.stop import StopRule
from tests.planner.solvers.test_proofs import prove
from tests.planner.solvers.vehicle_scenes import VEHICLES, scene_round_a_plan


def assert_no_proof_contradicts(scenario, plan, steps=300):
    """Return the bound."""
    assert verify(scenario, plan) == []
    run = Run(scenario, "test", Value(), StopRule())
    scenes = build_scenes(run)
    assert not rule_out_starts(run, scenes)
    assert not rule_out_targets(run, scenes)
    prover = prove(scenario, steps=steps)
    assert prover.failure is None
    assert prover.bounds.bound <= greatest_sound_bound(scenario, plan.finish_time)
    return prover.bounds.bound


@pytest.mark.parametrize("seed", range(2, 6))
@pytest.mark.parametrize("vehicle", VEHICLES)
def test_scenes_round_a_plan(vehicle, seed):
    sizes = {"pieces": [1, 2, 6][seed % 3], "targets": [1, 4][seed % 2]}
    assert_no_proof_contradicts(*scene_round_a_plan(seed, vehicle, **sizes))


@pytest.mark.parametrize("seed", range(4))
def test_fleets_round_a_plan(seed):
    assert_no_proof_contradicts(*scene_round_a_plan(seed, "mixed", agents=2 + seed % 2, pieces=2))


def taut_tour(seed, count, pace):
    """Return a convex tour at top speed, with each corner pulled on by the edge of a range."""
    random = np.random.default_rng(seed)
    places = 10 * np.exp(1j * np.sort(random.uniform(0, math.tau, count + 1)))
    places = np.append(places, places[0])
    legs, ranges = np.diff(places), random.uniform(0.2, 3, count)
    times, outward = np.append(0, np.cumsum(np.abs(legs))), -np.diff(legs / np.abs(legs))
    centres, targets = places[1:-1] + ranges * outward / np.abs(outward), []
    for index, (time, centre, reach) in enumerate(zip(times[1:-1], centres, ranges, strict=True)):
        velocity = cmath.rect(pace, random.uniform(0, math.tau))
        rows = [(time + s, centre + s * velocity) for s in (-100, 100)]
        path, windows = [(t, p.real, p.imag) for t, p in rows], [(time - 30, time)]
        targets.append({"id": f"t{index}", "path": path, "range": reach, "windows": windows})
    agent = {"id": "a", "start": (places[0].real, places[0].imag), "max_speed": 1}
    box = (-10, -10, 10, 10)
    scenario = Scenario(workspace=box, horizon=times[-1], agents=[agent], targets=targets)
    visits = [Visit(target=f"t{index}", time=time) for index, time in enumerate(times[1:-1])]
    rows = np.column_stack([times, places.real, places.imag]).tolist()
    route = Route(agent="a", trajectory=rows, visits=visits)
    return scenario, Plan(routes=[route], finish_time=times[-1])


@pytest.mark.parametrize("count", [1, 3, 7, 24])
def test_a_taut_tour_of_fixed_ranges_is_proved_optimal(count):
    scenario, plan = taut_tour(count, count, pace=0)
    assert assert_no_proof_contradicts(scenario, plan) >= plan.finish_time * (1 - 1e-4)


@pytest.mark.parametrize("count", [1, 2, 5, 24])
@pytest.mark.parametrize("pace", [0.3, 2])
def test_windows_that_close_as_a_range_is_entered(count, pace):
    assert_no_proof_contradicts(*taut_tour(count, count, pace), steps=15)


def cutting_corners(seed):
    """Return legs that take all the turn that the rule and its tolerance give, in up to 3 turns."""
    random = np.random.default_rng(seed)
    lengths, sides = [], []
    for side in random.choice([-1, 1]) * np.array([1, -1, 1])[: random.integers(1, 4)]:
        count = random.integers(1, random.choice([4, 20, 50]))
        lengths += [0.1] * count + [random.choice([1e-3, 0.1, 3 * random.random()])]
        sides += [side] * (count + 1)
    leeway = np.pad(np.arcsin(np.minimum(lengths, 0.1) / 2), 1)
    turns = leeway[:-1] + leeway[1:]
    turns[random.integers(len(turns))] += 0.99e-3
    headings = np.cumsum(turns * [*sides, sides[-1]])
    places = np.append(0, np.cumsum(lengths * np.exp(1j * headings[:-1])))
    limits = {"turn_radius": 1, "heading": 0, "end_heading": math.degrees(headings[-1])}
    return np.append(0, np.cumsum(lengths)), places, limits


def jerking(seed):
    """Return long legs along a line, out and maybe back, that gain all that the rule allows."""
    random = np.random.default_rng(seed)
    speeds = []
    for side in [1, -1][: random.integers(1, 3)]:
        ramp = (np.arange(random.integers(1, 21)) + 0.5) / 20
        speeds += [*(side * ramp), *[side * min(ramp[-1] + 0.05, 1)], *(side * ramp[::-1])]
    speeds = np.minimum(np.add(speeds, 0.49e-3), 1)
    places = np.append(0, np.cumsum(speeds / 20)).astype(complex)
    return np.arange(len(places)) / 20, places, {"max_acceleration": 1}


def scene_of_legs(seed, times, places, limits):
    """Return a scene with no time or room to spare, and a target on the way."""
    random = np.random.default_rng(seed)
    rows = np.column_stack([times, places.real, places.imag])
    is_open = random.random() < 0.3
    time = random.choice([times[np.abs(places).argmax()], random.uniform(0, times[-1])])
    time = times[-1] if is_open else time
    route = Route(agent="a", trajectory=rows.tolist(), visits=[Visit(target="t", time=time)])
    end = None if is_open else tuple(rows[-1, 1:])
    scenario = Scenario(
        workspace=(*(rows[:, 1:].min(axis=0) - 1e-6), *(rows[:, 1:].max(axis=0) + 1e-6)),
        horizon=times[-1],
        agents=[Agent(id="a", start=(0, 0), end=end, max_speed=1, **limits)],
        targets=[{"id": "t", "path": [(0, *route.motion.place(time))], "windows": [(0, time)]}],
    )
    return scenario, Plan(routes=[route], finish_time=times[-1])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("legs", [cutting_corners, jerking])
def test_polylines_that_beat_every_smooth_curve(legs, seed):
    assert_no_proof_contradicts(*scene_of_legs(seed, *legs(seed)))


def walled_in(scenario, plan):
    """Return the scene with walls all along the route, and with fixed targets on it."""
    (agent,), (route,) = scenario.agents, plan.routes
    line = shapely.LineString(route.motion.points)
    lane = line.buffer(agent.radius * 1.02 + 1e-3, quad_segs=4)
    walls = [
        {
            "id": f"o{n}",
            "polygon": part.exterior.coords,
            "holes": [r.coords for r in part.interiors],
        }
        for n, part in enumerate(shapely.get_parts(lane.envelope.buffer(1, quad_segs=1) - lane))
    ]
    time = route.finish_time
    times = np.linspace(0, time, 9).tolist()
    targets = [{"id": f"t{n}", "path": [(0, *route.motion.place(t))]} for n, t in enumerate(times)]
    visits = [Visit(target=f"t{n}", time=t) for n, t in enumerate(times)]
    plan = plan.replace(routes=[route.replace(visits=visits)])
    return scenario.replace(targets=targets, obstacles=walls), plan


def assert_no_trap_is_found(scenario, plan):
    assert verify(scenario, plan) == []
    scenes = build_scenes(Run(scenario, "test", Value(), StopRule()))
    failures = []

    def search():
        failures.append((yield from LimitSearch(scenes, build_problem(scenes)).work(lambda: False)))

    list(search())
    assert failures == [None]


@pytest.mark.parametrize("seed", range(2))
def test_a_lane_that_just_holds_the_route_is_no_trap(seed):
    scene = scene_round_a_plan(seed, "ground_robot", pieces=2, obstacles=0)
    assert_no_trap_is_found(*walled_in(*scene))
