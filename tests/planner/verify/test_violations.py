from typing import get_args

import pytest

from planner import Plan, Scenario, verify
from planner.verify.violation import Kind

# The agent flies east along y = 5 at speed 1, meets "t" at time 10, and is home at 20.
AGENT = {"id": "a", "start": (0, 5), "max_speed": 1}
TARGET = {"id": "t", "path": [(0, 10, 5)]}
ROWS = [(0, 0, 5), (10, 10, 5), (20, 0, 5)]
VISIT = {"target": "t", "time": 10}
ROUTE = {"agent": "a", "visits": [VISIT], "trajectory": ROWS}
OTHER = {"id": "b", "start": (8, 5), "max_speed": 1, "radius": 1}
WAITS = {"agent": "b", "trajectory": [(0, 8, 5), (10, 8, 5)]}
BOX = {"id": "o", "polygon": [(4, 4), (6, 4), (6, 6), (4, 6)]}


def judge(agent=None, target=None, route=None, plan=None, **scenario):
    """Verify the valid plan above, after some changes."""
    agents, targets = [AGENT | (agent or {})], [TARGET | (target or {})]
    routes = [ROUTE | (route or {})]
    fields = {"workspace": (0, 0, 20, 10), "horizon": 50, "agents": agents, "targets": targets}
    claims = {"routes": routes, "finish_time": routes[0]["trajectory"][-1][0]}
    return verify(Scenario(**fields | scenario), Plan(**claims | (plan or {})))


def flying(*rows):
    return {"route": {"trajectory": rows}}


def visiting(*visits):
    return {"route": {"visits": visits}}


SLOWS = [*ROWS[:2], (30, 20, 5)]
ONE_WAY = flying(*ROWS[:2])
TURNS = {"turn_radius": 1, "end": None}  # a long leg allows asin(0.05), or 2.87°, at each end
UNTIMED = None, None, None
AT_VISIT = 10, 10, (10, 5)
# For each kind: what causes it, then its ids (a letter each), begin, end and place.
CASES = {
    "no_plan": ({"plan": {"routes": []}}, "", *UNTIMED),
    "status": ({"plan": {"status": "optimal", "lower_bound": 19}}, "", *UNTIMED),
    "finish_time": ({"plan": {"finish_time": 19}}, "", *UNTIMED),
    "lower_bound": ({"plan": {"lower_bound": 21}}, "", *UNTIMED),
    "unknown_agent": ({"plan": {"routes": [ROUTE, WAITS]}}, "b", *UNTIMED),
    "missing_route": ({"agents": [AGENT, OTHER]}, "b", None, None, (8, 5)),
    "repeated_route": (
        {"plan": {"routes": [ROUTE, ROUTE | {"visits": []}]}},
        *("a", None, None, (0, 5)),
    ),
    "unknown_target": ({"targets": []}, "at", *AT_VISIT),
    "unvisited": ({"target": {"windows": [(30, 40), (5, 15)]}, **visiting()}, "t", 5, 15, (10, 5)),
    "repeated_visit": (visiting(VISIT, VISIT), "t", *AT_VISIT),
    "time_order": (flying(ROWS[0], ROWS[1], ROWS[1], ROWS[2]), "a", *AT_VISIT),
    "start": (flying((0, 1, 5), *ROWS[1:]), "a", 0, 0, (1, 5)),
    "end": ({"agent": {"end": None}}, "a", 10, 20, (10, 5)),
    "horizon": ({"horizon": 18}, "a", 18, 20, (2, 5)),
    "speed": (flying(*ROWS[:2], (15, 0, 5)), "a", 10, 15, (10, 5)),
    "min_speed": (
        {"agent": {"turn_radius": 1, "min_speed": 0.8, "end": (20, 5)}, **flying(*SLOWS)},
        *("a", 10, 30, (10, 5)),
    ),
    "acceleration": ({"agent": {"max_acceleration": 1, "end": None}, **ONE_WAY}, "a", 0, 0, (0, 5)),
    "turn": ({"agent": {"turn_radius": 1}}, "a", *AT_VISIT),
    "heading": ({"agent": TURNS | {"heading": 3}, **ONE_WAY}, "a", 0, 0, (0, 5)),
    "end_heading": ({"agent": TURNS | {"end_heading": 357}, **ONE_WAY}, "a", *AT_VISIT),
    "workspace": ({"workspace": (0, 0, 8, 10)}, "a", 8, 12, (8, 5)),
    "window": ({"target": {"windows": [(0, 9), (11, 20)]}}, "at", *AT_VISIT),
    "visit_time": (
        {"agent": {"end": None}, "target": {"service": 2}, **flying(*ROWS[:2])},
        *("at", 10, 12, (10, 5)),
    ),
    "missed_target": ({"target": {"path": [(0, 10, 6)]}}, "at", *AT_VISIT),
    "service": ({"target": {"service": 2}}, "at", 10, 12, (10, 5)),
    "position": (visiting(VISIT | {"position": (9, 5)}), "at", *AT_VISIT),
    "overlap": (
        {
            "targets": [TARGET, {"id": "u", "path": [(0, 7, 5)]}],
            **visiting(VISIT, {"target": "u", "time": 7}),
        },
        *("au", 7, 10, (7, 5)),
    ),
    "collision": ({"obstacles": [BOX | {"active": (0, 10)}]}, "ao", 4, 6, (4, 5)),
    "separation": (
        {"agents": [AGENT, OTHER], "plan": {"routes": [ROUTE, WAITS]}},
        *("ab", 7, 9, (7, 5)),
    ),
}


