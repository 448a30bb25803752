import itertools
import math

import numpy as np
import pytest

import planner


def tpbs(scenario, iterations=400, **settings):
    plan = planner.solve(scenario, "tpbs", None, max_iterations=iterations, settings=settings)
    assert not plan.routes or not planner.verify(scenario, plan)
    return plan


def test_meetings_fall_on_whole_steps(scene):
    plan = tpbs(scene([(4.5, 0)]))
    assert (plan.routes[0].visits[0].time, plan.finish_time) == (5, 10)
    assert plan.status == "feasible"


def test_a_window_between_two_steps_gets_a_sample_of_its_own(scene):
    plan = tpbs(scene([{"path": [(0, 3, 0)], "windows": [(5.25, 5.25)]}]))
    assert plan.routes[0].visits[0].time == 5.25


def test_the_grid_is_refined_when_no_tour_fits_it(scene):
    plan = tpbs(scene([(4.5, 0)], horizon=9), time_step=1)
    assert (plan.finish_time, plan.details["time_step"]) == (9, 0.5)


def test_it_goes_round_a_wall_of_touching_boxes(scene, box):
    plan = tpbs(scene([(10, 0)], [box(4, -3, 6, 0), box(4, 0, 6, 3)], end=None))
    assert 12 <= plan.finish_time <= 14


@pytest.mark.parametrize(
    ("agent", "finish"), [({}, 14), ({"end": None}, 9), ({"end": (5, 3)}, 12)], ids=str
)
def test_service_and_each_kind_of_end(scene, agent, finish):
    assert tpbs(scene([{"path": [(0, 5, 0)], "service": 4}], **agent)).finish_time == finish


def test_a_radius_closes_a_narrow_gap(scene, box):
    walls = [box(4, 0.5, 5, 3), box(4, -3, 5, -0.5)]
    assert tpbs(scene([(10, 0)], walls, radius=0.45, end=None)).finish_time == 10
    assert tpbs(scene([(10, 0)], walls, radius=0.6, end=None)).finish_time > 12


def test_a_walled_off_target_is_unknown_as_the_grid_proves_nothing(scene, box):
    scenario = scene([(5, 0)], [box(2, -1, 3, 1)], workspace=(-1, -1, 6, 1), horizon=20)
    assert tpbs(scenario, time_step=1).status == "unknown"


def test_a_target_that_is_always_covered_is_infeasible(scene, box):
    plan = tpbs(scene([(5, 0)], [box(4, -1, 6, 1)]))
    assert (plan.status, plan.culprits) == ("infeasible", ("t1", "o1"))


def test_more_than_64_targets(scene):
    plan = tpbs(scene([(n / 4, 0) for n in range(1, 71)], horizon=36), 5, time_step=0.25, tours=1)
    assert plan.finish_time == 35


@pytest.mark.parametrize("seed", range(5))
def test_glns_finds_the_best_order_of_a_few_targets(scene, seed):
    points = np.random.default_rng(seed).uniform(-8, 8, (6, 2)).tolist()
    best = min(
        sum(math.ceil(math.dist(a, b)) for a, b in itertools.pairwise([(0, 0), *order, (0, 0)]))
        for order in itertools.permutations(points)
    )
    assert tpbs(scene(points)).finish_time == best


def test_repair_gets_a_stuck_search_going():
    plan = tpbs(planner.generate_scenario(targets=40, obstacles=40, window=40, seed=0), tours=1)
    assert plan.routes
    assert plan.details["repaired"]


def test_a_step_that_would_fill_the_memory_is_refused(scene):
    with pytest.raises(planner.InputError, match="Set time_step to"):
        tpbs(scene([(5, 0)]), time_step=1e-9)
