"""Keeping the open file's runs, view and time cursor, and bringing them back with it."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from time import monotonic

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QApplication

import planner
from gui.files.open_file import OpenFile
from gui.files.resume_file import forget_oldest, read_states, resume_path, set_aside, write_states
from gui.kit.qt import QtObject, Signal
from gui.shell.main_window import MainWindow
from gui.shell.resume import Snapshot

LAST_FILE_KEY = "files/last"
POLL_MILLISECONDS = 500
LONGEST_WAIT = 5.0  # seconds, for a pause that never comes while a plan plays or improves

Snapshots = dict[str, Snapshot]


def install(window: MainWindow) -> None:
    """Add the keeper, which `gui.files.starting` starts."""
    ResumeKeeper(window)


class ResumeKeeper(QtObject):
    """Polls the features' states, so that none of them has to report a change."""

    paused = Signal(object)  # the Snapshots, at a moment when writing them disturbs nothing
    _reported = Signal(str)  # from the writing thread: what went wrong, or nothing

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._file = window, OpenFile.of(window)
        self._writer = ThreadPoolExecutor(1, "resume")
        self._polled: Snapshots = {}
        self._paused_at = monotonic()
        self._sent: tuple[Path, Snapshots] | None = None  # to the writing thread
        self._written: Snapshots = {}  # only that thread uses it
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._reported.connect(lambda message: window.notice.say(message, "keeping"))
        window.closing.connect(self._close)

    @staticmethod
    def of(window: MainWindow) -> "ResumeKeeper":
        """Return a window's one."""
        (keeper,) = window.findChildren(ResumeKeeper)
        return keeper

    def start(self) -> None:
        """Restore each file that is opened from now on, and keep its state."""
        window = self._window
        window.document.opened.connect(self._start_afresh)
        window.document.path_changed.connect(self._note_last_file)
        self._file.loaded.connect(self._note_last_file)
        self._file.loaded.connect(self.restore)
        window.leave_guards.append(self._keep_before_leaving)
        self._timer.start(POLL_MILLISECONDS)

    def restore(self, path: Path | None = None) -> None:
        """Bring back the states in a file, by default those of the open scenario's file."""
        source = self._file.source
        if not (path := path or (resume_path(source) if source else None)):
            return
        try:
            states = self._writer.submit(read_states, path).result()  # after any pending write
        except planner.InputError as error:
            problem = f"the plans and the view from {set_aside(path)}: {error}"
        else:
            damaged = self._window.resume.restore(states)
            problem = f"a damaged part of {path}: {', '.join(damaged)}" if damaged else ""
        if problem:
            message = f"Cannot bring back {problem}. The scenario itself is not affected."
            self._window.notice.say(message, "resume")

    def _start_afresh(self) -> None:
        self._sent = None
        self._window.notice.say("", "resume")

    def _note_last_file(self) -> None:
        if self._file.source:
            self._window.settings.setValue(LAST_FILE_KEY, str(self._file.source))

    def _poll(self) -> None:
        dragging = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        if dragging or self._window.document.replanning:
            self._paused_at = monotonic()
            return
        if self._window.isWindowModified():  # the user has moved on
            self._window.notice.say("", "resume")
        before, self._polled = self._polled, self._window.resume.snapshots()
        if self._polled == before or monotonic() - self._paused_at > LONGEST_WAIT:
            self._paused_at = monotonic()
            self._keep(self._polled)
            self.paused.emit(self._polled)

    def _keep_before_leaving(self) -> bool:
        if self._timer.isActive():
            self._keep(self._window.resume.snapshots())
        return True

    def _keep(self, snapshots: Snapshots) -> None:
        source = self._file.source
        if source and (source, snapshots) != self._sent:
            first = self._sent is None or self._sent[0] != source
            self._sent = source, snapshots
            self._writer.submit(self._write, source, snapshots, first)

    def _write(self, source: Path, snapshots: Snapshots, first: bool) -> None:
        if first:
            self._written = {}
        try:
            path = resume_path(source)
            path.parent.mkdir(parents=True, exist_ok=True)
            write_states(path, snapshots, self._written)
            forget_oldest()
        except Exception as error:  # the executor would keep it to itself
            self._reported.emit(f"Plans are not being kept, so export any that you need. {error}")
        else:
            self._written = snapshots
            self._reported.emit("")

    def _close(self) -> None:
        if self._timer.isActive():
            self._keep_before_leaving()
            self._note_last_file()  # of two windows, the one that closes last
        self._timer.stop()
        self._writer.shutdown()
