"""Offscreen there is no OpenGL, so the 3D view gets a renderer that draws nothing."""

import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QImage

from gui.canvas.tool import Tool
from gui.document.overlay import Overlay, run_colour
from gui.spacetime import opengl
from gui.spacetime.camera import Camera
from gui.spacetime.stage import Stage
from planner import Obstacle, Route, Target

LEFT = Qt.MouseButton.LeftButton


class BlankRenderer:
    pictures = 0

    def render(self, *_):
        self.pictures += 1
        return QImage()


@pytest.fixture
def stage(window, plan):
    window.document.show_plan(plan)
    return window.findChild(Stage)


@pytest.fixture
def renderer(monkeypatch):
    renderer = BlankRenderer()
    monkeypatch.setattr(opengl, "find_renderer", lambda: renderer)
    return renderer


@pytest.fixture
def switch(qtbot, window, stage):
    def switch(key):
        qtbot.keyClick(window.focusWidget(), key)
        qtbot.wait(5)
        return stage.shown

    return switch


def test_without_opengl_both_side_views_stand_in_and_say_why(window, stage, switch):
    assert [view.accessibleName() for view in switch("2")] == ["x against time", "y against time"]
    assert stage.note.isVisible() and not window.map.isVisible()
    assert [view.accessibleName() for view in switch("4")] == ["y against time"]
    assert not stage.note.isVisible()
    switch("1")
    assert window.map.isVisible() and not stage.isVisible()


def test_the_status_bar_says_what_the_mouse_does_in_each_view(window, renderer, switch):
    switch("2")
    assert "orbit" in window.hint.text()
    switch("1")
    assert window.hint.text() == window.map.tools.current.hint


def test_choosing_a_tool_returns_to_the_map(window, switch):
    switch("3")
    window.map.tools.use(Tool())
    assert window.map.isVisible() and window.commands["view.map"].isChecked()


def test_a_target_is_thick_in_its_own_colour_only_during_its_window(window, switch, scenario):
    window.document.open(scenario.replace(targets=scenario.targets[:1]))
    (view,) = switch("3")
    image = view.viewport().grab().toImage()

    def thickness(time):
        middle = view.to_widget((time, 50, 10)).toPoint()
        column = [image.pixelColor(middle + QPoint(0, down)).name() for down in range(-5, 6)]
        return column.count(window.theme.target_colour("buoy"))

    assert thickness(33) >= 3
    assert thickness(83) == 0


def test_a_click_on_a_side_view_sets_the_time(qtbot, window, switch):
    (view,) = switch("4")
    qtbot.mouseClick(view.viewport(), LEFT, pos=view.to_widget((30, 0, 50)).toPoint())
    assert window.playback.time == pytest.approx(30, abs=0.2)


def test_the_time_axis_ends_with_the_plan_unless_more_is_wanted(window, stage):
    assert stage.source.end == pytest.approx(42)
    window.playback.seek(70)
    assert stage.source.end == 100
    window.playback.seek(0)
    window.commands["view.whole_horizon"].trigger()
    assert stage.source.end == 100


def test_an_edit_that_causes_a_collision_shows_in_red(qtbot, window, stage, switch, scenario):
    switch("3")
    wall = scenario.obstacles[0].replace(polygon=[(26, 5), (34, 5), (34, 15), (26, 15)])
    window.document.edit(scenario.replace(obstacles=[wall]), "Move")
    red = window.theme.colours.violation
    qtbot.waitUntil(lambda: stage.source.scene().solids[0].edge.name() == red)
    (struck,) = [stroke for stroke in stage.source.scene().strokes if stroke.colour.name() == red]
    assert struck.points[:, 0] == pytest.approx([4, 6], abs=0.01)


def test_dragging_orbits_and_fit_returns(qtbot, renderer, switch):
    (view,) = switch("2")
    qtbot.mousePress(view, LEFT, pos=QPoint(100, 100))
    qtbot.mouseMove(view, QPoint(150, 125))
    qtbot.mouseRelease(view, LEFT, pos=QPoint(150, 125))
    assert (view.camera.azimuth, view.camera.elevation) == (8, 32)
    switch("f")
    assert view.camera == Camera()


def test_the_zoom_command_leaves_the_hidden_map_alone(window, renderer, switch):
    (view,) = switch("2")
    before = window.map.box.viewRect()
    window.commands["view.zoom_in"].trigger()
    assert view.camera.zoom == 1.4
    assert window.map.box.viewRect() == before


def test_playback_moves_the_plane_without_rendering_again(window, renderer, switch):
    (view,) = switch("2")
    before, pictures = view.grab().toImage(), renderer.pictures
    window.playback.seek(20)
    assert view.grab().toImage() != before
    assert renderer.pictures == pictures


@pytest.mark.parametrize("key", "234")
def test_an_empty_scenario_shows_its_depot(window, renderer, switch, scenario, key):
    window.document.open(scenario.replace(targets=[], obstacles=[]))
    (view,) = switch(key)
    before = view.grab().toImage()
    moved = scenario.agents[0].replace(start=(80, 80))
    window.document.open(window.document.scenario.replace(agents=[moved]))
    assert view.grab().toImage() != before


@pytest.mark.parametrize("key", "234")
def test_an_overlaid_run_shows_with_its_agent(qtbot, window, stage, renderer, switch, key):
    (view,) = switch(key)
    colour = run_colour(1, window.theme.colours)

    def shown():
        image = view.grab().toImage()
        across, down = range(image.width()), range(image.height())
        return {(x, y) for x in across for y in down if image.pixelColor(x, y).name() == colour}

    route = Route(agent="drone", trajectory=[(0, 10, 10), (60, 90, 90)], visits=[])
    window.document.set_overlays([Overlay(1, "Other", (route,))])
    qtbot.waitUntil(lambda: stage.source.scene().end == pytest.approx(63))
    assert len(at_start := shown()) > 100
    window.playback.seek(30)
    assert len(shown() - at_start) > 15


@pytest.mark.parametrize("key", "234")
def test_what_lies_outside_the_workspace_is_left_out(window, renderer, switch, scenario, key):
    (view,) = switch(key)
    bare = scenario.replace(targets=[], obstacles=[])
    window.document.open(bare)
    before = view.grab().toImage()
    land = Obstacle(id="land", polygon=[(-500, 101), (500, 101), (500, 300), (-500, 300)])
    ship = Target(id="ship", path=[(0, 40, -3), (100, 60, -3)])
    window.document.open(bare.replace(targets=[ship], obstacles=[land]))
    assert view.grab().toImage() == before


def test_the_view_that_was_chosen_is_resumed(window, stage, switch, stored_states):
    switch("4")
    states = stored_states()
    switch("1")
    window.resume.restore(states)
    assert [view.accessibleName() for view in stage.shown] == ["y against time"]
    assert window.commands["view.yt"].isChecked()
