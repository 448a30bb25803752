import csv
import itertools
import math

import numpy as np
import pytest

from planner import load_scenario, solve, verify


def agent(name, start, speed=1, **fields):
    return {"id": name, "start": start, "max_speed": speed, **fields}


def solved(scenario, iterations=60, **options):
    plan = solve(scenario, time_limit=None, max_iterations=iterations, **options)
    assert not plan.routes or not verify(scenario, plan)
    return plan


def visits(plan):
    return {route.agent: {visit.target for visit in route.visits} for route in plan.routes}


def alone(one, order):
    """The finish time of one agent among straight-moving, slow targets, by bisection."""
    time, place = 0.0, np.array(one.start)
    for target in order:
        low, high = time, 1000.0
        (_, *here), (end, *there) = target.path
        velocity = np.subtract(there, here) / end
        for _ in range(45):
            middle = (low + high) / 2
            near = math.dist(here + velocity * middle, place) <= one.max_speed * (middle - time)
            low, high = (low, middle) if near else (middle, high)
        time = max(high, target.windows[0][0])
        place = here + velocity * time
    return time + (math.dist(place, one.destination) / one.max_speed if one.destination else 0)


@pytest.mark.parametrize("seed", range(8))
def test_small_fleets_agree_with_brute_force(scene, seed):
    chance = np.random.default_rng(seed)

    def point():
        return chance.uniform(-9, 9, 2).tolist()

    ends = ["start", None, point()]
    agents = [
        agent(name, point(), chance.uniform(0.7, 2), end=ends[chance.integers(3)])
        for name in "abc"[: 2 + seed % 2]
    ]
    targets = [
        {"path": [(0, *point()), (200, *point())], "windows": [(chance.uniform(0, 12), 200)]}
        for _ in range(4)
    ]
    scenario = scene(targets, agents=agents, horizon=200)
    subsets = [s for n in range(5) for s in itertools.combinations(range(4), n)]
    times = [
        {
            subset: min(alone(one, [scenario.targets[i] for i in order]) for order in orders)
            for subset in subsets
            for orders in [itertools.permutations(subset)]
        }
        for one in scenario.agents
    ]
    best = min(
        max(each[tuple(i for i in range(4) if owners[i] == a)] for a, each in enumerate(times))
        for owners in itertools.product(range(len(agents)), repeat=4)
    )
    plan = solved(scenario)
    assert plan.finish_time == pytest.approx(best, rel=1e-5)
    assert plan.lower_bound <= best * (1 + 1e-6)


