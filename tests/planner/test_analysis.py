import numpy as np
import pytest
import shapely

import planner
from planner import Agent, Obstacle, Plan, Route, Scenario, Target, Visit, analysis

SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]
EAST = Route(agent="a", trajectory=[(0, 0, 50), (100, 100, 50)])


def scene(*obstacles, radius=0.0, targets=()):
    agent = Agent(id="a", start=(0, 50), max_speed=9, radius=radius)
    return Scenario(
        workspace=(0, 0, 100, 100),
        horizon=100,
        agents=[agent],
        targets=targets,
        obstacles=obstacles,
    )


def square(name, *path, **fields):
    return Obstacle(id=name, polygon=SQUARE, path=path, **fields)


def plan_of(route):
    return Plan(routes=[route], finish_time=route.finish_time)


def test_a_target_is_hidden_while_any_obstacle_covers_it():
    first, second = (square(f"{x}", (0, x, 45)) for x in (20, 25))
    scenario = scene(first, second, targets=[Target(id="t", path=EAST.trajectory)])
    assert analysis.hidden_spans(scenario, "t") == [pytest.approx((20, 35), abs=1e-3)]


def test_clearance_leaves_out_the_radius_and_absent_obstacles():
    scenario = scene(square("o", (0, 40, 55), active=(10, 90)), radius=2)
    distances, names = analysis.clearance(scenario, EAST, [45, 5, 28])
    assert distances.tolist() == pytest.approx([3, np.inf, 11])
    assert names == ["o", None, "o"]
    assert analysis.nearest_gap(scenario, EAST, 28).nearest == pytest.approx((40, 55))
    assert analysis.nearest_gap(scenario, EAST, 5) is None


def test_without_obstacles_there_is_nothing_to_come_close_to():
    assert analysis.closest_calls(scene(), plan_of(EAST)) == []
    assert analysis.clearance(scene(), EAST, [1]).obstacles == [None]


def test_a_call_too_brief_for_any_sampling_is_found():
    dart = square("dart", (33.3, 30, 90), (33.301, 30, 50.25), (33.302, 30, 90))
    calls = analysis.closest_calls(scene(square("far", (0, 70, 60)), dart), plan_of(EAST))
    assert [(call.obstacle, call.distance) for call in calls] == [
        ("dart", pytest.approx(0.25)),
        ("far", pytest.approx(10)),
    ]
    assert calls[0].time == pytest.approx(33.301)


@pytest.mark.parametrize("seed", range(5))
def test_clearance_and_closest_calls_agree_with_brute_force(seed):
    random = np.random.default_rng(seed)

    def path():
        return np.column_stack([np.sort(random.random(4)), random.random((4, 2))]) * 100

    wedge = [(0, 0), (6, 1), (1, 5)]
    scenario = scene(*(Obstacle(id=f"{i}", polygon=wedge, path=path().tolist()) for i in range(9)))
    route = Route(agent="a", trajectory=path().tolist())
    times = np.linspace(route.trajectory[0][0], route.finish_time, 2000)
    table = np.array(
        [
            shapely.distance(o.shape, shapely.points(route.motion.at(times) - o.motion.at(times)))
            for o in scenario.obstacles
        ]
    )
    assert analysis.clearance(scenario, route, times).distances == pytest.approx(table.min(axis=0))
    calls = analysis.closest_calls(scenario, plan_of(route))
    excess = np.sort(table.min(axis=1))[:5] - [call.distance for call in calls]
    assert (excess > -1e-9).all()
    assert (excess < 0.5).all()


def test_flying_straight_hits_what_the_detour_avoids():
    rows = [(0, 0, 50), (25, 25, 70), (50, 50, 50), (55, 50, 50), (75, 25, 70), (100, 0, 50)]
    route = Route(agent="a", trajectory=rows, visits=[Visit(target="t", time=50)])
    target = Target(id="t", path=[(0, 50, 50)], service=5)
    scenario = scene(square("wall", (0, 20, 45)), targets=[target])
    assert not planner.verify(scenario, plan_of(route))
    contacts = analysis.straight_flight(scenario, route).contacts
    assert [contact[:2] for contact in contacts] == [
        pytest.approx((20, 30), abs=1e-3),
        pytest.approx((73, 82), abs=1e-3),
    ]


def test_a_greedy_tour_takes_the_nearest_target_first_and_serves_it():
    far = Target(id="far", path=[(0, 30, 90)])
    near = Target(id="near", path=[(0, 30, 50)], service=2)
    late = Target(id="late", path=[(0, 0, 0)], windows=[(7, 9)])
    time = analysis.greedy_tour_time(scene(targets=[far, near, late]), speed=10)
    assert time == pytest.approx(7 + 3 + 2 + 4 + 5)


def test_separations_are_exact_and_count_only_agents_in_play():
    tracks = {
        "north": [(0, 50, 0), (100, 50, 80)],
        "idle": [(0, 0, 50)],
        "early": [(0, 90, 50), (10, 80, 50)],
    }
    others = [Route(agent=name, trajectory=rows) for name, rows in tracks.items()]
    agents = [Agent(id=name, start=rows[0][1:], max_speed=9) for name, rows in tracks.items()]
    scenario = scene(radius=2)
    scenario = scenario.replace(agents=[*scenario.agents, *agents])
    pairs = analysis.closest_separations(scenario, Plan(routes=[EAST, *others], finish_time=100))
    assert [(pair.other, pair.time, pair.distance) for pair in pairs] == [
        ("north", pytest.approx(90 / 1.64), pytest.approx(10 / 1.64**0.5 - 2)),
        ("early", 10, 68),
    ]
    assert analysis.nearest_agent(scenario, EAST, others, 0).other == "north"
    assert analysis.nearest_agent(scenario, others[0], [EAST], 50).nearest == (50, 48)


@pytest.mark.parametrize(("reach", "expected"), [(2, [(22, 33)]), (6, [])])
def test_a_target_with_a_range_is_hidden_only_while_all_of_that_is(reach, expected):
    first, second = (square(f"{x}", (0, x, 45)) for x in (20, 25))
    scenario = scene(first, second, targets=[Target(id="t", path=EAST.trajectory, range=reach)])
    assert analysis.hidden_spans(scenario, "t") == [pytest.approx(s, abs=1e-3) for s in expected]
