"""After an edit, the first plan is the old one with only the broken stretches planned again."""

import math
import threading

import pytest

import planner
from planner import Agent, Obstacle, Target

COUNT = 30


def on_ring(number, radius=15):
    angle = math.tau * number / COUNT
    return radius * math.cos(angle), radius * math.sin(angle)


def ring_target(number, radius=15):
    """It drifts, and its window leaves the agent a little time to spare."""
    (x, y), opens = on_ring(number, radius), 20 + 5 * number
    path = [(0, x, y), (200, x + 0.5, y)]
    return Target(id=f"t{number}", path=path, windows=[(opens, opens + 8)], service=0.25)


@pytest.fixture(scope="module")
def ring(scene, box):
    rock = box(-2, 4, 2, 8, path=[(0, 0, 0), (200, 1, 0)])
    scenario = scene(obstacles=[rock], horizon=220, radius=0.1)
    scenario = scenario.replace(targets=[ring_target(number) for number in range(COUNT)])
    return scenario, planner.solve(scenario, time_limit=None, max_iterations=5)


def first_plan(scenario, earlier):
    """Return the first plan, and whether it came before the search began."""
    reports, cancel = [], threading.Event()

    def watch(progress):
        if progress.plan:
            reports.append(progress)
            cancel.set()

    planner.solve(
        scenario,
        time_limit=None,
        max_iterations=30,
        start_from=earlier,
        progress=watch,
        cancel=cancel,
    )
    assert not planner.verify(scenario, reports[0].plan)
    return reports[0].plan, reports[0].phase == "Preparing"


def with_target(scenario, target):
    return scenario.replace(targets=[*(t for t in scenario.targets if t.id != target.id), target])


def with_wall(scenario, number):
    x, y = on_ring(number)
    square = [(x - 0.6, y - 0.6), (x + 0.6, y - 0.6), (x + 0.6, y + 0.6), (x - 0.6, y + 0.6)]
    return scenario.replace(obstacles=[*scenario.obstacles, Obstacle(id="wall", polygon=square)])


def with_agent(scenario, **changes):
    return scenario.replace(agents=[scenario.agents[0].replace(**changes)])


