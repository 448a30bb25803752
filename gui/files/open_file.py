"""Which file the open scenario came from, and which version of it."""

from pathlib import Path

from gui.files.disk import MISSING, Reading, digest_of, read_if_changed
from gui.kit.qt import QtObject, Signal
from gui.shell.main_window import MainWindow
from planner import Scenario

TOPIC = "outside change"


def install(window: MainWindow) -> None:
    """Keep track of the open file, for the features that follow."""
    OpenFile(window)


class OpenFile(QtObject):
    """The version of the file that the window last read or wrote. Any other is someone else's."""

    loaded = Signal()  # a file was opened, and the document holds its scenario
    agreed = Signal()  # the window has caught up with a version of the file

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.source: Path | None = None  # the document's path, or the example that it came from
        self.digest = MISSING
        self._saved: Scenario | None = None  # what that version holds, if known
        self._window, self._document = window, window.document
        self._document.opened.connect(self._forget_source)
        self._document.path_changed.connect(self._follow_path)

    @staticmethod
    def of(window: MainWindow) -> "OpenFile":
        """Return a window's one."""
        (file,) = window.findChildren(OpenFile)
        return file

    @property
    def has_own_edits(self) -> bool:
        """Whether the document has work that the file never held."""
        document = self._document
        return not document.undo_stack.isClean() and document.scenario != self._saved

    def note_loaded(self, source: Path, digest: str) -> None:
        """Record that the document was just opened on this version of this file."""
        self.source, self.digest = source, digest
        self.loaded.emit()

    def note_recovered(self, digest: str | None) -> None:
        """Record that the document holds unsaved edits to this version, or to the present one."""
        self.agree(digest or self.digest, None)

    def agree(self, digest: str, saved: Scenario | None) -> None:
        """Take a version of the file as seen, so that Save may replace it."""
        self.digest, self._saved = digest, saved
        self._window.notice.say("", TOPIC)
        self.agreed.emit()

    def is_outside_change(self, reading: Reading) -> bool:
        """Whether a reading has content that the window has not seen. A new layout is none."""
        if reading.digest in (self.digest, MISSING):
            return False
        return reading.scenario is None or reading.scenario != self._saved

    def outside_change(self) -> Reading | None:
        """Look at the file now, and return what another program has put in it, if anything."""
        path = self._document.path
        reading = read_if_changed(path, self.digest) if path else None
        return reading if reading and self.is_outside_change(reading) else None

    def reload(self, reading: Reading) -> None:
        """Take the file's scenario as one more edit, so that the view stays and Undo works."""
        if reading.scenario is not None:
            self._document.edit(reading.scenario, "Reload", despite_locks=True)
            self._document.undo_stack.setClean()
            self.agree(reading.digest, reading.scenario)
            self._window.notice.say(reading.notes, "scenario file")
            message = "Reloaded the file, which another program changed. Undo takes that back."
            self._window.status.showMessage(message, 10_000)

    def _forget_source(self) -> None:
        self.source = None

    def _follow_path(self) -> None:
        path = self._document.path
        self.source = path
        self.agree(digest_of(path) if path else MISSING, self._document.scenario)
