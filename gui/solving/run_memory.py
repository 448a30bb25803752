"""The runs, kept from one opening of a file to the next."""

from gui.kit.qt import QtObject, Signal
from gui.shell.main_window import MainWindow
from gui.solving.runs import Run, Runs
from gui.solving.stored_runs import RunsNow, StoredRuns, pack, unpack

TOPIC = "runs"
MOST_REASONS = 3


class RunMemory(QtObject):
    """Hands the runs to `window.resume`, and takes them back."""

    restored = Signal()

    def __init__(self, window: MainWindow, runs: Runs) -> None:
        super().__init__(window)
        self._window, self._runs = window, runs
        self._known: set[str] = set()
        runs.changed.connect(self._follow_runs)
        window.document.opened.connect(self._forget)
        window.resume.add_large("runs", StoredRuns, self._read, pack, self._restore)

    def _follow_runs(self) -> None:
        self._known.update(run.id for run in self._runs.all)
        if (run := self._runs.active) and not run.automatic:  # the advice was taken
            self._window.notice.say("", TOPIC)

    def _forget(self) -> None:
        self._known.clear()
        self._window.notice.say("", TOPIC)

    def _read(self) -> RunsNow:
        runs, shown = self._runs.all, self._runs.shown
        worth_keeping = [run for run in runs if run.valid is not False and (run.plan or run.ending)]
        fields = tuple(dict(vars(run)) for run in worth_keeping)
        return RunsNow(fields, shown.id if shown else None, frozenset(self._known))

    def _restore(self, stored: StoredRuns) -> None:
        self._known.update(run.id for run in stored.runs)
        found = list(unpack(stored, self._window.document.scenario))
        runs = [run for run in found if isinstance(run, Run)]
        self._runs.take_up(runs, next((run for run in runs if run.id == stored.shown), None))
        if reasons := [reason for reason in found if isinstance(reason, str)]:
            lines = [*reasons[:MOST_REASONS], "Press Solve (F5) for a new plan."]
            self._window.notice.say("\n".join(lines), TOPIC)
        self.restored.emit()