EDITS = {
    "moved": lambda s: with_target(s, ring_target(12, radius=17)),
    "first moved": lambda s: with_target(s, ring_target(0, radius=17)),
    "last moved": lambda s: with_target(s, ring_target(COUNT - 1, radius=17)),
    "added": lambda s: with_target(s, ring_target(12.5, radius=14)),
    "named like the rejoining point": lambda s: with_target(
        s, ring_target(9.5).replace(id="rejoin")
    ),
    "window": lambda s: with_target(s, s.targets[12].replace(windows=[(83, 85)])),
    "service": lambda s: with_target(s, s.targets[12].replace(service=3)),
    "removed": lambda s: s.replace(targets=s.targets[:12] + s.targets[13:]),
    "wall": lambda s: with_wall(s, 12.5),
    "two walls apart": lambda s: with_target(with_wall(s, 4.5), ring_target(20, radius=17)),
    "depot": lambda s: with_agent(s, start=(1, -1)),
    "open end": lambda s: with_agent(s, end=None),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_edit_leaves_most_of_the_route_as_it_was(ring, edit):
    scenario, earlier = ring
    plan, is_mended = first_plan(edit(scenario), earlier)
    before, after = earlier.routes[0], plan.routes[0]
    assert is_mended
    assert len(set(before.visits) & set(after.visits)) >= COUNT - 10
    assert len(set(before.trajectory) & set(after.trajectory)) >= 0.6 * len(before.trajectory)


def test_a_plan_that_is_still_valid_comes_first_as_it_is(ring):
    scenario, earlier = ring
    plan, is_mended = first_plan(scenario.replace(obstacles=[]), earlier)
    assert (is_mended, plan.routes) == (True, earlier.routes)


def test_the_search_improves_on_a_mended_plan(ring):
    scenario, earlier = ring
    faster = with_agent(scenario, max_speed=2)
    plan = planner.solve(faster, time_limit=None, max_iterations=5, start_from=earlier)
    assert plan.history[0][1] == earlier.finish_time > plan.finish_time + 5


def test_what_cannot_be_mended_is_left_to_the_search(ring):
    scenario, earlier = ring
    spare = Agent(id="spare", start=(0, -5), max_speed=1)
    grown = scenario.replace(agents=[*scenario.agents, spare])
    assert not first_plan(grown, earlier)[1]
    lost = with_target(scenario, ring_target(12, radius=40))
    assert planner.solve(lost, max_iterations=2, start_from=earlier).status == "infeasible"


@pytest.mark.filterwarnings("error")
def test_a_stretch_that_hits_another_agent_is_dropped_without_a_warning(ring):
    scenario, earlier = ring
    x, y = on_ring(12, radius=17)
    guard = Agent(id="guard", start=(x, y), max_speed=0.001, radius=1)
    waits = planner.Route(agent="guard", trajectory=[(0, x, y), (150, x, y)])
    both = earlier.replace(routes=[*earlier.routes, waits])
    fleet = scenario.replace(agents=[*scenario.agents, guard])
    assert not planner.verify(fleet, both.replace(status="feasible", lower_bound=None))
    near = ring_target(12, radius=17.5).replace(path=[(0, *on_ring(12, radius=17.5))])
    assert not first_plan(with_target(fleet, near), both)[1]


def test_a_small_plan_that_is_still_valid_is_never_made_worse():
    (path,) = (path for path in planner.example_paths() if path.stem == "one-lane-gap")
    scenario = planner.load_scenario(path)
    earlier = planner.solve(scenario, time_limit=None, max_iterations=8)
    longer = scenario.replace(horizon=scenario.horizon + 10)
    plan = planner.solve(longer, time_limit=None, max_iterations=1, start_from=earlier)
    assert plan.finish_time <= earlier.finish_time


SLOT = [(-2, -3), (2, -3), (2, -1), (-2, -1)]
HOOK = [(-9, -5), (2, -5), (2, -1), (-2, -1), (-2, -4), (-8, -4), (-8, 4), (-2, 4), (-2, 1), (2, 1)]
GAPS = {
    "seam": ([[(-2, 0), (2, 0), (2, 6), (-2, 6)], [(-2, -6), (2, -6), (2, 0), (-2, 0)]], 0, -20),
    "corners": ([[(0, 0), (2, 6), (-2, 6)], [(0, 0), (-2, -6), (2, -6)]], 0, -20),
    "border": ([[(-2, 0), (2, 0), (2, 6), (-2, 6)]], 0, 0),
    "sliver": ([[(0, -6), (1e-5, -6), (1e-5, 6), (0, 6)]], 0, -20),
    "twice the radius": ([SLOT, [(x, -y) for x, y in SLOT]], 1, -20),
    "one concave wall": ([[*HOOK, (2, 5), (-9, 5)]], 1, -20),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [1, COUNT])
@pytest.mark.parametrize(("polygons", "radius", "bottom"), GAPS.values(), ids=GAPS)
def test_an_old_route_does_not_stay_in_a_closed_gap(scene, polygons, radius, bottom, count):
    targets = [(6 + number / 10, 0) for number in range(count)]
    clear = scene(targets, workspace=(-20, bottom, 20, 20), start=(-5, 0), end=None, radius=radius)
    straight = planner.solve(clear, max_iterations=5)
    walls = [Obstacle(id=str(number), polygon=each) for number, each in enumerate(polygons)]
    closed = clear.replace(obstacles=walls)
    assert not planner.verify(closed, straight)
    plan = planner.solve(closed, max_iterations=5, start_from=straight)
    assert (plan.finish_time or math.inf) > straight.finish_time + 0.5
