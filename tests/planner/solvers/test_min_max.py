import math
from itertools import combinations_with_replacement, pairwise, permutations

import numpy as np
import pytest

from planner import Scenario, solve, verify
from planner.solvers.tsp.min_max import MinMaxSearch, Traveller

HOME = Traveller((1.0, 1.0), (1.0, 1.0), 1.0)
MIXED = [HOME, Traveller((3.0, 0.0), None, 0.5), Traveller((0.0, 3.0), (2.0, 2.0), 2.0)]


def times(points, services, agents, routes):
    def time(agent, route):
        stops = [agent.start, *(points[i] for i in route), *([agent.end] if agent.end else [])]
        length = sum(math.dist(a, b) for a, b in pairwise(stops))
        return length / agent.speed + sum(services[i] for i in route)

    return [time(agent, route) for agent, route in zip(agents, routes, strict=True)]


def brute_force(points, services, agents):
    count = len(points)
    return min(
        max(times(points, services, agents, [order[a:b] for a, b in pairwise((0, *cuts, count))]))
        for order in permutations(range(count))
        for cuts in combinations_with_replacement(range(count + 1), len(agents) - 1)
    )


def begin(points, agents, services=None, seed=0):
    services = np.zeros(len(points)) if services is None else services
    routes = [np.arange(len(points))] + [np.arange(0)] * (len(agents) - 1)
    return MinMaxSearch(points, services, agents, (seed,), routes)


def spend(search, steps):
    for step in range(steps):
        search.step(step / steps)
    return search


def ring(count):
    angles = np.random.default_rng(0).permutation(count) * 2 * math.pi / count
    return 1 + 10 * np.column_stack([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize("agents", [[HOME] * 2, MIXED], ids=["alike", "mixed"])
@pytest.mark.parametrize("count", [0, 1, 2, 4, 6])
@pytest.mark.parametrize("on_grid", [False, True], ids=["scattered", "coinciding"])
def test_small_fleets_finish_as_soon_as_brute_force_finds(count, agents, on_grid):
    rng = np.random.default_rng(count)
    points, services = rng.uniform(0, 2, (count, 2)), rng.choice([0.0, 0.0, 1.5], count)
    points = points.round() if on_grid else points
    search = spend(begin(points, agents, services), 8)
    assert sorted(np.concatenate(search.routes)) == list(range(count))
    assert search.makespan == pytest.approx(max(times(points, services, agents, search.routes)))
    assert search.makespan == pytest.approx(brute_force(points.tolist(), services, agents))


@pytest.mark.parametrize(("service", "makespan"), [(0.0, 0.0), (1.0, 10.0)])
def test_targets_all_at_the_depot_share_only_their_service(service, makespan):
    search = spend(begin(np.ones((40, 2)), [HOME] * 4, np.full(40, service)), 5)
    assert search.makespan == pytest.approx(makespan)


def test_repeated_points_on_a_circle_are_shared_in_equal_arcs():
    search = spend(begin(np.repeat(ring(60), 20, axis=0), [HOME] * 3), 10)
    assert search.makespan == pytest.approx(20 + 19 * 20 * math.sin(math.pi / 60))


def test_a_far_agent_stays_idle_and_an_early_finisher_wastes_no_travel():
    agents = [HOME, Traveller((500.0, 0.0), None, 1.0), Traveller((0.0, 900.0), (0.0, 999.0), 1.0)]
    search = spend(begin(ring(40), agents), 10)
    round_trip = 20 + 39 * 20 * math.sin(math.pi / 40)
    assert times(ring(40), np.zeros(40), agents, search.routes) == pytest.approx(
        [round_trip, 0, 99]
    )


def test_it_stalls_without_a_budget():
    search = begin(ring(12), MIXED)
    assert not search.stalled
    for _ in range(40):
        search.step(0.0)
    assert search.stalled


def test_many_targets_cool_to_fit_a_short_budget_and_each_gain_is_reported():
    points, services = np.random.default_rng(1).uniform(0, 40, (1000, 2)), np.zeros(1000)
    search = begin(points, [HOME] * 3)
    for step in range(40):
        before = [route.tolist() for route in search.routes]
        assert search.step(step / 40) == (before != [route.tolist() for route in search.routes])
    assert search.makespan == pytest.approx(max(times(points, services, [HOME] * 3, search.routes)))
    assert 3 * search.makespan < 0.83 * math.sqrt(1000 * 40 * 40)  # one tour needs about 0.73


def test_equal_seeds_repeat_and_given_routes_are_built_on():
    points = np.random.default_rng(2).uniform(0, 4, (300, 2))
    first, again, other = (spend(begin(points, MIXED, seed=seed), 4) for seed in (7, 7, -1))
    assert first.makespan == again.makespan != other.makespan
    resumed = MinMaxSearch(points, np.zeros(300), MIXED, (1,), first.routes)
    assert resumed.makespan == pytest.approx(first.makespan)
    assert spend(resumed, 20).makespan < first.makespan


def fleet_scenario(points, agents, radius=0.0):
    return Scenario(
        workspace=(-20, -20, 20, 20),
        horizon=1000,
        agents=[
            {"id": f"a{i}", "start": start, "end": end, "max_speed": speed, "radius": radius}
            for i, (start, end, speed) in enumerate(agents)
        ],
        targets=[
            {"id": f"t{i}", "path": [(0, x, y)], "service": 0.1 * (i % 2)}
            for i, (x, y) in enumerate(points.tolist())
        ],
    )


@pytest.mark.parametrize("radius", [0.0, 0.05])
def test_a_solve_follows_the_search_and_with_radii_only_for_a_start(monkeypatch, radius):
    steps, step = [], MinMaxSearch.step
    monkeypatch.setattr(MinMaxSearch, "step", lambda *call: steps.append(call) or step(*call))
    points = np.random.default_rng(3).uniform(-15, 15, (40, 2))
    scenario, settings = fleet_scenario(points, MIXED, radius), {"threads": 1, "prove": False}
    plan = solve(scenario, "continuous", None, max_iterations=20, settings=settings)
    assert not verify(scenario, plan)
    assert (len(steps) < 15) == (radius > 0)
    if not radius:
        assert plan.finish_time == pytest.approx(steps[-1][0].makespan)
