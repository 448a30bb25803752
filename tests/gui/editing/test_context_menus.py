import pytest
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QContextMenuEvent
from PyQt6.QtWidgets import QApplication, QMenu

from gui.document.keys import PartKey
from gui.panels.object_list import ObjectList

Key, CTRL = Qt.Key, Qt.KeyboardModifier.ControlModifier
ROCK, BUOY = PartKey("obstacles", "rock"), PartKey("targets", "buoy")


@pytest.fixture
def right_click(window, mouse):
    """Ask for a menu, and return its entries that are enabled, by name."""

    def ask(place, viewport=None):
        at = place if viewport else window.map.to_widget(place).toPoint()
        viewport = viewport or window.map.viewport()
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, viewport.mapToGlobal(at))
        QApplication.sendEvent(viewport, event)
        entries = {}
        for menu in window.findChildren(QMenu):
            if menu.isVisible():
                entries = {each.iconText(): each for each in menu.actions() if each.isEnabled()}
                menu.close()
        return entries

    return ask


def test_a_part_is_selected_and_offers_what_applies_to_it(window, right_click, part):
    entries = right_click((76, 66))
    assert window.document.selection == {ROCK}
    assert {"Cut", "Copy", "Duplicate", "Delete", "Hide", "Lock"} <= entries.keys()
    entries["Lock"].trigger()
    right_click((76, 66))["Unlock"].trigger()
    right_click((76, 66))["Delete"].trigger()
    assert part("rock") is None


def test_a_group_stays_selected(window, right_click):
    window.document.select([ROCK, BUOY])
    right_click((50, 10))["Hide"].trigger()
    assert window.document.hidden == {ROCK, BUOY}
    right_click((50, 10))["Show all"].trigger()
    assert not window.document.hidden


def test_empty_ground_pastes_where_it_was_clicked(right_click, part):
    right_click((76, 66))["Copy"].trigger()
    entries = right_click((30, 50))
    assert "Delete" not in entries
    entries["Paste here"].trigger()
    assert part("rock 2").shape.bounds == (20, 40, 40, 60)


def test_no_menu_interrupts_a_sketch(mouse, press, right_click):
    assert right_click((30, 50))
    press(Key.Key_T)
    mouse.click((20, 40))
    assert not right_click((30, 50))


def test_the_list_offers_the_same_commands(window, right_click):
    objects = window.findChild(ObjectList)

    def menu_of(row):
        box = objects.view.visualRect(objects.model.index(objects.model.places[row]))
        return right_click(box.center(), objects.view.viewport())

    menu_of(BUOY)["Hide"].trigger()
    assert window.document.hidden == {BUOY}
    assert "Show" in menu_of(BUOY)
    assert "Show all" in menu_of("Scenario")


def test_ctrl_v_pastes_at_the_pointer_as_the_part_is_now(window, mouse, press, part):
    window.playback.seek(25)
    mouse.click((50, 40))
    press(Key.Key_C, CTRL)
    mouse.hover((20, 30))
    press(Key.Key_V, CTRL)
    assert part("boat 2").path == ((0, 20, 10), (100, 20, 90))


def test_ctrl_v_away_from_the_map_pastes_in_place(window, scenario, mouse, press, part):
    mouse.click((76, 66))
    press(Key.Key_X, CTRL)
    mouse.hover((20, 30))
    QApplication.sendEvent(window.map.viewport(), QEvent(QEvent.Type.Leave))
    press(Key.Key_V, CTRL)
    assert part("rock") == scenario.obstacles[0]
