"""Slow work that must not hold up a drag."""

from collections.abc import Callable
from time import perf_counter

from PyQt6.QtCore import QObject, QTimer

from gui.kit.qt import QtObject

REST = 6  # times as long as the work took, before it runs again
LONGEST_REST = 0.4  # seconds
SHORTEST_REST = 0.15  # seconds; a few frames, so that a drag has no lull this long
BRIEF = 0.001  # seconds; a frame has no more to spare for each of several such jobs


class Throttle(QtObject):
    """Runs `work` soon after it is asked for. All but the briefest work waits for a lull."""

    def __init__(self, work: Callable[[], None], parent: QObject) -> None:
        super().__init__(parent)
        self._work = work
        self._took = 0.0
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._run)

    def ask(self) -> None:
        """Have the work done once more."""
        if self._took > BRIEF or not self._timer.isActive():
            rest = min(max(REST * self._took, SHORTEST_REST), LONGEST_REST)
            self._timer.start(round(1000 * rest))

    def _run(self) -> None:
        start = perf_counter()
        self._work()
        self._took = perf_counter() - start
