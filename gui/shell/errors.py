"""Unexpected errors: they are shown, and the window carries on."""

import sys
import threading
import traceback
from types import TracebackType

from PyQt6 import sip
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox

from gui.kit.qt import QtObject, Signal
from gui.shell.main_window import MainWindow

_TEXT = (
    "Something went wrong inside Chronotour.\n\n"
    "Your work is still open, and you can save it as usual. "
    "If you report the fault, please include the details.\n\n"
)


class ErrorReporter(QtObject):
    """Shows one dialog at a time, and one for each fault, since a paint error comes every frame."""

    _caught = Signal(str, str, str)  # the place, a summary and the traceback

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._seen: set[str] = set()
        self._box = QMessageBox(QMessageBox.Icon.Critical, "Unexpected error", "", parent=window)
        self._box.setTextFormat(Qt.TextFormat.PlainText)
        self._box.setStandardButtons(QMessageBox.StandardButton.Ok)
        # Queued, as no dialog may open inside a paint event or on another thread.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]

    def take_over(self) -> None:
        """Catch every thread's errors. Without a hook of our own, PyQt aborts the process."""
        sys.excepthook = self._catch
        threading.excepthook = lambda of: self._catch(of.exc_type, of.exc_value, of.exc_traceback)

    def _catch(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        steps = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(trace)]
        summary = traceback.format_exception_only(kind, error)[-1].strip()[:300]
        details = "".join(traceback.format_exception(kind, error, trace))
        # Python keeps the last traceback, and a painter left alive in it would crash Qt.
        traceback.clear_frames(trace)
        if sip.isdeleted(self):
            print(details, file=sys.stderr)
        else:
            self._caught.emit(f"{kind.__name__} {steps[-1:]}", summary, details)

    def _show(self, place: str, summary: str, details: str) -> None:
        if place in self._seen:
            if self._window.status.currentMessage() != (message := f"Error: {summary}"):
                self._window.status.showMessage(message, 10_000)
            return
        self._seen.add(place)
        print(details, file=sys.stderr)
        if self._box.isVisible():
            self._box.setDetailedText(f"{self._box.detailedText()}\n{details}")
        else:
            self._box.setText(_TEXT + summary)
            self._box.setDetailedText(details)
            self._box.open()
