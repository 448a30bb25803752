"""The one background check of the shown plan."""

from time import perf_counter

from PyQt6.QtCore import QTimer

from gui.document.document import Document
from gui.document.verdict import Verdict
from gui.kit.qt import QtObject, Signal
from gui.kit.task import Task

REST_FOR_EACH_SECOND_OF_WORK = 10
SHORTEST_REST, LONGEST_REST = 0.15, 1.0  # seconds
LULL = 150  # milliseconds without a change, before a large check begins
POLL = 20  # milliseconds


class Checker(QtObject):
    """Keeps a `verdict` that views may read at no cost, a moment behind the document.

    A small plan is checked on this thread, with rests in between so that a drag stays smooth.
    A large one is checked on another thread, once the changes pause.
    """

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.verdict = document.verdict
        self._document = document
        self._rested_at = 0.0
        self._task: Task[None] | None = None
        self._rest, self._lull = QTimer(self), QTimer(self)
        for timer, then in [(self._rest, self._catch_up), (self._lull, self._check_on_thread)]:
            timer.setSingleShot(True)
            timer.timeout.connect(then)
        document.opened.connect(self._catch_up)
        document.scenario_changed.connect(self._schedule)
        document.plan_changed.connect(self._follow_plan)
        document.replanning_changed.connect(self._follow_replanning)

    def refresh(self) -> Verdict:
        """Bring the verdict up to date now, however long that takes."""
        self._rest.stop()
        self._lull.stop()
        if (verdict := self._document.verdict) is not self.verdict:
            began = perf_counter()
            verdict.work_out()
            self._publish(verdict)
            now = perf_counter()
            self._rested_at = now + max((now - began) * REST_FOR_EACH_SECOND_OF_WORK, SHORTEST_REST)
        return self.verdict

    def _follow_plan(self) -> None:
        if self.verdict.violations:
            self._catch_up()  # one plan's faults must never be drawn on another
        else:
            self._schedule()

    def _follow_replanning(self) -> None:
        if self._document.replanning:
            self._catch_up()  # which costs nothing, and takes any red marks away at once
        else:
            self._schedule()

    def _schedule(self) -> None:
        if not self._rest.isActive():
            seconds = min(max(self._rested_at - perf_counter(), 0), LONGEST_REST)
            self._rest.start(round(1000 * seconds))

    def _catch_up(self) -> None:
        document = self._document
        if document.is_checked:
            self.refresh()
            return
        if document.replanning:
            self._lull.stop()
        else:
            self._lull.start(LULL)
        pending = "Re-planning…" if document.replanning else "Checking…"
        if pending != self.verdict.pending:
            self._publish(Verdict(document.scenario, None, pending=pending))

    def _check_on_thread(self) -> None:
        if self._document.verdict.is_quick:
            self._catch_up()
            return
        if self._task is None or self._task.done:
            self._task = Task(self._document.verdict.work_out)
        self._lull.start(POLL)

    def _publish(self, verdict: Verdict) -> None:
        self.verdict = verdict
        self.changed.emit()
