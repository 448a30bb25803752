"""The window as the benchmarks drive it."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from PyQt6.QtCore import QPoint, QSettings, Qt
from PyQt6.QtGui import QPainter
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QDockWidget

from gui.app import build_window
from gui.canvas.layer import Frame, Layer
from gui.solving.controls import AUTO_KEY
from planner import Plan, Scenario

if TYPE_CHECKING:  # earlier commits have it elsewhere
    from gui.shell.main_window import MainWindow

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class PaintCounter(Layer):
    """Shows that the frames that were timed were also drawn."""

    count = 0

    def paint(self, painter: QPainter, frame: Frame) -> None:
        self.count += 1


@contextmanager
def whole_window(scenario: Scenario, plan: Plan) -> Iterator[MainWindow]:
    """Open the window with all its docks and a plan, away from the user's own settings."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update({f"XDG_{kind}_HOME": folder for kind in ("CONFIG", "DATA", "STATE")})
        settings = QSettings(f"{folder}/ini", QSettings.Format.IniFormat)
        settings.setValue(AUTO_KEY, False)
        window = build_window(scenario, settings)
        window.show()
        for dock in window.findChildren(QDockWidget):
            dock.show()
        window.document.show_plan(plan)
        QTest.qWait(1000)
        yield window
        window.leave_guards.clear()
        window.close()
        window.deleteLater()
        QTest.qWait(50)


def take_hold(window: MainWindow, kind: str, skip: int = 0) -> QPoint:
    """Press on the next part of a kind that nothing else covers, and return where."""
    document, viewport, now = window.document, window.map.viewport(), window.playback.time
    for part in getattr(document.scenario, kind)[skip:]:
        inside = part.shape.point_on_surface().coords[0] if kind == "obstacles" else (0, 0)
        grip = window.map.to_widget(part.motion.at(now) + inside).toPoint()
        document.select([])
        QTest.mousePress(viewport, LEFT, NO_KEYS, grip)
        if document.selection == {(kind, part.id)}:
            return grip
        QTest.mouseRelease(viewport, LEFT, NO_KEYS, grip)
    raise RuntimeError(f"The Select tool reached none of the {kind}.")
