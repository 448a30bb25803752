"""Following the changes that other programs make to the open file."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QApplication

from gui.files.disk import MISSING, Reading, Stamp, read_if_changed, stamp_of
from gui.files.open_file import TOPIC, OpenFile
from gui.files.saving import finish_typing, settle_conflict
from gui.kit.qt import QtObject
from gui.kit.task import Task
from gui.shell.main_window import MainWindow

POLL_MILLISECONDS = 250


def install(window: MainWindow) -> None:
    """Watch the open file once a user sees the window."""
    window.launched.connect(FileWatcher(window).start)


class FileWatcher(QtObject):
    """Polls by name, which unlike QFileSystemWatcher survives renames and network drives."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document, self._file = window, window.document, OpenFile.of(window)
        self._previous: Stamp | None = None  # at the last poll
        self._examined: Stamp | None = None  # at the last reading
        self._task: Task[Reading | None] | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._file.agreed.connect(self._start_afresh)
        window.closing.connect(self._timer.stop)

    def start(self) -> None:
        """Begin to poll."""
        self._timer.start(POLL_MILLISECONDS)

    def _start_afresh(self) -> None:
        self._task = self._examined = None

    def _poll(self) -> None:
        if (path := self._document.path) is None:
            return
        previous, self._previous = self._previous, stamp_of(path)
        if self._previous != previous:  # it may be half written, so let it rest
            self._start_afresh()
        elif self._examined != previous:
            self._examined = previous
            self._task = Task(partial(read_if_changed, path, self._file.digest))
        elif (task := self._task) and task.done and not _user_is_busy():
            self._task = None
            if task.error:
                raise task.error
            self._react(path, task.result)

    def _react(self, path: Path, reading: Reading | None) -> None:
        say = partial(self._window.notice.say, topic=TOPIC)
        if reading and reading.digest == MISSING:
            self._document.undo_stack.resetClean()  # the window may hold the only copy
            say(f"{path} was deleted or moved. Save writes it again.")
        elif not (reading and self._file.is_outside_change(reading)):
            say("")
            if not self._file.has_own_edits:
                self._document.undo_stack.setClean()
        elif reading.scenario is None:
            problem = reading.problem.partition("\n")[0][:400]
            say(f"The file was changed and cannot be read, so it is not reloaded.\n{problem}")
        else:
            finish_typing(self._window)
            if not self._file.has_own_edits or reading.scenario == self._document.scenario:
                self._file.reload(reading)
            else:
                say(f"Another program changed {path.name}. Save asks which version to keep.")
                settle_conflict(self._window, path, reading, "&Later")


def _user_is_busy() -> bool:
    """A drag, a menu or a dialog works on the scenario as it was when it began."""
    pressed = QApplication.mouseButtons() != Qt.MouseButton.NoButton
    return bool(pressed or QApplication.activeModalWidget() or QApplication.activePopupWidget())