def test_a_valid_plan_has_no_violation():
    assert judge() == []


@pytest.mark.parametrize("kind", get_args(Kind))
def test_each_kind_is_reported_alone_with_its_ids_interval_and_place(kind):
    changes, ids, begin, end, place = CASES[kind]
    (violation,) = judge(**changes)
    assert (violation.kind, violation.ids) == (kind, tuple(ids))
    assert (violation.begin, violation.end) == pytest.approx((begin, end), abs=1e-4)
    assert violation.place == pytest.approx(place, abs=1e-4)
    assert all(repr(name) in violation.message for name in ids)


def contact_times(obstacle, radius=0):
    found = judge(agent={"radius": radius}, obstacles=[BOX | obstacle])
    return [time for each in found for time in (each.begin, each.end)]


def test_a_collision_that_lasts_microseconds_is_found():
    times = contact_times({"path": [(5, 0, -100), (5.0002, 0, 100)]})
    assert times == pytest.approx([5.000099, 5.000101], abs=1e-9)


def test_touching_is_allowed():
    assert contact_times({"path": [(0, 0, 1)]}) == []
    assert contact_times({"path": [(0, 0, 2)]}, radius=1) == []
    assert contact_times({"active": (6, 14)}) == []


def test_a_radius_rounds_the_corners():
    times = contact_times({"path": [(0, 0, 1.6)]}, radius=1)
    assert times == pytest.approx([3.2, 6.8, 13.2, 16.8], abs=1e-4)


def test_a_hole_is_free_space():
    hole = [(4.5, 4.5), (5.5, 4.5), (5.5, 5.5), (4.5, 5.5)]
    times = contact_times({"holes": [hole], "active": (0, 10)})
    assert times == pytest.approx([4, 4.5, 5.5, 6], abs=1e-4)


def test_small_excesses_of_speed_add_up():
    out = [(step / 100, step / 100, 5) for step in range(1001)]
    found = judge(agent={"max_speed": 1 - 1e-4}, **flying(*out, (40, 0, 5)))
    assert [(each.kind, each.begin, each.end) for each in found] == [("speed", 0, 10)]


def test_a_spline_that_bulges_between_knots_breaks_service():
    path = [(0, 0, 0), (10, 10, 5), (12, 8, 5), (20, 0, 0)]
    assert judge(target={"path": path, "service": 2}) == []
    (violation,) = judge(target={"path": path, "service": 2, "curve": "spline"})
    assert violation.kind == "service"
