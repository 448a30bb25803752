"""The verdict on the shown plan, kept fresh without slowing a drag."""

from dataclasses import dataclass
from functools import cached_property
from time import perf_counter

from PyQt6.QtCore import QTimer

import planner
from gui.document.document import Document
from gui.document.events import closest_calls
from gui.kit.qt import QtObject, Signal
from gui.kit.text import count_text
from planner import Plan, Route, Scenario, Violation

REST_FOR_EACH_SECOND_OF_WORK = 10
SHORTEST_REST = 0.15  # seconds


@dataclass(frozen=True, eq=False)
class Verdict:
    """What one plan breaks in one scenario."""

    scenario: Scenario
    plan: Plan | None
    routes: tuple[Route, ...]
    stale: bool
    violations: tuple[Violation, ...]
    calls: list[planner.analysis.Gap]
    pending: str = ""  # what the verdict waits for, if it is not in yet

    @classmethod
    def of(cls, document: Document) -> "Verdict":
        """Judge the document's plan."""
        return cls(
            document.scenario,
            document.plan,
            document.routes,
            document.plan_is_stale,
            document.violations,
            closest_calls(document),
        )

    @classmethod
    def awaited(cls, document: Document) -> "Verdict":
        """Stand in for a verdict that is not in yet."""
        pending = "Re-planning…" if document.replanning else "Checking…"
        return cls(document.scenario, document.plan, (), document.marked_stale, (), [], pending)

    @property
    def headline(self) -> str:
        """The verdict in a few words."""
        if self.pending:
            return self.pending
        if self.plan is None or not self.plan.routes:
            return "No plan to check"
        count = count_text(len(self.violations), "violation")
        if self.stale:
            return f"Out of date: {count if self.violations else 'still valid'}"
        return f"Not valid: {count}" if self.violations else "The plan is valid"

    @cached_property
    def shortcuts(self) -> list[planner.analysis.Shortcut]:
        """Each route, flown straight between its visits."""
        return [planner.analysis.straight_flight(self.scenario, route) for route in self.routes]


class Checks(QtObject):
    """Judges the plan after each change, and rests in between if that takes long."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.verdict = Verdict.of(document)
        self._document = document
        self._rested_at = 0.0
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._catch_up)
        document.scenario_changed.connect(self._schedule)
        document.plan_changed.connect(self._schedule)
        document.replanning_changed.connect(self._follow_replanning)
        document.checked.connect(self._catch_up)
        document.opened.connect(self._catch_up)

    def refresh(self) -> Verdict:
        """Bring the verdict up to date now, however long that takes."""
        self._timer.stop()
        document, old = self._document, self.verdict
        if old.pending or old.scenario is not document.scenario or old.plan is not document.plan:
            began = perf_counter()
            self.verdict = Verdict.of(document)
            self.changed.emit()
            now = perf_counter()
            self._rested_at = now + max((now - began) * REST_FOR_EACH_SECOND_OF_WORK, SHORTEST_REST)
        return self.verdict

    def _catch_up(self) -> None:
        if self._document.is_checked:
            self.refresh()
        elif (awaited := Verdict.awaited(self._document)).pending != self.verdict.pending:
            self.verdict = awaited
            self.changed.emit()

    def _follow_replanning(self) -> None:
        if self._document.replanning:
            self._catch_up()  # which costs nothing, and takes any red marks away at once
        else:
            self._schedule()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start(round(1000 * min(max(self._rested_at - perf_counter(), 0), 1)))
