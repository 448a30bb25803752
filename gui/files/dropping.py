"""Opening files that are dropped on the window."""

from pathlib import Path

from PyQt6.QtCore import QEvent, QObject, Qt, QTimer
from PyQt6.QtGui import QDropEvent

from gui.files.opening import open_files
from gui.kit.qt import QtObject
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Let the window take scenarios, plans and files to import."""
    window.setAcceptDrops(True)
    window.installEventFilter(_DropFilter(window))  # type: ignore[arg-type]


class _DropFilter(QtObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QDropEvent) or not (data := event.mimeData()):
            return False
        paths = [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
        if not paths:
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the sender deletes the file
        event.accept()
        if event.type() == QEvent.Type.Drop:
            # Later, as the file manager waits until the drop returns, and there may be a prompt.
            QTimer.singleShot(0, lambda: open_files(self._window, paths))
        return True
