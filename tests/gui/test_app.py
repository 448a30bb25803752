from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel

import planner
from gui.app import build_window
from gui.canvas.layers.targets import TargetLayer


def test_users_text_stays_text(window, scenario):
    markup = "<b>bold</b>"
    units = planner.Units(length=markup, time=markup)
    window.document.open(scenario.replace(name=markup, units=units))
    window.notice.say(markup, topic="test")
    labels = [label for label in window.findChildren(QLabel) if markup in label.text()]
    assert len(labels) >= 2
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    assert markup in window.map.getAxis("bottom").label.toPlainText()
    assert markup in window.windowTitle()


def test_the_targets_of_every_example_are_drawn_in_both_themes(window):
    for mode in ("light", "dark"):
        window.theme.set_mode(mode)
        for path in planner.example_paths():
            window.document.open(planner.load_scenario(path))
            with_targets = window.map.grab().toImage()
            window.map.layer(TargetLayer).visible = False
            assert window.map.grab().toImage() != with_targets
            window.map.layer(TargetLayer).visible = True


def test_the_theme_and_size_are_remembered(qtbot, window, scenario, settings):
    window.commands["theme.dark"].trigger()
    window.resize(window.width(), 650)
    window.close()
    again = build_window(scenario, settings)
    qtbot.addWidget(again)
    assert (again.theme.mode, again.height()) == ("dark", window.height())


def test_no_two_commands_share_a_shortcut(window):
    keys = [each.shortcut for each in window.commands.commands.values() if each.shortcut]
    assert len(keys) == len(set(keys))
