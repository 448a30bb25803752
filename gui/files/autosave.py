"""Keeping a draft of unsaved changes, and offering it after a crash."""

import contextlib
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

from PyQt6.QtCore import QTimer

import planner
from gui.files.drafts import Draft, abandoned_drafts
from gui.files.open_file import OpenFile
from gui.files.resume_file import write_states
from gui.files.resuming import ResumeKeeper, Snapshots
from gui.kit.qt import QtObject, Signal
from gui.kit.text import show_problem
from gui.shell.file_dialogs import Button, ask
from gui.shell.main_window import MainWindow

DELAY_MILLISECONDS = 1000


def install(window: MainWindow) -> None:
    """Autosave once a user sees the window."""
    window.launched.connect(Autosave(window).start)


class Autosave(QtObject):
    """A draft is on the disk for as long as there are unsaved changes."""

    _reported = Signal(str)  # from the writing thread: what went wrong, or nothing

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document, self._file = window, window.document, OpenFile.of(window)
        # One thread, so that a slow disk never holds up a drag, and writes keep their order.
        self._writer = ThreadPoolExecutor(1, "autosave")
        self._draft = Draft()
        self._keeper = ResumeKeeper.of(window)
        self._kept: Snapshots = {}  # in the draft; only the writing thread uses it
        self._closed = False
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._update)
        self._reported.connect(self._say)

    def start(self) -> None:
        """Watch the document, and offer what an earlier window left behind."""
        self._document.scenario_changed.connect(self._update_soon)
        self._document.path_changed.connect(self._update_soon)
        self._document.undo_stack.cleanChanged.connect(self._update_soon)
        self._keeper.paused.connect(self._keep_states)
        self._document.opened.connect(self._drop_states)
        self._window.closing.connect(self._close)
        for draft in abandoned_drafts():
            if self._offer(draft):
                break

    def _update_soon(self) -> None:
        # Starting it again would put it off during a long drag.
        if not (self._closed or self._timer.isActive()):
            self._timer.start()

    def _update(self) -> None:
        document = self._document
        if self._closed:
            return
        if document.undo_stack.isClean():
            self._writer.submit(self._draft.delete)
            self._say("")
        else:
            work = document.scenario, document.path, self._file.digest
            self._writer.submit(self._write, self._draft, *work)

    def _write(
        self, draft: Draft, scenario: planner.Scenario, origin: Path | None, digest: str
    ) -> None:
        try:
            draft.write(scenario, origin, digest)
        except (planner.InputError, OSError) as error:
            self._reported.emit(f"Autosave is not working, so save often. {error}")
        else:
            self._reported.emit("")

    def _keep_states(self, snapshots: Snapshots) -> None:
        """The draft has its own plans and view, as its scenario may be in no file."""
        if not (self._closed or self._document.undo_stack.isClean()):
            self._writer.submit(self._write_states, self._draft, snapshots)

    def _drop_states(self) -> None:
        if not self._closed:
            self._writer.submit(self._draft.resume_file.unlink, missing_ok=True)

    def _write_states(self, draft: Draft, snapshots: Snapshots) -> None:
        if not draft.file.exists() or (snapshots == self._kept and draft.resume_file.exists()):
            return
        try:
            write_states(draft.resume_file, snapshots, self._kept)
        except Exception as error:  # the executor would keep it to itself
            self._reported.emit(f"Autosave cannot keep the plans, so export them. {error}")
        else:
            self._kept = snapshots

    def _say(self, message: str) -> None:
        self._window.notice.say(message, "autosave")

    def _close(self) -> None:
        self._closed = True
        self._writer.shutdown(cancel_futures=True)
        self._draft.delete()

    def _offer(self, draft: Draft) -> bool:
        """Ask what to do with a draft, and return whether it is now open."""
        origin = draft.origin()
        try:
            scenario = planner.load_scenario(draft.file)
        except planner.InputError as error:
            self._set_aside(draft, error)
            return False
        title = scenario.name or (origin.stem if origin else "Untitled")
        text = (
            f"Chronotour ended with unsaved changes to “{title[:80]}”.\n\n"
            f"Recover the copy from {datetime.fromtimestamp(draft.written):%Y-%m-%d %H:%M}?"
        )
        answers = {Button.Yes: "&Recover", Button.Discard: "&Discard", Button.Cancel: "&Later"}
        answer = ask(self._window, "Recover unsaved work", text, answers)
        if answer == Button.Yes and self._window.may_leave_document():
            self._document.open(scenario, origin)
            self._document.undo_stack.resetClean()
            self._file.note_recovered(draft.origin_digest())
            self._writer.submit(self._draft.delete)
            self._draft = draft  # taken over, so that the work is never off the disk
            self._keeper.restore(draft.resume_file if draft.resume_file.exists() else None)
            return True
        if answer == Button.Discard:
            draft.delete()
        draft.release()
        return False

    def _set_aside(self, draft: Draft, error: planner.InputError) -> None:
        """Keep a draft that cannot be read, under a name that is not offered again."""
        kept = draft.file
        with contextlib.suppress(OSError):
            kept = kept.rename(kept.with_stem("unreadable"))
        draft.release()
        text = f"It is kept in {kept}.\n\n{error}"
        show_problem(self._window, "Cannot recover an autosaved scenario", text)
