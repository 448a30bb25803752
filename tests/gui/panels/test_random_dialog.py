import threading

import pytest
from PyQt6.QtCore import Qt

import planner
from gui.panels.random_dialog import RandomDialog


@pytest.fixture
def dialog(window):
    window.commands["file.random"].trigger()
    return window.findChild(RandomDialog)


def test_it_opens_what_the_generator_makes(window, dialog, qtbot):
    dialog.targets.setValue(3)
    dialog.seed.setValue(7)
    with qtbot.waitSignal(window.document.opened, timeout=30_000):
        qtbot.mouseClick(dialog.generate, Qt.MouseButton.LeftButton)
    assert window.document.scenario == planner.generate_scenario(3, 10, 60, 7)


def test_it_makes_a_scenario_for_a_vehicle_and_a_range(window, dialog, qtbot):
    dialog.targets.setValue(3)
    dialog.vehicle.setCurrentText("Boat")
    dialog.range.setText("1.5")
    with qtbot.waitSignal(window.document.opened, timeout=30_000):
        qtbot.mouseClick(dialog.generate, Qt.MouseButton.LeftButton)
    made = planner.generate_scenario(3, 10, 60, 0, vehicle="boat", range=1.5)
    assert window.document.scenario == made


def test_impossible_numbers_are_refused_in_the_dialog(window, dialog, enter, qtbot, scenario):
    enter(dialog.side, "1")
    qtbot.waitUntil(dialog.reason.isVisible)
    assert "size is 1" in dialog.reason.text()
    assert window.document.scenario == scenario


def test_it_is_cancelled_while_the_generator_works(window, dialog, qtbot, scenario, monkeypatch):
    finish = threading.Event()
    other = scenario.replace(name="Late")
    monkeypatch.setattr(planner, "generate_scenario", lambda *_, **__: finish.wait(5) and other)
    qtbot.mouseClick(dialog.generate, Qt.MouseButton.LeftButton)
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    finish.set()
    qtbot.wait(100)
    assert window.document.scenario == scenario
