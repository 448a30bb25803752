import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QGuiApplication

from gui.editing.tools import drags

Key = Qt.Key
SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
ROCK = (76, 66)


def selected(window):
    return {key.id for key in window.document.selection}


def test_one_drag_is_one_undo_step(window, scenario, mouse, press, part):
    mouse.drag(ROCK, (60, 60), (50, 50), (26, 56))
    assert part("rock").shape.bounds == (20, 50, 40, 70)
    press(Key.Key_Z, CTRL)
    assert window.document.scenario == scenario
    press(Key.Key_Y, CTRL)
    assert part("rock").shape.bounds == (20, 50, 40, 70)


def test_a_crowd_moves_when_it_is_dropped(window, scenario, mouse, press, part, monkeypatch):
    monkeypatch.setattr(drags, "MOST_MOVED_LIVE", 1)
    press(Key.Key_A, CTRL)
    mouse.hold(ROCK, (60, 60), (66, 66))
    assert window.document.scenario is scenario
    mouse.let_go((66, 66))
    assert part("rock").shape.bounds == (60, 60, 80, 80)
    assert part("buoy").path == ((0, 40, 10),)


def test_escape_abandons_a_drag_and_leaves_no_step(window, scenario, mouse, press):
    mouse.hold(ROCK, (30, 30))
    press(Key.Key_Escape)
    mouse.let_go((30, 30))
    assert window.document.scenario == scenario
    assert not window.document.undo_stack.canUndo()


def test_a_drag_sets_where_a_part_is_at_the_time_cursor(window, mouse, part):
    window.playback.seek(25)
    mouse.hover((50, 40))
    assert "where boat is at t = 25" in window.hint.text()
    mouse.drag((50, 40), (40, 40), (30, 40))
    assert part("boat").path == ((0, 50, 20), (25, 30, 40), (100, 50, 100))
    drifting = part("rock").replace(path=[(0, 0, 0), (100, 4, 0)])
    window.document.edit(window.document.scenario.replace(obstacles=[drifting]), "Edit")
    mouse.drag(ROCK, (75, 36))
    assert part("rock").path == ((0, 0, 0), (25, 0, -30), (100, 4, 0))


def test_shift_or_dragging_the_path_moves_the_whole_of_it(window, mouse, part):
    window.playback.seek(25)
    mouse.drag((50, 80), (40, 80))
    assert part("boat").path == ((0, 40, 20), (100, 40, 100))
    mouse.drag((40, 40), (30, 40), keys=SHIFT)
    assert part("boat").path == ((0, 30, 20), (100, 30, 100))


def test_waypoints_are_inserted_moved_and_removed(scenario, mouse, part):
    mouse.click((50, 80))
    mouse.drag((50, 60), (30, 60))
    mouse.drag((30, 60), (20, 70))
    assert part("boat").path[1] == (50, 20, 70)
    mouse.double_click((20, 70))
    assert part("boat") == scenario.targets[1]


def test_corners_are_inserted_moved_and_removed(mouse, press, part):
    mouse.click(ROCK)
    mouse.drag((80, 60), (80, 50))
    mouse.drag((70, 80), (60, 90))
    mouse.click((90, 80))
    press(Key.Key_Delete)
    assert part("rock").polygon == ((70, 60), (80, 50), (90, 60), (60, 90))


def test_a_corner_stops_where_the_outline_would_cross_itself(mouse, part, warning):
    mouse.click(ROCK)
    mouse.drag((70, 60), (60, 60), (96, 70))
    assert part("rock").polygon[0] == (60, 60)
    assert "cross itself" in warning()


def test_a_shape_is_resized_and_rotated(mouse, part):
    mouse.click(ROCK)
    mouse.pull("resize", (-20, 0))
    assert part("rock").shape.bounds == (50, 60, 90, 80)
    mouse.drag(mouse.handle("rotate"), (30, 70.5))
    assert part("rock").shape.bounds == pytest.approx((60, 50, 80, 90))


def test_a_windows_ends_slide_along_the_path_and_never_swap(mouse, part):
    mouse.click((50, 80))
    mouse.pull("opens", (3, 16))
    mouse.pull("closes", (-3, -40))
    assert part("boat").windows[0] == pytest.approx((20, 50), abs=0.2)
    mouse.pull("closes", (0, -40))
    opens, closes = part("boat").windows[0]
    assert opens == closes


