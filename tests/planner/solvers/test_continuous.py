import csv
import math
from itertools import pairwise

import numpy as np
import pytest

from planner import Scenario, load_scenario, solve, verify
from tests.planner.solvers.test_proofs import at, brute_force, built_round_a_plan


def solved(scenario, iterations=30, **options):
    plan = solve(scenario, "continuous", None, max_iterations=iterations, **options)
    assert not plan.routes or not verify(scenario, plan)
    return plan


def assert_best(scenario, optimum):
    plan = solved(scenario)
    assert plan.finish_time == pytest.approx(optimum, rel=1e-3)
    assert plan.lower_bound <= optimum * (1 + 1e-6)


def test_it_waits_beside_a_wall_until_it_vanishes(scene, box):
    assert_best(scene([(6, 0)], [box(2, -25, 3, 25, active=(-1, 9))], end=None), 9 + 4)


def test_it_dodges_while_it_waits(scene, box):
    sweeper = box(-12, -1, -10, 1, path=[(0, 0, 0), (15, 30, 0)])
    assert_best(scene([at(1, 0, (20, 21))], [sweeper]), 20 + 1)


def test_it_takes_a_gap_as_it_opens(scene, box):
    gate = box(4, 0, 6, 25, path=[(10, 0, 0), (11, 0, 5)])
    assert_best(scene([(10, 0)], [box(4, -25, 6, 0), gate], end=None), 10 + 6)


def test_an_obstacle_that_appears_bends_only_the_way_home(scene, box):
    assert_best(scene([(10, 0)], [box(4, -3, 6, 3, active=(7, 100))]), 10 + 12)


def test_it_slips_behind_an_obstacle_that_outruns_it(scene, box):
    # The tail passes (3, -y) at 9 - y / 5, and hypot(5, y) remains.
    train = box(3, -45, 5, -5, path=[(0, 0, 0), (20, 0, 100)])
    assert_best(scene([(8, 0)], [train], end=None), 9 + math.sqrt(24))


def test_a_fast_target_is_met_later_than_it_first_can_be(scene):
    # The least of t + hypot(3 t - 15, 4).
    assert_best(scene([{"path": [(0, -15, 4), (10, 15, 4)]}]), 5 + 4 * math.sqrt(8) / 3)


def test_an_early_window_is_passed_up_if_it_loses_another_target(scene):
    assert_best(scene([at(4, 0, (4, 6), (20, 30)), at(-5, 0, (0, 10))]), 20 + 4)


def test_obstacles_that_share_an_edge_are_a_wall(scene, box):
    assert_best(scene([(10, 0)], [box(4, 0, 6, 3), box(4, -3, 6, 0)], end=None), 5 + 2 + 5)


def test_obstacles_that_share_a_corner_are_a_wall(scene, box):
    walls = [box(4, 0, 5, 3), box(5, -3, 6, 0)]
    assert_best(scene([(10, 0)], walls, end=None), 5 + 1 + math.hypot(5, 3))


def test_start_and_target_may_lie_on_a_boundary(scene, box):
    assert_best(scene([(4, 0)], [box(0, -1, 4, 1)], end=None), 1 + 4 + 1)


def test_service_carries_the_agent_along(scene):
    assert_best(scene([{"path": [(0, 6, 0), (100, 56, 0)], "service": 4}]), 12 + 4 + 14)


def test_a_radius_rounds_the_corners(scene, box):
    scenario = scene([(10, 0)], [box(4, -25, 6, 0)], end=None, radius=1)
    assert_best(scenario, 2 * (math.sqrt(15) + math.asin(1 / 4)) + 2)


def test_spare_time_is_spent_on_a_short_calm_path(scene):
    rows = solved(scene([at(6, 0, (30, 40))], end=None)).routes[0].trajectory
    for before, after in pairwise(rows):
        assert math.dist(before[1:], after[1:]) / (after[0] - before[0]) == pytest.approx(6 / 30)


