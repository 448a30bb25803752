import json

import pytest
from PyQt6.QtCore import Qt

from gui.canvas.layers.hidden import HiddenLayer
from gui.document.keys import PartKey
from gui.editing.layers import WelcomeLayer
from gui.panels.changes import rename
from gui.spacetime.stage import Stage
from gui.timeline.window_edits import set_windows

Key, CTRL, SHIFT = Qt.Key, Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
ROCK, BUOY, BOAT, DRONE = (
    PartKey("obstacles", "rock"),
    PartKey("targets", "buoy"),
    PartKey("targets", "boat"),
    PartKey("agents", "drone"),
)
PLACES = {ROCK: (76, 66), BUOY: (50, 10), BOAT: (50, 80), DRONE: (10, 10)}


def picture_near(window, place):
    x, y = (round(value) for value in (place.x(), place.y()))
    return window.map.viewport().grab().toImage().copy(x - 8, y - 8, 16, 16)


@pytest.mark.parametrize("key", PLACES)
def test_a_hidden_part_is_neither_drawn_nor_picked(window, mouse, press, key):
    place = window.map.to_widget(PLACES[key])
    shown = picture_near(window, place)
    mouse.click(PLACES[key])
    press(Key.Key_H)
    assert window.document.hidden == {key}
    assert (bare := picture_near(window, place)) != shown
    mouse.click(PLACES[key])
    assert not window.document.selection
    mouse.drag((-3, 102), (97, 3), keys=SHIFT)
    assert window.document.selection == set(PLACES) - {key}
    press(Key.Key_A, CTRL)
    assert window.document.selection == set(PLACES) - {key}
    press(Key.Key_Escape)
    press(Key.Key_H, SHIFT)
    mouse.hover((20, 70))
    assert picture_near(window, place) != bare


def test_hiding_is_no_edit_and_says_that_the_part_still_counts(window, scenario, plan, press):
    document = window.document
    document.show_plan(plan)
    document.select([ROCK, BUOY, BOAT])
    press(Key.Key_H)
    assert document.scenario is scenario
    assert not document.plan_is_stale and not document.undo_stack.canUndo()
    assert "still count" in window.status.currentMessage()
    reminded = window.map.grab().toImage()
    window.map.layer(HiddenLayer).visible = False
    assert window.map.grab().toImage() != reminded
    assert not window.map.layer(WelcomeLayer).shows(window.map.current_frame())


def test_hidden_parts_are_left_out_of_space_time(qtbot, window, plan):
    source = window.findChild(Stage).source
    window.document.show_plan(plan)
    assert source.scene().solids
    window.document.set_hidden(PLACES, True)
    qtbot.waitUntil(lambda: not source.scene().solids and not source.scene().strokes)


def test_a_locked_part_refuses_every_edit_and_says_so(window, scenario, mouse, press, part):
    document = window.document
    mouse.click(PLACES[BUOY])
    press(Key.Key_L, CTRL)
    assert not mouse.select.handles()
    for attempt in (
        lambda: mouse.drag(PLACES[BUOY], (30, 30)),
        lambda: press(Key.Key_Left),
        lambda: press(Key.Key_Delete),
        lambda: press(Key.Key_X, CTRL),
        lambda: set_windows(document, "buoy", [(1, 2)], "Edit"),
    ):
        window.status.clearMessage()
        attempt()
        assert document.scenario is scenario
        assert window.status.currentMessage().startswith("buoy is locked")
    mouse.drag(PLACES[ROCK], (76, 56))
    assert part("rock") != scenario.obstacles[0]
    mouse.click(PLACES[BUOY])
    press(Key.Key_L, CTRL)
    press(Key.Key_Delete)
    assert part("buoy") is None


def test_a_drag_takes_what_lies_under_a_locked_part(window, scenario, mouse, part):
    mouse.drag(PLACES[BUOY], PLACES[ROCK])
    window.document.select([])
    window.document.set_locked([BUOY], True)
    mouse.drag(PLACES[ROCK], (76, 36))
    assert part("rock").shape.bounds == (70, 30, 90, 50)


def test_both_follow_a_rename_and_its_undo(window):
    document, reef = window.document, PartKey("obstacles", "reef")
    document.set_hidden([ROCK], True)
    document.set_locked([ROCK], True)
    rename(document, ROCK, "reef")
    assert document.hidden == document.locked == {reef}
    document.undo_stack.undo()
    assert document.hidden == document.locked == {ROCK}


def test_a_new_part_inherits_nothing_from_a_deleted_namesake(window, scenario):
    window.document.set_hidden([ROCK], True)
    window.document.edit(scenario.replace(obstacles=[]), "Delete")
    window.document.edit(scenario, "Draw")
    assert not window.document.hidden


def test_both_are_resumed_for_the_parts_that_are_still_there(window, scenario, stored_states):
    document = window.document
    document.set_hidden([ROCK, BOAT], True)
    document.set_locked([BUOY], True)
    states = json.loads(json.dumps(stored_states()))
    document.open(scenario.replace(obstacles=[]))
    assert not document.hidden and not document.locked
    window.resume.restore(states)
    assert (document.hidden, document.locked) == ({BOAT}, {BUOY})


def test_a_change_from_outside_passes_the_locks_and_keeps_them(window, scenario):
    window.document.set_locked([BUOY], True)
    reloaded = scenario.replace(targets=[scenario.targets[0].replace(windows=None)])
    window.document.edit(reloaded, "Reload", despite_locks=True)
    assert (window.document.scenario, window.document.locked) == (reloaded, {BUOY})
