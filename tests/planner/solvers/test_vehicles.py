"""Tours and paths serve a vehicle that they have never heard of."""

import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

import planner
from planner.kernels.cache import dependencies
from tests.planner.solvers import spinning_vehicle
from tests.planner.solvers.spinning_vehicle import HALF_TURN_TIME


@pytest.fixture(scope="module")
def plans(scene, box, tmp_path_factory):
    """In a process with a cache of its own, whose key cannot follow a model in the tests."""
    folder = tmp_path_factory.mktemp("spinning")
    scenarios = {
        "ahead_and_behind": scene([(5, 0), (-4, 0)], end=None),
        "behind_a_box": scene([(10, 0)], [box(4, -3, 6, 3)], end=None),
    }
    paths = {name: folder / f"{name}.json" for name in scenarios}
    for name, path in paths.items():
        planner.save_scenario(scenarios[name], path)
    subprocess.run(
        [sys.executable, "-m", spinning_vehicle.__name__, *paths.values()],
        cwd=Path(planner.__file__).parents[1],
        env=os.environ | {"NUMBA_CACHE_DIR": str(folder)},
        check=True,
    )
    return {name: planner.load_plan(path) for name, path in paths.items()}


def test_the_best_order_changes_with_the_vehicle(plans):
    # A point would go behind first, and finish at 4 + 9.
    (route,) = plans["ahead_and_behind"].routes
    assert [visit.target for visit in route.visits] == ["t1", "t2"]
    expected = [(0, 0, 0), (5, 5, 0), (5 + HALF_TURN_TIME, 5, 0), (14 + HALF_TURN_TIME, -4, 0)]
    assert list(route.trajectory) == [pytest.approx(row) for row in expected]


def test_a_way_round_pays_for_each_turn(plans):
    turns = 3 * math.atan2(3, 4) / math.pi * HALF_TURN_TIME
    assert plans["behind_a_box"].finish_time == pytest.approx(5 + 2 + 5 + turns, rel=1e-3)


def test_a_model_is_compiled_outside_the_time_limit(plans):
    assert plans["ahead_and_behind"].runtime < 5


@pytest.mark.parametrize("module", ["anneal", "construct", "evaluation"])
def test_an_edit_to_a_model_compiles_its_callers_again(module):
    package = "planner.solvers.continuous"
    assert f"{package}.vehicles.point" in dependencies(f"{package}.tours.{module}")