def test_a_conflict_names_its_culprits_and_meets_all_but_one(scene):
    plan = solved(scene([at(9, 0, (9, 11)), at(-9, 0, (9, 11)), (0, 3), (2, 2)]), 60)
    assert (plan.status, plan.routes, plan.culprits) == ("infeasible", (), ("t1", "t2"))
    met = {visit.target for visit in plan.partial[0].visits}
    assert met in ({"t1", "t3", "t4"}, {"t2", "t3", "t4"})


def test_a_warm_start_is_never_worsened(scene):
    scenario = scene(np.random.default_rng(0).uniform(-9, 9, (30, 2)).tolist(), horizon=500)
    first = solved(scenario)
    assert solved(scenario, 1, seed=1, start_from=first).finish_time <= first.finish_time + 1e-6


def test_the_known_answers_for_one_agent_are_found(shared):
    folder = shared / "data" / "cases"
    found, known = {}, {}
    for row in csv.DictReader((folder / "answers.csv").read_text("utf-8").splitlines()):
        name, answer = row["file"], row["finish_time"]
        scenario = load_scenario(folder / name)
        if len(scenario.agents) == 1:
            plan = solved(scenario)
            found[name] = plan.finish_time if plan.routes else plan.status
            known[name] = answer if answer == "infeasible" else pytest.approx(float(answer), 1e-3)
    assert known
    assert found == known


@pytest.mark.parametrize("seed", range(15))
def test_fixed_targets_match_brute_force(scene, seed):
    rng = np.random.default_rng(seed)
    count, end = 2 + seed % 5, [(0, 0), None, (5, 5)][seed % 3]
    points, services = rng.uniform(-12, 12, (count, 2)).tolist(), rng.choice([0.0, 2.0], count)
    windows = (rng.uniform(0, 60, (count, 2, 1)) + np.array([0, 8])).tolist()
    targets = [at(*p, *w, service=s) for p, w, s in zip(points, windows, services, strict=True)]
    optimum = brute_force(points, windows, services, end)
    if optimum < math.inf:
        assert_best(scene(targets, end=end), optimum)
    else:
        assert solved(scene(targets, end=end)).status == "infeasible"


@pytest.mark.parametrize("seed", range(15))
def test_a_known_plan_is_never_ruled_out_nor_below_the_bound(seed):
    scenario, witness = built_round_a_plan(seed)
    plan = solved(scenario, 10)
    assert plan.status != "infeasible"
    rival = solve(scenario, "tpbs", None, max_iterations=2)
    for each in (witness, plan, rival):
        assert not each.routes or (plan.lower_bound or 0) <= each.finish_time * (1 + 1e-6)


def test_wider_windows_or_an_obstacle_fewer_never_worsen_a_proved_optimum():
    cases = [(s, solved(s, 10)) for s, _ in map(built_round_a_plan, range(20, 30))]
    proved = [(scenario, plan) for scenario, plan in cases if plan.status == "optimal"]
    assert proved
    for scenario, plan in proved:
        fields = scenario.model_dump()
        opened = [target | {"windows": None} for target in fields["targets"]]
        for change in ({"obstacles": fields["obstacles"][1:]}, {"targets": opened}):
            eased = solved(Scenario(**fields | change))
            assert eased.finish_time <= plan.finish_time * (1 + 1e-3)


def test_a_coast_of_ten_thousand_corners_is_rounded_closely(scene):
    angles = np.linspace(0, math.tau, 10_000, endpoint=False)
    radii = 5 - 0.02 * (np.arange(len(angles)) % 2)
    coast = np.column_stack([10 + radii * np.cos(angles), radii * np.sin(angles)])
    scenario = scene([(20, 0)], [{"polygon": coast.tolist()}], end=None)
    plan = solved(scenario, 2, settings={"prove": False})
    assert plan.finish_time == pytest.approx(2 * math.sqrt(75) + 5 * math.pi / 3, rel=2e-3)


def test_coordinates_too_large_for_the_tolerances_still_get_an_answer(scene, box):
    far = 1e10
    fields = {"workspace": (far, far, far + 10, far + 10), "start": (far + 1, far + 1)}
    scenario = scene([(far + 9, far + 1)], [box(far + 4, far + 4, far + 6, far + 6)], **fields)
    assert solved(scenario).finish_time == pytest.approx(16)
