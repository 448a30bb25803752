"""The leg search tells "no way" from "out of budget"."""

import numpy as np
import pytest

import planner
from planner.solvers.continuous.paths import leg
from planner.solvers.continuous.problem import build_problem
from planner.solvers.continuous.tours import evaluator
from planner.solvers.continuous.tours.delays import new_delays
from planner.solvers.continuous.tours.evaluation import (
    NEEDS_FALLBACK,
    Limits,
    PathOptions,
    evaluate_route,
    new_evaluation,
)
from planner.solvers.scene import scene_of


def outcome(scenario, **rows):
    """Search the leg to the first target, in tables that are cut to so many rows."""
    scenes = [scene_of(scenario, scenario.agents[0], lambda: None)]
    _, problem, (space,) = evaluator.build_instance(scenes, build_problem(scenes), lambda: None)
    delays = new_delays(problem, scenario.diagonal, space.is_static)
    tables = problem, space, cramped(space.roadmap, **rows), delays, (route := new_evaluation())
    limits = Limits(budget=500_000, slow_delay=0.0, tightening=0)
    found = evaluate_route(*tables, 0, np.arange(2), np.zeros(2), PathOptions(), limits)
    return route.cursor.outcome if found == NEEDS_FALLBACK else found


def cramped(roadmap, **rows):
    search = leg.new_leg_search(roadmap)
    return search._replace(**{name: getattr(search, name)[:size] for name, size in rows.items()})


@pytest.fixture
def behind_a_box(scene, box):
    return scene([(10, 0)], [box(4, -3, 6, 3)], end=None)


def test_a_way_round_is_found(behind_a_box):
    assert outcome(behind_a_box) == leg.FOUND


def test_a_window_that_closes_too_soon_is_impossible(scene):
    assert outcome(scene([{"path": [(0, 10, 0)], "windows": [(0, 9)]}], end=None)) == leg.IMPOSSIBLE


def test_a_wall_leaves_no_way_on_the_roadmap(scene, box):
    assert outcome(scene([(10, 0)], [box(4, -25, 6, 25)], end=None)) == leg.NOT_ON_ROADMAP


@pytest.mark.parametrize("rows", [{"nodes": 4}, {"queue": 2}])
def test_a_full_table_is_out_of_budget(behind_a_box, rows):
    assert outcome(behind_a_box, **rows) == leg.OUT_OF_BUDGET


def test_a_leg_that_the_corner_search_gives_up_is_still_found(behind_a_box, monkeypatch):
    monkeypatch.setattr(evaluator, "new_leg_search", lambda roadmap: cramped(roadmap, nodes=3))
    plan = planner.solve(behind_a_box, time_limit=None, max_iterations=100)
    assert plan.finish_time == pytest.approx(12, abs=1e-3)
