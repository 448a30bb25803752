import sys
import threading

import pytest
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QMessageBox

from gui.canvas.layer import Layer
from gui.shell.errors import ErrorReporter

pytestmark = pytest.mark.qt_no_exception_capture


@pytest.fixture
def boxes(window, monkeypatch):
    """Take over the hooks until the test ends, and list the open message boxes."""
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    ErrorReporter(window).take_over()
    return lambda: [box for box in window.findChildren(QMessageBox) if box.isVisible()]


class BrokenLayer(Layer):
    paints = 0

    def paint(self, painter, frame):
        self.paints += 1
        raise RuntimeError("no ink")


def test_an_error_is_shown_and_the_work_survives(qtbot, window, scenario, boxes):
    window.document.edit(scenario.replace(horizon=77), "Edit")
    QTimer.singleShot(0, lambda: 1 / 0)
    qtbot.waitUntil(lambda: len(boxes()) == 1)
    assert "ZeroDivisionError" in boxes()[0].text()
    assert "test_errors.py" in boxes()[0].detailedText()
    boxes()[0].accept()
    assert window.isVisible()
    assert window.document.scenario.horizon == 77


def test_an_error_in_every_frame_gives_one_dialog(qtbot, window, boxes):
    layer = BrokenLayer()
    window.map.add_layer(layer)
    qtbot.waitUntil(lambda: len(boxes()) == 1)
    boxes()[0].accept()
    window.playback.play()
    qtbot.waitUntil(lambda: layer.paints > 10)
    layer.visible = False
    assert not boxes()
    assert "no ink" in window.status.currentMessage()


def test_an_error_on_another_thread_is_shown(qtbot, boxes):
    threading.Thread(target=lambda: [][0]).start()
    qtbot.waitUntil(lambda: len(boxes()) == 1)
    assert "IndexError" in boxes()[0].text()
