"""Random plans, about half of them valid, against two second opinions."""

import json
import runpy
from collections import Counter

import numpy as np
import pytest
import shapely

from planner import Plan, Scenario, analysis, verify
from planner.formats.plan_file import plan_text
from planner.formats.scenario_file import scenario_text
from planner.model.motion import Motion


def random_rows(rng, count):
    times = np.cumsum([0, *rng.integers(4, 12, count - 1)])
    # Whole numbers make grazes, shared corners and rests common.
    return np.column_stack([times, rng.integers(0, 21, (count, 2))]).tolist()


def random_obstacle(rng, name):
    shapes = [
        {"polygon": [(0, 0), (2, 0), (2, 2), (0, 2)]},
        {"polygon": [(0, 0), (0, 3), (1, 1), (3, 3), (3, 0)]},
        {"polygon": [(0, 0), (5, 0), (5, 5), (0, 5)], "holes": [[(1, 1), (4, 1), (4, 4), (1, 4)]]},
    ]
    active = sorted(rng.integers(0, 30, 2).tolist()) if rng.random() < 0.4 else None
    path = random_rows(rng, rng.integers(1, 4))
    return {"id": name, "path": path, "active": active, **shapes[rng.integers(3)]}


def random_flight(rng, name):
    def slip():
        """Mostly nothing, else an error on either side of the tolerances."""
        return 10 ** rng.uniform(-9, -1) if rng.random() < 0.15 else 0.0

    rows = random_rows(rng, 4)
    speeds = [np.hypot(x, y) / t for t, x, y in np.diff(rows, axis=0)]
    agent = {
        "id": name,
        "start": (abs(rows[0][1] - slip()), rows[0][2]),
        "end": None if rng.random() < 0.05 else rows[-1][1:],
        "max_speed": max(*speeds, 0.1) * (1 - slip()),
        "radius": rng.choice([0.0, 0.0, 0.5, 1.0]),
    }
    time = rng.uniform(0, rows[-1][0])
    target = {
        "id": name,
        "path": [(t, x + slip(), y) for t, x, y in rows],
        "windows": [(time + slip(), 50)],
        "service": rng.choice([0.0, 1.0]),
    }
    if rng.random() < 0.3:
        time = rows[1][0]
        target |= {"curve": "spline", "windows": None, "service": slip()}
    visit = {"target": name, "time": time, "position": (Motion(rows).at(time) + slip()).tolist()}
    return agent, target, {"agent": name, "visits": [visit], "trajectory": rows}


def random_case(seed):
    rng = np.random.default_rng(seed)
    flights = [random_flight(rng, name) for name in "ab"[: rng.integers(1, 3)]]
    agents, targets, routes = zip(*flights, strict=True)
    scenario = Scenario(
        workspace=(0, 0, 20, 20),
        horizon=30,
        agents=agents,
        targets=targets,
        obstacles=[random_obstacle(rng, name) for name in "op"],
    )
    return scenario, Plan(routes=routes, finish_time=max(r["trajectory"][-1][0] for r in routes))


def test_verdicts_and_collisions_agree_with_the_independent_checker(shared):
    second_opinion = runpy.run_path(str(shared / "tools" / "check_plan.py"))["violations"]
    valid = 0
    for seed in range(400):
        scenario, plan = random_case(seed)
        ours = verify(scenario, plan)
        files = json.loads(scenario_text(scenario)), json.loads(plan_text(plan))
        theirs = [sentence.split() for sentence in second_opinion(*files)]
        assert bool(ours) == bool(theirs), (seed, ours, theirs)
        hits = {(words[0], words[2]) for words in theirs if words[1] == "hits"}
        assert {each.ids for each in ours if each.kind == "collision"} == hits, seed
        valid += not ours
    assert 60 < valid < 340


