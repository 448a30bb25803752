import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication

from gui.document.keys import PartKey
from gui.kit.numbers import read_rows, short_text
from planner import InputError, Units

LEFT, CONTROL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier


def editor(page, name):
    return page.fields[name].editor


def test_the_scenarios_own_fields_are_typed_and_undone(window, page, enter, scenario):
    own = page("scenario")
    typed = {"name": "<b>Bay", "horizon": "80", "speed": "6", "length": "m", "time": "s"}
    for name, text in typed.items():
        enter(editor(own, name).box, text)
    enter(editor(own, "y").boxes[1], "120")
    assert window.document.scenario == scenario.replace(
        name="<b>Bay",
        horizon=80,
        units=Units(length="m", time="s"),
        workspace=(0, 0, 100, 120),
        agents=[scenario.agents[0].replace(max_speed=6)],
    )
    assert window.document.undo_stack.count() == 6
    window.document.undo_stack.setIndex(0)
    assert window.document.scenario == scenario


def test_wrong_entries_are_refused_with_the_reason(window, page, enter, scenario):
    agent = page("agents", "drone")
    for name, box, text, reason in [
        ("max_speed", editor(agent, "max_speed").box, "-3", "use more than 0"),
        ("radius", editor(agent, "radius").box, "nan", "not a number"),
        ("start", editor(agent, "start").boxes[0], "500", "outside the workspace"),
        ("id", editor(agent, "id").box, " ", "empty"),
    ]:
        before = box.text()
        enter(box, text)
        assert agent.reasons[name].isVisible()
        assert reason in agent.reasons[name].text()
        assert (box.text(), window.document.scenario) == (before, scenario)


def test_an_agent_gets_an_end_point(window, page, enter, qtbot):
    agent = page("agents", "drone")
    qtbot.keyClick(editor(agent, "ending").box, Qt.Key.Key_Down)
    assert window.document.scenario.agents[0].end is None
    qtbot.keyClick(editor(agent, "ending").box, Qt.Key.Key_Down)
    enter(editor(agent, "end").boxes[0], "30")
    assert window.document.scenario.agents[0].end == (30, 10)


def test_a_targets_path_and_windows_are_edited(window, page, type_cell, qtbot):
    target = page("targets", "boat")
    type_cell(editor(target, "path").table, 1, 1, "12.5")
    qtbot.mouseClick(editor(target, "windows").add, LEFT)
    type_cell(editor(target, "windows").table, 0, 1, "41")
    boat = window.document.scenario.targets[1]
    assert (boat.path[1], boat.windows) == ((100, 12.5, 100), ((25, 41),))
    qtbot.keyClick(editor(target, "windows").table, Qt.Key.Key_Delete)
    assert window.document.scenario.targets[1] == boat.replace(windows=None)


def test_a_self_crossing_polygon_is_refused(window, page, type_cell, scenario):
    rock = page("obstacles", "rock")
    type_cell(editor(rock, "polygon").table, 0, 1, "95")
    assert "crosses itself" in rock.reasons["polygon"].text()
    assert window.document.scenario == scenario


def test_an_obstacle_gets_a_hole_a_motion_and_a_life(window, page, type_cell, enter, qtbot):
    rock = page("obstacles", "rock")
    qtbot.mouseClick(editor(rock, "holes").add, LEFT)
    type_cell(editor(rock, "holes").corners.table, 0, 0, "72")
    qtbot.mouseClick(editor(rock, "path").add, LEFT)
    type_cell(editor(rock, "path").table, 1, 1, "-20")
    qtbot.keyClick(editor(rock, "life").box, Qt.Key.Key_Down)
    enter(editor(rock, "active").boxes[0], "7")
    (obstacle,) = window.document.scenario.obstacles
    assert obstacle.holes[0][0] == pytest.approx((72, 65), abs=0.1)
    assert (obstacle.path, obstacle.active) == (((0, 0, 0), (100, -20, 0)), (7, 100))


def test_a_pasted_table_replaces_the_path(window, page, click_cell, qtbot):
    table = editor(page("targets", "buoy"), "path").table
    QApplication.clipboard().setText("0\t1\t2\n5, 3, 4\n")
    click_cell(table, 0, 0)
    qtbot.keyClick(table, Qt.Key.Key_V, CONTROL)
    assert window.document.scenario.targets[0].path == ((0, 1, 2), (5, 3, 4))


def test_several_parts_are_edited_in_one_step(window, page, enter):
    enter(editor(page("targets", "buoy", "boat"), "service").box, "2")
    assert [target.service for target in window.document.scenario.targets] == [2, 2]
    assert window.document.undo_stack.count() == 1


def test_a_renamed_part_keeps_its_colour_and_the_selection(window, page, enter):
    colour = window.theme.target_colour("buoy")
    enter(editor(page("targets", "buoy"), "id").box, "bell")
    assert window.document.selection == {PartKey("targets", "bell")}
    assert window.theme.target_colour("bell") == colour


def test_numbers_follow_a_drag_and_keep_their_digits(window, page, enter, scenario, qtbot):
    x, y = editor(page("agents", "drone"), "start").boxes
    moved = scenario.replace(agents=[scenario.agents[0].replace(start=(100 / 3, 10))])
    window.document.edit(moved, "Drag", object())
    qtbot.waitUntil(lambda: x.text() == "33.3333")
    enter(y, "5")
    assert window.document.scenario.agents[0].start == (100 / 3, 5)


def test_unfinished_typing_never_lands_on_another_part(window, page, qtbot, scenario):
    box = editor(page("targets", "buoy"), "service").box
    qtbot.keyClicks(box, "9")
    page("targets", "boat")
    qtbot.keyClick(box, Qt.Key.Key_Return)
    assert window.document.scenario == scenario


def test_undo_reaches_the_document_from_a_line(window, page, enter, qtbot, scenario):
    box = editor(page("scenario"), "horizon").box
    enter(box, "80")
    qtbot.keyClick(box, Qt.Key.Key_Z, CONTROL)
    assert window.document.scenario == scenario


def test_a_large_coordinate_keeps_its_decimals():
    assert short_text(5_412_345.678) == "5412345.678"


def test_a_decimal_comma_is_never_read_as_two_cells():
    with pytest.raises(InputError):
        read_rows("1,5\t2", ("t", "x", "y"))


def test_an_edit_that_the_document_refuses_leaves_its_values_on_show(
    window, inspector, page, enter, qtbot
):
    boat = page("targets", "boat")
    window.document.set_locked(window.document.selection, True)
    for name, shown in [("speed", "0.8"), ("start_time", "0")]:
        enter(editor(boat, name).box, "7")
        inspector.refresh()
        assert editor(boat, name).box.isVisible()
        assert editor(boat, name).box.text() == shown
    qtbot.keyClick(editor(boat, "curve").box, Qt.Key.Key_Down)
    assert editor(boat, "curve").box.currentText() == "Straight legs"
