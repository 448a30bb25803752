import math

import numpy as np
import pytest
from PyQt6.QtCore import Qt

import planner
from gui.editing.layers import WelcomeLayer
from gui.editing.speed_box import SpeedBox

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def test_clicked_waypoints_can_be_taken_back(mouse, press, part):
    press(Key.Key_T)
    mouse.click((10, 40), (30, 40), (90, 90))
    press(Key.Key_Backspace)
    mouse.click((30, 80), (90, 90))
    press(Key.Key_Z, Modifier.ControlModifier)
    press(Key.Key_Return)
    assert part("T1").path == ((0, 10, 40), (33.33, 30, 40), (100, 30, 80))


def test_a_slow_drawing_speed_lengthens_the_horizon_in_the_same_step(
    qtbot, window, scenario, mouse, press, part
):
    field = window.findChild(SpeedBox).field
    field.selectAll()
    qtbot.keyClicks(field, "0.1")
    qtbot.keyClick(field, Key.Key_Return)
    press(Key.Key_T)
    mouse.click((10, 40))
    mouse.double_click((30, 40))
    assert part("T1").path == ((0, 10, 40), (200, 30, 40))
    assert window.document.scenario.horizon == 200
    press(Key.Key_Z, Modifier.ControlModifier)
    assert window.document.scenario == scenario


def test_a_freehand_arc_becomes_a_short_spline_that_stays_on_it(mouse, press, part):
    press(Key.Key_T)
    mouse.drag(*[(30 + 20 * math.cos(a), 60 + 20 * math.sin(a)) for a in np.linspace(0, 3, 40)])
    target = part("T1")
    assert target.curve == "spline"
    assert 3 < len(target.path) < 12
    along = target.motion.at(np.linspace(0, target.path[-1][0]))
    assert np.hypot(*(along - (30, 60)).T) == pytest.approx(20, abs=1)


def test_escape_drops_a_sketch_and_then_the_tool(window, scenario, mouse, press):
    press(Key.Key_O)
    mouse.click((10, 40), (30, 40), (30, 60))
    press(Key.Key_Escape)
    press(Key.Key_Return)
    assert window.document.scenario == scenario
    assert window.commands["draw.obstacle"].isChecked()
    press(Key.Key_Escape)
    assert window.commands["draw.select"].isChecked()


def test_a_rectangle_is_set_in_motion_and_given_a_turn_by_its_arrow(mouse, press, part):
    press(Key.Key_O)
    mouse.drag((10, 30), (20, 40), (30, 50))
    assert part("O1").shape.bounds == (10, 30, 30, 50)
    mouse.drag(mouse.handle("arrow"), (50, 50), (60, 40))
    mouse.drag(mouse.handle("arrow"), (60, 20))
    assert part("O1").path == ((0, 0, 0), (66.67, 40, 0), (100, 40, -20))
    mouse.pull("midpoint", (0, 10))
    assert part("O1").path[1] == (33.335, 20, 10)


def test_a_crossing_side_is_refused_and_the_sketch_can_go_on(mouse, press, part, warning):
    press(Key.Key_O)
    mouse.click((10, 40), (30, 40), (30, 60), (20, 30))
    assert "cross itself" in warning()
    mouse.click((10, 60), (10, 40))
    assert part("O1").polygon == ((10, 40), (30, 40), (30, 60), (10, 60))


def test_a_crossing_last_side_is_refused(mouse, press, part, warning):
    press(Key.Key_O)
    mouse.click((10, 40), (30, 40), (10, 60), (30, 60))
    press(Key.Key_Return)
    assert "cross itself" in warning()
    assert part("O1") is None


def test_covering_the_depot_gives_a_warning(mouse, press, warning):
    press(Key.Key_O)
    mouse.drag((4, 4), (20, 20))
    assert "covers the depot" in warning()


def test_the_depot_tool_moves_an_agent_and_the_agent_tool_adds_one(window, mouse, press):
    press(Key.Key_D)
    mouse.click((20, 30))
    press(Key.Key_A)
    mouse.click((20, 80))
    agents = window.document.scenario.agents
    assert [(a.id, a.start) for a in agents] == [("drone", (20, 30)), ("drone 2", (20, 80))]


def test_an_empty_scene_says_how_to_begin_and_a_drawing_on_it_is_solvable(
    window, scenario, mouse, press
):
    window.document.open(scenario.replace(targets=(), obstacles=(), horizon=5))
    welcome = window.map.layer(WelcomeLayer)
    assert welcome.shows(window.map.current_frame())
    press(Key.Key_O)
    mouse.drag((40, 30), (60, 70))
    press(Key.Key_T)
    mouse.double_click((90, 90))
    mouse.drag((10, 90), (30, 80))
    mouse.drag((70, 10), (90, 40))
    press(Key.Key_V)
    assert not welcome.shows(window.map.current_frame())
    plan = planner.solve(window.document.scenario, time_limit=2, max_iterations=5)
    assert len(plan.routes[0].visits) == 3
