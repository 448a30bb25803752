"""The runs, kept from one opening of a file to the next."""

import uuid
from dataclasses import replace

from gui.kit.qt import QtObject, Signal
from gui.shell.main_window import MainWindow
from gui.solving.runs import Run, Runs
from gui.solving.stored_runs import RunsNow, StoredRuns, pack, unpack

TOPIC = "runs"
MOST_REASONS = 3


class RunMemory(QtObject):
    """Hands the runs to `window.resume`, and takes them back."""

    restored = Signal(bool)  # whether Auto-solve was still improving the plan on show

    def __init__(self, window: MainWindow, runs: Runs) -> None:
        super().__init__(window)
        self._window, self._runs = window, runs
        self._known: set[str] = set()
        # Auto-solve's run follows the edits, which the user may yet discard.
        self._as_saved: Run | None = None
        self._saved_id = uuid.uuid4().hex
        runs.changed.connect(self._follow_runs)
        window.document.undo_stack.cleanChanged.connect(self._follow_runs)
        window.document.opened.connect(self._forget)
        window.resume.add_large("runs", StoredRuns, self._read, pack, self._restore)

    def _follow_runs(self) -> None:
        self._known.update(run.id for run in self._runs.all)
        is_saved = self._window.document.undo_stack.isClean()
        for run in self._runs.all if is_saved else ():
            if run.automatic and run.plan and self._runs.is_current(run):
                self._as_saved = replace(run, id=self._saved_id)
        if (active := self._runs.active) and not active.automatic:  # the advice was taken
            self._window.notice.say("", TOPIC)

    def _forget(self) -> None:
        self._known.clear()
        self._as_saved, self._saved_id = None, uuid.uuid4().hex
        self._window.notice.say("", TOPIC)

    def _read(self) -> RunsNow:
        runs, shown = self._runs.all, self._runs.shown
        if (saved := self._as_saved) and not self._window.document.undo_stack.isClean():
            runs = runs if any(run.plan is saved.plan for run in runs) else [saved, *runs]
        worth_keeping = [run for run in runs if run.valid is not False and (run.plan or run.ending)]
        fields = tuple(dict(vars(run)) for run in worth_keeping)
        return RunsNow(
            fields, shown.id if shown else None, frozenset({*self._known, self._saved_id})
        )

    def _restore(self, stored: StoredRuns) -> None:
        self._known.update(run.id for run in stored.runs)
        found = list(unpack(stored, self._window.document.scenario))
        runs = [run for run in found if isinstance(run, Run)]
        if any(run.automatic and self._runs.is_current(run) for run in runs):
            runs = [r for r in runs if r.overlaid or not r.automatic or self._runs.is_current(r)]
        self._runs.take_up(runs, next((run for run in runs if run.id == stored.shown), None))
        if reasons := [reason for reason in found if isinstance(reason, str)]:
            lines = [*reasons[:MOST_REASONS], "Press Solve (F5) for a new plan."]
            self._window.notice.say("\n".join(lines), TOPIC)
        shown = self._runs.shown
        self.restored.emit(bool(shown and shown.automatic and shown.ending == "interrupted"))
