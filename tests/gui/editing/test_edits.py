import random
import subprocess
import sys
from pathlib import Path

import pytest

import planner
from gui.editing.edits import parts, shapes, solvable
from gui.editing.edits.pace import timed
from gui.editing.edits.values import RefusedError
from planner import Obstacle, Target


def test_the_edits_import_no_qt():
    code = (
        "import sys; from gui.editing.edits import copies, shapes, solvable;"
        "sys.exit('PyQt6' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(planner.__file__).parents[1])


@pytest.mark.parametrize("seed", range(6))
def test_targets_drawn_at_any_speed_leave_time_for_a_tour(scenario, seed):
    rng = random.Random(seed)
    scenario = scenario.replace(targets=(), horizon=1)
    for number in range(5):
        points = [(rng.uniform(0, 100), rng.uniform(0, 58)) for _ in range(1 + number % 3)]
        target = Target(id=f"T{number}", path=timed(points, rng.choice([1, 2, 40])))
        scenario = solvable.with_enough_time(parts.put(scenario, target), target)
    assert planner.solve(scenario, time_limit=2, max_iterations=1).routes


def test_a_corner_of_a_closed_ring_moves_as_one_and_cannot_uncover_a_hole():
    pond = Obstacle(
        id="pond",
        polygon=[(0, 0), (9, 0), (9, 9), (0, 9), (0, 0)],
        holes=[[(1, 1), (3, 1), (1, 3)]],
    )
    moved = shapes.splice(pond, 0, slice(0, 1), [(-1, -1)])
    assert moved.polygon == ((-1, -1), (9, 0), (9, 9), (0, 9))
    with pytest.raises(RefusedError, match="hole"):
        shapes.splice(pond, 0, slice(0, 1), [(4, 4)])


@pytest.mark.parametrize(
    ("place", "reason"), [((80, 70), "never leaves rock"), ((120, 5), "never enters")]
)
def test_a_target_that_cannot_be_met_is_pointed_out(scenario, place, reason):
    target = Target(id="lost", path=[(0, *place)])
    assert reason in solvable.trouble(parts.put(scenario, target), target)
    assert not solvable.trouble(scenario, scenario.targets[0])


def test_a_static_obstacle_covers_what_lies_at_its_offset(scenario):
    buoy, box = scenario.targets[0], [(-5, -5), (5, -5), (5, 5), (-5, 5)]
    shed = Obstacle(id="shed", polygon=box, path=[(0, 50, 10), (9, 50, 10)])
    assert "never leaves shed" in solvable.trouble(parts.put(scenario, shed), buoy)
    assert not solvable.trouble(parts.put(scenario, shed.replace(active=(0, 30))), buoy)
