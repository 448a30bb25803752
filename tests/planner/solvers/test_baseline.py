import pytest

import planner
from planner.solvers.baseline.bypasses import with_cluster
from planner.solvers.grid.graph import BLOCKED, CLEAR, UNKNOWN, Point, TargetGraph


def baseline(scenario, **settings):
    return planner.solve(scenario, "baseline", None, max_iterations=3000, settings=settings)


def test_a_first_tour_that_is_clear_is_the_answer(scene):
    plan = baseline(scene([(3, 0), (3, 4), (0, 4)]))
    assert (plan.finish_time, plan.status, plan.details["forbid_rounds"]) == (14, "feasible", 1)


def test_forbidding_waits_for_a_gate_to_open(scene, box):
    gate = box(1, -20, 2, 20, path=[(0, 0, 0), (10, 0, 0), (10.1, 0, 50), (100, 0, 50)])
    plan = baseline(scene([(4, 0)], [gate], horizon=100), strategy="forbid")
    assert plan.details["strategy"] == "forbid"
    assert plan.routes[0].visits[0].time > 13


@pytest.mark.parametrize("agent", [{}, {"radius": 0.5}])
def test_only_a_bypass_gets_round_a_fixed_wall(scene, box, agent):
    scenario = scene([(10, 0)], [box(4, -2, 6, 2)], horizon=40, **agent)
    failed = baseline(scenario, strategy="forbid", time_step=1)
    assert (failed.status, failed.stopped_by) == ("unknown", "finished")
    plan = baseline(scenario, time_step=1)
    assert plan.details["strategy"] == "bypass"
    assert 21.8 < plan.finish_time <= 30  # the shortest way is 2 * (2 * sqrt(20) + 2)


@pytest.mark.parametrize("seed", range(3))
def test_both_strategies_give_the_better_result(seed):
    scenario = planner.generate_scenario(targets=4, obstacles=10, window=60, seed=seed)
    alone = [baseline(scenario, strategy=name).finish_time for name in ("forbid", "bypass")]
    assert baseline(scenario).finish_time == min(time for time in alone if time)


def test_a_new_cluster_keeps_the_verdicts():
    graph = TargetGraph.of([Point.table(size) for size in (1, 2, 2)], 1.0, 0.0, False)
    graph.record(0, 1, clear=True)
    graph.record(2, 4, clear=False)
    grown = with_cluster(graph, Point.table(3))
    assert [grown.verdict(*edge) for edge in [(0, 1), (2, 7), (2, 4)]] == [CLEAR, BLOCKED, UNKNOWN]
