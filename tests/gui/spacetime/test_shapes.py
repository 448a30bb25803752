import numpy as np
import pytest
import shapely

from gui.spacetime.shapes import Shapes, sweep, trace
from planner import Obstacle, Target

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]
WIDE, FIELD = (-99, -99, 99, 99), (0, 0, 10, 10)


def area(triangles):
    sides = triangles[:, 1:] - triangles[:, :1]
    return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2


def test_a_resting_obstacle_is_an_upright_prism():
    (prism,) = sweep(Obstacle(id="o", polygon=SQUARE), 10, WIDE)
    assert area(prism.walls) == pytest.approx(16 * 10)
    assert area(prism.caps) == pytest.approx(2 * 16)
    assert len(prism.outline) == 12


def test_every_corner_of_a_moving_prism_is_on_the_obstacle_at_that_time():
    obstacle = Obstacle(id="o", polygon=SQUARE, path=[(2, 0, 0), (5, 9, 3), (20, 0, 30)])
    points = sweep(obstacle, 10, WIDE)[0].walls.reshape(-1, 3)
    assert set(points[:, 0]) == {0, 2, 5, 10}
    unmoved = shapely.points(points[:, 1:] - obstacle.motion.at(points[:, 0]))
    assert shapely.distance(unmoved, obstacle.shape.exterior).max() < 1e-9


def test_a_hole_has_walls_and_stays_open():
    holed = Obstacle(id="o", polygon=SQUARE, holes=[[(1, 1), (2, 1), (2, 2), (1, 2)]])
    (prism,) = sweep(holed, 10, WIDE)
    assert area(prism.caps) == pytest.approx(2 * 15)
    assert area(prism.walls) == pytest.approx(20 * 10)


@pytest.mark.parametrize(
    ("active", "times"), [((3, 7), [3, 7]), ((8, 50), [8, 10]), ((20, 30), [])]
)
def test_a_prism_lasts_only_while_its_obstacle_is_active(active, times):
    prisms = sweep(Obstacle(id="o", polygon=SQUARE, active=active), 10, WIDE)
    assert [time for prism in prisms for time in prism.offsets[:, 0]] == times


def test_the_shadow_is_the_band_that_an_obstacle_covers():
    (prism,) = sweep(Obstacle(id="o", polygon=SQUARE, path=[(0, 0, 1), (10, 20, 1)]), 10, WIDE)
    assert prism.shadow(1).tolist() == [[0, 0], [10, 20], [10, 24], [0, 4]]
    assert prism.shadow(2).tolist() == [[0, 1], [10, 1], [10, 5], [0, 5]]


def test_a_curve_has_one_thick_part_for_each_window_before_the_end():
    target = Target(id="t", path=[(0, 0, 0), (10, 10, 0)], windows=[(1, 2), (4, 9), (9.5, 10)])
    windows = [window.tolist() for window in trace(target, 6, WIDE, 0.01).windows]
    assert windows == [[[1, 1, 0], [2, 2, 0]], [[4, 4, 0], [6, 6, 0]]]


def test_an_edit_remakes_only_the_shape_that_it_touched(scenario):
    shapes, (buoy, boat) = Shapes(), scenario.targets
    shapes.update(scenario, 100)
    before = shapes.curves
    shapes.update(scenario.replace(targets=[buoy.replace(windows=[(1, 2)]), boat]), 100)
    assert shapes.curves[1] is before[1]
    assert shapes.curves[0].windows[0][:, 0].tolist() == [1, 2]


def test_a_coast_leaves_only_the_capes_that_reach_into_the_workspace():
    bay = [(1, 8), (2, 8), (2, 12), (7, 12), (7, 8), (9, 8), (9, 50), (1, 50)]
    bands = [each.shadow(1)[:, 1] for each in sweep(Obstacle(id="o", polygon=bay), 10, FIELD)]
    assert sorted((band.min(), band.max()) for band in bands) == [(1, 2), (7, 9)]


def test_a_ship_that_sails_through_is_cut_at_the_border():
    ship = Obstacle(id="o", polygon=SQUARE, path=[(0, -24, 8), (50, 26, 8)])
    (prism,) = sweep(ship, 50, FIELD)
    for shape in (prism.walls, prism.outline):
        points = shape.reshape(-1, 3)
        assert points.min(axis=0) == pytest.approx([20, 0, 8])
        assert points.max(axis=0) == pytest.approx([34, 10, 10])
    # Its two sides are 4 long and take 10 to pass. Its bow and stern are 2 wide, and slant.
    assert area(prism.walls) == pytest.approx(2 * 40 + 2 * 2 * 10 * 2**0.5)
    assert shapely.Polygon(prism.shadow(1)).area == pytest.approx(40, rel=0.01)
    assert set(prism.shadow(2)[:, 1]) == {8, 10}


def test_a_target_that_leaves_and_returns_has_two_stretches():
    target = Target(id="t", path=[(0, 5, 5), (2, 7, 5), (10, 15, 5), (20, 5, 5)])
    paths = trace(target, 20, FIELD, 0.01).paths
    assert [path[:, 0].tolist() for path in paths] == [[0, 2, 5], [15, 20]]