def test_collision_intervals_agree_with_dense_sampling():
    collisions = 0
    for seed in range(100):
        scenario, plan = random_case(seed)
        agent, route, obstacle = scenario.agents[0], plan.routes[0], scenario.obstacles[0]
        times = np.random.default_rng(seed).uniform(0, route.finish_time, 500)
        reported = np.zeros(len(times), dtype=bool)
        for each in verify(scenario, plan):
            if each.kind == "collision" and each.ids == (agent.id, obstacle.id):
                reported |= (each.begin <= times) & (times <= each.end)
        points = shapely.points(route.motion.at(times) - obstacle.motion.at(times))
        sign = np.where(shapely.contains(obstacle.shape, points), -1, 1)
        clearance = sign * shapely.distance(obstacle.shape.boundary, points) - agent.radius
        sampled = (clearance < 0) & [obstacle.exists_at(time) for time in times]
        assert (reported == sampled)[abs(clearance) > 1e-4].all(), seed
        collisions += sampled.any()
    assert collisions > 10


def test_cutting_legs_into_thousands_changes_no_collision_or_closest_call():
    def measures(scenario, plan):
        found = [
            each for each in verify(scenario, plan) if each.kind in ("collision", "separation")
        ]
        calls = sorted(call.distance for call in analysis.closest_calls(scenario, plan))
        return sorted(t for each in found for t in (each.begin, each.end)) + calls

    for seed in range(40):
        scenario, plan = random_case(seed)
        routes = []
        for route in plan.routes:
            times = np.union1d(route.motion.times, np.linspace(0, route.finish_time, 50 * seed))
            rows = np.column_stack([times, route.motion.at(times)])
            routes.append(route.replace(trajectory=rows.tolist()))
        cut = plan.replace(routes=routes)
        assert measures(scenario, cut) == pytest.approx(measures(scenario, plan), abs=1e-6), seed


def random_vehicle(seed):
    """A route that keeps near the limits of a vehicle with some of the keys, on either side."""
    rng = np.random.default_rng(seed)
    count, strain = rng.choice([1, 2, 20]), rng.choice([0.5, 1, 1.01, 1.5])
    durations = rng.choice([1e-7, 0.01, 0.05, 1], count)
    gains = strain * rng.choice([-1, 0, 1, 1], count) * np.minimum(durations, 0.05) * 2
    speeds = (rng.choice([0, 0, 1, 0.998]) + gains.cumsum()).clip(0)
    lengths = speeds * durations * (rng.random(count) > 0.03)
    halves = strain * rng.choice([-1, 0, 1], count) * np.arcsin(np.minimum(lengths, 0.1) / 2)
    places = (lengths * np.exp(1j * (2 * halves.cumsum() - halves))).cumsum()
    rows = [(0, 0, 0), *np.column_stack([durations.cumsum(), places.real, places.imag]).tolist()]
    keys = {"max_acceleration": 4, "turn_radius": 1}
    if rng.random() < 0.7:
        keys |= {"min_speed": 1, "heading": 360, "end_heading": np.degrees(2 * halves.sum())}
    kept = {key: value for key, value in keys.items() if rng.random() < 0.6}
    kept |= {"turn_radius": 1} if kept.keys() - {"max_acceleration"} else {}
    agent = {"id": "a", "start": (0, 0), "end": rng.choice([None, "start"]), "max_speed": 4, **kept}
    scenario = Scenario(workspace=(-50, -50, 50, 50), horizon=30, agents=[agent])
    return scenario, Plan(routes=[{"agent": "a", "trajectory": rows}], finish_time=rows[-1][0])


def test_vehicle_limits_agree_with_the_independent_checker(shared):
    second_opinion = runpy.run_path(str(shared / "tools" / "check_plan.py"))["violations"]
    words = dict.fromkeys(["turn", "heading", "end_heading"], "tighter")
    words |= {"acceleration": "acceleration", "min_speed": "least"}
    seen = Counter()
    for seed in range(500):
        scenario, plan = random_vehicle(seed)
        ours = {words[each.kind] for each in verify(scenario, plan) if each.kind in words}
        files = json.loads(scenario_text(scenario)), json.loads(plan_text(plan))
        assert ours == set(" ".join(second_opinion(*files)).split()) & {*words.values()}, seed
        seen.update(ours or ["valid"])
    assert len(seen) == 4 and min(seen.values()) > 30
