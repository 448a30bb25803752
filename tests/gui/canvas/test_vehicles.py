import numpy as np
import pytest
import shapely

from gui.canvas.layers.agents import UP, pose
from gui.canvas.layers.ranges import RangeLayer, SightlineLayer
from gui.canvas.outline import TOLERANCE, outline
from gui.document.keys import PartKey
from gui.spacetime.scene import compose
from gui.spacetime.shapes import Shapes
from planner import Route


@pytest.fixture
def shown(window, circling):
    window.document.open(circling[0])
    window.document.show_plan(circling[1])
    assert not window.document.violations


def colours_near(window, point):
    image, at = window.map.viewport().grab().toImage(), window.map.to_widget(point).toPoint()
    return [image.pixel(at.x() + x, at.y() + y) for x in (-1, 0, 1) for y in (-1, 0, 1)]


def draws_at(window, kind, point):
    layer, drawn = window.map.layer(kind), colours_near(window, point)
    layer.visible = False
    bare = colours_near(window, point)
    layer.visible = True
    return drawn != bare


def test_an_agent_at_rest_points_the_way_it_will_go_or_last_went(window, scenario):
    rows = [(0, 10, 10), (5, 10, 10), (10, 0, 10), (15, 0, 0), (20, 0, 0)]
    drone, route, headings = scenario.agents[0], Route(agent="drone", trajectory=rows), []
    for time in (0, 3, 7, 18, 50):
        window.playback.seek(time)
        headings.append(pose(window.map.current_frame(), drone, route)[1])
    assert headings == [180, 180, 180, 90, 90]
    frame = window.map.current_frame()
    assert pose(frame, drone, None)[1] == UP
    assert pose(frame, drone.replace(turn_radius=1, heading=30), None)[1] == 330


def test_a_range_moves_with_its_target(window, scenario):
    window.document.open(scenario.replace(targets=[scenario.targets[1].replace(range=10)]))
    assert [draws_at(window, RangeLayer, (56, y)) for y in (20, 60)] == [True, False]
    window.playback.seek(50)
    assert [draws_at(window, RangeLayer, (56, y)) for y in (20, 60)] == [False, True]


def test_a_visit_from_a_distance_is_joined_to_its_target(window, shown):
    assert [draws_at(window, SightlineLayer, (x, 50)) for x in (75, 62)] == [True, False]
    scene = compose(window.document, window.theme, Shapes(), 40)
    assert np.allclose(scene.strokes[-1].points, [(10, 80, 50), (10, 70, 50)])
    assert np.allclose([spot.point for spot in scene.spots if spot.number], [(10, 80, 50)])


def test_a_selected_agent_shows_its_turning_circles(window, shown):
    window.playback.seek(20)  # at (50, 80), flying west
    points = [(35, 65), (35, 95), (20, 80)]
    before = [colours_near(window, point) for point in points]
    window.document.select([PartKey("agents", "plane")])
    changed = [colours_near(window, at) != old for at, old in zip(points, before, strict=True)]
    assert changed == [True, True, False]


@pytest.mark.parametrize("scale", [1, 40])
def test_a_curve_is_drawn_with_few_rows_and_no_visible_error(circling, scale):
    route = circling[1].routes[0]
    times, points = outline(route, scale)
    assert len(times) < 300
    assert np.allclose(route.motion.at(times), points)
    assert (times[0], times[-1]) == (0, 40)
    errors = shapely.distance(shapely.LineString(points), shapely.points(route.motion.points))
    assert errors.max() * scale <= TOLERANCE