def test_the_shared_fleet_cases(shared):
    with (shared / "data/cases/answers.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("fleet-")]
    finishes = [solved(load_scenario(shared / "data/cases" / r["file"])).finish_time for r in rows]
    assert finishes == pytest.approx([float(row["finish_time"]) for row in rows], rel=1e-3)


def test_among_equal_plans_the_one_with_less_travel_wins(scene):
    agents = [agent("far", (-10, 0)), agent("a", (5, 5)), agent("b", (5, -5))]
    plan = solved(scene([(-20, 0), (6, 5), (6, 6)], agents=agents))
    assert visits(plan) == {"far": {"t1"}, "a": {"t2", "t3"}, "b": set()}
    assert len(plan.routes[2].trajectory) == 1


def test_only_the_small_agent_fits_through_a_gap(scene, box):
    agents = [agent("big", (0, 3), 5, radius=1), agent("small", (0, 0), radius=0.2)]
    plan = solved(scene([(10, 0)], [box(4, 0.5, 5, 21), box(4, -21, 5, -0.5)], agents=agents))
    assert visits(plan) == {"big": set(), "small": {"t1"}}


def swapping(radius=0.5):
    return [
        agent("east", (-6, 0), end=(6, 0), radius=radius),
        agent("west", (6, 0), end=(-6, 0), radius=radius),
    ]


def test_two_agents_swerve_round_each_other(scene):
    assert 12 < solved(scene(agents=swapping()), 3).finish_time < 12.3


def test_two_agents_take_turns_in_a_one_lane_gap(scene, box):
    walls = [box(-1, 0.6, 1, 21), box(-1, -21, 1, -0.6)]
    plan = solved(scene(obstacles=walls, agents=swapping()), 3)
    assert 14 < plan.finish_time < 18


def test_one_agent_waits_in_a_passing_bay(scene, box):
    walls = [box(-7, 0.6, 2, 2), box(3.4, 0.6, 7, 2)]
    plan = solved(scene(obstacles=walls, agents=swapping(), workspace=(-7, -0.1, 7, 1.5)), 3)
    assert plan.routes


def test_agents_that_cannot_pass_get_no_plan_and_no_false_proof(scene):
    plan = solved(scene(agents=swapping(), workspace=(-6.5, -0.1, 6.5, 0.1)), 20)
    assert plan.status == "unknown"
    assert "keep apart" in plan.reason


def test_agents_may_start_touching_but_no_closer(scene):
    def pair(distance):
        agents = [agent("a", (0, 0), radius=1), agent("b", (distance, 0), radius=1)]
        return solved(scene([(-5, 0), (7, 0)], agents=agents))

    assert pair(2).finish_time == pytest.approx(10, rel=1e-3)
    crowded = pair(1.5)
    assert crowded.finish_time == pytest.approx(24, rel=1e-3)
    assert min(len(route.trajectory) for route in crowded.routes) == 1


def test_agents_that_share_a_depot_and_stay_idle_are_out_of_play(scene):
    plan = solved(scene([(4, 0)], agents=[agent(name, (0, 0), radius=0.3) for name in "ab"]))
    assert (plan.status, plan.finish_time) == ("optimal", pytest.approx(8))


def test_each_kind_of_agent_at_a_shared_depot_gets_a_turn(scene, box):
    agents = [agent("big", (0, 0), 5, radius=1), agent("small", (0, 0), radius=0.2)]
    walls = [box(4, 0.5, 5, 21), box(4, -21, 5, -0.5)]
    plan = solved(scene([(10, 0), (-3, 0)], walls, agents=agents), 400)
    assert visits(plan) == {"big": set(), "small": {"t1", "t2"}}


def test_overlapping_starts_are_a_proof_only_if_both_agents_must_move(scene):
    leaving = [agent(name, (0, 0), radius=1, end=(x, 0)) for name, x in [("a", -5), ("b", 5)]]
    plan = solved(scene(agents=leaving))
    assert (plan.status, plan.culprits) == ("infeasible", ("a", "b"))
    targets = [{"path": [(0, x, 0)], "windows": [(5, 5)]} for x in (-4, 4)]
    plan = solved(scene(targets, agents=[agent(name, (0, 0), radius=1) for name in "ab"]), 200)
    assert (plan.status, plan.culprits) == ("unknown", ("a", "b"))
    assert "only one of them can set out" in plan.reason


@pytest.mark.parametrize(("appears", "status"), [(-1, "infeasible"), (0, "optimal")])
def test_an_obstacle_may_cover_an_idle_agent_only_after_time_0(scene, box, appears, status):
    agents = [agent("a", (0, 0), radius=0.3), agent("idle", (10, 10), radius=0.3)]
    scenario = scene([(4, 0)], [box(9, 9, 11, 11, active=(appears, 100))], agents=agents)
    assert solved(scenario).status == status


def test_a_warm_start_keeps_each_agents_share(scene):
    points = np.random.default_rng(0).uniform(-15, 15, (15, 2)).tolist()
    scenario = scene(points, agents=[agent(name, (0, 0)) for name in "abc"], horizon=300)
    before, first = solved(scenario), []
    solved(scenario, 1, start_from=before, progress=lambda p: p.plan and first.append(p.plan))
    assert visits(first[0]) == visits(before)


def test_partial_routes_use_the_whole_fleet(scene):
    targets = [{"path": [(0, *p)], "windows": [(5, 5)]} for p in [(4, 0), (-4, 0), (0, 4)]]
    plan = solved(scene(targets, agents=[agent(name, (0, 0)) for name in "ab"]), 200)
    assert [len(route.visits) for route in plan.partial] == [1, 1]
