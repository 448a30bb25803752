"""A click on a red cross on the map goes to its violation."""

import math

from PyQt6.QtCore import QEvent, QObject, QPointF, Qt, QTimer
from PyQt6.QtGui import QMouseEvent

from gui.inspection import findings
from gui.kit.qt import QtObject
from gui.shell.main_window import MainWindow

REACH = 9  # pixels from a cross's centre
SLIP = 3  # pixels that the mouse may move in a click


class MapClicks(QtObject):
    """Watches the mouse without taking it, so a drag that starts on a cross still edits."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._pressed: QPointF | None = None
        self._aim: findings.Finding | None = None
        self._after_the_tool = QTimer(self)
        self._after_the_tool.setSingleShot(True)
        self._after_the_tool.timeout.connect(self._go)
        window.map.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if isinstance(event, QMouseEvent) and event.button() == Qt.MouseButton.LeftButton:
            pressed, self._pressed = self._pressed, None
            if event.type() == QEvent.Type.MouseButtonPress and self._is_pointing(event):
                self._pressed = event.position()
            elif pressed is not None and (event.position() - pressed).manhattanLength() <= SLIP:
                self._aim = self._finding_at(pressed)
                self._after_the_tool.start(0)
        return False

    def _is_pointing(self, event: QMouseEvent) -> bool:
        """Tools that draw have another cursor, and their clicks are theirs alone."""
        arrow = type(self._window.map.tools.current).cursor == Qt.CursorShape.ArrowCursor
        return arrow and event.modifiers() == Qt.KeyboardModifier.NoModifier

    def _finding_at(self, position: QPointF) -> findings.Finding | None:
        view = self._window.map
        point, reach = view.to_world(position), REACH / view.current_frame().view.scale

        def distance(finding: findings.Finding) -> float:
            return math.dist(finding.place, point) if finding.place else math.inf

        nearest = min(findings.violations(self._window.checker.verdict), key=distance, default=None)
        return nearest if nearest and distance(nearest) <= reach else None

    def _go(self) -> None:
        if self._aim:
            findings.go_to(self._window, self._aim)
