"""Checking the shown plan, on another thread if it is large enough to freeze the window."""

from dataclasses import dataclass

from PyQt6.QtCore import QObject, QTimer

import planner
from gui.kit.qt import QtObject, Signal
from gui.kit.task import Task
from planner import Plan, Scenario, Violation

CALLS = 5
MOST_HITS = 50  # a plan that hits more obstacles has no near misses worth the search
LARGEST_AT_ONCE = 20_000  # legs times parts
LULL = 150  # milliseconds without a change, before a large check begins
POLL = 20  # milliseconds


@dataclass(eq=False)
class Case:
    """One plan in one scenario. What is asked of it is worked out once."""

    scenario: Scenario
    plan: Plan | None
    known_valid: bool = False
    checked: bool = False
    # Not cached properties: before Python 3.12, those of all instances share one lock.
    _violations: tuple[Violation, ...] | None = None
    _calls: list[planner.analysis.Gap] | None = None

    @property
    def large(self) -> bool:
        """Whether checking it may take many frames."""
        routes = (self.plan.routes or self.plan.partial) if self.plan else ()
        parts = len(self.scenario.obstacles) + len(self.scenario.targets)
        return sum(len(route.trajectory) for route in routes) * parts > LARGEST_AT_ONCE

    @property
    def violations(self) -> tuple[Violation, ...]:
        """What the plan breaks."""
        if self.plan is None or not self.plan.routes or self.known_valid:
            return ()
        if self._violations is None:
            self._violations = tuple(planner.verify(self.scenario, self.plan))
        return self._violations

    @property
    def calls(self) -> list[planner.analysis.Gap]:
        """The closest calls that are no collisions, closest first."""
        hit = {(each.agent, each.obstacle) for each in self.violations if each.kind == "collision"}
        if self.plan is None or len(hit) > MOST_HITS:
            return []
        if self._calls is None:
            calls = planner.analysis.closest_calls(self.scenario, self.plan, CALLS + len(hit))
            self._calls = [call for call in calls if (call.agent, call.obstacle) not in hit]
        return self._calls

    def check(self) -> None:
        """Work everything out now."""
        try:
            _ = self.violations, self.calls
        finally:
            self.checked = True  # an error comes up again when the window asks


class Judge(QtObject):
    """Checks one large case at a time, and of those that wait only the latest."""

    done = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wanted: Case | None = None
        self._task: Task[None] | None = None
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._poll)

    def ready(self, case: Case) -> bool:
        """Tell whether `case` answers quickly. If not, `done` follows when it does."""
        if case.checked or not case.large:
            return True
        if case is not self._wanted:
            self._wanted = case
            self._timer.start(LULL)
        return False

    def _poll(self) -> None:
        if self._wanted is None:
            return
        if self._wanted.checked:
            self._wanted = None
            self.done.emit()
            return
        if self._task is None or self._task.done:
            self._task = Task(self._wanted.check)
        self._timer.start(POLL)