def test_the_depot_and_the_end_stay_in_the_workspace(mouse, part):
    mouse.drag((10, 10), (-3, 30))
    assert part("drone").start == (0, 30)
    mouse.drag(mouse.handle("end"), (30, 102))
    assert part("drone").end == (30, 100)
    mouse.drag((0, 30), (20, 30))
    assert part("drone").end == (30, 100)
    mouse.drag((30, 100), (20, 30))
    assert part("drone").returns


def test_the_workspaces_edges_are_dragged_no_further_than_the_depot(window, mouse):
    mouse.drag((100, 100), (96, 90))
    mouse.drag((0, 50), (30, 50))
    assert window.document.scenario.workspace == (10, 0, 96, 90)


def test_a_band_and_shift_clicks_select_a_group_that_moves_together(window, mouse, part):
    mouse.drag((40, 4), (74, 64), keys=SHIFT)
    assert selected(window) == {"buoy", "boat", "rock"}
    mouse.click((50, 20), keys=SHIFT)
    mouse.click((10, 10), keys=SHIFT)
    assert selected(window) == {"buoy", "rock", "drone"}
    mouse.drag((50, 10), (50, 30))
    assert (part("drone").start, part("rock").polygon[0]) == ((10, 30), (70, 80))
    mouse.click((20, 70))
    assert not selected(window)


def test_clicking_again_reaches_what_lies_underneath(window, mouse):
    mouse.drag((50, 10), ROCK)
    mouse.click((20, 70))
    reached = []
    for _ in range(3):
        mouse.click(ROCK)
        reached += selected(window)
    assert reached == ["buoy", "rock", "buoy"]


def test_dragging_empty_space_pans_and_keeps_the_selection(window, mouse):
    mouse.click(ROCK)
    left = window.map.current_frame().view.left
    mouse.drag((20, 70), (30, 70))
    assert window.map.current_frame().view.left == pytest.approx(left - 10)
    assert selected(window) == {"rock"}


def test_points_snap_unless_ctrl_is_held(mouse, part):
    mouse.drag((50, 10), (30.3, 40.3))
    assert part("buoy").path == ((0, 30, 40),)
    mouse.drag((30, 40), (20.3, 40.3), keys=CTRL)
    assert part("buoy").path == ((0, 20.3, 40.3),)


def test_a_run_of_nudges_is_one_step(window, mouse, press, part):
    mouse.click((50, 10))
    press(Key.Key_Right)
    step = part("buoy").path[0][1] - 50
    press(Key.Key_Up, SHIFT)
    assert step > 0
    assert part("buoy").path == ((0, 50 + step, 10 + 10 * step),)
    assert window.document.undo_stack.count() == 1


def test_copies_step_aside_and_a_cut_part_returns_to_its_place(
    window, scenario, mouse, press, part
):
    mouse.click((80, 70))
    for key in (Key.Key_X, Key.Key_V, Key.Key_C, Key.Key_V, Key.Key_D):
        press(key, CTRL)
    assert part("rock") == scenario.obstacles[0]
    assert len({each.polygon for each in window.document.scenario.obstacles}) == 3
    assert selected(window) == {"rock 3"}


@pytest.mark.parametrize("text", ["", "words", "[1]", '{"targets": 3}', '{"targets": [{}]}'])
def test_pasting_other_text_is_refused(window, scenario, press, warning, text):
    QGuiApplication.clipboard().setText(text)
    press(Key.Key_V, CTRL)
    assert "clipboard" in warning()
    assert window.document.scenario == scenario


def test_deleting_everything_keeps_one_agent(window, scenario, press):
    press(Key.Key_A, CTRL)
    press(Key.Key_Delete)
    assert window.document.scenario == scenario.replace(targets=(), obstacles=())


def test_the_map_holds_still_when_a_drag_puts_the_plan_out_of_date(window, plan, mouse, part):
    window.document.show_plan(plan)
    mouse.hover(ROCK)
    view = window.map.current_frame().view
    mouse.hold(ROCK, (60, 40), (30, 10), (26, 6))
    mouse.hover((26, 6))
    assert window.map.current_frame().view == view
    assert window.document.violations
